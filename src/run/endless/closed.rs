//! Finds a set of states that holds the run, that no pass leaves, and that has no exit.
//!
//! The set is a conjunction of guesses at each head. Z3 strikes out those that some pass breaks,
//! until the rest keep each other true.

use std::collections::BTreeMap;
use std::time::Duration;

use num_traits::Zero;

use super::candidates::{candidates, holds};
use super::transitions::{Calls, Transition, transitions};
use crate::limit::{Deadline, Limit};
use crate::run::code::{Instruction, Pc, Registers};
use crate::run::frame::Frame;
use crate::run::jump::State;
use crate::run::machine::Machine;
use crate::run::{Reason, Stop};
use crate::smt::{Answer, Solver};
use crate::summary::{Analysis, Steps};
use crate::term::{Cond, Evaluator};

/// The time for one search, if a third of the run so far is less.
const SHORTEST_SEARCH: Duration = Duration::from_millis(300);

const MAX_SAMPLES: usize = 100;
const MAX_SAMPLED_BITS: u64 = 1 << 14;
const MAX_SAMPLED_REGISTERS: usize = 2000;

/// The most conditions that a description has.
const LONGEST_DESCRIPTION: usize = 5;

/// The states seen at each head.
type Samples = BTreeMap<usize, Vec<Registers>>;

/// What is claimed of the states at each head. A head that is missing is claimed to be unreached.
type Claims = BTreeMap<usize, Vec<Cond>>;

struct Search<'a> {
    transitions: Vec<Transition>,
    solver: Solver,
    deadline: &'a Deadline,
}

impl Machine<'_> {
    /// Runs on from `pc` to see some states, and then looks for a closed set around the last.
    /// If there is none, it gives where the run has got to.
    pub(super) fn search_closed_set(&mut self, frame: &mut Frame, pc: Pc) -> Result<Pc, Stop> {
        let (mut samples, mut last) = (Samples::new(), None);
        let moved = self.sample(frame, pc, &mut samples, &mut last);
        let time = self.time_for(SHORTEST_SEARCH.max(self.elapsed() / 3));
        let deadline = self.limits.deadline.share(0.5).within(time);
        if matches!(moved, Ok(_) | Err(Stop::Limit(Limit::NumberSize)))
            && let Some(head) = last
            && let Some(endless) = self.closed_set(frame, head, &samples, &deadline)
        {
            return Err(endless);
        }
        // A search that was cut short is soon worth another try, with more time.
        let wait = self.work_done() * if deadline.passed() { 1 } else { 32 };
        frame.closed_sets.postpone(self.now(), wait);
        moved
    }

    /// Steps on for a while, within one nest of loops. `last` is the head of the last sample.
    fn sample(
        &mut self,
        frame: &mut Frame,
        mut pc: Pc,
        samples: &mut Samples,
        last: &mut Option<usize>,
    ) -> Result<Pc, Stop> {
        let code = self.program.code(frame.function);
        let most_work = self.now() + self.work_done() / 4 + 100_000;
        for _ in 0..MAX_SAMPLES {
            if let Instruction::Head { index, .. } = code[pc]
                && code.registers <= MAX_SAMPLED_REGISTERS
            {
                if last.is_some_and(|last| code.common_loop(last, index).is_none()) {
                    samples.clear();
                }
                samples
                    .entry(index)
                    .or_default()
                    .push(frame.registers.clone());
                *last = Some(index);
            }
            pc = self.pass(frame, pc, |_, _| {})?;
            if matches!(code[pc], Instruction::Return) {
                *last = None;
                break;
            }
            if frame.registers.held_bits() > MAX_SAMPLED_BITS || self.now() > most_work {
                break;
            }
        }
        Ok(pc)
    }

    fn closed_set(
        &self,
        frame: &Frame,
        head: usize,
        samples: &Samples,
        deadline: &Deadline,
    ) -> Option<Stop> {
        let code = self.program.code(frame.function);
        let outermost = code.outermost_open_loop(head)?;
        let mut calls = Calls {
            program: self.program,
            analysis: Analysis::new(&self.program.cfg, Steps::Ignore, &deadline.share(0.25)),
            present: State::new(&frame.registers, self.limits),
            deadline,
        };
        let search = Search {
            transitions: transitions(code, outermost, &mut calls)?,
            solver: Solver::new(),
            deadline,
        };
        let tested = self.program.tested_variables(frame.function);
        let seen: Vec<_> = samples.values().map(Vec::as_slice).collect();
        let guesses = candidates(tested, &search.transitions, &seen, deadline);
        let plausible = |head: usize| -> Vec<Cond> {
            let states = samples.get(&head).map_or(&[][..], Vec::as_slice);
            let fits = |guess: &&Cond| states.iter().all(|state| holds(guess, state, deadline));
            guesses.iter().filter(fits).cloned().collect()
        };
        let claims = search.close(head, plausible)?;
        let within = claims
            .keys()
            .try_fold(head, |a, &b| code.common_loop(a, b))?;
        let needed = search.needed(claims, &guesses).remove(&within);
        let description = needed
            .filter(|claims| (1..=LONGEST_DESCRIPTION).contains(&claims.len()))
            .and_then(|claims| self.describe(frame, &Cond::all(claims)));
        Some(self.endless(frame, within, Reason::ClosedSet(description)))
    }
}

impl Search<'_> {
    /// Weakens the claims until every pass keeps them. `None` once they allow an exit.
    fn close(&self, start: usize, plausible: impl Fn(usize) -> Vec<Cond>) -> Option<Claims> {
        let mut claims = Claims::from([(start, plausible(start))]);
        let mut pending = vec![start];
        while let Some(head) = pending.pop() {
            let mut ways: Vec<_> = self.transitions.iter().filter(|t| t.from == head).collect();
            ways.sort_by_key(|way| way.to);
            for way in ways {
                self.deadline.check().ok()?;
                let given = way.given(&claims[&head]);
                let is_reached = way.to.is_some_and(|to| claims.contains_key(&to));
                if !is_reached && self.proves(&given, &Cond::never()) {
                    continue;
                }
                let to = way.to?;
                let kept = claims.entry(to).or_insert_with(|| plausible(to));
                if (self.weaken(kept, &given, way)? || !is_reached) && !pending.contains(&to) {
                    pending.push(to);
                }
            }
        }
        Some(claims)
    }

    /// Strikes out the claims that a transition may break, and says whether there were any.
    fn weaken(&self, claims: &mut Vec<Cond>, given: &[Cond], way: &Transition) -> Option<bool> {
        let (count, mut backwards) = (claims.len(), way.backwards());
        loop {
            self.deadline.check().ok()?;
            let mut open = Vec::new();
            for claim in claims.iter() {
                let before = backwards.cond(claim);
                if !given.contains(&before) {
                    open.push((claim.clone(), before));
                }
            }
            let broken = !Cond::all(open.iter().map(|(_, before)| before.clone()));
            let answer = self
                .solver
                .satisfy(&[given, &[broken]].concat(), &self.deadline.share(0.25));
            let mut struck = match answer {
                Answer::Unsat => return Some(claims.len() < count),
                Answer::Unknown => Vec::new(),
                Answer::Sat(model) => {
                    let mut evaluator = Evaluator::new(self.deadline)
                        .with_passes(100)
                        .with_max_bits(1 << 16);
                    let mut fails = |c: &Cond| {
                        evaluator
                            .value(c.term(), &|s| model.value(s))
                            .is_ok_and(|v| v.is_zero())
                    };
                    open.iter().filter(|(_, before)| fails(before)).collect()
                }
            };
            // Z3 gave up, or its model is not a real state: it knows only a little of powers.
            let is_last = struck.is_empty();
            if is_last {
                struck = open
                    .iter()
                    .filter(|(_, before)| !self.proves(given, before))
                    .collect();
            }
            claims.retain(|claim| struck.iter().all(|(struck, _)| struck != claim));
            if is_last {
                return Some(claims.len() < count);
            }
        }
    }

    /// The claims without those that the proof can spare, as far as time allows. `guesses` has
    /// them all, with those best kept first.
    fn needed(&self, mut claims: Claims, guesses: &[Cond]) -> Claims {
        let is_claimed = |guess: &&Cond| claims.values().any(|at_head| at_head.contains(guess));
        let claimed: Vec<_> = guesses.iter().filter(is_claimed).collect();
        let mut groups = vec![claimed.as_slice()];
        while let Some(group) = groups.pop().filter(|_| !self.deadline.passed()) {
            let mut fewer = claims.clone();
            for at_head in fewer.values_mut() {
                at_head.retain(|claim| !group.contains(&claim));
            }
            if self.is_closed(&fewer) {
                claims = fewer;
            } else if group.len() > 1 {
                groups.extend(<[_; 2]>::from(group.split_at(group.len() / 2)));
            }
        }
        claims
    }

    fn is_closed(&self, claims: &Claims) -> bool {
        self.transitions.iter().all(|way| {
            let Some(at_start) = claims.get(&way.from) else {
                return true;
            };
            let at_end = way.to.and_then(|to| claims.get(&to));
            let goal = at_end.map_or_else(Cond::never, |all| Cond::all(all.iter().cloned()));
            let given = way.given(at_start);
            self.proves(&given, &way.backwards().cond(&goal))
        })
    }

    fn proves(&self, given: &[Cond], goal: &Cond) -> bool {
        self.solver.proves(given, goal, &self.deadline.share(0.25))
    }
}
