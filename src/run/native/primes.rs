//! The primes in order, and a test of primality that is never wrong.

use std::sync::OnceLock;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};
use primal_sieve::Primes;

use crate::limit::{Deadline, Limit};

/// The first 2^k primes are kept, once they have been asked for, for each k below this.
const TABLES: usize = 22;

const PRIMES_PER_POLL: usize = 1 << 16;

/// No composite number below [`LEAST_PSEUDOPRIME`] passes the Miller-Rabin test to all these bases
/// (Sorenson and Webster).
const BASES: [u8; 13] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41];
const LEAST_PSEUDOPRIME: u128 = 3_317_044_064_679_887_385_961_981;

/// 2, 3, 5, …
pub(super) fn all() -> impl Iterator<Item = usize> {
    let tabled = (0..TABLES).flat_map(|level| &table(level)[(1 << level) / 2..]);
    let later = std::iter::once_with(|| Primes::all().skip(1 << (TABLES - 1)));
    tabled.map(|&prime| prime as usize).chain(later.flatten())
}

/// 0, 2, 3, 5, … for n = 0, 1, 2, 3, …
pub(super) fn nth(n: &BigUint, deadline: &Deadline) -> Result<usize, Limit> {
    let Some(index) = n.to_usize().unwrap_or(usize::MAX).checked_sub(1) else {
        return Ok(0);
    };
    let level = (usize::BITS - index.leading_zeros()) as usize;
    if level < TABLES {
        return Ok(table(level)[index] as usize);
    }
    let mut primes = Primes::all();
    for _ in 0..index / PRIMES_PER_POLL {
        deadline.check()?;
        primes.nth(PRIMES_PER_POLL - 1);
    }
    primes.nth(index % PRIMES_PER_POLL).ok_or(Limit::Size)
}

/// `None` for a large number that is very probably prime, which is no proof.
pub(super) fn is_prime(n: &BigUint, deadline: &Deadline) -> Result<Option<bool>, Limit> {
    if let Some(&factor) = BASES.iter().find(|&&base| (n % base).is_zero()) {
        return Ok(Some(*n == factor.into()));
    }
    if let Some(small) = n.to_u32() {
        let mut divisors = all().take_while(|&prime| prime <= small.isqrt() as usize);
        return Ok(Some(
            small > 1 && divisors.all(|prime| !small.is_multiple_of(prime as u32)),
        ));
    }
    if n.count_ones() == n.bits() {
        return is_mersenne_prime(n, deadline);
    }
    for base in BASES {
        if !is_strong_probable_prime(n, base, deadline)? {
            return Ok(Some(false));
        }
    }
    Ok((*n < LEAST_PSEUDOPRIME.into()).then_some(true))
}

fn table(level: usize) -> &'static [u32] {
    static FIRST: [OnceLock<Vec<u32>>; TABLES] = [const { OnceLock::new() }; TABLES];
    FIRST[level].get_or_init(|| {
        Primes::all()
            .take(1 << level)
            .map(|prime| prime as u32)
            .collect()
    })
}

/// With n - 1 = d * 2^s and d odd: whether base^d is 1, or one of s - 1 squarings leads to -1.
fn is_strong_probable_prime(n: &BigUint, base: u8, deadline: &Deadline) -> Result<bool, Limit> {
    let minus_one = n - 1u8;
    let twos = minus_one.trailing_zeros().unwrap_or(0);
    let mut power = BigUint::one();
    for bit in (1..minus_one.bits()).rev() {
        deadline.check()?;
        power = &power * &power * if minus_one.bit(bit) { base } else { 1 } % n;
        if bit == twos && power.is_one() || bit <= twos && power == minus_one {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The Lucas-Lehmer test, for n = 2^k - 1 with k > 2.
fn is_mersenne_prime(n: &BigUint, deadline: &Deadline) -> Result<Option<bool>, Limit> {
    if is_prime(&n.bits().into(), deadline)? == Some(false) {
        return Ok(Some(false));
    }
    let mut term = BigUint::from(4u8);
    for _ in 2..n.bits() {
        deadline.check()?;
        term = (&term * &term + n - 2u8) % n;
    }
    Ok(Some(term.is_zero()))
}
