//! Everything that a front end may ask, with the wording of the answers. The public types are kept
//! apart from the inner layers', which are free to change.

mod check;
mod classes;
mod debug;
mod draw;
mod explain;
mod hint;
mod playground;
mod proof;
mod report;
mod run;
mod translate;
mod verify;

use std::str::FromStr;
use std::time::Duration;

use crate::ir::{Language, Program};
use crate::syntax::{self, Diagnostics, NoFiles, ReadOptions};

pub use check::{CheckOptions, Counterexample, Report, check};
pub use debug::{DebugOptions, Goal, Snapshot, debug};
pub(crate) use draw::picture;
pub use draw::{DrawOptions, PictureFormat, draw};
pub(crate) use explain::explain_graph;
pub use explain::{ExplainOptions, Explanation, explain};
pub use hint::{Hint, HintOptions, Repair, hint};
pub(crate) use playground::{LinkedExercise, Request, Source};
pub(crate) use proof::{ProofText, certify};
pub(crate) use report::{ReportText, abridged};
pub(crate) use run::without_oracles;
pub use run::{Outcome, Run, RunOptions, run};
pub use translate::translate;
pub(crate) use verify::verify_graphs;
pub use verify::{Verification, verify};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

impl Program {
    /// The language that it is written in.
    pub fn language(&self) -> Language {
        self.language
    }
}

/// Reads a program that calls no other file, and drops the warnings. See [`parse`](crate::parse).
impl FromStr for Program {
    type Err = Diagnostics;

    fn from_str(text: &str) -> Result<Self, Diagnostics> {
        Ok(syntax::parse("program", text, &ReadOptions::default(), &NoFiles)?.program)
    }
}
