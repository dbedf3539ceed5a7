//! Runs one file's tests on a thread that is left behind if it is late, so that the next file
//! still gets its turn.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{panic, thread};

use crate::api::without_oracles;
use crate::cli::{Error, ReadFlags, Result, TimeoutFlag, backstop, load, memory};
use crate::course::expectation::{self, Expectation};
use crate::ir;
use crate::limit::Deadline;
use crate::run::{Engine, Limits, Run};

struct Job {
    file: PathBuf,
    read: ReadFlags,
    time: TimeoutFlag,
    progress: Sender<Progress>,
}

enum Progress {
    /// The file's time has begun.
    Until(Deadline),
    Expects(Vec<Expectation>),
    Ran(Run),
}

/// The file's tests, and the runs of as many as end in time. `None` if not even the tests are read.
pub(super) fn results(
    file: &Path,
    read: &ReadFlags,
    time: TimeoutFlag,
) -> Result<Option<(Vec<Expectation>, Vec<Run>)>> {
    let (progress, reports) = mpsc::channel();
    let job = Job {
        file: file.to_owned(),
        read: read.clone(),
        time,
        progress,
    };
    let thread = thread::Builder::new().stack_size(memory::main_stack_bytes());
    let Ok(thread) = thread.spawn(move || job.work()) else {
        backstop::out_of_memory()
    };
    let (mut expectations, mut runs) = (None, Vec::new());
    let mut end = Deadline::after(Duration::MAX);
    loop {
        match reports.recv_timeout(end.remaining()) {
            Ok(Progress::Until(deadline)) => {
                let grace = backstop::grace(time.duration());
                end = Deadline::after(deadline.remaining().saturating_add(grace));
            }
            Ok(Progress::Expects(all)) => expectations = Some(all),
            Ok(Progress::Ran(run)) => runs.push(run),
            Err(RecvTimeoutError::Timeout) => break,
            Err(RecvTimeoutError::Disconnected) => {
                thread
                    .join()
                    .unwrap_or_else(|bug| panic::resume_unwind(bug))?;
                break;
            }
        }
    }
    Ok(expectations.map(|expectations| (expectations, runs)))
}

impl Job {
    fn work(&self) -> Result<()> {
        let start_if = |is_due: bool| (is_due && self.time.counts_reading()).then(|| self.start());
        let deadline = start_if(!load::is_stream(&self.file));
        let (name, text) = (load::name(&self.file), load::text(&self.file)?);
        let deadline = deadline.or_else(|| start_if(true));
        let expectations = expectation::read(&text).map_err(|malformed| {
            Error::bad_input(format!("{name}:{}: {malformed}", malformed.line))
        })?;
        let cases: Vec<_> = expectations.iter().map(|it| it.inputs.clone()).collect();
        self.report(Progress::Expects(expectations));
        if cases.is_empty() {
            return Ok(());
        }
        let cfg = ir::lower_owned(
            load::parse_among_others(&self.file, &text, &self.read)?
                .0
                .program,
        );
        let deadline = deadline.unwrap_or_else(|| self.start());
        let engine = Engine::from(without_oracles(cfg, &name)?);
        for (number, inputs) in (1..).zip(&cases) {
            // One endless run must leave time for the rest.
            let share = if number == cases.len() { 1.0 } else { 0.5 };
            let limits = Limits::until(deadline.share(share));
            self.report(Progress::Ran(engine.run(inputs, &limits)));
        }
        Ok(())
    }

    fn start(&self) -> Deadline {
        let deadline = self.time.deadline();
        self.report(Progress::Until(deadline.clone()));
        deadline
    }

    fn report(&self, progress: Progress) {
        // Nobody listens to a job that was left behind.
        let _ = self.progress.send(progress);
    }
}
