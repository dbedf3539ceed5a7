//! Recognises two graphs that differ only in names and layout.

use petgraph::visit::EdgeRef;

use crate::ir::{Cfg, Routine};

pub(super) fn identical(left: &Cfg, right: &Cfg) -> bool {
    let mut routines = left.routines.iter().zip(&right.routines);
    left.main == right.main
        && left.routines.len() == right.routines.len()
        && routines.all(|(left, right)| same_interface(left, right) && same_graph(left, right))
}

fn same_interface(left: &Routine, right: &Routine) -> bool {
    left.is_oracle == right.is_oracle
        && (!left.is_oracle || left.signature.name == right.signature.name)
        && left.signature.inputs == right.signature.inputs
        && left.signature.output == right.signature.output
}

fn same_graph(left: &Routine, right: &Routine) -> bool {
    let same_node = |node| {
        let mut edges = left.graph.edges(node);
        left.graph[node].op == right.graph[node].op
            && edges.all(|edge| right.successor(node, *edge.weight()) == edge.target())
    };
    left.entry == right.entry
        && left.graph.node_count() == right.graph.node_count()
        && left.graph.node_indices().all(same_node)
}
