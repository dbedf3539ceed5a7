//! The mark of one submission.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::check::{Report, Verdict, decimals};
use crate::cli::Error;
use crate::cli::child::Failure;

/// The verdict on a submission that cannot be read or breaks a restriction.
pub(super) const ERROR: &str = "error";

/// It serialises as an element of `--format json`.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::cli) struct Row {
    pub file: String,
    pub verdict: String,
    pub bound: Option<String>,
    pub counterexample: Option<Difference>,
    pub size: Option<usize>,
    pub loop_depth: Option<usize>,
    /// How the verdict is known, or what stood in the way.
    pub note: String,
}

/// Its fields are those of `check REFERENCE SUBMISSION`.
#[derive(Debug, Serialize, Deserialize)]
pub(in crate::cli) struct Difference {
    pub inputs: Vec<String>,
    pub left: String,
    pub right: String,
    pub least: bool,
}

impl Row {
    pub fn new(file: &Path) -> Self {
        Self {
            file: file.display().to_string(),
            ..Self::default()
        }
    }

    pub fn failed(file: &Path, failure: &Failure) -> Self {
        Self {
            verdict: Verdict::Unknown.to_string(),
            note: failure.to_string(),
            ..Self::new(file)
        }
    }

    pub fn refuse(&mut self, error: &Error) {
        self.verdict = match error {
            Error::Limit(_) => Verdict::Unknown.to_string(),
            _ => ERROR.to_owned(),
        };
        self.note = match error {
            Error::Unreadable(errors) => errors.iter().next().map_or_else(String::new, |first| {
                let place = if first.file == self.file {
                    String::new()
                } else {
                    format!(" of {}", first.file)
                };
                format!("line {}{place}: {}", first.line, first.message)
            }),
            other => other.to_string(),
        };
    }

    pub fn record(&mut self, report: Report) {
        self.verdict = report.verdict.to_string();
        self.bound = report.bound.map(|bound| bound.to_string());
        self.note = match report.verdict {
            Verdict::Equivalent => report.method,
            Verdict::Different => String::new(),
            Verdict::Agree if report.obstacles.is_empty() => report.method,
            Verdict::Agree | Verdict::Unknown => report.obstacles.join("; "),
        };
        self.counterexample = report.counterexample.map(|found| Difference {
            inputs: decimals(&found.inputs),
            left: found.left.to_string(),
            right: found.right.to_string(),
            least: found.least,
        });
    }
}
