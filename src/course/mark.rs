//! The mark of one submission.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::restrictions::Restrictions;
use super::{Suspect, measure};
use crate::check::{CheckOptions, Report, Verdict, check, decimals};
use crate::error::{Error, Result};
use crate::ir::{Cfg, lower};
use crate::limit::Deadline;
use crate::syntax::{Files, Parsed, ReadOptions, Severity};

/// The verdict on a submission that cannot be read or breaks a restriction.
pub(super) const ERROR: &str = "error";

/// What all the submissions are held to.
pub(crate) struct Exercise {
    pub reference: Cfg,
    pub arity: usize,
    pub bound: Option<BigUint>,
    pub restrictions: Restrictions,
}

/// A program that was handed in, and how it was read.
pub(crate) struct Submission<'a> {
    pub parsed: Parsed,
    pub options: ReadOptions,
    pub files: &'a dyn Files,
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
    /// How the verdict is known, or what stood in the way, and any doubts about the reading.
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
    pub fn mark(
        &self,
        file: String,
        submission: Result<Submission<'_>>,
        deadline: &Deadline,
    ) -> Row {
        let mut row = Row {
            file,
            ..Row::default()
        };
        match submission {
            Ok(submission) => {
                if let Err(error) = self.fill(&mut row, &submission, deadline) {
                    row.refuse(&error);
                }
                row.note_doubts(&submission.parsed);
            }
            Err(error) => row.refuse(&error),
        }
        row
    }

    fn fill(&self, row: &mut Row, submission: &Submission<'_>, deadline: &Deadline) -> Result<()> {
        let program = &submission.parsed.program;
        row.size = Some(measure::size(program));
        row.loop_depth = measure::loop_depth(program, &deadline.share(0.2));
        self.restrictions.enforce(program, deadline)?;
        let cfg = &lower(program);
        let options = CheckOptions {
            bound: self.bound.clone(),
            arity: Some(self.arity),
            timeout: deadline.remaining(),
            ..CheckOptions::default()
        };
        let report = check(&self.reference, cfg, &options);
        let suspect = Suspect {
            cfg,
            options: &submission.options,
            files: submission.files,
        };
        let other_reading = suspect.other_reading(&self.reference, &report, deadline);
        row.record(report);
        if let Some(reading) = other_reading {
            row.add_note(&reading.to_string());
        }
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

    fn add_note(&mut self, note: &str) {
        if !self.note.is_empty() {
            self.note += "; ";
        }
        self.note += note;
    }

    fn note_doubts(&mut self, parsed: &Parsed) {
        const MOST_SHOWN: usize = 5;
        if !parsed.own_flags.is_empty() {
            self.add_note(&format!(
                "its own comment gives `{}`",
                parsed.own_flags.join(" ")
            ));
        }
        let mut warnings = parsed
            .warnings
            .iter()
            .filter(|it| it.severity == Severity::Warning);
        for warning in warnings.by_ref().take(MOST_SHOWN) {
            self.add_note(&format!(
                "warning on line {}: {}",
                warning.line, warning.message
            ));
        }
        if warnings.next().is_some() {
            self.add_note("and more warnings");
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
