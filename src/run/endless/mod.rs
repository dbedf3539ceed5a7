//! Proofs that a run never halts, other than by a cycle that a rule repeats for ever.

mod attempts;
mod candidates;
mod closed;
mod floor;
mod samples;
mod schedule;
mod slice;
mod transitions;

pub(super) use attempts::Attempts;
pub(super) use samples::Samples;
pub(super) use slice::{halting_slice, tested_variables};
