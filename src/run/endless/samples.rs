//! Finds a repeated state among samples of a run.
//!
//! The samples are taken at scattered moments, so two of them meet on a cycle of `n` states after
//! about `√n` have been taken.

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use crate::ir::Var;
use crate::run::code::Registers;

/// The least work between two samples.
const INTERVAL: u64 = 1000;

/// The samples are forgotten when they take this many words.
const MAX_WORDS: u64 = 1 << 17;

pub(in crate::run) struct Samples {
    /// A loop's index, and the values that matter.
    seen: FxHashSet<(usize, Box<[BigUint]>)>,
    words: u64,
    due: u64,
}

impl Samples {
    pub fn new(now: u64) -> Self {
        Self {
            seen: FxHashSet::default(),
            words: 0,
            due: now + INTERVAL,
        }
    }

    pub fn is_due(&self, now: u64) -> bool {
        now >= self.due
    }

    /// Takes a sample, and says whether it was seen before.
    pub fn repeats(&mut self, index: usize, vars: &[Var], values: &Registers, now: u64) -> bool {
        let state: Box<[_]> = vars
            .iter()
            .map(|&var| values.get(var).into_owned())
            .collect();
        let words: u64 = state.iter().map(|value| 3 + value.bits() / 64).sum();
        self.due = now + INTERVAL + 100 * words;
        let sample = (index, state);
        if self.seen.contains(&sample) {
            return true;
        }
        if self.words > MAX_WORDS.max(4 * words) {
            self.seen.clear();
            self.words = 0;
        }
        self.words += words;
        !self.seen.insert(sample)
    }
}
