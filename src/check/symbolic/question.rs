//! Asks Z3 for an input on which the programs differ, and tries each one that it suggests.

use num_bigint::BigUint;

use super::BY_FORMULAS;
use crate::check::compare::{Comparison, OracleValues};
use crate::check::{Inquiry, Point};
use crate::limit::Deadline;
use crate::smt::Answer;
use crate::summary::FunctionSummary;
use crate::term::{Cond, Symbol, Term};

/// How many suggestions may turn out wrong before Z3 is taken to know too little.
const MAX_SUSPECTS: usize = 6;
const REPLAY_SHARE: f64 = 0.1;

/// Both programs as formulas over their inputs.
pub(super) struct Question {
    pub definitions: Vec<Cond>,
    pub differs: Cond,
    /// Wherever one of these holds, `differs` says nothing.
    pub overruns: Vec<Cond>,
    pub found_by: &'static str,
    pub proved_by: String,
}

/// The result of searching a region of the domain.
pub(super) enum Search {
    /// The programs agree throughout, by this method.
    Agree(String),
    /// A difference was found there, and is on the board.
    Found,
    Unsure,
}

impl Question {
    pub fn of_summaries(inquiry: &Inquiry<'_>, summaries: &[FunctionSummary; 2]) -> Self {
        Self {
            definitions: Vec::new(),
            differs: inquiry.differs(summaries.each_ref().map(|side| (&side.halts, &side.value))),
            overruns: Vec::new(),
            found_by: BY_FORMULAS,
            proved_by: "Z3 proves that their formulas are equal".to_owned(),
        }
    }

    pub fn search(&self, inquiry: &Inquiry<'_>, region: &Cond, deadline: &Deadline) -> Search {
        let given = [
            &self.definitions[..],
            &[inquiry.within_bound(), region.clone()],
        ]
        .concat();
        let overrun = Cond::any(self.overruns.iter().cloned());
        let mut asked = [&given[..], &[self.differs.clone(), !&overrun]].concat();
        let mut is_conclusive = true;
        for _ in 0..MAX_SUSPECTS {
            let model = match inquiry.solver.satisfy(&asked, deadline) {
                Answer::Sat(model) => model,
                Answer::Unsat
                    if is_conclusive && inquiry.solver.proves(&given, &!&overrun, deadline) =>
                {
                    return Search::Agree(self.proved_by.clone());
                }
                Answer::Unsat | Answer::Unknown => break,
            };
            let point = inquiry.point_where(|position| model.input(position));
            match inquiry.replay(&point, model.oracles, self.found_by) {
                Some(true) => return Search::Found,
                differs => is_conclusive &= differs.is_some(),
            }
            asked.push(!inquiry.is_at(&point));
        }
        Search::Unsure
    }
}

impl Search {
    pub fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Unsure => other(),
            settled => settled,
        }
    }

    pub fn method(self) -> Option<String> {
        match self {
            Self::Agree(method) => Some(method),
            Self::Found | Self::Unsure => None,
        }
    }
}

impl Inquiry<'_> {
    /// Where two results, each a condition for halting and a value, are not the same.
    pub(super) fn differs(&self, [left, right]: [(&Cond, &Term); 2]) -> Cond {
        let right_fails = right.0.implies(&!Cond::equal(left.1, right.1));
        match self.theorem.premise.where_defined {
            true => left.0.and(&right_fails),
            false => left.0.choose(&right_fails, right.0),
        }
    }

    /// The inputs that vary.
    pub(super) fn symbols(&self) -> impl Iterator<Item = Term> {
        self.positions
            .iter()
            .map(|&position| Symbol::input(position).into())
    }

    pub(super) fn within_bound(&self) -> Cond {
        let Some(bound) = &self.domain.bound else {
            return Cond::always();
        };
        Cond::all(
            self.symbols()
                .map(|input| Cond::at_most(&input, &bound.clone().into())),
        )
    }

    pub(super) fn point_where(&self, input: impl Fn(usize) -> BigUint) -> Point {
        Point(self.positions.iter().copied().map(input).collect())
    }

    /// Whether the programs differ at the point, if running them tells. A difference goes on the board.
    pub(super) fn replay(
        &self,
        point: &Point,
        oracles: OracleValues,
        found_by: &'static str,
    ) -> Option<bool> {
        if !self.domain.contains(point) {
            return None;
        }
        match self
            .pair
            .compare_with(point, oracles, &self.board.deadline.share(REPLAY_SHARE))
        {
            Comparison::Different(difference) => {
                self.board.found(*difference, found_by);
                Some(true)
            }
            Comparison::Same => Some(false),
            Comparison::Open(_) => None,
        }
    }

    fn is_at(&self, point: &Point) -> Cond {
        let values = point.0.iter().cloned();
        Cond::all(
            self.symbols()
                .zip(values)
                .map(|(input, value)| Cond::equal(&input, &value.into())),
        )
    }
}
