//! Linear relations, by exact elimination.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::Term;

/// A basis of the integer weights under which the vectors of terms add up to zero. Each relation
/// expresses one vector by earlier ones, and the relations are in the order of those vectors.
pub(crate) fn dependencies(vectors: &[Vec<Term>]) -> Vec<Vec<BigInt>> {
    let terms = || vectors.iter().flatten();
    let scale = terms().fold(BigInt::one(), |lcm, term| lcm.lcm(term.denominator()));
    let mut places = BTreeMap::new();
    for (component, term) in vectors.iter().flat_map(|vector| vector.iter().enumerate()) {
        for (monomial, _) in term.summands() {
            let next = places.len();
            places.entry((component, monomial)).or_insert(next);
        }
    }
    let flatten = |vector: &Vec<Term>| {
        let mut numbers = vec![BigInt::zero(); places.len()];
        for (component, term) in vector.iter().enumerate() {
            for (monomial, coefficient) in term.summands() {
                numbers[places[&(component, monomial)]] =
                    coefficient * (&scale / term.denominator());
            }
        }
        numbers
    };
    numeric_dependencies(vectors.iter().map(flatten).collect())
}

/// Like [`dependencies`], for vectors of integers, all of one length.
fn numeric_dependencies(vectors: Vec<Vec<BigInt>>) -> Vec<Vec<BigInt>> {
    let count = vectors.len();
    let (mut pivots, mut relations) = (Vec::<(usize, Vec<BigInt>)>::new(), Vec::new());
    for (index, mut row) in vectors.into_iter().enumerate() {
        let length = row.len();
        row.extend((0..count).map(|other| BigInt::from(u8::from(other == index))));
        for (place, pivot) in &pivots {
            if !row[*place].is_zero() {
                let common = row[*place].gcd(&pivot[*place]);
                let (keep, take) = (&pivot[*place] / &common, &row[*place] / &common);
                row.iter_mut()
                    .zip(pivot)
                    .for_each(|(own, other)| *own = &*own * &keep - other * &take);
                remove_common_factor(&mut row);
            }
        }
        match row[..length].iter().position(|entry| !entry.is_zero()) {
            Some(place) => pivots.push((place, row)),
            None => relations.push(row.split_off(length)),
        }
    }
    relations
}

fn remove_common_factor(row: &mut [BigInt]) {
    let mut common = BigInt::zero();
    for entry in row.iter().rev().filter(|entry| !entry.is_zero()) {
        // The library's gcd is slow on operands of very different sizes.
        common = if common.is_zero() {
            entry.gcd(&common)
        } else {
            common.gcd(&(entry % &common))
        };
        if common.is_one() {
            return;
        }
    }
    row.iter_mut().for_each(|entry| *entry /= &common);
}
