//! The variables of one function: which they are, which go in and out, and which look like slips.

use std::collections::HashMap;
use std::mem;

use super::labels::{Labels, Missing};
use super::unit::{CallSite, Draft, Unit};
use crate::limit::deeper;
use crate::syntax::diagnostic::{Problem, Problems, quoted};
use crate::syntax::limits::MAX_INPUT_INDEX;
use crate::syntax::text::{
    Callee, Doubt, Form, Keyword, Name, Shape, input_index, is_conventional, is_keyword,
    variable_key,
};
use crate::syntax::{
    Body, Expr, Function, FunctionId, Origin, ReadOptions, Signature, Span, Statement,
    StatementKind, Var, prelude,
};

pub(super) struct Scope<'a> {
    pub labels: Labels<'a>,
    /// A file's main function has an empty name until it is linked.
    name: Name<'a>,
    variables: Vec<Variable<'a>>,
    by_key: HashMap<String, Var>,
    by_spelling: HashMap<&'a str, Var>,
    /// The inputs, unless they are `X1`, `X2` and so on.
    parameters: Option<Vec<Var>>,
    calls: Vec<CallSite<'a>>,
    /// The value of each `RETURN`, by where it starts.
    returns: Vec<(Span, Expr)>,
    doubts: Vec<Doubt<'a>>,
    /// Where the current instruction ends, if nothing follows it on its line.
    line_end: Option<u32>,
    problems: Problems,
}

struct Variable<'a> {
    name: Name<'a>,
    key: String,
    is_set: bool,
    /// The lines of the open loops whose count it is, and has not yet changed in.
    counts: Vec<u32>,
}

impl<'a> Scope<'a> {
    pub fn of_file(source: u32, options: &'a ReadOptions) -> Self {
        let span = Span {
            source,
            line: 1,
            start: 0,
            end: 0,
        };
        let mut scope = Self::named(Name { text: "", span });
        if let Some(inputs) = &options.inputs {
            scope.set_parameters(inputs.iter().map(|text| Name {
                text: text.trim(),
                span,
            }));
        }
        scope
    }

    pub fn of_def(name: Name<'a>, parameters: &[Name<'a>]) -> Self {
        let mut scope = Self::named(name);
        scope.set_parameters(parameters.iter().copied());
        scope
    }

    /// A function whose inputs are `X1`, `X2` and so on.
    pub fn named(name: Name<'a>) -> Self {
        Self {
            labels: Labels::default(),
            name,
            variables: Vec::new(),
            by_key: HashMap::new(),
            by_spelling: HashMap::new(),
            parameters: None,
            calls: Vec::new(),
            returns: Vec::new(),
            doubts: Vec::new(),
            line_end: None,
            problems: Problems::default(),
        }
    }

    /// Whether the name is a variable of the book's, or one that has been used.
    pub fn knows(&self, name: &str) -> bool {
        let key = variable_key(name);
        is_conventional(&key) || self.by_key.contains_key(&key)
    }

    pub fn read(&mut self, name: Name<'a>) -> Var {
        if let Some(&var) = self.by_spelling.get(name.text) {
            return var;
        }
        let key = variable_key(name.text);
        let var = match self.by_key.get(&key) {
            Some(&var) => {
                self.warn_of_case(name, var);
                var
            }
            None => self.create(name, key),
        };
        self.by_spelling.insert(name.text, var);
        var
    }

    pub fn write(&mut self, name: Name<'a>) -> Var {
        let var = self.read(name);
        let variable = &mut self.variables[var.index()];
        variable.is_set = true;
        if let Some(line) = mem::take(&mut variable.counts).pop() {
            let message = format!(
                "{} is the count of the `LOOP` on line {line}",
                quoted(name.text)
            );
            let help =
                "the count is read once, on entry, so this does not change the number of passes";
            self.problems
                .add(Problem::warning(name.span, message).help(help));
        }
        var
    }

    /// A call whose function is found later: until then, its id is that of its site.
    pub fn call(&mut self, callee: Callee<'a>, arguments: Vec<Expr>, span: Span) -> Expr {
        self.calls.push(CallSite {
            callee,
            arguments: arguments.len(),
            span,
        });
        Expr::Call(FunctionId(self.calls.len() as u32 - 1), arguments)
    }

    pub fn expr(&mut self, form: Form<'a>, unit: &Unit<'a>) -> Expr {
        let span = form.span;
        let mut operand = |form: Form<'a>| deeper(|| self.expr(form, unit));
        match form.shape {
            Shape::Number(value) => Expr::Number(value),
            Shape::Name(text) => match Keyword::of(text) {
                Some(truth @ (Keyword::True | Keyword::False)) if !self.knows(text) => {
                    Expr::number(u32::from(truth == Keyword::True))
                }
                _ => Expr::Var(self.read(Name { text, span })),
            },
            Shape::Not(inner) => Expr::Not(Box::new(operand(*inner))),
            Shape::Binary(operator, left, right) => {
                Expr::binary(operator, operand(*left), operand(*right))
            }
            Shape::Call(callee, arguments) => match callee {
                Callee::Named(name)
                    if !form.bracketed && self.has_line_number(name, &arguments, span, unit) =>
                {
                    Expr::Var(self.read(name))
                }
                _ => {
                    let arguments = arguments
                        .into_iter()
                        .map(|form| deeper(|| self.expr(form, unit)))
                        .collect();
                    self.call(callee, arguments, span)
                }
            },
            Shape::Cases(_) | Shape::Binder(_) => unreachable!("only equations have these"),
        }
    }

    pub fn line_ends_at(&mut self, end: Option<u32>) {
        self.line_end = end;
    }

    pub fn returns(&mut self, value: Expr, span: Span) {
        self.returns.push((span, value));
    }

    pub fn doubt(&mut self, doubt: Option<Doubt<'a>>) {
        self.doubts.extend(doubt);
    }

    pub fn enter_loop(&mut self, count: &Expr, header: Span) {
        self.labels.enter_loop(header.start);
        for var in count.variables() {
            self.variables[var.index()].counts.push(header.line);
        }
    }

    pub fn leave_loop(&mut self, count: &Expr, end: u32) {
        self.labels.leave_loop(end);
        for var in count.variables() {
            self.variables[var.index()].counts.pop();
        }
    }

    /// `output` is the variable that the user named as the result, if any.
    pub fn finish(
        mut self,
        mut body: Vec<Statement>,
        output: Option<&'a str>,
        missing: Missing,
        problems: &mut Problems,
    ) -> Draft<'a> {
        self.labels.check(missing, problems);
        for doubt in mem::take(&mut self.doubts) {
            if doubt.word.is_none_or(|word| self.knows(word)) {
                problems.add(doubt.problem());
            }
        }
        let output = self.output(&mut body, output);
        let inputs = self.inputs();
        for input in inputs.iter().flatten() {
            self.variables[input.index()].is_set = true;
        }
        self.check_unset(output, &body);
        problems.append(self.problems);
        let spelled = |variable: Variable<'_>| {
            let is_plain = !is_conventional(&variable.key) && !variable.name.text.contains('{');
            if is_plain {
                variable.name.text.to_owned()
            } else {
                variable.key
            }
        };
        let signature = Signature {
            name: self.name.text.to_owned(),
            origin: Origin::Own,
            span: self.name.span,
            variables: self.variables.into_iter().map(spelled).collect(),
            inputs,
            output,
        };
        let has_fixed_arity = self.parameters.is_some() && !signature.name.is_empty();
        let function = Function {
            signature,
            body: Body::Block(body),
            comment: None,
        };
        Draft {
            function,
            calls: self.calls,
            has_fixed_arity,
        }
    }

    fn create(&mut self, name: Name<'a>, key: String) -> Var {
        let var = Var(self.variables.len() as u32);
        self.by_key.insert(key.clone(), var);
        self.variables.push(Variable {
            name,
            key,
            is_set: false,
            counts: Vec::new(),
        });
        var
    }

    fn set_parameters(&mut self, names: impl Iterator<Item = Name<'a>>) {
        let mut parameters = Vec::new();
        for name in names {
            let var = self.read(name);
            if var.index() < parameters.len() {
                let first = quoted(self.variables[var.index()].name.text);
                let message = format!(
                    "the inputs {first} and {} are one variable",
                    quoted(name.text)
                );
                self.problems.add(Problem::error(name.span, message));
            } else {
                parameters.push(var);
            }
        }
        self.parameters = Some(parameters);
    }

    /// Whether `V (3)` is a variable and a line number, and not a call.
    fn has_line_number(
        &self,
        name: Name<'_>,
        arguments: &[Form<'_>],
        span: Span,
        unit: &Unit<'_>,
    ) -> bool {
        let [
            number @ Form {
                shape: Shape::Number(_),
                ..
            },
        ] = arguments
        else {
            return false;
        };
        let is_spaced = number.span.start > name.span.end + 1;
        self.line_end == Some(span.end)
            && self.knows(name.text)
            && !unit.defines(name.text)
            && (is_spaced || !prelude::defines(name.text))
    }

    fn warn_of_case(&mut self, name: Name<'_>, var: Var) {
        let first = &self.variables[var.index()];
        if !is_conventional(&first.key) && first.name.span.end > 0 {
            let message = format!(
                "{} is the same variable as {}",
                quoted(name.text),
                quoted(first.name.text)
            );
            self.problems.add(
                Problem::warning(name.span, message)
                    .help("letter case does not tell variables apart"),
            );
        }
    }

    fn inputs(&mut self) -> Vec<Option<Var>> {
        if let Some(parameters) = &self.parameters {
            return parameters.iter().copied().map(Some).collect();
        }
        let mut inputs = Vec::new();
        for (var, variable) in (0..).map(Var).zip(&self.variables) {
            match input_index(&variable.key) {
                None | Some(0) => {}
                Some(index @ ..=MAX_INPUT_INDEX) => {
                    inputs.resize(inputs.len().max(index), None);
                    inputs[index - 1] = Some(var);
                }
                Some(_) => {
                    let message = format!(
                        "the index of {} is past the limit of {MAX_INPUT_INDEX}",
                        quoted(variable.name.text)
                    );
                    self.problems
                        .add(Problem::error(variable.name.span, message));
                }
            }
        }
        inputs
    }

    fn output(&mut self, body: &mut Vec<Statement>, named: Option<&'a str>) -> Var {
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
            self.problems.add(problem.suggest(
                text,
                self.variables.iter().map(|variable| variable.name.text),
            ));
        }
        self.read(name)
    }

    fn default_output(&mut self) -> Var {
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

    fn is_def(&self) -> bool {
        !self.name.text.is_empty()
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

    fn check_unset(&mut self, output: Var, body: &[Statement]) {
        let is_def = self.is_def();
        let set = || {
            self.variables
                .iter()
                .filter(|variable| variable.is_set)
                .map(|variable| variable.name.text)
        };
        for (index, variable) in self
            .variables
            .iter()
            .enumerate()
            .filter(|(_, variable)| !variable.is_set)
        {
            let Name { text, span } = variable.name;
            if is_keyword(text) {
                self.problems.add(Problem::error(
                    span,
                    format!("expected a value, found {}", quoted(text)),
                ));
            } else if index == output.index() {
                let span = body
                    .first()
                    .filter(|_| span.end == 0)
                    .map_or(span, |first| first.span);
                let message = format!(
                    "the output {} is never assigned, so the result is always 0",
                    quoted(text)
                );
                let help = if is_def {
                    "a function's result is its `Y`"
                } else {
                    "name another variable with `--output`"
                };
                self.problems
                    .add(Problem::warning(span, message).help(help));
            } else if !is_conventional(&variable.key)
                || (self.parameters.is_some() && variable.key.starts_with('X'))
            {
                let problem = Problem::warning(
                    span,
                    format!("{} is read but never set, so it is always 0", quoted(text)),
                );
                let help = if is_def {
                    "a function sees only its own parameters".into()
                } else {
                    format!("if it is an input, say so with `--inputs {text}`")
                };
                let problem = problem.help(help);
                let is_worth_it = text.len() > 2 && self.problems.shows_warnings();
                self.problems.add(if is_worth_it {
                    problem.suggest(text, set())
                } else {
                    problem
                });
            }
        }
    }
}

/// Puts `target <- value` before the `HALT` that each `RETURN value` was read as.
fn assign_returns(block: &mut Vec<Statement>, target: Var, values: &mut HashMap<u32, Expr>) {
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
