//! Taking a remainder in every pass of a loop comes to the same as taking it once at the end.

use super::prover::Goal;
use crate::term::{Atom, AtomKind, Cond, End, Facts, Symbol, Term};

impl Goal {
    /// The term with the remainders taken out of one such loop.
    pub fn with_remainder_moved_out(&self) -> Option<Term> {
        let moved = |atom: Atom| {
            Some(
                self.term
                    .replace(&atom, &remainder_last(&atom, &self.facts)?),
            )
        };
        self.term.all_atoms().into_iter().find_map(moved)
    }
}

fn remainder_last(atom: &Atom, facts: &Facts) -> Option<Term> {
    let mut recurrence = atom.as_loop()?.open(facts);
    let End::After(count) = recurrence.end.clone() else {
        return None;
    };
    let state = recurrence.state.clone();
    let moduli = recurrence
        .steps
        .iter()
        .flat_map(Term::atoms)
        .filter_map(|atom| match atom.kind() {
            AtomKind::Div(_, modulus) if !modulus.mentions_any(&state) => Some(modulus.clone()),
            _ => None,
        });
    let modulus = moduli
        .into_iter()
        .find(|modulus| facts.is_nonnegative(modulus))?;
    let unreduced: Vec<_> = recurrence
        .steps
        .iter()
        .map(|step| without_multiples(step, &modulus, &state))
        .collect::<Option<_>>()?;
    let is_remainder = unreduced[0].rem(&modulus) == recurrence.steps[0];
    (is_remainder && unreduced != recurrence.steps).then_some(())?;
    recurrence.steps = unreduced;
    // The unreduced values need not be natural, but no step that is left relies on that.
    Some(Cond::positive(&count).select(&recurrence.value(0).rem(&modulus), &recurrence.starts[0]))
}

/// A polynomial in the state with integer coefficients that is congruent to the step.
fn without_multiples(step: &Term, modulus: &Term, state: &[Symbol]) -> Option<Term> {
    let is_compound =
        |atom: &Atom| atom.as_symbol().is_none() && state.iter().any(|&s| atom.mentions(s));
    let mut polynomial = Term::zero();
    for (monomial, coefficient) in step.collect(is_compound) {
        if monomial.is_one() {
            polynomial = coefficient;
        } else {
            coefficient
                .exact_quotient(modulus)
                .filter(Term::is_integral)?;
        }
    }
    (polynomial.denominator().bits() == 1).then_some(polynomial)
}
