//! The control-flow graph that every language is lowered to.

mod constants;
mod graph;
mod liveness;
mod loops;
mod simplify;

pub(crate) use constants::{Constants, Known};
pub(crate) use graph::*;
pub(crate) use liveness::Liveness;
pub(crate) use loops::LoopForest;
