//! Which proofs of not halting a run has tried.

use crate::run::pace::Pace;

/// The work before the program's halting slice is first run.
const FIRST_SLICE: u64 = 1 << 21;

/// How many routines are searched for a closed set when the run has outgrown the size limit.
const LAST_SEARCHES: u8 = 3;

/// What one run has tried so far.
pub(in crate::run) struct Attempts {
    /// `None` once the slice has nothing more to tell.
    pub(super) slices: Option<Pace>,
    pub(super) last_searches: u8,
    pub(super) known_to_halt: bool,
}

impl Attempts {
    pub fn new(now: u64) -> Self {
        Self {
            slices: Some(Pace::new(now, FIRST_SLICE)),
            last_searches: LAST_SEARCHES,
            known_to_halt: false,
        }
    }
}
