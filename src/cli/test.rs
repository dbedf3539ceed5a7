//! `simeq test`.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{panic, thread};

use num_bigint::BigUint;

use super::{Error, ReadFlags, Result, Status, TimeoutFlag, backstop, load, memory, output};
use crate::check::decimals;
use crate::course::expectation::{self, Expectation};
use crate::ir;
use crate::limit::{Deadline, Limit};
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

/// One file's tests, on a thread that is left behind if it is late, so that the next file gets its turn.
struct Job {
    file: PathBuf,
    text: String,
    inputs: Vec<Vec<BigUint>>,
    read: ReadFlags,
    time: TimeoutFlag,
    /// `None` if the time starts once the program has been read.
    deadline: Option<Deadline>,
}

enum Progress {
    /// The program has been read, and its runs have until this deadline.
    Read(Deadline),
    Ran(Run),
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
        let early = file.is_file().then(|| self.time.deadline());
        let (name, text) = (load::name(file), load::text(file)?);
        let deadline = early.unwrap_or_else(|| self.time.deadline());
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
        let job = Job {
            file: file.to_owned(),
            text,
            inputs: expectations.iter().map(|it| it.inputs.clone()).collect(),
            read: self.read.clone(),
            time: self.time,
            deadline: self.time.counts_reading().then_some(deadline),
        };
        let mut runs = job.runs()?.into_iter();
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

impl Job {
    /// The runs that end in time.
    fn runs(self) -> Result<Vec<Run>> {
        let grace = backstop::grace(self.time.duration());
        let late =
            |deadline: &Deadline| Deadline::after(deadline.remaining().saturating_add(grace));
        let mut end = self.deadline.as_ref().map(late);
        let ((sender, progress), count) = (mpsc::channel(), self.inputs.len());
        let thread = thread::Builder::new().stack_size(memory::main_stack_bytes());
        let Ok(thread) = thread.spawn(move || self.work(&sender)) else {
            backstop::out_of_memory()
        };
        let mut runs = Vec::new();
        while runs.len() < count {
            match progress.recv_timeout(end.as_ref().map_or(Duration::MAX, Deadline::remaining)) {
                Ok(Progress::Read(deadline)) => _ = end.get_or_insert_with(|| late(&deadline)),
                Ok(Progress::Ran(run)) => runs.push(run),
                Err(RecvTimeoutError::Timeout) => break,
                Err(RecvTimeoutError::Disconnected) => {
                    let ended = thread.join();
                    return ended
                        .unwrap_or_else(|bug| panic::resume_unwind(bug))
                        .map(|()| runs);
                }
            }
        }
        Ok(runs)
    }

    fn work(self, progress: &Sender<Progress>) -> Result<()> {
        let cfg = ir::lower_owned(load::parse(&self.file, &self.text, &self.read)?.program);
        let cfg = crate::api::without_oracles(cfg, &load::name(&self.file))?;
        let deadline = self.deadline.unwrap_or_else(|| self.time.deadline());
        let _ = progress.send(Progress::Read(deadline.clone()));
        let engine = Engine::from(cfg);
        for (number, inputs) in (1..).zip(&self.inputs) {
            // One endless run must leave time for the rest.
            let share = if number == self.inputs.len() {
                1.0
            } else {
                0.5
            };
            let run = engine.run(inputs, &Limits::until(deadline.share(share)));
            if progress.send(Progress::Ran(run)).is_err() {
                break;
            }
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
