//! Writes a polynomial multiplied out, in factors, or with remainders: whichever is shortest.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::Formula;
use super::describe::{Describer, minus, plus, power, shortest, times};
use crate::ir::Operator;
use crate::term::{Atom, AtomKind, Facts, Monomial, Term};

const MAX_SUMMANDS: usize = 48;
const MAX_FACTORED_SUMMANDS: usize = 12;

impl Describer<'_> {
    /// A term with integer coefficients, or 0 where it is negative.
    pub fn polynomial(&mut self, term: &Term, facts: &Facts) -> Option<Formula> {
        let (added, taken) = self.parts(term, facts)?;
        shortest([self.factored(term, facts), Some(minus(added, taken))])
    }

    /// A term with integer coefficients as what is added and what is taken away.
    pub fn parts(&mut self, term: &Term, facts: &Facts) -> Option<(Formula, Formula)> {
        if term.summands().len() > MAX_SUMMANDS {
            return None;
        }
        let term = self.with_remainders(term, facts);
        let (mut added, mut taken) = (Formula::number(0u8), Formula::number(0u8));
        for (monomial, coefficient) in term.summands() {
            let (more, less) = self.summand(monomial, coefficient, facts)?;
            (added, taken) = (plus(added, more), plus(taken, less));
        }
        Some((added, taken))
    }

    fn summand(
        &mut self,
        monomial: &Monomial,
        coefficient: &BigInt,
        facts: &Facts,
    ) -> Option<(Formula, Formula)> {
        let mut added = Formula::number(coefficient.magnitude().clone());
        let mut taken = Formula::number(0u8);
        for (atom, exponent) in monomial.factors() {
            let (more, less) = self.atom(atom, facts)?;
            if less.is_number(0) {
                let factor = power(more, *exponent);
                (added, taken) = (times(added, factor.clone()), times(taken, factor));
            } else if *exponent == 1 && taken.is_number(0) {
                (added, taken) = (times(added.clone(), more), times(added, less));
            } else {
                return None;
            }
        }
        Some(if coefficient.is_negative() {
            (taken, added)
        } else {
            (added, taken)
        })
    }

    /// Puts `n - n % d` for `d * (n / d)` wherever that leaves fewer summands.
    fn with_remainders(&mut self, term: &Term, facts: &Facts) -> Term {
        let mut atoms: Vec<_> = term.atoms().cloned().collect();
        atoms.sort();
        atoms.dedup();
        atoms.iter().rev().fold(term.clone(), |term, atom| {
            self.with_remainder(&term, atom, facts).unwrap_or(term)
        })
    }

    fn with_remainder(&mut self, term: &Term, quotient: &Atom, facts: &Facts) -> Option<Term> {
        let AtomKind::Div(dividend, divisor) = quotient.kind() else {
            return None;
        };
        let remainder = self.stand_in(Formula::number(0u8));
        let rewritten = term.with_remainder(quotient, &remainder)?;
        let (dividend, divisor) = (
            self.nonnegative(dividend, facts)?,
            self.nonnegative(divisor, facts)?,
        );
        self.stand_ins.insert(
            remainder.as_symbol()?,
            Formula::binary(Operator::Rem, dividend, divisor),
        );
        Some(rewritten)
    }

    fn factored(&mut self, term: &Term, facts: &Facts) -> Option<Formula> {
        if !(2..=MAX_FACTORED_SUMMANDS).contains(&term.summands().len()) {
            return None;
        }
        let factors = factors(term);
        if matches!(factors[..], [(_, 1)]) {
            return None;
        }
        // Each factor is truncated by itself, which must come to the same as truncating the whole.
        let truncated = |term: &Term| term.monus(&Term::zero());
        let product = factors
            .iter()
            .fold(Term::one(), |product, (factor, exponent)| {
                product * truncated(factor).powi(*exponent)
            });
        facts.are_equal(&product, &truncated(term)).then_some(())?;
        factors
            .iter()
            .try_fold(Formula::number(1u8), |product, (factor, exponent)| {
                let (added, taken) = self.parts(factor, facts)?;
                Some(times(product, power(minus(added, taken), *exponent)))
            })
    }
}

/// A constant, the small linear factors that trial division finds, and what they leave.
fn factors(term: &Term) -> Vec<(Term, u32)> {
    let content = Term::from(term.content().gcd(&term.constant_summand()));
    let mut rest = term.over(&content);
    let mut factors = vec![(content, 1)];
    for divisor in trial_divisors(term) {
        let mut exponent = 0;
        while rest.degree() > 1 || exponent > 0 {
            let Some(quotient) = rest.exact_quotient(&divisor) else {
                break;
            };
            (rest, exponent) = (quotient, exponent + 1);
        }
        factors.push((divisor, exponent));
    }
    factors.push((rest, 1));
    factors.retain(|(factor, exponent)| *exponent > 0 && *factor != Term::one());
    factors
}

fn trial_divisors(term: &Term) -> Vec<Term> {
    if term.degree() < 2 {
        return Vec::new();
    }
    let mut atoms: Vec<_> = term.atoms().cloned().collect();
    atoms.sort();
    atoms.dedup();
    let atoms: Vec<_> = atoms.into_iter().take(4).map(Term::from).collect();
    let mut divisors = atoms.clone();
    for (index, atom) in atoms.iter().enumerate() {
        for (slope, offset) in (1..=3).flat_map(|slope| (-3..=5).map(move |offset| (slope, offset)))
        {
            divisors
                .extend((offset != 0 && slope.gcd(&offset) == 1).then(|| atom * slope + offset));
        }
        divisors.extend(
            atoms[index + 1..]
                .iter()
                .flat_map(|other| [atom + other, atom - other]),
        );
    }
    divisors
}
