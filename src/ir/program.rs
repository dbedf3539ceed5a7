//! A program as it is written, with every function that it calls linked in.

use std::sync::Arc;

use num_bigint::BigUint;

use super::{Expr, FunctionId, Language, Operator, Shorthand, Var};

/// A parsed program.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) language: Language,
    /// A function calls only those before it.
    pub(crate) functions: Vec<Function>,
    pub(crate) main: FunctionId,
    /// The texts that spans point into; the program's own file comes first.
    pub(crate) sources: Vec<Arc<Source>>,
}

#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

/// A stretch of one source, in bytes. Generated code has the default span, whose line is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub source: u32,
    pub line: u32,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub signature: Signature,
    pub body: Body,
    /// Printed above the function; the parser leaves it empty.
    pub comment: Option<String>,
}

/// What a function is called, and how values get in and out of it.
#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub name: String,
    pub origin: Origin,
    pub span: Span,
    /// The name of each [`Var`]. All but the inputs start at 0.
    pub variables: Vec<String>,
    /// The variable that receives each argument, if any does.
    pub inputs: Vec<Option<Var>>,
    pub output: Var,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Written in the program's own file.
    Own,
    /// Taken from another file.
    Imported,
    /// Defined by the prelude under its `name`, and so open to a native implementation.
    Prelude,
    /// Stands for part of an expression, such as a bounded sum.
    Generated,
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Block(Vec<Statement>),
    /// One step of a strict derivation.
    Derived(Derivation),
    /// `f(x, y) = value`.
    Explicit(Expr),
    /// `f(x, 0) = base` and `f(x, y + 1) = step`, recursing on the input `on`. In `step` that
    /// input stands for `y`, and the output variable for `f(x, y)`.
    Recursive {
        on: Var,
        base: Expr,
        step: Expr,
    },
    /// A form that the translator writes. Once it is read back, it is a block.
    Shorthand(Shorthand),
    /// Any total function of the inputs, supplied from outside.
    Oracle,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Derivation {
    Zero,
    Successor,
    /// Picks the argument at this position, counted from 0.
    Projection(usize),
    Composition {
        outer: FunctionId,
        inner: Vec<FunctionId>,
    },
    Recursion {
        base: FunctionId,
        step: FunctionId,
    },
    /// Recursion with no parameters, from a constant.
    RecursionFrom {
        base: BigUint,
        step: FunctionId,
    },
    Minimisation(FunctionId),
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    /// Labels are in normal spelling, so equal labels are equal strings.
    pub labels: Vec<String>,
    pub kind: StatementKind,
    pub span: Span,
    /// Its last line is printed beside the statement, and any others above. The parser leaves it empty.
    pub comment: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    Assign(Var, Expr),
    Goto(String),
    IfGoto(Expr, String),
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Loop {
        count: Expr,
        body: Vec<Statement>,
    },
    While {
        condition: Expr,
        body: Vec<Statement>,
    },
    Skip,
    Halt,
    /// Carries labels that stand at the end of a block. It is no instruction and takes no step.
    Mark,
}

impl Program {
    /// The instructions, equations and steps of all its functions.
    pub(crate) fn size(&self) -> usize {
        let size = |function: &Function| match &function.body {
            Body::Block(block) if self.language.is_machine() => {
                block.iter().filter(|it| !it.labels.is_empty()).count()
            }
            Body::Block(block) => Statement::all_in(block).count(),
            Body::Oracle => 0,
            _ => 1,
        };
        self.functions.iter().map(size).sum()
    }
}

impl Function {
    /// Each function that it calls, with the statement or the definition that does.
    pub fn calls(&self) -> Vec<(FunctionId, Span)> {
        let callees: Vec<_> = match &self.body {
            Body::Block(block) => {
                let statements =
                    Statement::all_in(block).filter_map(|it| Some((it.kind.expr()?, it.span)));
                let calls =
                    statements.flat_map(|(expr, span)| expr.callees().map(move |it| (it, span)));
                return calls.collect();
            }
            Body::Derived(derivation) => derivation.parts(),
            Body::Explicit(value) => value.callees().collect(),
            Body::Recursive { base, step, .. } => base.callees().chain(step.callees()).collect(),
            Body::Shorthand(form) => form.exprs().into_iter().flat_map(Expr::callees).collect(),
            Body::Oracle => Vec::new(),
        };
        callees
            .into_iter()
            .map(|it| (it, self.signature.span))
            .collect()
    }
}

impl Derivation {
    /// The functions that it is made of.
    pub fn parts(&self) -> Vec<FunctionId> {
        match self {
            Self::Zero | Self::Successor | Self::Projection(_) => Vec::new(),
            Self::Composition { outer, inner } => inner.iter().chain([outer]).copied().collect(),
            Self::Recursion { base, step } => vec![*base, *step],
            Self::RecursionFrom { step: part, .. } | Self::Minimisation(part) => vec![*part],
        }
    }
}

impl Statement {
    /// A statement with no label and no comment.
    pub fn at(span: Span, kind: StatementKind) -> Self {
        Self {
            labels: Vec::new(),
            kind,
            span,
            comment: None,
        }
    }

    /// The statements of a block and of all the blocks inside it, in the order of the text.
    pub fn all_in(block: &[Self]) -> impl Iterator<Item = &Self> {
        let mut pending = vec![block.iter()];
        std::iter::from_fn(move || {
            loop {
                if let Some(statement) = pending.last_mut()?.next() {
                    pending.extend(statement.kind.blocks().rev().map(<[_]>::iter));
                    return Some(statement);
                }
                pending.pop();
            }
        })
    }
}

impl StatementKind {
    /// `var <- var + 1`.
    pub fn increment(var: Var) -> Self {
        Self::Assign(
            var,
            Expr::binary(Operator::Add, Expr::Var(var), Expr::number(1u32)),
        )
    }

    /// The expression that the statement itself evaluates.
    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Self::Assign(_, expr)
            | Self::IfGoto(expr, _)
            | Self::If {
                condition: expr, ..
            }
            | Self::Loop { count: expr, .. }
            | Self::While {
                condition: expr, ..
            } => Some(expr),
            Self::Goto(_) | Self::Skip | Self::Halt | Self::Mark => None,
        }
    }

    pub fn expr_mut(&mut self) -> Option<&mut Expr> {
        match self {
            Self::Assign(_, expr)
            | Self::IfGoto(expr, _)
            | Self::If {
                condition: expr, ..
            }
            | Self::Loop { count: expr, .. }
            | Self::While {
                condition: expr, ..
            } => Some(expr),
            Self::Goto(_) | Self::Skip | Self::Halt | Self::Mark => None,
        }
    }

    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = &[Statement]> {
        let blocks = match self {
            Self::If {
                then, otherwise, ..
            } => [Some(then), Some(otherwise)],
            Self::Loop { body, .. } | Self::While { body, .. } => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten().map(Vec::as_slice)
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Vec<Statement>> {
        let blocks = match self {
            Self::If {
                then, otherwise, ..
            } => [Some(then), Some(otherwise)],
            Self::Loop { body, .. } | Self::While { body, .. } => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }
}
