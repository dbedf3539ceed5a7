//! What an exercise asks for on some small inputs.

use std::time::Duration;

use num_bigint::BigUint;

use super::Exercise;
use crate::check::{Domain, Value};
use crate::limit::Deadline;
use crate::run::{Engine, Limits};

const MAX_ARITY: usize = 8;
/// An assumption may leave few of the inputs that are offered.
const MAX_OFFERED: usize = 3_000;
/// Inputs grow, so after this many runs in a row that are too long, the rest would be too.
const MAX_MISSES: usize = 6;
const WORK: u64 = 60_000;
const TIME: Duration = Duration::from_millis(200);
const BITS: u64 = 1 << 12;

#[derive(Clone)]
pub(super) struct Sample {
    pub inputs: Vec<BigUint>,
    pub expected: Value,
}

pub(super) struct Sampler<'a> {
    exercise: &'a Exercise,
    reference: Engine,
    condition: Option<Engine>,
}

/// Enough for a run on a small input.
pub(super) fn brief(deadline: &Deadline) -> Limits {
    Limits {
        max_bits: BITS,
        ..Limits::until(deadline.within(TIME)).with_max_work(WORK)
    }
}

/// `None` if the run is not brief.
pub(super) fn value(engine: &Engine, inputs: &[BigUint], deadline: &Deadline) -> Option<Value> {
    engine.run(inputs, &brief(deadline)).outcome.try_into().ok()
}

/// A program's value on each sample, as far as its runs are brief.
pub(super) fn values<'a>(
    engine: &'a Engine,
    samples: &'a [Sample],
    deadline: &'a Deadline,
) -> impl Iterator<Item = Option<Value>> + 'a {
    samples.iter().scan(0, |misses, sample| {
        let found = (*misses < MAX_MISSES)
            .then(|| value(engine, &sample.inputs, deadline))
            .flatten();
        *misses = if found.is_some() { 0 } else { *misses + 1 };
        Some(found)
    })
}

impl<'a> Sampler<'a> {
    pub fn new(exercise: &'a Exercise) -> Self {
        let assumption = exercise.question.premise.assumption.as_ref();
        Self {
            exercise,
            reference: Engine::new(&exercise.reference),
            condition: assumption.map(|it| Engine::new(&it.cfg)),
        }
    }

    /// The first inputs that the exercise is about.
    pub fn first(&self, count: usize, deadline: &Deadline) -> Vec<Sample> {
        self.from(
            &vec![BigUint::ZERO; self.exercise.arity().min(MAX_ARITY)],
            count,
            deadline,
        )
    }

    /// The first of those that are at least `base` in every place.
    pub fn from(&self, base: &[BigUint], count: usize, deadline: &Deadline) -> Vec<Sample> {
        let (question, mut samples, mut misses) = (&self.exercise.question, Vec::new(), 0);
        let domain = Domain {
            positions: (0..base.len().min(MAX_ARITY)).collect(),
            bound: question.bound.clone(),
        };
        for mut point in domain.points().take(MAX_OFFERED) {
            if samples.len() >= count || misses >= MAX_MISSES || deadline.passed() {
                break;
            }
            point
                .0
                .iter_mut()
                .zip(base)
                .for_each(|(input, base)| *input += base);
            if !domain.contains(&point) || !self.is_assumed(&point.0, deadline) {
                continue;
            }
            match value(&self.reference, &point.0, deadline) {
                Some(Value::Undefined) if question.premise.where_defined => {}
                Some(expected) => {
                    misses = 0;
                    samples.push(Sample {
                        inputs: point.0,
                        expected,
                    });
                }
                None => misses += 1,
            }
        }
        samples
    }

    fn is_assumed(&self, inputs: &[BigUint], deadline: &Deadline) -> bool {
        let holds = |condition| matches!(value(condition, inputs, deadline), Some(Value::Number(it)) if it != BigUint::ZERO);
        self.condition.as_ref().is_none_or(holds)
    }
}
