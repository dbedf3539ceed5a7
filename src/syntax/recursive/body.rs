//! Turns the right side of an equation into an expression, and the statements that it needs first.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::library::{Builder, Meaning};
use super::loops::Pass;
use super::scheme::Case;
use crate::ir::{
    Body, Expr, Function, FunctionId, Operator, Signature, Span, Statement, StatementKind, Var,
};
use crate::limit::deeper;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::limits::MAX_NESTING;
use crate::syntax::prelude;
use crate::syntax::standard::short_projection;
use crate::syntax::text::{
    Binder, BinderKind, Callee, Cases, Form, Indexed, Keyword, Name, Shape, variable_key,
};

/// The variables that hold a recursion's latest values.
pub(super) struct Window {
    pub on: usize,
    /// How many values of each function are kept.
    pub order: usize,
    /// Counts the steps taken after the base cases.
    pub counter: Var,
    /// Each function's definition, in order, and its values from the newest back.
    pub values: Vec<(usize, Vec<Var>)>,
}

pub(super) struct BodyBuilder<'s, 'b, 'a, 'f> {
    builder: &'s mut Builder<'b, 'a, 'f>,
    signature: Signature,
    taken: FxHashSet<String>,
    bindings: FxHashMap<&'a str, Expr>,
    /// The variables of the sums and searches around the current form.
    bound: Vec<&'a str>,
    statements: Vec<Statement>,
    span: Span,
    depth: usize,
    /// How many things have been built that may not halt.
    partial: usize,
    has_failed: bool,
}

/// The equation that a form is part of.
#[derive(Clone, Copy)]
struct Place<'p, 'a> {
    case: &'p Case<'p, 'a>,
    window: Option<&'p Window>,
}

impl<'s, 'b, 'a, 'f> BodyBuilder<'s, 'b, 'a, 'f> {
    /// The inputs get their names from `case`, and are the first variables.
    pub fn new(builder: &'s mut Builder<'b, 'a, 'f>, case: &Case<'_, 'a>) -> Self {
        let span = case.equation.span();
        let (name, origin) = (case.equation.name.text.to_owned(), builder.file.origin);
        let signature = Signature {
            name,
            origin,
            span,
            variables: Vec::new(),
            inputs: Vec::new(),
            output: Var(0),
        };
        let mut this = Self {
            builder,
            signature,
            taken: FxHashSet::default(),
            bindings: FxHashMap::default(),
            bound: Vec::new(),
            statements: Vec::new(),
            span,
            depth: 0,
            partial: 0,
            has_failed: false,
        };
        this.signature.inputs = case
            .patterns
            .iter()
            .map(|pattern| Some(this.fresh(pattern.variable.unwrap_or("n"))))
            .collect();
        this.signature.output = this.fresh(if this.taken.contains("Y") {
            "result"
        } else {
            "Y"
        });
        this
    }

    /// With no `body`, the function is the statements so far.
    pub fn finish(self, body: Option<Body>) -> Option<FunctionId> {
        let function = Function {
            signature: self.signature,
            body: body.unwrap_or(Body::Block(self.statements)),
            comment: None,
        };
        if self.has_failed {
            None
        } else {
            self.builder.linker.add(function, true)
        }
    }

    pub fn value(&mut self, case: &Case<'_, 'a>, window: Option<&Window>) -> Expr {
        self.span = case.equation.span();
        self.bindings.clear();
        for (place, pattern) in case.patterns.iter().enumerate() {
            let value = match window.filter(|window| window.on == place) {
                Some(window) if window.order as i64 == pattern.by => Expr::Var(window.counter),
                Some(window) => {
                    let ahead = Expr::number((window.order as i64 - pattern.by).unsigned_abs());
                    Expr::binary(Operator::Add, Expr::Var(window.counter), ahead)
                }
                None => Expr::Var(Var(place as u32)),
            };
            self.bindings
                .extend(pattern.variable.map(|name| (name, value)));
        }
        self.expr(&case.equation.value, Place { case, window })
    }

    pub fn output(&self) -> Var {
        self.signature.output
    }

    pub fn has_statements(&self) -> bool {
        !self.statements.is_empty()
    }

    /// A variable whose name differs from the others in an instruction too, where case is ignored.
    pub fn fresh(&mut self, name: &str) -> Var {
        let var = Var(self.signature.variables.len() as u32);
        let mut name: String = name
            .chars()
            .filter(|c| !matches!(c, '{' | '}'))
            .take(60)
            .collect();
        while !self.taken.insert(variable_key(&name)) {
            name = format!("{name}_{}", var.0);
        }
        self.signature.variables.push(name);
        var
    }

    pub fn store(&mut self, name: &str, value: Expr) -> Var {
        let var = self.fresh(name);
        self.assign(var, value);
        var
    }

    pub fn assign(&mut self, var: Var, value: Expr) {
        self.push(StatementKind::Assign(var, value));
    }

    pub fn push(&mut self, kind: StatementKind) {
        self.statements.push(Statement::at(self.span, kind));
    }

    /// The statements that `fill` adds.
    pub fn block(&mut self, fill: impl FnOnce(&mut Self)) -> Vec<Statement> {
        let outer = mem::take(&mut self.statements);
        self.depth += 1;
        if self.depth > MAX_NESTING {
            self.fail(Form::too_deep(self.span));
        } else {
            deeper(|| fill(self));
        }
        self.depth -= 1;
        mem::replace(&mut self.statements, outer)
    }

    fn expr(&mut self, form: &Form<'a>, place: Place<'_, 'a>) -> Expr {
        deeper(|| match &form.shape {
            Shape::Number(value) => Expr::Number(value.clone()),
            Shape::Name(text) => self.name(Name {
                text,
                span: form.span,
            }),
            Shape::Not(operand) => Expr::Not(Box::new(self.expr(operand, place))),
            Shape::Binary(operator, left, right) => {
                Expr::binary(*operator, self.expr(left, place), self.expr(right, place))
            }
            Shape::Call(callee, arguments) => self.call(form, *callee, arguments, place),
            Shape::Cases(cases) => {
                let result = self.fresh("case");
                self.cases(cases, 0, result, place);
                Expr::Var(result)
            }
            Shape::Binder(binder) if is_endless_test(binder) => {
                self.fail(BinderKind::unbounded(form.span, binder.variable))
            }
            Shape::Binder(binder) => Expr::Var(self.binder(binder, place)),
        })
    }

    fn name(&mut self, name: Name<'a>) -> Expr {
        if let Some(value) = self.bindings.get(name.text) {
            return value.clone();
        }
        if let Some(index) = self.builder.file.constant(name.text) {
            let function = self.builder.define(index);
            if function.is_none() && self.builder.linker.problems.error_count() == 0 {
                return self.fail(Problem::error(
                    name.span,
                    format!("{} depends on itself", quoted(name.text)),
                ));
            }
            return self.checked_call(function, Vec::new(), name.span);
        }
        match Keyword::of(name.text) {
            Some(truth @ (Keyword::True | Keyword::False)) => {
                Expr::number(u32::from(truth == Keyword::True))
            }
            _ if is_undefined(name.text) => {
                self.never_halt();
                Expr::number(0u32)
            }
            _ => self.respelled(name),
        }
    }

    /// `X` for `x`, or `x_1` for `x1`, if it can mean only one variable.
    fn respelled(&mut self, name: Name<'a>) -> Expr {
        const MOST_COMPARED: usize = 100;
        let key = variable_key(name.text);
        let fitting: Vec<_> = self
            .bindings
            .iter()
            .take(MOST_COMPARED)
            .filter(|(known, _)| variable_key(known) == key)
            .collect();
        if let ([(_, value)], ..=MOST_COMPARED) = (&fitting[..], self.bindings.len()) {
            return (*value).clone();
        }
        self.has_failed = true;
        self.builder.linker.problems.add_error_with(|| {
            Problem::error(
                name.span,
                format!(
                    "{} is not among the arguments on the left side",
                    quoted(name.text)
                ),
            )
            .suggest(name.text, self.bindings.keys().copied())
        });
        Expr::number(0u32)
    }

    fn call(
        &mut self,
        form: &Form<'a>,
        callee: Callee<'a>,
        arguments: &[Form<'a>],
        place: Place<'_, 'a>,
    ) -> Expr {
        let own = self.builder.file.callee(form, place.case.definition);
        if let Some(window) = place.window
            && let Some(Ok(member)) = own.map(|index| {
                window
                    .values
                    .binary_search_by_key(&index, |(definition, _)| *definition)
            })
        {
            return self.earlier_value(form, &window.values[member].1, window, place);
        }
        let mut values: Vec<_> = arguments
            .iter()
            .map(|argument| self.expr(argument, place))
            .collect();
        let function = match callee {
            Callee::Prelude(name) => self.builder.prelude(name),
            Callee::Indexed(indexed) => self.builder.indexed(indexed, form.span),
            Callee::Named(name) => match (
                self.builder.file.meaning(name.text, place.case.definition),
                values.len(),
            ) {
                (Meaning::Defined(index), _) => self.builder.define(index),
                (Meaning::Outside, _)
                    if self.bindings.contains_key(name.text) && !prelude::defines(name.text) =>
                {
                    let problem = Problem::error(
                        name.span,
                        format!("{} is a variable, not a function", quoted(name.text)),
                    );
                    return self.fail(problem.help("a product needs its `*`"));
                }
                (Meaning::Outside, _) => return self.outside(name, values, form.span),
                (Meaning::Identity, 1) => return values.remove(0),
                (Meaning::Successor, 1) => {
                    return Expr::binary(Operator::Add, values.remove(0), Expr::number(1u32));
                }
                (Meaning::Zero, 1) if values[0].callees().next().is_none() => {
                    return Expr::number(0u32);
                }
                // The argument may not halt.
                (Meaning::Zero, 1) => {
                    return Expr::binary(Operator::Mul, Expr::number(0u32), values.remove(0));
                }
                (_, given) => {
                    return self.fail(Problem::error(
                        form.span,
                        format!(
                            "{} takes 1 argument, but is given {given}",
                            quoted(name.text)
                        ),
                    ));
                }
            },
        };
        self.checked_call(function, values, form.span)
    }

    fn outside(&mut self, name: Name<'a>, mut values: Vec<Expr>, span: Span) -> Expr {
        let linker = &mut *self.builder.linker;
        let projection = short_projection(name.text).filter(|_| linker.is_unclaimed(name));
        let function = match (linker.shorthand(name), projection) {
            (Some(it), _) if it.fits(&values) => return it.expand(values.remove(0)),
            (Some(it), _) => return self.fail(it.misfit(name)),
            (_, Some(index)) => self.builder.indexed(
                Indexed::Projection {
                    arity: values.len(),
                    index,
                },
                span,
            ),
            _ => self.builder.outside(name),
        };
        self.checked_call(function, values, span)
    }

    fn earlier_value(
        &mut self,
        call: &Form<'a>,
        values: &[Var],
        window: &Window,
        place: Place<'_, 'a>,
    ) -> Expr {
        if call
            .parts()
            .any(|part| matches!(part.shape, Shape::Name(name) if self.bound.contains(&name)))
        {
            let message = "this call is not primitive recursive: its argument is the variable of a sum or a search";
            return self.fail(Problem::error(call.span, message));
        }
        match place
            .case
            .lag(call, window.on, window.order, self.builder.file)
        {
            Ok(lag) => Expr::Var(values[lag - 1]),
            Err(problem) => self.fail(problem),
        }
    }

    fn checked_call(
        &mut self,
        function: Option<FunctionId>,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let linker = &mut *self.builder.linker;
        let Some(function) =
            function.filter(|&function| linker.check_call(function, arguments.len(), span))
        else {
            self.has_failed = true;
            return Expr::number(0u32);
        };
        self.partial += usize::from(!linker.surely_halts(function));
        Expr::Call(function, arguments)
    }

    /// Only the first case that holds is evaluated.
    fn cases(&mut self, cases: &Cases<'a>, first: usize, result: Var, place: Place<'_, 'a>) {
        let choose = |this: &mut Self, value| {
            let value = this.expr(value, place);
            this.assign(result, value);
        };
        if let [(condition, value)] = &cases.guarded[first..]
            && let Shape::Binder(binder) = &condition.shape
            && is_endless_test(binder)
            && let Some(Shape::Name(otherwise)) = cases.otherwise.as_ref().map(|form| &form.shape)
            && is_undefined(otherwise)
        {
            // Only here does a search that never ends mean the same as a test that fails.
            self.binder(binder, place);
            choose(self, value);
        } else if let Some((condition, value)) = cases.guarded.get(first) {
            let condition = self.expr(condition, place);
            let then = self.block(|this| choose(this, value));
            let otherwise = self.block(|this| this.cases(cases, first + 1, result, place));
            self.push(StatementKind::If {
                condition,
                then,
                otherwise,
            });
        } else if let Some(value) = &cases.otherwise {
            choose(self, value);
        } else {
            let problem = Problem::warning(
                self.span,
                "there is no `otherwise`, so this is undefined where no case holds",
            );
            self.builder
                .linker
                .problems
                .add(problem.help("end with `otherwise` to keep it primitive recursive"));
            self.never_halt();
        }
    }

    fn binder(&mut self, binder: &Binder<'a>, place: Place<'_, 'a>) -> Var {
        let from = binder.from.as_ref().map(|from| self.expr(from, place));
        let below = binder.below.as_ref().map(|below| self.expr(below, place));
        let has_start = from.is_some();
        let index = self.store(binder.variable.text, from.unwrap_or(Expr::number(0u32)));
        let name = binder.variable.text;
        let (shadowed, partial_before) =
            (self.bindings.insert(name, Expr::Var(index)), self.partial);
        self.bound.push(name);
        let mut value = Expr::number(0u32);
        let statements = self.block(|this| value = this.expr(&binder.body, place));
        self.bound.pop();
        self.bindings.remove(name);
        self.bindings.extend(shadowed.map(|outer| (name, outer)));
        let pass = Pass {
            index,
            statements,
            value,
        };
        let Some(below) = below else {
            if let Err(problem) =
                super::search_body::check(&binder.body, &mut self.builder.linker.problems)
            {
                self.fail(problem);
            }
            return self.search(pass);
        };
        let count = if has_start {
            Expr::binary(Operator::Sub, below, Expr::Var(index))
        } else {
            below
        };
        // A derivation evaluates every pass, which shows only if one of them may not halt.
        let may_stop_early = self.partial == partial_before;
        self.bounded(binder.kind, count, pass, may_stop_early)
    }

    /// A recursion works out every earlier value, but cases need only those that they name. So one
    /// equation that was split into these two must not be undefined anywhere.
    pub fn refuse_gaps(&mut self, step: &Case<'_, 'a>, base: &Case<'_, 'a>) {
        let span = step.equation.name.span;
        if self.partial > 0 && span == base.equation.name.span {
            let problem = Problem::error(
                span,
                "this recursion by cases may be undefined on a smaller argument",
            );
            self.fail(
                problem
                    .help("give it a value for every argument from 0 on, ending with `otherwise`"),
            );
        }
    }

    pub(super) fn count_partial(&mut self) {
        self.partial += 1;
    }

    fn never_halt(&mut self) {
        self.count_partial();
        self.push(StatementKind::While {
            condition: Expr::number(1u32),
            body: Vec::new(),
        });
    }

    pub(super) fn append(&mut self, statements: Vec<Statement>) {
        self.statements.extend(statements);
    }

    pub(super) fn mark(&mut self, label: String) {
        self.statements.push(Statement {
            labels: vec![label],
            ..Statement::at(self.span, StatementKind::Mark)
        });
    }

    fn fail(&mut self, problem: Problem) -> Expr {
        self.has_failed = true;
        self.builder.linker.problems.add(problem);
        Expr::number(0u32)
    }
}

/// Whether it is an `exists` with no bound, which no run can find to be false.
fn is_endless_test(binder: &Binder<'_>) -> bool {
    binder.kind == BinderKind::Exists && binder.below.is_none()
}

pub(super) fn is_undefined(name: &str) -> bool {
    matches!(name, "undefined" | "↑" | "⊥")
}
