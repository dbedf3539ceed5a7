//! Why a command ended without its result.

use std::fmt::Display;
use std::io;
use std::path::Path;

pub(super) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub(super) enum Error {
    NoAnswer(crate::Error),
    /// Whoever was reading the output has stopped, as `head` does.
    ClosedPipe,
}

impl Error {
    /// Bad usage or bad input, in a phrase that follows "error: ".
    pub fn bad_input(message: impl Display) -> Self {
        Self::NoAnswer(crate::Error::bad_input(message))
    }

    /// "cannot `verb` `path`", and why.
    pub fn file(verb: &str, path: &Path, error: &io::Error) -> Self {
        let (path, cause) = (path.display(), cause(error));
        Self::bad_input(format!("cannot {verb} {path}: {cause}"))
    }
}

impl<T: Into<crate::Error>> From<T> for Error {
    fn from(error: T) -> Self {
        Self::NoAnswer(error.into())
    }
}

/// For writes to stdout. An error about a file goes through [`Error::file`].
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::bad_input(format!("cannot write the output: {}", cause(&error))),
        }
    }
}

/// The system's words for an error, without its number.
pub(super) fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or(&text);
    words.to_owned()
}
