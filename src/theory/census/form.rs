//! Two quick ways to see that programs compute the same function.

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::ir::{Cfg, Edge, Expr, NodeId, Op, Routine, Var, lower};
use crate::limit::Deadline;
use crate::summary::{Analysis, Steps};
use crate::syntax::{NoFiles, ReadOptions, parse};
use crate::term::{Cond, Term};

/// Programs of the same form compute the same function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Form {
    /// Where it halts, and its value there.
    Summary(Cond, Term),
    /// The text of a program that has no summary.
    Text(String),
}

/// A graph without what is idle or out of reach, numbered in the order in which it is met. It is
/// much cheaper than a summary, and most small programs share theirs with many others.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Core {
    inputs: Vec<Option<Var>>,
    nodes: Vec<CoreNode>,
}

#[derive(PartialEq, Eq, Hash)]
struct CoreNode {
    kind: std::mem::Discriminant<Op>,
    writes: Option<Var>,
    expr: Option<Expr>,
    successors: [Option<usize>; 2],
}

pub(super) fn graph(text: &str) -> Result<Cfg> {
    let parsed = parse("census", text, &ReadOptions::default(), &NoFiles);
    let parsed = parsed
        .map_err(|errors| Error::bad_input(format!("a shard holds a faulty program:\n{errors}")))?;
    Ok(lower(&parsed.program))
}

impl Form {
    pub fn of(simplified: &Cfg, text: &str, deadline: &Deadline) -> Self {
        match Analysis::new(simplified, Steps::Ignore, deadline).function(simplified.main) {
            Some(summary) => Self::Summary(summary.halts, summary.value),
            None => Self::Text(text.to_owned()),
        }
    }
}

impl Core {
    /// `None` for a program of several functions.
    pub fn of(simplified: &Cfg) -> Option<Self> {
        let [routine] = &simplified.routines[..] else {
            return None;
        };
        let mut names = FxHashMap::from_iter([(routine.signature.output, Var(0))]);
        let mut rename = |var: Var| {
            let next = Var(names.len() as u32);
            *names.entry(var).or_insert(next)
        };
        let mut order = vec![first_at_work(routine, routine.entry)];
        let mut nodes = Vec::new();
        while let Some(&node) = order.get(nodes.len()) {
            let op = &routine.graph[node].op;
            let mut successors = [None; 2];
            for (successor, &edge) in successors.iter_mut().zip(edges(op)) {
                let next = first_at_work(routine, routine.successor(node, edge));
                if !order.contains(&next) {
                    order.push(next);
                }
                *successor = order.iter().position(|&met| met == next);
            }
            let writes = op.writes().map(&mut rename);
            let mut expr = op.expr().cloned();
            if let Some(expr) = &mut expr {
                expr.for_each_mut(|part| {
                    if let Expr::Var(var) = part {
                        *var = rename(*var);
                    }
                });
            }
            nodes.push(CoreNode {
                kind: std::mem::discriminant(op),
                writes,
                expr,
                successors,
            });
        }
        let inputs = routine.signature.inputs.iter();
        let inputs = inputs.map(|input| names.get(&(*input)?).copied()).collect();
        Some(Self { inputs, nodes })
    }
}

fn edges(op: &Op) -> &'static [Edge] {
    match op {
        Op::Branch(_) | Op::LoopTest { .. } => &[Edge::True, Edge::False],
        Op::Assign(..) | Op::Skip | Op::LoopStart { .. } => &[Edge::Next],
        Op::Exit => &[],
    }
}

/// The first node from here on that does something, or else one on a cycle that does nothing.
fn first_at_work(routine: &Routine, mut node: NodeId) -> NodeId {
    for _ in routine.graph.node_indices() {
        match &routine.graph[node].op {
            Op::Skip => {}
            Op::Assign(target, Expr::Var(source)) if target == source => {}
            _ => break,
        }
        node = routine.successor(node, Edge::Next);
    }
    node
}
