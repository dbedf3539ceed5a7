//! An expression as it is written, before its names are resolved.

use num_bigint::BigUint;

use super::{Indexed, Name, Parse};
use crate::ir::{Operator, Span};
use crate::syntax::diagnostic::Problem;
use crate::syntax::limits::MAX_NESTING;

#[derive(Debug)]
pub(in crate::syntax) struct Form<'a> {
    pub shape: Shape<'a>,
    pub span: Span,
    /// Whether it stands in brackets of its own.
    pub bracketed: bool,
    height: u32,
}

#[derive(Debug)]
pub(in crate::syntax) enum Shape<'a> {
    Number(BigUint),
    Name(&'a str),
    Not(Box<Form<'a>>),
    Binary(Operator, Box<Form<'a>>, Box<Form<'a>>),
    Call(Callee<'a>, Vec<Form<'a>>),
    Cases(Cases<'a>),
    Binder(Box<Binder<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) enum Callee<'a> {
    Named(Name<'a>),
    /// What a notation such as `x!` stands for, whatever else has that name.
    Prelude(&'static str),
    Indexed(Indexed),
}

#[derive(Debug, Default)]
pub(in crate::syntax) struct Cases<'a> {
    /// Each condition with its value.
    pub guarded: Vec<(Form<'a>, Form<'a>)>,
    pub otherwise: Option<Box<Form<'a>>>,
}

/// A sum, product, quantifier or search over the values of a variable.
#[derive(Debug)]
pub(in crate::syntax) struct Binder<'a> {
    pub kind: BinderKind,
    pub variable: Name<'a>,
    /// The first value, if it is not 0.
    pub from: Option<Form<'a>>,
    /// One past the last value. Only a search may have none.
    pub below: Option<Form<'a>>,
    pub body: Form<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum BinderKind {
    Sum,
    Product,
    Exists,
    ForAll,
    Least,
}

impl<'a> Form<'a> {
    pub fn new(shape: Shape<'a>, span: Span) -> Parse<Self> {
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

    pub fn too_deep(span: Span) -> Problem {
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

    pub fn binary(operator: Operator, left: Self, right: Self) -> Parse<Self> {
        let span = Span {
            end: left.span.end.max(right.span.end),
            ..left.span
        };
        Self::new(
            Shape::Binary(operator, Box::new(left), Box::new(right)),
            span,
        )
    }

    pub fn successor(self) -> Parse<Self> {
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
