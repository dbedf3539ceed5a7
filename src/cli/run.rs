//! `simeq run`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar};
use num_bigint::BigUint;
use serde::Serialize;

use super::{Error, ReadFlags, Result, Status, TimeoutFlag, flags, load, output, trace};
use crate::cfg::Cfg;
use crate::limit::Limit;
use crate::run::{Engine, Limits, OraclePrograms, Outcome, Run, Stepper};

/// Run a program, and print its value, `undefined` or `unknown`
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The program, or `-` for stdin
    file: PathBuf,

    /// The inputs; missing ones are 0
    #[arg(value_name = "N", value_parser = flags::natural, allow_negative_numbers = true)]
    arguments: Vec<BigUint>,

    /// Print every snapshot, or for a derivation every call
    #[arg(long)]
    trace: bool,

    /// Also print the number of steps
    #[arg(long)]
    steps: bool,

    /// Use the reference stepper, which takes the steps one by one
    #[arg(long)]
    plain: bool,

    /// Give up with `unknown` after this many steps
    #[arg(long, value_name = "N", value_parser = flags::natural)]
    max_steps: Option<BigUint>,

    /// Answer the oracle NAME with the program in FILE
    #[arg(long, value_name = "NAME=FILE", value_parser = oracle)]
    oracle: Vec<(String, PathBuf)>,

    /// Print the result as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    timeout: TimeoutFlag,

    #[command(flatten)]
    read: ReadFlags,
}

/// A run as JSON.
#[derive(Serialize)]
pub(super) struct Report {
    outcome: &'static str,
    value: Option<String>,
    steps: Option<String>,
    /// Why there is no value.
    reason: Option<String>,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let mut limits = Limits::until(self.timeout.deadline());
        let cfg = load::graph(&self.file, &self.read)?;
        limits.max_steps.clone_from(&self.max_steps);
        limits = limits.with_oracles(Arc::new(self.oracles(&cfg)?));
        if !cfg.counts_steps() && self.max_steps.is_some() {
            output::note("a derivation has no steps, so only --timeout limits it");
        }
        if !self.trace {
            let run = supervise(cfg, self.arguments.clone(), limits, self.plain);
            return self.print(&run);
        }
        let mut printer = trace::Printer::start(self.json)?;
        let run = printer.follow(&cfg, &self.arguments, &limits, self.plain)?;
        printer.finish(&Report::new(&run))?;
        if self.json {
            Ok(explain(&run))
        } else {
            self.print(&run)
        }
    }

    fn print(&self, run: &Run) -> Result<Status> {
        if self.json {
            output::json(&Report::new(run))?;
            return Ok(explain(run));
        }
        output::line(&run.outcome)?;
        match (&run.steps, &run.outcome) {
            (Some(steps), _) if self.steps => output::line(format_args!("steps: {steps}"))?,
            (None, Outcome::Halted(_)) if self.steps => output::note("a derivation has no steps"),
            _ => {}
        }
        Ok(explain(run))
    }

    /// Loads one program for each oracle that is declared.
    fn oracles(&self, cfg: &Cfg) -> Result<OraclePrograms> {
        let declared = cfg.oracle_names();
        let mut programs = BTreeMap::new();
        for (name, path) in &self.oracle {
            if !declared.contains(&name.as_str()) {
                let file = load::name(&self.file);
                return Err(Error::bad_input(format!(
                    "{file} declares no oracle `{name}`"
                )));
            }
            let program = load::graph(path, &ReadFlags::default())?;
            if let Some(inner) = program.oracle_names().first() {
                let file = load::name(path);
                let message =
                    format!("{file} cannot be an oracle, since it asks the oracle `{inner}`");
                return Err(Error::bad_input(message));
            }
            if programs
                .insert(name.clone(), Engine::new(&program))
                .is_some()
            {
                return Err(Error::bad_input(format!(
                    "the oracle `{name}` is given twice"
                )));
            }
        }
        match declared.iter().find(|&&name| !programs.contains_key(name)) {
            Some(name) => Err(Error::bad_input(format!(
                "the oracle `{name}` needs a program: give it with --oracle {name}=FILE"
            ))),
            None => Ok(OraclePrograms(programs)),
        }
    }
}

impl Report {
    pub fn new(run: &Run) -> Self {
        Self {
            outcome: match run.outcome {
                Outcome::Halted(_) => "halted",
                Outcome::Undefined(_) => "undefined",
                Outcome::Unknown(_) => "unknown",
            },
            value: run.outcome.value().map(BigUint::to_string),
            steps: run.steps.as_ref().map(BigUint::to_string),
            reason: reason(&run.outcome),
        }
    }
}

fn reason(outcome: &Outcome) -> Option<String> {
    match outcome {
        Outcome::Halted(_) => None,
        Outcome::Undefined(endless) => Some(endless.to_string()),
        Outcome::Unknown(limit) => Some(limit.to_string()),
    }
}

/// Says on stderr why there is no value, and gives the exit status.
fn explain(run: &Run) -> Status {
    if let Some(reason) = reason(&run.outcome) {
        output::note(reason);
    }
    match run.outcome {
        Outcome::Halted(_) => Status::Success,
        Outcome::Undefined(_) => Status::No,
        Outcome::Unknown(_) => Status::Unknown,
    }
}

/// Runs on another thread, to show progress and to keep the deadline even in the middle of one
/// operation on huge numbers.
fn supervise(cfg: Cfg, inputs: Vec<BigUint>, mut limits: Limits, plain: bool) -> Run {
    const TICK: Duration = Duration::from_millis(100);
    const QUIET_START: Duration = Duration::from_millis(500);
    let (start, deadline) = (Instant::now(), limits.deadline.clone());
    let work = limits.progress.insert(Arc::new(AtomicU64::new(0))).clone();
    let (sender, receiver) = mpsc::channel();
    let worker = thread::spawn(move || {
        let engine = (!plain).then(|| Engine::new(&cfg));
        let run = match &engine {
            Some(engine) => engine.run(&inputs, &limits),
            None => Stepper::new(&cfg, &inputs, &limits).run(),
        };
        // The process is about to end, and freeing a large program takes time and stack.
        std::mem::forget((cfg, engine));
        let _ = sender.send(run);
    });
    let spinner = ProgressBar::new_spinner();
    let run = loop {
        let is_late = deadline.passed();
        match receiver.recv_timeout(TICK) {
            Ok(run) => break run,
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(worker.join().expect_err("only a panic sends nothing"))
            }
            Err(mpsc::RecvTimeoutError::Timeout) if is_late => {
                let (outcome, steps) = (Outcome::Unknown(Limit::Time), None);
                break Run { outcome, steps };
            }
            Err(mpsc::RecvTimeoutError::Timeout) if start.elapsed() < QUIET_START => {}
            Err(mpsc::RecvTimeoutError::Timeout) => {
                let (seconds, done) = (start.elapsed().as_secs(), work.load(Ordering::Relaxed));
                spinner.set_message(format!(
                    "running: {seconds} s, {} operations",
                    HumanCount(done)
                ));
                spinner.tick();
            }
        }
    };
    spinner.finish_and_clear();
    run
}

fn oracle(text: &str) -> std::result::Result<(String, PathBuf), &'static str> {
    match text.split_once('=') {
        Some((name, file)) if !name.is_empty() && !file.is_empty() => {
            Ok((name.to_owned(), file.into()))
        }
        _ => Err("expected an oracle's name, `=` and a file, as in g=square.loop"),
    }
}
