//! Why a question got no answer.

use std::fmt::{self, Display};

use crate::limit::Limit;
use crate::syntax::Diagnostics;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a question got no answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// What was given does not fit what was asked for.
    BadInput(String),
    /// A program's text has errors.
    Unreadable(Diagnostics),
    /// A limit was reached first.
    Limit(Limit),
    /// The result exists, but is past the fixed limit that the message names.
    TooLarge(String),
    /// The result was seen to be wrong, and is withheld.
    Fault(Fault),
}

/// simeq caught one of its own results being wrong, and withheld it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(pub(crate) String);

impl Error {
    pub(crate) fn bad_input(message: impl Display) -> Self {
        Self::BadInput(message.to_string())
    }

    /// Whether the answer is `unknown`, rather than the question at fault.
    pub fn is_unknown(&self) -> bool {
        !matches!(self, Self::BadInput(_) | Self::Unreadable(_))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadInput(message) | Self::TooLarge(message) => f.write_str(message),
            Self::Unreadable(errors) => errors.fmt(f),
            Self::Limit(limit) => limit.fmt(f),
            Self::Fault(fault) => fault.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a fault in simeq: {}, so it is withheld", self.0)
    }
}

impl std::error::Error for Fault {}

impl From<Diagnostics> for Error {
    fn from(errors: Diagnostics) -> Self {
        Self::Unreadable(errors)
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}
