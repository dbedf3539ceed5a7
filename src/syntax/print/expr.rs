//! Expressions, with only the brackets that they need.

use std::fmt;

use super::spelling::Spelling;
use crate::ir::{
    Body, Expr, Function, FunctionId, Operator, Precedence, Shorthand, Signature, Var,
};
use crate::limit::deeper;

/// An expression with the names that it needs to be shown.
pub(super) struct ExprText<'a, F> {
    pub expr: &'a Expr,
    pub variables: &'a [String],
    pub function_name: F,
    pub spelling: Spelling,
    /// The variables that are shown as these texts: the previous values in a recursion.
    pub aliases: &'a [(Var, &'a str)],
    /// The program's functions, if some may be definitions by cases.
    pub functions: &'a [Function],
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
            aliases: &[],
            functions: &[],
        }
    }
}

impl<'a, F: Fn(FunctionId) -> &'a str> fmt::Display for ExprText<'a, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_whole(f, self.expr)
    }
}

impl<'a, F: Fn(FunctionId) -> &'a str> ExprText<'a, F> {
    /// Where cases need no brackets.
    fn write_whole(&self, f: &mut fmt::Formatter<'_>, expr: &Expr) -> fmt::Result {
        let Some([condition, then, otherwise]) = self.cases(expr) else {
            return self.write(f, expr, Precedence::Or);
        };
        let word = |word| match self.spelling.latex {
            true => format!(r"\ \mbox{{{word}}}\ "),
            false => format!(" {word} "),
        };
        self.write(f, &then, Precedence::Sum)?;
        f.write_str(&word("if"))?;
        self.write(f, &condition, Precedence::Or)?;
        write!(f, ",{}", word("else"))?;
        deeper(|| self.write_whole(f, &otherwise))
    }

    /// The condition and the two values, if it is the call of a definition by cases.
    fn cases(&self, expr: &Expr) -> Option<[Expr; 3]> {
        let Expr::Call(callee, arguments) = expr else {
            return None;
        };
        let Body::Shorthand(Shorthand::Cases { then, otherwise }) =
            &self.functions.get(callee.index())?.body
        else {
            return None;
        };
        // The other arguments are variables.
        let renamed = |value: &Expr| {
            let mut value = value.clone();
            value.for_each_mut(|part| {
                if let Expr::Var(var) = *part {
                    *part = arguments[var.index()].clone();
                }
            });
            value
        };
        Some([arguments.last()?.clone(), renamed(then), renamed(otherwise)])
    }

    /// Brackets `expr` unless it binds at least as tightly as `context`.
    fn write(&self, f: &mut fmt::Formatter<'_>, expr: &Expr, context: Precedence) -> fmt::Result {
        if binding(expr) >= context && self.cases(expr).is_none() {
            return deeper(|| self.write_bare(f, expr));
        }
        f.write_str("(")?;
        deeper(|| self.write_whole(f, expr))?;
        f.write_str(")")
    }

    fn write_bare(&self, f: &mut fmt::Formatter<'_>, expr: &Expr) -> fmt::Result {
        match expr {
            Expr::Number(value) => write!(f, "{value}"),
            Expr::Var(var) => match self.aliases.iter().find(|(aliased, _)| aliased == var) {
                Some((_, text)) => f.write_str(text),
                None => f.write_str(&self.spelling.name(&self.variables[var.index()])),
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
