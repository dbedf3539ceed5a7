//! Arithmetic and tests that are allowed, and so are not expanded.

use super::code::{Kept, Op, Register};
use super::expand::{Expanded, Expander};
use crate::ir::{Expr, Language, Operator, Var};
use crate::limit::deeper;
use crate::syntax::{Macro, macro_of};

impl Expander<'_> {
    /// Whether the top of the expression may stay as it is.
    pub fn may_keep(&self, expr: &Expr) -> bool {
        let kind = match expr {
            Expr::Number(value) if value.bits() > 0 => Some(Macro::Constant),
            Expr::Call(..) => None,
            // Once two registers are merged, this may be `V <- V - 1`.
            Expr::Binary(Operator::Sub, _, by)
                if self.target == Language::Loop
                    && **by == Expr::number(1u32)
                    && !self.code.allows(Macro::Decrement) =>
            {
                None
            }
            _ => macro_of(expr, self.program),
        };
        kind.is_some_and(|kind| self.code.allows(kind))
    }

    /// Assigns an expression that [may stay](Self::may_keep), once the parts that may not are computed.
    pub fn keep(&mut self, result: Register, expr: &Expr, is_test: bool) -> Expanded {
        let mut sources = Vec::new();
        let value = self.kept_part(expr, &mut sources)?;
        let is_step = |by: &Expr| sources == [result] && *by == Expr::number(1u32);
        self.emit([match &value {
            Expr::Binary(Operator::Add, from, by) if **from == Expr::Var(Var(0)) && is_step(by) => {
                Op::Increment(result)
            }
            Expr::Binary(Operator::Sub, from, by) if **from == Expr::Var(Var(0)) && is_step(by) => {
                Op::Decrement(result)
            }
            _ => Op::Kept(
                result,
                Box::new(Kept {
                    value,
                    sources,
                    is_test,
                }),
            ),
        }]);
        Ok(())
    }

    fn kept_part(&mut self, expr: &Expr, sources: &mut Vec<Register>) -> Expanded<Expr> {
        Ok(match expr {
            Expr::Number(_) => expr.clone(),
            Expr::Not(operand) if self.may_keep(expr) => {
                Expr::Not(Box::new(deeper(|| self.kept_part(operand, sources))?))
            }
            Expr::Binary(operator, left, right) if self.may_keep(expr) => {
                let left = deeper(|| self.kept_part(left, sources))?;
                Expr::binary(*operator, left, deeper(|| self.kept_part(right, sources))?)
            }
            _ => {
                sources.push(self.operand(expr)?);
                Expr::Var(Var(sources.len() as u32 - 1))
            }
        })
    }
}

impl Kept {
    /// The value, over the variables that the registers become.
    pub fn expr(&self) -> Expr {
        let mut value = self.value.clone();
        value.for_each_mut(|part| {
            if let Expr::Var(var) = part {
                *var = Var(self.sources[var.index()].0);
            }
        });
        value
    }
}
