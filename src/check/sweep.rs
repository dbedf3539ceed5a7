//! Runs the programs on every input in order, setting slow inputs aside to come back to.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use rayon::prelude::*;

use super::Inquiry;
use super::compare::{Comparison, Unsettled};
use super::domain::{Point, Points};
use super::findings::Proof;
use crate::limit::Instant;

const FOUND_BY: &str = "running both on the inputs in order";
const COVERED_BY: &str = "by running both on every input";

const FIRST_PATIENCE: Duration = Duration::from_millis(2);
/// Batches grow or shrink towards this length, so that the other strategies get their turn.
const BATCH_TIME: Duration = Duration::from_millis(20);
const MAX_BATCH: usize = 1 << 14;
/// With this many inputs unsettled, going further is unlikely to help.
const MAX_OPEN: usize = 1024;

pub(super) struct Sweep<'a> {
    inquiry: &'a Inquiry<'a>,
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
    unsettled: Option<Unsettled>,
    /// How long its last run could run.
    patience: Duration,
}

impl<'a> Sweep<'a> {
    pub fn new(inquiry: &'a Inquiry<'a>) -> Self {
        let mut points = inquiry.domain.points();
        Self {
            inquiry,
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
        let best = self.inquiry.board.best();
        let is_wanted = |next| best.as_ref().is_none_or(|best| next < best);
        if !self.queue.front().is_some_and(is_wanted) || self.open.len() >= MAX_OPEN {
            return false;
        }
        let missing = (self.batch + 1).saturating_sub(self.queue.len());
        self.queue.extend(self.points.by_ref().take(missing));
        let size = self.batch.min(self.queue.len());
        let batch: Vec<_> = self.queue.drain(..size).collect();

        let started = Instant::now();
        let turn = self.inquiry.board.deadline.within(2 * BATCH_TIME);
        let comparisons = on_cores(&batch, cores, |point| {
            (!turn.passed()).then(|| self.compare(point, self.patience))
        });
        self.adapt(started.elapsed(), &comparisons);
        for (point, comparison) in batch.into_iter().zip(comparisons).rev() {
            match comparison {
                Some(comparison) => self.record(point, comparison, self.patience),
                None => self.queue.push_front(point),
            }
        }
        self.publish();
        true
    }

    /// Gives inputs that ran out of time twice as long, unless there are none.
    pub fn retry(&mut self, cores: usize) -> bool {
        let best = self.inquiry.board.best();
        let slow = self.open.iter().filter(|(point, open)| {
            open.unsettled.is_some_and(Unsettled::needs_more_time)
                && best.as_ref().is_none_or(|best| *point < best)
        });
        // The n-th slow input gets 1/n of the time of the first, which decides the bound reached.
        let mut slow: Vec<_> = slow.zip(1u32..).collect();
        slow.sort_by_key(|((_, open), rank)| open.patience * *rank);
        let chosen = slow.into_iter().take(cores);
        let chosen: Vec<_> = chosen
            .map(|((point, open), _)| (point.clone(), 2 * open.patience))
            .collect();

        let comparisons = on_cores(&chosen, cores, |(point, patience)| {
            self.compare(point, *patience)
        });
        let tried_any = !chosen.is_empty();
        for ((point, patience), comparison) in chosen.into_iter().zip(comparisons) {
            self.open.remove(&point);
            self.record(point, comparison, patience);
        }
        self.publish();
        tried_any
    }

    fn compare(&self, point: &Point, patience: Duration) -> Comparison {
        self.inquiry
            .pair
            .compare(point, &self.inquiry.board.deadline.within(patience))
    }

    fn adapt(&mut self, elapsed: Duration, comparisons: &[Option<Comparison>]) {
        self.batch = if elapsed < BATCH_TIME {
            self.batch * 2
        } else {
            self.batch / 2
        };
        self.batch = self.batch.clamp(2, MAX_BATCH);
        let is_slow = |comparison: &Comparison| matches!(comparison, Comparison::Open(unsettled) if unsettled.needs_more_time());
        if comparisons.iter().flatten().all(is_slow) {
            self.patience += self.patience / 4;
        }
    }

    fn record(&mut self, point: Point, comparison: Comparison, patience: Duration) {
        let unsettled = match comparison {
            Comparison::Same => return self.agreed += 1,
            Comparison::Different(difference) => {
                self.inquiry.board.found(*difference, FOUND_BY);
                None
            }
            Comparison::Open(unsettled) => Some(unsettled),
        };
        self.open.insert(
            point,
            Open {
                unsettled,
                patience,
            },
        );
    }

    fn publish(&self) {
        let Inquiry { board, domain, .. } = self.inquiry;
        let (first_open, next) = (self.open.first_key_value(), self.queue.front());
        let Some(frontier) = first_open
            .map(|(point, _)| point)
            .into_iter()
            .chain(next)
            .min()
        else {
            return board.proved(Proof::without_solver(self.whole_domain_method()));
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
        findings.unsettled = self.open.get(frontier).and_then(|open| open.unsettled);
    }

    fn whole_domain_method(&self) -> String {
        if self.inquiry.domain.positions.is_empty() {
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
