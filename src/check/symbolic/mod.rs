//! The strategies that reason about many inputs at once.

mod least;
mod question;
mod spacer;
mod state;
mod subject;
mod unroll;

#[cfg(test)]
mod tests;

use super::Case;
use super::proof::{Attempt, prove};
use super::trial::{OracleValues, Side};
use crate::limit::Deadline;
use crate::summary::FunctionSummary;
use crate::term::formula::Formula;
use crate::term::{Cond, Symbol, Term};
use question::{Question, Search};
use subject::Subject;

/// Each strategy's share of the time that is left when it starts.
const SUMMARY_SHARE: f64 = 0.5;
const PROOF_SHARE: f64 = 0.75;
const MODEL_SHARE: f64 = 0.3;
const UNROLLING_SHARE: f64 = 0.5;
const REPORT_SHARE: f64 = 0.1;

const MAX_SHOWN_FORMULA: usize = 30;

const BY_FORMULAS: &str = "solving the programs' formulas with Z3";

/// The two programs with what is known of their loops.
struct Reasoner<'a> {
    case: &'a Case<'a>,
    subjects: [Subject<'a>; 2],
    summaries: Option<[FunctionSummary; 2]>,
}

/// Looks for a proof or a difference, and calls `on_idle` when it has nothing left to try. Then,
/// whoever found a difference, it looks for the least one.
pub(super) fn investigate(case: &Case<'_>, on_idle: impl FnOnce()) {
    let board = case.board;
    let reasoner = Reasoner::new(case, &board.deadline.share(SUMMARY_SHARE));
    if let Some(method) = reasoner.find_proof(&board.while_undecided) {
        return board.proved(method);
    }
    if board.best().is_some() {
        reasoner.find_least();
        return on_idle();
    }
    on_idle();
    board.wait(|findings| findings.witness.is_some() || findings.has_run_all);
    reasoner.find_least();
}

impl<'a> Reasoner<'a> {
    fn new(case: &'a Case<'a>, deadline: &Deadline) -> Self {
        let subjects = case.programs.map(|cfg| Subject::new(cfg, deadline));
        let [left, right] = subjects.each_ref().map(Subject::summary);
        for (subject, side) in subjects.iter().zip([Side::Left, Side::Right]) {
            if let Some(place) = subject.unsolved_loop() {
                let obstacle = format!("in {side}, no closed form was found for {place}");
                case.board.findings().obstacles.push(obstacle);
            }
        }
        Self {
            case,
            subjects,
            summaries: left.zip(right).map(Into::into),
        }
    }

    fn find_proof(&self, deadline: &Deadline) -> Option<String> {
        let everywhere = Cond::always();
        if let Search::Agree(method) = self.by_summaries(&everywhere, deadline) {
            self.record_conclusion(&deadline.share(REPORT_SHARE));
            return Some(match self.shared_formula(&deadline.share(REPORT_SHARE)) {
                Some(formula) if formula.is_undefined() => {
                    "neither halts on any of them".to_owned()
                }
                Some(formula) => format!("both compute {formula}; {method}"),
                None => method,
            });
        }
        let by_unrolling = self.by_unrolling(&everywhere, &deadline.share(UNROLLING_SHARE));
        by_unrolling.method().or_else(|| self.by_spacer(deadline))
    }

    fn by_summaries(&self, region: &Cond, deadline: &Deadline) -> Search {
        let by_proof = self.by_proof(region, &deadline.share(PROOF_SHARE));
        // With every loop solved, no later strategy needs any time.
        let share = if self.has_unsolved_loops() {
            MODEL_SHARE
        } else {
            1.0
        };
        by_proof.or_else(|| self.by_model(region, &deadline.share(share)))
    }

    fn by_proof(&self, region: &Cond, deadline: &Deadline) -> Search {
        let Some([left, right]) = self.summaries.as_ref().filter(|_| !deadline.passed()) else {
            return Search::Unsure;
        };
        let assumed = self.case.within_bound().and(region);
        match prove(left, right, &assumed, self.case.solver, deadline) {
            Attempt::Proved(method) => Search::Agree(method),
            Attempt::Suspect(inputs) => {
                let point = self
                    .case
                    .point_where(|position| inputs.get(position).cloned().unwrap_or_default());
                let is_new = self.case.board.best().is_none_or(|best| point < best);
                match self.case.replay(&point, OracleValues::new(), BY_FORMULAS) {
                    Some(true) if is_new => Search::Found,
                    _ => Search::Unsure,
                }
            }
            Attempt::Stuck => Search::Unsure,
        }
    }

    fn by_model(&self, region: &Cond, deadline: &Deadline) -> Search {
        self.summaries.as_ref().map_or(Search::Unsure, |summaries| {
            Question::of_summaries(summaries).search(self.case, region, deadline)
        })
    }

    /// Whether there is more in the graphs than the summaries already say.
    fn has_unsolved_loops(&self) -> bool {
        !self
            .summaries
            .as_ref()
            .is_some_and(|both| both.iter().all(subject::is_closed))
    }

    /// The shorter of the two formulas, if it fits in a report.
    fn shared_formula(&self, deadline: &Deadline) -> Option<Formula> {
        let summaries = self.summaries.iter().flatten();
        let formulas =
            summaries.filter_map(|side| Formula::of_function(&side.halts, &side.value, deadline));
        formulas
            .filter(|formula| formula.size() <= MAX_SHOWN_FORMULA)
            .min_by_key(Formula::size)
    }

    /// A proof by the normal form asks Z3 nothing. So that there is still something for another
    /// solver to check, this states that the two formulas are equal.
    fn record_conclusion(&self, deadline: &Deadline) {
        let Some(summaries) = self
            .summaries
            .as_ref()
            .filter(|_| self.case.solver.is_recording())
        else {
            return;
        };
        let results = [(); 2].map(|()| Term::from(Symbol::fresh_signed()));
        let mut facts = vec![self.case.within_bound()];
        for (result, FunctionSummary { halts, value, .. }) in results.iter().zip(summaries) {
            facts.push(Cond::equal(result, &halts.select(value, &Term::from(-1))));
        }
        let goal = Cond::equal(&results[0], &results[1]);
        self.case.solver.proves(&facts, &goal, deadline);
    }
}
