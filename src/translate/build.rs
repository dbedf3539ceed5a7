//! Small constructors and walks for the programs that translations are made of.

use num_traits::{One, Zero};

use crate::ir::{
    Body, Expr, Function, FunctionId, Operator, Signature, Span, Statement, StatementKind, Var,
};
use crate::limit::deeper;

pub(super) fn assign(var: Var, value: Expr) -> Statement {
    Statement::at(Span::default(), StatementKind::Assign(var, value))
}

pub(super) fn set(flag: Var, value: bool) -> Statement {
    assign(flag, number(u32::from(value)))
}

pub(super) fn decrement(var: Var) -> Statement {
    assign(var, Expr::binary(Operator::Sub, Expr::Var(var), number(1)))
}

/// An `IF` whose first arm is the one that does something.
pub(super) fn branch(
    condition: Expr,
    then: Vec<Statement>,
    otherwise: Vec<Statement>,
    span: Span,
) -> Statement {
    if then.is_empty() && !otherwise.is_empty() {
        return branch(negation(condition), otherwise, then, span);
    }
    let kind = StatementKind::If {
        condition,
        then,
        otherwise,
    };
    Statement::at(span, kind)
}

/// Runs `body` if the flag is set, and clears the flag first.
pub(super) fn on_flag(flag: Var, mut body: Vec<Statement>) -> Statement {
    body.insert(0, set(flag, false));
    branch(is_positive(flag), body, Vec::new(), Span::default())
}

pub(super) fn number(value: u32) -> Expr {
    Expr::number(value)
}

pub(super) fn successor(expr: Expr) -> Expr {
    match expr {
        Expr::Number(value) => Expr::Number(value + 1u32),
        _ => Expr::binary(Operator::Add, expr, number(1)),
    }
}

pub(super) fn is_positive(var: Var) -> Expr {
    Expr::binary(Operator::Ne, Expr::Var(var), number(0))
}

/// A condition that holds just when this one does not.
pub(super) fn negation(condition: Expr) -> Expr {
    let opposite = match &condition {
        Expr::Binary(operator, ..) => opposite(*operator),
        _ => None,
    };
    match (condition, opposite) {
        (Expr::Not(operand), _) => *operand,
        (Expr::Binary(_, left, right), Some(dual @ (Operator::And | Operator::Or))) => {
            deeper(|| Expr::binary(dual, negation(*left), negation(*right)))
        }
        (Expr::Binary(_, left, right), Some(opposite)) => Expr::Binary(opposite, left, right),
        (value, _) => Expr::binary(Operator::Eq, value, number(0)),
    }
}

/// Whether the value can only be 0 or 1.
pub(super) fn is_truth_value(expr: &Expr) -> bool {
    match expr {
        Expr::Number(value) => value.is_zero() || value.is_one(),
        Expr::Not(_) => true,
        Expr::Binary(operator, ..) => opposite(*operator).is_some(),
        Expr::Var(_) | Expr::Call(..) => false,
    }
}

/// Strips tests against 0. The condition holds just when "the rest is not 0" equals the flag.
pub(super) fn zero_test(mut condition: &Expr) -> (&Expr, bool) {
    let mut positive = true;
    loop {
        let (rest, same) = match condition {
            Expr::Not(operand) => (operand, false),
            Expr::Binary(operator, left, right) if **right == number(0) => match operator {
                Operator::Ne | Operator::Gt => (left, true),
                Operator::Eq | Operator::Le => (left, false),
                _ => break,
            },
            _ => break,
        };
        (condition, positive) = (rest, positive == same);
    }
    (condition, positive)
}

/// Adds a variable. Its name is only a wish: clashes are settled when the program is finished.
pub(super) fn new_variable(signature: &mut Signature, name: &str) -> Var {
    signature.variables.push(name.to_owned());
    Var(signature.variables.len() as u32 - 1)
}

pub(super) fn function(signature: Signature, body: Body) -> Function {
    Function {
        signature,
        body,
        comment: None,
    }
}

/// Calls `visit` on each part of an expression, innermost first.
pub(super) fn rewrite(expr: &mut Expr, visit: &mut impl FnMut(&mut Expr)) {
    deeper(|| match expr {
        Expr::Number(_) | Expr::Var(_) => {}
        Expr::Not(operand) => rewrite(operand, visit),
        Expr::Binary(_, left, right) => {
            rewrite(left, visit);
            rewrite(right, visit);
        }
        Expr::Call(_, arguments) => arguments.iter_mut().for_each(|part| rewrite(part, visit)),
    });
    visit(expr);
}

pub(super) fn rename_variables(expr: &mut Expr, rename: impl Fn(Var) -> Var) {
    rewrite(expr, &mut |part| {
        if let Expr::Var(var) = part {
            *var = rename(*var);
        }
    });
}

pub(super) fn rename_callees(expr: &mut Expr, rename: impl Fn(FunctionId) -> FunctionId) {
    rewrite(expr, &mut |part| {
        if let Expr::Call(callee, _) = part {
            *callee = rename(*callee);
        }
    });
}

pub(super) fn assigned(statement: &Statement) -> Option<Var> {
    match statement.kind {
        StatementKind::Assign(var, _) => Some(var),
        _ => None,
    }
}

/// The variables that a statement itself reads.
pub(super) fn read(statement: &Statement) -> impl Iterator<Item = Var> {
    statement.kind.expr().into_iter().flat_map(Expr::variables)
}

/// The comparison that fails where this one holds, or the dual of a connective.
fn opposite(operator: Operator) -> Option<Operator> {
    match operator {
        Operator::And => Some(Operator::Or),
        Operator::Or => Some(Operator::And),
        _ => operator.opposite(),
    }
}
