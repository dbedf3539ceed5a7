//! Writes out the small steps of a derivation where they are used.
//!
//! A projection or a composition is a function in the graph, but nobody wants to read it as one.

use super::edit::expr_mut;
use super::{Nest, always_halts};
use crate::ir::{Cfg, Expr, Op, Operator, Origin, Routine};
use crate::translate::build::{number, rewrite};
use crate::translate::names::is_step_name;

/// Larger formulas stay functions, so an expression grows by at most this factor.
const MAX_FORMULA_SIZE: usize = 16;

/// Says whether there were any. Also drops the `+ 0` with which GOTO copies.
pub(in crate::translate) fn inline_steps(cfg: &mut Cfg) -> bool {
    let mut has_changed = false;
    let halts = always_halts(cfg);
    let mut formulas: Vec<Option<Expr>> = Vec::new();
    let mut calls = vec![0; cfg.routines.len()];
    let nodes = cfg
        .routines
        .iter()
        .flat_map(|routine| routine.graph.node_weights());
    for callee in nodes
        .filter_map(|node| node.op.expr())
        .flat_map(Expr::callees)
    {
        calls[callee.index()] += 1;
    }
    for (routine, calls) in cfg.routines.iter_mut().zip(calls) {
        let ops = routine.graph.node_weights_mut().map(|node| &mut node.op);
        for expr in ops.filter_map(expr_mut) {
            rewrite(expr, &mut |part| {
                if let Expr::Call(callee, arguments) = part
                    && let Some(formula) = &formulas[callee.index()]
                    && can_substitute(formula, arguments, &halts)
                {
                    *part = substitute(formula, std::mem::take(arguments));
                    has_changed = true;
                }
                if let Expr::Binary(Operator::Add | Operator::Sub, left, right) = part
                    && **right == number(0)
                {
                    *part = std::mem::replace(left, number(0));
                }
            });
        }
        // A composition that is used twice is shorter as a function.
        let is_worth_it = |value: &Expr| calls == 1 || value.callees().nth(1).is_none();
        formulas.push(formula(routine).filter(is_worth_it));
    }
    cfg.verify_after("inlining steps");
    has_changed
}

/// The value of a nameless routine that is one small expression, with `Var(i)` for argument i.
fn formula(routine: &Routine) -> Option<Expr> {
    let signature = &routine.signature;
    let is_nameless = signature.origin == Origin::Generated || is_step_name(&signature.name);
    if routine.is_oracle || !is_nameless {
        return None;
    }
    let nest = Nest::new(routine);
    let ops = nest.order().iter().map(|&node| &routine.graph[node].op);
    let mut value = match ops.filter(|op| **op != Op::Skip).collect::<Vec<_>>()[..] {
        [Op::Exit] => Expr::Var(signature.output),
        [Op::Assign(var, value), Op::Exit]
            if *var == signature.output && value.parts().nth(MAX_FORMULA_SIZE).is_none() =>
        {
            value.clone()
        }
        _ => return None,
    };
    rewrite(&mut value, &mut |part| {
        if let Expr::Var(var) = part {
            match signature.inputs.iter().position(|i| *i == Some(*var)) {
                Some(position) => var.0 = position as u32,
                None => *part = number(0),
            }
        }
    });
    Some(value)
}

/// No work may be done twice, and none that may not end be left out.
fn can_substitute(formula: &Expr, arguments: &[Expr], halts: &[bool]) -> bool {
    arguments.iter().enumerate().all(|(position, argument)| {
        match formula
            .variables()
            .filter(|v| v.index() == position)
            .count()
        {
            0 => argument.callees().all(|callee| halts[callee.index()]),
            1 => true,
            _ => matches!(argument, Expr::Var(_) | Expr::Number(_)),
        }
    })
}

fn substitute(formula: &Expr, mut arguments: Vec<Expr>) -> Expr {
    let mut value = formula.clone();
    rewrite(&mut value, &mut |part| match part {
        Expr::Var(var) => {
            *part = match arguments.get_mut(var.index()) {
                Some(atom @ (Expr::Var(_) | Expr::Number(_))) => atom.clone(),
                Some(argument) => std::mem::replace(argument, number(0)),
                None => number(0),
            };
        }
        _ => add_constants(part),
    });
    value
}

/// Turns a chain of successors into one addition.
fn add_constants(expr: &mut Expr) {
    let Expr::Binary(Operator::Add, left, right) = expr else {
        return;
    };
    let constant = match &mut **left {
        Expr::Binary(Operator::Add, _, constant) => &mut **constant,
        other => other,
    };
    if let (Expr::Number(sum), Expr::Number(more)) = (constant, &**right) {
        *sum += more;
        *expr = std::mem::replace(left, number(0));
    }
}
