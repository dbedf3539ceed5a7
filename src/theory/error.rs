//! Why a number, a construction or a census could not be made.

use std::fmt;

use crate::limit::Limit;
use crate::translate::Refusal;

pub(super) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// What was given does not fit what was asked for.
    Unfit(String),
    /// The result exists, but is past the limit that the message names.
    TooLarge(String),
    Limit(Limit),
}

impl Failure {
    pub(super) fn unfit(message: impl fmt::Display) -> Self {
        Self::Unfit(message.to_string())
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Limit(limit) => Self::Limit(limit),
            other => Self::unfit(other),
        }
    }
}
