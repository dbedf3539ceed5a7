//! Words for a proof that a run never halts. They are found once the proof is complete.

use std::time::Duration;

use super::frame::Frame;
use super::machine::Machine;
use crate::formula::Formula;
use crate::term::{Cond, Symbol};

impl Machine<'_> {
    /// A condition on the frame's variables in the program's own terms, if that is short.
    pub(super) fn describe(&self, frame: &Frame, condition: &Cond) -> Option<String> {
        const LONGEST: usize = 160;
        let names = &self.program.cfg[frame.function].signature.variables;
        let name = |symbol| match symbol {
            Symbol::Variable(var) => names[var.index()].clone(),
            other => format!("{other:?}"),
        };
        let deadline = self.limits.deadline.within(Duration::from_secs(1));
        let text = Formula::of_cond(condition, &name, &deadline)?.to_string();
        (text.len() <= LONGEST).then_some(text)
    }
}
