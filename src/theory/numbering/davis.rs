//! Davis's number of a program: `[#I1, …, #Ik] - 1`.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::{Instruction, Listing, read_decimal};
use crate::error::{Error, Result};
use crate::limit::{Deadline, Limit};
use crate::run::sequence::{self, Entry};
use crate::syntax::MAX_DIGITS;

/// Finding the instructions of a number takes a trial division for each.
const MAX_DECODED_INSTRUCTIONS: usize = 1_000_000;

/// The size of all the instructions' numbers together. Each grows with the number of labels.
const MAX_FACTORED_BITS: u64 = 1 << 28;
const MAX_INSTRUCTION_BITS: u64 = 3 * MAX_DIGITS as u64;

const FORMS: &str = "write it in decimal, as `[21, 46] - 1` or as `2^21 * 3^46 - 1`";

/// The numbers of the instructions, of which the last is not 0.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct ProgramNumber(Vec<BigUint>);

impl ProgramNumber {
    /// Any unlabelled `Y <- Y` at the end leaves no trace in it.
    pub fn of(listing: &Listing) -> Result<Self> {
        let mut bits = 0;
        let numbers = listing.0.iter().map(|instruction| {
            let number = instruction
                .number()
                .ok()
                .filter(|number| number.bits() <= MAX_INSTRUCTION_BITS)?;
            bits += number.bits();
            (bits <= MAX_FACTORED_BITS).then_some(number)
        });
        let numbers = numbers.collect::<Option<_>>().ok_or_else(|| {
            Error::TooLarge(format!(
                "even the factored form is past the limit of {MAX_INSTRUCTION_BITS} bits for one \
                 instruction or {MAX_FACTORED_BITS} for all: each further label doubles an \
                 instruction's number (`--numbering compact` has no such growth)"
            ))
        })?;
        Ok(Self::trimmed(numbers))
    }

    /// Reads a decimal number, `[a, b, …] - 1`, or a product of powers less 1.
    pub fn read(text: &str, deadline: &Deadline) -> Result<Self> {
        let text = text.trim();
        let Some((code, one)) = text.rsplit_once(['-', '−', '∸']) else {
            if text.starts_with('[') {
                return Err(Error::bad_input(format!(
                    "a program's number is one less than the code of its instructions: {FORMS}"
                )));
            }
            return Self::of_powers([Ok((natural(text)? + 1u8, 1u8.into()))], deadline);
        };
        if one.trim() != "1" || code.is_empty() {
            return Err(malformed());
        }
        let bracketed = code
            .trim()
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'));
        match bracketed.map(str::trim) {
            Some("") => Ok(Self(Vec::new())),
            Some(list) => {
                let elements = list.split(',').map(|element| {
                    deadline.check()?;
                    natural(element)
                });
                elements.collect::<Result<_>>().map(Self::trimmed)
            }
            None => {
                let powers = code.split(['*', '·', '×']).map(|power| {
                    let (base, exponent) = power.split_once('^').unwrap_or((power, "1"));
                    Ok((natural(base)?, natural(exponent)?))
                });
                Self::of_powers(powers, deadline)
            }
        }
    }

    pub fn listing(&self) -> Listing {
        Listing(self.0.iter().map(Instruction::from_number).collect())
    }

    pub fn instructions(&self) -> usize {
        self.0.len()
    }

    /// The number in decimal, unless it has more digits than this.
    pub fn decimal(&self, max_digits: usize, deadline: &Deadline) -> Result<Option<String>> {
        let digits = |(prime, exponent): (usize, &BigUint)| {
            exponent.to_f64().unwrap_or(f64::INFINITY) * (prime as f64).log10()
        };
        if sequence::bases().zip(&self.0).map(digits).sum::<f64>() > max_digits as f64 + 1.0 {
            return Ok(None);
        }
        let decimal = (sequence::code(&self.0, deadline)? - 1u8).to_string();
        Ok((decimal.len() <= max_digits).then_some(decimal))
    }

    /// `[21, 46] - 1`.
    pub fn factored(&self, deadline: &Deadline) -> Result<String> {
        Ok(format!("[{}] - 1", self.elements(deadline)?.join(", ")))
    }

    /// `2^21 * 3^46 - 1`.
    pub fn powers(&self, deadline: &Deadline) -> Result<String> {
        let powers = sequence::bases().zip(self.elements(deadline)?);
        let powers: Vec<_> = powers
            .map(|(prime, exponent)| format!("{prime}^{exponent}"))
            .collect();
        let product = if powers.is_empty() {
            "1".to_owned()
        } else {
            powers.join(" * ")
        };
        Ok(format!("{product} - 1"))
    }

    fn elements(&self, deadline: &Deadline) -> Result<Vec<String>> {
        let decimal = |number: &BigUint| {
            deadline.check()?;
            Ok(number.to_string())
        };
        self.0.iter().map(decimal).collect()
    }

    fn trimmed(mut numbers: Vec<BigUint>) -> Self {
        while numbers.pop_if(|last| last.is_zero()).is_some() {}
        Self(numbers)
    }

    fn of_powers(
        powers: impl IntoIterator<Item = Result<(BigUint, BigUint)>>,
        deadline: &Deadline,
    ) -> Result<Self> {
        let mut numbers = Vec::new();
        for power in powers {
            let (base, exponent) = power?;
            if base.is_zero() {
                return Err(malformed());
            }
            for Entry { position, value } in entries(&base, deadline)? {
                numbers.resize(numbers.len().max(position + 1), BigUint::ZERO);
                numbers[position] += &exponent * value;
            }
        }
        Ok(Self::trimmed(numbers))
    }
}

fn entries(code: &BigUint, deadline: &Deadline) -> Result<Vec<Entry>> {
    sequence::entries(code, MAX_DECODED_INSTRUCTIONS, deadline).map_err(|limit| match limit {
        Limit::Size => Error::TooLarge(format!(
            "the number plus 1 has a prime factor beyond the first {MAX_DECODED_INSTRUCTIONS} \
             primes, so its program is past the limit of {MAX_DECODED_INSTRUCTIONS} instructions"
        )),
        other => other.into(),
    })
}

fn natural(text: &str) -> Result<BigUint> {
    read_decimal(text)?.ok_or_else(malformed)
}

fn malformed() -> Error {
    Error::bad_input(format!("this is not the number of a program: {FORMS}"))
}
