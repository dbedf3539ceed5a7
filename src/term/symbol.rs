//! The unknowns of a term.

use std::hash::{Hash, Hasher};

use crate::context::fresh_number;
use crate::ir::Var;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Symbol {
    /// A function's argument, counted from 0.
    Input(usize),
    /// A program variable's value at some agreed point.
    Variable(Var),
    /// A natural that no other term has used.
    Fresh(u64, Option<Place>),
    /// An integer of either sign that no other term has used.
    Signed(u64, Option<Place>),
    /// An integer bound by a [`super::Loop`].
    Slot(usize),
}

/// The program variable and the loop that a symbol stands for, to name them in reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub line: u32,
    pub name: egg::Symbol,
}

impl Symbol {
    pub fn input(position: usize) -> Self {
        Self::Input(position)
    }

    pub fn variable(var: Var) -> Self {
        Self::Variable(var)
    }

    pub fn fresh() -> Self {
        Self::placed(None, true)
    }

    pub fn fresh_signed() -> Self {
        Self::placed(None, false)
    }

    pub fn placed(place: Option<Place>, natural: bool) -> Self {
        if natural {
            Self::Fresh(fresh_number(), place)
        } else {
            Self::Signed(fresh_number(), place)
        }
    }

    /// A new symbol with the same range and place as this one.
    pub fn renamed(self) -> Self {
        Self::placed(self.place(), self.is_natural())
    }

    pub fn place(self) -> Option<Place> {
        match self {
            Self::Fresh(_, place) | Self::Signed(_, place) => place,
            _ => None,
        }
    }

    pub fn is_natural(self) -> bool {
        !matches!(self, Self::Signed(..) | Self::Slot(_))
    }
}

/// A name is held as its place in a table that all questions share, which must not reach a hash.
impl Hash for Place {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.line.hash(state);
    }
}
