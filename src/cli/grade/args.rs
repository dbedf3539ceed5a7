//! The arguments of `simeq grade`.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use num_bigint::BigUint;

use crate::cli::child::Allowance;
use crate::cli::flags::{self, PremiseFlags, ReadFlags, RestrictionFlags};
use crate::cli::output;
use crate::course::Settings;

/// Mark submissions against a reference, or a whole sheet from the course's own archive
///
/// With SHEET.toml, the one PATH is a folder or a zip as Moodle, Canvas or Gradescope hands it out, or
/// has a folder for each student.
///
/// Each submission is marked in a process of its own, under --timeout and --memory. The exit
/// status is 0 whatever the verdicts are.
#[derive(Debug, clap::Args)]
pub(in crate::cli) struct Args {
    /// The right answer, or a sheet of exercises
    #[arg(value_name = "REFERENCE|SHEET.toml")]
    pub(super) reference: PathBuf,

    /// Submissions, or folders of them
    #[arg(required_unless_present = "formula", value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,

    /// An expression in x1, x2, … that stands in for the reference, so every path is a submission
    #[arg(long, value_name = "EXPRESSION")]
    pub(super) formula: Option<String>,

    /// [default: by the extension of -o, and else table]
    #[arg(long, ignore_case = true)]
    pub(super) format: Option<Format>,

    /// Write to this file instead of stdout
    #[arg(short = 'o', value_name = "FILE")]
    pub(super) destination: Option<PathBuf>,

    /// With a sheet: write a file for each student into this folder or zip, named as the system wants it back
    #[arg(long, value_name = "DIR|FILE.zip")]
    pub(super) feedback: Option<PathBuf>,

    /// With a sheet: fill the points into the system's own table of grades, in place
    #[arg(long, value_name = "FILE.csv")]
    pub(super) worksheet: Option<PathBuf>,

    /// The header of the worksheet's column for the points, where that is not clear
    #[arg(long, value_name = "HEADER", requires = "worksheet")]
    pub(super) column: Option<String>,

    /// Ask only about inputs that are each at most N
    #[arg(long, value_name = "N", value_parser = flags::natural)]
    pub(super) bound: Option<BigUint>,

    /// The number of inputs [default: the reference's]
    #[arg(long, value_name = "N", value_parser = flags::arity())]
    pub(super) arity: Option<usize>,

    #[command(flatten)]
    pub(super) premise: PremiseFlags,

    /// How many submissions to mark at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub(super) jobs: Option<NonZero<u16>>,

    #[command(flatten)]
    pub(super) restrictions: RestrictionFlags,

    #[command(flatten)]
    pub(super) read: ReadFlags,

    #[command(flatten)]
    pub(super) allowance: Allowance,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    #[default]
    Table,
    Csv,
    Json,
    /// With a sheet: an autograder's results.json, for one student's files
    Gradescope,
}

impl Args {
    pub(super) fn settings(&self) -> Settings {
        flags::settings(
            self.arity,
            self.bound.as_ref(),
            &self.premise,
            &self.restrictions,
            &self.read,
        )
    }

    /// How wide a table may be.
    pub(super) fn width(&self) -> Option<usize> {
        let is_stdout = self
            .destination
            .as_deref()
            .is_none_or(|it| it == Path::new("-"));
        output::width().filter(|_| is_stdout)
    }
}
