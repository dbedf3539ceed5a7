//! Questions that come already written as SMT-LIB.

use super::ask;
use super::query::{Attempt, Query, Reply, Wanted};
use crate::limit::Deadline;

pub(crate) enum Refutation {
    /// These assertions, by their places in the script, cannot all hold.
    Found(Vec<usize>),
    /// The assertions can all hold.
    Impossible,
    Unknown,
}

/// Tries to show that a script's assertions cannot all hold.
pub(crate) fn refute(script: &str, attempt: Attempt, deadline: &Deadline) -> Refutation {
    let (script, wanted) = (script.to_owned(), Wanted::Core(attempt));
    match ask(Query { script, wanted }, deadline) {
        Reply::Core(places) => Refutation::Found(places),
        Reply::Sat(_) => Refutation::Impossible,
        Reply::Unsat | Reply::Unknown => Refutation::Unknown,
    }
}
