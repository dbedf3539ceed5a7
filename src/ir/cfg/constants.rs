//! Which variables are known to be constant, or not 0, at each point of a graph.

use num_traits::ToPrimitive;
use petgraph::Direction::Incoming;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::worklist::Worklist;
use super::{Edge, NodeId, Op, Routine};
use crate::ir::{Expr, Operator, Var};
use crate::limit::deeper;

/// Past this many joins times variables, nothing is carried across a join.
const MAX_TABLE_CELLS: usize = 1 << 22;
/// Nor is it once this many cells have been visited, as deep nesting can bring about.
const MAX_WORK: usize = 1 << 25;

/// What holds of a value on every run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Known {
    Exactly(u32),
    Positive,
    Nothing,
}

/// The result of propagating [`Known`] values forward, learning from each test.
#[derive(Clone, Debug, Default)]
pub(crate) struct Constants {
    at_joins: FxHashMap<NodeId, Vec<Known>>,
    /// For each branch reached, the only edge that it takes, if there is just one.
    taken: FxHashMap<NodeId, Option<Edge>>,
}

impl Constants {
    pub fn new(routine: &Routine) -> Self {
        let graph = &routine.graph;
        let variables = tracked_variables(routine);
        let starts_block = |node| {
            let mut earlier = graph.neighbors_directed(node, Incoming);
            node == routine.entry || earlier.nth(1).is_some()
        };
        let forks = |node| graph.neighbors(node).nth(1).is_some();
        let blocks = graph
            .node_indices()
            .filter(|&n| starts_block(n) || forks(n))
            .count();
        if blocks.saturating_mul(variables) > MAX_TABLE_CELLS {
            return Self::from_neighbours(routine, starts_block);
        }
        // With no test, there is nothing to decide and no loop that ends.
        if !graph.node_indices().any(forks) {
            return Self::default();
        }
        let mut start = vec![Known::Exactly(0); variables];
        for input in routine.signature.inputs.iter().flatten() {
            start[input.index()] = Known::Nothing;
        }
        let mut constants = Self::default();
        constants.at_joins.insert(routine.entry, start);
        let mut joins = Worklist::forward(graph.node_count(), routine.entry, MAX_WORK);
        while let Some(join) = joins.pop() {
            let mut pending = vec![(join, constants.at_joins[&join].clone())];
            while let Some((node, state)) = pending.pop() {
                let work = if forks(node) || node == join {
                    variables
                } else {
                    1
                };
                if joins.spend(work).is_none() {
                    return Self::from_neighbours(routine, starts_block);
                }
                for (next, state) in constants.leave(routine, node, state) {
                    if !starts_block(next) {
                        pending.push((next, state));
                    } else if constants.merge(next, state) {
                        joins.push(next);
                    }
                }
            }
        }
        constants
    }

    /// What is known of `var` on every arrival at a node where paths join, such as a loop's header.
    pub fn at_join(&self, node: NodeId, var: Var) -> Known {
        let state = self.at_joins.get(&node);
        *state
            .and_then(|state| state.get(var.index()))
            .unwrap_or(&Known::Nothing)
    }

    /// The edge by which a branch is always left, if it is always the same.
    pub fn only_edge(&self, branch: NodeId) -> Option<Edge> {
        self.taken.get(&branch).copied().flatten()
    }

    /// Decides only the branches that the instruction before them decides, like S's `GOTO`.
    fn from_neighbours(routine: &Routine, starts_block: impl Fn(NodeId) -> bool) -> Self {
        let graph = &routine.graph;
        let mut constants = Self::default();
        for edge in graph
            .edge_references()
            .filter(|edge| !starts_block(edge.target()))
        {
            let ops = (&graph[edge.source()].op, &graph[edge.target()].op);
            if let (Op::Assign(set, value), Op::Branch(condition)) = ops {
                let known = evaluate(value, &|_| Known::Nothing);
                let lookup = |var| if var == *set { known } else { Known::Nothing };
                constants
                    .taken
                    .insert(edge.target(), evaluate(condition, &lookup).edge());
            }
        }
        constants
    }

    fn leave(
        &mut self,
        routine: &Routine,
        node: NodeId,
        mut state: Vec<Known>,
    ) -> Vec<(NodeId, Vec<Known>)> {
        let only = match &routine.graph[node].op {
            Op::Exit => return Vec::new(),
            Op::Assign(var, expr) => {
                if var.index() < state.len() {
                    state[var.index()] = evaluate(expr, &|var| state[var.index()]);
                }
                Some(Edge::Next)
            }
            Op::LoopStart { counter, .. } => {
                if let Some(known) = state.get_mut(counter.index()) {
                    *known = Known::Nothing;
                }
                Some(Edge::Next)
            }
            Op::Skip => Some(Edge::Next),
            Op::LoopTest { .. } => None,
            Op::Branch(condition) => {
                let only = evaluate(condition, &|var| state[var.index()]).edge();
                let earlier = self.taken.entry(node).or_insert(only);
                *earlier = earlier.filter(|&edge| Some(edge) == only);
                only
            }
        };
        if let Some(edge) = only {
            return vec![(routine.successor(node, edge), state)];
        }
        let sides = [(Edge::True, state.clone()), (Edge::False, state)];
        let leave_by = |(edge, mut state): (Edge, Vec<Known>)| {
            if let Op::Branch(condition) = &routine.graph[node].op {
                learn(condition, edge == Edge::True, &mut state);
            }
            (routine.successor(node, edge), state)
        };
        sides.map(leave_by).into()
    }

    /// Returns whether the join now knows less than before.
    fn merge(&mut self, join: NodeId, arriving: Vec<Known>) -> bool {
        let Some(state) = self.at_joins.get_mut(&join) else {
            self.at_joins.insert(join, arriving);
            return true;
        };
        let mut changed = false;
        for (known, arriving) in state.iter_mut().zip(arriving) {
            let common = known.or(arriving);
            changed |= std::mem::replace(known, common) != common;
        }
        changed
    }
}

impl Known {
    pub fn is_positive(self) -> bool {
        matches!(self, Self::Positive | Self::Exactly(1..))
    }

    fn of(value: u64) -> Self {
        u32::try_from(value).map_or(Self::Positive, Self::Exactly)
    }

    fn truth(self) -> Option<bool> {
        (self != Self::Nothing).then(|| self.is_positive())
    }

    fn edge(self) -> Option<Edge> {
        self.truth()
            .map(|holds| if holds { Edge::True } else { Edge::False })
    }

    fn or(self, other: Self) -> Self {
        if self == other {
            self
        } else if self.is_positive() && other.is_positive() {
            Self::Positive
        } else {
            Self::Nothing
        }
    }
}

/// How many variables there are without the hidden counters at the end, of which nothing is known.
fn tracked_variables(routine: &Routine) -> usize {
    let mut is_counter = vec![false; routine.signature.variables.len()];
    for node in routine.graph.node_weights() {
        if let Op::LoopTest { counter } = node.op {
            is_counter[counter.index()] = true;
        }
    }
    let last = is_counter.iter().rposition(|is_counter| !is_counter);
    last.map_or(0, |last| last + 1)
}

fn evaluate(expr: &Expr, lookup: &impl Fn(Var) -> Known) -> Known {
    deeper(|| match expr {
        Expr::Number(value) => value.to_u64().map_or(Known::Positive, Known::of),
        Expr::Var(var) => lookup(*var),
        Expr::Not(operand) => {
            let truth = evaluate(operand, lookup).truth();
            truth.map_or(Known::Nothing, |holds| Known::of((!holds).into()))
        }
        Expr::Binary(operator, left, right) => {
            apply(*operator, evaluate(left, lookup), evaluate(right, lookup))
        }
        Expr::Call(..) => Known::Nothing,
    })
}

fn apply(operator: Operator, left: Known, right: Known) -> Known {
    use Known::{Exactly, Nothing, Positive};
    use Operator::{Add, Eq, Ge, Gt, Le, Lt, Mul, Ne, Sub};
    match (operator, left, right) {
        (_, Exactly(left), Exactly(right)) => {
            let (left, right) = (u64::from(left), u64::from(right));
            match operator {
                Add => Known::of(left + right),
                Sub => Known::of(left.saturating_sub(right)),
                Mul => Known::of(left * right),
                Eq => Known::of((left == right).into()),
                Ne => Known::of((left != right).into()),
                Lt => Known::of((left < right).into()),
                Le => Known::of((left <= right).into()),
                Gt => Known::of((left > right).into()),
                Ge => Known::of((left >= right).into()),
                _ => Nothing,
            }
        }
        (Add, ..) if left.is_positive() || right.is_positive() => Positive,
        (Mul, ..) if left.is_positive() && right.is_positive() => Positive,
        (Ne | Gt, Positive, Exactly(0)) => Exactly(1),
        (Eq, Positive, Exactly(0)) => Exactly(0),
        _ => Nothing,
    }
}

/// Records what follows from a test of one variable against 0.
fn learn(condition: &Expr, holds: bool, state: &mut [Known]) {
    let (tested, positive) = match condition {
        Expr::Binary(operator, left, right) if **right == Expr::number(0u32) => match operator {
            Operator::Ne | Operator::Gt => (&**left, holds),
            Operator::Eq => (&**left, !holds),
            _ => return,
        },
        _ => (condition, holds),
    };
    if let Expr::Var(var) = tested {
        state[var.index()] = if positive {
            Known::Positive
        } else {
            Known::Exactly(0)
        };
    }
}
