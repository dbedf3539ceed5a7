//! `simeq verify`.

use std::fs;
use std::path::PathBuf;

use super::flags::{PremiseFlags, RestrictionFlags};
use super::{Error, ReadFlags, Result, Status, TimeoutFlag, backstop, flags, load, output, save};
use crate::api::{Verification, verify_graphs};
use crate::kernel::Theorem;
use crate::smt;

/// Check a certificate that two programs compute the same function
///
/// The certificate is what `simeq check --certificate` wrote, or one written by hand. Nothing in it
/// is believed, and nothing is searched for.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The first program, or `-` for stdin
    #[arg(value_name = "A")]
    first: PathBuf,

    /// The second program, or `-` for stdin
    #[arg(value_name = "B")]
    second: PathBuf,

    /// The certificate, or `-` for stdin
    #[arg(value_name = "CERTIFICATE", required_unless_present = "formula")]
    third: Option<PathBuf>,

    /// An expression in x1, x2, … that stands in for the first program, so only B and the certificate are given
    #[arg(long, value_name = "EXPRESSION", conflicts_with = "third")]
    formula: Option<String>,

    #[command(flatten)]
    premise: PremiseFlags,

    /// Compare on N inputs, and leave any later ones at 0 [default: the larger of the two arities]
    #[arg(long, value_name = "N", value_parser = flags::arity())]
    arity: Option<usize>,

    /// Write every condition that the verdict follows from into this folder, as SMT-LIB
    #[arg(long, value_name = "DIR")]
    emit_smt: Option<PathBuf>,

    #[command(flatten)]
    timeout: TimeoutFlag,

    #[command(flatten)]
    read: ReadFlags,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        self.timeout.start();
        let premise = flags::settings(
            None,
            None,
            &self.premise,
            &RestrictionFlags::default(),
            &self.read,
        )
        .question()?
        .premise;
        let (left, left_name, right_path, certificate) = match &self.third {
            Some(third) => (
                load::graph(&self.first, &self.read)?,
                load::name(&self.first),
                &self.second,
                third,
            ),
            None => (
                load::formula(self.formula.as_deref().unwrap_or_default())?,
                "the formula".to_owned(),
                &self.first,
                &self.second,
            ),
        };
        let (right, text) = (
            load::graph(right_path, &self.read)?,
            load::text(certificate)?,
        );
        if let Some(folder) = &self.emit_smt {
            fs::create_dir_all(folder).map_err(|error| Error::file("create", folder, &error))?;
        }
        smt::version()
            .complaint()
            .into_iter()
            .for_each(output::warning);
        let theorem = Theorem::new([&left, &right], self.arity, &premise);
        let (names, mut scripts) = ([left_name, load::name(right_path)], Vec::new());
        let (arity, emit) = (theorem.arity, self.emit_smt.as_ref().map(|_| &mut scripts));
        let verification = verify_graphs(
            theorem,
            [&names[0], &names[1]],
            &text,
            emit,
            &backstop::deadline(),
        )?;
        backstop::stop();
        for (folder, (number, script)) in self.emit_smt.iter().cycle().zip((1..).zip(&scripts)) {
            save::to_file(&folder.join(format!("condition-{number:03}.smt2")), script)?;
        }
        let (word, status, rest) = match verification {
            Verification::Accepted { conditions, lemmas } => {
                let lemmas = if lemmas.is_empty() {
                    "none".to_owned()
                } else {
                    lemmas.join(", ")
                };
                (
                    "equivalent",
                    Status::Success,
                    format!(
                        " on all inputs{premise} (arity {arity})\nConditions confirmed: {conditions}. Lemmas used: {lemmas}."
                    ),
                )
            }
            Verification::Refused(why) => ("refused", Status::No, format!(": {why}")),
            Verification::Unknown(why) => ("unknown", Status::Unknown, format!(": {why}")),
        };
        output::line(format_args!("{}{rest}", output::verdict(word, status)))?;
        Ok(status)
    }
}
