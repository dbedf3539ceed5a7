//! Whether a program's later inputs are really its scratch space.

use crate::ir::{Cfg, Expr, Liveness, Op, Operator, Routine, Var};

/// Whether each input past `arity` that the program reads looks like a variable that was expected
/// to start at 0.
pub(super) fn has_only_scratch_past(cfg: &Cfg, arity: usize) -> bool {
    let main = cfg.main();
    let liveness = Liveness::new(main);
    let later = main.signature.inputs.iter().skip(arity).flatten();
    let mut read = later.filter(|&&var| liveness.is_live(main.entry, var));
    read.all(|&var| cfg.counts_steps() && is_scratch(main, var))
}

/// Scratch space is counted up, and is not first met as something to count down or to loop on.
fn is_scratch(main: &Routine, var: Var) -> bool {
    let ops = || main.graph.node_weights().map(|node| &node.op);
    let reads = |expr: &Expr| expr.variables().any(|other| other == var);
    let is_consumed = ops().find_map(|op| match op {
        Op::Assign(target, Expr::Binary(Operator::Sub, ..)) if *target == var => Some(true),
        Op::Assign(target, _) if *target == var => Some(false),
        Op::LoopStart { count, .. } if reads(count) => Some(true),
        Op::Branch(test) if reads(test) => {
            test.variables().all(|other| other == var).then_some(true)
        }
        _ => None,
    });
    let is_raised = |op: &Op| matches!(op, Op::Assign(target, sum @ Expr::Binary(Operator::Add, ..)) if *target == var && reads(sum));
    is_consumed == Some(false) && ops().any(is_raised)
}
