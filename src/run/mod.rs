//! Running programs: the reference stepper, the fast engine, and proofs of not halting.

mod code;
mod endless;
mod engine;
mod frame;
mod idle_tail;
mod jump;
mod limits;
mod machine;
mod memo;
mod native;
mod oracle;
mod outcome;
mod pace;
mod prepared;
mod stepper;
mod summaries;
#[cfg(test)]
mod tests;
mod unfold;
mod wording;

pub(crate) use engine::{Engine, OraclePrograms};
pub(crate) use limits::Limits;
pub(crate) use native::sequence;
pub(crate) use oracle::{OraclePoint, OracleTable, Oracles};
pub(crate) use outcome::{Outcome, Reason, Run, Stop};
pub(crate) use stepper::{Call, Stepper};
pub(crate) use unfold::{Unfolding, UnfoldingStep};
