//! Which values a program still needs.

use fixedbitset::FixedBitSet;
use petgraph::Direction::Incoming;

use super::{Cfg, NodeId, Op, Routine};
use crate::ir::{Expr, Var};

/// Past this many nodes times variables, every variable counts as live.
const MAX_TABLE_BITS: usize = 1 << 29;
/// And so it does once this many machine words of the table have been visited.
const MAX_WORK: usize = 1 << 26;

/// The variables that can affect the result or the path taken. One that only feeds other dead
/// variables, like a counter that is never tested, is dead.
#[derive(Clone, Debug)]
pub(crate) struct Liveness {
    variables: usize,
    /// What is live on arriving at each node, or `None` for a graph too large to analyse.
    before: Option<Vec<FixedBitSet>>,
}

impl Liveness {
    /// Takes every call as needed, since it may not halt.
    pub fn new(routine: &Routine) -> Self {
        Self::dropping(routine, |expr| expr.callees().next().is_none())
    }

    /// `halts` says which expressions need not be evaluated when their value is dead.
    pub fn dropping(routine: &Routine, halts: impl Fn(&Expr) -> bool) -> Self {
        let graph = &routine.graph;
        let variables = routine.signature.variables.len();
        if graph.node_count().saturating_mul(variables) > MAX_TABLE_BITS {
            return Self {
                variables,
                before: None,
            };
        }
        let mut before = vec![FixedBitSet::with_capacity(variables); graph.node_count()];
        let mut pending: Vec<NodeId> = graph.node_indices().collect();
        let mut is_pending = vec![true; graph.node_count()];
        let mut live = FixedBitSet::with_capacity(variables);
        let mut work = 0;
        while let Some(node) = pending.pop() {
            work += live.as_slice().len();
            if work > MAX_WORK {
                return Self {
                    variables,
                    before: None,
                };
            }
            is_pending[node.index()] = false;
            live.clear();
            graph
                .neighbors(node)
                .for_each(|next| live.union_with(&before[next.index()]));
            match &graph[node].op {
                Op::Exit => live.insert(routine.signature.output.index()),
                Op::Assign(var, expr) if !live[var.index()] && halts(expr) => {}
                op => {
                    op.writes()
                        .into_iter()
                        .for_each(|var| live.remove(var.index()));
                    live.extend(op.reads().map(Var::index));
                }
            }
            if live != before[node.index()] {
                before[node.index()].clone_from(&live);
                let earlier = graph.neighbors_directed(node, Incoming);
                pending.extend(
                    earlier.filter(|n| !std::mem::replace(&mut is_pending[n.index()], true)),
                );
            }
        }
        Self {
            variables,
            before: Some(before),
        }
    }

    /// Whether the value that `var` has on arriving at `node` is needed.
    pub fn is_live(&self, node: NodeId, var: Var) -> bool {
        self.before
            .as_ref()
            .is_none_or(|before| before[node.index()][var.index()])
    }

    pub fn live_at(&self, node: NodeId) -> impl Iterator<Item = Var> {
        (0..)
            .map(Var)
            .take(self.variables)
            .filter(move |&var| self.is_live(node, var))
    }
}

impl Cfg {
    /// The highest input whose starting value may be read, and at least 1. A derivation has the
    /// arity that it declares.
    pub fn arity(&self) -> usize {
        let main = self.main();
        let inputs = &main.signature.inputs;
        if !self.counts_steps() {
            return inputs.len().max(1);
        }
        let highest = inputs
            .iter()
            .rposition(|input| input.is_some_and(|var| may_read(main, var)));
        highest.map_or(1, |position| position + 1)
    }
}

fn may_read(routine: &Routine, var: Var) -> bool {
    let mut seen = FixedBitSet::with_capacity(routine.graph.node_count());
    let mut pending = vec![routine.entry];
    while let Some(node) = pending.pop() {
        if seen.put(node.index()) {
            continue;
        }
        let op = &routine.graph[node].op;
        let is_result = node == routine.exit && var == routine.signature.output;
        if is_result || op.reads().any(|read| read == var) {
            return true;
        }
        if op.writes() != Some(var) {
            pending.extend(routine.graph.neighbors(node));
        }
    }
    false
}
