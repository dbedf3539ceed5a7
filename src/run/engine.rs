//! The engine that runs a program on many inputs.

use num_bigint::BigUint;

use super::{Limits, Run, Stepper};
use crate::cfg::Cfg;

/// A program made ready to run. One engine serves any number of runs, on any number of threads.
pub(crate) struct Engine {
    cfg: Cfg,
}

impl Engine {
    pub fn new(cfg: &Cfg) -> Self {
        Self { cfg: cfg.clone() }
    }

    pub fn run(&self, inputs: &[BigUint], limits: &Limits) -> Run {
        Stepper::new(&self.cfg, inputs, limits).run()
    }
}
