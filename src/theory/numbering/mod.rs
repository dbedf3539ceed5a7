//! Programs as numbers.

pub(crate) mod compact;
mod davis;
mod instruction;
mod listing;
#[cfg(test)]
mod tests;

pub(crate) use davis::ProgramNumber;
pub(crate) use instruction::{Action, Instruction, Label, Variable};
pub(crate) use listing::{Change, Listing};

use num_bigint::BigUint;

use crate::error::{Error, Result};
use crate::syntax::MAX_DIGITS;

/// `None` for anything but digits with space around them.
fn read_decimal(text: &str) -> Result<Option<BigUint>> {
    let digits = text.trim();
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(None);
    }
    if digits.len() > MAX_DIGITS {
        return Err(too_many_digits());
    }
    Ok(digits.parse().ok())
}

fn too_many_digits() -> Error {
    Error::TooLarge(format!(
        "the number is past the limit of {MAX_DIGITS} digits"
    ))
}
