//! `simeq test`.

use std::path::{Path, PathBuf};

use super::{Error, ReadFlags, Result, Status, TimeoutFlag, load, output};
use crate::check::decimals;
use crate::course::expectation::{self, Expectation};
use crate::ir;
use crate::run::{Engine, Limits, Outcome, Run};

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
        for file in load::programs_under(&self.paths)? {
            if let Err(error) = self.test(&file, &mut tally) {
                output::failure(error);
                tally.unreadable += 1;
            }
        }
        output::line(tally.summary())?;
        Ok(tally.status())
    }

    fn test(&self, file: &Path, tally: &mut Tally) -> Result<()> {
        let deadline = self.time.deadline();
        let (name, text) = (load::name(file), load::text(file)?);
        let expectations = expectation::read(&text).map_err(|malformed| {
            Error::bad_input(format!("{name}:{}: {malformed}", malformed.line))
        })?;
        if expectations.is_empty() {
            output::warning(format_args!(
                "{name} has no comment such as `# test: 3, 4 -> 12`"
            ));
            tally.untested += 1;
            return Ok(());
        }
        let cfg = ir::lower(&load::parse(file, &text, &self.read)?.program);
        let engine = Engine::new(&crate::api::without_oracles(cfg, &name)?);
        for (index, expected) in expectations.iter().enumerate() {
            // One endless run must leave time for the rest.
            let share = if index + 1 == expectations.len() {
                1.0
            } else {
                0.5
            };
            let run = engine.run(&expected.inputs, &Limits::until(deadline.share(share)));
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
