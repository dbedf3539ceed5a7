//! `simeq verify`.

use std::fs;
use std::path::PathBuf;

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
    left: PathBuf,

    /// The second program, or `-` for stdin
    #[arg(value_name = "B")]
    right: PathBuf,

    /// The certificate, or `-` for stdin
    certificate: PathBuf,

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
        let (left, right) = (
            load::graph(&self.left, &self.read)?,
            load::graph(&self.right, &self.read)?,
        );
        let text = load::text(&self.certificate)?;
        if let Some(folder) = &self.emit_smt {
            fs::create_dir_all(folder).map_err(|error| Error::file("create", folder, &error))?;
        }
        smt::version()
            .complaint()
            .into_iter()
            .for_each(output::warning);
        let arity = self
            .arity
            .unwrap_or_else(|| left.arity().max(right.arity()));
        let (names, mut scripts) = (
            [&self.left, &self.right].map(|path| load::name(path)),
            Vec::new(),
        );
        let (theorem, emit) = (
            Theorem {
                programs: [&left, &right],
                arity,
            },
            self.emit_smt.as_ref().map(|_| &mut scripts),
        );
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
                        " on all inputs (arity {arity})\nConditions confirmed: {conditions}. Lemmas used: {lemmas}."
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
