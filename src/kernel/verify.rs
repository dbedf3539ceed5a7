//! Has the solver confirm every duty of a certificate.

use rustc_hash::FxHashSet;

use super::certificate::{Certificate, Theorem};
use super::duties::{Duty, duties};
use super::math::Math;
use super::smtlib::{preamble, script};
use crate::limit::{Deadline, Limit};
use crate::smt::{Attempt, Refutation, refute};

/// The first attempts' allowance, which each round then multiplies.
const FIRST_EFFORT: u32 = 100_000;

/// A duty, and a script that is unsatisfiable if the duty is met.
pub(crate) struct Condition {
    pub duty: Duty,
    script: String,
    /// False once it has been refuted with no arithmetic of products.
    multiplies: bool,
}

impl Condition {
    /// A script that any solver takes, and to which it should answer `unsat`.
    pub fn smtlib(&self) -> String {
        let logic = if self.multiplies {
            "QF_UFNIA"
        } else {
            "QF_UFLIA"
        };
        let (preamble, script) = (preamble(self.multiplies), &self.script);
        format!("(set-logic {logic})\n(set-info :status unsat)\n{preamble}{script}(check-sat)\n")
    }
}

/// Why a certificate was not accepted.
#[derive(Debug)]
pub(crate) enum Rejection {
    /// The function of this name is not seen to be total.
    Unfounded(String),
    /// This does not follow from what the certificate gives.
    Fails(Box<Duty>),
    /// The limit was reached, at this duty if at any.
    Limit(Limit, Option<Box<Duty>>),
}

/// Accepts the certificate only if the theorem is true.
pub(crate) fn verify(
    theorem: Theorem<'_>,
    certificate: &Certificate,
    deadline: &Deadline,
) -> Result<Vec<Condition>, Rejection> {
    let mut conditions = conditions(theorem, certificate, deadline)?;
    confirm(&mut conditions, deadline)?;
    Ok(conditions)
}

/// Everything that the theorem follows from, but for the lemmas.
pub(crate) fn conditions(
    theorem: Theorem<'_>,
    certificate: &Certificate,
    deadline: &Deadline,
) -> Result<Vec<Condition>, Rejection> {
    if let Some(definition) = certificate.unfounded_definition() {
        return Err(Rejection::Unfounded(definition.name.clone()));
    }
    let condition = |duty: Duty| {
        deadline.check()?;
        let facts = duty.facts.iter().map(|fact| fact.statement.clone());
        let mut statements: Vec<_> = facts.chain([duty.goal.not()]).collect();
        statements.extend(instances_for(&duty, &statements, certificate));
        Ok(Condition {
            script: script(&statements)?,
            multiplies: true,
            duty,
        })
    };
    let all = duties(theorem, certificate, deadline)
        .and_then(|duties| duties.into_iter().map(condition).collect());
    all.map_err(|limit| Rejection::Limit(limit, None))
}

/// Tries each condition in several ways, and with more effort each time round.
pub(crate) fn confirm(conditions: &mut [Condition], deadline: &Deadline) -> Result<(), Rejection> {
    let mut open: Vec<_> = conditions.iter_mut().collect();
    let mut refuted = FxHashSet::default();
    for attempt in Attempt::in_order(FIRST_EFFORT) {
        let mut unsettled = Vec::new();
        for condition in open {
            let duty = || Box::new(condition.duty.clone());
            let text = format!("{}{}", preamble(attempt.multiplies), condition.script);
            match (!refuted.contains(&text)).then(|| refute(&text, attempt, deadline)) {
                Some(Refutation::Found(_)) | None => {
                    condition.multiplies = attempt.multiplies;
                    refuted.insert(text);
                }
                Some(Refutation::Impossible) if attempt.multiplies => {
                    return Err(Rejection::Fails(duty()));
                }
                _ if deadline.passed() => return Err(Rejection::Limit(Limit::Time, Some(duty()))),
                _ => unsettled.push(condition),
            }
        }
        open = unsettled;
        if open.is_empty() {
            return Ok(());
        }
    }
    let first = open
        .first()
        .map(|condition| Box::new(condition.duty.clone()));
    Err(Rejection::Limit(Limit::Time, first))
}

/// A claim has a duty for each path, so this leaves out what was cited for the loops of another.
fn instances_for(duty: &Duty, statements: &[Math], certificate: &Certificate) -> Vec<Math> {
    let symbols: FxHashSet<_> = statements.iter().flat_map(Math::symbols).collect();
    let cited = certificate.uses.get(&duty.claim).into_iter().flatten();
    let relevant = cited.filter(|instance| {
        instance
            .arguments
            .iter()
            .flat_map(Math::symbols)
            .all(|it| symbols.contains(it))
    });
    relevant
        .filter_map(|instance| instance.statement(&certificate.definitions))
        .collect()
}
