//! Which inputs a comparison is about.

use std::fmt;
use std::str::FromStr;

use super::math::Math;
use super::scope::Scope;
use crate::ir::{Cfg, lower};
use crate::syntax::{Diagnostics, parse_condition};

/// The default is about every input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Premise {
    pub assumption: Option<Assumption>,
    /// Whether inputs on which the first program does not halt are left out.
    pub where_defined: bool,
}

/// A condition on the inputs, such as `x2 > 0`. It may call the prelude's total functions, and
/// prints as it was written.
#[derive(Clone, Debug)]
pub struct Assumption {
    text: String,
    /// It gives 0 just where the condition fails.
    pub(crate) cfg: Cfg,
    /// The same in the arguments of a duty. If it cannot be said there, the kernel assumes nothing.
    pub(crate) statement: Option<Math>,
}

impl Premise {
    pub const NONE: &Self = &Self {
        assumption: None,
        where_defined: false,
    };

    pub fn admits_all(&self) -> bool {
        self.assumption.is_none() && !self.where_defined
    }

    /// The least arity that gives a value to each input that it speaks of.
    pub fn arity(&self) -> usize {
        self.assumption.as_ref().map_or(0, |it| it.cfg.arity())
    }

    pub fn statement(&self) -> Option<&Math> {
        self.assumption.as_ref()?.statement.as_ref()
    }
}

/// What follows "all inputs", such as ` where x2 > 0`.
impl fmt::Display for Premise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.assumption, self.where_defined) {
            (None, false) => Ok(()),
            (None, true) => f.write_str(" where the first program halts"),
            (Some(assumption), false) => write!(f, " where {assumption}"),
            (Some(assumption), true) => {
                write!(f, " where the first program halts, and where {assumption}")
            }
        }
    }
}

impl FromStr for Assumption {
    type Err = Diagnostics;

    fn from_str(text: &str) -> Result<Self, Diagnostics> {
        let cfg = lower(&parse_condition("--assume", text)?);
        let in_spelling = |letter: char| {
            let names: Vec<_> = (1..=cfg.arity()).map(|n| format!("{letter}{n}")).collect();
            Scope::of_parameters(&names).read(text).ok()
        };
        Ok(Self {
            text: text.trim().to_owned(),
            statement: in_spelling('x').or_else(|| in_spelling('X')),
            cfg,
        })
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
