//! Finding the slip in a wrong program.

use super::{CheckOptions, Report};
use crate::check::Verdict;
use crate::course::{self, Exercise, Restrictions, Suspect, check_for_a_hint};
use crate::error::Result;
use crate::ir::{Program, lower};
use crate::limit::Deadline;
use crate::syntax::{NoFiles, ReadOptions, parse};

/// What a program and its repair are held to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct HintOptions {
    /// The inputs to ask about, and the time for all of the work.
    pub check: CheckOptions,
    /// A repair keeps to these too.
    pub restrictions: Restrictions,
    /// How to read the text.
    pub read: ReadOptions,
}

/// A verdict, and for a wrong program what is known of its slip.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hint {
    /// As [`check()`](crate::check()) gives it.
    pub report: Report,
    /// On which inputs it is wrong, such as "only when x2 = 0". It says so if that is not proved.
    pub pattern: Option<String>,
    /// The smallest change that was found to make it right.
    pub repair: Option<Repair>,
}

/// A change of one or two lines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The lines of the original that are changed or deleted, or before which one is inserted.
    pub lines: Vec<usize>,
    /// The whole text, with every other line untouched.
    pub program: String,
    /// [`Verdict::Equivalent`] or [`Verdict::Agree`].
    pub verdict: Verdict,
}

/// Checks a text against a reference, and looks for its slip if they differ.
///
/// # Errors
///
/// If the text cannot be read, or breaks a restriction.
///
/// ```
/// use simeq::{HintOptions, Program};
///
/// let reference: Program = "3 * x1".parse()?;
/// let mut options = HintOptions::default();
/// # options.check.timeout *= 60;
/// let hint = simeq::hint(&reference, "LOOP X\n Y <- Y + 2\nEND", &options)?;
/// assert_eq!(hint.repair.unwrap().program, "LOOP X\n Y <- Y + 3\nEND");
/// # Ok::<(), simeq::Error>(())
/// ```
pub fn hint(reference: &Program, text: &str, options: &HintOptions) -> Result<Hint> {
    let deadline = Deadline::after(options.check.timeout);
    let program = parse("program", text, &options.read, &NoFiles)?.program;
    options.restrictions.enforce(&program, &deadline)?;
    let (reference, cfg) = (lower(reference), &lower(&program));
    let question = options.check.between([&reference, cfg]);
    let report = check_for_a_hint(&reference, cfg, &question);
    let exercise = Exercise::new(reference, question, options.restrictions.clone());
    let found = course::Hint::find(
        &exercise,
        &Suspect {
            cfg,
            options: &options.read,
            files: &NoFiles,
        },
        &report,
        &deadline,
    );
    Ok(Hint {
        report: Report::of(report, [&exercise.reference, cfg]),
        pattern: found.pattern.map(|it| it.to_string()),
        repair: found.repair.map(|it| Repair {
            verdict: it.verdict(),
            lines: it.lines,
            program: it.program,
        }),
    })
}
