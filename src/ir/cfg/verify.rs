//! Checks what the rest of simeq assumes of a graph:
//!
//! - The main routine exists, and a routine calls only those before it.
//! - A routine has one exit, and an oracle has nothing else.
//! - Each node has exactly the edges that its operation needs.
//! - Every variable is in the signature, and no variable receives two arguments.
//! - Only a `LOOP`'s start and test use its counter, and an inlined call that sets it to 0.
//!
//! As lowered, each counter also has one test, to which its start leads. A translation that copies
//! nodes or dispatches on flags may undo that.

use super::{Cfg, Edge, NodeId, Op, Routine};
use crate::ir::{Expr, Var};

impl Cfg {
    /// In tests and debug builds, panics if the pass that has just run broke an invariant.
    #[track_caller]
    pub fn verify_after(&self, pass: &str) {
        debug_assert_eq!(verify_reshaped(self), Ok(()), "after {pass}");
    }
}

impl Routine {
    /// Like [`Cfg::verify_after`], for a pass that sees one routine and so adds no call.
    #[track_caller]
    pub fn verify_after(&self, pass: &str) {
        debug_assert_eq!(verify_routine(self, usize::MAX), Ok(()), "after {pass}");
    }
}

/// Says which invariant of a graph as lowered is broken first, and where.
pub(crate) fn verify(cfg: &Cfg) -> Result<(), String> {
    verify_reshaped(cfg)?;
    cfg.routines.iter().try_for_each(verify_plain_loops)
}

fn verify_plain_loops(routine: &Routine) -> Result<(), String> {
    distinct(counters(routine), routine).ok_or("two loops share a counter")?;
    let graph = &routine.graph;
    let leads_to_test = |node: NodeId| match graph[node].op {
        Op::LoopStart { counter, .. } => {
            graph[routine.successor(node, Edge::Next)].op == Op::LoopTest { counter }
        }
        _ => true,
    };
    ensure(
        graph.node_indices().all(leads_to_test),
        "a loop's start does not lead to its test",
    )
}

fn counters(routine: &Routine) -> impl Iterator<Item = Var> {
    let nodes = routine.graph.node_weights();
    nodes.filter_map(|node| match node.op {
        Op::LoopTest { counter } => Some(counter),
        _ => None,
    })
}

fn verify_reshaped(cfg: &Cfg) -> Result<(), String> {
    ensure(
        cfg.main.index() < cfg.routines.len(),
        "the main routine does not exist",
    )?;
    cfg.routines
        .iter()
        .enumerate()
        .try_for_each(|(index, routine)| {
            verify_routine(routine, index)
                .map_err(|fault| format!("in `{}`: {fault}", routine.signature.name))
        })
}

fn verify_routine(routine: &Routine, index: usize) -> Result<(), String> {
    let Routine {
        signature, graph, ..
    } = routine;
    ensure(
        routine.entry.index() < graph.node_count(),
        "the entry does not exist",
    )?;
    ensure(
        routine.exit.index() < graph.node_count(),
        "the exit does not exist",
    )?;
    ensure(
        !routine.is_oracle || graph.node_count() == 1,
        "an oracle has instructions",
    )?;
    let used = graph
        .node_weights()
        .flat_map(|node| node.op.reads().chain(node.op.writes()));
    let mut used = used
        .chain(signature.inputs.iter().flatten().copied())
        .chain([signature.output]);
    ensure(
        used.all(|var| var.index() < signature.variables.len()),
        "a variable is not in the signature",
    )?;
    let mut is_counter = vec![false; signature.variables.len()];
    counters(routine).for_each(|counter| is_counter[counter.index()] = true);
    let is_input = distinct(signature.inputs.iter().flatten().copied(), routine)
        .ok_or("a variable receives two arguments")?;
    let is_visible = |var: usize| is_input[var] || var == signature.output.index();
    ensure(
        !(0..is_counter.len()).any(|var| is_counter[var] && is_visible(var)),
        "a counter is an input or the output",
    )?;
    graph.node_indices().try_for_each(|node| {
        verify_node(routine, index, node, &is_counter)
            .map_err(|fault| format!("at node {}: {fault}", node.index()))
    })
}

fn verify_node(
    routine: &Routine,
    index: usize,
    node: NodeId,
    is_counter: &[bool],
) -> Result<(), String> {
    let op = &routine.graph[node].op;
    let needed: &[Edge] = match op {
        Op::Assign(..) | Op::Skip | Op::LoopStart { .. } => &[Edge::Next],
        Op::Branch(_) | Op::LoopTest { .. } => &[Edge::True, Edge::False],
        Op::Exit => &[],
    };
    let edges = || routine.graph.edges(node);
    let has_edges = needed
        .iter()
        .all(|kind| edges().any(|edge| edge.weight() == kind));
    ensure(
        has_edges && edges().count() == needed.len(),
        "the edges do not fit the operation",
    )?;
    ensure(
        (*op == Op::Exit) == (node == routine.exit),
        "the exit is not the one exit node",
    )?;
    let mut callees = op.expr().into_iter().flat_map(Expr::callees);
    ensure(
        callees.all(|callee| callee.index() < index),
        "a call does not go to an earlier routine",
    )?;
    let assigned = match op {
        Op::Assign(var, value) if *value != Expr::number(0u8) => Some(*var),
        _ => None,
    };
    let mut touched = op
        .expr()
        .into_iter()
        .flat_map(Expr::variables)
        .chain(assigned);
    ensure(
        !touched.any(|var| is_counter[var.index()]),
        "a loop's counter is used outside its loop's test",
    )
}

/// Marks the variables, unless one comes twice.
fn distinct(mut variables: impl Iterator<Item = Var>, routine: &Routine) -> Option<Vec<bool>> {
    let mut marked = vec![false; routine.signature.variables.len()];
    variables
        .all(|var| !std::mem::replace(&mut marked[var.index()], true))
        .then_some(marked)
}

fn ensure(holds: bool, fault: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::FunctionId;
    use crate::testing::graph;

    fn set_first(routine: &mut Routine, op: Op) {
        routine.graph[routine.entry].op = op;
    }

    #[test]
    fn each_broken_invariant_is_found() {
        type Damage = fn(&mut Routine);
        let faults: [(Damage, &str); 6] = [
            (|main| main.graph.clear_edges(), "the edges do not fit"),
            (|main| main.exit = main.entry, "the one exit"),
            (
                |main| main.signature.output = Var(9),
                "not in the signature",
            ),
            (
                |main| main.signature.inputs.push(Some(Var(0))),
                "two arguments",
            ),
            (
                |main| {
                    set_first(
                        main,
                        Op::Assign(Var(0), Expr::Call(FunctionId(0), Vec::new())),
                    )
                },
                "an earlier routine",
            ),
            (
                |main| set_first(main, Op::Assign(Var(2), Expr::Var(Var(0)))),
                "counter is used",
            ),
        ];
        for (damage, fault) in faults {
            let mut cfg = graph("LOOP X\nY++\nEND");
            assert_eq!(verify(&cfg), Ok(()));
            damage(&mut cfg.routines[0]);
            assert!(verify(&cfg).unwrap_err().contains(fault), "{fault}");
        }
    }
}
