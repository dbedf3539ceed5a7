//! What loops and functions compute, as terms.
//!
//! [`Analysis`] executes a graph symbolically, innermost loop first. Each loop becomes a
//! [`crate::term::Recurrence`] for the [`Solver`], and what has no closed form stays a term.

mod analysis;
mod bound;
mod conserved;
mod counted;
mod crossing;
mod execute;
mod first_order;
mod flow;
mod guarded;
mod guess;
mod invariant;
mod linear_system;
mod pairing;
mod period;
mod phases;
mod ranking;
mod root;
mod search;
mod solver;
#[cfg(test)]
mod tests;
mod threshold;
mod unsolved;
mod wrap;

pub(crate) use analysis::{Analysis, FunctionSummary, LoopSummary, Steps};
pub(crate) use ranking::{always_ends, ranking_function};
pub(crate) use search::has_witness;
pub(crate) use solver::Solver;
