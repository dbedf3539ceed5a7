//! What every other part works on: a [`Program`] as it is written, and its control-flow graph.

pub(crate) mod arithmetic;
mod cfg;
mod expr;
mod halting;
mod language;
pub(crate) mod machine;
pub(crate) mod names;
mod program;
mod shorthand;

pub(crate) use cfg::*;
pub(crate) use expr::*;
pub(crate) use halting::{Obstacle, may_not_halt, surely_halting};
pub use language::Language;
pub(crate) use names::{label_key, variable_key};
pub use program::Program;
pub(crate) use program::*;
pub(crate) use shorthand::{Shorthand, Strand};
