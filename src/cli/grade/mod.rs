//! `simeq grade`.

mod confine;
mod task;

use std::num::NonZero;
use std::path::PathBuf;
use std::thread;

use num_bigint::BigUint;
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use super::child::{Allowance, Workers};
use super::flags::RestrictionFlags;
use super::{Error, ReadFlags, Result, Status, backstop, flags, load, output, save};
use crate::course::{Row, table};
use crate::{ir, smt};
use task::Setting;

pub(super) use task::Task;

/// Check every submission against a reference, and print a row for each
///
/// Each submission is marked in a process of its own, under --timeout and --memory. The exit
/// status is 0 whatever the verdicts are.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The right answer
    reference: PathBuf,

    /// Submissions, or folders of them
    #[arg(required_unless_present = "formula", value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// An expression in x1, x2, … that stands in for the reference, so every path is a submission
    #[arg(long, value_name = "EXPRESSION")]
    formula: Option<String>,

    /// [default: by the extension of -o, and else table]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,

    /// Write to this file instead of stdout
    #[arg(short = 'o', value_name = "FILE")]
    destination: Option<PathBuf>,

    /// Ask only about inputs that are each at most N
    #[arg(long, value_name = "N", value_parser = flags::natural)]
    bound: Option<BigUint>,

    /// The number of inputs [default: the reference's]
    #[arg(long, value_name = "N", value_parser = flags::arity())]
    arity: Option<usize>,

    /// How many submissions to mark at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<u16>>,

    #[command(flatten)]
    restrictions: RestrictionFlags,

    #[command(flatten)]
    read: ReadFlags,

    #[command(flatten)]
    allowance: Allowance,
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Table,
    Csv,
    Json,
}

impl Format {
    fn render(self, rows: &[Row]) -> String {
        match self {
            Self::Table => table::text(rows),
            Self::Csv => table::csv(rows),
            Self::Json => table::json(rows),
        }
    }
}

impl Args {
    pub fn run(mut self) -> Result<Status> {
        let format = save::format(self.format, self.destination.as_deref())?;
        if self.formula.is_some() {
            self.paths.insert(0, std::mem::take(&mut self.reference));
        }
        let is_submission = |path: &_| !confine::is_same_entry(path, &self.reference);
        let submissions = load::files_under(&self.paths, is_submission)?;
        self.check_paths(&submissions)?;
        let reference = self.formula.is_none().then(|| self.reference.clone());
        let files: Vec<_> = reference.into_iter().chain(submissions.clone()).collect();
        load::require_mention(&self.read, &files)?;
        // If the reference cannot be read in time here, it cannot be in any child.
        self.allowance.time.start();
        let setting = self.setting(&submissions)?;
        backstop::stop();
        smt::version()
            .complaint()
            .into_iter()
            .for_each(output::warning);
        let rows = self.mark(&setting, &submissions)?;
        save::to_file_or_stdout(self.destination.as_deref(), &format.render(&rows))?;
        output::remark(table::summary(&rows, setting.arity));
        Ok(Status::Success)
    }

    fn setting(&self, submissions: &[PathBuf]) -> Result<Setting> {
        let _pause = backstop::while_reading();
        let text = (self.formula.clone()).map_or_else(|| load::text(&self.reference), Ok)?;
        let reference = task::reference(&self.reference, &text, &self.read)?;
        output::diagnostics(&reference.warnings);
        // A submission named `gcd.s` beside the reference would take the place of the prelude's.
        for called in reference.program.sources.iter().skip(1) {
            let name = &called.name;
            if submissions
                .iter()
                .any(|path| confine::is_same_entry(path, name.as_ref()))
            {
                let message = format!(
                    "the reference calls {name}, which is being marked; keep the two in different folders"
                );
                return Err(Error::bad_input(message));
            }
        }
        Ok(Setting {
            reference_path: self.reference.clone().into(),
            reference_text: text,
            arity: self
                .arity
                .unwrap_or_else(|| ir::lower_owned(reference.program).arity()),
            bound: self.bound.as_ref().map(BigUint::to_string),
            read: self.read.clone(),
            restrictions: self.restrictions.clone(),
        })
    }

    /// Catches the teacher's mistakes before the long part.
    fn check_paths(&self, submissions: &[PathBuf]) -> Result<()> {
        for path in &self.paths {
            let found = path.symlink_metadata();
            found.map_err(|error| Error::file("read", path, &error))?;
        }
        let Some(destination) = &self.destination else {
            return Ok(());
        };
        let mut programs = submissions.iter().chain([&self.reference]);
        if programs.any(|program| confine::is_same_entry(program, destination)) {
            let name = destination.display();
            return Err(Error::bad_input(format!(
                "-o would overwrite {name}, which is being marked"
            )));
        }
        Ok(())
    }

    fn mark(&self, setting: &Setting, submissions: &[PathBuf]) -> Result<Vec<Row>> {
        let workers = Workers::new("grade", self.allowance)?;
        let mark_one = |(submission, has_own_folder): (&PathBuf, bool)| {
            let task = Task {
                setting: setting.clone(),
                submission: submission.into(),
                has_own_folder,
            };
            workers.ask(&task).unwrap_or_else(|failure| {
                Row::unknown(submission.display().to_string(), failure.to_string())
            })
        };
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        let jobs = self.jobs.map_or_else(cores, |jobs| jobs.get().into());
        let pool = ThreadPoolBuilder::new()
            .num_threads(jobs.min(submissions.len()))
            .build();
        let progress = output::progress_bar(submissions.len());
        let tasks = submissions
            .par_iter()
            .zip(confine::have_own_folders(submissions));
        // One at a time, or a slow submission would hold up those in its chunk.
        let rows = tasks
            .with_max_len(1)
            .map(mark_one)
            .inspect(|_| progress.inc(1));
        let pool = pool.unwrap_or_else(|_| backstop::out_of_memory());
        let rows = pool.install(|| rows.collect());
        progress.finish_and_clear();
        Ok(rows)
    }
}
