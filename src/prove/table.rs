//! A loop's sample states as a table, with a column for any expression, and the relations in it.

use num_integer::Integer;
use rustc_hash::FxHashSet;

use super::evaluate::Evaluator;
use super::span::{Column, Fraction, Span};
use super::tidy::Linear;
use super::traces::{Arrival, State};
use crate::ir::Operator::{Eq, Mul};
use crate::kernel::Math;
use crate::limit::Deadline;

/// Relations are found on this many states, and then tried on more.
const ROWS: usize = 170;
const CHECKED_ROWS: usize = 500;
/// An equation with more terms or larger weights is most likely chance.
const MAX_TERMS: usize = 9;
const MAX_WEIGHT: i64 = 1_000;
const MAX_MONOMIALS: usize = 110;
const MAX_DEGREE: usize = 7;

pub(super) struct Table<'t, 'e> {
    pub arrivals: Vec<&'t Arrival>,
    evaluator: &'t mut Evaluator<'e>,
    deadline: &'t Deadline,
}

/// An expression with its value in each row, where it has one.
#[derive(Clone)]
pub(super) struct Quantity {
    pub math: Math,
    pub values: Vec<Option<u64>>,
}

impl<'t, 'e> Table<'t, 'e> {
    pub fn new(
        arrivals: &'t [Arrival],
        evaluator: &'t mut Evaluator<'e>,
        deadline: &'t Deadline,
    ) -> Self {
        let mut seen = FxHashSet::default();
        let is_new = |arrival: &&'t Arrival| {
            let State {
                arguments,
                entry,
                now,
                pass,
                ..
            } = arrival.state();
            seen.insert((arguments, entry, now, pass))
        };
        let mut arrivals: Vec<_> = arrivals.iter().filter(is_new).collect();
        let rest = ROWS.min(arrivals.len());
        arrivals[rest..].sort_by_key(|it| it.size() > 8);
        // Some of the small ones go among the rows, so that what is true only of large ones is not found.
        let small = arrivals.len().saturating_sub(rest).min(ROWS / 8);
        arrivals[..rest + small].rotate_right(small);
        arrivals.truncate(CHECKED_ROWS);
        Self {
            arrivals,
            evaluator,
            deadline,
        }
    }

    pub fn rows(&self) -> Vec<usize> {
        (0..self.arrivals.len().min(ROWS)).collect()
    }

    pub fn quantity(&mut self, math: Math) -> Quantity {
        let mut values: Vec<_> = self.values(&math).take(ROWS).collect();
        values.resize(self.arrivals.len().min(ROWS), None);
        Quantity { values, math }
    }

    /// Whether a statement is true in every state in which it has a value.
    pub fn holds(&mut self, statement: &Math) -> bool {
        !self.deadline.passed() && self.values(statement).all(|value| value != Some(0))
    }

    /// Stops when many are missing, since what has no value is often what is slow.
    fn values(&mut self, math: &Math) -> impl Iterator<Item = Option<u64>> {
        let rows = if self.deadline.passed() {
            &[]
        } else {
            &self.arrivals[..]
        };
        let values = rows.iter().map(|arrival| {
            self.evaluator
                .value(math, &|symbol| arrival.state().value(symbol))
        });
        let mut missing = 0;
        values.take_while(move |value| {
            missing += usize::from(value.is_none());
            missing < ROWS * 2 / 3
        })
    }
}

impl Quantity {
    pub fn distinct_values(&self) -> usize {
        self.values.iter().flatten().collect::<FxHashSet<_>>().len()
    }

    /// The most by which it is above `other`.
    pub fn most_above(&self, other: &Self, rows: &[usize]) -> Option<i128> {
        rows.iter()
            .filter_map(|&row| Some(i128::from(self.values[row]?) - i128::from(other.values[row]?)))
            .max()
    }

    pub fn is_shift_of(&self, other: &Self, rows: &[usize]) -> bool {
        self.most_above(other, rows) == other.most_above(self, rows).map(|most| -most)
    }

    fn column(&self, rows: &[usize]) -> Column {
        Column::new(rows.iter().map(|&row| self.values[row].unwrap_or(0)))
    }
}

/// Those of the rows in which each quantity has a value.
fn defined(rows: &[usize], quantities: &[&Quantity]) -> Vec<usize> {
    rows.iter()
        .copied()
        .filter(|&row| quantities.iter().all(|it| it.values[row].is_some()))
        .collect()
}

/// For each quantity, the equation that gives it by those before it, if there is one.
pub(super) fn linear_equations(quantities: &[&Quantity], rows: &[usize]) -> Vec<Option<Math>> {
    let rows = defined(rows, quantities);
    let mut span = Span::default();
    span.add(Math::one(), &Column::new(rows.iter().map(|_| 1)));
    let equation_for = |quantity: &&Quantity| {
        let column = quantity.column(&rows);
        let is_dependent = !span.add(quantity.math.clone(), &column) && rows.len() > span.len() + 3;
        is_dependent.then(|| equation(&quantity.math, span.express(&column)?))?
    };
    quantities.iter().map(equation_for).collect()
}

/// Polynomial equations between quantities that have no linear one. None follows from an earlier
/// one by multiplying it.
pub(super) fn polynomial_equations(quantities: &[&Quantity], rows: &[usize]) -> Vec<Math> {
    let rows = defined(rows, quantities);
    let columns: Vec<_> = quantities.iter().map(|it| it.column(&rows)).collect();
    let distinct: Vec<_> = quantities.iter().map(|it| it.distinct_values()).collect();
    let room = MAX_MONOMIALS.min(rows.len().saturating_sub(10) * 9 / 10);
    let mut span = Span::default();
    // A monomial is the sorted list of its factors.
    let mut level = vec![(Vec::<usize>::new(), Column::new(rows.iter().map(|_| 1)))];
    span.add(Math::one(), &level[0].1);
    let (mut leading, mut equations) = (Vec::<Vec<usize>>::new(), Vec::new());
    for degree in 1..=MAX_DEGREE {
        let mut higher = Vec::new();
        for (factors, column) in &level {
            for (factor, values) in columns
                .iter()
                .enumerate()
                .skip(factors.last().copied().unwrap_or(0))
            {
                let factors = [&factors[..], &[factor]].concat();
                let count =
                    |list: &[usize], factor| list.iter().filter(|&&it| it == factor).count();
                let divides = |lead: &Vec<usize>| {
                    lead.iter()
                        .all(|&it| count(lead, it) <= count(&factors, it))
                };
                // Any function of a few values is a polynomial of high degree.
                let is_chance = factors
                    .iter()
                    .any(|&it| count(&factors, it) + 3 > distinct[it])
                    && degree > 1;
                if span.len() >= room || is_chance || leading.iter().any(divides) {
                    continue;
                }
                let math = factors
                    .iter()
                    .map(|&it| quantities[it].math.clone())
                    .reduce(|a, b| a.with(Mul, &b))
                    .unwrap_or_else(Math::one);
                let column = column.times(values);
                if span.add(math.clone(), &column) {
                    higher.push((factors, column));
                } else {
                    equations.extend(
                        span.express(&column)
                            .and_then(|parts| equation(&math, parts))
                            .filter(|_| degree > 1),
                    );
                    leading.push(factors);
                }
            }
        }
        level = higher;
    }
    equations
}

/// With whole weights, and with no subtraction on either side.
fn equation(subject: &Math, parts: Vec<(&Math, Fraction)>) -> Option<Math> {
    let scale = parts
        .iter()
        .try_fold(1i64, |scale, (_, (_, denominator))| {
            Some(scale.lcm(denominator)).filter(|&it| it <= MAX_WEIGHT)
        })?;
    let mut linear = Linear::default();
    linear.add(subject, scale);
    for (part, (numerator, denominator)) in parts {
        linear.add(part, -numerator * (scale / denominator));
    }
    let [left, right] = linear.sides();
    let is_plausible = linear.terms.len() <= MAX_TERMS
        && linear
            .terms
            .iter()
            .all(|(_, weight)| weight.abs() <= MAX_WEIGHT);
    is_plausible.then(|| left.with(Eq, &right))
}
