//! A variable that goes up by 1 whenever the pass number reaches its next threshold, as in the
//! recursive definitions of a quotient, a root or a logarithm.
//!
//! Let it go up in pass `n` if `room(v, n) >= 0`, where the room grows by 1 with `n`, shrinks by at
//! least 1 with `v`, and starts below 0. Then it never falls behind: after `n` passes, it is the
//! least value from its start on with `room(v, n - 1) < 0`.

use super::Solver;
use super::crossing::first_failure;
use crate::term::{Cond, Facts, Recurrence, Symbol, Term};

impl Solver {
    pub(super) fn by_thresholds(
        &mut self,
        block: &Recurrence,
        pass: Symbol,
        facts: &Facts,
    ) -> Option<Vec<Term>> {
        let (&[value], [start], [step]) = (&block.state[..], &block.starts[..], &block.steps[..])
        else {
            return None;
        };
        let rise = facts.simplify(&(step - value));
        let rises = Cond::positive(&rise);
        // The room never passes 0, so a test for equality is as good as a bound.
        let rooms = rises
            .as_literal()
            .filter(|_| *rises.term() == rise)?
            .bounds()?;
        let room = rooms.into_iter().find(|room| {
            room.linear_in(pass)
                .is_some_and(|(slope, _)| slope == Term::one())
        })?;
        let shrinks = Cond::positive(&(&room - room.with(value, Term::from(value) + 1)));
        if !facts.implies(&shrinks) {
            return self.follower_by_cases(block, pass, &shrinks, facts);
        }
        let (_, before) = room.linear_in(pass)?;
        let before = before - 1;
        facts
            .is_positive(&-before.with(value, start))
            .then_some(())?;
        let gained = Symbol::fresh();
        let behind = Cond::nonnegative(&(before.with(value, start + gained) + pass));
        let (stops, gained) = first_failure(&behind, gained, facts)?;
        stops
            .is_true()
            .then(|| vec![facts.simplify(&(start + gained))])
    }

    /// Whether the thresholds rise may depend on a parameter, such as a divisor that may be 0.
    fn follower_by_cases(
        &mut self,
        block: &Recurrence,
        pass: Symbol,
        shrinks: &Cond,
        facts: &Facts,
    ) -> Option<Vec<Term>> {
        let literal = shrinks
            .as_literal()
            .filter(|_| !shrinks.mentions(block.state[0]))?;
        facts.decide(&literal.test).is_none().then_some(())?;
        let mut in_case = |holds| {
            let facts = facts.with(literal.test.outcome(holds));
            let block = Recurrence {
                steps: vec![facts.simplify(&block.steps[0])],
                ..block.clone()
            };
            self.attempt(|solver| solver.block(&block, pass, &facts)?.pop())
        };
        let then = in_case(true)?;
        Some(vec![
            facts.simplify(&literal.test.select(&then, &in_case(false)?)),
        ])
    }
}
