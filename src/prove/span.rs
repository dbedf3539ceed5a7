//! Linear relations between columns of sample values, found modulo a large prime.

use num_integer::Integer;

const PRIME: u64 = (1 << 61) - 1;
/// The most that the numerator or denominator of a guessed weight may be. Chance alone gives such
/// a small fraction once in many thousand times.
const LARGEST_WEIGHT: i128 = 1 << 23;

/// The linear combinations of some things, known by their values at the same points.
#[derive(Clone)]
pub(crate) struct Span<T> {
    members: Vec<T>,
    /// Each with the place of its first value that is not 0, which is 1.
    pivots: Vec<(usize, Row)>,
}

#[derive(Clone)]
struct Row {
    values: Vec<u64>,
    weights: Vec<u64>,
}

/// Values modulo the prime.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Column(Vec<u64>);

/// A numerator, and a denominator above 0.
pub(crate) type Fraction = (i64, i64);

impl Column {
    pub const MODULUS: u64 = PRIME;

    pub fn new(values: impl IntoIterator<Item = u64>) -> Self {
        Self(values.into_iter().map(|value| value % PRIME).collect())
    }

    pub fn times(&self, other: &Self) -> Self {
        Self(
            self.0
                .iter()
                .zip(&other.0)
                .map(|(&a, &b)| multiply_add(a, b, 0))
                .collect(),
        )
    }
}

impl<T> Default for Span<T> {
    fn default() -> Self {
        Self {
            members: Vec::new(),
            pivots: Vec::new(),
        }
    }
}

impl<T> Span<T> {
    /// Adds a member, unless it is a combination of the others, or would leave too few points to
    /// tell a relation from chance.
    pub fn add(&mut self, member: T, column: &Column) -> bool {
        if self.members.len() + 3 > column.0.len() {
            return false;
        }
        let mut row = self.reduce(column);
        let Some(place) = row.values.iter().position(|&value| value != 0) else {
            return false;
        };
        row.weights.push(1);
        let scale = inverse(row.values[place]);
        row.values
            .iter_mut()
            .chain(&mut row.weights)
            .for_each(|entry| *entry = multiply_add(*entry, scale, 0));
        self.pivots.push((place, row));
        self.members.push(member);
        true
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// The combination that has these values, if there is one with small weights.
    pub fn express(&self, column: &Column) -> Option<Vec<(&T, Fraction)>> {
        let row = self.reduce(column);
        row.values.iter().all(|&value| value == 0).then_some(())?;
        let used = self
            .members
            .iter()
            .zip(row.weights)
            .filter(|&(_, weight)| weight != 0);
        used.map(|(member, weight)| Some((member, small_fraction(PRIME - weight)?)))
            .collect()
    }

    /// The column plus the combination that clears each pivot's place.
    fn reduce(&self, column: &Column) -> Row {
        let mut row = Row {
            values: column.0.clone(),
            weights: vec![0; self.members.len()],
        };
        for (place, pivot) in &self.pivots {
            if row.values[*place] == 0 {
                continue;
            }
            let scale = PRIME - row.values[*place];
            let entries = row.values.iter_mut().zip(&pivot.values);
            for (entry, &other) in entries.chain(row.weights.iter_mut().zip(&pivot.weights)) {
                *entry = multiply_add(scale, other, *entry);
            }
        }
        row
    }
}

/// `a * b + c`. Modulo 2^61 - 1, the bits from the 61st on count as units.
fn multiply_add(a: u64, b: u64, c: u64) -> u64 {
    let whole = u128::from(a) * u128::from(b) + u128::from(c);
    let folded = (whole as u64 & PRIME) + (whole >> 61) as u64;
    if folded >= PRIME {
        folded - PRIME
    } else {
        folded
    }
}

fn inverse(value: u64) -> u64 {
    let (value, prime) = (value as i64, PRIME as i64);
    value.extended_gcd(&prime).x.rem_euclid(prime) as u64
}

/// The fraction that is congruent to `value`, by Wang's rational reconstruction.
fn small_fraction(value: u64) -> Option<Fraction> {
    let (mut earlier, mut current) = ((i128::from(PRIME), 0), (i128::from(value), 1i128));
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
    let (numerator, denominator) = (current.0 * current.1.signum(), current.1.abs());
    (denominator <= LARGEST_WEIGHT).then_some((numerator as i64, denominator as i64))
}
