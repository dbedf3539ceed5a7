//! Running programs: the reference stepper, the fast engine, and proofs of not halting.

mod arithmetic;
mod code;
mod endless;
mod engine;
mod frame;
mod jump;
mod machine;
mod memo;
mod native;
mod oracle;
mod outcome;
mod pace;
mod stepper;
mod summaries;
#[cfg(test)]
mod tests;
mod wording;

pub(crate) use arithmetic::apply;
pub(crate) use engine::Engine;
pub(crate) use native::sequence;
pub(crate) use oracle::{OraclePoint, OraclePrograms, OracleTable, Oracles};
pub(crate) use outcome::{Limits, Outcome, Reason, Run, Stop};
pub(crate) use stepper::{Call, Stepper};
