//! The strategies that reason about many inputs at once.

mod least;
mod question;
mod spacer;
mod state;
mod summarised;
mod unroll;
mod wording;

#[cfg(test)]
mod tests;

use super::Inquiry;
use super::compare::{OracleValues, Side};
use super::findings::Proof;
use super::proof::{Attempt, prove};
use crate::limit::Deadline;
use crate::summary::FunctionSummary;
use crate::term::{Cond, Term};
use question::{Question, Search};
use summarised::Summarised;

/// Each strategy's share of the time that is left when it starts.
const SUMMARY_SHARE: f64 = 0.5;
const PROOF_SHARE: f64 = 0.75;
const MODEL_SHARE: f64 = 0.3;
const UNROLLING_SHARE: f64 = 0.5;
const REPORT_SHARE: f64 = 0.1;

const BY_FORMULAS: &str = "solving the programs' formulas with Z3";

/// The two programs with what is known of their loops.
pub(super) struct Reasoner<'a> {
    inquiry: &'a Inquiry<'a>,
    sides: [Summarised<'a>; 2],
    summaries: Option<[FunctionSummary; 2]>,
    /// It holds on every input that the premise admits. What has no summary is left out of it.
    admitted: Cond,
}

impl<'a> Reasoner<'a> {
    pub fn new(inquiry: &'a Inquiry<'a>, deadline: &Deadline) -> Self {
        let summarise = |deadline: &Deadline| {
            let condition = inquiry
                .condition
                .and_then(|cfg| Summarised::new(cfg, deadline).summary());
            let assumed = condition.map(|it| !Cond::equal(&it.value, &Term::zero()));
            let sides = inquiry.programs.map(|cfg| Summarised::new(cfg, deadline));
            let [left, right] = sides.each_ref().map(Summarised::summary);
            let halts = left
                .as_ref()
                .filter(|_| inquiry.theorem.premise.where_defined)
                .map(|it| it.halts.clone());
            let admitted = Cond::all(halts.into_iter().chain(assumed));
            (sides, left.zip(right).map(Into::into), admitted)
        };
        let (sides, summaries, admitted) =
            deadline
                .share(SUMMARY_SHARE)
                .attempt("summaries", summarise, |(_, both, _)| {
                    both.as_ref().map(|_| "finished")
                });
        for (summarised, side) in sides.iter().zip([Side::Left, Side::Right]) {
            if let Some(place) = summarised.unsolved_loop() {
                let obstacle = format!("in {side}, no closed form was found for {place}");
                inquiry.board.findings().obstacles.push(obstacle);
            }
        }
        Self {
            inquiry,
            sides,
            summaries,
            admitted,
        }
    }

    /// Puts a proof or a difference on the board, if the programs' summaries give one.
    pub fn decide_by_formulas(&self, deadline: &Deadline) {
        let Search::Agree(method) = self.by_summaries(&self.admitted, deadline) else {
            return;
        };
        let summaries = self.summaries.as_ref().map_or(&[][..], |both| both);
        let (programs, deadline) = (self.inquiry.programs, deadline.share(REPORT_SHARE));
        // A formula that differs from its program puts in doubt the summary that the proof rests on.
        match wording::with_shared_formula(method, programs, summaries, &deadline) {
            Ok(method) => self.proved(method),
            Err(fault) => self.inquiry.board.withdraw(fault),
        }
    }

    /// The same by the graphs, where a loop has no closed form.
    pub fn decide_by_graphs(&self, deadline: &Deadline) {
        if deadline.passed() {
            return;
        }
        let unroll = |deadline: &_| self.by_unrolling(&self.admitted, deadline);
        let spacer = |deadline: &_| {
            self.by_spacer(deadline)
                .map_or(Search::Unsure, Search::Agree)
        };
        let unrolled = self.attempt("unrolling", &deadline.share(UNROLLING_SHARE), unroll);
        if let Some(method) = unrolled
            .method()
            .or_else(|| self.attempt("Spacer", deadline, spacer).method())
        {
            self.proved(method);
        }
    }

    fn proved(&self, method: String) {
        self.inquiry.board.proved(Proof {
            method,
            obligations: self.inquiry.solver.obligations(),
            certificate: None,
        });
    }

    fn attempt(
        &self,
        strategy: &str,
        deadline: &Deadline,
        work: impl FnOnce(&Deadline) -> Search,
    ) -> Search {
        // What Z3 proved for a strategy that failed is no part of the next one's proof.
        self.inquiry.solver.obligations();
        deadline.attempt(strategy, work, |search| match search {
            Search::Agree(_) => Some("found a proof"),
            Search::Found => Some("found a difference"),
            Search::Unsure => None,
        })
    }

    fn by_summaries(&self, region: &Cond, deadline: &Deadline) -> Search {
        let by_proof = self.attempt(
            "comparing the formulas",
            &deadline.share(PROOF_SHARE),
            |deadline| self.by_proof(region, deadline),
        );
        // With every loop solved, no later strategy needs any time.
        let share = if self.has_unsolved_loops() {
            MODEL_SHARE
        } else {
            1.0
        };
        by_proof.or_else(|| {
            self.attempt("solving the formulas", &deadline.share(share), |deadline| {
                self.by_model(region, deadline)
            })
        })
    }

    fn by_proof(&self, region: &Cond, deadline: &Deadline) -> Search {
        let Some([left, right]) = self.summaries.as_ref().filter(|_| !deadline.passed()) else {
            return Search::Unsure;
        };
        let assumed = self.inquiry.within_bound().and(region);
        match prove(left, right, &assumed, self.inquiry.solver, deadline) {
            Attempt::Proved(method) => Search::Agree(wording::of_method(&method, deadline)),
            Attempt::Suspect(inputs) => {
                let point = self
                    .inquiry
                    .point_where(|position| inputs.get(position).cloned().unwrap_or_default());
                let is_new = self.inquiry.board.best().is_none_or(|best| point < best);
                match self
                    .inquiry
                    .replay(&point, OracleValues::new(), BY_FORMULAS)
                {
                    Some(true) if is_new => Search::Found,
                    _ => Search::Unsure,
                }
            }
            Attempt::Stuck => Search::Unsure,
        }
    }

    fn by_model(&self, region: &Cond, deadline: &Deadline) -> Search {
        self.summaries.as_ref().map_or(Search::Unsure, |summaries| {
            Question::of_summaries(self.inquiry, summaries).search(self.inquiry, region, deadline)
        })
    }

    /// Whether there is more in the graphs than the summaries already say.
    fn has_unsolved_loops(&self) -> bool {
        !self
            .summaries
            .as_ref()
            .is_some_and(|both| both.iter().all(summarised::is_closed))
    }
}
