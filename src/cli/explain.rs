//! `simeq explain`.

use std::path::PathBuf;

use serde_json::json;

use super::{ReadFlags, Result, Status, TimeoutFlag, backstop, load, output};
use crate::api::explain_graph;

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
        let explanation = explain_graph(&cfg, &backstop::deadline())?;
        if self.json {
            output::json(&explanation.to_json())
        } else {
            output::print(explanation)
        }?;
        Ok(Status::Success)
    }
}

fn nothing_known(reason: &str) -> String {
    let explanation = json!({
        "function": null,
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
