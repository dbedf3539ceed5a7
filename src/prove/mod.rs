//! Looks for a certificate that two programs compute the same function. Nothing here is trusted:
//! the kernel checks whatever is found.
//!
//! 1. [`forms`] reads off what the text shows, which for one program is often a whole formula.
//!    Where neither has one, [`conjecture`] guesses it from sample results.
//! 2. [`traces`] runs both programs, and from their states [`candidates`] guesses invariants and
//!    [`ranking`] guesses why each loop ends.
//! 3. [`discharge`] keeps the guesses that a proof needs, with the lemmas that [`instances`] and
//!    [`scaling`] pick.

mod candidates;
mod conjecture;
mod discharge;
mod evaluate;
mod forms;
mod hints;
mod instances;
mod pass_bounds;
mod plan;
mod ranking;
mod scaling;
pub(crate) mod span;
mod table;
#[cfg(test)]
mod tests;
mod tidy;
mod traces;

use std::collections::BTreeSet;

use num_traits::ToPrimitive;

use crate::ir::{Expr, Origin, Routine};
use crate::kernel::{Certificate, Condition, RoutineId, Side, Theorem, given_function, verify};
use crate::limit::Deadline;
use plan::Plan;

pub(crate) use conjecture::Conjecture;
pub(crate) use hints::{Warning, may_have_hints};
pub(crate) use pass_bounds::{PassBounds, pass_bounds};
pub(crate) use tidy::tidy;

/// The search is for programs of the size that people write by hand.
const MAX_NODES: usize = 600;
const MAX_VARIABLES: usize = 60;
const MAX_ARITY: usize = 8;

/// The share of the time left that a plan gets, unless it is the last.
const PLAN_SHARE: f64 = 0.8;

/// A certificate that the kernel has accepted.
pub(crate) struct Proof {
    pub certificate: Certificate,
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Verdict,
    /// Someone will read the proof, so making it short is worth some time.
    Reading,
    /// Each ranking has to give a bound on the passes.
    PassBounds,
}

/// Also adds what is wrong with the programs' hints to `warnings`.
pub(crate) fn prove(
    theorem: Theorem<'_>,
    purpose: Purpose,
    warnings: &mut Vec<Warning>,
    deadline: &Deadline,
) -> Option<Proof> {
    let routines = Side::BOTH.map(|side| reachable(theorem, side)).concat();
    let graphs = || routines.iter().map(|&id| theorem.routine(id));
    let nodes: usize = graphs().map(|it| it.graph.node_count()).sum();
    if theorem.arity > MAX_ARITY
        || nodes > MAX_NODES
        || graphs().any(|it| it.signature.variables.len() > MAX_VARIABLES)
    {
        return None;
    }
    let mut hints = hints::read(theorem, &routines, warnings);
    let plans = Plan::in_order(theorem, &routines, &hints, purpose);
    let count = plans.len();
    (1..).zip(plans).find_map(|(place, plan)| {
        let share = deadline.share(if place == count { 1.0 } else { PLAN_SHARE });
        let mut certificates = plan.search(&mut hints, warnings, &share).into_iter();
        certificates.find_map(|certificate| {
            let conditions = verify(theorem, &certificate, &deadline.share(PLAN_SHARE)).ok()?;
            Some(Proof {
                certificate,
                conditions,
            })
        })
    })
}

/// The routines whose bodies matter, callees first.
fn reachable(theorem: Theorem<'_>, side: Side) -> Vec<RoutineId> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![theorem.main(side)]);
    while let Some(id) = pending.pop() {
        if given_function(theorem, id).is_none() && found.insert(id) {
            let exprs = theorem
                .routine(id)
                .graph
                .node_weights()
                .filter_map(|node| node.op.expr());
            pending.extend(
                exprs
                    .flat_map(Expr::callees)
                    .map(|callee| RoutineId(side, callee)),
            );
        }
    }
    found.into_iter().collect()
}

/// The numbers above 1 in these routines, in order.
fn constants<'a>(routines: impl IntoIterator<Item = &'a Routine>) -> Vec<u64> {
    let own = routines
        .into_iter()
        .filter(|it| it.signature.origin != Origin::Prelude);
    let exprs = own
        .flat_map(|it| it.graph.node_weights())
        .filter_map(|node| node.op.expr());
    let numbers = exprs.flat_map(Expr::parts).filter_map(|part| match part {
        Expr::Number(value) => value.to_u32().filter(|&it| it > 1).map(u64::from),
        _ => None,
    });
    numbers.collect::<BTreeSet<_>>().into_iter().collect()
}
