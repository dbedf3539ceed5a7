//! The programs that the proofs of computability theory build, as text.

mod dovetail;
mod fixpoint;
mod growth;
mod smn;
#[cfg(test)]
mod tests;
mod universal;

pub(crate) use dovetail::{Winner, dovetail};
pub(crate) use fixpoint::{fixpoint, quine};
pub(crate) use growth::{ACKERMANN, hyper};
pub(crate) use smn::smn;
pub(crate) use universal::{step_counter, universal};

/// `X1`, …, `Xn`.
fn inputs(count: usize) -> impl Iterator<Item = String> {
    (1..=count).map(|index| format!("X{index}"))
}
