//! A measure of symbolic work that, unlike time, is the same on every machine and under any load.

use std::cell::Cell;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

/// An allowance of work on this thread. A unit is one summand built or one inequality derived.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    until: u64,
}

impl Effort {
    pub fn of(units: u64) -> Self {
        Self {
            until: WORK.get().saturating_add(units),
        }
    }

    /// An allowance of half of what is left of this one.
    pub fn half(self) -> Self {
        Self::of(self.until.saturating_sub(WORK.get()) / 2)
    }

    pub fn is_spent(self) -> bool {
        WORK.get() >= self.until
    }
}

pub(super) fn spend(units: usize) {
    WORK.set(WORK.get() + units as u64);
}
