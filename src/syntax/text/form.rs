//! An expression as it is written, before its names are resolved.

use num_bigint::BigUint;

use super::{Indexed, Name, Parse};
use crate::ir::{Operator, Span};
use crate::limit::deeper;
use crate::syntax::diagnostic::Problem;
use crate::syntax::limits::MAX_NESTING;

#[derive(Clone, Debug)]
pub(crate) struct Form<'a> {
    pub shape: Shape<'a>,
    pub span: Span,
    /// Whether it stands in brackets of its own.
    pub bracketed: bool,
    height: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape<'a> {
    Number(BigUint),
    Name(&'a str),
    Not(Box<Form<'a>>),
    Binary(Operator, Box<Form<'a>>, Box<Form<'a>>),
    Call(Callee<'a>, Vec<Form<'a>>),
    Cases(Cases<'a>),
    Binder(Box<Binder<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Callee<'a> {
    Named(Name<'a>),
    /// What a notation such as `x!` stands for, whatever else has that name.
    Prelude(&'static str),
    Indexed(Indexed),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cases<'a> {
    /// Each condition with its value.
    pub guarded: Vec<(Form<'a>, Form<'a>)>,
    pub otherwise: Option<Box<Form<'a>>>,
}

/// A sum, product, quantifier or search over the values of a variable.
#[derive(Clone, Debug)]
pub(crate) struct Binder<'a> {
    pub kind: BinderKind,
    pub variable: Name<'a>,
    /// The first value, if it is not 0.
    pub from: Option<Form<'a>>,
    /// One past the last value. Only a search or `exists` may have none.
    pub below: Option<Form<'a>>,
    pub body: Form<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinderKind {
    Sum,
    Product,
    Exists,
    ForAll,
    Least,
}

impl BinderKind {
    /// For a sum or a quantifier over `variable` that has no bound and needs one.
    pub(in crate::syntax) fn unbounded(span: Span, variable: Name<'_>) -> Problem {
        let problem = Problem::error(span, "only a search may be unbounded");
        problem.help(format!("give a bound, as in `{} < n`", variable.text))
    }
}

impl<'a> Form<'a> {
    pub(in crate::syntax) fn new(shape: Shape<'a>, span: Span) -> Parse<Self> {
        let mut height = 0;
        shape.for_each_child(&mut |child| height = height.max(child.height + 1));
        if height as usize > MAX_NESTING {
            return Err(Self::too_deep(span));
        }
        Ok(Self {
            shape,
            span,
            bracketed: false,
            height,
        })
    }

    pub(in crate::syntax) fn too_deep(span: Span) -> Problem {
        Problem::error(
            span,
            format!("this expression is past the nesting limit of {MAX_NESTING} levels"),
        )
    }

    pub fn number(value: impl Into<BigUint>, span: Span) -> Self {
        Self {
            shape: Shape::Number(value.into()),
            span,
            bracketed: false,
            height: 0,
        }
    }

    pub fn name(name: Name<'a>) -> Self {
        Self {
            shape: Shape::Name(name.text),
            span: name.span,
            bracketed: false,
            height: 0,
        }
    }

    pub(in crate::syntax) fn binary(operator: Operator, left: Self, right: Self) -> Parse<Self> {
        let span = Span {
            end: left.span.end.max(right.span.end),
            ..left.span
        };
        Self::new(
            Shape::Binary(operator, Box::new(left), Box::new(right)),
            span,
        )
    }

    pub(in crate::syntax) fn successor(self) -> Parse<Self> {
        let one = Self::number(1u32, self.span);
        Self::binary(Operator::Add, self, one)
    }

    /// Whether it is written as a statement that is true or false.
    pub fn is_predicate(&self) -> bool {
        use Operator::*;
        match &self.shape {
            Shape::Not(_) | Shape::Binary(Eq | Ne | Lt | Le | Gt | Ge | And | Or, ..) => true,
            Shape::Call(Callee::Prelude(name), _) => *name == "divides",
            Shape::Binder(binder) => matches!(binder.kind, BinderKind::Exists | BinderKind::ForAll),
            _ => false,
        }
    }

    /// This form and all those inside it, in the order of the text.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            let known = pending.len();
            part.shape.for_each_child(&mut |child| pending.push(child));
            pending[known..].reverse();
            Some(part)
        })
    }

    /// The variables in it that none of its own sums or searches binds, with repetitions.
    pub fn free_names(&self) -> Vec<&'a str> {
        let mut names = Vec::new();
        self.note_free_names(&mut Vec::new(), &mut names);
        names
    }

    fn note_free_names(&self, bound: &mut Vec<&'a str>, names: &mut Vec<&'a str>) {
        deeper(|| match &self.shape {
            Shape::Name(name) => names.extend((!bound.contains(name)).then_some(name)),
            Shape::Binder(binder) => {
                for limit in binder.from.iter().chain(&binder.below) {
                    limit.note_free_names(bound, names);
                }
                bound.push(binder.variable.text);
                binder.body.note_free_names(bound, names);
                bound.pop();
            }
            shape => shape.for_each_child(&mut |child| child.note_free_names(bound, names)),
        });
    }

    /// Visits this form and all those inside it, parents first.
    pub fn for_each_mut(&mut self, mut visit: impl FnMut(&mut Self)) {
        let mut pending = vec![self];
        while let Some(part) = pending.pop() {
            visit(part);
            match &mut part.shape {
                Shape::Number(_) | Shape::Name(_) => {}
                Shape::Not(operand) => pending.push(operand),
                Shape::Binary(_, left, right) => pending.extend([&mut **left, &mut **right]),
                Shape::Call(_, arguments) => pending.extend(arguments),
                Shape::Cases(Cases { guarded, otherwise }) => {
                    pending.extend(guarded.iter_mut().flat_map(|(test, value)| [test, value]));
                    pending.extend(otherwise.as_deref_mut());
                }
                Shape::Binder(binder) => {
                    let Binder {
                        from, below, body, ..
                    } = &mut **binder;
                    pending.extend(from.iter_mut().chain(below).chain([body]));
                }
            }
        }
    }
}

impl<'a> Shape<'a> {
    fn for_each_child<'f>(&'f self, visit: &mut impl FnMut(&'f Form<'a>)) {
        match self {
            Self::Number(_) | Self::Name(_) => {}
            Self::Not(operand) => visit(operand),
            Self::Binary(_, left, right) => {
                visit(left);
                visit(right);
            }
            Self::Call(_, arguments) => arguments.iter().for_each(visit),
            Self::Cases(cases) => {
                let guarded = cases
                    .guarded
                    .iter()
                    .flat_map(|(condition, value)| [condition, value]);
                guarded.chain(cases.otherwise.as_deref()).for_each(visit);
            }
            Self::Binder(binder) => binder
                .from
                .iter()
                .chain(&binder.below)
                .chain([&binder.body])
                .for_each(visit),
        }
    }
}
