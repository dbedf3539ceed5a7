//! Takes the shortcuts that are known through a costly call, and looks for new ones.

use std::sync::Arc;

use num_bigint::BigUint;

use super::guard::Guards;
use super::shortcut::Shortcut;
use super::trace::{Abandoned, Tracer};
use crate::ir::FunctionId;
use crate::run::Stop;
use crate::run::frame::Frame;
use crate::run::machine::Machine;
use crate::run::pace::Budget;

/// The work of a run before static summaries of its functions are asked for.
const FIRST_SUMMARY: u64 = 1 << 26;

impl Machine<'_> {
    /// The value of a costly call, if a formula is known for it or is now worth finding.
    pub(in crate::run) fn take_shortcut(
        &mut self,
        frame: &mut Frame,
        arguments: &[BigUint],
    ) -> Result<Option<BigUint>, Stop> {
        let mut work = 0;
        let mut taken = frame.shortcuts.take(arguments, self.limits, &mut work)?;
        self.spend(work)?;
        if taken.is_none() && frame.shortcuts.searches.is_due(self.now()) {
            let mut budget = frame.shortcuts.searches.budget();
            taken = self.new_shortcut(frame, arguments, &mut budget)?;
            if taken.is_none() && self.work_done() > FIRST_SUMMARY {
                self.add_summary(frame);
            }
            frame.shortcuts.searches.back_off(self.now(), budget.spent);
        }
        Ok(taken)
    }

    /// A formula for a call that a trace makes, and the call's value.
    pub(super) fn trace_call(
        &mut self,
        callee: FunctionId,
        arguments: &[BigUint],
        budget: &mut Budget,
    ) -> Result<Option<(Arc<Shortcut>, BigUint)>, Abandoned> {
        if self.program.cfg[callee].is_oracle || self.program.native(callee).is_some() {
            return Ok(None);
        }
        self.with_frame(callee, |machine, frame| {
            let mut work = 0;
            let mut taken = frame.shortcuts.take(arguments, machine.limits, &mut work)?;
            if taken.is_none() {
                taken = machine.new_shortcut(frame, arguments, budget)?;
            }
            budget.spend(work as usize).ok_or(Abandoned::Untraceable)?;
            Ok(taken.map(|value| (frame.shortcuts.known[0].clone(), value)))
        })
    }

    fn add_summary(&mut self, frame: &mut Frame) {
        if std::mem::replace(&mut frame.shortcuts.is_summary_tried, true) {
            return;
        }
        if let Some(summary) = self.summarise_function(frame.function) {
            let mut guards = Guards::default();
            guards.zero((!summary.halts).term());
            frame.shortcuts.add(guards.finish(), summary.value);
        }
    }

    fn new_shortcut(
        &mut self,
        frame: &mut Frame,
        arguments: &[BigUint],
        budget: &mut Budget,
    ) -> Result<Option<BigUint>, Stop> {
        // A loop that has no rule is unrolled, but not so far that it uses up the budget.
        let moves = 8 * frame.loops.len() as u64 + budget.size / 20_000;
        let traced = Tracer::new(self, frame, budget).call(arguments, moves);
        let traced = Abandoned::filter(traced)?;
        Ok(traced.map(|(guards, result)| {
            frame.shortcuts.add(guards, result.term);
            result.value
        }))
    }
}
