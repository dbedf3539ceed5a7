//! Removes tests that always go one way and assignments that nothing needs.

use super::{Cfg, Constants, Edge, Liveness, LoopForest, NodeId, Op, Routine};
use crate::ir::Expr;

impl Cfg {
    /// The same program with the same nodes, results, halting and steps, in which each decided
    /// branch and dead assignment is a `Skip`. Without this, the untaken edge of S's `GOTO` idiom
    /// would make unrelated loops look like one.
    pub fn simplified(&self) -> Self {
        self.clone().into_simplified()
    }

    /// [`Self::simplified`], without a copy of a graph that nothing else shares.
    pub fn into_simplified(mut self) -> Self {
        let count = self.routines.len();
        let mut total = Vec::with_capacity(count);
        for routine in &mut self.routines {
            let halts = |expr: &Expr| expr.callees().all(|callee| total[callee.index()]);
            fold_branches(routine, halts);
            drop_dead_assignments(routine, halts);
            let may_be_called = total.len() + 1 < count;
            total.push(may_be_called && only_counts(routine, halts));
        }
        self.verify_after("simplifying");
        self
    }
}

/// Whether the routine halts because all its loops are `LOOP`s and all its calls halt.
fn only_counts(routine: &Routine, halts: impl Fn(&Expr) -> bool) -> bool {
    let forest = LoopForest::new(routine);
    forest.order().iter().all(|&node| {
        let op = &routine.graph[node].op;
        let counts = !forest.is_header(node) || matches!(op, Op::LoopTest { .. });
        counts && op.expr().is_none_or(&halts)
    })
}

fn fold_branches(routine: &mut Routine, halts: impl Fn(&Expr) -> bool) {
    let constants = Constants::new(routine);
    for node in routine.graph.node_indices() {
        if let Some(edge) = constants.only_edge(node)
            && routine.graph[node].op.expr().is_some_and(&halts)
        {
            make_jump(routine, node, routine.successor(node, edge));
        }
    }
}

fn make_jump(routine: &mut Routine, node: NodeId, target: NodeId) {
    let graph = &mut routine.graph;
    while let Some(edge) = graph.first_edge(node, petgraph::Outgoing) {
        graph.remove_edge(edge);
    }
    graph.add_edge(node, target, Edge::Next);
    graph[node].op = Op::Skip;
}

fn drop_dead_assignments(routine: &mut Routine, halts: impl Fn(&Expr) -> bool) {
    let liveness = Liveness::dropping(routine, &halts);
    for node in routine.graph.node_indices() {
        if let Op::Assign(var, expr) = &routine.graph[node].op
            && !liveness.is_live(routine.successor(node, Edge::Next), *var)
            && halts(expr)
        {
            routine.graph[node].op = Op::Skip;
        }
    }
}
