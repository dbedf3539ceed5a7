//! The reachable nodes in an order in which every loop is one stretch.

use std::ops::Range;

use crate::ir::{Edge, LoopForest, NodeId, Op, Routine};

/// Only edges back to a header go against this order.
pub(in crate::translate) struct Nest {
    pub forest: LoopForest,
    order: Vec<NodeId>,
    /// Each node's place in `order`; a header's stretch covers its loop.
    stretch: Vec<Range<usize>>,
    past_skips: Vec<NodeId>,
    /// How many edges lead to each node, past skips.
    arrivals: Vec<u32>,
}

impl Nest {
    pub fn new(routine: &Routine) -> Self {
        let forest = LoopForest::new(routine);
        let mut order = Vec::new();
        let mut stretch = vec![0..0; routine.graph.node_count()];
        let mut pending: Vec<_> = forest.members(None).iter().rev().copied().collect();
        while let Some(node) = pending.pop() {
            stretch[node.index()] = order.len()..order.len() + 1;
            order.push(node);
            pending.extend(forest.members(Some(node)).iter().rev());
        }
        let mut past_skips: Vec<_> = routine.graph.node_indices().collect();
        for &node in order.iter().rev() {
            if let Some(header) = forest.parent(node) {
                let end = stretch[node.index()].end.max(stretch[header.index()].end);
                stretch[header.index()].end = end;
            }
            if routine.graph[node].op == Op::Skip && !forest.is_header(node) {
                past_skips[node.index()] = past_skips[routine.successor(node, Edge::Next).index()];
            }
        }
        let mut arrivals = vec![0; stretch.len()];
        let sources = order
            .iter()
            .filter(|&&node| past_skips[node.index()] == node);
        let targets = sources.flat_map(|&node| routine.graph.neighbors(node));
        for target in targets.chain([routine.entry]) {
            arrivals[past_skips[target.index()].index()] += 1;
        }
        Self {
            forest,
            order,
            stretch,
            past_skips,
            arrivals,
        }
    }

    pub fn order(&self) -> &[NodeId] {
        &self.order
    }

    /// Every node of a loop, the header first.
    pub fn nodes(&self, header: NodeId) -> &[NodeId] {
        &self.order[self.stretch[header.index()].clone()]
    }

    pub fn is_reachable(&self, node: NodeId) -> bool {
        self.stretch
            .get(node.index())
            .is_some_and(|s| !s.is_empty())
    }

    /// A node that was added since is in no loop.
    pub fn contains(&self, header: NodeId, node: NodeId) -> bool {
        self.is_reachable(node)
            && self.stretch[header.index()].contains(&self.stretch[node.index()].start)
    }

    /// The first node from here on that does something or heads a loop.
    pub fn past_skips(&self, node: NodeId) -> NodeId {
        self.past_skips[node.index()]
    }

    /// How many edges lead to the node, or to skips before it.
    pub fn arrivals(&self, node: NodeId) -> u32 {
        self.arrivals[node.index()]
    }

    /// The headers of the loops that are not `LOOP`s.
    pub fn unbounded<'a>(&'a self, routine: &'a Routine) -> impl Iterator<Item = NodeId> + 'a {
        let counts = |header: &NodeId| matches!(routine.graph[*header].op, Op::LoopTest { .. });
        self.forest.headers().filter(move |header| !counts(header))
    }

    /// Marks these headers and those of all the loops around them, up to `outermost`.
    pub fn with_enclosing(
        &self,
        headers: impl Iterator<Item = NodeId>,
        outermost: Option<NodeId>,
    ) -> Vec<NodeId> {
        let mut found = std::collections::BTreeSet::new();
        for header in headers {
            for around in self.forest.loops_around(header) {
                if !found.insert(around) || Some(around) == outermost {
                    break;
                }
            }
        }
        found.into_iter().collect()
    }
}
