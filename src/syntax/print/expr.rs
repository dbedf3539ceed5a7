//! Expressions, with only the brackets that they need.

use std::fmt;

use super::spelling::Spelling;
use crate::limit::deeper;
use crate::syntax::{Expr, FunctionId, Operator, Signature, Var};

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

/// An expression with the names that it needs to be shown.
pub(super) struct ExprText<'a, F> {
    pub expr: &'a Expr,
    pub variables: &'a [String],
    pub function_name: F,
    pub spelling: Spelling,
    /// A variable that is shown as this text: the previous value in a recursion.
    pub alias: Option<(Var, &'a str)>,
}

impl Expr {
    /// The expression in plain notation, as part of the function with this signature.
    pub fn display<'a>(
        &'a self,
        signature: &'a Signature,
        function_name: impl Fn(FunctionId) -> &'a str,
    ) -> impl fmt::Display {
        ExprText {
            expr: self,
            variables: &signature.variables,
            function_name,
            spelling: Spelling::default(),
            alias: None,
        }
    }
}

impl<'a, F: Fn(FunctionId) -> &'a str> fmt::Display for ExprText<'a, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, self.expr, Binding::Or)
    }
}

impl<'a, F: Fn(FunctionId) -> &'a str> ExprText<'a, F> {
    /// Brackets `expr` unless it binds at least as tightly as `context`.
    fn write(&self, f: &mut fmt::Formatter<'_>, expr: &Expr, context: Binding) -> fmt::Result {
        if binding(expr) >= context {
            return deeper(|| self.write_bare(f, expr));
        }
        f.write_str("(")?;
        self.write(f, expr, Binding::Or)?;
        f.write_str(")")
    }

    fn write_bare(&self, f: &mut fmt::Formatter<'_>, expr: &Expr) -> fmt::Result {
        match expr {
            Expr::Number(value) => write!(f, "{value}"),
            Expr::Var(var) => match self.alias {
                Some((aliased, text)) if aliased == *var => f.write_str(text),
                _ => f.write_str(&self.spelling.name(&self.variables[var.index()])),
            },
            Expr::Not(operand) => {
                write!(f, "{} ", self.spelling.not())?;
                self.write(f, operand, Binding::Atom)
            }
            Expr::Binary(Operator::Pow, base, exponent) if self.spelling.latex => {
                self.write(f, base, Binding::Atom)?;
                f.write_str("{}^{")?;
                self.write(f, exponent, Binding::Or)?;
                f.write_str("}")
            }
            Expr::Binary(operator, left, right) => {
                let (_, left_context, right_context) = bindings(*operator);
                self.write(f, left, left_context)?;
                write!(f, " {} ", self.spelling.operator(*operator))?;
                self.write(f, right, right_context)
            }
            Expr::Call(callee, arguments) => {
                write!(f, "{}(", self.spelling.name((self.function_name)(*callee)))?;
                for (position, argument) in arguments.iter().enumerate() {
                    f.write_str(if position == 0 { "" } else { ", " })?;
                    self.write(f, argument, Binding::Or)?;
                }
                f.write_str(")")
            }
        }
    }
}

fn binding(expr: &Expr) -> Binding {
    match expr {
        Expr::Not(_) => Binding::Not,
        Expr::Binary(operator, ..) => bindings(*operator).0,
        Expr::Number(_) | Expr::Var(_) | Expr::Call(..) => Binding::Atom,
    }
}

/// How tightly an operator binds, and how tightly its left and right operands must.
fn bindings(operator: Operator) -> (Binding, Binding, Binding) {
    use Binding::*;
    match operator {
        Operator::Or => (Or, Or, And),
        Operator::And => (And, And, Not),
        Operator::Add | Operator::Sub => (Sum, Sum, Product),
        Operator::Mul | Operator::Div | Operator::Rem => (Product, Product, Power),
        Operator::Pow => (Power, Atom, Power),
        Operator::Eq | Operator::Ne | Operator::Lt | Operator::Le | Operator::Gt | Operator::Ge => {
            (Comparison, Sum, Sum)
        }
    }
}
