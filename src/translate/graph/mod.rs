//! Changes to the graph that keep what it computes, and make it fit a target's shape.

mod calls;
mod clock;
mod dispatch;
mod edit;
mod nest;
mod steps;
mod tests_in_a_row;
mod untangle;

pub(super) use calls::{always_halts, drop_unused_routines, inline_calls};

pub(super) use clock::{add_clock, run_by_clock};
pub(super) use dispatch::merge_unbounded_loops;
pub(super) use nest::Nest;
pub(super) use steps::inline_steps;
pub(super) use tests_in_a_row::join_tests;
pub(super) use untangle::untangle;
