//! Exercises: their rules, expected values and marks. Nothing here opens a file or starts a process.

pub(crate) mod expectation;
mod mark;
mod measure;
mod other_reading;
mod restrictions;
pub(crate) mod table;

pub(crate) use mark::{Exercise, Row, Submission};
pub(crate) use other_reading::Suspect;
pub use restrictions::Restrictions;
