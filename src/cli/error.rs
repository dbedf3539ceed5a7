//! Why a command ended without its result.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

use super::{Status, output};
use crate::limit::Limit;
use crate::syntax::Diagnostics;
use crate::theory::Failure;

pub(super) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub(super) enum Error {
    /// Bad usage or bad input, in a phrase that follows "error: ".
    BadInput(String),
    /// A program's text has errors.
    Unreadable(Diagnostics),
    /// A limit was reached first.
    Limit(Limit),
    /// The result is past a limit that no flag raises, in a phrase that follows "unknown: ".
    TooLarge(String),
    /// Whoever was reading the output has stopped, as `head` does.
    ClosedPipe,
}

impl Error {
    pub fn bad_input(message: impl Display) -> Self {
        Self::BadInput(message.to_string())
    }

    /// "cannot `verb` `path`", and why.
    pub fn file(verb: &str, path: &Path, error: &io::Error) -> Self {
        let (path, cause) = (path.display(), cause(error));
        Self::BadInput(format!("cannot {verb} {path}: {cause}"))
    }

    /// Tells the user, and gives the status to exit with.
    pub fn report(&self) -> Status {
        match self {
            Self::BadInput(message) => {
                output::error(message);
                Status::BadInput
            }
            Self::Unreadable(errors) => {
                output::diagnostics(errors);
                Status::BadInput
            }
            Self::Limit(_) | Self::TooLarge(_) => {
                output::remark(format_args!("unknown: {self}"));
                Status::Unknown
            }
            Self::ClosedPipe => Status::Success,
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadInput(message) | Self::TooLarge(message) => f.write_str(message),
            Self::Unreadable(errors) => errors.fmt(f),
            Self::Limit(limit) => limit.fmt(f),
            Self::ClosedPipe => f.write_str("the output was closed"),
        }
    }
}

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

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Unfit(message) => Self::BadInput(message),
            Failure::TooLarge(message) => Self::TooLarge(message),
            Failure::Limit(limit) => Self::Limit(limit),
        }
    }
}

/// For writes to [`output::stream`]. An error about a file goes through [`Error::file`].
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::BadInput(format!("cannot write the output: {}", cause(&error))),
        }
    }
}

/// The system's words for an error, without its number.
pub(super) fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or(&text);
    words.to_owned()
}
