//! Which values a program still needs.

use fixedbitset::FixedBitSet;
use petgraph::Direction::Incoming;

use super::worklist::Worklist;
use super::{Cfg, NodeId, Op, Routine};
use crate::ir::{Expr, Var};

/// Past this many nodes times variables, every variable counts as live.
const MAX_TABLE_BITS: usize = 1 << 29;
/// And so it does once this many machine words of the table have been visited.
const MAX_WORK: usize = 1 << 26;

const WORD: usize = u64::BITS as usize;

/// The variables that can affect the result or the path taken. One that only feeds other dead
/// variables, like a counter that is never tested, is dead.
#[derive(Clone, Debug)]
pub(crate) struct Liveness {
    variables: usize,
    /// A row of bits for each node: what is live on arriving there. `None` if the analysis gave up.
    before: Option<Vec<u64>>,
}

impl Liveness {
    /// Takes every call as needed, since it may not halt.
    pub fn new(routine: &Routine) -> Self {
        Self::dropping(routine, |expr| expr.callees().next().is_none())
    }

    /// `halts` says which expressions need not be evaluated when their value is dead.
    pub fn dropping(routine: &Routine, halts: impl Fn(&Expr) -> bool) -> Self {
        Self {
            variables: routine.signature.variables.len(),
            before: table(routine, halts),
        }
    }

    /// Whether the value that `var` has on arriving at `node` is needed.
    pub fn is_live(&self, node: NodeId, var: Var) -> bool {
        let row = node.index() * self.variables.div_ceil(WORD);
        let before = self.before.as_ref();
        before.is_none_or(|before| before[row + var.index() / WORD] & bit(var) != 0)
    }

    pub fn live_at(&self, node: NodeId) -> impl Iterator<Item = Var> {
        (0..)
            .map(Var)
            .take(self.variables)
            .filter(move |&var| self.is_live(node, var))
    }
}

fn bit(var: Var) -> u64 {
    1 << (var.index() % WORD)
}

fn table(routine: &Routine, halts: impl Fn(&Expr) -> bool) -> Option<Vec<u64>> {
    let (graph, variables) = (&routine.graph, routine.signature.variables.len());
    (graph.node_count().saturating_mul(variables) <= MAX_TABLE_BITS).then_some(())?;
    let width = variables.div_ceil(WORD);
    let row = |node: NodeId| node.index() * width..(node.index() + 1) * width;
    let (mut before, mut live) = (vec![0; graph.node_count() * width], vec![0; width]);
    let mut pending = Worklist::backward(graph.node_count(), MAX_WORK);
    while let Some(node) = pending.pop() {
        live.fill(0);
        for next in graph.neighbors(node) {
            let later = live.iter_mut().zip(&before[row(next)]);
            later.for_each(|(word, later)| *word |= later);
        }
        let (output, mut work) = (routine.signature.output, width);
        match &graph[node].op {
            Op::Exit => live[output.index() / WORD] |= bit(output),
            Op::Assign(var, expr) if live[var.index() / WORD] & bit(*var) == 0 && halts(expr) => {}
            op => {
                if let Some(var) = op.writes() {
                    live[var.index() / WORD] &= !bit(var);
                }
                for var in op.reads() {
                    live[var.index() / WORD] |= bit(var);
                    work += 1;
                }
            }
        }
        pending.spend(work)?;
        if live != before[row(node)] {
            before[row(node)].copy_from_slice(&live);
            let earlier = graph.neighbors_directed(node, Incoming);
            earlier.for_each(|node| pending.push(node));
        }
    }
    Some(before)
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
