//! Which variable holds a function's result.

use std::mem;

use rustc_hash::FxHashMap;

use super::Scope;
use crate::ir::{Expr, Span, Statement, StatementKind, Var};
use crate::limit::deeper;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::text::Name;

impl<'a> Scope<'a> {
    /// Chooses the output, and makes each `RETURN` in the body agree with it.
    pub(super) fn output(&mut self, body: &mut Vec<Statement>, named: Option<&'a str>) -> Var {
        let returns = mem::take(&mut self.returns);
        let last = returns.last().map(|(span, _)| *span);
        let is_final =
            |end: &Statement| Some(end.span) == last && matches!(end.kind, StatementKind::Halt);
        let returned = match returns.first() {
            Some((_, first @ Expr::Var(var)))
                if returns.iter().all(|(_, value)| value == first) =>
            {
                Some(*var)
            }
            _ => None,
        };
        let output = match (named, returned) {
            (Some(name), _) => self.named_output(name.trim()),
            (None, Some(var)) if body.last().is_some_and(is_final) => var,
            (None, Some(var)) => self.early_output(var, returns[0].0),
            (None, None) => self.default_output(),
        };
        if returned.is_none() && !returns.is_empty() {
            // With `--output`, a returned value is dropped, but may still fail to halt.
            let target = if named.is_some() {
                self.unused_variable()
            } else {
                output
            };
            self.variables[target.index()].is_set = true;
            let mut values = returns
                .into_iter()
                .map(|(span, value)| (span.start, value))
                .collect();
            assign_returns(body, target, &mut values);
        }
        // A final `RETURN` only names the output, and takes no step.
        if let Some(end) = body
            .pop_if(|end| is_final(end))
            .filter(|end| !end.labels.is_empty())
        {
            body.push(Statement {
                kind: StatementKind::Mark,
                ..end
            });
        }
        output
    }

    /// The variable of a `RETURN` that a run may never reach.
    fn early_output(&mut self, returned: Var, span: Span) -> Var {
        if let Some(other) = self
            .assigned("X0")
            .or(self.assigned("Y"))
            .filter(|&other| other != returned)
        {
            let [returned, other] =
                [returned, other].map(|var| quoted(self.variables[var.index()].name.text));
            let message = format!(
                "where this `RETURN` is not reached, the result may be {returned} or {other}"
            );
            self.problems
                .add(Problem::error(span, message).help("end with a `RETURN` as well"));
        }
        returned
    }

    fn assigned(&self, key: &str) -> Option<Var> {
        self.by_key
            .get(key)
            .copied()
            .filter(|var| self.variables[var.index()].is_set)
    }

    fn named_output(&mut self, text: &'a str) -> Var {
        let name = Name {
            text,
            span: self.name.span,
        };
        if !self.knows(text) {
            let problem = Problem::error(
                name.span,
                format!(
                    "the output {} is not a variable of this program",
                    quoted(text)
                ),
            );
            self.problems.add(problem.about_output().suggest(
                text,
                self.variables.iter().map(|variable| variable.name.text),
            ));
        }
        self.read(name)
    }

    fn default_output(&mut self) -> Var {
        if let Some(text) = self.usual_result {
            if let Some(other) = self.assigned("X0").or(self.assigned("Y")) {
                let other = self.variables[other.index()].name;
                let message = format!(
                    "by the convention, the result is `{text}` and not {}",
                    quoted(other.text)
                );
                self.problems.add(Problem::warning(other.span, message));
            }
            return self.read(Name {
                text,
                span: self.name.span,
            });
        }
        let x0 = if self.is_def() {
            self.assigned("X0").filter(|_| self.assigned("Y").is_none())
        } else {
            self.by_key.get("X0").copied()
        };
        x0.unwrap_or_else(|| {
            self.read(Name {
                text: "Y",
                span: self.name.span,
            })
        })
    }

    fn unused_variable(&mut self) -> Var {
        let key = (1..)
            .map(|index| format!("Z{index}"))
            .find(|key| !self.by_key.contains_key(key));
        self.create(
            Name {
                text: "",
                span: self.name.span,
            },
            key.unwrap_or_default(),
        )
    }
}

/// Puts `target <- value` before the `HALT` that each `RETURN value` was read as.
fn assign_returns(block: &mut Vec<Statement>, target: Var, values: &mut FxHashMap<u32, Expr>) {
    for mut statement in mem::take(block) {
        for inner in statement.kind.blocks_mut() {
            deeper(|| assign_returns(inner, target, values));
        }
        if matches!(statement.kind, StatementKind::Halt)
            && let Some(value) = values.remove(&statement.span.start)
        {
            let labels = mem::take(&mut statement.labels);
            block.push(Statement {
                labels,
                kind: StatementKind::Assign(target, value),
                ..statement.clone()
            });
        }
        block.push(statement);
    }
}
