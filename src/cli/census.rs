//! `simeq census`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::{Error, Result, Status, backstop, flags, load, output};
use crate::limit::Deadline;
use crate::theory::census::{
    Budget, Census, Counts, Family, Function, MAX_ARITY, MAX_SIZE, Merge, Record, Scope, Shard,
    ShardRecord, Survey, Tally,
};

/// Enumerate all programs up to a size, and sort them by the function that they compute
///
/// It prints JSON Lines as it goes: each new function with its shortest program, the counts for
/// each size, and a summary.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The strict language to enumerate
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        required_unless_present = "merge"
    )]
    language: Option<LanguageFlag>,

    /// The most instructions, not counting END; for pr and mu, the most symbols in the term
    #[arg(long, value_name = "N", value_parser = flags::count(0..=MAX_SIZE), required_unless_present = "merge")]
    size: Option<usize>,

    /// The number of inputs
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = flags::count(1..=MAX_ARITY))]
    arity: usize,

    /// Do only the I-th of N parts, counted from 0 or from 1, and print it for --merge
    #[arg(long, value_name = "I/N", conflicts_with = "table")]
    shard: Option<Shard>,

    /// Put shards together, which gives what one whole run does
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["language", "size", "arity", "shard"])]
    merge: Vec<PathBuf>,

    /// Print tables to read, instead of JSON Lines
    #[arg(long)]
    table: bool,

    /// Print JSON Lines, which is the default
    #[arg(long, conflicts_with = "table")]
    json: bool,

    /// Leave a question about one program or one pair open after this long
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = flags::seconds)]
    patience: Duration,

    /// Give up the whole census with `unknown` after this long [default: never]
    #[arg(long, value_name = "SECONDS", value_parser = flags::seconds)]
    timeout: Option<Duration>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum LanguageFlag {
    S,
    Loop,
    While,
    Pr,
    Mu,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        if let Some(timeout) = self.timeout {
            backstop::start(timeout, true);
        }
        let budget = Budget {
            patience: self.patience,
            deadline: Deadline::after(self.timeout.unwrap_or(Duration::MAX)),
        };
        let Some((language, size)) = self.language.zip(self.size) else {
            let (scope, mut tallies) = merged(&self.merge)?;
            return self.report(scope, budget, |size| {
                Ok(tallies.extract_if(.., |tally| tally.size == size).collect())
            });
        };
        let scope = Scope {
            language: language.into(),
            size,
            arity: self.arity,
        };
        let survey = Survey::new(scope, self.shard.unwrap_or(Shard::WHOLE), budget.clone());
        match self.shard {
            Some(shard) => print_shard(&survey, shard, scope),
            None => self.report(scope, budget, |size| tallies(&survey, size)),
        }
    }

    fn report(
        &self,
        scope: Scope,
        budget: Budget,
        mut tallies: impl FnMut(usize) -> Result<Vec<Tally>>,
    ) -> Result<Status> {
        let mut census = Census::new(scope, budget);
        let mut all = Vec::new();
        for size in 0..=scope.size {
            let mut records = census.take(size, tallies(size)?)?;
            records.extend((size == scope.size).then(|| census.summary()));
            if self.table {
                all.append(&mut records);
            } else {
                print_lines(records)?;
            }
        }
        if self.table {
            print_tables(&all)?;
        }
        Ok(Status::Success)
    }
}

impl From<LanguageFlag> for Family {
    fn from(flag: LanguageFlag) -> Self {
        match flag {
            LanguageFlag::S => Self::S,
            LanguageFlag::Loop => Self::Loop,
            LanguageFlag::While => Self::While,
            LanguageFlag::Pr => Self::Pr,
            LanguageFlag::Mu => Self::Mu,
        }
    }
}

fn tallies(survey: &Survey, size: usize) -> Result<Vec<Tally>> {
    let style = ProgressStyle::with_template("{msg}: {human_pos} programs in {elapsed}");
    let bar = ProgressBar::no_length().with_style(style.expect("the template is well formed"));
    bar.set_message(format!("size {size}"));
    let tallies = survey.tallies(size, &|programs| bar.inc(programs as u64));
    bar.finish_and_clear();
    Ok(tallies?)
}

fn print_shard(survey: &Survey, shard: Shard, scope: Scope) -> Result<Status> {
    print_lines([ShardRecord::start(shard, scope)])?;
    let mut programs = 0;
    for size in 0..=scope.size {
        let tallies = tallies(survey, size)?;
        programs += tallies.iter().map(|tally| tally.programs).sum::<u64>();
        print_lines(tallies.into_iter().map(ShardRecord::Tally))?;
    }
    print_lines([ShardRecord::End { programs }])?;
    Ok(Status::Success)
}

fn merged(paths: &[PathBuf]) -> Result<(Scope, Vec<Tally>)> {
    let mut merge = Merge::default();
    for path in paths {
        let text = load::text(path)?;
        for (line, number) in text
            .lines()
            .zip(1..)
            .filter(|(line, _)| !line.trim().is_empty())
        {
            let at_line =
                |problem| Error::bad_input(format!("{}:{number}: {problem}", load::name(path)));
            merge.read(line).map_err(at_line)?;
        }
    }
    Ok(merge.finish()?)
}

/// Unlike a single result, a stream ends the command when its reader has gone.
fn print_lines(records: impl IntoIterator<Item = impl Serialize>) -> Result<()> {
    let mut out = output::stream();
    for record in records {
        serde_json::to_writer(&mut out, &record).map_err(std::io::Error::from)?;
        writeln!(out)?;
    }
    Ok(out.flush()?)
}

fn print_tables(records: &[Record]) -> Result<()> {
    let mut out = output::stream();
    let mut functions = Vec::new();
    let heading = [
        "size",
        "programs",
        "total",
        "partial",
        "undecided",
        "functions",
        "unproved",
    ];
    write_row(&mut out, heading.map(str::to_owned))?;
    for record in records {
        match record {
            Record::Function(function) => functions.push(function),
            Record::Size { size, counts } => write_counts(&mut out, size.to_string(), counts)?,
            Record::Summary {
                counts,
                programs_by_function,
                ..
            } => {
                write_counts(&mut out, "all".to_owned(), counts)?;
                for (function, programs) in functions.iter().zip(programs_by_function) {
                    write_function(&mut out, function, *programs)?;
                }
            }
        }
    }
    Ok(out.flush()?)
}

fn write_counts(out: &mut impl Write, size: String, counts: &Counts) -> Result<()> {
    let &Counts {
        programs,
        total,
        partial,
        undecided,
        functions,
        unproved,
    } = counts;
    let numbers = [
        programs,
        total,
        partial,
        undecided,
        functions as u64,
        unproved as u64,
    ];
    write_row(
        out,
        [size]
            .into_iter()
            .chain(numbers.map(|number| number.to_string())),
    )
}

fn write_row(out: &mut impl Write, cells: impl IntoIterator<Item = String>) -> Result<()> {
    let cells: Vec<_> = cells.into_iter().map(|cell| format!("{cell:>9}")).collect();
    Ok(writeln!(out, "{}", cells.join(" "))?)
}

fn write_function(out: &mut impl Write, function: &Function, programs: u64) -> Result<()> {
    let Function { id, size, .. } = function;
    let values = || format!("{}, …", function.values.join(", "));
    writeln!(
        out,
        "\n{id}. {}",
        function.formula.clone().unwrap_or_else(values)
    )?;
    if let Some(other) = function.perhaps_same_as {
        writeln!(
            out,
            "  It was neither told apart from function {other} nor proved to be the same."
        )?;
    }
    writeln!(out, "  Programs: {programs}. The shortest has size {size}:")?;
    let program = if function.program.is_empty() {
        "(the empty program)"
    } else {
        &function.program
    };
    Ok(program
        .lines()
        .try_for_each(|line| writeln!(out, "    {line}"))?)
}
