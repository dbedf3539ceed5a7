//! Takes the jumps that are known, and watches a hot loop to learn new ones.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::history::{History, Period, mix};
use super::rule::{Passes, Rule};
use super::solve::solve;
use super::state::{Overlay, State};
use super::trace::{Abandoned, Tracer};
use crate::ir::Operator;
use crate::run::code::{Instruction, Pc};
use crate::run::frame::{FIRST_WATCH, Frame};
use crate::run::machine::{Head, Machine};
use crate::run::pace::{Budget, Pace};
use crate::run::stepper::visible_variables;
use crate::run::{Reason, Stop};

/// The work of watching one instruction.
const WATCH_COST: usize = 30;

/// The work of adding a move to the histories.
const RECORD_COST: usize = 300;

/// A rule that is learned at an inner head leaves parts of passes at both its ends, which every
/// level around it has to take. Past this level, a cycle is learned at its outermost head.
const DEEP_LEVEL: u32 = 12;

/// One spell of watching.
struct Watch {
    budget: Budget,
    largest_attempt: u64,
    /// The work of the attempts that failed since the last rule that paid, and the longest of them.
    wasted: u64,
    longest_failure: usize,
    /// Whether a rule has saved more than was spent, or has made deeper rules possible.
    has_paid: bool,
    ways: History,
    /// The ways together with the remainders computed on them, whose periods no test shows.
    remainders: History,
    /// To be tried at the next head.
    period: Option<Period>,
    /// To be tried before any other, at the head with this index.
    postponed: Option<(usize, Period)>,
}

impl Machine<'_> {
    /// Jumps from a head back to it, if a rule applies, and gives the rule's id.
    pub(in crate::run) fn jump(
        &mut self,
        frame: &mut Frame,
        head: Head,
    ) -> Result<Option<u64>, Stop> {
        let (state, mut work) = (State::new(&frame.registers, self.limits), 0);
        let found = frame.loops[head.index].rules.find(state, &mut work)?;
        let (id, saved) = match found {
            None => (None, 0),
            Some((rule, Passes::Forever)) => return Err(self.never_ends(frame, &rule)),
            Some((rule, Passes::Finite { earlier, .. })) => {
                self.afford(frame, &earlier)?;
                let landing = rule.land(state, &earlier, &mut work)?;
                for (var, value) in landing.values {
                    frame.registers.set(var, value)?;
                }
                self.add_steps(&landing.steps);
                self.memory.jumps += u64::from(!earlier.is_zero());
                (Some(rule.id), rule.saving(&earlier))
            }
        };
        frame.loops[head.index].book(saved, work + 20);
        if saved > work {
            frame.countdowns[head.index] = 0;
        }
        self.spend(work)?;
        Ok(id)
    }

    pub(in crate::run) fn is_watch_due(&self, frame: &Frame) -> bool {
        let paces = [frame.watches, frame.call.watches];
        self.program.eager.jumps || paces.iter().any(|pace| pace.is_due(self.now()))
    }

    /// Runs on slowly from a head, learning rules, for as long as that pays.
    pub(in crate::run) fn watch(&mut self, frame: &mut Frame, head: Head) -> Result<Pc, Stop> {
        let is_long_call = frame.call.watches.is_due(self.now());
        let pace = if is_long_call {
            frame.call.watches
        } else {
            frame.watches
        };
        let mut watch = Watch::new(pace);
        let mut pc = head.pc;
        while let Instruction::Head { index, .. } = self.program.code(frame.function)[pc] {
            if let Some(period) = watch.period_at(index) {
                self.learn(frame, Head { pc, index }, period, &mut watch)?;
            }
            if !watch.budget.is_left() {
                break;
            }
            pc = self.watch_one_move(frame, Head { pc, index }, &mut watch)?;
        }
        let Watch {
            budget, has_paid, ..
        } = watch;
        frame.watches.back_off(self.now(), budget.spent);
        if has_paid {
            frame.watches = Pace::new(self.now(), FIRST_WATCH);
        }
        if is_long_call {
            frame.call.watches.back_off(self.now(), budget.spent);
        }
        Ok(pc)
    }

    /// Makes the same move as a trace would, and adds it to the histories.
    fn watch_one_move(
        &mut self,
        frame: &mut Frame,
        head: Head,
        watch: &mut Watch,
    ) -> Result<Pc, Stop> {
        let (code, start) = (self.program.code(frame.function), self.now());
        if let Some(id) = self.jump(frame, head)? {
            watch.budget.spend((self.now() - start) as usize / 4);
            watch.record(id, 0);
            return Ok(head.pc);
        }
        let (mut way, mut remainders) = (0, 0);
        let pc = self.pass(frame, head.pc, |pc, registers| {
            watch.budget.spend(WATCH_COST);
            way = mix(way, pc.into());
            if let Instruction::Set { target, value, .. } = &code[pc]
                && value.operator == Operator::Rem
            {
                remainders = mix(remainders, registers.words[target.index()]);
            }
        })?;
        watch.record(way, remainders);
        Ok(pc)
    }

    /// Tries to make a rule of the next moves.
    fn learn(
        &mut self,
        frame: &mut Frame,
        head: Head,
        period: Period,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        // An attempt may overdraw the budget, since half of one is worth nothing.
        let mut attempt = Budget::new(watch.largest_attempt.max(2 * watch.budget.size));
        let mut moves = period.moves;
        let mut rule = self.find_rule(frame, head, moves, &mut attempt)?;
        // A needless multiple leaves passes over, which the loops around would have to count.
        if let (Some(_), Some(shorter)) = (&rule, period.shorter)
            && let Some(found) = self.find_rule(frame, head, shorter, &mut attempt)?
        {
            (rule, moves) = (Some(found), shorter);
        }
        watch.budget.spent += attempt.spent;
        match rule {
            // It must still repeat once the run has come round to that head.
            Some((rule, earlier))
                if rule.level > DEEP_LEVEL && rule.within != head.index && !earlier.is_one() =>
            {
                let shorter = None;
                watch.postponed = Some((rule.within, Period { moves, shorter }));
                watch.budget.refill();
            }
            Some((rule, earlier)) => {
                let is_deepest = rule.level > frame.deepest_rule;
                frame.deepest_rule = frame.deepest_rule.max(rule.level);
                if is_deepest || rule.saving(&earlier) > watch.budget.spent {
                    watch.budget.refill();
                    (watch.has_paid, watch.wasted, watch.longest_failure) = (true, 0, 0);
                }
                frame.loops[head.index].rules.add(rule);
            }
            None => {
                watch.wasted += attempt.spent;
                if period.shorter.is_none() {
                    watch.longest_failure = watch.longest_failure.max(period.moves);
                }
            }
        }
        Ok(())
    }

    /// A rule that repeats the next moves at least twice, and its passes before the last.
    fn find_rule(
        &mut self,
        frame: &mut Frame,
        head: Head,
        moves: usize,
        budget: &mut Budget,
    ) -> Result<Option<(Rule, BigUint)>, Stop> {
        let traced = Tracer::new(self, frame, budget).cycle(head, moves);
        let before = State::new(&frame.registers, self.limits);
        let rule = Abandoned::filter(traced)?.and_then(|(path, written)| {
            let changed = Overlay(&written, &frame.registers);
            let after = State::new(&changed, self.limits);
            let repeats = after.satisfies(&path.guards, &mut budget.spent).ok()?;
            repeats.then(|| solve(path, before, after, budget))?
        });
        let Some(rule) = rule else {
            return Ok(None);
        };
        match rule.passes(before, &mut budget.spent) {
            Ok(Some(Passes::Forever)) => Err(self.never_ends(frame, &rule)),
            Ok(Some(Passes::Finite { earlier, .. })) if !earlier.is_zero() => {
                Ok(Some((rule, earlier)))
            }
            _ => Ok(None),
        }
    }

    fn never_ends(&self, frame: &Frame, rule: &Rule) -> Stop {
        let growing = rule.growing(State::new(&frame.registers, self.limits));
        let routine = &self.program.cfg[frame.function];
        let names = visible_variables(routine)
            .into_iter()
            .filter(|var| growing.contains(var));
        let names = names.map(|var| routine.signature.variables[var.index()].clone());
        self.endless(frame, rule.within, Reason::SamePath(names.collect()))
    }
}

impl Watch {
    fn new(pace: Pace) -> Self {
        Self {
            budget: pace.budget(),
            largest_attempt: pace.wait() / 2,
            wasted: 0,
            longest_failure: 0,
            has_paid: false,
            ways: History::new(),
            remainders: History::new(),
            period: None,
            postponed: None,
        }
    }

    fn period_at(&mut self, head: usize) -> Option<Period> {
        let seen = self.period.take();
        if self.postponed.is_none() {
            return seen;
        }
        let due = self.postponed.take_if(|(at, _)| *at == head);
        due.map(|(_, period)| period)
    }

    fn record(&mut self, way: u64, remainders: u64) {
        self.budget.spend(RECORD_COST);
        // Short cycles that keep failing must leave time for a long one to show itself.
        let is_open_minded = self.wasted < self.budget.size / 2;
        let by_way = self.ways.push(way, is_open_minded);
        let by_remainders = self.remainders.push(mix(way, remainders), false);
        let period = by_remainders.filter(|_| remainders != 0).or(by_way);
        self.period = period.filter(|period| is_open_minded || period.moves > self.longest_failure);
    }
}
