//! Warnings about variables that are probably slips.

use super::{Scope, Variable};
use crate::ir::{Statement, Var};
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::text::{Name, is_conventional, is_keyword, may_hide_operator};

impl Scope<'_> {
    /// Warns of a second spelling where its writer may have meant a second variable.
    pub(super) fn check_spelling(&mut self, name: Name<'_>, var: Var) {
        let first = &self.variables[var.index()];
        // `x` for `x1` is a habit of books that have no `x0`.
        let is_shortened = (name.text.len() == 1) != (first.name.text.len() == 1)
            && self.by_key.contains_key("X0");
        let is_in_text = first.name.span.end > 0;
        if is_in_text && (is_shortened || !is_conventional(&first.key)) {
            let message = format!(
                "{} is the same variable as {}",
                quoted(name.text),
                quoted(first.name.text)
            );
            self.problems.add(Problem::warning(name.span, message));
        }
    }

    pub(super) fn check_unset(&mut self, output: Var, body: &[Statement]) {
        for (index, variable) in self
            .variables
            .iter()
            .enumerate()
            .filter(|(_, variable)| !variable.is_set)
        {
            let Name { text, span } = variable.name;
            let looks_like_input = self.parameters.is_some() && variable.key.starts_with('X');
            self.problems.add(if is_keyword(text) {
                Problem::error(span, format!("expected a value, found {}", quoted(text)))
            } else if may_hide_operator(text) {
                let message = format!("{} is never set, and may be an expression", quoted(text));
                Problem::error(span, message).help("write spaces around its operator")
            } else if text.ends_with(['\'', '′', '’']) {
                let message = format!("{} is never set, and may be a successor", quoted(text));
                Problem::error(span, message).help("write `+ 1`")
            } else if index == output.index() {
                self.unassigned_output(variable, body)
            } else if looks_like_input || !is_conventional(&variable.key) {
                self.never_set(variable.name)
            } else {
                continue;
            });
        }
    }

    fn unassigned_output(&self, output: &Variable<'_>, body: &[Statement]) -> Problem {
        let Name { text, span } = output.name;
        let span = body
            .first()
            .filter(|_| span.end == 0)
            .map_or(span, |first| first.span);
        let message = format!(
            "the output {} is never assigned, so the result is always 0",
            quoted(text)
        );
        Problem::warning(span, message).help(if self.is_def() {
            "a function's result is its `Y`"
        } else if self.assigns_first_input(body) {
            "name another variable with `--output`, or use `--convention kfoury` if the result is `X1`"
        } else {
            "name another variable with `--output`"
        })
    }

    fn never_set(&self, Name { text, span }: Name<'_>) -> Problem {
        let problem = Problem::warning(
            span,
            format!("{} is read but never set, so it is always 0", quoted(text)),
        );
        let problem = if self.is_def() {
            problem.help("a function sees only its own parameters")
        } else {
            problem.help(format!("if it is an input, say so with `--inputs {text}`"))
        };
        if text.len() <= 2 || !self.problems.shows_warnings() {
            return problem;
        }
        let set = self.variables.iter().filter(|variable| variable.is_set);
        problem.suggest(text, set.map(|variable| variable.name.text))
    }
}
