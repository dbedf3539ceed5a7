//! Powers. A base is split into its factors and an exponent into its summands, so that the laws
//! of exponents become ring arithmetic: `12 ^ (x + 1)` is `12 * (2 ^ x) ^ 2 * 3 ^ x`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use super::polynomial::{MAX_COEFFICIENT_BITS, MAX_DEGREE};
use super::{Atom, AtomKind, Cond, Term};

/// Constant bases are factorised by trial division up to here.
const LARGEST_TRIAL_DIVISOR: u32 = 1000;

impl Term {
    /// The power, or 1 unless the exponent is positive. Both operands are rounded down first.
    pub fn pow(&self, exponent: &Self) -> Self {
        let (base, exponent) = (self.floor(), exponent.floor());
        if (-&exponent).is_natural() || base == Self::one() {
            return Self::one();
        }
        if base.is_zero() {
            return (!Cond::positive(&exponent)).term().clone();
        }
        if let Some(times) = exponent.as_integer() {
            return base.to_constant_power(&times);
        }
        if !exponent.is_natural() || !exponent.denominator().is_one() {
            return base.power_by_factors(&exponent);
        }
        exponent
            .summands()
            .iter()
            .fold(Self::one(), |product, (monomial, times)| {
                let once = match monomial.is_one() {
                    true => base.clone(),
                    false => base.power_by_factors(&monomial.clone().into()),
                };
                product * once.to_constant_power(times)
            })
    }

    /// The product of `times` copies.
    pub fn powi(&self, times: u32) -> Self {
        match times {
            0 => Self::one(),
            1 => self.clone(),
            _ => {
                let half = self.powi(times / 2);
                &half * &half * self.powi(times % 2)
            }
        }
    }

    fn to_constant_power(&self, times: &BigInt) -> Self {
        let most = match self.as_integer() {
            Some(value) => MAX_COEFFICIENT_BITS / value.bits().max(1),
            None => MAX_DEGREE.into(),
        };
        match times
            .to_u32()
            .filter(|&times| u64::from(times) <= most.max(1))
        {
            Some(times) => self.powi(times),
            None => opaque_power(self.clone(), &times.clone().into()),
        }
    }

    fn power_by_factors(&self, exponent: &Self) -> Self {
        if !self.denominator().is_one() {
            return opaque_power(self.clone(), exponent);
        }
        let common = self.content().gcd(&self.constant_summand());
        let rest = self.scaled(&BigInt::one(), &common);
        let mut factors = factorise(common);
        match rest.summands() {
            [(monomial, sign)] => {
                factors.extend(
                    monomial
                        .factors()
                        .iter()
                        .map(|(a, n)| (a.clone().into(), *n)),
                );
                factors.extend(sign.is_negative().then(|| (Self::from(-1), 1)));
            }
            _ => factors.push((rest, 1)),
        }
        factors
            .into_iter()
            .fold(Self::one(), |product, (factor, times)| {
                product * power_of_factor(factor, exponent).to_constant_power(&times.into())
            })
    }
}

fn power_of_factor(base: Term, exponent: &Term) -> Term {
    if exponent.is_natural() {
        if base == Term::from(-1) {
            return Term::one() - exponent.rem(&Term::from(2)) * 2;
        }
        if let Some(AtomKind::Pow(inner, times)) = base.as_atom().map(Atom::kind)
            && times.is_natural()
            && !times.is_constant()
        {
            return inner.pow(&(times * exponent));
        }
    }
    opaque_power(base, exponent)
}

fn opaque_power(base: Term, exponent: &Term) -> Term {
    Atom::new(AtomKind::Pow(base, exponent.clone())).into()
}

/// The small prime factors of a positive number with their powers, and what they leave.
fn factorise(mut number: BigInt) -> Vec<(Term, u32)> {
    let mut factors = Vec::new();
    for divisor in (2..=LARGEST_TRIAL_DIVISOR).map(BigInt::from) {
        if number.is_one() {
            break;
        }
        let mut times = 0;
        while number.is_multiple_of(&divisor) {
            number /= &divisor;
            times += 1;
        }
        factors.extend((times > 0).then(|| (divisor.into(), times)));
    }
    factors.extend((!number.is_one()).then(|| (number.into(), 1)));
    factors
}
