//! `simeq check`.

use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::fs;
use std::path::{Path, PathBuf};

use num_bigint::BigUint;

use super::restrictions::Restrictions;
use super::{Error, ReadFlags, Result, Status, TimeoutFlag, flags, load, output, save};
use crate::cfg::{self, Cfg};
use crate::check::{
    CheckOptions, Counterexample, Point, Report, SmallerArity, Verdict, check, decimals,
};
use crate::smt::{self, Obligation};

/// Prove that two programs compute the same function, or find the least input where they differ
///
/// Two programs are equivalent when, on every input, both halt with the same value or neither
/// halts. The verdict is `equivalent` (proved for all inputs), `agree` (proved up to a bound),
/// `different` (with a counterexample) or `unknown`.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The first program, or `-` for stdin
    #[arg(value_name = "A")]
    left: PathBuf,

    /// The second program, or `-` for stdin
    #[arg(value_name = "B")]
    right: PathBuf,

    /// Ask only about inputs that are each at most N
    #[arg(long, value_name = "N", value_parser = flags::natural)]
    bound: Option<BigUint>,

    /// Compare on N inputs, and leave any later ones at 0 [default: the larger of the two arities]
    #[arg(long, value_name = "N", value_parser = flags::arity())]
    arity: Option<usize>,

    /// Accept only a proof for all inputs: `agree` exits 3
    #[arg(long)]
    prove: bool,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// Write what Z3 proved into this folder, as SMT-LIB files for another solver to check
    #[arg(long, value_name = "DIR")]
    emit_smt: Option<PathBuf>,

    #[command(flatten)]
    restrictions: Restrictions,

    #[command(flatten)]
    timeout: TimeoutFlag,

    #[command(flatten)]
    read: ReadFlags,
}

/// A report in words, with what to call the two programs.
pub(super) struct Text<'a> {
    pub report: &'a Report,
    pub names: [&'a str; 2],
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let deadline = self.timeout.deadline();
        let left = load::graph(&self.left, &self.read)?;
        let right = load::program(&self.right, &self.read)?;
        self.restrictions.enforce(&right, &deadline)?;
        let right = cfg::lower(&right);
        if let Some(folder) = &self.emit_smt {
            fs::create_dir_all(folder).map_err(|error| Error::file("create", folder, &error))?;
        }
        smt::version()
            .complaint()
            .into_iter()
            .for_each(output::warning);
        let options = CheckOptions {
            bound: self.bound.clone(),
            arity: self.arity,
            timeout: deadline.remaining(),
            record_obligations: self.emit_smt.is_some(),
        };
        let report = check(&left, &right, &options);
        if let Some(folder) = &self.emit_smt {
            write_obligations(folder, &report.obligations)?;
        }
        let status = match report.verdict {
            Verdict::Agree if self.prove => Status::Unknown,
            verdict => status_of(verdict),
        };
        if self.json {
            output::json(&report)
        } else {
            self.print(&report, status, [&left, &right])
        }?;
        Ok(status)
    }

    fn print(&self, report: &Report, status: Status, programs: [&Cfg; 2]) -> Result<()> {
        let [left, right] = [&self.left, &self.right].map(|path| load::name(path));
        let text = Text {
            report,
            names: [&left, &right],
        };
        output::print(format_args!(
            "{} {text}",
            output::verdict(report.verdict, status)
        ))?;
        let Some(counterexample) = &report.counterexample else {
            return Ok(());
        };
        let oracles: BTreeSet<_> = programs.iter().flat_map(|cfg| cfg.oracle_names()).collect();
        let writes = oracles
            .iter()
            .map(|name| oracle_command(name, counterexample));
        let runs = [&self.left, &self.right].into_iter().zip(programs);
        let runs = runs.map(|(path, cfg)| self.trace_command(path, cfg, counterexample));
        let commands: Vec<_> = writes.chain(runs).collect();
        output::line(format_args!(
            "To see the two runs:\n  {}",
            commands.join("\n  ")
        ))
    }

    fn trace_command(&self, path: &Path, cfg: &Cfg, counterexample: &Counterexample) -> String {
        let is_like_flag = !load::is_stdin(path) && path.to_string_lossy().starts_with('-');
        let path = if is_like_flag {
            &Path::new(".").join(path)
        } else {
            path
        };
        let mut words = vec![
            "simeq".to_owned(),
            "run".to_owned(),
            path.display().to_string(),
        ];
        words.extend(decimals(&counterexample.inputs));
        words.push("--trace".to_owned());
        words.extend(self.read.arguments());
        for name in cfg.oracle_names() {
            words.extend([
                "--oracle".to_owned(),
                format!("{name}={}", oracle_file(name)),
            ]);
        }
        words
            .iter()
            .map(|word| quoted(word))
            .collect::<Vec<_>>()
            .join(" ")
    }
}

pub(super) fn status_of(verdict: Verdict) -> Status {
    match verdict {
        Verdict::Equivalent | Verdict::Agree => Status::Success,
        Verdict::Different => Status::No,
        Verdict::Unknown => Status::Unknown,
    }
}

/// Everything after the verdict's word.
impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = self.report;
        let scope = match (&report.counterexample, &report.bound) {
            (Some(example), _) => format!("on input {}", Point(example.inputs.clone())),
            (None, Some(bound)) => format!("on all inputs up to {bound}"),
            (None, None) => "on all inputs".to_owned(),
        };
        let whether = if report.verdict == Verdict::Unknown {
            "whether they agree "
        } else {
            ""
        };
        writeln!(f, "{whether}{scope} (arity {})", report.arity)?;
        if let Some(counterexample) = &report.counterexample {
            self.write_results(f, counterexample)?;
        }
        let label = if report.verdict == Verdict::Unknown {
            "Why"
        } else {
            "How"
        };
        writeln!(f, "{label}: {}.", report.method)?;
        if let Some(covered) = &report.covered {
            writeln!(f, "They do agree on all inputs up to {covered}.")?;
        }
        if !report.obstacles.is_empty() {
            writeln!(f, "In the way of a proof:")?;
            report
                .obstacles
                .iter()
                .try_for_each(|obstacle| writeln!(f, "  {obstacle}"))?;
        }
        report
            .agrees_at
            .iter()
            .try_for_each(|smaller| write_smaller_arity(f, smaller))
    }
}

impl Text<'_> {
    fn write_results(&self, f: &mut fmt::Formatter<'_>, example: &Counterexample) -> fmt::Result {
        let width = self
            .names
            .iter()
            .map(|name| name.chars().count())
            .max()
            .unwrap_or(0);
        for (name, value) in self.names.iter().zip([&example.left, &example.right]) {
            writeln!(f, "  {name:width$}  {}", abridged(value))?;
        }
        if !example.oracles.is_empty() {
            let answers: Vec<_> = example.oracles.iter().map(ToString::to_string).collect();
            writeln!(f, "This is for any oracle with {}.", answers.join(", "))?;
        }
        f.write_str(match example.least {
            true => "This is the least such input.\n",
            false => "A smaller such input could not be ruled out in time.\n",
        })
    }
}

fn write_smaller_arity(
    f: &mut fmt::Formatter<'_>,
    SmallerArity { arity, bound }: &SmallerArity,
) -> fmt::Result {
    let verdict = match bound {
        Some(bound) => format!("they agree on all inputs up to {bound}"),
        None => "they are equivalent".to_owned(),
    };
    writeln!(
        f,
        "With --arity {arity}, which starts x{} and any later input at 0, {verdict}.",
        arity + 1
    )
}

/// A value, with the middle left out if it is too long for a line.
pub(super) fn abridged(value: impl Display) -> String {
    const KEPT: usize = 30;
    let text = value.to_string();
    match text.len() {
        digits if digits > 3 * KEPT => format!(
            "{}…{} ({digits} digits)",
            &text[..KEPT],
            &text[digits - KEPT..]
        ),
        _ => text,
    }
}

fn write_obligations(folder: &Path, obligations: &[Obligation]) -> Result<()> {
    for (number, Obligation(script)) in (1..).zip(obligations) {
        save::to_file(&folder.join(format!("obligation-{number:03}.smt2")), script)?;
    }
    let folder = folder.display();
    output::note(match obligations.len() {
        0 => format!("Z3 was not needed or proved nothing, so nothing was written to {folder}"),
        1 => format!("wrote 1 obligation to {folder}; a solver should answer `unsat`"),
        count => {
            format!("wrote {count} obligations to {folder}; a solver should answer `unsat` to each")
        }
    });
    Ok(())
}

/// Writes a program that answers as the oracle did, and gives 0 elsewhere.
fn oracle_command(name: &str, counterexample: &Counterexample) -> String {
    let mut program = "Y <- 0".to_owned();
    for answer in counterexample
        .oracles
        .iter()
        .filter(|answer| answer.name == name)
    {
        let tests = (1..)
            .zip(&answer.arguments)
            .map(|(n, value)| format!(" * (X{n} = {value})"));
        program += &format!(" + {}{}", answer.value, tests.collect::<String>());
    }
    format!("echo {} > {}", quoted(&program), quoted(&oracle_file(name)))
}

fn oracle_file(name: &str) -> String {
    format!("counterexample-{name}.loop")
}

/// The word as a POSIX shell must be given it.
fn quoted(word: &str) -> String {
    if word
        .chars()
        .all(|c| c.is_alphanumeric() || "-_./,+=:@".contains(c))
    {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}
