//! Takes the jumps that are known, and watches a hot loop to learn new ones.

use num_traits::Zero;

use super::guard::State;
use super::history::{History, mix};
use super::rule::{Passes, Rule};
use super::solve::solve;
use super::trace::{Abandoned, Path, Tracer, real_value};
use crate::run::code::{Instruction, Pc};
use crate::run::frame::{FIRST_STUDY, Frame};
use crate::run::machine::{Head, Machine};
use crate::run::pace::{Budget, Pace};
use crate::run::stepper::visible_variables;
use crate::run::{Reason, Stop};

/// The work of watching one instruction.
const WATCH_COST: usize = 30;

impl Machine<'_> {
    /// Jumps from a head back to it, if a rule applies, and gives the rule's id.
    pub(in crate::run) fn jump(
        &mut self,
        frame: &mut Frame,
        head: Head,
    ) -> Result<Option<u64>, Stop> {
        let symbols = &|symbol| frame.registers.value_of(symbol);
        let deadline = &self.limits.deadline;
        let (state, mut work) = (State { symbols, deadline }, 0);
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

    pub(in crate::run) fn is_study_due(&self, frame: &Frame) -> bool {
        let paces = [frame.studies, frame.call.studies];
        self.engine.eager.jumps || paces.iter().any(|pace| pace.is_due(self.now()))
    }

    /// Runs on slowly from a head, learning rules, for as long as that pays.
    pub(in crate::run) fn study(&mut self, frame: &mut Frame, head: Head) -> Result<Pc, Stop> {
        let is_long_call = frame.call.studies.is_due(self.now());
        let pace = if is_long_call {
            frame.call.studies
        } else {
            frame.studies
        };
        let mut budget = pace.budget();
        let reach = (budget.size / 50_000).clamp(32, 1024) as usize;
        let mut history = History::new(reach);
        let (mut head, mut paid) = (head, false);
        let pc = loop {
            let (pc, token) = self.watch(frame, head, &mut budget)?;
            let Instruction::Head { index, .. } = self.engine.code(frame.function)[pc] else {
                break pc;
            };
            head = Head { pc, index };
            if let Some(period) = history.push(token)
                && self.learn(frame, head, period, &mut budget)? > budget.spent
            {
                budget.refill();
                paid = true;
            }
            if budget.spend(2 * reach).is_none() {
                break pc;
            }
        };
        frame.studies.back_off(self.now(), budget.spent);
        if paid {
            frame.studies = Pace::new(self.now(), FIRST_STUDY);
        }
        if is_long_call {
            frame.call.studies.back_off(self.now(), budget.spent);
        }
        Ok(pc)
    }

    /// Makes the same move as a trace would, and gives a token for it.
    fn watch(
        &mut self,
        frame: &mut Frame,
        head: Head,
        budget: &mut Budget,
    ) -> Result<(Pc, u64), Stop> {
        let start = self.now();
        let jumped = self.jump(frame, head)?;
        budget.spend((self.now() - start) as usize / 4);
        if let Some(id) = jumped {
            return Ok((head.pc, id));
        }
        let mut token = 0;
        let pc = self.pass(frame, head.pc, |pc| {
            budget.spend(WATCH_COST);
            token = mix(token, pc.into());
        })?;
        Ok((pc, token))
    }

    /// Tries to make a rule of the next `period` moves, and gives the work that it will save now.
    fn learn(
        &mut self,
        frame: &mut Frame,
        head: Head,
        period: usize,
        budget: &mut Budget,
    ) -> Result<u64, Stop> {
        let traced = Tracer::new(self, frame, budget).cycle(head, period);
        let Some((path, written)) = Abandoned::filter(traced)? else {
            return Ok(0);
        };
        let deadline = &self.limits.deadline;
        let symbols = &|symbol| frame.registers.value_of(symbol);
        let before = State { symbols, deadline };
        let symbols = &|symbol| real_value(symbol, &written, Some(&frame.registers));
        let after = State { symbols, deadline };
        if after.satisfies(&path.guards, &mut budget.spent) != Ok(true) {
            return Ok(0);
        }
        let Some(rule) = solve(path, before, after, budget) else {
            return Ok(0);
        };
        let saving = match rule.passes(before, &mut budget.spent) {
            Ok(Some(Passes::Forever)) => return Err(self.never_ends(frame, &rule)),
            Ok(Some(Passes::Finite { earlier, .. })) if !earlier.is_zero() => rule.saving(&earlier),
            _ => return Ok(0),
        };
        frame.loops[head.index].rules.add(rule);
        Ok(saving)
    }

    fn never_ends(&self, frame: &Frame, rule: &Rule) -> Stop {
        let symbols = &|symbol| frame.registers.value_of(symbol);
        let deadline = &self.limits.deadline;
        let growing = rule.growing(State { symbols, deadline });
        let routine = &self.engine.cfg[frame.function];
        let names = visible_variables(routine)
            .into_iter()
            .filter(|var| growing.contains(var));
        let names = names.map(|var| routine.signature.variables[var.index()].clone());
        self.endless(frame, rule.within, Reason::SamePath(names.collect()))
    }
}
