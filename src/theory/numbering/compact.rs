//! A second numbering, small enough for a program to hold its own number: the UTF-8 bytes of the
//! text, read as digits in base 256.
//!
//! Every line counts as ending in one line feed, so a number survives being saved on any system.

use num_bigint::BigUint;

use super::{read_decimal, too_many_digits};
use crate::error::{Error, Result};
use crate::syntax::{MAX_DIGITS, NoFiles, ReadOptions, parse};

/// A byte makes a little under 2.5 decimal digits.
const MAX_BYTES: usize = MAX_DIGITS * 2 / 5;

/// The number of a program that calls no other file.
pub(crate) fn encode(text: &str) -> Result<BigUint> {
    let text = with_line_feeds(text);
    let number = of_bytes(&text)?;
    if !stands_alone(&text) {
        return Err(Error::bad_input(
            "a compact number holds one text, and this program needs more than its own; \
             `simeq translate --style readable` makes it stand alone",
        ));
    }
    Ok(number)
}

pub(crate) fn decode(number: &str) -> Result<String> {
    let number = read_decimal(number)?
        .ok_or_else(|| Error::bad_input("a compact number is written in decimal"))?;
    let mut bytes = number.to_bytes_be();
    bytes.truncate(number.bits().div_ceil(8) as usize);
    let text = String::from_utf8(bytes).ok();
    text.filter(|text| *text == with_line_feeds(text) && stands_alone(text))
        .ok_or_else(|| Error::bad_input("no program has this compact number"))
}

/// The number of any piece of text.
pub(in crate::theory) fn of_bytes(text: &str) -> Result<BigUint> {
    if text.len() > MAX_BYTES {
        return Err(too_many_digits());
    }
    Ok(BigUint::from_bytes_be(text.as_bytes()))
}

fn with_line_feeds(text: &str) -> String {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    lines.flat_map(|line| [line, "\n"]).collect()
}

fn stands_alone(text: &str) -> bool {
    parse("program", text, &ReadOptions::default(), &NoFiles).is_ok()
}
