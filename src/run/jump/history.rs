//! What a run has done lately, as one token for each jump and each way from head to head.

use rustc_hash::FxHashMap;

const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

const MAX_LENGTH: usize = 1 << 18;

/// How many times the rarest token of a period may occur in it.
const REACH: usize = 128;

/// Everything here is hashed. A collision only suggests a period that is none.
pub(super) struct History {
    /// One entry for each length of the history, from 0.
    prefixes: Vec<Prefix>,
    /// The length of the history when each token was last added.
    latest: FxHashMap<u64, usize>,
    /// For each cycle that was suggested: the length at which to suggest it again, and the gap.
    suggested: FxHashMap<u64, (usize, usize)>,
    /// For the token that came just before a cycle, the cycle's period. A short loop is over by the
    /// time that it has been seen twice, and can be traced only when it is next entered.
    openers: FxHashMap<u64, usize>,
}

/// A number of moves that may well repeat.
pub(super) struct Period {
    pub moves: usize,
    /// The shortest stretch that repeats too, if it is shorter.
    pub shorter: Option<usize>,
}

#[derive(Clone, Copy)]
struct Prefix {
    hash: u64,
    /// `BASE` to the power of the length.
    power: u64,
    /// The sum of the tokens, which is the same wherever a cycle is cut.
    sum: u64,
    /// The length at which the last token occurred before, or 0.
    previous: usize,
}

impl History {
    pub fn new() -> Self {
        let empty = Prefix {
            hash: 0,
            power: 1,
            sum: 0,
            previous: 0,
        };
        Self {
            prefixes: vec![empty],
            latest: FxHashMap::default(),
            suggested: FxHashMap::default(),
            openers: FxHashMap::default(),
        }
    }

    /// Adds a token, and gives the shortest period worth trying that the history ends in twice.
    /// A rotation of variables repeats only after a multiple of its path, if `multiples` are wanted.
    pub fn push(&mut self, token: u64, multiples: bool) -> Option<Period> {
        if self.prefixes.len() > MAX_LENGTH {
            *self = Self::new();
        }
        let length = self.prefixes.len();
        let last = self.prefixes[length - 1];
        let mut earlier = self.latest.insert(token, length).unwrap_or(0);
        self.prefixes.push(Prefix {
            hash: last.hash.wrapping_mul(BASE).wrapping_add(token),
            power: last.power.wrapping_mul(BASE),
            sum: last.sum.wrapping_add(token),
            previous: earlier,
        });
        let mut shorter = None;
        if let Some(moves) = self.openers.remove(&token) {
            return Some(Period { moves, shorter });
        }
        for _ in 0..REACH {
            let moves = length - earlier;
            if moves > earlier || shorter.is_some() && !multiples {
                break;
            }
            if self.hash(length, moves) == self.hash(earlier, moves) {
                if self.suggests(moves) {
                    if shorter.is_none() && earlier > moves {
                        self.openers.insert(self.hash(earlier - moves, 1), moves);
                    }
                    return Some(Period { moves, shorter });
                }
                shorter.get_or_insert(moves);
            }
            earlier = self.prefixes[earlier].previous;
        }
        None
    }

    /// The hash of the `count` tokens up to `end`.
    fn hash(&self, end: usize, count: usize) -> u64 {
        let before = self.prefixes[end - count].hash;
        let shifted = before.wrapping_mul(self.prefixes[count].power);
        self.prefixes[end].hash.wrapping_sub(shifted)
    }

    /// A cycle is suggested ever more rarely, which gives longer ones their turn.
    fn suggests(&mut self, period: usize) -> bool {
        let length = self.prefixes.len() - 1;
        let [start, end] = [length - period, length].map(|at| self.prefixes[at].sum);
        let cycle = self.suggested.entry(end.wrapping_sub(start));
        let (due, gap) = cycle.or_insert((0, period));
        if length < *due {
            return false;
        }
        *gap *= 8;
        *due = length + *gap + 1;
        true
    }
}

/// Mixes a number into a token.
pub(super) fn mix(token: u64, number: u64) -> u64 {
    let product = (token ^ number).wrapping_add(1).wrapping_mul(BASE);
    product ^ (product >> 29)
}
