//! Runs tasks side by side, each in a process of its own.

use std::num::NonZero;
use std::thread;
use std::time::Duration;

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use super::task::Task;
use crate::cli::child::{Allowance, Workers};
use crate::cli::{Result, backstop, output};
use crate::course::{Mark, Row};
use crate::smt;

pub(super) struct Pool {
    workers: Workers,
    pub at_once: usize,
}

impl Pool {
    pub fn new(allowance: Allowance, jobs: Option<NonZero<u16>>) -> Result<Self> {
        smt::version()
            .complaint()
            .into_iter()
            .for_each(output::warning);
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        Ok(Self {
            workers: Workers::new("grade", allowance)?,
            at_once: jobs.map_or_else(cores, |jobs| jobs.get().into()),
        })
    }

    /// The marks of the tasks from 0 to `count`, each of which gets this long.
    pub fn marks(
        &self,
        count: usize,
        task: impl Fn(usize) -> Task + Sync,
        time: Duration,
    ) -> Vec<Mark> {
        let workers = self.workers.within(time);
        let mark = |task: Task| {
            workers
                .ask(&task)
                .unwrap_or_else(|failure| Row::unknown(task.name(), failure.to_string()).into())
        };
        let pool = ThreadPoolBuilder::new()
            .num_threads(self.at_once.min(count).max(1))
            .build();
        let progress = output::progress_bar(count);
        // One at a time, or a slow submission would hold up those in its chunk.
        let marks = (0..count)
            .into_par_iter()
            .with_max_len(1)
            .map(&task)
            .map(mark)
            .inspect(|_| progress.inc(1));
        let marks = pool
            .unwrap_or_else(|_| backstop::out_of_memory())
            .install(|| marks.collect());
        progress.finish_and_clear();
        marks
    }
}
