//! The strategy of looking for invariants, and having the kernel check them.

use std::sync::Arc;

use super::findings::Proof;
use crate::context::Context;
use crate::kernel::Theorem;
use crate::limit::Deadline;
use crate::prove::{Purpose, Warning, prove};
use crate::smt::Obligation;

const METHOD: &str = "by loop invariants, which `simeq check --proof` shows";
const METHOD_WITH_NO_LOOP: &str =
    "by following every path, with lemmas that `simeq check --proof` shows";

pub(super) fn by_invariants(
    theorem: Theorem<'_>,
    purpose: Purpose,
    warnings: &mut Vec<Warning>,
    deadline: &Deadline,
) -> Option<Proof> {
    let search = |deadline: &Deadline| {
        Context::ask(deadline, || prove(theorem, purpose, warnings, deadline))
    };
    let found = deadline.attempt("invariants", search, |found| {
        found.as_ref().map(|_| "found a proof")
    })?;
    let obligations = found
        .conditions
        .iter()
        .map(|condition| Obligation(condition.smtlib()));
    Some(Proof {
        method: if found.certificate.loops.is_empty() {
            METHOD_WITH_NO_LOOP
        } else {
            METHOD
        }
        .to_owned(),
        obligations: obligations.collect(),
        certificate: Some(Arc::new(found.certificate)),
    })
}
