//! What a run may use.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigUint;

use super::{Oracles, Stop};
use crate::limit::{Deadline, Limit, MAX_NUMBER_BITS};

/// What a run may use.
#[derive(Clone)]
pub(crate) struct Limits {
    pub deadline: Deadline,
    /// The most steps that the program may take. A derivation has no steps, and ignores it.
    pub max_steps: Option<BigUint>,
    /// The most work to do, in instructions really executed, those inside calls included.
    /// It stands in for a deadline where results must not depend on the machine's speed.
    pub max_work: Option<u64>,
    /// The size of the largest number. One operation on huge numbers cannot be interrupted, so a
    /// short deadline needs a small size.
    pub max_bits: u64,
    /// Answers calls of oracles. Without it, every oracle is 0 everywhere.
    pub oracles: Option<Arc<dyn Oracles>>,
    /// Kept up to date with the work done, for another thread to show.
    pub progress: Option<Arc<AtomicU64>>,
}

impl Limits {
    /// No limit but the deadline.
    pub fn until(deadline: Deadline) -> Self {
        Self {
            deadline,
            max_steps: None,
            max_work: None,
            max_bits: MAX_NUMBER_BITS,
            oracles: None,
            progress: None,
        }
    }

    #[must_use]
    pub fn with_max_steps(mut self, steps: impl Into<BigUint>) -> Self {
        self.max_steps = Some(steps.into());
        self
    }

    #[must_use]
    pub fn with_max_work(mut self, work: u64) -> Self {
        self.max_work = Some(work);
        self
    }

    #[must_use]
    pub fn with_oracles(mut self, oracles: Arc<dyn Oracles>) -> Self {
        self.oracles = Some(oracles);
        self
    }

    /// Whether a run that has done this much work may go on.
    pub(super) fn allow(&self, work: u64) -> Result<(), Limit> {
        if let Some(progress) = &self.progress {
            progress.store(work, Ordering::Relaxed);
        }
        if self.max_work.is_some_and(|most| work > most) {
            return Err(Limit::Steps);
        }
        self.deadline.check()
    }

    pub(super) fn ask(&self, oracle: &str, arguments: &[BigUint]) -> Result<BigUint, Stop> {
        match &self.oracles {
            Some(oracles) => oracles.ask(oracle, arguments, &self.deadline),
            None => Ok(BigUint::ZERO),
        }
    }
}
