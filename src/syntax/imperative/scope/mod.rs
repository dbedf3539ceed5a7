//! The variables of one function, and the expressions over them.

mod naming;
mod output;
mod warnings;

use std::mem;

use rustc_hash::FxHashMap;

use super::labels::{Labels, Missing};
use super::unit::{CallSite, Draft, Unit};
use crate::ir::{Body, Expr, Function, FunctionId, Origin, Signature, Span, Statement, Var};
use crate::limit::deeper;
use crate::syntax::diagnostic::{Problem, Problems, quoted};
use crate::syntax::limits::MAX_INPUT_INDEX;
use crate::syntax::standard::Shorthand;
use crate::syntax::text::{
    Callee, CodeLikeComment, Form, Keyword, Name, Shape, input_index, is_conventional, variable_key,
};
use crate::syntax::{ReadOptions, prelude};

pub(super) struct Scope<'a> {
    pub labels: Labels<'a>,
    /// The output that a convention gives in place of `X0` or `Y`.
    pub usual_result: Option<&'static str>,
    /// A file's main function has an empty name until it is linked.
    name: Name<'a>,
    variables: Vec<Variable<'a>>,
    by_key: FxHashMap<String, Var>,
    by_spelling: FxHashMap<&'a str, Var>,
    /// The inputs, unless they are `X1`, `X2` and so on.
    parameters: Option<Vec<Var>>,
    calls: Vec<CallSite<'a>>,
    /// The value of each `RETURN`, by where it starts.
    returns: Vec<(Span, Expr)>,
    code_like_comments: Vec<CodeLikeComment<'a>>,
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
            usual_result: None,
            name,
            variables: Vec::new(),
            by_key: FxHashMap::default(),
            by_spelling: FxHashMap::default(),
            parameters: None,
            calls: Vec::new(),
            returns: Vec::new(),
            code_like_comments: Vec::new(),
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
                self.check_spelling(name, var);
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
        let shorthand = match callee {
            Callee::Named(name) => Shorthand::of(name.text),
            _ => None,
        };
        self.calls.push(CallSite {
            fits_shorthand: shorthand.is_some_and(|it| it.fits(&arguments)),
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

    pub fn code_like(&mut self, code_like: Option<CodeLikeComment<'a>>) {
        self.code_like_comments.extend(code_like);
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
        self.labels.number_lines(&mut body);
        self.labels.check(missing, problems);
        for code_like in mem::take(&mut self.code_like_comments) {
            if code_like.holds(|word| self.knows(word)) {
                problems.add(code_like.problem());
            }
        }
        let is_named = output.is_some();
        let output = self.output(&mut body, output);
        let misnamed = self.by_key.get("Y").and_then(|&y| {
            let is_meant = y == output && is_named && self.variables[y.index()].is_set;
            self.y_read_as_input(y, &body).filter(|_| !is_meant)
        });
        if let Some(warning) = misnamed {
            self.problems.add(warning);
        }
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

    fn is_def(&self) -> bool {
        !self.name.text.is_empty()
    }
}
