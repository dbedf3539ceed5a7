//! `simeq run`.

mod inputs;
mod report;
mod trace;

use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use indicatif::HumanCount;
use num_bigint::BigUint;

use super::{Error, ReadFlags, Result, Status, TimeoutFlag, backstop, flags, load, output};
use crate::ir::{Cfg, lower};
use crate::run::{Engine, Limits, OraclePrograms, Stepper};
use report::Report;

/// Run a program, and print its value, `undefined` or `unknown`
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The program, or `-` for stdin
    file: PathBuf,

    /// The inputs, as in `3 4`, `3,4`, `x2=4` or `10^30`; missing ones are 0
    #[arg(value_name = "N", value_parser = inputs::word, allow_negative_numbers = true)]
    arguments: Vec<inputs::Word>,

    /// Print every snapshot, or for a derivation every call
    #[arg(long)]
    trace: bool,

    /// Print a recursive function's computation as a chain of equalities
    #[arg(long, conflicts_with_all = ["trace", "json"])]
    unfold: bool,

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

impl Args {
    pub fn run(self) -> Result<Status> {
        self.timeout.start();
        backstop::answer_with(|reason| match (self.json, self.trace) {
            (false, _) => "unknown\n".to_owned(),
            (true, false) => Report::unknown(reason).to_json(),
            (true, true) => trace::without_entries(&Report::unknown(reason)),
        });
        let definitions = self
            .unfold
            .then(|| load::program(&self.file, &self.read))
            .transpose()?;
        let cfg = match &definitions {
            Some(program) if program.language.is_imperative() => {
                return Err(Error::bad_input(
                    "`--unfold` is for recursive functions; `--trace` shows this program's computation",
                ));
            }
            Some(program) => lower(program),
            None => load::graph(&self.file, &self.read)?,
        };
        let (inputs, note) = inputs::arrange(&self.arguments, &cfg)?;
        note.into_iter().for_each(output::note);
        let oracles = Arc::new(self.oracles(&cfg)?);
        let mut limits = Limits::until(backstop::deadline()).with_oracles(oracles);
        if let Some(most) = &self.max_steps {
            limits = limits.with_max_steps(most.clone());
        }
        if !cfg.counts_steps() && self.max_steps.is_some() {
            output::note("a derivation has no steps, so only --timeout limits it");
        }
        if !self.trace {
            let report = self.run_with_progress(cfg, &inputs, limits.clone());
            if let Some(program) = &definitions {
                backstop::answer_with(|_| {
                    format!("{}\n", report.value.as_deref().unwrap_or(report.outcome))
                });
                trace::unfold(program, &inputs, &limits, report.value.as_deref())?;
            }
            return self.print(&report);
        }
        let mut printer = trace::Printer::start(self.json)?;
        let report = Report::new(&printer.follow(&cfg, &inputs, &limits, self.plain)?);
        printer.finish(&report)?;
        if self.json {
            Ok(report.explain())
        } else {
            self.print(&report)
        }
    }

    fn run_with_progress(&self, cfg: Cfg, inputs: &[BigUint], mut limits: Limits) -> Report {
        let work = limits.progress.insert(Arc::default()).clone();
        let _spinner = output::Spinner::saying(move |seconds| {
            format!(
                "running: {seconds} s, {} operations",
                HumanCount(work.load(Ordering::Relaxed))
            )
        });
        let mut run = match self.plain {
            true => Stepper::new(&cfg, inputs, &limits).run(),
            // Freeing a long program would only delay the answer.
            false => ManuallyDrop::new(Engine::from(cfg)).run(inputs, &limits),
        };
        // A huge number takes seconds to write in decimal.
        if !self.steps && !self.json {
            run.steps = None;
        }
        Report::new(&run)
    }

    fn print(&self, report: &Report) -> Result<Status> {
        if self.json {
            output::json(report)?;
            return Ok(report.explain());
        }
        output::line(report.value.as_deref().unwrap_or(report.outcome))?;
        match &report.steps {
            Some(steps) if self.steps => output::line(format_args!("steps: {steps}"))?,
            None if self.steps && report.value.is_some() => {
                output::note("a derivation has no steps")
            }
            _ => {}
        }
        Ok(report.explain())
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
                .insert(name.clone(), Engine::from(program))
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

fn oracle(text: &str) -> std::result::Result<(String, PathBuf), &'static str> {
    match text.split_once('=') {
        Some((name, file)) if !name.is_empty() && !file.is_empty() => {
            Ok((name.to_owned(), file.into()))
        }
        _ => Err("expected an oracle's name, `=` and a file, as in g=square.loop"),
    }
}
