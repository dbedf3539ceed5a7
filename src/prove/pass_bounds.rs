//! How often each loop of a program can go round, from rankings that the kernel has accepted.

use std::collections::BTreeMap;

use super::candidates::at_entry;
use super::{Conjecture, Purpose, prove};
use crate::ir::Operator::*;
use crate::ir::{Cfg, Expr, FunctionId, NodeId, Op, Routine, lower};
use crate::kernel::{
    Binder, Function, Head, LoopClaims, LoopId, Math, RoutineId, Side, Symbol, Theorem,
};
use crate::limit::Deadline;
use crate::syntax::{NoFiles, ReadOptions, parse};

/// For each loop, in terms of the values on entering it.
pub(crate) type PassBounds = BTreeMap<(FunctionId, NodeId), Expr>;

/// `None` unless the program is proved to halt on every input.
pub(crate) fn pass_bounds(cfg: &Cfg, deadline: &Deadline) -> Option<PassBounds> {
    let arity = cfg.main().signature.inputs.len();
    let against = |goal: &Cfg, proved: &Cfg, deadline: &Deadline| {
        let proof = prove(
            Theorem::on_all_inputs([goal, proved], arity),
            Purpose::PassBounds,
            &mut Vec::new(),
            deadline,
        )?;
        let own = proof
            .certificate
            .loops
            .iter()
            .filter(|(id, _)| id.0.0 == Side::Right);
        let bound = |(&LoopId(RoutineId(_, function), header), claims)| {
            Some(((function, header), passes(claims, &cfg[function])?))
        };
        Some(own.filter_map(bound).collect())
    };
    let zero = lower(
        &parse("", "", &ReadOptions::default(), &NoFiles)
            .ok()?
            .program,
    );
    // A search may end only because of what it will find.
    against(&zero, &cfg.without_result(), &deadline.share(0.4)).or_else(|| {
        against(
            &Conjecture::about(cfg, arity, &deadline.share(0.3))?.program()?,
            cfg,
            deadline,
        )
    })
}

/// A single rank falls at most as often as its value. A list counts like digits, if each rank after
/// the first has an invariant that bounds it.
fn passes(claims: &LoopClaims, routine: &Routine) -> Option<Expr> {
    let Some((first, later)) = claims.decreases.split_first() else {
        return Some(Expr::number(0u8));
    };
    let values = |most: Expr| Expr::binary(Add, most, Expr::number(1u8));
    let mut bound = upper_bound(&at_entry(first), routine)?;
    for (place, rank) in later.iter().enumerate() {
        let mut bounds = claims
            .invariants
            .iter()
            .filter_map(Math::as_operation)
            .filter(|(it, lower, _)| *it == Le && *lower == rank);
        let most = bounds.find_map(|(_, _, most)| upper_bound(most, routine))?;
        bound = Expr::binary(
            Mul,
            if place == 0 { values(bound) } else { bound },
            values(most),
        );
    }
    Some(bound)
}

/// An expression that is at least as large, if it speaks only of the variables on entry.
pub(super) fn upper_bound(math: &Math, routine: &Routine) -> Option<Expr> {
    let upper = |math| upper_bound(math, routine);
    let both = |operator, a, b| Some(Expr::binary(operator, upper(a)?, upper(b)?));
    exactly(math, routine).or_else(|| match (math.head(), math.operands()) {
        _ if math.is_statement() => Some(Expr::number(1u8)),
        (Head::Operator(operator @ (Add | Mul)), [a, b]) => both(*operator, a, b),
        (Head::Operator(Sub | Div | Rem), [a, _]) | (Head::Binder(Binder::Least), [a, _]) => {
            upper(a)
        }
        (Head::If, [_, a, b]) | (Head::Call(Function::Prelude("max" | "gcd")), [a, b]) => {
            both(Add, a, b)
        }
        (Head::Call(Function::Prelude("lcm")), [a, b]) => both(Mul, a, b),
        (Head::Call(Function::Prelude("min")), [a, b]) => upper(a).or_else(|| upper(b)),
        (Head::Call(Function::Prelude("sqrt" | "ones" | "l" | "r")), [a]) => upper(a),
        (Head::Call(Function::Prelude("nthprime" | "fib")), [a]) => {
            Some(Expr::binary(Pow, Expr::number(2u8), upper(a)?))
        }
        _ => None,
    })
}

fn exactly(math: &Math, routine: &Routine) -> Option<Expr> {
    match (math.head(), math.operands()) {
        (Head::Number(value), _) => Some(Expr::Number(value.clone())),
        // The result that `without_result` adds is never assigned.
        (Head::Symbol(Symbol::Entry(var)), _)
            if var.index() >= routine.signature.variables.len() =>
        {
            Some(Expr::number(0u8))
        }
        (Head::Symbol(Symbol::Entry(var)), _) => {
            let is_hidden = routine
                .graph
                .node_weights()
                .any(|it| it.op == Op::LoopTest { counter: *var });
            (!is_hidden).then_some(Expr::Var(*var))
        }
        (Head::Symbol(Symbol::Argument(position)), _) => {
            let var = (*routine.signature.inputs.get(*position)?)?;
            routine
                .graph
                .node_weights()
                .all(|it| it.op.writes() != Some(var))
                .then_some(Expr::Var(var))
        }
        (Head::Operator(operator), [a, b]) => Some(Expr::binary(
            *operator,
            exactly(a, routine)?,
            exactly(b, routine)?,
        )),
        _ => None,
    }
}
