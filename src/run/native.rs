//! Native implementations of the prelude's functions that are too slow to run by definition.
//!
//! The engine cannot see into a native call, so a loop around one is jumped only if the arguments
//! stay the same. A function whose definition the engine can jump is better left out.

use num_bigint::BigUint;

use crate::limit::{Deadline, Limit};

/// Gets exactly as many arguments as the definition has. `None` leaves the call to the definition,
/// which is how a partial function is found undefined.
pub(super) type Native = fn(&[BigUint], &Deadline) -> Result<Option<BigUint>, Limit>;

const NATIVES: &[(&str, Native)] = &[];

/// The implementation of the prelude's function of this name, if it has one.
pub(super) fn native(name: &str) -> Option<Native> {
    let (_, implementation) = NATIVES.iter().find(|(known, _)| *known == name)?;
    Some(*implementation)
}
