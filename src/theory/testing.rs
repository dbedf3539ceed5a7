//! What the tests of this module's parts share.

use std::time::Duration;

use num_bigint::BigUint;

use crate::ir::Cfg;
use crate::limit::Deadline;
use crate::run::{Engine, Limits, Run, Stepper};

/// A deadline that no test reaches.
pub(super) fn ample() -> Deadline {
    Deadline::after(Duration::from_secs(600))
}

/// A run of the reference stepper, which is cut off if it is not short.
pub(super) fn stepped(cfg: &Cfg, inputs: &[BigUint]) -> Run {
    Stepper::new(cfg, inputs, &Limits::until(ample()).with_max_work(2000)).run()
}

/// The value, `undefined` or `unknown`.
pub(super) fn result(engine: &Engine, inputs: &[impl Into<BigUint> + Clone]) -> String {
    let inputs: Vec<_> = inputs.iter().cloned().map(Into::into).collect();
    engine
        .run(&inputs, &Limits::until(ample()))
        .outcome
        .to_string()
}
