//! Proofs that two summaries are the same partial function.
//!
//! The claim is one term that has to be 0. Each tactic either shows that, or turns it into other
//! such goals. Samples only steer: they suggest what to prove, and rule out what is false.

mod congruence;
mod divisibility;
mod lockstep;
mod method;
mod prover;
mod relations;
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

use prover::Prover;

#[derive(Debug)]
pub(crate) enum Attempt {
    /// How, in words.
    Proved(String),
    /// Inputs on which the summaries seem to differ. Only running the programs can confirm it.
    Suspect(Vec<BigUint>),
    Stuck,
}

/// Tries to show that, wherever `assume` holds, both halt with one value or neither halts.
pub(crate) fn prove(
    left: &FunctionSummary,
    right: &FunctionSummary,
    assume: &Cond,
    smt: &smt::Solver,
    deadline: &Deadline,
) -> Attempt {
    let same_halting = left.halts.iff(&right.halts);
    let values = left
        .halts
        .and(&right.halts)
        .select(&(&left.value - &right.value), &Term::zero());
    let goals =
        [(!same_halting).term().clone(), values].map(|goal| assume.select(&goal, &Term::zero()));
    let mut prover = Prover::new(smt, deadline);
    let facts = Facts::new().assume(assume);
    match goals.iter().find(|goal| !prover.is_zero(goal, &facts)) {
        None => Attempt::Proved(prover.method.to_string()),
        Some(goal) => prover.witness(goal).map_or(Attempt::Stuck, |point| {
            let inputs = goal.symbols().iter().filter_map(|symbol| match symbol {
                Symbol::Input(position) => Some(position + 1),
                _ => None,
            });
            let value = |position| point.value(Symbol::input(position)).magnitude().clone();
            Attempt::Suspect((0..inputs.max().unwrap_or(0)).map(value).collect())
        }),
    }
}
