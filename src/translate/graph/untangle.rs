//! Gives every loop a single entry.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Nest;
use super::dispatch::dispatch;
use super::edit::{Way, add_entry, edges_from, redirect, ways_into};
use crate::ir::{NodeId, Routine};
use crate::limit::{Deadline, Limit};

/// Copying keeps the real loops, but can double them each round: only small ones get it. A
/// node counts once for each loop in the tangle that has a second entry.
const MAX_COPIED_NODES: usize = 48;
const COPYING_ROUNDS: usize = 2;

pub(in crate::translate) fn untangle(
    routine: &mut Routine,
    deadline: &Deadline,
) -> Result<(), Limit> {
    if routine.is_oracle {
        return Ok(());
    }
    add_entry(routine);
    for round in 0.. {
        deadline.check()?;
        let nest = Nest::new(routine);
        let tangles = tangles(routine, &nest);
        if tangles.is_empty() {
            break;
        }
        for (header, entered) in tangles {
            let nodes = nest.nodes(header);
            let ways = nodes.iter().flat_map(|&node| ways_into(routine, node));
            let entries = ways.filter(|way| !nest.contains(header, way.0));
            let mut entries: Vec<_> = entries.collect();
            if round < COPYING_ROUNDS && nodes.len() * entered.len() <= MAX_COPIED_NODES {
                copy_up_to_header(routine, &nest, header, entries);
            } else {
                let headers = nest.with_enclosing(entered.into_iter(), Some(header));
                entries.extend(headers.iter().flat_map(|&node| ways_into(routine, node)));
                dispatch(routine, entries);
            }
        }
    }
    routine.verify_after("untangling");
    Ok(())
}

/// The outermost loops that can be entered from the side, each with all such loops in it.
fn tangles(routine: &Routine, nest: &Nest) -> BTreeMap<NodeId, Vec<NodeId>> {
    let mut is_entered = vec![false; routine.graph.node_count()];
    for &node in nest.order() {
        for target in routine.graph.neighbors(node) {
            let around = std::iter::successors(nest.forest.parent(target), |&header| {
                nest.forest.parent(header)
            });
            for header in around.take_while(|&header| !nest.contains(header, node)) {
                is_entered[header.index()] = true;
            }
        }
    }
    let mut tangles = BTreeMap::<_, Vec<_>>::new();
    let mut outermost = None;
    for &header in nest.order().iter().filter(|n| is_entered[n.index()]) {
        let outer = outermost.filter(|&outer| nest.contains(outer, header));
        let outer = *outermost.insert(outer.unwrap_or(header));
        tangles.entry(outer).or_default().push(header);
    }
    tangles
}

/// Leads each entry through a copy of the loop, as far as the header.
fn copy_up_to_header(routine: &mut Routine, nest: &Nest, header: NodeId, entries: Vec<Way>) {
    let inside = &nest.nodes(header)[1..];
    let graph = &mut *routine.graph;
    let mut copy = |&node: &NodeId| (node, graph.add_node(graph[node].clone()));
    let copies: FxHashMap<_, _> = inside.iter().map(&mut copy).collect();
    let copy_of = |node| copies.get(&node).copied().unwrap_or(node);
    for &node in inside {
        for (edge, target) in edges_from(routine, node) {
            routine.graph.add_edge(copy_of(node), copy_of(target), edge);
        }
    }
    for (node, edge) in entries {
        let target = copy_of(routine.successor(node, edge));
        redirect(routine, (node, edge), target);
    }
}
