//! One program, with the closed forms of its loops and functions.

use std::cell::{OnceCell, RefCell};

use petgraph::Direction::Incoming;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Cfg, Expr, FunctionId, Liveness, LoopForest, NodeId};
use crate::limit::Deadline;
use crate::summary::{Analysis, FunctionSummary, LoopSummary, Steps};

pub(super) struct Summarised<'a> {
    pub cfg: &'a Cfg,
    analysis: RefCell<Analysis<'a>>,
    shapes: Vec<OnceCell<Shape>>,
    shortcuts: RefCell<FxHashMap<(FunctionId, NodeId), Option<LoopSummary>>>,
}

pub(super) struct Shape {
    pub forest: LoopForest,
    pub liveness: Liveness,
}

impl<'a> Summarised<'a> {
    pub fn new(cfg: &'a Cfg, deadline: &Deadline) -> Self {
        Self {
            cfg,
            analysis: Analysis::new(cfg, Steps::Ignore, deadline).into(),
            shapes: cfg.routines.iter().map(|_| OnceCell::new()).collect(),
            shortcuts: RefCell::default(),
        }
    }

    pub fn summary(&self) -> Option<FunctionSummary> {
        self.analysis.borrow_mut().function(self.cfg.main)
    }

    pub fn closed_form(&self, function: FunctionId) -> Option<FunctionSummary> {
        self.analysis
            .borrow_mut()
            .function(function)
            .filter(is_closed)
    }

    pub fn shape(&self, function: FunctionId) -> &Shape {
        let routine = &self.cfg[function];
        self.shapes[function.index()].get_or_init(|| Shape {
            forest: LoopForest::new(routine),
            liveness: Liveness::new(routine),
        })
    }

    /// The closed form of the loop headed by `node`, if the loop can be entered only there.
    pub fn shortcut(&self, function: FunctionId, node: NodeId) -> Option<LoopSummary> {
        if !self.shape(function).forest.is_header(node) {
            return None;
        }
        let find = || {
            self.closed_loop(function, node)
                .filter(|_| self.has_one_entry(function, node))
        };
        self.shortcuts
            .borrow_mut()
            .entry((function, node))
            .or_insert_with(find)
            .clone()
    }

    /// Whether the edge goes back to a header with a shortcut. No run does that after taking the
    /// shortcut, which leads to the last pass.
    pub fn repeats_skipped_loop(&self, function: FunctionId, from: NodeId, to: NodeId) -> bool {
        let forest = &self.shape(function).forest;
        forest.rank(to) <= forest.rank(from) && self.shortcut(function, to).is_some()
    }

    /// An innermost loop without a closed form, in words, if the program has no closed form.
    pub fn unsolved_loop(&self) -> Option<String> {
        let mut function = Some(self.cfg.main).filter(|&main| self.closed_form(main).is_none())?;
        loop {
            let nodes = self.cfg[function].graph.node_weights();
            let mut callees = nodes
                .filter_map(|node| node.op.expr())
                .flat_map(Expr::callees);
            match callees.find(|&callee| self.closed_form(callee).is_none()) {
                Some(callee) => function = callee,
                None => break,
            }
        }
        let mut headers = self.shape(function).forest.headers().rev();
        let header = headers.find(|&header| self.closed_loop(function, header).is_none())?;
        Some(self.cfg.describe_loop(function, header))
    }

    fn closed_loop(&self, function: FunctionId, header: NodeId) -> Option<LoopSummary> {
        self.analysis
            .borrow_mut()
            .loop_at(function, header)
            .filter(|summary| {
                summary.halts.is_closed()
                    && summary.values.iter().all(|(_, value)| value.is_closed())
            })
    }

    fn has_one_entry(&self, function: FunctionId, header: NodeId) -> bool {
        let (graph, forest) = (&self.cfg[function].graph, &self.shape(function).forest);
        let nodes = forest.nodes(header);
        let inside: FxHashSet<_> = nodes.iter().collect();
        let mut sources = nodes[1..]
            .iter()
            .flat_map(|&node| graph.neighbors_directed(node, Incoming));
        sources.all(|source| inside.contains(&source) || forest.rank(source).is_none())
    }
}

pub(super) fn is_closed(summary: &FunctionSummary) -> bool {
    summary.halts.is_closed() && summary.value.is_closed()
}
