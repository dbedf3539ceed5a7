//! Merges several loops into one, whose header picks the place to go on from.

use std::collections::BTreeMap;

use super::Nest;
use super::edit::{Way, add_entry, add_node, add_step, redirect, ways_into};
use crate::ir::{Edge, Op, Routine};
use crate::translate::build::{is_positive, new_variable, number};

/// Leaves at most one loop that is not a `LOOP`, and none around it.
pub(in crate::translate) fn merge_unbounded_loops(routine: &mut Routine) {
    add_entry(routine);
    let nest = Nest::new(routine);
    let headers = nest.with_enclosing(nest.unbounded(routine), None);
    if headers.len() > 1 {
        let ways = headers.iter().flat_map(|&node| ways_into(routine, node));
        let mut ways: Vec<_> = ways.collect();
        ways.push((routine.entry, Edge::Next));
        dispatch(routine, ways);
    }
    routine.verify_after("merging loops");
}

/// Sends all these edges through one chain of tests, with a flag for each place that they lead to.
pub(super) fn dispatch(routine: &mut Routine, mut ways: Vec<Way>) {
    ways.sort_by_key(|&(node, edge)| (node, edge as u8));
    ways.dedup();
    let mut by_target = BTreeMap::<_, Vec<_>>::new();
    for (node, edge) in ways {
        let target = routine.successor(node, edge);
        by_target.entry(target).or_default().push((node, edge));
    }
    // The last place needs no flag: it is where to go when none is set.
    let Some((mut chain, unflagged)) = by_target.pop_last() else {
        return;
    };
    let mut flagged = Vec::new();
    for (target, ways) in by_target.into_iter().rev() {
        let name = format!("at{}", routine.graph[target].span.line);
        let flag = new_variable(&mut routine.signature, &name);
        let clear = add_step(routine, Op::Assign(flag, number(0)), target);
        let edges = [(Edge::True, clear), (Edge::False, chain)];
        chain = add_node(routine, Op::Branch(is_positive(flag)), &edges);
        flagged.extend(ways.into_iter().map(|way| (way, flag)));
    }
    for (way, flag) in flagged {
        let raise = add_step(routine, Op::Assign(flag, number(1)), chain);
        redirect(routine, way, raise);
    }
    for way in unflagged {
        redirect(routine, way, chain);
    }
}
