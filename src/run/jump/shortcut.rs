//! The paths through a whole routine that have been traced, each as a formula for its value.

use std::sync::Arc;

use num_bigint::BigUint;

use super::guard::Guard;
use super::state::{Inputs, State};
use crate::limit::Limit;
use crate::run::Limits;
use crate::run::pace::Pace;
use crate::term::Term;

const MAX_SHORTCUTS: usize = 8;

/// On inputs that satisfy the guards, the routine halts with this value.
pub(super) struct Shortcut {
    pub guards: Vec<Guard>,
    pub value: Term,
}

pub(in crate::run) struct Shortcuts {
    /// The one used last comes first.
    pub(super) known: Vec<Arc<Shortcut>>,
    pub(super) searches: Pace,
    pub(super) is_summary_tried: bool,
}

impl Shortcuts {
    pub fn new(now: u64) -> Self {
        Self {
            known: Vec::new(),
            searches: Pace::new(now, 1),
            is_summary_tried: false,
        }
    }

    pub(super) fn add(&mut self, guards: Vec<Guard>, value: Term) {
        self.known.truncate(MAX_SHORTCUTS - 1);
        self.known.insert(0, Arc::new(Shortcut { guards, value }));
    }

    /// The value of a call, if a shortcut applies. That one then comes first.
    pub(super) fn take(
        &mut self,
        arguments: &[BigUint],
        limits: &Limits,
        work: &mut u64,
    ) -> Result<Option<BigUint>, Limit> {
        let inputs = Inputs(arguments);
        let state = State::new(&inputs, limits);
        for place in 0..self.known.len() {
            if state.satisfies(&self.known[place].guards, work)? {
                self.known[..=place].rotate_right(1);
                return state.natural(&self.known[0].value, work).map(Some);
            }
        }
        Ok(None)
    }
}
