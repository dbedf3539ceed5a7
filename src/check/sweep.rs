//! Runs the programs on every input in order, setting slow inputs aside to come back to.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::Case;
use super::domain::{Point, Points};
use super::trial::{Doubt, Trial};

const FOUND_BY: &str = "running both on the inputs in order";
const COVERED_BY: &str = "by running both on every input";

const FIRST_PATIENCE: Duration = Duration::from_millis(2);
/// Batches grow or shrink towards this length, so that the other strategies get their turn.
const BATCH_TIME: Duration = Duration::from_millis(20);
const MAX_BATCH: usize = 1 << 14;
/// With this many inputs unsettled, going further is unlikely to help.
const MAX_OPEN: usize = 1024;

pub(super) struct Sweep<'a> {
    case: &'a Case<'a>,
    points: Points,
    /// The next points in order. It is empty only when the domain has no more.
    queue: VecDeque<Point>,
    open: BTreeMap<Point, Open>,
    batch: usize,
    /// How long a new input may run.
    patience: Duration,
    agreed: u64,
}

/// An input on which the programs are not known to agree.
struct Open {
    doubt: Option<Doubt>,
    /// How long its last trial could run.
    patience: Duration,
}

impl<'a> Sweep<'a> {
    pub fn new(case: &'a Case<'a>) -> Self {
        let mut points = case.domain.points();
        Self {
            case,
            queue: points.next().into_iter().collect(),
            points,
            open: BTreeMap::new(),
            batch: 2,
            patience: FIRST_PATIENCE,
            agreed: 0,
        }
    }

    /// How many inputs are known to agree.
    pub fn agreed(&self) -> u64 {
        self.agreed
    }

    /// Tries a batch of new inputs on up to `cores` cores, unless none is worth trying.
    pub fn advance(&mut self, cores: usize) -> bool {
        let best = self.case.board.best();
        let is_wanted = |next| best.as_ref().is_none_or(|best| next < best);
        if !self.queue.front().is_some_and(is_wanted) || self.open.len() >= MAX_OPEN {
            return false;
        }
        let missing = (self.batch + 1).saturating_sub(self.queue.len());
        self.queue.extend(self.points.by_ref().take(missing));
        let size = self.batch.min(self.queue.len());
        let batch: Vec<_> = self.queue.drain(..size).collect();

        let started = Instant::now();
        let turn = self.case.board.deadline.within(2 * BATCH_TIME);
        let trials = on_cores(&batch, cores, |point| {
            (!turn.passed()).then(|| self.trial(point, self.patience))
        });
        self.adapt(started.elapsed(), &trials);
        for (point, trial) in batch.into_iter().zip(trials).rev() {
            match trial {
                Some(trial) => self.record(point, trial, self.patience),
                None => self.queue.push_front(point),
            }
        }
        self.publish();
        true
    }

    /// Gives inputs that ran out of time twice as long, unless there are none.
    pub fn retry(&mut self, cores: usize) -> bool {
        let best = self.case.board.best();
        let slow = self.open.iter().filter(|(point, open)| {
            open.doubt.is_some_and(Doubt::needs_more_time)
                && best.as_ref().is_none_or(|best| *point < best)
        });
        // The n-th slow input gets 1/n of the time of the first, which decides the bound reached.
        let mut slow: Vec<_> = slow.zip(1u32..).collect();
        slow.sort_by_key(|((_, open), rank)| open.patience * *rank);
        let chosen = slow.into_iter().take(cores);
        let chosen: Vec<_> = chosen
            .map(|((point, open), _)| (point.clone(), 2 * open.patience))
            .collect();

        let trials = on_cores(&chosen, cores, |(point, patience)| {
            self.trial(point, *patience)
        });
        let tried_any = !chosen.is_empty();
        for ((point, patience), trial) in chosen.into_iter().zip(trials) {
            self.open.remove(&point);
            self.record(point, trial, patience);
        }
        self.publish();
        tried_any
    }

    fn trial(&self, point: &Point, patience: Duration) -> Trial {
        self.case
            .pair
            .trial(point, &self.case.board.deadline.within(patience))
    }

    fn adapt(&mut self, elapsed: Duration, trials: &[Option<Trial>]) {
        self.batch = if elapsed < BATCH_TIME {
            self.batch * 2
        } else {
            self.batch / 2
        };
        self.batch = self.batch.clamp(2, MAX_BATCH);
        let is_slow =
            |trial: &Trial| matches!(trial, Trial::Open(doubt) if doubt.needs_more_time());
        if trials.iter().flatten().all(is_slow) {
            self.patience += self.patience / 4;
        }
    }

    fn record(&mut self, point: Point, trial: Trial, patience: Duration) {
        let doubt = match trial {
            Trial::Same => return self.agreed += 1,
            Trial::Different(difference) => {
                self.case.board.found(*difference, FOUND_BY);
                None
            }
            Trial::Open(doubt) => Some(doubt),
        };
        self.open.insert(point, Open { doubt, patience });
    }

    fn publish(&self) {
        let Case { board, domain, .. } = self.case;
        let (first_open, next) = (self.open.first_key_value(), self.queue.front());
        let Some(frontier) = first_open
            .map(|(point, _)| point)
            .into_iter()
            .chain(next)
            .min()
        else {
            return board.proved(self.whole_domain_method());
        };
        board.agree_before(frontier);
        let bounds = self.open.keys().map(Point::bound_without);
        if let Some(Some(bound)) = bounds
            .chain(next.map(|next| domain.bound_before(next)))
            .min()
        {
            board.agree_up_to(bound, COVERED_BY);
        }
        let mut findings = board.findings();
        findings.frontier = Some(frontier.clone());
        findings.doubt = self.open.get(frontier).and_then(|open| open.doubt);
    }

    fn whole_domain_method(&self) -> String {
        if self.case.domain.positions.is_empty() {
            "neither uses its inputs, and their one run gives the same result".to_owned()
        } else {
            COVERED_BY.to_owned()
        }
    }
}

fn on_cores<T: Sync, R: Send>(items: &[T], cores: usize, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    if cores <= 1 {
        return items.iter().map(work).collect();
    }
    items.par_iter().map(&work).collect()
}
