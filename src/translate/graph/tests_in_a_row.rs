//! Joins tests in a row that share a target into one `and` or `or`, which saves a flag.

use super::Nest;
use super::edit::redirect;
use crate::ir::{Edge, Expr, NodeId, Op, Operator, Routine};
use crate::translate::build::negation;

/// Longer conditions are harder to read than the flag.
const MAX_CONDITION_SIZE: usize = 32;

pub(in crate::translate) fn join_tests(routine: &mut Routine) {
    let nest = Nest::new(routine);
    let mut arrivals: Vec<_> = routine
        .graph
        .node_indices()
        .map(|node| nest.arrivals(node))
        .collect();
    for &first in nest.order().iter().rev() {
        for (onward, away) in [(Edge::True, Edge::False), (Edge::False, Edge::True)] {
            if !matches!(routine.graph[first].op, Op::Branch(_)) {
                break;
            }
            let target = |node, edge| nest.past_skips(routine.successor(node, edge));
            let second = target(first, onward);
            let Some(condition) = joinable(routine, second) else {
                continue;
            };
            if second == first || arrivals[second.index()] > 1 || joinable(routine, first).is_none()
            {
                continue;
            }
            let shared = target(first, away);
            let (condition, rest) = if target(second, away) == shared {
                (condition.clone(), target(second, onward))
            } else if target(second, onward) == shared {
                (negation(condition.clone()), target(second, away))
            } else {
                continue;
            };
            join(routine, first, onward, condition);
            redirect(routine, (first, onward), rest);
            arrivals[shared.index()] -= 1;
        }
    }
    routine.verify_after("joining tests");
}

/// Both sides of a connective are evaluated, so neither may be undefined or run long.
fn joinable(routine: &Routine, node: NodeId) -> Option<&Expr> {
    let Op::Branch(condition) = &routine.graph[node].op else {
        return None;
    };
    let is_costly = |part: &Expr| matches!(part, Expr::Call(..) | Expr::Binary(Operator::Pow, ..));
    let is_small = condition.parts().nth(MAX_CONDITION_SIZE).is_none();
    (is_small && !condition.parts().any(is_costly)).then_some(condition)
}

fn join(routine: &mut Routine, node: NodeId, onward: Edge, second: Expr) {
    let connective = match onward {
        Edge::True => Operator::And,
        _ => Operator::Or,
    };
    if let Op::Branch(first) = &mut routine.graph[node].op {
        *first = Expr::binary(connective, first.clone(), second);
    }
}
