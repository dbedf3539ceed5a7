//! The loops that sums, products, quantifiers and searches stand for.

use super::body::BodyBuilder;
use crate::ir::{Expr, Operator, Statement, StatementKind, Var};
use crate::syntax::text::BinderKind;

/// How to get the body's value for one value of the bound variable.
pub(super) struct Pass {
    pub index: Var,
    pub statements: Vec<Statement>,
    pub value: Expr,
}

impl BodyBuilder<'_, '_, '_, '_> {
    /// Returns the variable that holds the result.
    pub(super) fn bounded(
        &mut self,
        kind: BinderKind,
        count: Expr,
        pass: Pass,
        may_stop_early: bool,
    ) -> Var {
        let (name, start, operator) = match kind {
            BinderKind::Sum => ("total", 0u32, Operator::Add),
            BinderKind::Product => ("product", 1, Operator::Mul),
            _ if may_stop_early => return self.until_settled(kind, count, pass),
            BinderKind::Exists => ("some", 0, Operator::Or),
            BinderKind::ForAll => ("every", 1, Operator::And),
            BinderKind::Least => return self.least_of_all(count, pass),
        };
        let result = self.store(name, Expr::number(start));
        self.repeat(count, pass, |value| {
            StatementKind::Assign(result, Expr::binary(operator, Expr::Var(result), value))
        });
        result
    }

    /// An unbounded search.
    pub(super) fn search(
        &mut self,
        Pass {
            index,
            statements,
            value,
        }: Pass,
    ) -> Var {
        self.count_partial();
        let step = self.block(|this| this.push(StatementKind::increment(index)));
        if statements.is_empty() {
            self.push(StatementKind::While {
                condition: Expr::Not(Box::new(value)),
                body: step,
            });
            return index;
        }
        let searching = self.store("searching", Expr::number(1u32));
        let body = self.block(|this| {
            this.append(statements);
            let then = this.block(|this| this.assign(searching, Expr::number(0u32)));
            this.push(StatementKind::If {
                condition: value,
                then,
                otherwise: step,
            });
        });
        self.push(StatementKind::While {
            condition: Expr::Var(searching),
            body,
        });
        index
    }

    /// Leaves the loop at the first witness, or for `forall` at the first counterexample.
    fn until_settled(&mut self, kind: BinderKind, count: Expr, pass: Pass) -> Var {
        let is_universal = kind == BinderKind::ForAll;
        let label = format!("FOUND{}", pass.index.0);
        let result = match kind {
            BinderKind::Least => pass.index,
            _ => self.store("holds", Expr::number(u32::from(!is_universal))),
        };
        self.repeat(count, pass, |value| {
            StatementKind::IfGoto(
                if is_universal {
                    Expr::Not(Box::new(value))
                } else {
                    value
                },
                label.clone(),
            )
        });
        self.assign(result, Expr::number(u32::from(is_universal)));
        self.mark(label);
        result
    }

    /// A bounded search that goes on to its bound. It keeps one more than the witness, or 0.
    fn least_of_all(&mut self, count: Expr, pass: Pass) -> Var {
        let least = self.store("least", Expr::number(0u32));
        let next = Expr::binary(Operator::Add, Expr::Var(pass.index), Expr::number(1u32));
        let then = self.block(|this| this.assign(least, next));
        self.repeat(count, pass, |value| {
            let condition =
                Expr::binary(Operator::And, value, Expr::Not(Box::new(Expr::Var(least))));
            StatementKind::If {
                condition,
                then,
                otherwise: Vec::new(),
            }
        });
        self.assign(
            least,
            Expr::binary(Operator::Sub, Expr::Var(least), Expr::number(1u32)),
        );
        least
    }

    fn repeat(&mut self, count: Expr, pass: Pass, using: impl FnOnce(Expr) -> StatementKind) {
        let body = self.block(|this| {
            this.append(pass.statements);
            this.push(using(pass.value));
            this.push(StatementKind::increment(pass.index));
        });
        self.push(StatementKind::Loop { count, body });
    }
}
