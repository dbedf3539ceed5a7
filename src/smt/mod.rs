//! Questions about terms, answered by Z3.
//!
//! Powers, oracles and unsolved loops reach Z3 as functions of which it knows only some lemmas.
//! So "unsatisfiable" is a proof, but a model is only a suspicion until it has been tried.

mod encode;
mod horn;
#[cfg(target_arch = "wasm32")]
mod host;
mod model;
mod query;
mod refute;
mod version;
#[cfg(feature = "z3")]
mod worker;

#[cfg(test)]
mod tests;

use std::sync::{Mutex, PoisonError};

use crate::limit::Deadline;
use crate::term::Cond;
use encode::Encoder;
#[cfg(target_arch = "wasm32")]
use host::ask;
use query::{Query, Reply, Wanted};
#[cfg(feature = "z3")]
use worker::ask;

pub(crate) use horn::{Application, Clause};
pub(crate) use model::Model;
pub(crate) use query::Attempt;
pub(crate) use refute::{Refutation, refute};
pub(crate) use version::version;

/// Cheap to make and to share: Z3 itself lives in a pool of threads that starts on first use.
#[derive(Debug, Default)]
pub(crate) struct Solver {
    obligations: Option<Mutex<Vec<Obligation>>>,
}

#[derive(Debug)]
pub(crate) enum Answer {
    Sat(Model),
    Unsat,
    Unknown,
}

/// A complete SMT-LIB script that Z3 found unsatisfiable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Obligation(pub String);

impl Solver {
    pub fn new() -> Self {
        Self::default()
    }

    /// A solver that keeps what it proves, for [`Self::obligations`].
    pub fn recording() -> Self {
        Self {
            obligations: Some(Mutex::default()),
        }
    }

    /// Whether the conditions can all hold at once.
    pub fn satisfy(&self, conditions: &[Cond], deadline: &Deadline) -> Answer {
        if conditions.iter().any(Cond::is_false) {
            return Answer::Unsat;
        }
        if conditions.iter().all(Cond::is_true) {
            return Answer::Sat(Model::default());
        }
        let mut encoder = Encoder::new(deadline);
        if encoder.assert_all(conditions).is_err() {
            return Answer::Unknown;
        }
        match self.ask(encoder.script(), Model::wanted(&encoder), deadline) {
            Reply::Sat(values) => {
                Model::read(&encoder, &values).map_or(Answer::Unknown, Answer::Sat)
            }
            Reply::Unsat | Reply::Core(_) => Answer::Unsat,
            Reply::Unknown => Answer::Unknown,
        }
    }

    /// Whether `goal` is shown to hold wherever the assumptions do.
    pub fn proves(&self, assumptions: &[Cond], goal: &Cond, deadline: &Deadline) -> bool {
        let conditions = [assumptions, &[!goal]].concat();
        matches!(self.satisfy(&conditions, deadline), Answer::Unsat)
    }

    /// Takes what has been recorded so far.
    pub fn obligations(&self) -> Vec<Obligation> {
        self.with_record(std::mem::take).unwrap_or_default()
    }

    fn ask(&self, script: String, constants: Vec<String>, deadline: &Deadline) -> Reply {
        let obligation = self.obligations.as_ref().map(|_| Obligation::new(&script));
        let reply = ask(
            Query {
                script,
                wanted: Wanted::Values(constants),
            },
            deadline,
        );
        if let (Reply::Unsat, Some(obligation)) = (&reply, obligation) {
            self.with_record(|record| record.push(obligation));
        }
        reply
    }

    fn with_record<T>(&self, work: impl FnOnce(&mut Vec<Obligation>) -> T) -> Option<T> {
        let record = self.obligations.as_ref()?;
        Some(work(
            &mut record.lock().unwrap_or_else(PoisonError::into_inner),
        ))
    }
}

#[cfg(not(any(feature = "z3", target_arch = "wasm32")))]
fn ask(_: Query, _: &Deadline) -> Reply {
    Reply::Unknown
}

impl Obligation {
    fn new(script: &str) -> Self {
        Self(format!(
            "(set-logic ALL)\n(set-info :status unsat)\n{script}(check-sat)\n"
        ))
    }
}
