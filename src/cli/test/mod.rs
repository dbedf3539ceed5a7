//! `simeq test`.

mod job;

use std::path::{Path, PathBuf};

use super::{ReadFlags, Result, Status, TimeoutFlag, load, output};
use crate::check::decimals;
use crate::course::expectation::Expectation;
use crate::limit::Limit;
use crate::run::{Outcome, Run};

/// Run the expected values that are written in programs' comments
///
/// A test is a comment such as `# test: 3, 4 -> 12`, `# test: 2 -> 2 in 13 steps` or
/// `# test: 2, 5 -> undefined`. Semicolons separate several on one line. The timeout holds for
/// each file.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Programs, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    read: ReadFlags,

    #[command(flatten)]
    time: TimeoutFlag,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    unknown: usize,
    /// These two count files.
    untested: usize,
    unreadable: usize,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let mut tally = Tally::default();
        let files = load::programs_under(&self.paths)?;
        load::require_mention(&self.read, &files)?;
        for file in files {
            if let Err(error) = self.test(&file, &mut tally) {
                output::failure(error);
                tally.unreadable += 1;
            }
        }
        output::line(tally.summary())?;
        Ok(tally.status())
    }

    fn test(&self, file: &Path, tally: &mut Tally) -> Result<()> {
        let name = load::name(file);
        let Some((expectations, runs)) = job::results(file, &self.read, self.time)? else {
            tally.unknown += 1;
            return output::line(format_args!("{name}: unknown: {}", Limit::Time));
        };
        if expectations.is_empty() {
            output::warning(format_args!(
                "{name} has no comment such as `# test: 3, 4 -> 12`"
            ));
            tally.untested += 1;
            return Ok(());
        }
        let mut runs = runs.into_iter();
        for expected in &expectations {
            let run = runs.next().unwrap_or(Run {
                outcome: Outcome::Unknown(Limit::Time),
                steps: None,
            });
            let count = match expected.is_met_by(&run) {
                Some(true) => {
                    tally.passed += 1;
                    continue;
                }
                Some(false) => &mut tally.failed,
                None => &mut tally.unknown,
            };
            *count += 1;
            output::line(format_args!(
                "{name}:{}: {}",
                expected.line,
                mismatch(expected, &run)
            ))?;
        }
        Ok(())
    }
}

fn mismatch(expected: &Expectation, run: &Run) -> String {
    let detail = match (&run.outcome, &expected.steps, &run.steps) {
        (Outcome::Undefined(why), ..) => format!(": {why}"),
        (Outcome::Unknown(limit), ..) => format!(": {limit}"),
        (_, Some(_), Some(steps)) => format!(" in {steps} steps"),
        (_, Some(_), None) => ", and a derivation has no steps".to_owned(),
        (_, None, _) => String::new(),
    };
    let inputs = decimals(&expected.inputs).join(", ");
    format!(
        "on ({inputs}) expected {expected}, got {}{detail}",
        run.outcome
    )
}

impl Tally {
    fn summary(&self) -> String {
        let others = [
            (self.failed, "failed"),
            (self.unknown, "unknown"),
            (self.untested, "without tests"),
            (self.unreadable, "unreadable"),
        ];
        let others = others.iter().filter(|(count, _)| *count > 0);
        let others: String = others
            .map(|(count, what)| format!(", {count} {what}"))
            .collect();
        output::verdict(
            format_args!("{} passed{others}", self.passed),
            self.status(),
        )
    }

    fn status(&self) -> Status {
        if self.unreadable > 0 || self.passed + self.failed + self.unknown == 0 {
            Status::BadInput
        } else if self.failed > 0 {
            Status::No
        } else if self.unknown > 0 {
            Status::Unknown
        } else {
            Status::Success
        }
    }
}
