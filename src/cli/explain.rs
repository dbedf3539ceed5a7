//! `simeq explain`.

use std::path::PathBuf;

use serde_json::json;

use super::flags::ProofFlags;
use super::{ReadFlags, Result, Status, TimeoutFlag, backstop, load, output};
use crate::api::{certify, explain_graph};
use crate::kernel::Theorem;

/// The share of the time that finding the formula gets, if its proof is wanted too.
const EXPLAINING_SHARE: f64 = 0.6;

/// Say what a program computes, and where it is defined
///
/// The formula is proved, never just fitted to some values. In it, `-` stops at 0 and `/` rounds
/// down. Where no formula is found, a table of values is shown.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The program, or `-` for stdin
    file: PathBuf,

    /// Print the explanation as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    proof: ProofFlags,

    #[command(flatten)]
    timeout: TimeoutFlag,

    #[command(flatten)]
    read: ReadFlags,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        self.timeout.start();
        if self.json {
            backstop::answer_with(nothing_known);
        }
        let cfg = load::graph(&self.file, &self.read)?;
        let deadline = backstop::deadline();
        let share = if self.proof.proof {
            EXPLAINING_SHARE
        } else {
            1.0
        };
        let explanation = explain_graph(&cfg, &deadline.share(share))?;
        let formula = explanation
            .formula_beside(&cfg)
            .filter(|_| self.proof.proof);
        let proof = formula.and_then(|formula| {
            let theorem = Theorem::on_all_inputs([&formula, &cfg], cfg.arity());
            let certificate = certify(theorem, &deadline)?;
            Some(self.proof.text(
                theorem,
                &certificate,
                ["the formula", &load::name(&self.file)],
            ))
        });
        if self.proof.proof && proof.is_none() {
            output::note("no proof that can be shown was found");
        }
        if self.json {
            let mut fields = explanation.to_json();
            if self.proof.proof {
                fields["proof"] = proof.into();
            }
            output::json(&fields)?;
        } else if let Some(proof) = proof.as_ref().filter(|_| self.proof.latex) {
            output::print(proof)?;
        } else {
            output::print(explanation)?;
            proof
                .iter()
                .try_for_each(|proof| output::print(format_args!("\nProof. {proof}")))?;
        }
        Ok(Status::Success)
    }
}

fn nothing_known(reason: &str) -> String {
    let explanation = json!({
        "function": null,
        "words": null,
        "total": "unknown",
        "loop_depth": null,
        "class": null,
        "arity": null,
        "evidence": reason,
        "undefined_at": null,
        "values": [],
    });
    format!("{explanation}\n")
}
