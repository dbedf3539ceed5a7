//! What the names in an expression stand for, for reading it and for writing it.

use std::sync::Arc;

use super::certificate::Definition;
use super::lemmas;
use super::math::{Binder, Function, Head, Math, Side, Symbol};
use super::names::{PASS, variable_names};
use crate::ir::{Operator, Routine, Var};
use crate::limit::deeper;
use crate::syntax::{BinderKind, Callee, Form, Shape, read_expressions};

const MAX_SIZE: u32 = 10_000;

#[derive(Clone, Default)]
pub(crate) struct Scope<'a> {
    /// The text of each [`Symbol::Argument`], such as `n` or `old(X1)`. Any other is `input(n)`.
    pub(super) arguments: Vec<Option<String>>,
    /// The name of each [`Symbol::Now`], if these are a loop's claims.
    pub(super) variables: Vec<Arc<str>>,
    pub(super) definitions: &'a [Definition],
}

/// Why a text could not be read.
#[derive(Debug)]
pub(crate) enum Unread {
    Malformed(String),
    /// It speaks of something that the programs do not have.
    Misfit(String),
}

pub(super) type Read<T> = Result<T, Unread>;

impl<T: Into<String>> From<T> for Unread {
    fn from(message: T) -> Self {
        Self::Malformed(message.into())
    }
}

impl<'a> Scope<'a> {
    pub fn of_parameters(names: &[impl ToString]) -> Self {
        Self {
            arguments: names.iter().map(|name| Some(name.to_string())).collect(),
            ..Self::default()
        }
    }

    /// For the claims of a routine's loops.
    pub fn of_loop(routine: &Routine) -> Self {
        let variables = variable_names(routine);
        let old = |input: &Option<Var>| Some(format!("old({})", variables[(*input)?.index()]));
        Self {
            arguments: routine.signature.inputs.iter().map(old).collect(),
            variables,
            definitions: &[],
        }
    }

    /// For a routine's contract, which cannot speak of its variables.
    pub fn of_contract(routine: &Routine) -> Self {
        Self {
            variables: Vec::new(),
            ..Self::of_loop(routine)
        }
    }

    pub fn knowing(self, definitions: &'a [Definition]) -> Self {
        Self {
            definitions,
            ..self
        }
    }

    pub fn read(&self, text: &str) -> Read<Math> {
        let [math] = self
            .read_list(text)?
            .try_into()
            .map_err(|_| "expected one expression")?;
        Ok(math)
    }

    /// Expressions with commas between them.
    pub fn read_list(&self, text: &str) -> Read<Vec<Math>> {
        let names = self.variables.iter().map(|name| &**name);
        let names = names.chain(self.arguments.iter().flatten().map(String::as_str));
        let forms = read_expressions(text, names.collect())?;
        forms
            .iter()
            .map(|form| self.resolve(form, &mut Vec::new()))
            .collect()
    }

    /// `bound` has the value of each index in scope, by name.
    fn resolve<'t>(&self, form: &Form<'t>, bound: &mut Vec<(&'t str, Math)>) -> Read<Math> {
        let math = deeper(|| match &form.shape {
            Shape::Number(value) => Ok(Math::number(value.clone())),
            Shape::Name(name) => match bound.iter().rfind(|(known, _)| known == name) {
                Some((_, index)) => Ok(index.clone()),
                None => self.symbol(name).map(Math::from),
            },
            Shape::Not(operand) => Ok(self.resolve(operand, bound)?.not()),
            Shape::Binary(operator, left, right) => Ok(self
                .resolve(left, bound)?
                .with(*operator, &self.resolve(right, bound)?)),
            Shape::Cases(cases) => {
                let mut value =
                    self.resolve(cases.otherwise.as_ref().ok_or("expected `else`")?, bound)?;
                for (condition, then) in cases.guarded.iter().rev() {
                    value = self
                        .resolve(condition, bound)?
                        .choose(&self.resolve(then, bound)?, &value);
                }
                Ok(value)
            }
            Shape::Call(Callee::Named(name), arguments) => self.call(name.text, arguments, bound),
            Shape::Call(Callee::Prelude(name), arguments) => {
                Self::default().function(name, self.resolve_all(arguments, bound)?)
            }
            Shape::Call(Callee::Indexed(_), _) => Err("a projection has no place here".into()),
            Shape::Binder(binder) => {
                let below = self.resolve(
                    binder.below.as_ref().ok_or("a search needs a bound here")?,
                    bound,
                )?;
                let from = binder
                    .from
                    .as_ref()
                    .map(|from| self.resolve(from, bound))
                    .transpose()?;
                let local = Symbol::Local(bound.len());
                bound.push((binder.variable.text, local.clone().into()));
                let body = self.resolve(&binder.body, bound);
                bound.pop();
                Ok(bind(binder.kind, from, &below, &local, body?))
            }
        })?;
        if math.size() > MAX_SIZE {
            Err("this expression is too large".into())
        } else {
            Ok(math)
        }
    }

    fn resolve_all<'t>(
        &self,
        forms: &[Form<'t>],
        bound: &mut Vec<(&'t str, Math)>,
    ) -> Read<Vec<Math>> {
        forms.iter().map(|form| self.resolve(form, bound)).collect()
    }

    fn symbol(&self, name: &str) -> Read<Symbol> {
        match self.argument(name) {
            Some(argument) => Ok(argument),
            None if name == PASS && !self.variables.is_empty() => Ok(Symbol::Pass),
            None => self.variable(name).map(Symbol::Now),
        }
    }

    fn argument(&self, text: &str) -> Option<Symbol> {
        self.arguments
            .iter()
            .position(|known| known.as_deref() == Some(text))
            .map(Symbol::Argument)
    }

    fn variable(&self, name: &str) -> Read<Var> {
        let key = crate::ir::variable_key;
        let exact = self.variables.iter().position(|known| **known == *name);
        let index = exact.or_else(|| {
            self.variables
                .iter()
                .position(|known| key(known) == key(name))
        });
        Ok(Var(
            index.ok_or_else(|| Unread::Misfit(format!("there is no variable `{name}` here")))?
                as u32,
        ))
    }

    fn call<'t>(
        &self,
        name: &str,
        arguments: &[Form<'t>],
        bound: &mut Vec<(&'t str, Math)>,
    ) -> Read<Math> {
        let count = |number| {
            usize::try_from(number)
                .ok()
                .filter(|&count| count > 0)
                .ok_or("expected a small number above 0")
        };
        let shapes: Vec<_> = arguments.iter().map(|argument| &argument.shape).collect();
        Ok(Math::from(match (name, &shapes[..]) {
            ("old", [Shape::Name(input)]) => {
                let spelled = self
                    .variable(input)
                    .map_or(*input, |var| &self.variables[var.index()]);
                self.argument(&format!("old({spelled})"))
                    .ok_or_else(|| Unread::Misfit(format!("`{input}` is not an input")))?
            }
            ("input", [Shape::Number(position)]) => Symbol::Argument(count(position)? - 1),
            ("entry", [Shape::Name(variable)]) => Symbol::Entry(self.variable(variable)?),
            ("left", [Shape::Number(visit), Shape::Name(name)]) => {
                Symbol::Visit(Side::Left, count(visit)?, (*name).into())
            }
            ("right", [Shape::Number(visit), Shape::Name(name)]) => {
                Symbol::Visit(Side::Right, count(visit)?, (*name).into())
            }
            ("oracle", [Shape::Name(oracle), ..]) => {
                return Ok(Math::call(
                    Function::Oracle((*oracle).into()),
                    self.resolve_all(&arguments[1..], bound)?,
                ));
            }
            _ => return self.function(name, self.resolve_all(arguments, bound)?),
        }))
    }

    fn function(&self, name: &str, arguments: Vec<Math>) -> Read<Math> {
        let defined = self
            .definitions
            .iter()
            .position(|definition| definition.name == name);
        let (function, arity) = match (defined, lemmas::function(name)) {
            (Some(index), _) => (Function::Defined(index), self.definitions[index].arity),
            (None, Some(known)) => (Function::Prelude(known.name), known.parameters.len()),
            (None, None) => return Err(format!("there is no total function `{name}` here").into()),
        };
        match arguments.len() == arity {
            true => Ok(Math::new(Head::Call(function), arguments)),
            false => Err(format!("`{name}` takes {arity} arguments").into()),
        }
    }
}

/// Any of the binders that can be written, as one of the four that count from 0.
fn bind(kind: BinderKind, from: Option<Math>, below: &Math, local: &Symbol, body: Math) -> Math {
    let is_in_range = from.map(|from| from.with(Operator::Le, &local.clone().into()));
    let (binder, body, outside) = match kind {
        BinderKind::Sum => (Binder::Sum, body, Math::zero()),
        BinderKind::Product => (Binder::Product, body, Math::one()),
        BinderKind::Exists => (Binder::Exists, body, Math::zero()),
        BinderKind::ForAll => (Binder::Exists, body.not(), Math::zero()),
        BinderKind::Least => (Binder::Least, body, Math::zero()),
    };
    let body = is_in_range.map_or(body.clone(), |test| test.choose(&body, &outside));
    let math = Math::bind(binder, below, local, &body);
    if kind == BinderKind::ForAll {
        math.not()
    } else {
        math
    }
}
