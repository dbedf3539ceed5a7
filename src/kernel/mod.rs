//! Checks a certificate against two graphs. It searches for nothing, and believes nothing that the
//! certificate says, so a proof that passes here does not rest on how it was found.

mod certificate;
mod duties;
pub(crate) mod lemmas;
mod math;
mod names;
mod premise;
mod print;
mod scope;
mod smtlib;
#[cfg(test)]
mod tests;
mod text;
mod verify;

pub(crate) use certificate::{
    Certificate, Claim, Contract, Definition, Instance, LoopClaims, LoopId, RoutineId, Theorem,
};
pub(crate) use duties::{Duty, DutyKind, Fact, duties, given_function};
pub(crate) use math::{Binder, Function, Head, Math, Side, Symbol};
pub(crate) use names::{PASS, variable_names};
pub use premise::Assumption;
pub(crate) use premise::Premise;
pub(crate) use scope::{Scope, Unread};
pub(crate) use smtlib::{preamble, script};
pub(crate) use verify::{Condition, Rejection, conditions, confirm, verify};
