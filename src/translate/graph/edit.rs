//! Adding nodes and moving edges.

use petgraph::visit::EdgeRef;

use crate::ir::{Edge, Expr, Node, NodeId, Op, Routine, Span};

/// An edge, named by where it starts.
pub(super) type Way = (NodeId, Edge);

/// A new node that stands for no text.
pub(super) fn add_node(routine: &mut Routine, op: Op, edges: &[(Edge, NodeId)]) -> NodeId {
    let node = routine.graph.add_node(Node {
        op,
        span: Span::default(),
        instruction: 0,
    });
    for &(edge, target) in edges {
        routine.graph.add_edge(node, target, edge);
    }
    node
}

pub(super) fn add_step(routine: &mut Routine, op: Op, next: NodeId) -> NodeId {
    add_node(routine, op, &[(Edge::Next, next)])
}

pub(super) fn edges_from(routine: &Routine, node: NodeId) -> Vec<(Edge, NodeId)> {
    let edges = routine.graph.edges(node);
    edges.map(|edge| (*edge.weight(), edge.target())).collect()
}

pub(super) fn ways_into(routine: &Routine, node: NodeId) -> impl Iterator<Item = Way> {
    let edges = routine.graph.edges_directed(node, petgraph::Incoming);
    edges.map(|edge| (edge.source(), *edge.weight()))
}

pub(super) fn redirect(routine: &mut Routine, (node, edge): Way, target: NodeId) {
    let graph = &mut *routine.graph;
    if let Some(old) = graph.edges(node).find(|e| *e.weight() == edge) {
        graph.remove_edge(old.id());
    }
    graph.add_edge(node, target, edge);
}

/// Makes `node` a plain jump to `target`.
pub(super) fn bypass(routine: &mut Routine, node: NodeId, target: NodeId) {
    while let Some(edge) = routine.graph.first_edge(node, petgraph::Outgoing) {
        routine.graph.remove_edge(edge);
    }
    routine.graph.add_edge(node, target, Edge::Next);
    routine.graph[node].op = Op::Skip;
}

/// Puts a `Skip` in front of the entry, so that entering is an edge like any other.
pub(super) fn add_entry(routine: &mut Routine) {
    routine.entry = add_step(routine, Op::Skip, routine.entry);
}

pub(super) fn expr_mut(op: &mut Op) -> Option<&mut Expr> {
    match op {
        Op::Assign(_, expr) | Op::Branch(expr) | Op::LoopStart { count: expr, .. } => Some(expr),
        Op::Skip | Op::LoopTest { .. } | Op::Exit => None,
    }
}
