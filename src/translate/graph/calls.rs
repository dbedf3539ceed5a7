//! Which routines are called, which of them plainly halt, and copying callees into their caller.

use super::Nest;
use super::edit::{add_node, add_step, bypass, edges_from, expr_mut};
use crate::ir::{Cfg, Edge, Expr, FunctionId, NodeId, Op, Routine, Var};
use crate::limit::Limit;
use crate::translate::build::{new_variable, number, rename_callees, rename_variables, rewrite};

const MAX_INLINED_NODES: usize = 1 << 19;

/// For each routine, whether it and all that it calls have no loop but `LOOP`s.
pub(in crate::translate) fn always_halts(cfg: &Cfg) -> Vec<bool> {
    let mut halts: Vec<bool> = Vec::new();
    for routine in &cfg.routines {
        let nest = Nest::new(routine);
        let exprs = nest
            .order()
            .iter()
            .flat_map(|&n| routine.graph[n].op.expr());
        let calls_halt = exprs.flat_map(Expr::callees).all(|f| halts[f.index()]);
        halts.push(calls_halt && nest.unbounded(routine).next().is_none());
    }
    halts
}

/// Keeps the oracles and what the main routine can call. The main routine ends up last.
pub(in crate::translate) fn drop_unused_routines(cfg: &mut Cfg) {
    cfg.routines.truncate(cfg.main.index() + 1);
    let mut is_used: Vec<_> = cfg.routines.iter().map(|r| r.is_oracle).collect();
    is_used[cfg.main.index()] = true;
    for (index, routine) in cfg.routines.iter_mut().enumerate().rev() {
        if !is_used[index] {
            continue;
        }
        let nest = Nest::new(routine);
        for node in routine.graph.node_indices() {
            match expr_mut(&mut routine.graph[node].op) {
                Some(expr) if !nest.is_reachable(node) => *expr = number(0),
                Some(expr) => expr.callees().for_each(|f| is_used[f.index()] = true),
                None => {}
            }
        }
    }
    let mut new_id = Vec::new();
    for (mut routine, is_used) in std::mem::take(&mut cfg.routines).into_iter().zip(is_used) {
        cfg.main = FunctionId(cfg.routines.len() as u32);
        new_id.push(cfg.main);
        if is_used {
            let ops = routine.graph.node_weights_mut().map(|node| &mut node.op);
            ops.filter_map(expr_mut)
                .for_each(|expr| rename_callees(expr, |f| new_id[f.index()]));
            cfg.routines.push(routine);
        }
    }
    cfg.verify_after("dropping unused routines");
}

/// Copies routines into the main one until it calls only those marked in `stays`.
pub(in crate::translate) fn inline_calls(cfg: &mut Cfg, stays: &[bool]) -> Result<(), Limit> {
    let (callees, rest) = cfg.routines.split_at_mut(cfg.main.index());
    let main = &mut rest[0];
    let limit = main.graph.node_count() + MAX_INLINED_NODES;
    let mut next = 0;
    while next < main.graph.node_count() {
        let node = NodeId::new(next);
        next += 1;
        let calls = take_calls(main, node, stays);
        if calls.is_empty() {
            continue;
        }
        // The node's own work moves to a new node, after the calls.
        let op = std::mem::replace(&mut main.graph[node].op, Op::Skip);
        let mut start = add_node(main, op, &edges_from(main, node));
        main.graph[start].span = main.graph[node].span;
        for call in calls.into_iter().rev() {
            start = copy_callee(main, &callees[call.callee.index()], call, start);
            if main.graph.node_count() > limit {
                return Err(Limit::Size);
            }
        }
        bypass(main, node, start);
    }
    cfg.verify_after("inlining calls");
    drop_unused_routines(cfg);
    Ok(())
}

struct Call {
    callee: FunctionId,
    arguments: Vec<Expr>,
    result: Var,
}

/// Replaces the node's calls by variables for their results. Inner calls come first.
fn take_calls(routine: &mut Routine, node: NodeId, stays: &[bool]) -> Vec<Call> {
    let mut calls = Vec::new();
    if let Some(expr) = expr_mut(&mut routine.graph[node].op) {
        rewrite(expr, &mut |part| {
            if let Expr::Call(callee, arguments) = part
                && !stays[callee.index()]
            {
                let result = new_variable(&mut routine.signature, "result");
                calls.push(Call {
                    callee: *callee,
                    arguments: std::mem::take(arguments),
                    result,
                });
                *part = Expr::Var(result);
            }
        });
    }
    calls
}

/// Returns the node at which the copy starts.
fn copy_callee(caller: &mut Routine, callee: &Routine, call: Call, next: NodeId) -> NodeId {
    let signature = &callee.signature;
    let names = (0..).map(Var).zip(&signature.variables);
    let locals: Vec<Var> = names
        .map(|(var, name)| match var == signature.output {
            true => call.result,
            false => new_variable(&mut caller.signature, name),
        })
        .collect();
    let offset = caller.graph.node_count();
    let copy_of = |node: NodeId| NodeId::new(offset + node.index());
    for node in callee.graph.node_weights() {
        let mut node = node.clone();
        rename_op(&mut node.op, |var| locals[var.index()]);
        caller.graph.add_node(node);
    }
    for edge in callee.graph.raw_edges() {
        let (source, target) = (copy_of(edge.source()), copy_of(edge.target()));
        caller.graph.add_edge(source, target, edge.weight);
    }
    caller.graph[copy_of(callee.exit)].op = Op::Skip;
    caller
        .graph
        .add_edge(copy_of(callee.exit), next, Edge::Next);

    // Arguments with no parameter can be dropped: their calls that may not halt were taken out.
    let mut values = vec![number(0); locals.len()];
    for (input, argument) in signature.inputs.iter().zip(call.arguments) {
        if let Some(input) = input {
            values[input.index()] = argument;
        }
    }
    let starts = locals.into_iter().zip(values).rev();
    starts.fold(copy_of(callee.entry), |next, (var, value)| {
        add_step(caller, Op::Assign(var, value), next)
    })
}

fn rename_op(op: &mut Op, rename: impl Fn(Var) -> Var) {
    if let Op::Assign(var, _) | Op::LoopStart { counter: var, .. } | Op::LoopTest { counter: var } =
        op
    {
        *var = rename(*var);
    }
    if let Some(expr) = expr_mut(op) {
        rename_variables(expr, rename);
    }
}
