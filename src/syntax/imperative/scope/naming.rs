//! Signs that a program's inputs or result are not where simeq looks for them.

use super::Scope;
use crate::ir::{Expr, Operator, Statement, StatementKind, Var};
use crate::syntax::diagnostic::{Problem, quoted};

impl Scope<'_> {
    /// For a program in `x`, `y` and `z`, whose `y` was meant to be an input.
    pub(super) fn y_read_as_input(&self, y_var: Var, body: &[Statement]) -> Option<Problem> {
        let variable = &self.variables[y_var.index()];
        let has_other_input = self.parameters.is_some() || self.by_key.contains_key("X2");
        if self.is_def() || has_other_input || !self.by_key.contains_key("X1") {
            return None;
        }
        let reads = |it: &&Statement| {
            it.kind
                .expr()
                .is_some_and(|e| e.variables().any(|v| v == y_var))
        };
        let raises = |it: &Statement| match &it.kind {
            StatementKind::Assign(var, Expr::Binary(Operator::Sub, from, _))
                if **from == Expr::Var(*var) =>
            {
                false
            }
            StatementKind::Assign(var, _) => *var == y_var,
            _ => false,
        };
        let place = if Statement::all_in(body).any(raises) {
            let first = body
                .iter()
                .take_while(|it| it.labels.is_empty())
                .find(|it| {
                    Statement::all_in(std::slice::from_ref(it))
                        .any(|inner| reads(&inner) || raises(inner))
                });
            let is_only_read =
                |it: &Statement| !Statement::all_in(std::slice::from_ref(it)).any(raises);
            first.filter(|it| reads(it) && (is_idle_at_zero(&it.kind, y_var) || is_only_read(it)))
        } else {
            Statement::all_in(body).find(reads)
        }?;
        let (x, y) = (
            self.variables[self.by_key["X1"].index()].name.text,
            variable.name.text,
        );
        let message = format!("{} starts at 0, but is read here like an input", quoted(y));
        let help =
            format!("if it is one, use `--inputs {x},{y}`, and name the result with `--output`");
        Some(Problem::warning(place.span, message).help(help))
    }

    /// Whether the program changes `X1`, as one must that leaves its result there.
    pub(super) fn assigns_first_input(&self, body: &[Statement]) -> bool {
        let first = self.by_key.get("X1");
        Statement::all_in(body)
            .any(|it| matches!(&it.kind, StatementKind::Assign(var, _) if Some(var) == first))
    }
}

/// Whether a statement that reads `var` would be pointless if that were known to be 0.
fn is_idle_at_zero(kind: &StatementKind, var: Var) -> bool {
    match kind {
        StatementKind::Assign(target, _) => *target != var,
        StatementKind::Loop { .. } => true,
        StatementKind::While { condition, .. } => match condition {
            Expr::Binary(Operator::Ne | Operator::Gt, left, right) => {
                **left == Expr::Var(var) && **right == Expr::number(0u32)
            }
            other => *other == Expr::Var(var),
        },
        _ => false,
    }
}
