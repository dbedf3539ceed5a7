//! Guesses at what stays true of a loop's states.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use rustc_hash::FxHashSet;

use super::transitions::Transition;
use crate::ir::Var;
use crate::limit::Deadline;
use crate::run::code::Registers;
use crate::term::{AtomKind, Cond, Evaluator, Symbol, Term};

const MAX_CANDIDATES: usize = 250;

/// With more variables than this, no relations between them are guessed.
const MAX_RELATED: usize = 6;

/// Moduli that are always tried.
const MODULI: [u8; 2] = [2, 3];

/// Guesses for all the heads of a loop, the simplest first. `samples` has the states that were seen
/// at each head.
pub(super) fn candidates(
    variables: &[Var],
    transitions: &[Transition],
    samples: &[&[Registers]],
    deadline: &Deadline,
) -> Vec<Cond> {
    let singles: Vec<Term> = variables
        .iter()
        .map(|&v| Symbol::variable(v).into())
        .collect();
    let tested = tested_values(transitions);
    let mut quantities = [tested.as_slice(), &singles].concat();
    let mut sums = Vec::new();
    if singles.len() <= MAX_RELATED {
        for (place, a) in singles.iter().enumerate() {
            quantities.extend(singles[..place].iter().map(|b| b - a));
            sums.extend(singles[..place].iter().map(|b| b + a));
        }
    }
    let mut guesses: Vec<_> = quantities.iter().flat_map(signs).collect();
    quantities.extend(sums);
    let moduli = moduli(&tested);
    let mut bounds = Vec::new();
    for quantity in &quantities {
        for states in samples {
            let values = states.iter().map(|state| value(quantity, state, deadline));
            if let Some(values) = values.collect::<Option<Vec<_>>>() {
                guesses.extend(residues(quantity, &values, &moduli));
                bounds.extend(extremes(quantity, &values));
            }
        }
    }
    let mut seen = FxHashSet::default();
    let is_seen_to_hold = |guess: &Cond| {
        let always = |states: &&[Registers]| states.iter().all(|s| holds(guess, s, deadline));
        samples.iter().any(always)
    };
    let fresh = guesses
        .into_iter()
        .chain(bounds)
        .filter(|guess| seen.insert(guess.clone()));
    let useful = fresh.filter(|guess| !guess.is_true() && is_seen_to_hold(guess));
    useful.take(MAX_CANDIDATES).collect()
}

/// `false` where it is too costly to tell.
pub(super) fn holds(condition: &Cond, state: &Registers, deadline: &Deadline) -> bool {
    value(condition.term(), state, deadline).is_some_and(|truth| truth.is_one())
}

fn value(term: &Term, state: &Registers, deadline: &Deadline) -> Option<BigInt> {
    let mut evaluator = Evaluator::new(deadline)
        .with_passes(10_000)
        .with_max_bits(1 << 20);
    evaluator.value(term, &|symbol| state.value_of(symbol)).ok()
}

/// What the transitions compare with 0, where that depends only on the variables.
fn tested_values(transitions: &[Transition]) -> Vec<Term> {
    let conditions = transitions.iter().flat_map(|way| &way.conditions);
    let atoms = conditions.flat_map(|condition| condition.term().all_atoms());
    let values = atoms.filter_map(|atom| match atom.kind() {
        AtomKind::If(test, ..) => Some(test.value.clone()),
        _ => None,
    });
    let mut seen = FxHashSet::default();
    let is_of_state = |value: &Term| {
        value
            .symbols()
            .iter()
            .all(|s| matches!(s, Symbol::Variable(_)))
    };
    values
        .filter(|value| is_of_state(value) && seen.insert(value.clone()))
        .collect()
}

/// The usual moduli, and the small constants that the tests divide by.
fn moduli(tested: &[Term]) -> Vec<BigInt> {
    let atoms = tested.iter().flat_map(Term::all_atoms);
    let divisors = atoms.filter_map(|atom| match atom.kind() {
        AtomKind::Div(_, divisor) => divisor.as_integer().filter(|d| d.bits() <= 4),
        _ => None,
    });
    let mut moduli: Vec<_> = divisors.chain(MODULI.map(BigInt::from)).collect();
    moduli.sort();
    moduli.dedup();
    moduli
}

fn signs(quantity: &Term) -> [Cond; 5] {
    let negated = -quantity;
    [
        Cond::positive(quantity),
        Cond::positive(&negated),
        Cond::nonnegative(quantity),
        Cond::nonnegative(&negated),
        !Cond::zero(quantity),
    ]
}

fn residues(quantity: &Term, values: &[BigInt], moduli: &[BigInt]) -> Vec<Cond> {
    let has_residue = |value: &BigInt, modulus: &BigInt| {
        Cond::equal(
            &quantity.rem(&modulus.clone().into()),
            &value.mod_floor(modulus).into(),
        )
    };
    let first = &values[0];
    let stride = values
        .iter()
        .fold(BigInt::ZERO, |gcd, value| gcd.gcd(&(value - first)));
    let mut guesses = Vec::new();
    if stride.is_zero() {
        return guesses;
    }
    for modulus in moduli.iter().chain([&stride]) {
        if !modulus.is_one() && modulus.bits() <= 64 && stride.is_multiple_of(modulus) {
            guesses.push(has_residue(first, modulus));
        } else if quantity.as_symbol().is_some() && moduli.contains(modulus) {
            let all = std::iter::successors(Some(BigInt::ZERO), |residue| Some(residue + 1));
            let is_unseen =
                |residue: &BigInt| values.iter().all(|v| v.mod_floor(modulus) != *residue);
            let unseen = all
                .take_while(|residue| residue < modulus)
                .filter(is_unseen);
            guesses.extend(unseen.map(|residue| !has_residue(&residue, modulus)));
        }
    }
    guesses
}

fn extremes(quantity: &Term, values: &[BigInt]) -> Vec<Cond> {
    let is_short = |value: &&BigInt| value.bits() <= 1024;
    let least = values
        .iter()
        .min()
        .filter(is_short)
        .map(|least| quantity - least.clone());
    let most = values
        .iter()
        .max()
        .filter(is_short)
        .map(|most| -quantity + most.clone());
    least.iter().chain(&most).map(Cond::nonnegative).collect()
}
