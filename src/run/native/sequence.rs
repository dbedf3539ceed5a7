//! The book's codes for pairs, `2^x (2y + 1) - 1`, and for sequences, `2^a * 3^b * 5^c * …`.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::integers::{divide_out, product};
use super::primes;
use crate::ir::Operator;
use crate::ir::arithmetic::apply;
use crate::limit::{Deadline, Limit, MAX_NUMBER_BITS};

/// A large code is divided by so many primes at once, and only the remainder by each of them.
const PRIMES_PER_BATCH: usize = 64;
const LARGE_CODE_BITS: u64 = 2048;

/// Finding the prime for a later element than this takes a noticeable time.
const FAR_INDEX: usize = 1 << 20;

/// An element of a sequence that is not 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// Counted from 0.
    pub position: usize,
    pub value: u64,
}

pub(crate) fn pair(left: u64, right: &BigUint) -> Result<BigUint, Limit> {
    if left.saturating_add(right.bits()) >= MAX_NUMBER_BITS {
        return Err(Limit::NumberSize);
    }
    Ok(((right * 2u8 + 1u8) << left) - 1u8)
}

pub(crate) fn unpair(code: &BigUint) -> (u64, BigUint) {
    let left = code.trailing_ones();
    (left, code >> (left + 1))
}

/// The primes whose exponents the elements are.
pub(crate) fn bases() -> impl Iterator<Item = usize> {
    primes::all()
}

pub(crate) fn code(elements: &[BigUint], deadline: &Deadline) -> Result<BigUint, Limit> {
    let powers = bases()
        .zip(elements)
        .filter(|(_, element)| !element.is_zero());
    product(
        powers.map(|(prime, element)| apply(Operator::Pow, &prime.into(), element)),
        deadline,
    )
}

/// The sequence that a number codes, in order. [`Limit::Size`] if it is longer than `max_length`.
pub(crate) fn entries(
    code: &BigUint,
    max_length: usize,
    deadline: &Deadline,
) -> Result<Vec<Entry>, Limit> {
    let mut rest = code.clone();
    let mut entries = Vec::new();
    let mut primes = bases().enumerate().take(max_length);
    let mut batch = Vec::new();
    while rest.bits() > 1 {
        deadline.check()?;
        // Most sequences are short, so the batches start small.
        let size = (2 * batch.len()).clamp(4, PRIMES_PER_BATCH);
        batch.clear();
        batch.extend(primes.by_ref().take(size));
        if batch.is_empty() {
            return Err(Limit::Size);
        }
        let residue = if rest.bits() > LARGE_CODE_BITS {
            &rest % batch.iter().map(|&(_, prime)| prime).product::<BigUint>()
        } else {
            rest.clone()
        };
        for &(position, prime) in batch.iter().filter(|&&(_, prime)| divides(prime, &residue)) {
            let value = divide_out(&mut rest, prime, deadline)?;
            entries.push(Entry { position, value });
        }
    }
    Ok(entries)
}

/// The `index`-th element, counted from 1.
pub(super) fn element(code: &BigUint, index: &BigUint, deadline: &Deadline) -> Result<u64, Limit> {
    // The n-th prime is larger than n.
    if index.is_zero() || index >= code {
        return Ok(0);
    }
    if index.to_usize().is_none_or(|index| index > FAR_INDEX) {
        // Taking the code apart ends at its last element, which may come much sooner.
        let mut entries = entries(code, usize::MAX, deadline)?.into_iter();
        let found = entries.find(|entry| index.to_usize() == Some(entry.position + 1));
        return Ok(found.map_or(0, |entry| entry.value));
    }
    divide_out(&mut code.clone(), primes::nth(index, deadline)?, deadline)
}

pub(super) fn length(code: &BigUint, deadline: &Deadline) -> Result<usize, Limit> {
    let entries = entries(code, usize::MAX, deadline)?;
    Ok(entries.last().map_or(0, |last| last.position + 1))
}

pub(super) fn concat(
    first: &BigUint,
    second: &BigUint,
    deadline: &Deadline,
) -> Result<BigUint, Limit> {
    if first.is_zero() || second.bits() <= 1 {
        return Ok(first.clone());
    }
    let offset = length(first, deadline)?;
    let powers = entries(second, usize::MAX, deadline)?
        .into_iter()
        .map(|entry| {
            let prime = primes::nth(&(offset + entry.position + 1).into(), deadline)?;
            apply(Operator::Pow, &prime.into(), &entry.value.into())
        });
    product(powers.chain([Ok(first.clone())]), deadline)
}

fn divides(prime: usize, number: &BigUint) -> bool {
    match number.to_usize() {
        Some(small) => small.is_multiple_of(prime),
        None => (number % prime).is_zero(),
    }
}
