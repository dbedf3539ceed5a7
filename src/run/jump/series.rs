//! Quantities that are polynomials in the number of passes, held by their forward differences:
//! after `k` passes the value is the sum of `differences[i] * C(k, i)`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::guard::{Guards, effort};
use crate::limit::{Deadline, Limit};
use crate::run::pace::Budget;
use crate::term::{Atom, Substitution, Symbol, Term};

/// How many passes are looked through: the degree of a series, and its warm-up, are less.
const MAX_PASSES: usize = 12;
const MAX_SUMMANDS: usize = 4000;

/// What one pass does to the variables that it changes.
pub(super) struct Update {
    /// Sorted.
    pub changed: Vec<Symbol>,
    pub substitution: Substitution,
}

/// The differences of a quantity, as terms in the state before the first pass.
#[derive(Clone)]
pub(super) struct Series(pub Vec<Term>);

/// The differences of a quantity in one state. The last is not 0.
pub(super) struct Sequence(Vec<BigInt>);

impl Update {
    pub fn new(values: Vec<(Symbol, Term)>) -> Self {
        Self {
            changed: values.iter().map(|(symbol, _)| *symbol).collect(),
            substitution: Substitution::new(values),
        }
    }

    /// Takes differences of a quantity's values, pass after pass, until one vanishes. If that is
    /// only after a warm-up, as for a variable that is reset or lags, `start` is made to require a
    /// state that is already warm.
    pub fn series(&mut self, of: &Term, start: &mut Guards, budget: &mut Budget) -> Option<Series> {
        if !of.atoms().any(|atom| varies(atom, &self.changed)) {
            return Some(Series(vec![of.clone()]));
        }
        // Row `i` holds the differences of order `i`.
        let mut table: Vec<Vec<Term>> = Vec::new();
        let mut value = of.clone();
        for _ in 0..MAX_PASSES {
            table.push(Vec::new());
            let mut difference = value.clone();
            for (order, row) in table.iter_mut().enumerate() {
                budget.spend(effort(&difference))?;
                if difference.is_zero() {
                    row.iter().for_each(|early| start.zero(early));
                    return Some(Series(
                        table[..order].iter().map(|r| r[0].clone()).collect(),
                    ));
                }
                let next = row.last().map(|before| &difference - before);
                row.push(difference.clone());
                difference = next.unwrap_or(difference);
            }
            if value.summands().len() > MAX_SUMMANDS || self.degree(&value) > MAX_PASSES {
                return None;
            }
            budget.spend(effort(&value) * value.summands().len().isqrt())?;
            value = self.substitution.apply(&value);
        }
        None
    }

    /// The degree of a term in the variables that change.
    pub fn degree(&self, term: &Term) -> usize {
        let summands = term.summands().iter();
        let changes = |atom: &_| varies(atom, &self.changed);
        let degrees = summands.map(|(monomial, _)| monomial.partition(changes).0.degree());
        degrees.max().unwrap_or(0) as usize
    }
}

/// Whether an atom depends on any of some sorted symbols.
pub(super) fn varies(atom: &Atom, changed: &[Symbol]) -> bool {
    let mut symbols = atom.symbols().iter();
    symbols.any(|symbol| changed.binary_search(symbol).is_ok())
}

impl Series {
    pub fn at(&self, passes: &Term) -> Term {
        let mut binomial = Term::one();
        let mut summands = Vec::new();
        for (order, difference) in self.0.iter().enumerate() {
            summands.push(difference * &binomial);
            binomial = (binomial * (passes - order)).over(&(order + 1).into());
        }
        Term::sum(summands)
    }

    /// The series of the sums of this one's first `k` values.
    pub fn sums(&self) -> Self {
        Self([Term::zero()].into_iter().chain(self.0.clone()).collect())
    }

    /// A positive multiple that has integer coefficients.
    pub fn cleared(&self) -> Self {
        let denominators = self.0.iter().map(Term::denominator);
        let scale = denominators.fold(BigInt::one(), |lcm, d| lcm.lcm(d));
        Self(self.0.iter().map(|term| term * scale.clone()).collect())
    }
}

impl Sequence {
    pub fn new(mut differences: Vec<BigInt>) -> Self {
        while differences.last().is_some_and(Zero::is_zero) {
            differences.pop();
        }
        Self(differences)
    }

    /// The least `k` from `start` on at which the value is negative.
    pub fn first_negative(
        &self,
        mut start: BigInt,
        deadline: &Deadline,
    ) -> Result<Option<BigInt>, Limit> {
        if self.at(&start).is_negative() {
            return Ok(Some(start));
        }
        match self.0.as_slice() {
            all if !all.iter().any(Signed::is_negative) => return Ok(None),
            [_, slope] if slope.is_positive() => return Ok(None),
            [first, slope] => return Ok(Some(first / -slope + 1)),
            [first, slope, bend] if bend.is_negative() => {
                return Ok(Some(past_larger_root(first, slope, bend)));
            }
            _ => {}
        }
        let slopes = Self(self.0[1..].to_vec());
        let falls = Self(slopes.0.iter().map(|slope| -slope).collect());
        // Between a peak and the next trough the values only fall.
        while let Some(peak) = slopes.first_negative(start, deadline)? {
            let trough = falls.first_negative(peak.clone(), deadline)?;
            match trough {
                Some(trough) if !self.at(&trough).is_negative() => start = trough,
                _ => return self.search(peak, trough, deadline).map(Some),
            }
        }
        Ok(None)
    }

    pub fn at(&self, k: &BigInt) -> BigInt {
        let (mut sum, mut binomial) = (BigInt::ZERO, BigInt::one());
        for (order, difference) in self.0.iter().enumerate() {
            if order > 0 {
                binomial = binomial * (k - (order - 1)) / order;
            }
            sum += difference * &binomial;
        }
        sum
    }

    /// The first negative value of a stretch that only falls, and ends below 0 or never ends.
    fn search(
        &self,
        mut low: BigInt,
        end: Option<BigInt>,
        deadline: &Deadline,
    ) -> Result<BigInt, Limit> {
        let mut high = end.unwrap_or_else(|| &low + 2u8);
        while !self.at(&high).is_negative() {
            deadline.check()?;
            high <<= 1 + high.bits() / 4;
        }
        while &high - &low > BigInt::one() {
            deadline.check()?;
            let middle = (&low + &high) >> 1u8;
            if self.at(&middle).is_negative() {
                high = middle;
            } else {
                low = middle;
            }
        }
        Ok(high)
    }
}

/// For a parabola that opens downwards and is not negative everywhere.
fn past_larger_root(first: &BigInt, slope: &BigInt, bend: &BigInt) -> BigInt {
    let linear = slope * 2u8 - bend;
    let discriminant = &linear * &linear - bend * first * 8u8;
    (linear + discriminant.sqrt()).div_floor(&(-bend * 2u8)) + 1u8
}
