//! The loops of a graph, however it was written, and how they nest.

use rustc_hash::FxHashMap;

use super::{NodeId, Routine};

/// The nested strongly connected parts of the reachable graph.
///
/// A loop is named by its header, the node of it that a depth-first search meets first. The loops
/// inside it are the cycles that remain without the header. An irreducible loop can also be
/// entered at other nodes.
#[derive(Clone, Debug)]
pub(crate) struct LoopForest {
    /// The header of the innermost loop around each node; for a header, of the next loop out.
    enclosing: Vec<Option<NodeId>>,
    is_header: Vec<bool>,
    /// Each reachable node's place in `order`.
    rank: Vec<Option<u32>>,
    order: Vec<NodeId>,
    members: FxHashMap<Option<NodeId>, Vec<NodeId>>,
}

impl LoopForest {
    pub fn new(routine: &Routine) -> Self {
        let Search {
            enclosing,
            is_header,
            mut finished,
            ..
        } = Search::run(routine);
        finished.reverse();
        let mut rank = vec![None; enclosing.len()];
        let mut members = FxHashMap::<_, Vec<_>>::default();
        for (place, &node) in (0..).zip(&finished) {
            rank[node.index()] = Some(place);
            members
                .entry(enclosing[node.index()])
                .or_default()
                .push(node);
        }
        Self {
            enclosing,
            is_header,
            rank,
            order: finished,
            members,
        }
    }

    /// The reachable nodes in reverse postorder: only edges back to a header go against it.
    pub fn order(&self) -> &[NodeId] {
        &self.order
    }

    /// The node's place in [`Self::order`], if it is reachable.
    pub fn rank(&self, node: NodeId) -> Option<u32> {
        self.rank[node.index()]
    }

    /// All headers, each before those inside its loop.
    pub fn headers(&self) -> impl DoubleEndedIterator<Item = NodeId> {
        self.order
            .iter()
            .copied()
            .filter(|&node| self.is_header(node))
    }

    pub fn is_header(&self, node: NodeId) -> bool {
        self.is_header[node.index()]
    }

    /// The header of the innermost loop around `node`. For a header, that of the next loop out.
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.enclosing[node.index()]
    }

    /// The headers of the loops that hold `node`, innermost first, and so a header itself first.
    pub fn loops_around(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let innermost = if self.is_header(node) {
            Some(node)
        } else {
            self.parent(node)
        };
        std::iter::successors(innermost, |&header| self.parent(header))
    }

    pub fn contains(&self, header: NodeId, node: NodeId) -> bool {
        self.loops_around(node).any(|around| around == header)
    }

    /// What lies directly in a loop, without its header, or for `None` outside all loops. An inner
    /// loop appears as its header. Edges between members only go forward in the list.
    pub fn members(&self, header: Option<NodeId>) -> &[NodeId] {
        self.members.get(&header).map_or(&[], Vec::as_slice)
    }

    /// Every node of a loop, the header first, inner loops included.
    pub fn nodes(&self, header: NodeId) -> Vec<NodeId> {
        let mut nodes = vec![header];
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend(self.members(Some(node)));
            next += 1;
        }
        nodes
    }
}

/// The one-pass loop search of Wei, Mao, Zou and Chen (2007), with an explicit stack.
struct Search {
    enclosing: Vec<Option<NodeId>>,
    is_header: Vec<bool>,
    /// The depth of each node on the current path, from 1, and 0 for nodes off it.
    depth: Vec<u32>,
    finished: Vec<NodeId>,
}

impl Search {
    fn run(routine: &Routine) -> Self {
        let size = routine.graph.node_count();
        let mut search = Self {
            enclosing: vec![None; size],
            is_header: vec![false; size],
            depth: vec![0; size],
            finished: Vec::new(),
        };
        let mut seen = vec![false; size];
        let successors = |node| (node, routine.graph.neighbors(node).detach());
        let mut path = vec![successors(routine.entry)];
        seen[routine.entry.index()] = true;
        search.depth[routine.entry.index()] = 1;
        while let Some((node, targets)) = path.last_mut() {
            let node = *node;
            match targets.next_node(&routine.graph) {
                Some(target) if seen[target.index()] => search.meet_again(node, target),
                Some(target) => {
                    seen[target.index()] = true;
                    path.push(successors(target));
                    search.depth[target.index()] = path.len() as u32;
                }
                None => {
                    path.pop();
                    search.depth[node.index()] = 0;
                    search.finished.push(node);
                    let header = search.enclosing[node.index()];
                    if let (Some((parent, _)), Some(header)) = (path.last(), header) {
                        search.add_to_loop(*parent, header);
                    }
                }
            }
        }
        search
    }

    fn meet_again(&mut self, node: NodeId, target: NodeId) {
        let open = std::iter::successors(Some(target), |n| self.enclosing[n.index()])
            .find(|n| self.depth[n.index()] > 0);
        if let Some(header) = open {
            self.is_header[header.index()] = true;
            self.add_to_loop(node, header);
        }
    }

    /// Merges `header` into the chain of headers above `node`, which is sorted by depth.
    fn add_to_loop(&mut self, mut node: NodeId, mut header: NodeId) {
        if node == header {
            return;
        }
        while let Some(above) = self.enclosing[node.index()] {
            if above == header {
                return;
            }
            if self.depth[above.index()] < self.depth[header.index()] {
                self.enclosing[node.index()] = Some(header);
                (node, header) = (header, above);
            } else {
                node = above;
            }
        }
        self.enclosing[node.index()] = Some(header);
    }
}
