//! The part of a routine that decides whether it halts.

use crate::ir::{Cfg, Expr, Op, Operator, Routine, Var};

/// The program without the assignments that only its result needs. `None` if those do no more than
/// add and count down, since the engine sees past that anyway.
pub(in crate::run) fn halting_slice(cfg: &Cfg) -> Option<Cfg> {
    let mut slice = cfg.clone();
    let signature = &mut slice.routines[cfg.main.index()].signature;
    signature.output = Var(signature.variables.len() as u32);
    signature.variables.push(String::new());
    slice.verify_after("slicing");
    let slice = slice.into_simplified();
    let nodes = cfg.main().graph.node_weights();
    let pairs = nodes.zip(slice.main().graph.node_weights());
    let dropped = pairs.filter(|(_, after)| after.op == Op::Skip);
    let mut parts = dropped
        .filter_map(|(node, _)| node.op.expr())
        .flat_map(Expr::parts);
    let is_simple = parts.all(|part| match part {
        Expr::Number(_) | Expr::Var(_) | Expr::Binary(Operator::Add, ..) => true,
        Expr::Binary(Operator::Sub, _, amount) => matches!(**amount, Expr::Number(_)),
        Expr::Binary(..) | Expr::Not(_) | Expr::Call(..) => false,
    });
    drop(parts);
    (!is_simple).then_some(slice)
}

/// The variables on which a test or a call depends, however indirectly.
pub(in crate::run) fn tested_variables(routine: &Routine) -> Box<[Var]> {
    let count = routine.signature.variables.len();
    let mut sources = vec![Vec::new(); count];
    let mut pending = Vec::new();
    for node in routine.graph.node_weights() {
        let calls = node
            .op
            .expr()
            .is_some_and(|expr| expr.callees().next().is_some());
        match node.op {
            Op::Assign(var, _) if !calls => sources[var.index()].extend(node.op.reads()),
            _ => pending.extend(node.op.reads()),
        }
    }
    let mut tested = vec![false; count];
    while let Some(var) = pending.pop() {
        if !std::mem::replace(&mut tested[var.index()], true) {
            pending.append(&mut sources[var.index()]);
        }
    }
    (0..)
        .map(Var)
        .zip(tested)
        .filter_map(|(var, tested)| tested.then_some(var))
        .collect()
}
