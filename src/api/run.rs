//! Running a program on one input.

use std::time::Duration;

use num_bigint::BigUint;

use super::DEFAULT_TIMEOUT;
use crate::error::{Error, Result};
use crate::ir::{Cfg, Program, lower};
use crate::limit::{Deadline, Limit};
use crate::run::{self, Engine, Limits};

/// What a run may use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// Ten seconds by default.
    pub timeout: Duration,
    /// The most steps that the program may take. A derivation has no steps, and ignores it.
    pub max_steps: Option<BigUint>,
}

/// The result of running a program on one input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub outcome: Outcome,
    /// The steps taken. A derivation has none, and neither has a run that never ends.
    pub steps: Option<BigUint>,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It halted with this value.
    Halted(BigUint),
    /// It is proved never to halt, for this reason.
    Undefined(String),
    /// This limit was reached first, which says nothing about halting.
    Unknown(Limit),
}

/// Runs a program. Missing inputs are 0, extra ones are ignored, and any oracle is 0 everywhere.
///
/// ```
/// use simeq::{Outcome, Program, RunOptions};
///
/// let stuck: Program = "[A] IF X != 0 GOTO A".parse()?;
/// let on = |x: u32| simeq::run(&stuck, &[x.into()], &RunOptions::default()).outcome;
/// assert_eq!(on(0), Outcome::Halted(0u32.into()));
/// assert!(matches!(on(1), Outcome::Undefined(_)));
/// # Ok::<(), simeq::Diagnostics>(())
/// ```
pub fn run(program: &Program, inputs: &[BigUint], options: &RunOptions) -> Run {
    let mut limits = Limits::until(Deadline::after(options.timeout));
    limits.max_steps.clone_from(&options.max_steps);
    Run::of(Engine::new(&lower(program)).run(inputs, &limits))
}

/// For front ends that cannot be given an oracle, which the engine would take to be 0 everywhere.
pub(crate) fn without_oracles(cfg: Cfg, name: &str) -> Result<Cfg> {
    if cfg.routines.iter().any(|routine| routine.is_oracle) {
        let message = format!("{name} asks an oracle, which only `simeq run --oracle` can supply");
        return Err(Error::BadInput(message));
    }
    Ok(cfg)
}

impl Run {
    pub(super) fn of(run::Run { outcome, steps }: run::Run) -> Self {
        let outcome = match outcome {
            run::Outcome::Halted(value) => Outcome::Halted(value),
            run::Outcome::Undefined(endless) => Outcome::Undefined(endless.to_string()),
            run::Outcome::Unknown(limit) => Outcome::Unknown(limit),
        };
        Self { outcome, steps }
    }
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            timeout: DEFAULT_TIMEOUT,
            max_steps: None,
        }
    }
}
