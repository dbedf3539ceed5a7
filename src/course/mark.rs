//! The mark of one submission.

use serde::{Deserialize, Serialize};

use super::glance::Glance;
use super::restrictions::Restrictions;
use super::{Feedback, Hint, Suspect, check_for_a_hint, measure};
use crate::check::{CheckOptions, Report, Verdict, check, decimals};
use crate::error::{Error, Result};
use crate::ir::{Cfg, lower};
use crate::limit::Deadline;
use crate::syntax::{Files, Parsed, ReadOptions, Severity};

/// The verdict on a submission that cannot be read or breaks a restriction.
pub(super) const ERROR: &str = "error";
/// The verdict where nothing was handed in.
pub(super) const MISSING: &str = "missing";

/// What all the submissions are held to.
pub(crate) struct Exercise {
    pub reference: Cfg,
    /// Its arity is always given.
    pub question: CheckOptions,
    pub restrictions: Restrictions,
}

/// How far a submission is looked into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Depth {
    /// It is read, held to the restrictions and run a few times. If it passes, it has no verdict yet.
    Glance,
    /// The verdict, with its size and its loop depth.
    Measured,
    /// The verdict, and what a student is told at this level.
    For(Feedback),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub row: Row,
    /// Doubts about how it was read, which its student may see too.
    pub remarks: Vec<String>,
    /// Whether one of those is for a person to settle.
    pub is_in_doubt: bool,
    pub glance: Option<Glance>,
    pub hint: Hint,
}

/// A program that was handed in, and how it was read.
pub(crate) struct Submission<'a> {
    pub parsed: Parsed,
    pub options: ReadOptions,
    pub files: &'a dyn Files,
}

/// It serialises as an element of `--format json`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Difference {
    pub inputs: Vec<String>,
    pub left: String,
    pub right: String,
    pub least: bool,
}

impl Exercise {
    /// By default the arity is the reference's, or the assumption's if that is larger.
    pub fn new(reference: Cfg, mut question: CheckOptions, restrictions: Restrictions) -> Self {
        let widest = || reference.arity().max(question.premise.arity());
        question.arity = Some(question.arity.unwrap_or_else(widest));
        Self {
            reference,
            question,
            restrictions,
        }
    }

    pub fn arity(&self) -> usize {
        self.question.arity.unwrap_or(1)
    }

    pub(super) fn question_until(&self, deadline: &Deadline) -> CheckOptions {
        CheckOptions {
            timeout: deadline.remaining(),
            ..self.question.clone()
        }
    }

    /// Marks the submission called `file`, which may have been unreadable.
    pub fn mark(
        &self,
        file: String,
        submission: Result<Submission<'_>>,
        depth: Depth,
        deadline: &Deadline,
    ) -> Mark {
        let mut mark = Mark::from(Row {
            file,
            ..Row::default()
        });
        match submission {
            Ok(submission) => {
                if let Err(error) = self.fill(&mut mark, &submission, depth, deadline) {
                    mark.row.refuse(&error);
                }
                mark.note_doubts(&submission.parsed);
            }
            Err(error) => mark.row.refuse(&error),
        }
        mark
    }

    fn fill(
        &self,
        mark: &mut Mark,
        submission: &Submission<'_>,
        depth: Depth,
        deadline: &Deadline,
    ) -> Result<()> {
        let program = &submission.parsed.program;
        match depth {
            Depth::Glance => {
                mark.glance = Some(Glance::at(&lower(program), self, &deadline.share(0.5)));
                return self.restrictions.enforce(program, deadline);
            }
            Depth::Measured => {
                mark.row.size = Some(measure::size(program));
                mark.row.loop_depth = measure::loop_depth(program, &deadline.share(0.2));
            }
            Depth::For(_) => {}
        }
        self.restrictions.enforce(program, deadline)?;
        let (cfg, wants_hint) = (
            &lower(program),
            matches!(depth, Depth::For(level) if level.has_hints()),
        );
        let compare = if wants_hint { check_for_a_hint } else { check };
        let report = compare(&self.reference, cfg, &self.question_until(deadline));
        let suspect = Suspect {
            cfg,
            options: &submission.options,
            files: submission.files,
        };
        match suspect.other_reading(&self.reference, &report, deadline) {
            Some(reading) => mark.doubt(reading.to_string()),
            None if wants_hint => mark.hint = Hint::find(self, &suspect, &report, deadline),
            None => {}
        }
        mark.row.record(report);
        Ok(())
    }
}

impl From<Row> for Mark {
    fn from(row: Row) -> Self {
        Self {
            row,
            ..Self::default()
        }
    }
}

impl Mark {
    /// The row, with the remarks in its note.
    pub fn into_row(mut self) -> Row {
        let notes = [&self.row.note]
            .into_iter()
            .chain(&self.remarks)
            .filter(|it| !it.is_empty());
        self.row.note = Vec::from_iter(notes.cloned()).join("; ");
        self.row
    }

    pub(super) fn doubt(&mut self, remark: String) {
        self.remarks.push(remark);
        self.is_in_doubt = true;
    }

    fn note_doubts(&mut self, parsed: &Parsed) {
        const MOST_SHOWN: usize = 5;
        if !parsed.own_flags.is_empty() {
            self.doubt(format!(
                "its own comment gives `{}`",
                parsed.own_flags.join(" ")
            ));
        }
        let mut warnings = parsed
            .warnings
            .iter()
            .filter(|it| it.severity == Severity::Warning);
        for warning in warnings.by_ref().take(MOST_SHOWN) {
            self.remarks.push(format!(
                "warning on line {}: {}",
                warning.line, warning.message
            ));
        }
        if warnings.next().is_some() {
            self.remarks.push("and more warnings".to_owned());
        }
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

    pub fn is(&self, verdict: Verdict) -> bool {
        self.verdict == verdict.to_string()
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
            Verdict::Agree | Verdict::Unknown if report.obstacles.is_empty() => report.method,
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
