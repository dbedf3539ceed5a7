//! Uses the static summaries, for the loops and calls that stay hot in spite of the rules.

use std::time::Duration;

use num_traits::Zero;

use super::frame::{Frame, Summary};
use super::jump::State;
use super::machine::{Head, Machine};
use super::{Reason, Stop};
use crate::ir::FunctionId;
use crate::limit::Deadline;
use crate::summary::{Analysis, FunctionSummary, LoopSummary, Steps};

/// The time for one attempt, if a tenth of the run so far is less.
const SHORTEST_ANALYSIS: Duration = Duration::from_millis(30);

impl Machine<'_> {
    /// Asks for the summaries of a hot loop and of those around it, if that is due.
    pub(super) fn summarise_loops(&mut self, frame: &mut Frame, head: Head) {
        let is_due = frame.call.summaries.is_due(self.now()) && self.now() >= self.next_summary;
        let is_forced = self.program.eager.summaries && frame.call.summaries.is_first();
        if !is_due && !is_forced {
            return;
        }
        let (code, deadline) = (self.program.code(frame.function), self.time_for_analysis());
        let steps = if self.counts_steps(frame) {
            Steps::Count
        } else {
            Steps::Ignore
        };
        let mut analysis = Analysis::new(&self.program.cfg, steps, &deadline);
        for index in code.loops_around(head.index) {
            if !matches!(frame.loops[index].summary, Summary::Open) {
                continue;
            }
            let summary = analysis.loop_at(frame.function, code.headers[index].node);
            let is_complete = summary.as_ref().is_some_and(is_closed);
            if deadline.passed() && !is_complete {
                break;
            }
            let useful = summary.filter(|summary| is_complete || can_fail(summary));
            frame.loops[index].summary =
                useful.map_or(Summary::Useless, |s| Summary::Known(s.into()));
            frame.countdowns[index] = 0;
        }
        frame
            .call
            .summaries
            .postpone(self.now(), 3 * self.work_done());
        if deadline.passed() {
            self.next_summary = self.now() + self.work_done() / 2;
        }
    }

    /// Moves to the last arrival at a head, if its summary can be evaluated.
    pub(super) fn finish_loop(&mut self, frame: &mut Frame, head: Head) -> Result<(), Stop> {
        let Summary::Known(summary) = frame.loops[head.index].summary.clone() else {
            return Ok(());
        };
        let (state, mut work) = (State::new(&frame.registers, self.limits), 50);
        let halts = state.natural(summary.halts.term(), &mut work);
        if halts.as_ref().is_ok_and(Zero::is_zero) {
            let condition = self
                .describe(frame, &summary.halts)
                .filter(|_| !summary.halts.is_false());
            return Err(self.endless(frame, head.index, Reason::HaltingCondition(condition)));
        }
        let terms = summary.values.iter().map(|(_, term)| term);
        let terms = [&summary.passes]
            .into_iter()
            .chain(&summary.steps)
            .chain(terms);
        let numbers: Result<Vec<_>, _> =
            halts.and_then(|_| terms.map(|term| state.natural(term, &mut work)).collect());
        self.spend(work)?;
        let Some(numbers) = numbers.ok().filter(|numbers| !numbers[0].is_zero()) else {
            frame.loops[head.index].book(0, work);
            return Ok(());
        };
        let (counts, values) = numbers.split_at(numbers.len() - summary.values.len());
        for ((var, _), value) in summary.values.iter().zip(values) {
            frame.registers.set(*var, value.clone())?;
        }
        counts[1..].iter().for_each(|steps| self.add_steps(steps));
        let passes = u64::try_from(&counts[0]).unwrap_or(u64::MAX);
        frame.loops[head.index].book(passes.saturating_mul(4), work);
        self.memory.summarised += 1;
        Ok(())
    }

    /// The summary of a function, if it has a closed one.
    pub(super) fn summarise_function(&self, function: FunctionId) -> Option<FunctionSummary> {
        let deadline = self.time_for_analysis();
        let summary =
            Analysis::new(&self.program.cfg, Steps::Ignore, &deadline).function(function)?;
        (summary.halts.is_closed() && summary.value.is_closed()).then_some(summary)
    }

    fn time_for_analysis(&self) -> Deadline {
        let time = self.time_for(SHORTEST_ANALYSIS.max(self.elapsed() / 10));
        self.limits.deadline.share(0.25).within(time)
    }
}

fn is_closed(summary: &LoopSummary) -> bool {
    let values = summary.values.iter().map(|(_, term)| term);
    let mut terms = values.chain(&summary.steps).chain([&summary.passes]);
    summary.halts.is_closed() && terms.all(|term| term.is_closed())
}

/// Whether the condition for halting may turn out false without a loop being run.
fn can_fail(summary: &LoopSummary) -> bool {
    !summary.halts.is_true() && (summary.halts.is_closed() || !summary.halts.conjuncts().is_empty())
}
