//! Tries large inputs, and those at the boundaries that the programs' constants suggest.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::time::Duration;

use num_bigint::BigUint;
use num_traits::{CheckedSub, One};
use rustc_hash::FxBuildHasher;

use super::Inquiry;
use super::compare::Comparison;
use super::domain::Point;
use crate::ir::arithmetic::apply;
use crate::ir::{Expr, Operator};

const FOUND_BY: &str = "trying large and boundary inputs";

/// Every probe gets the first of these, and one that needs more time gets the next.
const PATIENCE: [Duration; 3] = [
    Duration::from_millis(2),
    Duration::from_millis(20),
    Duration::from_millis(200),
];
const PRIMES: [u64; 8] = [11, 13, 37, 101, 103, 1_009, 1_013, 10_007];
/// 7!, 10! and 13!, and the products of the first five, six and nine primes.
const SMOOTH: [u64; 6] = [5_040, 3_628_800, 6_227_020_800, 2_310, 30_030, 223_092_870];
const MAX_CONSTANTS: usize = 24;
const MAX_CONSTANT_BITS: u64 = 4096;
const MIXED_POINTS: usize = 400;
/// With thousands of inputs, there are only as many probes as have this many values in all.
const MAX_VALUES: usize = 1 << 20;

pub(super) struct Probes<'a> {
    inquiry: &'a Inquiry<'a>,
    /// Each point with its index into `PATIENCE`, the cheapest first.
    waiting: BTreeSet<(usize, Point)>,
}

impl<'a> Probes<'a> {
    pub fn new(inquiry: &'a Inquiry<'a>) -> Self {
        let points = candidates(inquiry).into_iter();
        Self {
            inquiry,
            waiting: points.map(|point| (0, point)).collect(),
        }
    }

    /// Tries the next probe, unless there is none.
    pub fn advance(&mut self) -> bool {
        let Some((round, point)) = self.waiting.pop_first() else {
            return false;
        };
        if self.inquiry.board.best().is_some_and(|best| best <= point) {
            return true;
        }
        match self.compare(&point, round) {
            Comparison::Different(difference) => {
                self.inquiry.board.found(*difference, FOUND_BY);
                self.shrink(point, round);
            }
            Comparison::Open(unsettled)
                if unsettled.needs_more_time() && round + 1 < PATIENCE.len() =>
            {
                self.waiting.insert((round + 1, point));
            }
            Comparison::Open(_) | Comparison::Same => {}
        }
        true
    }

    fn compare(&self, point: &Point, round: usize) -> Comparison {
        self.inquiry
            .pair
            .compare(point, &self.inquiry.board.deadline.within(PATIENCE[round]))
    }

    /// Lowers each input in turn by bisection, which finds the threshold where there is one.
    fn shrink(&self, mut point: Point, round: usize) {
        for &position in &self.inquiry.domain.positions {
            let (mut low, mut guess) = (BigUint::ZERO, point.clone());
            guess.0[position] = BigUint::ZERO;
            while low < point.0[position] && !self.inquiry.board.deadline.passed() {
                if let Comparison::Different(difference) = self.compare(&guess, round) {
                    point = difference.point.clone();
                    self.inquiry.board.found(*difference, FOUND_BY);
                } else {
                    low = &guess.0[position] + 1u8;
                }
                guess.0[position] = (&low + &point.0[position]) / 2u8;
            }
        }
    }
}

pub(super) fn candidates(inquiry: &Inquiry<'_>) -> Vec<Point> {
    let (constants, domain) = (constants(inquiry), &inquiry.domain);
    let mut large: BTreeSet<_> = round_numbers().chain(domain.bound.clone()).collect();
    large.extend(constants.iter().flat_map(|c| [c.clone(), c * 2u8, c * c]));
    let large: Vec<_> = large.iter().flat_map(neighbours).collect();

    let width = domain.positions.len();
    let (mut points, most) = (Vec::new(), MAX_VALUES / width.max(1));
    for value in &large {
        if points.len() >= most {
            break;
        }
        points.push(domain.point(vec![value.clone(); width]));
        for (alone, others) in (0..width.min(4)).flat_map(|i| [(i, 0u8), (i, 1), (i, 3)]) {
            let values = (0..width).map(|i| {
                if i == alone {
                    value.clone()
                } else {
                    others.into()
                }
            });
            points.push(domain.point(values));
        }
    }
    let small: Vec<_> = (0..8u8).map(BigUint::from).collect();
    let near: Vec<_> = constants
        .iter()
        .flat_map(neighbours)
        .chain(small.clone())
        .collect();
    let mixed =
        (0..MIXED_POINTS.min(most)).map(|seed| mix(seed, width, [&near, &near, &small, &large]));
    points.extend(mixed.map(|values| domain.point(values)));
    points.retain(|point| domain.contains(point));
    points
}

/// Draws each value from one of the pools. Some are added to the value before, for guards that
/// compare two inputs.
fn mix(seed: usize, width: usize, pools: [&[BigUint]; 4]) -> Vec<BigUint> {
    let mut values: Vec<BigUint> = Vec::with_capacity(width);
    for position in 0..width {
        let below =
            |n: usize, salt: u8| FxBuildHasher.hash_one((seed, position, salt)) as usize % n;
        let pool = pools[below(pools.len(), 0)];
        let base = values.last().filter(|_| below(4, 1) == 0).cloned();
        values.push(base.unwrap_or_default() + &pool[below(pool.len(), 2)]);
    }
    values
}

fn round_numbers() -> impl Iterator<Item = BigUint> {
    let twos = [5, 6, 7, 8, 9, 10, 12, 16, 20, 31, 32, 63, 64].map(|k| BigUint::one() << k);
    let tens = [2, 3, 4, 6, 9, 18, 30].map(|k| BigUint::from(10u8).pow(k));
    let powers = [3u8, 5, 7]
        .into_iter()
        .flat_map(|base| [3, 5, 8, 13].map(|k| BigUint::from(base).pow(k)));
    // A test by trial division is most often wrong at a product of two primes that are not small.
    let products = PRIMES
        .windows(2)
        .flat_map(|pair| [pair[0], pair[0] * pair[0], pair[0] * pair[1]]);
    twos.into_iter()
        .chain(tens)
        .chain(powers)
        .chain(products.chain(SMOOTH).map(BigUint::from))
}

fn neighbours(value: &BigUint) -> impl Iterator<Item = BigUint> + use<> {
    let below = value.checked_sub(&BigUint::one());
    below.into_iter().chain([value.clone(), value + 1u8])
}

/// The largest constants in the programs, those written as in `2 ^ 64` included.
fn constants(inquiry: &Inquiry<'_>) -> Vec<BigUint> {
    let routines = inquiry
        .programs
        .into_iter()
        .chain(inquiry.condition)
        .flat_map(|cfg| &cfg.routines);
    let nodes = routines.flat_map(|routine| routine.graph.node_weights());
    let parts = nodes
        .filter_map(|node| node.op.expr())
        .flat_map(Expr::parts);
    let found: BTreeSet<_> = parts.filter_map(|part| constant(part, 3)).collect();
    found.into_iter().rev().take(MAX_CONSTANTS).collect()
}

fn constant(expr: &Expr, depth: usize) -> Option<BigUint> {
    let value = match expr {
        Expr::Number(number) => number.clone(),
        Expr::Binary(operator, left, right) if depth > 0 => {
            let (left, right) = (constant(left, depth - 1)?, constant(right, depth - 1)?);
            let is_huge = *operator == Operator::Pow && right > MAX_CONSTANT_BITS.into();
            (!is_huge).then(|| apply(*operator, &left, &right).ok())??
        }
        _ => return None,
    };
    (value.bits() <= MAX_CONSTANT_BITS).then_some(value)
}
