//! Finds a short formula that fits a program's values, and keeps it only if it is proved.

use num_integer::{Integer, Roots};
use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;

use super::explain::compare;
use crate::check::{Domain, Point, Verdict};
use crate::formula::Formula;
use crate::ir::{Cfg, Operator};
use crate::limit::Deadline;
use crate::run::{Engine, Limits};

const MAX_SIZE: usize = 5;
const MAX_INPUTS: usize = 3;
const FIRST_SAMPLES: usize = 24;
const LATER_SAMPLES: usize = 12;
const MIN_SAMPLES: usize = 10;
const WORK_PER_SAMPLE: u64 = 200_000;

type Unary = fn(u64) -> Option<u64>;
type Binary = fn(u64, u64) -> Option<u64>;

const UNARY: [(&str, Unary); 2] = [
    ("sqrt", |a| Some(a.sqrt())),
    ("fact", |a| (1..=a).try_fold(1, u64::checked_mul)),
];

const BINARY: [(Join, Binary); 12] = [
    (Join::Infix(Operator::Eq), |a, b| Some((a == b).into())),
    (Join::Infix(Operator::Le), |a, b| Some((a <= b).into())),
    (Join::Infix(Operator::Lt), |a, b| Some((a < b).into())),
    (Join::Infix(Operator::Add), u64::checked_add),
    (Join::Infix(Operator::Mul), u64::checked_mul),
    (Join::Infix(Operator::Sub), |a, b| Some(a.saturating_sub(b))),
    (Join::Infix(Operator::Div), |a, b| {
        a.checked_div(b).or(Some(0))
    }),
    (Join::Infix(Operator::Rem), |a, b| {
        a.checked_rem(b).or(Some(a))
    }),
    (Join::Infix(Operator::Pow), |a, b| {
        a.checked_pow(b.to_u32()?)
    }),
    (Join::Call("min"), |a, b| Some(a.min(b))),
    (Join::Call("max"), |a, b| Some(a.max(b))),
    (Join::Call("gcd"), |a, b| Some(a.gcd(&b))),
];

/// The prelude finds these by bounded searches. Their usual loops are easier to reason about.
const DEFINITIONS: &str = "
DEF gcd(a, b)
  WHILE b != 0 DO
    rest <- a % b
    a <- b
    b <- rest
  END
  Y <- a
END
DEF sqrt(a)
  WHILE (Y + 1) * (Y + 1) <= a DO
    Y <- Y + 1
  END
END
";

#[derive(Clone, Copy)]
enum Join {
    Infix(Operator),
    Call(&'static str),
}

/// A formula with its value on each sample, where that fits in a word.
struct Candidate {
    formula: Formula,
    values: Vec<Option<u64>>,
}

pub(super) fn guess(
    cfg: &Cfg,
    engine: &Engine,
    domain: &Domain,
    deadline: &Deadline,
) -> Option<Formula> {
    (domain.positions.len() <= MAX_INPUTS).then_some(())?;
    let (points, values) = samples(engine, domain, &deadline.share(0.3));
    (points.len() >= MIN_SAMPLES).then_some(())?;
    let formula = shortest_fit(leaves(domain, &points), &values)?;
    let report = compare(cfg, &format!("{DEFINITIONS}Y <- {formula}"), deadline);
    (report.verdict == Verdict::Equivalent).then(|| formula.spelled_out())
}

fn samples(
    engine: &Engine,
    domain: &Domain,
    deadline: &Deadline,
) -> (Vec<Point>, Vec<Option<u64>>) {
    let limits = Limits::until(deadline.clone()).with_max_work(WORK_PER_SAMPLE);
    let later = domain
        .points()
        .skip(FIRST_SAMPLES)
        .step_by(23)
        .take(LATER_SAMPLES);
    let points = domain.points().take(FIRST_SAMPLES).chain(later);
    let sample = |point: Point| {
        let value = engine.run(&point.0, &limits).outcome.value()?.to_u64()?;
        Some((point, Some(value)))
    };
    points.filter_map(sample).unzip()
}

fn leaves(domain: &Domain, points: &[Point]) -> Vec<Candidate> {
    let inputs = domain.positions.iter().map(|&position| Candidate {
        formula: Formula::input(position),
        values: points
            .iter()
            .map(|point| point.0[position].to_u64())
            .collect(),
    });
    let numbers = [0, 1, 2, 3].map(|number| Candidate {
        formula: Formula::number(number),
        values: vec![Some(number); points.len()],
    });
    inputs.chain(numbers).collect()
}

/// Builds formulas by size, keeping only the first with each list of values.
fn shortest_fit(leaves: Vec<Candidate>, wanted: &[Option<u64>]) -> Option<Formula> {
    let mut seen: FxHashSet<_> = leaves.iter().map(|leaf| leaf.values.clone()).collect();
    let mut by_size = vec![Vec::new(), leaves];
    while !seen.contains(wanted) && by_size.len() <= MAX_SIZE {
        let larger = next_size(&by_size)
            .filter(|new| seen.insert(new.values.clone()))
            .collect();
        by_size.push(larger);
    }
    let mut largest = by_size.pop()?.into_iter();
    Some(
        largest
            .find(|candidate| candidate.values == wanted)?
            .formula,
    )
}

fn next_size(by_size: &[Vec<Candidate>]) -> impl Iterator<Item = Candidate> {
    let inside = by_size.len() - 1;
    let unary = by_size[inside].iter().flat_map(|operand| {
        UNARY.map(|(name, apply)| Candidate {
            formula: Formula::call(name, [operand.formula.clone()]),
            values: operand
                .values
                .iter()
                .map(|value| apply((*value)?))
                .collect(),
        })
    });
    let lefts = (1..inside)
        .rev()
        .flat_map(|size| by_size[size].iter().map(move |left| (size, left)));
    let pairs = lefts.flat_map(move |(size, left)| {
        by_size[inside - size]
            .iter()
            .map(move |right| (left, right))
    });
    let binary = pairs.flat_map(|(left, right)| {
        BINARY.map(|(join, apply)| Candidate {
            formula: join.of(left.formula.clone(), right.formula.clone()),
            values: left
                .values
                .iter()
                .zip(&right.values)
                .map(|(a, b)| apply((*a)?, (*b)?))
                .collect(),
        })
    });
    binary.chain(unary)
}

impl Join {
    fn of(self, left: Formula, right: Formula) -> Formula {
        match self {
            Self::Infix(operator) => Formula::binary(operator, left, right),
            Self::Call(name) => Formula::call(name, [left, right]),
        }
    }
}
