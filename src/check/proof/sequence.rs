//! Goals as sequences in one symbol. A sequence that obeys a linear recurrence, even one with
//! polynomial coefficients, is 0 if enough of its first terms are.

use super::method::Step;
use super::prover::{Goal, Prover};
use crate::term::{Atom, AtomKind, Facts, Monomial, Symbol, Term};

const MAX_ORDER: usize = 24;
const MAX_SUMMANDS: usize = 3000;
/// How far the start may be moved on to get past the roots of the leading coefficient.
const MAX_DELAY: usize = 24;

impl Prover<'_> {
    pub(super) fn by_sequence(&mut self, goal: &Goal) -> bool {
        goal.term.symbols().iter().any(|&index| {
            let mut counts = goal.term.atoms().filter(|atom| atom.as_symbol().is_none());
            index.is_natural()
                && counts.any(|atom| atom.mentions(index))
                && self.briefly(0.5, |prover| prover.by_recurrence_in(index, goal))
        })
    }

    /// The term one place on, if all its atoms are sequences that shifting can unfold.
    pub(super) fn shifted(&mut self, term: &Term, index: Symbol, facts: &Facts) -> Option<Term> {
        let affordable = term.summands().len() <= MAX_SUMMANDS && !self.deadline.passed();
        (affordable && term.atoms().all(|atom| is_sequence(atom, index)))
            .then(|| self.normalised(&term.with(index, Term::from(index) + 1), facts))
    }

    fn by_recurrence_in(&mut self, index: Symbol, goal: &Goal) -> bool {
        let facts = facts_without(index, &goal.facts);
        let Some(coefficients) = self.recurrence_of(&goal.term, index, &facts) else {
            return false;
        };
        let order = coefficients.len() - 1;
        let never_vanishes = |delay: &usize| {
            let leading = coefficients[order].with(index, Term::from(index) + *delay);
            facts.is_positive(&leading) || facts.is_positive(&-leading)
        };
        let Some(delay) = (0..=MAX_DELAY).find(never_vanishes) else {
            return false;
        };
        let starts_with_zeros =
            (0..delay + order).all(|n| self.is_zero(&goal.term.with(index, n), &facts));
        if starts_with_zeros {
            self.method.add(Step::Recurrence(order));
        }
        starts_with_zeros
    }

    /// Coefficients `c` with `c[0] * term(n) + c[1] * term(n + 1) + ... = 0`.
    fn recurrence_of(&mut self, term: &Term, index: Symbol, facts: &Facts) -> Option<Vec<Term>> {
        let mut shifts = vec![term.clone()];
        let mut elimination = Elimination {
            index,
            pivots: Vec::new(),
        };
        while shifts.len() <= MAX_ORDER {
            let last = shifts.last()?;
            if let Some(coefficients) = elimination.add(last)? {
                let sum = Term::sum(coefficients.iter().zip(&shifts).map(|(c, shift)| c * shift));
                return sum.is_zero().then_some(coefficients);
            }
            let next = self.shifted(last, index, facts)?;
            shifts.push(next);
        }
        None
    }
}

pub(super) fn facts_without(index: Symbol, facts: &Facts) -> Facts {
    let kept = facts
        .literals()
        .iter()
        .filter(|literal| !literal.test.value.mentions(index));
    kept.fold(Facts::new(), |facts, literal| facts.with(literal.clone()))
}

/// Whether `index` occurs in the atom only as itself, or in a linear count or exponent.
fn is_sequence(atom: &Atom, index: Symbol) -> bool {
    let counts = |count: &Term| {
        count
            .linear_in(index)
            .is_some_and(|(slope, _)| slope.as_usize().is_some())
    };
    match atom.kind() {
        _ if !atom.mentions(index) => true,
        AtomKind::Symbol(_) => true,
        AtomKind::Pow(base, exponent) => {
            !base.mentions(index) && exponent.linear_in(index).is_some()
        }
        AtomKind::Loop(looped) => {
            looped
                .count()
                .is_some_and(|count| count.mentions(index) && counts(count))
                && looped
                    .operands()
                    .filter(|operand| operand.mentions(index))
                    .count()
                    == 1
        }
        _ => false,
    }
}

/// Bareiss's fraction-free elimination on terms, as vectors over the polynomials in the index.
struct Elimination {
    index: Symbol,
    pivots: Vec<Pivot>,
}

struct Pivot {
    monomial: Monomial,
    coefficient: Term,
    row: Term,
    /// The row as a combination of the terms added so far.
    weights: Vec<Term>,
}

impl Elimination {
    /// The weights of a relation that ends with this term, if there is one. `None` if the
    /// polynomials grew too large.
    fn add(&mut self, term: &Term) -> Option<Option<Vec<Term>>> {
        let is_varying = |atom: &Atom| atom.as_symbol().is_none() && atom.mentions(self.index);
        let mut row = term.clone();
        let mut weights = vec![Term::zero(); self.pivots.len()];
        weights.push(Term::one());
        let mut previous = Term::one();
        for pivot in &self.pivots {
            let own = row
                .collect(is_varying)
                .remove(&pivot.monomial)
                .unwrap_or_else(Term::zero);
            let combine = |mine: &Term, theirs: &Term| {
                divided(&(mine * &pivot.coefficient - theirs * &own), &previous)
            };
            let parts = (&row * &pivot.coefficient - &pivot.row * &own)
                .collect(is_varying)
                .into_iter();
            row = Term::sum(
                parts
                    .map(|(m, c)| Some(divided(&c, &previous)? * m))
                    .collect::<Option<Vec<_>>>()?,
            );
            for (place, weight) in weights.iter_mut().enumerate() {
                *weight = combine(weight, pivot.weights.get(place).unwrap_or(&Term::zero()))?;
            }
            previous = pivot.coefficient.clone();
        }
        let simplest = row
            .collect(is_varying)
            .into_iter()
            .min_by_key(|(_, c)| (c.degree(), c.summands().len()));
        let Some((monomial, coefficient)) = simplest else {
            return Some(Some(without_common_factor(weights)));
        };
        self.pivots.push(Pivot {
            monomial,
            coefficient,
            row,
            weights,
        });
        Some(None)
    }
}

fn divided(term: &Term, divisor: &Term) -> Option<Term> {
    if divisor.is_constant() {
        Some(term.over(divisor))
    } else {
        term.exact_quotient(divisor)
    }
}

/// Makes the last weight 1 where it divides the others, so that it cannot vanish.
fn without_common_factor(weights: Vec<Term>) -> Vec<Term> {
    let monic = weights
        .last()
        .and_then(|last| weights.iter().map(|weight| divided(weight, last)).collect());
    monic.unwrap_or(weights)
}
