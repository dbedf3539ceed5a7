//! Recognises terms such as `x * (x + 1) / 2` and `(3 ^ x - 1) / 2`, which are always integers.
//!
//! A sum of terms `p(n) * b ^ n` obeys a monic linear recurrence over the integers, whose order
//! is the sum of `degree(p) + 1`. So if that many first values agree modulo the denominator with
//! a constant, all do. With several variables, a grid of that size in each decides it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};
use rustc_hash::FxHashMap;

use super::{AtomKind, Term};

/// The most values times summands that are tried.
const MAX_WORK: usize = 50_000;
const MAX_CASE_DEPTH: u32 = 4;

/// A summand's dependence on one variable `n`: `n ^ degree * base ^ n`.
#[derive(Clone, Copy)]
struct Factor {
    degree: u32,
    base: u128,
}

impl Term {
    /// Whether its form alone shows that its value is always an integer.
    pub fn is_integral(&self) -> bool {
        self.fractional_part()
            .is_some_and(|fraction| fraction.is_zero())
    }

    /// The distance to the integer below, if that is the same everywhere.
    pub(super) fn fractional_part(&self) -> Option<Self> {
        self.fraction_in_cases(MAX_CASE_DEPTH)
    }

    fn fraction_in_cases(&self, depth: u32) -> Option<Self> {
        if self.is_constant() || self.denominator().is_one() {
            let remainder = self.constant_summand().mod_floor(self.denominator());
            return Some(Self::from(remainder).scaled(&BigInt::one(), self.denominator()));
        }
        self.fraction_on_grid().or_else(|| {
            let (choice, branches) = self.atoms().find_map(|atom| match atom.kind() {
                AtomKind::If(_, then, otherwise) => Some((atom, [then, otherwise])),
                _ => None,
            })?;
            let depth = depth.checked_sub(1)?;
            let fraction = |branch| self.replace(choice, branch).fraction_in_cases(depth);
            let first = fraction(branches[0])?;
            (fraction(branches[1])? == first).then_some(first)
        })
    }

    fn fraction_on_grid(&self) -> Option<Self> {
        let modulus = u128::from(self.denominator().to_u64()?);
        let reduce = |value: &BigInt| value.mod_floor(self.denominator()).to_u128();
        let mut variables = FxHashMap::<Self, usize>::default();
        let mut summands = vec![(0, FxHashMap::<usize, Factor>::default())];
        for (monomial, coefficient) in self.summands() {
            let mut factors = FxHashMap::default();
            for (atom, power) in monomial.factors() {
                let exponential = match atom.kind() {
                    AtomKind::Pow(base, exponent) if exponent.is_natural() => base
                        .as_integer()
                        .zip(exponent.denominator().is_one().then_some(exponent)),
                    _ => None,
                };
                let variable = exponential
                    .as_ref()
                    .map_or(atom.clone().into(), |e| e.1.clone());
                let next = variables.len();
                let variable = *variables.entry(variable).or_insert(next);
                let factor = factors
                    .entry(variable)
                    .or_insert(Factor { degree: 0, base: 1 });
                match exponential {
                    Some((base, _)) => {
                        factor.base =
                            factor.base * raise(reduce(&base)?, *power, modulus) % modulus;
                    }
                    None => factor.degree += power,
                }
            }
            summands.push((reduce(coefficient)?, factors));
        }
        summands.retain(|(coefficient, factors)| *coefficient != 0 || factors.is_empty());
        let orders: Vec<_> = (0..variables.len()).map(|n| order(&summands, n)).collect();
        let points = orders
            .iter()
            .try_fold(1usize, |size, order| size.checked_mul(*order))?;
        let value_at = |mut point: usize| {
            let mut coordinate = |order: &usize| {
                let n = point % order;
                point /= order;
                n as u32
            };
            let at: Vec<_> = orders.iter().map(&mut coordinate).collect();
            let values = summands.iter().map(|(coefficient, factors)| {
                factors.iter().fold(*coefficient, |value, (&n, factor)| {
                    let value = value * raise(at[n].into(), factor.degree, modulus) % modulus;
                    value * raise(factor.base, at[n], modulus) % modulus
                })
            });
            values.sum::<u128>() % modulus
        };
        let first = value_at(0);
        let constant = points.saturating_mul(summands.len()) <= MAX_WORK
            && (1..points).all(|p| value_at(p) == first);
        constant.then(|| Self::from(BigInt::from(first)).scaled(&BigInt::one(), self.denominator()))
    }
}

/// The order of the recurrence that the summands obey in one variable.
fn order(summands: &[(u128, FxHashMap<usize, Factor>)], variable: usize) -> usize {
    let mut degrees = FxHashMap::<u128, u32>::default();
    for (_, factors) in summands {
        let factor = factors
            .get(&variable)
            .copied()
            .unwrap_or(Factor { degree: 0, base: 1 });
        let degree = degrees.entry(factor.base).or_default();
        *degree = factor.degree.max(*degree);
    }
    degrees.values().map(|&degree| degree as usize + 1).sum()
}

fn raise(base: u128, exponent: u32, modulus: u128) -> u128 {
    (0..exponent).fold(1, |value, _| value * base % modulus)
}
