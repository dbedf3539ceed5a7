//! Narrows a difference down to the least one, and proves that nothing comes before it.

use num_bigint::BigUint;

use super::Reasoner;
use super::question::Search;
use crate::check::Point;
use crate::term::{Cond, Term};

/// How much of the time that is left one region may take with the cheap strategy.
const REGION_SHARE: f64 = 0.3;

impl Reasoner<'_> {
    /// Points are ordered by their sum and then by each input in turn, so this minimises each of
    /// those keys while the earlier ones stay fixed.
    pub fn find_least(&self) -> Option<()> {
        let keys: Vec<_> = [Term::sum(self.inquiry.symbols())]
            .into_iter()
            .chain(self.inquiry.symbols())
            .collect();
        let mut fixed = self.admitted.clone();
        // The last input follows from the sum and the others.
        for (index, key) in keys.iter().enumerate().take(keys.len() - 1) {
            let least = self.minimise(key, index, &fixed)?;
            fixed = fixed.and(&Cond::equal(key, &least.into()));
        }
        self.inquiry.board.agree_before(&self.inquiry.board.best()?);
        Some(())
    }

    fn minimise(&self, key: &Term, index: usize, fixed: &Cond) -> Option<BigUint> {
        let board = self.inquiry.board;
        // Runs have dealt with the points before the frontier.
        let frontier = board.findings().frontier.clone().filter(|_| index == 0);
        let mut low = frontier.map_or(BigUint::ZERO, |frontier| frontier.sum());
        // The difference at hand is often the least, so every other question asks just that.
        for asks_all in [true, false].into_iter().cycle() {
            let high = self.key_of(&board.best()?, index);
            if low >= high {
                return Some(high);
            }
            let limit = if asks_all {
                high
            } else {
                (&low + high + 1u8) / 2u8
            };
            let range = Cond::at_most(&low.clone().into(), key)
                .and(&Cond::less(key, &limit.clone().into()));
            match self.search(&range.and(fixed)) {
                Search::Agree(_) => low = limit,
                Search::Unsure if !asks_all => break,
                Search::Found | Search::Unsure => board.deadline.check().ok()?,
            }
        }
        None
    }

    fn key_of(&self, point: &Point, index: usize) -> BigUint {
        match index.checked_sub(1) {
            None => point.sum(),
            Some(input) => point.0[input].clone(),
        }
    }

    fn search(&self, region: &Cond) -> Search {
        let share = || self.inquiry.board.deadline.share(REGION_SHARE);
        self.by_model(region, &share())
            .or_else(|| self.by_proof(region, &share()))
            .or_else(|| self.by_unrolling(region, &share()))
    }
}
