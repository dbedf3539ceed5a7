//! The control-flow graph that every language is lowered to.

mod graph;

pub(crate) use graph::*;
