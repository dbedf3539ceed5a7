//! `simeq check`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use num_bigint::BigUint;

use super::flags::{PremiseFlags, ProofFlags, RestrictionFlags};
use super::replay::{oracle_command, trace_command};
use super::together::Together;
use super::{Error, ReadFlags, Result, Status, TimeoutFlag, backstop, flags, load, output, save};
use crate::api::ReportText;
use crate::check::{CheckOptions, Report, Verdict, check};
use crate::course::{Exercise, Hint, check_for_a_hint};
use crate::ir::{self, Cfg};
use crate::prove::Warning;
use crate::smt::{self, Obligation};

/// Prove that two programs compute the same function, or find the least input where they differ
///
/// Two programs are equivalent when, on every input, both halt with the same value or neither
/// halts. The verdict is `equivalent` (proved for all inputs), `agree` (proved up to a bound),
/// `different` (with a counterexample) or `unknown`.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    comparison: Comparison,
}

/// Say where a wrong program goes wrong: on which inputs, and in which lines
///
/// It checks FILE against REFERENCE as `check` does, and has the same exit statuses. If they differ,
/// it looks for the smallest change of one or two lines that makes FILE right.
#[derive(Debug, clap::Args)]
#[command(
    mut_arg("first", |it| it.value_name("REFERENCE").help("The right answer, or `-` for stdin")),
    mut_arg("second", |it| it.value_name("FILE").help("The program to find the slip in, or `-` for stdin"))
)]
pub(super) struct HintArgs {
    #[command(flatten)]
    comparison: Comparison,

    /// Also show the change
    #[arg(long)]
    fix: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Verdict,
    Hint { with_fix: bool },
}

#[derive(Debug, clap::Args)]
struct Comparison {
    /// The first program, or `-` for stdin
    #[arg(value_name = "A")]
    first: PathBuf,

    /// The second program, or `-` for stdin
    #[arg(value_name = "B", required_unless_present = "formula")]
    second: Option<PathBuf>,

    /// An expression in x1, x2, … that stands in for the first program, so only one file is given
    #[arg(long, value_name = "EXPRESSION", conflicts_with = "second")]
    formula: Option<String>,

    /// Ask only about inputs that are each at most N
    #[arg(long, value_name = "N", value_parser = flags::natural, conflicts_with = "proof")]
    bound: Option<BigUint>,

    /// Compare on N inputs, and leave any later ones at 0 [default: the larger of the two arities]
    #[arg(long, value_name = "N", value_parser = flags::arity())]
    arity: Option<usize>,

    #[command(flatten)]
    premise: PremiseFlags,

    /// Accept only a proof for all inputs: `agree` exits 3
    #[arg(long)]
    prove: bool,

    #[command(flatten)]
    proof: ProofFlags,

    /// Write the proof to this file, for `simeq verify`
    #[arg(long, value_name = "FILE", conflicts_with = "bound")]
    certificate: Option<PathBuf>,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// Write what Z3 proved into this folder, as SMT-LIB files for another solver to check
    #[arg(long, value_name = "DIR")]
    emit_smt: Option<PathBuf>,

    #[command(flatten)]
    restrictions: RestrictionFlags,

    #[command(flatten)]
    timeout: TimeoutFlag,

    #[command(flatten)]
    read: ReadFlags,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        self.comparison.run(Wanted::Verdict)
    }
}

impl HintArgs {
    pub fn run(self) -> Result<Status> {
        self.comparison.run(Wanted::Hint { with_fix: self.fix })
    }
}

impl Comparison {
    fn run(self, wanted: Wanted) -> Result<Status> {
        self.timeout.start();
        backstop::answer_with(|reason| self.nothing_known(reason, wanted));
        let settings = flags::settings(
            self.arity,
            self.bound.as_ref(),
            &self.premise,
            &self.restrictions,
            &self.read,
        );
        let (question, restrictions) = (settings.question()?, settings.restrictions()?);
        let mut files = Together::new(&self.read);
        let left = match &self.formula {
            Some(formula) => load::formula(formula)?,
            None => files.graph(&self.first)?,
        };
        let right = files.program(self.right())?;
        files.require_output()?;
        let deadline = backstop::deadline();
        restrictions.enforce(&right, &deadline)?;
        let right = ir::lower_owned(right);
        if let Some(folder) = &self.emit_smt {
            fs::create_dir_all(folder).map_err(|error| Error::file("create", folder, &error))?;
        }
        smt::version()
            .complaint()
            .into_iter()
            .for_each(output::warning);
        let options = CheckOptions {
            timeout: deadline.remaining(),
            record_obligations: self.emit_smt.is_some(),
            wants_certificate: self.proof.proof || self.certificate.is_some(),
            ..question.clone()
        };
        let spinner = output::Spinner::start("checking", deadline.remaining());
        let compare = if wanted == Wanted::Verdict {
            check
        } else {
            check_for_a_hint
        };
        let report = compare(&left, &right, &options);
        let hint = (wanted != Wanted::Verdict).then(|| {
            let question = CheckOptions {
                arity: Some(report.arity),
                ..question
            };
            let exercise = Exercise::new(left.clone(), question, restrictions);
            files.as_suspect(self.right(), &right, |suspect| {
                Hint::find(&exercise, suspect, &report, &deadline.share(0.95))
            })
        });
        drop(spinner);
        backstop::stop();
        if let Some(folder) = &self.emit_smt {
            write_obligations(folder, &report)?;
        }
        let proof = self.hand_over_proof(&report, [&left, &right])?;
        let status = match report.verdict {
            Verdict::Agree if self.prove => Status::Unknown,
            verdict => status_of(verdict),
        };
        if self.json {
            let mut fields = serde_json::json!(report);
            if self.proof.proof {
                fields["proof"] = proof.into();
            }
            hint.iter().for_each(|it| it.add_to(&mut fields));
            output::json(&fields)?;
        } else if let Some(proof) = proof.as_ref().filter(|_| self.proof.latex) {
            output::print(proof)?;
        } else {
            self.print(&report)?;
            match (&hint, wanted) {
                (Some(hint), Wanted::Hint { with_fix }) if report.verdict == Verdict::Different => {
                    output::print(hint.in_words(with_fix))?;
                    if hint.repair.is_none() {
                        output::line(
                            "No change of one or two lines was found that makes it right.",
                        )?;
                    }
                }
                _ => self.print_runs(&report, [&left, &right], &files)?,
            }
            proof
                .iter()
                .try_for_each(|proof| output::print(format_args!("\nProof. {proof}")))?;
        }
        files.show_other_reading([&left, &right], &report, self.json, &deadline)?;
        Ok(status)
    }

    /// Warns of bad hints, writes the certificate, and gives the proof's text if that was asked for.
    fn hand_over_proof(&self, report: &Report, programs: [&Cfg; 2]) -> Result<Option<String>> {
        let names = self.names();
        for Warning {
            side,
            line,
            message,
        } in &report.warnings
        {
            output::warning(format_args!(
                "line {line} of {}: {message}",
                names[*side as usize]
            ));
        }
        let Some(certificate) = report.certificate.as_deref() else {
            if report.verdict == Verdict::Equivalent
                && (self.proof.proof || self.certificate.is_some())
            {
                output::note(
                    "no certificate was found for this proof, so there is none to show or to write",
                );
            }
            return Ok(None);
        };
        let theorem = report.theorem(programs);
        if let Some(path) = &self.certificate {
            save::to_file(path, &certificate.write(theorem))?;
        }
        let text = || {
            self.proof
                .text(theorem, certificate, [&names[0], &names[1]])
        };
        Ok(self.proof.proof.then(text))
    }

    fn names(&self) -> [String; 2] {
        [
            self.left().map_or("the formula".to_owned(), load::name),
            load::name(self.right()),
        ]
    }

    /// The file of the first program, unless that is a formula.
    fn left(&self) -> Option<&Path> {
        self.second.is_some().then_some(&self.first)
    }

    fn right(&self) -> &Path {
        self.second.as_ref().unwrap_or(&self.first)
    }

    /// The answer if the command is cut short, when even the arity may not be known.
    fn nothing_known(&self, reason: &str, wanted: Wanted) -> String {
        if !self.json {
            return format!("{}\n", Verdict::Unknown);
        }
        let mut report = serde_json::json!(Report::unknown(0, self.bound.clone()));
        report["arity"] = self.arity.into();
        report["obstacles"] = [reason].into();
        report["assume"] = self.premise.assume.clone().into();
        report["where_defined"] = self.premise.where_defined.into();
        if wanted != Wanted::Verdict {
            Hint::default().add_to(&mut report);
        }
        format!("{report}\n")
    }

    fn print(&self, report: &Report) -> Result<()> {
        let [left, right] = self.names();
        let text = ReportText {
            report,
            names: [&left, &right],
        };
        output::print(format_args!("{} {text}", painted(report.verdict)))
    }

    fn print_runs(&self, report: &Report, programs: [&Cfg; 2], files: &Together<'_>) -> Result<()> {
        let Some(counterexample) = &report.counterexample else {
            return Ok(());
        };
        let oracles: BTreeSet<_> = programs.iter().flat_map(|cfg| cfg.oracle_names()).collect();
        let writes = oracles
            .iter()
            .map(|name| oracle_command(name, counterexample));
        let runs = [self.left(), Some(self.right())].into_iter().zip(programs);
        let runs = runs.filter_map(|(path, cfg)| {
            Some(trace_command(
                path?,
                cfg,
                counterexample,
                &files.flags_for(path?),
            ))
        });
        let commands: Vec<_> = writes.chain(runs).collect();
        let what = self.left().map_or("run", |_| "two runs");
        output::line(format_args!(
            "To see the {what}:\n  {}",
            commands.join("\n  ")
        ))
    }
}

/// A verdict's word for stdout. Only a proof for all inputs gets the colour of success.
pub(super) fn painted(verdict: Verdict) -> String {
    let tone = if verdict == Verdict::Agree {
        Status::Unknown
    } else {
        status_of(verdict)
    };
    output::verdict(verdict, tone)
}

pub(super) fn status_of(verdict: Verdict) -> Status {
    match verdict {
        Verdict::Equivalent | Verdict::Agree => Status::Success,
        Verdict::Different => Status::No,
        Verdict::Unknown => Status::Unknown,
    }
}

fn write_obligations(folder: &Path, report: &Report) -> Result<()> {
    let obligations = &report.obligations;
    for (number, Obligation(script)) in (1..).zip(obligations) {
        save::to_file(&folder.join(format!("obligation-{number:03}.smt2")), script)?;
    }
    let folder = folder.display();
    output::note(match obligations.len() {
        0 if report.verdict == Verdict::Equivalent => {
            format!("Z3 had no part in this proof, so nothing was written to {folder}")
        }
        0 => format!("Z3 had no part in this verdict, so nothing was written to {folder}"),
        1 => format!("wrote 1 obligation to {folder}; a solver should answer `unsat`"),
        count => {
            format!("wrote {count} obligations to {folder}; a solver should answer `unsat` to each")
        }
    });
    Ok(())
}
