//! Running programs: the reference stepper, the fast engine, and proofs of not halting.

mod arithmetic;
mod engine;
mod oracle;
mod outcome;
mod stepper;

pub(crate) use arithmetic::apply;
pub(crate) use engine::Engine;
pub(crate) use oracle::{OraclePoint, OraclePrograms, OracleTable, Oracles};
pub(crate) use outcome::{Endless, Limits, Outcome, Reason, Run, Stop};
pub(crate) use stepper::{Call, Snapshot, Stepper};
