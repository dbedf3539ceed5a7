//! Guesses a term as a linear combination of others from their values, modulo a large prime.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::term::Term;

const PRIME: u128 = (1 << 61) - 1;
/// The most that the numerator or denominator of a guessed weight may be. Chance alone gives such
/// a small fraction once in many thousand times.
const LARGEST_WEIGHT: i128 = 1 << 23;

/// The linear combinations of some terms, known by their values at the same points.
#[derive(Clone, Default)]
pub(super) struct Span {
    terms: Vec<Term>,
    pivots: Vec<Row>,
}

/// A combination whose first non-zero value is 1.
#[derive(Clone)]
struct Row {
    values: Vec<u128>,
    weights: Vec<u128>,
}

/// Values modulo the prime.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Column(Vec<u128>);

impl Column {
    pub fn new<'a>(values: impl IntoIterator<Item = &'a BigInt>) -> Self {
        let prime = BigInt::from(PRIME);
        Self(
            values
                .into_iter()
                .map(|value| value.mod_floor(&prime).to_u128().unwrap_or(0))
                .collect(),
        )
    }

    pub fn times(&self, other: &Self) -> Self {
        Self(
            self.0
                .iter()
                .zip(&other.0)
                .map(|(a, b)| a * b % PRIME)
                .collect(),
        )
    }
}

impl Span {
    /// Adds a term, unless that would leave too few points to tell a relation from chance.
    pub fn add(&mut self, term: Term, column: &Column) {
        if self.terms.len() + 3 > column.0.len() {
            return;
        }
        let mut row = self.reduce(column);
        if let Some(&leading) = row.values.iter().find(|&&value| value != 0) {
            row.weights.push(1);
            let scale = inverse(leading);
            row.values
                .iter_mut()
                .chain(&mut row.weights)
                .for_each(|entry| *entry = *entry * scale % PRIME);
            self.pivots.push(row);
            self.terms.push(term);
        }
    }

    /// The combination that has these values, if there is one with small weights.
    pub fn express(&self, column: &Column) -> Option<Term> {
        let row = self.reduce(column);
        row.values.iter().all(|&value| value == 0).then_some(())?;
        let parts = row.weights.iter().zip(&self.terms).map(|(&weight, term)| {
            let (numerator, denominator) = small_fraction((PRIME - weight) % PRIME)?;
            Some(term.scaled(&numerator.into(), &denominator.into()))
        });
        parts.collect::<Option<Vec<_>>>().map(Term::sum)
    }

    /// The column plus the combination that clears each pivot's place.
    fn reduce(&self, column: &Column) -> Row {
        let mut row = Row {
            values: column.0.clone(),
            weights: vec![0; self.terms.len()],
        };
        for pivot in &self.pivots {
            let place = pivot
                .values
                .iter()
                .position(|&value| value != 0)
                .unwrap_or(0);
            let scale = PRIME - row.values[place];
            let entries = row.values.iter_mut().zip(&pivot.values);
            for (entry, other) in entries.chain(row.weights.iter_mut().zip(&pivot.weights)) {
                *entry = (*entry + scale * other) % PRIME;
            }
        }
        row
    }
}

fn inverse(value: u128) -> u128 {
    let (value, prime) = (value as i128, PRIME as i128);
    value.extended_gcd(&prime).x.rem_euclid(prime) as u128
}

/// The fraction that is congruent to `value`, by Wang's rational reconstruction.
fn small_fraction(value: u128) -> Option<(i128, i128)> {
    let (mut earlier, mut current) = ((PRIME as i128, 0), (value as i128, 1));
    while current.0 > LARGEST_WEIGHT {
        let quotient = earlier.0 / current.0;
        (earlier, current) = (
            current,
            (
                earlier.0 - quotient * current.0,
                earlier.1 - quotient * current.1,
            ),
        );
    }
    (i128::abs(current.1) <= LARGEST_WEIGHT).then_some(current)
}
