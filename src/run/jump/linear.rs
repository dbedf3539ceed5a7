//! Many passes of a linear update, by squaring its matrix.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::series::Update;
use super::state::State;
use crate::limit::{Deadline, Limit};
use crate::run::Limits;
use crate::term::{Symbol, Term};

const MAX_VARIABLES: usize = 24;

/// An update that is linear in the variables that it changes. The last row adds up the steps.
pub(super) struct Linear {
    pub variables: Vec<Symbol>,
    /// For each row, what one pass adds to it.
    pub increments: Vec<Term>,
    /// For each row, the coefficient of each variable in that increment.
    pub slopes: Vec<Vec<Term>>,
}

type Matrix = Vec<Vec<BigInt>>;

impl Linear {
    pub fn new(update: &mut Update, steps: &Term) -> Option<Self> {
        let variables = update.changed.clone();
        let increment = |&v: &Symbol| update.substitution.apply(&v.into()) - v;
        let increments: Vec<_> = variables
            .iter()
            .map(increment)
            .chain([steps.clone()])
            .collect();
        let is_linear = |term: &Term| update.degree(term) <= 1;
        if variables.len() > MAX_VARIABLES || !increments.iter().all(is_linear) {
            return None;
        }
        let row = |term: &Term| -> Option<Vec<Term>> {
            let slope = |&v| Some(term.linear_in(v)?.0).filter(Term::is_integral);
            variables.iter().map(slope).collect()
        };
        Some(Self {
            slopes: increments.iter().map(row).collect::<Option<_>>()?,
            variables,
            increments,
        })
    }

    /// What so many passes add to each row.
    pub fn gains(&self, state: State, passes: &BigUint) -> Result<Vec<BigInt>, Limit> {
        let size = self.increments.len();
        let mut matrix = Matrix::new();
        for (index, (slopes, increment)) in self.slopes.iter().zip(&self.increments).enumerate() {
            let slopes = slopes.iter().map(|slope| state.value(slope));
            let mut row = slopes.collect::<Result<Vec<_>, _>>()?;
            row.extend([BigInt::ZERO, state.value(increment)?]);
            row[index] += 1u8;
            matrix.push(row);
        }
        matrix.push(
            (0..=size)
                .map(|column| u8::from(column == size).into())
                .collect(),
        );
        drop_unmoved(&mut matrix);
        let mut power = power(&matrix, passes, state.limits)?;
        Ok(power[..size]
            .iter_mut()
            .map(|row| row.swap_remove(size))
            .collect())
    }
}

/// Clears the rows that the last column never reaches. They gain nothing, but could grow huge.
fn drop_unmoved(matrix: &mut Matrix) {
    let mut moved = vec![false; matrix.len()];
    let mut pending = vec![matrix.len() - 1];
    while let Some(column) = pending.pop() {
        if !std::mem::replace(&mut moved[column], true) {
            pending.extend((0..matrix.len()).filter(|&row| !matrix[row][column].is_zero()));
        }
    }
    for (row, _) in matrix.iter_mut().zip(moved).filter(|(_, moved)| !moved) {
        row.fill(BigInt::ZERO);
    }
}

/// The exponent is not 0.
fn power(base: &Matrix, exponent: &BigUint, limits: &Limits) -> Result<Matrix, Limit> {
    let bits = |matrix: &Matrix| matrix.iter().flatten().map(BigInt::bits).max().unwrap_or(0);
    let (mut result, deadline) = (base.clone(), &limits.deadline);
    for place in (0..exponent.bits() - 1).rev() {
        let before = bits(&result);
        result = product(&result, &result, deadline)?;
        // Only exponential growth gains this much in a squaring, and it doubles with each.
        let gain = bits(&result).saturating_sub(before);
        let foreseen = gain as f64 * (place as f64 + 1.0).exp2();
        let is_exponential = gain > 1024 + MAX_VARIABLES as u64 * bits(base);
        if bits(&result) > limits.max_bits
            || is_exponential && foreseen > 1.1 * limits.max_bits as f64
        {
            return Err(Limit::NumberSize);
        }
        if exponent.bit(place) {
            result = product(&result, base, deadline)?;
        }
    }
    Ok(result)
}

fn product(left: &Matrix, right: &Matrix, deadline: &Deadline) -> Result<Matrix, Limit> {
    let mut result = vec![vec![BigInt::ZERO; right.len()]; left.len()];
    for (sums, row) in result.iter_mut().zip(left) {
        for (a, others) in row.iter().zip(right).filter(|(a, _)| !a.is_zero()) {
            for (sum, b) in sums.iter_mut().zip(others).filter(|(_, b)| !b.is_zero()) {
                if a.bits() > 1 << 12 {
                    deadline.check()?;
                }
                *sum += a * b;
            }
        }
    }
    Ok(result)
}
