//! Text to and from [`Program`].

mod expr;
mod program;

pub(crate) use expr::*;
pub(crate) use program::*;
