//! Exercises: their rules, marks, hints and sheets. Nothing here opens a file or starts a process.

pub(crate) mod expectation;
mod feedback;
mod glance;
mod hint;
mod mark;
mod measure;
mod other_reading;
mod restrictions;
mod samples;
mod settings;
pub(crate) mod sheet;
pub(crate) mod table;

pub(crate) use feedback::Feedback;
pub(crate) use hint::{Hint, check_for_a_hint};
pub(crate) use mark::{Depth, Exercise, Mark, Row, Submission};
pub(crate) use other_reading::Suspect;
pub use restrictions::Restrictions;
pub(crate) use restrictions::{macros_named, prelude_named};
pub(crate) use settings::{Names, Natural, Settings};
