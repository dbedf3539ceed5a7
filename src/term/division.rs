//! Division, rounded down.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::{Atom, AtomKind, Cond, Term};

const MAX_DIVISION_STEPS: usize = 256;

impl Term {
    /// The quotient rounded down, or 0 unless the divisor is positive.
    pub fn div(&self, divisor: &Self) -> Self {
        if self.is_zero() || (-divisor).is_natural() {
            return Self::zero();
        }
        if divisor.is_constant() {
            return self.over(divisor).floor();
        }
        if let Some(quotient) = self.exact_quotient(divisor) {
            return Cond::positive(divisor).select(&quotient.floor(), &Self::zero());
        }
        let scale = self.denominator().lcm(divisor.denominator());
        let whole = [self, divisor].map(|term| term.scaled(&scale, &BigInt::one()));
        let coefficients = whole.iter().flat_map(Self::summands).map(|(_, c)| c);
        let common = coefficients.fold(BigInt::default(), |gcd, c| gcd.gcd(c));
        let [dividend, divisor] = whole.map(|term| term.scaled(&BigInt::one(), &common));
        let (quotient, remainder) = dividend.long_division(&divisor, true);
        if remainder.summands().len() < dividend.summands().len() {
            let value = quotient + remainder.div(&divisor);
            return Cond::positive(&divisor).select(&value, &Self::zero());
        }
        Atom::new(AtomKind::Div(dividend, divisor)).into()
    }

    /// What [`Self::div`] leaves over.
    pub fn rem(&self, divisor: &Self) -> Self {
        self - divisor * self.div(divisor)
    }

    pub fn floor(&self) -> Self {
        let divisor = self.denominator();
        if divisor.is_one() {
            return self.clone();
        }
        if let Some(fraction) = self.fractional_part() {
            return self - fraction;
        }
        let reduced = self
            .summands()
            .iter()
            .map(|(m, c)| (m.clone(), c.mod_floor(divisor)));
        let rest = Self::from_summands(reduced.collect(), divisor.clone());
        let whole = self - &rest;
        let (dividend, divisor) = (rest.numerator(), rest.denominator());
        // The part of the constant below the common factor never carries.
        let common = dividend.content().gcd(divisor);
        let dividend = &dividend - dividend.constant_summand().mod_floor(&common);
        let dividend = dividend.scaled(&BigInt::one(), &common);
        whole + quotient_by_constant(dividend, divisor / common)
    }

    /// The term that gives this one when multiplied by `divisor`, if there is one.
    pub fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_zero() {
            return None;
        }
        let (quotient, remainder) = self.long_division(divisor, false);
        remainder.is_zero().then_some(quotient)
    }

    /// `(q, r)` with `self = q * divisor + r`. With `whole`, `q` has integer coefficients.
    fn long_division(&self, divisor: &Self, whole: bool) -> (Self, Self) {
        let (leading, lead) = &divisor.summands()[0];
        let (mut quotient, mut remainder) = (Self::zero(), self.clone());
        for _ in 0..MAX_DIVISION_STEPS {
            let next = remainder
                .summands()
                .iter()
                .find_map(|(monomial, coefficient)| {
                    let summand = (
                        monomial.divided_by(leading)?,
                        coefficient * divisor.denominator(),
                    );
                    let part = Self::from_summands(vec![summand], lead * remainder.denominator());
                    (!whole || part.denominator().is_one()).then_some(part)
                });
            let Some(part) = next else { break };
            remainder = remainder - &part * divisor;
            quotient = quotient + part;
        }
        (quotient, remainder)
    }
}

/// Joins nested quotients: `(p / a + r) / b` is `(p + a * r) / (a * b)`.
fn quotient_by_constant(dividend: Term, divisor: BigInt) -> Term {
    if divisor.is_one() {
        return dividend;
    }
    for (monomial, coefficient) in dividend.summands() {
        if let Some(atom) = monomial.as_atom()
            && let AtomKind::Div(inner, by) = atom.kind()
            && let Some(by) = by
                .as_integer()
                .filter(|by| by.is_positive() && coefficient.is_one())
        {
            let rest = &dividend - atom.clone();
            return (inner + rest * by.clone())
                .scaled(&BigInt::one(), &(by * divisor))
                .floor();
        }
    }
    Atom::new(AtomKind::Div(dividend, divisor.into())).into()
}
