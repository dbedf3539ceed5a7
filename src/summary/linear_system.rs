//! Linear systems whose eigenvalues are integers.
//!
//! By Cayley and Hamilton, applying `shift - root` once for each root of the characteristic
//! polynomial leaves nothing of the state. Each application is undone by a first-order recurrence.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::Solver;
use super::first_order::first_order;
use crate::term::{Facts, Recurrence, Substitution, Symbol, Term};

const MAX_SIZE: usize = 6;
const LARGEST_ROOT: i32 = 256;

type Matrix = Vec<Vec<BigInt>>;

impl Solver {
    pub(super) fn linear_system(
        &mut self,
        block: &Recurrence,
        pass: Symbol,
        facts: &Facts,
    ) -> Option<Vec<Term>> {
        if !(2..=MAX_SIZE).contains(&block.state.len()) {
            return None;
        }
        let roots = integer_roots(characteristic_polynomial(&matrix(block)?))?;
        let pairs = block.state.iter().copied().zip(block.steps.iter().cloned());
        let mut shift = Substitution::new(pairs.chain([(pass, Term::from(pass) + 1)]));
        let solve = |&symbol: &Symbol| {
            let (mut sequence, mut starts) = (Term::from(symbol), Vec::new());
            for root in &roots {
                starts.push(block.at_start().apply(&sequence).with(pass, 0));
                sequence = shift.apply(&sequence) - &sequence * root;
            }
            (!sequence.mentions_any(&block.state)).then_some(())?;
            for (root, start) in roots.iter().zip(starts).rev() {
                sequence = first_order(&start, root, &sequence, pass).or_else(|| {
                    let value = Symbol::fresh_signed();
                    let mut single = Recurrence::new(block.end.clone());
                    single.push(value, start, root * value + &sequence);
                    self.periodic(&single, pass, facts)?.pop()
                })?;
            }
            Some(facts.simplify(&sequence))
        };
        block.state.iter().map(solve).collect()
    }
}

fn matrix(block: &Recurrence) -> Option<Matrix> {
    let row = |step: &Term| {
        block
            .state
            .iter()
            .map(|&s| step.linear_in(s)?.0.as_integer())
            .collect()
    };
    block.steps.iter().map(row).collect()
}

/// The coefficients, highest first, by the method of Faddeev and LeVerrier.
fn characteristic_polynomial(matrix: &Matrix) -> Vec<BigInt> {
    let size = matrix.len();
    let mut coefficients = vec![BigInt::one()];
    let mut product = vec![vec![BigInt::zero(); size]; size];
    for step in 1..=size {
        (0..size).for_each(|i| product[i][i] += &coefficients[step - 1]);
        let entry = |i: usize, j: usize| (0..size).map(|k| &matrix[i][k] * &product[k][j]).sum();
        product = (0..size)
            .map(|i| (0..size).map(|j| entry(i, j)).collect())
            .collect();
        coefficients.push(-(0..size).map(|i| &product[i][i]).sum::<BigInt>() / step);
    }
    coefficients
}

/// All the roots, with repeats and with any 0 first, if all are small integers.
fn integer_roots(mut polynomial: Vec<BigInt>) -> Option<Vec<Term>> {
    let mut roots = Vec::new();
    for root in (0..=LARGEST_ROOT).flat_map(|size| [size, -size]) {
        while polynomial.len() > 1 {
            let horner = |value: &mut BigInt, coefficient: &BigInt| {
                *value = &*value * root + coefficient;
                Some(value.clone())
            };
            let mut quotient: Vec<_> = polynomial.iter().scan(BigInt::zero(), horner).collect();
            if !quotient.pop()?.is_zero() {
                break;
            }
            polynomial = quotient;
            roots.push(root.into());
        }
    }
    (polynomial.len() == 1).then_some(roots)
}
