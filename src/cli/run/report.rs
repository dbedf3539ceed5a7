//! How a run ended, ready to print.

use num_bigint::BigUint;
use serde::Serialize;

use crate::cli::{Status, output};
use crate::run::{Outcome, Run};

/// A run as JSON.
#[derive(Serialize)]
pub(super) struct Report {
    pub outcome: &'static str,
    pub value: Option<String>,
    pub steps: Option<String>,
    /// Why there is no value.
    reason: Option<String>,
    #[serde(skip)]
    status: Status,
}

impl Report {
    pub fn new(run: &Run) -> Self {
        let (outcome, status, reason) = match &run.outcome {
            Outcome::Halted(_) => ("halted", Status::Success, None),
            Outcome::Undefined(endless) => ("undefined", Status::No, Some(endless.to_string())),
            Outcome::Unknown(limit) => ("unknown", Status::Unknown, Some(limit.to_string())),
        };
        Self {
            outcome,
            value: run.outcome.value().map(BigUint::to_string),
            steps: run.steps.as_ref().map(BigUint::to_string),
            reason,
            status,
        }
    }

    /// The report of a command that was cut short.
    pub fn unknown(reason: &str) -> Self {
        Self {
            outcome: "unknown",
            value: None,
            steps: None,
            reason: Some(reason.to_owned()),
            status: Status::Unknown,
        }
    }

    /// One line.
    pub fn to_json(&self) -> String {
        format!("{}\n", serde_json::json!(self))
    }

    /// Says on stderr why there is no value, and gives the exit status.
    pub fn explain(&self) -> Status {
        self.reason.iter().for_each(output::note);
        self.status
    }
}
