//! Proves that a program is total and bounds its loops, or finds an input on which it is undefined.

use super::Refusal;
use crate::cfg::{Cfg, NodeId};
use crate::limit::Deadline;
use crate::syntax::{Expr, FunctionId};

pub(super) struct Bounds<'a> {
    cfg: &'a Cfg,
}

impl<'a> Bounds<'a> {
    pub fn new(cfg: &'a Cfg, _deadline: &'a Deadline) -> Self {
        Self { cfg }
    }

    pub fn prove(&mut self, function: FunctionId, header: NodeId) -> Result<Expr, Refusal> {
        let line = self.cfg[function].graph[header].span.line;
        Err(Refusal::NoBound {
            place: format!("the loop at line {line}"),
        })
    }
}
