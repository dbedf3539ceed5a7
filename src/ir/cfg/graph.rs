//! The graph's types.

use std::ops::{Deref, DerefMut, Index};
use std::sync::Arc;

use petgraph::graph::DiGraph;
use petgraph::visit::EdgeRef;

use crate::ir::{Expr, FunctionId, Language, Origin, Signature, Source, Span, Var};

pub(crate) type NodeId = petgraph::graph::NodeIndex;

/// A whole program: one graph for each function, with calls left as calls.
#[derive(Clone, Debug)]
pub(crate) struct Cfg {
    pub language: Language,
    /// A routine calls only those before it.
    pub routines: Vec<Routine>,
    pub main: FunctionId,
    pub sources: Vec<Arc<Source>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Routine {
    /// Its variables include the hidden counter of each `LOOP`.
    pub signature: Signature,
    /// An oracle's graph is just its exit.
    pub is_oracle: bool,
    /// Nodes are numbered in the order of the text.
    pub graph: Graph,
    pub entry: NodeId,
    pub exit: NodeId,
}

/// A petgraph graph that its clones share until one of them is changed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph(Arc<DiGraph<Node, Edge>>);

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub op: Op,
    pub span: Span,
    /// The instruction's number in the book's snapshots: from 1, and one past the last at the exit.
    pub instruction: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Assign(Var, Expr),
    /// Leaves by [`Edge::True`] if the value is not 0, and else by [`Edge::False`].
    Branch(Expr),
    /// `SKIP`, `GOTO` and `HALT`, which differ only in where their edge leads.
    Skip,
    /// Reads a `LOOP`'s count into its hidden counter. The only way on is to its `LoopTest`.
    LoopStart {
        counter: Var,
        count: Expr,
    },
    /// Leaves by [`Edge::False`] if the counter is 0, and else takes 1 from it and enters the body.
    LoopTest {
        counter: Var,
    },
    Exit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Edge {
    Next,
    True,
    False,
}

impl Cfg {
    pub fn main(&self) -> &Routine {
        &self[self.main]
    }

    /// Whether runs have a step count: derivations have none.
    pub fn counts_steps(&self) -> bool {
        !matches!(self.language, Language::Pr | Language::Mu)
    }

    /// The same runs, but each that halts gives 0.
    pub fn without_result(&self) -> Self {
        let mut cfg = self.clone();
        let signature = &mut cfg.routines[cfg.main.index()].signature;
        signature.output = Var(signature.variables.len() as u32);
        signature.variables.push(String::new());
        cfg
    }

    pub fn oracle_names(&self) -> Vec<&str> {
        let oracles = self.routines.iter().filter(|routine| routine.is_oracle);
        oracles
            .map(|routine| routine.signature.name.as_str())
            .collect()
    }

    /// The loop through `node` in words, such as "the loop at line 4".
    pub fn describe_loop(&self, function: FunctionId, node: NodeId) -> String {
        let routine = &self[function];
        let (span, name) = (routine.graph[node].span, &routine.signature.name);
        let kind = match routine.graph[node].op {
            _ if self.counts_steps() => "loop",
            Op::LoopTest { .. } => "recursion",
            _ => "search",
        };
        let file = self.sources.get(span.source as usize);
        match (routine.signature.origin, span.line, file) {
            (Origin::Prelude, ..) => format!("the {kind} in the prelude's {name}"),
            (_, 0, _) => format!("a {kind} in {name}"),
            (_, line, Some(file)) if span.source != 0 => {
                format!("the loop at line {line} of {}", file.name)
            }
            (_, line, _) => format!("the {kind} at line {line}"),
        }
    }
}

impl Index<FunctionId> for Cfg {
    type Output = Routine;

    fn index(&self, function: FunctionId) -> &Routine {
        &self.routines[function.index()]
    }
}

impl From<DiGraph<Node, Edge>> for Graph {
    fn from(graph: DiGraph<Node, Edge>) -> Self {
        Self(Arc::new(graph))
    }
}

impl Deref for Graph {
    type Target = DiGraph<Node, Edge>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Graph {
    fn deref_mut(&mut self) -> &mut Self::Target {
        Arc::make_mut(&mut self.0)
    }
}

impl Routine {
    /// Where `edge` leads from `node`. The verifier guarantees the edges that each [`Op`] needs.
    pub fn successor(&self, node: NodeId, edge: Edge) -> NodeId {
        let mut edges = self.graph.edges(node);
        edges
            .find(|e| *e.weight() == edge)
            .expect("a verified graph has this edge")
            .target()
    }
}

impl Op {
    /// The steps that the node takes. A call is part of its instruction, however long it runs.
    pub fn steps(&self) -> u32 {
        u32::from(!matches!(self, Self::LoopStart { .. } | Self::Exit))
    }

    /// The expression that the node evaluates.
    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Self::Assign(_, expr) | Self::Branch(expr) | Self::LoopStart { count: expr, .. } => {
                Some(expr)
            }
            Self::Skip | Self::LoopTest { .. } | Self::Exit => None,
        }
    }

    pub fn expr_mut(&mut self) -> Option<&mut Expr> {
        match self {
            Self::Assign(_, expr) | Self::Branch(expr) | Self::LoopStart { count: expr, .. } => {
                Some(expr)
            }
            Self::Skip | Self::LoopTest { .. } | Self::Exit => None,
        }
    }

    pub fn reads(&self) -> impl Iterator<Item = Var> {
        let counter = match self {
            Self::LoopTest { counter } => Some(*counter),
            _ => None,
        };
        self.expr()
            .into_iter()
            .flat_map(Expr::variables)
            .chain(counter)
    }

    pub fn writes(&self) -> Option<Var> {
        match self {
            Self::Assign(var, _)
            | Self::LoopStart { counter: var, .. }
            | Self::LoopTest { counter: var } => Some(*var),
            Self::Branch(_) | Self::Skip | Self::Exit => None,
        }
    }
}
