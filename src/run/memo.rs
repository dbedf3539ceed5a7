//! The values of earlier calls that were costly.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// A call that takes this much work costs more than looking it up.
pub(super) const COSTLY_CALL: u64 = 1000;

/// What all the tables of a run may take together, in bytes.
pub(super) const MAX_MEMO_BYTES: u64 = 32 << 20;

/// One routine's table.
#[derive(Default)]
pub(super) struct Memo {
    values: FxHashMap<Box<[BigUint]>, BigUint>,
    bytes: u64,
}

impl Memo {
    pub fn get(&self, arguments: &[BigUint]) -> Option<&BigUint> {
        self.values.get(arguments)
    }

    /// `room` is what is left for all tables. When it runs out, this one starts again.
    pub fn insert(&mut self, arguments: &[BigUint], value: &BigUint, room: &mut u64) {
        let numbers = arguments.iter().chain([value]);
        let bytes: u64 = numbers.map(|number| 64 + number.bits() / 8).sum();
        if bytes > *room {
            *room += std::mem::take(self).bytes;
        }
        if bytes <= *room {
            *room -= bytes;
            self.bytes += bytes;
            self.values.insert(arguments.into(), value.clone());
        }
    }
}
