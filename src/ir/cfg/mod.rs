//! The control-flow graph that every language is lowered to.

mod constants;
mod graph;
mod liveness;
mod loops;
mod lower;
mod recursion;
mod simplify;
#[cfg(test)]
mod tests;
mod verify;
mod worklist;

pub(crate) use constants::{Constants, Known};
pub(crate) use graph::*;
pub(crate) use liveness::Liveness;
pub(crate) use loops::LoopForest;
pub(crate) use lower::{lower, lower_owned};
pub(crate) use verify::verify;
