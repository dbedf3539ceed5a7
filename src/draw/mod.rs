//! Pictures of the control-flow graph, with each loop framed and summarised.

mod caption;
mod dot;
mod layout;
mod mermaid;
mod svg;

use petgraph::visit::EdgeRef;

use crate::ir::{Cfg, Edge, FunctionId, LoopForest, NodeId, Op, Origin};
use crate::limit::Deadline;
use caption::Captions;

pub(crate) use dot::dot;
pub(crate) use mermaid::mermaid;
pub(crate) use svg::{MAX_SVG_NODES, svg};

/// What to draw, whatever the format: the main function, then those that it calls.
pub(crate) struct Drawing {
    sheets: Vec<Sheet>,
}

/// One function.
struct Sheet {
    title: String,
    /// In the order of the text, except that the nodes of a loop stay together.
    items: Vec<Item>,
    arrows: Vec<Arrow>,
}

enum Item {
    Node(Shape),
    /// Opens a frame, with the lines of its caption.
    LoopBegins(Vec<String>),
    LoopEnds,
}

struct Shape {
    id: String,
    label: String,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Terminal,
    Action,
    Test,
}

struct Arrow {
    from: String,
    to: String,
    /// "yes" or "no" after a test.
    label: Option<&'static str>,
    /// No run takes it, because its test always goes the other way.
    is_dead: bool,
}

/// What a node is called in every format.
pub(crate) fn node_id(function: FunctionId, node: NodeId) -> String {
    format!("f{}n{}", function.index(), node.index())
}

impl Drawing {
    /// Loops that are not summarised by the deadline are only framed.
    pub fn new(cfg: &Cfg, deadline: &Deadline) -> Self {
        let simplified = cfg.simplified();
        let mut captions = Captions::new(cfg, &simplified, deadline);
        let sheet = |function| Sheet {
            title: captions.title(function),
            items: items(&simplified, function, &mut captions),
            arrows: arrows(cfg, &simplified, function),
        };
        Self {
            sheets: shown_functions(cfg).into_iter().map(sheet).collect(),
        }
    }
}

fn shown_functions(cfg: &Cfg) -> Vec<FunctionId> {
    let mut is_called = vec![false; cfg.routines.len()];
    let mut shown = Vec::new();
    for function in (0..=cfg.main.0).rev().map(FunctionId) {
        let routine = &cfg[function];
        let has_own_text = routine.signature.origin != Origin::Prelude && !routine.is_oracle;
        if function == cfg.main || (is_called[function.index()] && has_own_text) {
            shown.push(function);
            let exprs = routine
                .graph
                .node_weights()
                .filter_map(|node| node.op.expr());
            for callee in exprs.flat_map(|expr| expr.callees()) {
                is_called[callee.index()] = true;
            }
        }
    }
    shown
}

fn items(simplified: &Cfg, function: FunctionId, captions: &mut Captions) -> Vec<Item> {
    let routine = &simplified[function];
    let forest = LoopForest::new(routine);
    let mut items = vec![Item::Node(Shape {
        id: start_id(function),
        label: "start".to_owned(),
        kind: Kind::Terminal,
    })];
    // A stack of the nodes still to place, in which `None` ends a loop.
    let outermost = routine
        .graph
        .node_indices()
        .filter(|&node| forest.parent(node).is_none());
    let mut pending: Vec<_> = outermost.rev().map(Some).collect();
    while let Some(next) = pending.pop() {
        let Some(node) = next else {
            items.push(Item::LoopEnds);
            continue;
        };
        if forest.is_header(node) {
            items.push(Item::LoopBegins(captions.of_loop(function, node)));
            let mut members = forest.members(Some(node)).to_vec();
            members.sort_by_key(|&member| (member < node, member));
            pending.push(None);
            pending.extend(members.into_iter().rev().map(Some));
        }
        items.push(Item::Node(captions.shape(function, node)));
    }
    items
}

fn arrows(cfg: &Cfg, simplified: &Cfg, function: FunctionId) -> Vec<Arrow> {
    let routine = &cfg[function];
    let start = Arrow {
        from: start_id(function),
        to: node_id(function, routine.entry),
        label: None,
        is_dead: false,
    };
    let edges = routine.graph.edge_references().map(|edge| Arrow {
        from: node_id(function, edge.source()),
        to: node_id(function, edge.target()),
        label: match edge.weight() {
            Edge::Next => None,
            Edge::True => Some("yes"),
            Edge::False => Some("no"),
        },
        is_dead: matches!(routine.graph[edge.source()].op, Op::Branch(_))
            && !simplified[function]
                .graph
                .contains_edge(edge.source(), edge.target()),
    });
    std::iter::once(start).chain(edges).collect()
}

fn start_id(function: FunctionId) -> String {
    format!("f{}start", function.index())
}
