//! Values of terms at sample points, to guess from.

use std::hash::{BuildHasher, Hash};

use num_bigint::{BigInt, BigUint};
use rustc_hash::FxBuildHasher;

use super::prover::Goal;
use crate::limit::{Deadline, Limit};
use crate::term::{Cond, Evaluator, Facts, Symbol, Term};

const MAX_PASSES: u64 = 3000;
const MAX_BITS: u64 = 6000;
/// Sampling a term stops after this many points at which it is too dear.
const MAX_FAILURES: usize = 4;

/// A value for every symbol.
#[derive(Clone, Debug)]
pub(super) struct Point {
    /// Symbols with a chosen value. The others have one made from the seed.
    chosen: Vec<(Symbol, BigInt)>,
    seed: usize,
}

pub(super) struct Samples {
    points: Vec<Point>,
    deadline: Deadline,
}

impl Point {
    pub fn value(&self, symbol: Symbol) -> BigInt {
        let chosen = self.chosen.iter().rev().find(|(known, _)| *known == symbol);
        chosen.map_or_else(
            || (scramble((symbol, self.seed)) % 7).into(),
            |(_, value)| value.clone(),
        )
    }

    pub fn with(&self, values: impl IntoIterator<Item = (Symbol, BigInt)>) -> Self {
        Self {
            chosen: self.chosen.iter().cloned().chain(values).collect(),
            seed: self.seed,
        }
    }

    /// `None` if a value is too dear to compute.
    pub fn evaluate<'a>(
        &self,
        terms: impl IntoIterator<Item = &'a Term>,
        deadline: &Deadline,
    ) -> Option<Vec<BigInt>> {
        let oracle = |name: &str, arguments: &[BigUint]| {
            Ok::<_, Limit>((scramble((name, arguments)) % 11).into())
        };
        let evaluator = Evaluator::new(deadline)
            .with_passes(MAX_PASSES)
            .with_max_bits(MAX_BITS);
        evaluator
            .with_oracles(&oracle)
            .values(terms, &|symbol| self.value(symbol))
            .ok()
    }

    pub fn satisfies(&self, condition: &Cond, deadline: &Deadline) -> bool {
        self.evaluate([condition.term()], deadline)
            .is_some_and(|values| values[0].bits() > 0)
    }
}

impl Samples {
    /// Enough points to expose most false goals.
    pub fn few(goal: &Goal, deadline: &Deadline) -> Self {
        Self::new(goal.term.symbols(), &goal.facts, 14, deadline)
    }

    /// Up to `count` points at which the facts hold, roughly by size. A single symbol counts up.
    pub fn new(symbols: &[Symbol], facts: &Facts, count: usize, deadline: &Deadline) -> Self {
        let mut symbols = symbols.to_vec();
        symbols.extend(
            facts
                .literals()
                .iter()
                .flat_map(|literal| literal.test.value.symbols()),
        );
        symbols.sort();
        symbols.dedup();
        let point = |seed: usize| {
            let value = |index| match symbols.len() {
                1 => seed,
                _ => scramble((index, seed)) % (3 + seed / 2).min(14),
            };
            Point {
                chosen: symbols
                    .iter()
                    .enumerate()
                    .map(|(i, &s)| (s, value(i).into()))
                    .collect(),
                seed,
            }
        };
        let assumed = Cond::all(facts.literals().iter().cloned().map(Cond::from));
        let tries = if assumed.is_closed() {
            12 * count
        } else {
            2 * count
        };
        let points = (0..tries)
            .map(point)
            .filter(|point| point.satisfies(&assumed, deadline));
        Self {
            points: points.take(count).collect(),
            deadline: deadline.clone(),
        }
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The term times its denominator at each point, where that can be had.
    pub fn values(&self, term: &Term) -> Vec<Option<BigInt>> {
        let (term, mut failures) = (term.numerator(), 0);
        let value = |point: &Point| {
            let value = (failures < MAX_FAILURES)
                .then(|| point.evaluate([&term], &self.deadline)?.pop())
                .flatten();
            failures += usize::from(value.is_none());
            value
        };
        self.points.iter().map(value).collect()
    }
}

fn scramble(seed: impl Hash) -> usize {
    let hash = FxBuildHasher.hash_one(seed);
    let mixed = (hash ^ (hash >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed >> 33) as usize
}
