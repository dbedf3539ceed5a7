//! Roots of quadratics that can be read off, as when a polynomial pairing is undone.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::term::{Cond, Facts, Symbol, Term};

const MAX_CASES: usize = 16;

/// The least `pass` at which a rising quadratic is at least 0, if in each of its cases what it has
/// to climb is a square up to lower terms.
pub(super) fn guessed_root(room: &Term, pass: Symbol, facts: &Facts) -> Option<Term> {
    let cases = facts.cases(&Cond::always(), &[-room.with(pass, 0)], MAX_CASES)?;
    let rise = room - room.with(pass, 0);
    cases
        .into_iter()
        .try_rfold(None, |later: Option<Term>, case| {
            let root = root_in_case(&(&rise - &case.terms[0]), pass, &case.facts)?;
            let here = case.condition();
            Some(Some(
                later.map_or(root.clone(), |later| here.select(&root, &later)),
            ))
        })?
}

fn root_in_case(room: &Term, pass: Symbol, facts: &Facts) -> Option<Term> {
    let square = room
        .collect(|atom| atom.mentions(pass))
        .into_iter()
        .next()?;
    let leading = square
        .1
        .as_integer()
        .filter(|_| Term::from(square.0) == Term::from(pass).powi(2))?;
    let root = square_root((-room.with(pass, 0)).over(&leading.into())).unwrap_or_else(Term::zero);
    let root = &root - Term::from(root.constant_summand()).over(&root.denominator().clone().into());
    let at_first = Term::from((-room.with(pass, 0)).constant_summand().abs().sqrt());
    let offsets = (-2..=2).flat_map(|offset| [Term::from(offset), &at_first + offset]);
    offsets
        .map(|offset| &root + offset)
        .filter(Term::is_integral)
        .find(|guess| {
            facts.is_nonnegative(guess)
                && facts.is_nonnegative(&room.with(pass, guess))
                && facts.implies(
                    &Cond::positive(guess)
                        .implies(&!Cond::nonnegative(&room.with(pass, guess - 1))),
                )
        })
}

/// A polynomial whose square has the same leading summands.
fn square_root(square: Term) -> Option<Term> {
    let (monomial, coefficient) = square.summands().first()?;
    let whole_root = |number: &BigInt| number.is_positive().then(|| number.sqrt());
    let scale = Term::from(whole_root(&(coefficient * square.denominator()))?);
    let halves = monomial
        .factors()
        .iter()
        .map(|(atom, power)| (power % 2 == 0).then(|| Term::from(atom.clone()).powi(power / 2)));
    let leading = halves
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .fold(scale, |p, half| p * half);
    let leading = leading.over(&square.denominator().clone().into());
    let mut root = leading.clone();
    for _ in 0..square.summands().len() {
        let rest = &square - root.powi(2);
        let Some(summand) = rest.summands().first() else {
            break;
        };
        let summand = Term::from_summands(vec![summand.clone()], rest.denominator().clone());
        match summand.exact_quotient(&(&leading * 2)) {
            Some(next) if !next.is_constant() => root = root + next,
            _ => break,
        }
    }
    Some(root)
}
