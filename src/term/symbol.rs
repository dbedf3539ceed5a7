//! The unknowns of a term.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::syntax::Var;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Symbol {
    /// A function's argument, counted from 0.
    Input(usize),
    /// A program variable's value at some agreed point.
    Variable(Var),
    /// A natural that no other term has used.
    Fresh(u64),
    /// An integer of either sign that no other term has used.
    Signed(u64),
    /// An integer bound by a [`super::Loop`].
    Slot(usize),
}

impl Symbol {
    pub fn input(position: usize) -> Self {
        Self::Input(position)
    }

    pub fn variable(var: Var) -> Self {
        Self::Variable(var)
    }

    pub fn fresh() -> Self {
        Self::Fresh(next_id())
    }

    pub fn fresh_signed() -> Self {
        Self::Signed(next_id())
    }

    /// A new symbol with the same range as this one.
    pub fn renamed(self) -> Self {
        if self.is_natural() {
            Self::fresh()
        } else {
            Self::fresh_signed()
        }
    }

    pub fn is_natural(self) -> bool {
        !matches!(self, Self::Signed(_) | Self::Slot(_))
    }
}

fn next_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}
