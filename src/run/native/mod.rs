//! Native implementations of the prelude's functions that are too slow to run by definition.
//!
//! The engine cannot see into a native call, so a loop around one is jumped only if the arguments
//! stay the same. A function whose definition the engine can jump is better left out, and so is
//! one that only calls these, such as `lcm` and `r`.

mod integers;
mod primes;
pub(crate) mod sequence;
#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use crate::limit::{Deadline, Limit};

/// Gets exactly as many arguments as the definition has. `None` leaves the call to the definition.
pub(super) type Native = fn(&[BigUint], &Deadline) -> Result<Option<BigUint>, Limit>;

const NATIVES: &[(&str, Native)] = &[
    ("fact", |x, deadline| {
        integers::factorial(&x[0], deadline).map(Some)
    }),
    ("sqrt", |x, deadline| {
        integers::square_root(&x[0], deadline).map(Some)
    }),
    ("gcd", |x, deadline| {
        integers::gcd(&x[0], &x[1], deadline).map(Some)
    }),
    ("ones", |x, _| Ok(Some(x[0].count_ones().into()))),
    ("prime", |x, deadline| {
        Ok(primes::is_prime(&x[0], deadline)?.map(BigUint::from))
    }),
    ("nthprime", |x, deadline| {
        Ok(Some(primes::nth(&x[0], deadline)?.into()))
    }),
    ("l", |x, _| Ok(Some(sequence::unpair(&x[0]).0.into()))),
    ("elem", |x, deadline| {
        Ok(Some(sequence::element(&x[0], &x[1], deadline)?.into()))
    }),
    ("Lt", |x, deadline| {
        Ok(Some(sequence::length(&x[0], deadline)?.into()))
    }),
    ("concat", |x, deadline| {
        sequence::concat(&x[0], &x[1], deadline).map(Some)
    }),
];

/// The implementation of the prelude's function of this name, if it has one.
pub(super) fn native(name: &str) -> Option<Native> {
    let (_, implementation) = NATIVES.iter().find(|(known, _)| *known == name)?;
    Some(*implementation)
}
