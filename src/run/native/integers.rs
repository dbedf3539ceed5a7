//! Arithmetic that looks at the deadline between any two operations on large numbers.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::ir::Operator;
use crate::ir::arithmetic::apply;
use crate::limit::{Deadline, Limit, MAX_NUMBER_BITS};

pub(super) fn factorial(n: &BigUint, deadline: &Deadline) -> Result<BigUint, Limit> {
    // n! is at least (n / e)^n.
    let least_bits = |n: f64| n * (n / std::f64::consts::E).log2();
    let n = n.to_u32().ok_or(Limit::NumberSize)?;
    if least_bits(n.into()) > MAX_NUMBER_BITS as f64 {
        return Err(Limit::NumberSize);
    }
    product((1..=n).map(|factor| Ok(factor.into())), deadline)
}

/// Multiplies factors of like size first, which is far faster than going from left to right.
pub(super) fn product(
    factors: impl Iterator<Item = Result<BigUint, Limit>>,
    deadline: &Deadline,
) -> Result<BigUint, Limit> {
    let multiply = |a: &BigUint, b: &BigUint| {
        deadline.check()?;
        apply(Operator::Mul, a, b)
    };
    let mut shrinking: Vec<BigUint> = Vec::new();
    for factor in factors {
        let mut factor = factor?;
        while let Some(last) = shrinking.pop_if(|last| last.bits() <= 2 * factor.bits()) {
            factor = multiply(&last, &factor)?;
        }
        shrinking.push(factor);
    }
    let mut smallest_first = shrinking.iter().rev();
    smallest_first.try_fold(BigUint::one(), |total, factor| multiply(&total, factor))
}

/// Newton's method, from the root of the upper half.
pub(super) fn square_root(n: &BigUint, deadline: &Deadline) -> Result<BigUint, Limit> {
    if let Some(small) = n.to_u128() {
        return Ok(small.isqrt().into());
    }
    let shift = n.bits() / 4;
    let mut root = (square_root(&(n >> (2 * shift)), deadline)? + 1u8) << shift;
    loop {
        deadline.check()?;
        let next = (&root + n / &root) >> 1;
        if next >= root {
            return Ok(root);
        }
        root = next;
    }
}

pub(super) fn gcd(a: &BigUint, b: &BigUint, deadline: &Deadline) -> Result<BigUint, Limit> {
    if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
        return Ok(a.gcd(&b).into());
    }
    let (mut a, mut b) = (a.clone(), b.clone());
    while !b.is_zero() {
        deadline.check()?;
        let rest = a % &b;
        (a, b) = (b, rest);
    }
    Ok(a)
}

/// Divides `n`, which is not 0, by `prime` as often as it goes, and says how often that is.
pub(super) fn divide_out(n: &mut BigUint, prime: usize, deadline: &Deadline) -> Result<u64, Limit> {
    if prime == 2 {
        let exponent = n.trailing_zeros().unwrap_or(0);
        *n >>= exponent;
        return Ok(exponent);
    }
    divide_out_powers(n, &prime.into(), deadline)
}

/// Takes out the divisor's square first, so that the divisions are logarithmic in number.
fn divide_out_powers(
    n: &mut BigUint,
    divisor: &BigUint,
    deadline: &Deadline,
) -> Result<u64, Limit> {
    let divide = |n: &mut BigUint| {
        deadline.check()?;
        let (quotient, rest) = n.div_rem(divisor);
        if rest.is_zero() {
            *n = quotient;
        }
        Ok(u64::from(rest.is_zero()))
    };
    if divide(n)? == 0 {
        return Ok(0);
    }
    let squares = divide_out_powers(n, &(divisor * divisor), deadline)?;
    Ok(1 + 2 * squares + divide(n)?)
}
