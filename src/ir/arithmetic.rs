//! What each operator computes.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use crate::ir::Operator;
use crate::limit::{Limit, MAX_NUMBER_BITS};

/// Applies an operator, unless the result would be too large to hold.
pub(crate) fn apply(operator: Operator, a: &BigUint, b: &BigUint) -> Result<BigUint, Limit> {
    apply_within(operator, a, b, MAX_NUMBER_BITS)
}

/// Like [`apply`], for results of at most `max_bits`.
pub(crate) fn apply_within(
    operator: Operator,
    a: &BigUint,
    b: &BigUint,
    max_bits: u64,
) -> Result<BigUint, Limit> {
    let truth = |holds: bool| BigUint::from(u8::from(holds));
    let value = match operator {
        Operator::Add => a + b,
        Operator::Sub if a <= b => BigUint::ZERO,
        Operator::Sub => a - b,
        Operator::Mul if a.bits() + b.bits() > max_bits + 1 => {
            return Err(Limit::NumberSize);
        }
        Operator::Mul => a * b,
        Operator::Div if b.is_zero() => BigUint::ZERO,
        Operator::Div => a / b,
        Operator::Rem if b.is_zero() => a.clone(),
        Operator::Rem => a % b,
        Operator::Pow => power(a, b, max_bits)?,
        Operator::Eq => truth(a == b),
        Operator::Ne => truth(a != b),
        Operator::Lt => truth(a < b),
        Operator::Le => truth(a <= b),
        Operator::Gt => truth(a > b),
        Operator::Ge => truth(a >= b),
        Operator::And => truth(!a.is_zero() && !b.is_zero()),
        Operator::Or => truth(!a.is_zero() || !b.is_zero()),
    };
    if value.bits() > max_bits {
        return Err(Limit::NumberSize);
    }
    Ok(value)
}

/// Roughly the work of an operation that gave `value`, in simple instructions.
pub(crate) fn cost(operator: Operator, a: &BigUint, b: &BigUint, value: &BigUint) -> u64 {
    let words = |number: &BigUint| number.bits() / 64 + 1;
    // Long multiplication is quadratic up to about here, and far better beyond.
    let product = |x: u64, y: u64| x.max(y) * x.min(y).min(1024);
    25 + match operator {
        Operator::Mul => product(words(a), words(b)),
        Operator::Div | Operator::Rem => 4 * product(words(value).max(words(a) / 2), words(b)),
        Operator::Pow => product(words(value), words(value)),
        _ => words(value),
    }
}

fn power(base: &BigUint, exponent: &BigUint, max_bits: u64) -> Result<BigUint, Limit> {
    if exponent.is_zero() {
        return Ok(BigUint::one());
    }
    if base.bits() <= 1 {
        return Ok(base.clone());
    }
    let exponent = exponent.to_u32().ok_or(Limit::NumberSize)?;
    let log = match base.to_f64() {
        Some(small) if small.is_finite() => small.log2(),
        _ => (base.bits() - 1) as f64,
    };
    if log * f64::from(exponent) > max_bits as f64 + 1.0 {
        return Err(Limit::NumberSize);
    }
    Ok(base.pow(exponent))
}
