//! The textbook's shorter ways to define a primitive recursive function.

use super::{Expr, FunctionId, Var};

/// Each is a function whose inputs are its first variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shorthand {
    /// `then` if the last input is not 0, and else `otherwise`. It is printed where it is called.
    Cases { then: Expr, otherwise: Expr },
    /// The least last argument for which this call gives 0, or the last input if that is less. The
    /// output variable stands for the argument.
    BoundedSearch(Expr),
    /// One of several functions that recurse together on the last input. It is the one whose
    /// previous value is the output variable.
    Simultaneous(Vec<Strand>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Strand {
    pub function: FunctionId,
    /// Stands for its previous value in the steps.
    pub previous: Var,
    pub base: Expr,
    pub step: Expr,
}

impl Shorthand {
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Cases { then, otherwise } => vec![then, otherwise],
            Self::BoundedSearch(test) => vec![test],
            Self::Simultaneous(strands) => {
                strands.iter().flat_map(|it| [&it.base, &it.step]).collect()
            }
        }
    }
}
