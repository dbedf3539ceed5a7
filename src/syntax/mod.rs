//! Text to and from [`Program`].

mod expr;
mod print;
mod program;

pub(crate) use expr::*;
pub use print::Notation;
pub(crate) use print::{print, print_latex};
pub(crate) use program::*;
