//! `simeq worker`: the child process of `grade` and `serve`.

use std::io;

use serde::de::DeserializeOwned;

use super::child::Allowance;
use super::{Error, Result, Status, grade, output};
use crate::api::Request;

/// Do one job for `grade` or `serve`. This is internal, and may change
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    job: Job,

    /// The process that waits for the answer
    #[arg(long)]
    parent: u32,

    #[command(flatten)]
    allowance: Allowance,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Job {
    Grade,
    Serve,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        self.allowance.enforce(self.parent);
        let deadline = self.allowance.time.deadline();
        match self.job {
            Job::Grade => output::json(&read::<grade::Task>()?.mark(&deadline)?)?,
            Job::Serve => output::json(&read::<Request>()?.answer(&deadline))?,
        }
        Ok(Status::Success)
    }
}

fn read<T: DeserializeOwned>() -> Result<T> {
    serde_json::from_reader(io::stdin().lock()).map_err(Error::bad_input)
}
