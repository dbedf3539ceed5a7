//! Runs both programs on one input.

use std::collections::BTreeMap;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;

use super::domain::Point;
use super::report::{OracleValue, Value};
use crate::ir::Cfg;
use crate::limit::{Deadline, Limit};
use crate::run::{Engine, Limits, OraclePoint, OracleTable, Outcome, Stepper};

/// The answers of each made-up oracle lie below one of these.
const ORACLE_RANGES: [u64; 5] = [2, 3, 10, 10, 1000];
/// The reference stepper repeats any counterexample that takes it no longer than this.
const REPLAY_WORK: u64 = 50_000;
/// A run that gets this long has been tried before, in vain.
const FRESH_START_TIME: Duration = Duration::from_millis(100);
const REPLAY_TIME: Duration = Duration::from_millis(100);

pub(super) type OracleValues = BTreeMap<OraclePoint, BigUint>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
}

/// The two programs, ready to run.
pub(super) struct Pair<'a> {
    programs: [&'a Cfg; 2],
    engines: [Engine; 2],
    has_oracles: bool,
    /// An input on which this gives 0 is left out.
    condition: Option<Engine>,
    where_defined: bool,
}

pub(super) enum Comparison {
    /// Also for an input that the premise leaves out.
    Same,
    Different(Box<Difference>),
    Open(Unsettled),
}

/// Why running the programs on an input settled nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unsettled {
    Unfinished(Side, Limit),
    Assumption(Limit),
    /// The program has only bounded loops, but needs more time.
    Slow(Side),
    /// The results matched for the oracles that were tried, but there are always others.
    Oracles,
    /// The engine and the reference stepper disagree, which is a bug in simeq.
    NotReplayed,
}

#[derive(Clone, Debug)]
pub(super) struct Difference {
    pub point: Point,
    pub values: [Value; 2],
    pub oracles: Vec<OracleValue>,
}

impl<'a> Pair<'a> {
    pub fn new(programs: [&'a Cfg; 2], condition: Option<&Cfg>, where_defined: bool) -> Self {
        let has_oracles = programs.iter().any(|cfg| !cfg.oracle_names().is_empty());
        Self {
            programs,
            engines: programs.map(Engine::new),
            has_oracles,
            condition: condition.map(Engine::new),
            where_defined,
        }
    }

    pub fn compare(&self, point: &Point, deadline: &Deadline) -> Comparison {
        self.compare_with(point, OracleValues::new(), deadline)
    }

    /// Tries these answers of the oracles first, and then some made-up ones.
    pub fn compare_with(
        &self,
        point: &Point,
        mut answers: OracleValues,
        deadline: &Deadline,
    ) -> Comparison {
        if let Some(condition) = &self.condition {
            let outcome = condition
                .run(&point.0, &Limits::until(deadline.clone()))
                .outcome;
            match Value::try_from(outcome) {
                Ok(Value::Number(value)) if value != BigUint::ZERO => {}
                Ok(_) => return Comparison::Same,
                Err(limit) => return Comparison::Open(Unsettled::Assumption(limit)),
            }
        }
        if !self.has_oracles {
            return self.run_both(point, &Limits::until(deadline.clone()));
        }
        let mut unsettled = Unsettled::Oracles;
        for (round, range) in ORACLE_RANGES.into_iter().enumerate() {
            let table = Arc::new(OracleTable::new(answers, round.into()));
            // A search may never end under one oracle, so the others must keep some time.
            let limits = Limits::until(deadline.share(0.5)).with_oracles(table.clone());
            let comparison = self.run_both(point, &limits);
            answers = table.asked();
            match comparison {
                Comparison::Different(mut difference) => {
                    difference.oracles = answers.into_iter().map(OracleValue::from).collect();
                    return Comparison::Different(difference);
                }
                _ if answers.is_empty() => return comparison,
                Comparison::Open(reason) => unsettled = reason,
                Comparison::Same => {}
            }
            for (asked, answer) in &mut answers {
                *answer = ((FxBuildHasher.hash_one((round, asked)) >> 16) % range).into();
            }
        }
        Comparison::Open(unsettled)
    }

    fn run_both(&self, point: &Point, limits: &Limits) -> Comparison {
        let is_patient = limits.deadline.remaining() >= FRESH_START_TIME;
        let engine_run = if is_patient {
            Engine::run_afresh
        } else {
            Engine::run
        };
        let run = |side: Side| {
            let outcome = engine_run(&self.engines[side as usize], &point.0, limits).outcome;
            Value::try_from(outcome).map_err(|limit| match limit {
                Limit::Time if self.engines[side as usize].surely_halts() => Unsettled::Slow(side),
                _ => Unsettled::Unfinished(side, limit),
            })
        };
        let left = run(Side::Left);
        if self.where_defined && left == Ok(Value::Undefined) {
            return Comparison::Same;
        }
        match left.and_then(|left| Ok([left, run(Side::Right)?])) {
            Err(unsettled) => Comparison::Open(unsettled),
            Ok([left, right]) if left == right => Comparison::Same,
            Ok(values) if self.stepper_objects(point, &values, limits) => {
                Comparison::Open(Unsettled::NotReplayed)
            }
            Ok(values) => {
                let (point, oracles) = (point.clone(), Vec::new());
                Comparison::Different(Box::new(Difference {
                    point,
                    values,
                    oracles,
                }))
            }
        }
    }

    fn stepper_objects(&self, point: &Point, values: &[Value; 2], limits: &Limits) -> bool {
        let mut limits = limits.clone().with_max_work(REPLAY_WORK);
        limits.deadline = Deadline::after(REPLAY_TIME);
        self.programs.iter().zip(values).any(|(cfg, value)| {
            let outcome = Stepper::new(cfg, &point.0, &limits).run().outcome;
            Value::try_from(outcome).is_ok_and(|replayed| replayed != *value)
        })
    }
}

impl Unsettled {
    pub fn needs_more_time(self) -> bool {
        matches!(
            self,
            Self::Unfinished(_, Limit::Time) | Self::Assumption(Limit::Time) | Self::Slow(_)
        )
    }
}

impl TryFrom<Outcome> for Value {
    type Error = Limit;

    fn try_from(outcome: Outcome) -> Result<Self, Limit> {
        match outcome {
            Outcome::Halted(value) => Ok(Self::Number(value)),
            Outcome::Undefined(_) => Ok(Self::Undefined),
            Outcome::Unknown(limit) => Err(limit),
        }
    }
}

impl From<(OraclePoint, BigUint)> for OracleValue {
    fn from(((name, arguments), value): (OraclePoint, BigUint)) -> Self {
        Self {
            name,
            arguments,
            value,
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Left => "the first program",
            Self::Right => "the second program",
        })
    }
}

impl fmt::Display for Unsettled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unfinished(side, Limit::Time) => {
                write!(f, "{side} neither halted nor was proved endless")
            }
            Self::Unfinished(side, limit) => write!(f, "{side} was stopped because {limit}"),
            Self::Assumption(limit) => {
                write!(f, "the assumption was not worked out because {limit}")
            }
            Self::Slow(side) => write!(f, "{side} halts, but was too slow"),
            Self::Oracles => f.write_str("an oracle is called, and no run can try every oracle"),
            Self::NotReplayed => {
                f.write_str("the fast engine and the reference stepper disagree (a bug in simeq)")
            }
        }
    }
}
