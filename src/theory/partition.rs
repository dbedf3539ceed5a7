//! Sorts programs by the function that they compute.
//!
//! The programs of one class are proved equivalent. The first programs of any two classes without
//! a [`PossibleTwin`] are proved different.

use std::time::Duration;

use num_bigint::BigUint;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::check::{CheckOptions, Counterexample, Domain, Point, Report, Value, Verdict, check};
use crate::ir::Cfg;
use crate::limit::Deadline;
use crate::run::{Engine, Limits};

/// Most programs differ on one of the first inputs, which spares a check for each pair.
const SAMPLES: usize = 32;
/// A point has a value for every input up to the last that is used, which may be the millionth.
const MAX_SAMPLED_VALUES: usize = 1 << 21;
const WORK_PER_SAMPLE: u64 = 100_000;
const SAMPLING_SHARE: f64 = 0.3;

/// The time for one comparison starts at no more than this, and grows by this factor each round.
const FIRST_PATIENCE: Duration = Duration::from_millis(500);
const PATIENCE_GROWTH: u32 = 4;

pub(crate) struct Partition {
    arity: usize,
    points: Vec<Point>,
    programs: Vec<Sampled>,
    classes: Vec<Class>,
    /// The best report on each pair of programs, the earlier one first.
    reports: FxHashMap<[usize; 2], Report>,
}

pub(crate) struct Class {
    /// Programs are numbered from 0, in the order in which they were given.
    pub members: Vec<usize>,
    pub possible_twin: Option<PossibleTwin>,
}

/// A class was neither told apart from an earlier one nor proved equivalent to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PossibleTwin {
    pub class: usize,
    /// The two are proved to agree on all inputs up to this.
    pub bound: Option<BigUint>,
}

struct Sampled {
    cfg: Cfg,
    /// The result on each point, where it is known.
    values: Vec<Option<Value>>,
}

impl Partition {
    /// No programs yet. Inputs after the first `arity` are 0.
    pub(super) fn new(arity: usize) -> Self {
        Self::over(arity, (0..arity).collect())
    }

    /// Does what it can before the deadline, the easy comparisons first.
    pub fn of(programs: Vec<Cfg>, arity: usize, deadline: &Deadline) -> Self {
        let mut positions = Domain::needed_by(&programs.iter().collect::<Vec<_>>(), None).positions;
        positions.retain(|&position| position < arity);
        let mut partition = Self::over(arity, positions);
        let sampling = deadline.share(SAMPLING_SHARE);
        let count = programs.len();
        partition.programs = programs
            .into_par_iter()
            .map(|cfg| partition.sample(cfg, &sampling))
            .collect();
        let mut patience =
            FIRST_PATIENCE.min(deadline.remaining().mul_f64(4.0 / count.max(8) as f64));
        loop {
            partition.classes.clear();
            for program in 0..count {
                partition.place(program, patience, deadline);
            }
            let is_settled = partition
                .classes
                .iter()
                .all(|class| class.possible_twin.is_none());
            if is_settled || deadline.remaining() < patience.max(Duration::from_millis(1)) {
                return partition;
            }
            patience = patience.saturating_mul(PATIENCE_GROWTH);
        }
    }

    /// Gives each comparison `patience`, and returns the class that the program joined or began.
    pub(super) fn add(&mut self, cfg: Cfg, patience: Duration, deadline: &Deadline) -> usize {
        self.programs
            .push(self.sample(cfg, &deadline.within(patience)));
        self.place(self.programs.len() - 1, patience, deadline)
    }

    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// An input on which the first programs of two classes differ, the earlier class first.
    pub fn separation(&self, classes: [usize; 2]) -> Option<Counterexample> {
        let programs = classes.map(|class| self.classes[class].members[0]);
        let Some((index, [left, right])) = self.first_difference(programs) else {
            return self.reports.get(&programs)?.counterexample.clone();
        };
        let is_known = |program: usize| {
            self.programs[program].values[..index]
                .iter()
                .all(Option::is_some)
        };
        Some(Counterexample {
            inputs: self.points[index].padded(self.arity).0,
            left: left.clone(),
            right: right.clone(),
            least: programs.into_iter().all(is_known),
            oracles: Vec::new(),
        })
    }

    /// The results of a class on the first inputs, where they are known.
    pub(super) fn values(&self, class: usize) -> &[Option<Value>] {
        &self.programs[self.classes[class].members[0]].values
    }

    fn over(arity: usize, positions: Vec<usize>) -> Self {
        let samples = SAMPLES.min(MAX_SAMPLED_VALUES / positions.last().map_or(1, |last| last + 1));
        let domain = Domain {
            positions,
            bound: None,
        };
        Self {
            arity,
            points: domain.points().take(samples).collect(),
            programs: Vec::new(),
            classes: Vec::new(),
            reports: FxHashMap::default(),
        }
    }

    /// A program with an oracle has no values of its own, so it is left to the checker.
    fn sample(&self, cfg: Cfg, deadline: &Deadline) -> Sampled {
        let has_oracles = cfg.routines.iter().any(|routine| routine.is_oracle);
        let engine = (!has_oracles).then(|| Engine::new(&cfg));
        let limits = Limits::until(deadline.clone()).with_max_work(WORK_PER_SAMPLE);
        let value = |point: &Point| {
            let engine = engine.as_ref().filter(|_| !deadline.passed())?;
            Value::try_from(engine.run(&point.0, &limits).outcome).ok()
        };
        Sampled {
            values: self.points.iter().map(value).collect(),
            cfg,
        }
    }

    fn place(&mut self, program: usize, patience: Duration, deadline: &Deadline) -> usize {
        let mut possible_twin: Option<PossibleTwin> = None;
        for class in 0..self.classes.len() {
            let pair = [self.classes[class].members[0], program];
            if self.first_difference(pair).is_some() {
                continue;
            }
            let report = self.compare(pair, &deadline.within(patience));
            let bound = match report.map(|report| (report.verdict, &report.bound)) {
                Some((Verdict::Different, _)) => continue,
                Some((Verdict::Equivalent, _)) => {
                    self.classes[class].members.push(program);
                    return class;
                }
                open => open.and_then(|(_, bound)| bound.clone()),
            };
            if self.classes[class].possible_twin.is_none()
                && possible_twin.as_ref().is_none_or(|best| bound > best.bound)
            {
                possible_twin = Some(PossibleTwin { class, bound });
            }
        }
        self.classes.push(Class {
            members: vec![program],
            possible_twin,
        });
        self.classes.len() - 1
    }

    fn first_difference(&self, pair: [usize; 2]) -> Option<(usize, [&Value; 2])> {
        let [left, right] = pair.map(|program| &self.programs[program].values);
        left.iter()
            .zip(right)
            .enumerate()
            .find_map(|(index, values)| match values {
                (Some(left), Some(right)) if left != right => Some((index, [left, right])),
                _ => None,
            })
    }

    /// `None` if there has never been time for the pair.
    fn compare(&mut self, pair: [usize; 2], deadline: &Deadline) -> Option<&Report> {
        let is_settled =
            |report: &Report| matches!(report.verdict, Verdict::Equivalent | Verdict::Different);
        let known = self.reports.get(&pair);
        if !known.is_some_and(is_settled) && !deadline.passed() {
            let options = CheckOptions {
                arity: Some(self.arity),
                timeout: deadline.remaining(),
                ..CheckOptions::default()
            };
            let [left, right] = pair.map(|program| &self.programs[program].cfg);
            let report = check(left, right, &options);
            if is_settled(&report) || known.is_none_or(|known| report.bound > known.bound) {
                self.reports.insert(pair, report);
            }
        }
        self.reports.get(&pair)
    }
}
