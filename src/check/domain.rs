//! The inputs that a check is about, and their order.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::report::decimal;
use crate::ir::{Cfg, Liveness};

/// The inputs that can matter. Any other is 0 in the least counterexample, so it is left at 0.
#[derive(Clone, Debug)]
pub(crate) struct Domain {
    /// Which arguments vary, counted from 0 and in order.
    pub positions: Vec<usize>,
    pub bound: Option<BigUint>,
}

/// One value for each argument up to the last that varies, ordered by sum, then lexicographically.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Point(pub Vec<BigUint>);

/// Every point of a domain, in order.
pub(crate) struct Points {
    domain: Domain,
    cap: u64,
    next: Option<Vec<u64>>,
}

impl Domain {
    /// The inputs whose starting value at least one of the programs may need.
    pub fn needed_by(programs: &[&Cfg], bound: Option<BigUint>) -> Self {
        let mut positions = Vec::new();
        for main in programs.iter().map(|cfg| cfg.main()) {
            let liveness = Liveness::new(main);
            let is_needed = |var| main.is_oracle || liveness.is_live(main.entry, var);
            let inputs = main.signature.inputs.iter().enumerate();
            positions.extend(
                inputs
                    .filter(|(_, var)| var.is_some_and(is_needed))
                    .map(|(i, _)| i),
            );
        }
        positions.sort_unstable();
        positions.dedup();
        Self { positions, bound }
    }

    /// The point whose varying arguments take these values.
    pub fn point(&self, values: impl IntoIterator<Item = BigUint>) -> Point {
        let width = self.positions.last().map_or(0, |last| last + 1);
        let mut inputs = vec![BigUint::ZERO; width];
        for (&position, value) in self.positions.iter().zip(values) {
            inputs[position] = value;
        }
        Point(inputs)
    }

    pub fn contains(&self, point: &Point) -> bool {
        let within = |bound| point.0.iter().all(|value| value <= bound);
        self.bound.as_ref().is_none_or(within)
    }

    pub fn points(&self) -> Points {
        Points {
            domain: self.clone(),
            cap: self
                .bound
                .as_ref()
                .and_then(BigUint::to_u64)
                .unwrap_or(u64::MAX),
            next: Some(vec![0; self.positions.len()]),
        }
    }

    /// The largest bound under which every point comes before `point`.
    pub(super) fn bound_before(&self, point: &Point) -> Option<BigUint> {
        let sum = point.sum();
        (!sum.is_zero()).then(|| (sum - 1u8) / self.positions.len())
    }
}

impl Point {
    pub fn sum(&self) -> BigUint {
        self.0.iter().sum()
    }

    /// The largest bound that leaves this point out.
    pub(super) fn bound_without(&self) -> Option<BigUint> {
        let largest = self.0.iter().max().filter(|value| !value.is_zero())?;
        Some(largest - 1u8)
    }

    pub fn padded(&self, arity: usize) -> Self {
        let mut inputs = self.0.clone();
        inputs.resize(arity, BigUint::ZERO);
        Self(inputs)
    }
}

impl Ord for Point {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.sum(), &self.0).cmp(&(other.sum(), &other.0))
    }
}

impl PartialOrd for Point {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_slice() {
            [only] => only.fmt(f),
            all => write!(
                f,
                "({})",
                all.iter().map(decimal).collect::<Vec<_>>().join(", ")
            ),
        }
    }
}

impl Iterator for Points {
    type Item = Point;

    fn next(&mut self) -> Option<Point> {
        let values = self.next.take()?;
        let point = self.domain.point(values.iter().map(|&value| value.into()));
        self.next = successor(values, self.cap);
        Some(point)
    }
}

fn successor(mut values: Vec<u64>, cap: u64) -> Option<Vec<u64>> {
    let mut after = 0;
    for i in (0..values.len()).rev() {
        if after > 0 && values[i] < cap {
            values[i] += 1;
            pack_right(&mut values[i + 1..], after - 1, cap);
            return Some(values);
        }
        after += values[i];
    }
    pack_right(&mut values, after + 1, cap).then_some(values)
}

/// Makes `values` the first list with this sum, and says whether there is one.
fn pack_right(values: &mut [u64], mut sum: u64, cap: u64) -> bool {
    for value in values.iter_mut().rev() {
        *value = sum.min(cap);
        sum -= *value;
    }
    sum == 0
}
