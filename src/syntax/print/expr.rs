//! Expressions, with only the brackets that they need.

use std::fmt;

use super::spelling::Spelling;
use crate::ir::{Expr, FunctionId, Operator, Precedence, Signature, Var};
use crate::limit::deeper;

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
        self.write(f, self.expr, Precedence::Or)
    }
}

impl<'a, F: Fn(FunctionId) -> &'a str> ExprText<'a, F> {
    /// Brackets `expr` unless it binds at least as tightly as `context`.
    fn write(&self, f: &mut fmt::Formatter<'_>, expr: &Expr, context: Precedence) -> fmt::Result {
        if binding(expr) >= context {
            return deeper(|| self.write_bare(f, expr));
        }
        f.write_str("(")?;
        self.write(f, expr, Precedence::Or)?;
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
                self.write(f, operand, Precedence::Operand)
            }
            Expr::Binary(Operator::Pow, base, exponent) if self.spelling.latex => {
                self.write(f, base, Precedence::Operand)?;
                f.write_str("{}^{")?;
                self.write(f, exponent, Precedence::Or)?;
                f.write_str("}")
            }
            Expr::Binary(operator, left, right) => {
                let (left_context, right_context) = operator.operand_precedences();
                self.write(f, left, left_context)?;
                write!(f, " {} ", self.spelling.operator(*operator))?;
                self.write(f, right, right_context)
            }
            Expr::Call(callee, arguments) => {
                write!(f, "{}(", self.spelling.name((self.function_name)(*callee)))?;
                for (position, argument) in arguments.iter().enumerate() {
                    f.write_str(if position == 0 { "" } else { ", " })?;
                    self.write(f, argument, Precedence::Or)?;
                }
                f.write_str(")")
            }
        }
    }
}

fn binding(expr: &Expr) -> Precedence {
    match expr {
        Expr::Not(_) => Precedence::Not,
        Expr::Binary(operator, ..) => operator.precedence(),
        Expr::Number(_) | Expr::Var(_) | Expr::Call(..) => Precedence::Operand,
    }
}
