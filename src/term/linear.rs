//! Fourier-Motzkin elimination over the integers, with each monomial as one unknown.
//!
//! It only ever derives true consequences, and gives up on large systems or when time is up.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use super::{Monomial, Term};
use crate::context::{is_out_of_time, spend};

const MAX_ROWS: usize = 300;
/// Eliminating takes time quadratic in the unknowns, even where it derives no row.
const MAX_COLUMNS: usize = 2000;

/// Inequalities of the form `sum >= 0`.
#[derive(Clone, Default)]
pub(super) struct System {
    columns: FxHashMap<Monomial, usize>,
    /// The least constant seen with each list of coefficients, which is the strongest.
    rows: FxHashMap<Coefficients, BigInt>,
    contradictory: bool,
}

/// Non-zero and sorted by column.
type Coefficients = Vec<(usize, BigInt)>;

impl System {
    pub fn add(&mut self, nonnegative: &Term) {
        let mut coefficients = Vec::new();
        for (monomial, coefficient) in nonnegative.summands() {
            if !monomial.is_one() {
                coefficients.push((self.column(monomial), coefficient.clone()));
            }
        }
        coefficients.sort_by_key(|(column, _)| *column);
        self.insert(coefficients, nonnegative.constant_summand());
    }

    pub fn finds_contradiction(mut self) -> bool {
        self.eliminate_all_but(None);
        self.contradictory
    }

    /// The lower and upper bounds that follow for `monomial`.
    pub fn range(mut self, monomial: &Monomial) -> (Option<BigInt>, Option<BigInt>) {
        let column = self.column(monomial);
        self.eliminate_all_but(Some(column));
        let constant = |sign: i32| self.rows.get(&vec![(column, sign.into())]).cloned();
        (constant(1).map(|constant| -constant), constant(-1))
    }

    fn column(&mut self, monomial: &Monomial) -> usize {
        if let Some(&column) = self.columns.get(monomial) {
            return column;
        }
        let column = self.columns.len();
        self.columns.insert(monomial.clone(), column);
        if monomial.is_natural() {
            self.insert(vec![(column, BigInt::one())], BigInt::zero());
        }
        column
    }

    fn insert(&mut self, mut coefficients: Coefficients, mut constant: BigInt) {
        spend(1);
        if coefficients.is_empty() {
            self.contradictory |= constant.is_negative();
            return;
        }
        if coefficients.iter().all(|(_, c)| !c.magnitude().is_one()) {
            let common = coefficients
                .iter()
                .fold(BigInt::zero(), |gcd, (_, c)| gcd.gcd(c));
            coefficients.iter_mut().for_each(|(_, c)| *c /= &common);
            constant = constant.div_floor(&common);
        }
        let known = self
            .rows
            .entry(coefficients)
            .or_insert_with(|| constant.clone());
        if constant < *known {
            *known = constant;
        }
    }

    fn eliminate_all_but(&mut self, kept: Option<usize>) {
        if self.columns.len() > MAX_COLUMNS || is_out_of_time() {
            return;
        }
        while !self.contradictory
            && let Some(column) = self.cheapest_column(kept)
        {
            let coefficient = |row: &Coefficients| {
                row.iter()
                    .find(|(known, _)| *known == column)
                    .map(|(_, c)| c.clone())
            };
            let (lower, upper): (Vec<_>, Vec<_>) = self
                .rows
                .extract_if(|row, _| row.iter().any(|(known, _)| *known == column))
                .map(|(row, constant)| (coefficient(&row).unwrap_or_default(), row, constant))
                .partition(|(coefficient, ..)| coefficient.is_positive());
            if self.rows.len() + lower.len() * upper.len() > MAX_ROWS {
                continue;
            }
            for (a, above, c) in &lower {
                for (b, below, d) in &upper {
                    let b = -b;
                    self.insert(combine(above, &b, below, a), c * &b + d * a);
                }
            }
        }
    }

    /// Columns whose coefficients on one side are all 1 go first: for those nothing is lost.
    fn cheapest_column(&self, kept: Option<usize>) -> Option<usize> {
        let mut sides = vec![[(0isize, true); 2]; self.columns.len()];
        for (column, coefficient) in self.rows.keys().flatten() {
            let (count, units) = &mut sides[*column][usize::from(coefficient.is_negative())];
            *count += 1;
            *units &= coefficient.magnitude().is_one();
        }
        let used = sides
            .iter()
            .enumerate()
            .filter(|(c, s)| Some(*c) != kept && s[0].0 + s[1].0 > 0);
        let cheapest = used.min_by_key(|(_, [(m, exact), (n, also_exact)])| {
            (!(*exact || *also_exact), m * n - m - n)
        });
        cheapest.map(|(column, _)| column)
    }
}

fn combine(left: &Coefficients, a: &BigInt, right: &Coefficients, b: &BigInt) -> Coefficients {
    let mut sum: Coefficients = left.iter().map(|(column, c)| (*column, c * a)).collect();
    for (column, c) in right {
        match sum.binary_search_by_key(column, |(known, _)| *known) {
            Ok(place) => sum[place].1 += c * b,
            Err(place) => sum.insert(place, (*column, c * b)),
        }
    }
    sum.retain(|(_, c)| !c.is_zero());
    sum
}
