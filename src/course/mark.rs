//! The mark of one submission.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::measure;
use super::restrictions::Restrictions;
use crate::check::{CheckOptions, Report, Verdict, check, decimals};
use crate::error::{Error, Result};
use crate::ir::{Cfg, Program, lower};
use crate::limit::Deadline;

/// The verdict on a submission that cannot be read or breaks a restriction.
pub(super) const ERROR: &str = "error";

/// What all the submissions are held to.
pub(crate) struct Exercise {
    pub reference: Cfg,
    pub arity: usize,
    pub bound: Option<BigUint>,
    pub restrictions: Restrictions,
}

/// It serialises as an element of `--format json`.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Row {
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
pub(crate) struct Difference {
    pub inputs: Vec<String>,
    pub left: String,
    pub right: String,
    pub least: bool,
}

impl Exercise {
    /// Marks the submission called `file`, which may have been unreadable.
    pub fn mark(&self, file: String, submission: Result<Program>, deadline: &Deadline) -> Row {
        let mut row = Row {
            file,
            ..Row::default()
        };
        if let Err(error) = submission.and_then(|program| self.fill(&mut row, &program, deadline)) {
            row.refuse(&error);
        }
        row
    }

    fn fill(&self, row: &mut Row, program: &Program, deadline: &Deadline) -> Result<()> {
        row.size = Some(measure::size(program));
        row.loop_depth = measure::loop_depth(program, &deadline.share(0.2));
        self.restrictions.enforce(program, deadline)?;
        let submission = lower(program);
        let options = CheckOptions {
            bound: self.bound.clone(),
            arity: Some(self.arity),
            timeout: deadline.remaining(),
            ..CheckOptions::default()
        };
        row.record(check(&self.reference, &submission, &options));
        Ok(())
    }
}

impl Row {
    /// The row of a submission whose marking was cut short.
    pub fn unknown(file: String, note: String) -> Self {
        Self {
            file,
            verdict: Verdict::Unknown.to_string(),
            note,
            ..Self::default()
        }
    }

    fn refuse(&mut self, error: &Error) {
        self.verdict = match error.is_unknown() {
            true => Verdict::Unknown.to_string(),
            false => ERROR.to_owned(),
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

    fn record(&mut self, report: Report) {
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
