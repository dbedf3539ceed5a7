//! Proofs that two summaries are the same partial function.
//!
//! The claim is one term that has to be 0. Each tactic either shows that, or turns it into other
//! such goals. Samples only steer: they suggest what to prove, and rule out what is false.

mod congruence;
mod divisibility;
mod joint;
mod lockstep;
mod method;
mod modular;
mod prover;
mod relations;
mod rewriting;
mod samples;
mod sequence;
mod split;
#[cfg(test)]
mod tests;
mod unfold;

use num_bigint::BigUint;

use crate::limit::Deadline;
use crate::smt;
use crate::summary::FunctionSummary;
use crate::term::{Cond, Facts, Symbol, Term};

pub(super) use method::Method;
use prover::{Goal, Prover};

#[derive(Debug)]
pub(super) enum Attempt {
    Proved(Method),
    /// Inputs on which the summaries seem to differ. Only running the programs can confirm it.
    Suspect(Vec<BigUint>),
    Stuck,
}

/// Tries to show that, wherever `assume` holds, both halt with one value or neither halts.
pub(super) fn prove(
    left: &FunctionSummary,
    right: &FunctionSummary,
    assume: &Cond,
    smt: &smt::Solver,
    deadline: &Deadline,
) -> Attempt {
    let gap = left
        .halts
        .and(&right.halts)
        .select(&(&left.value - &right.value), &Term::zero());
    let gap = left.halts.iff(&right.halts).select(&gap, &Term::one());
    let goal = Goal {
        term: assume.select(&gap, &Term::zero()),
        facts: Facts::new().assume(assume),
    };
    let mut prover = Prover::new(smt, deadline);
    if prover.is_zero(&goal.term, &goal.facts) {
        return Attempt::Proved(prover.method);
    }
    let Some(point) = prover.counterexample(&goal) else {
        return Attempt::Stuck;
    };
    let inputs = goal
        .term
        .symbols()
        .iter()
        .filter_map(|symbol| match symbol {
            Symbol::Input(position) => Some(position + 1),
            _ => None,
        });
    let value = |position| point.value(Symbol::input(position)).magnitude().clone();
    Attempt::Suspect((0..inputs.max().unwrap_or(0)).map(value).collect())
}
