//! One run of the engine: calls, large numbers, limits, and what happens at the head of a loop.

use std::time::Duration;

use crate::limit::Instant;

use num_bigint::BigUint;
use num_traits::Zero;

use super::code::{Instruction, Link, Operation, Pc, Registers};
use super::endless::Attempts;
use super::frame::Frame;
use super::memo::{COSTLY_CALL, MAX_MEMO_BYTES};
use super::prepared::Prepared;
use super::{Limits, Outcome, Reason, Run, Stop};
use crate::ir::arithmetic::{apply_within, cost};
use crate::ir::{Cfg, FunctionId};
use crate::limit::{Limit, deeper};

const CALL_COST: u64 = 30;

/// Roughly the work of a native call, besides one unit for each bit of its arguments.
const NATIVE_COST: u64 = 100;

/// A call that takes less work than this is not worth a look for a shortcut.
const SHORTCUT_COST: u64 = 150;

/// The work between two readings of the clock.
const POLL_INTERVAL: u64 = 4096;

/// What outlasts a run.
pub(super) struct Memory {
    /// A routine's frame is taken out while it is in use.
    frames: Vec<Option<Box<Frame>>>,
    memo_room: u64,
    /// The work of all runs so far. See [`super::pace`].
    work: u64,
    /// How many jumps there have been, over more than one pass.
    pub jumps: u64,
    /// How many loops have been finished by their summaries.
    pub summarised: u64,
}

/// Runs a simpler program that halts on the same inputs, if there is one, on this run's inputs.
pub(super) type Slice<'a> = &'a dyn Fn(&Limits) -> Option<Outcome>;

pub(super) struct Machine<'a> {
    pub program: &'a Prepared,
    pub limits: &'a Limits,
    pub memory: &'a mut Memory,
    pub slice: Slice<'a>,
    pub attempts: Attempts,
    /// After an analysis has run out of time, no call may ask for another before this.
    pub next_summary: u64,
    steps: BigUint,
    started: Instant,
    work_at_start: u64,
    next_poll: u64,
}

/// The head of a loop.
#[derive(Clone, Copy)]
pub(super) struct Head {
    pub pc: Pc,
    pub index: usize,
}

impl Memory {
    pub fn new(cfg: &Cfg) -> Self {
        Self {
            frames: cfg.routines.iter().map(|_| None).collect(),
            memo_room: MAX_MEMO_BYTES,
            work: 0,
            jumps: 0,
            summarised: 0,
        }
    }
}

impl<'a> Machine<'a> {
    pub fn new(
        program: &'a Prepared,
        slice: Slice<'a>,
        limits: &'a Limits,
        memory: &'a mut Memory,
    ) -> Self {
        Self {
            program,
            limits,
            slice,
            attempts: Attempts::new(memory.work),
            next_summary: 0,
            steps: BigUint::ZERO,
            started: Instant::now(),
            work_at_start: memory.work,
            next_poll: memory.work + POLL_INTERVAL,
            memory,
        }
    }

    pub fn run(mut self, inputs: &[BigUint]) -> Run {
        let cfg = &self.program.cfg;
        let arity = cfg.main().signature.inputs.len();
        let result = match inputs.get(..arity) {
            Some(arguments) => self.call(cfg.main, arguments),
            None => {
                let mut arguments = inputs.to_vec();
                arguments.resize(arity, BigUint::ZERO);
                self.call(cfg.main, &arguments)
            }
        };
        // Limits are checked only now and then, so the run may have gone past this one.
        let overrun = self.max_steps().filter(|&most| match &result {
            Ok(_) => self.steps > *most,
            Err(Stop::Limit(_)) => self.steps >= *most,
            Err(Stop::Endless(_)) => false,
        });
        match overrun {
            Some(most) => Run::new(cfg, Err(Limit::Steps.into()), most.clone()),
            None => Run::new(cfg, result, self.steps),
        }
    }

    pub fn call(&mut self, function: FunctionId, arguments: &[BigUint]) -> Result<BigUint, Stop> {
        let routine = &self.program.cfg[function];
        if routine.is_oracle {
            return self.limits.ask(&routine.signature.name, arguments);
        }
        if let Some(native) = self.program.native(function)
            && let Some(value) = native(arguments, &self.limits.deadline)?
        {
            self.memory.work += NATIVE_COST + arguments.iter().map(BigUint::bits).sum::<u64>();
            self.limits.deadline.check()?;
            return Ok(value);
        }
        self.with_frame(function, |machine, frame| {
            if function == machine.program.cfg.main {
                machine.execute(frame, arguments)
            } else {
                machine.recall_or_execute(frame, arguments)
            }
        })
    }

    pub fn with_frame<T>(
        &mut self,
        function: FunctionId,
        work: impl FnOnce(&mut Self, &mut Frame) -> T,
    ) -> T {
        let known = self.memory.frames[function.index()].take();
        let new = || {
            Box::new(Frame::new(
                function,
                self.program.code(function),
                self.now(),
            ))
        };
        let mut frame = known.unwrap_or_else(new);
        let result = deeper(|| work(self, &mut frame));
        self.memory.frames[function.index()] = Some(frame);
        result
    }

    /// Executes one instruction on numbers of any size.
    pub fn step(&mut self, frame: &mut Frame, pc: Pc) -> Result<Pc, Stop> {
        let code = self.program.code(frame.function);
        let link = match &code[pc] {
            Instruction::Set {
                target,
                value,
                next,
            } => {
                let value = self.compute(frame, value)?;
                frame.registers.set(*target, value)?;
                next
            }
            Instruction::Call {
                target,
                callee,
                arguments,
                next,
            } => {
                self.spend(CALL_COST)?;
                let read = |&operand| frame.registers.read(operand, code).into_owned();
                frame.arguments.clear();
                frame.arguments.extend(arguments.iter().map(read));
                let value = self.call(*callee, &frame.arguments)?;
                frame.registers.set(*target, value)?;
                next
            }
            Instruction::Branch { test, no, .. } if self.compute(frame, test)?.is_zero() => no,
            Instruction::Branch { yes: next, .. } | Instruction::Head { next, .. } => next,
            Instruction::Return => return Ok(pc),
        };
        Ok(self.follow(frame, *link))
    }

    /// Steps on to the next head or to the return, showing `visit` each instruction once it is done.
    pub fn pass(
        &mut self,
        frame: &mut Frame,
        mut pc: Pc,
        mut visit: impl FnMut(Pc, &Registers),
    ) -> Result<Pc, Stop> {
        let code = self.program.code(frame.function);
        loop {
            let next = self.step(frame, pc)?;
            visit(std::mem::replace(&mut pc, next), &frame.registers);
            if matches!(code[pc], Instruction::Head { .. } | Instruction::Return) {
                return Ok(pc);
            }
        }
    }

    pub fn now(&self) -> u64 {
        self.memory.work
    }

    pub fn work_done(&self) -> u64 {
        self.now() - self.work_at_start
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The time for an attempt that is usually given `usual`.
    pub fn time_for(&self, usual: Duration) -> Duration {
        usual.max(self.program.eager.time)
    }

    /// Does something that is no part of the run, and so takes none of its steps.
    pub fn without_counting<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let steps = std::mem::take(&mut self.steps);
        let result = work(self);
        self.steps = steps;
        result
    }

    /// Books work that is done with at least one step still to come, and checks the limits.
    pub fn spend(&mut self, work: u64) -> Result<(), Limit> {
        self.memory.work += work;
        let done = self.work_done();
        if self.max_steps().is_some_and(|most| self.steps >= *most) {
            return Err(Limit::Steps);
        }
        if self.now() >= self.next_poll || self.limits.max_work.is_some_and(|most| done > most) {
            self.next_poll = self.now() + POLL_INTERVAL;
            self.limits.allow(done)?;
        }
        Ok(())
    }

    /// Whether the frame's steps are the program's. Those inside a call are not.
    pub fn counts_steps(&self, frame: &Frame) -> bool {
        frame.function == self.program.cfg.main && self.program.cfg.counts_steps()
    }

    pub fn add_steps(&mut self, steps: &BigUint) {
        self.steps += steps;
    }

    /// Stops at once if so many passes would take more steps than are left.
    pub fn afford(&mut self, frame: &Frame, passes: &BigUint) -> Result<(), Limit> {
        match self.max_steps() {
            Some(most) if self.counts_steps(frame) && &self.steps + passes >= *most => {
                self.steps.clone_from(most);
                Err(Limit::Steps)
            }
            _ => Ok(()),
        }
    }

    /// The loop with this index never ends.
    pub fn endless(&self, frame: &Frame, index: usize, reason: Reason) -> Stop {
        let header = self.program.code(frame.function).headers[index].node;
        Stop::endless(&self.program.cfg, frame.function, header, reason)
    }

    fn max_steps(&self) -> Option<&'a BigUint> {
        let most = self.limits.max_steps.as_ref();
        most.filter(|_| self.program.cfg.counts_steps())
    }

    fn recall_or_execute(
        &mut self,
        frame: &mut Frame,
        arguments: &[BigUint],
    ) -> Result<BigUint, Stop> {
        if (frame.last_cost >= SHORTCUT_COST || self.program.eager.jumps)
            && let Some(value) = self.take_shortcut(frame, arguments)?
        {
            return Ok(value);
        }
        if let Some(value) = frame.memo.get(arguments) {
            return Ok(value.clone());
        }
        let start = self.now();
        let value = self.execute(frame, arguments)?;
        frame.last_cost = self.now() - start;
        if frame.last_cost >= COSTLY_CALL {
            frame
                .memo
                .insert(arguments, &value, &mut self.memory.memo_room);
        }
        Ok(value)
    }

    fn execute(&mut self, frame: &mut Frame, arguments: &[BigUint]) -> Result<BigUint, Stop> {
        match self.run_to_return(frame, arguments) {
            Err(Stop::Limit(Limit::NumberSize)) => Err(self.after_overflow(frame, arguments)),
            result => result,
        }
    }

    fn run_to_return(&mut self, frame: &mut Frame, arguments: &[BigUint]) -> Result<BigUint, Stop> {
        let executable = self.program.executable(frame.function);
        let code = &executable.code;
        let signature = &self.program.cfg[frame.function].signature;
        frame.enter(signature, arguments, self.now())?;
        self.memory.work += code.registers as u64 / 8;
        let worth_assembling = 50_000 + 200 * code.instructions.len() as u64;
        if self.program.eager.jumps {
            frame.countdowns.fill(0);
        }
        let mut pc = self.follow(frame, code.entry);
        loop {
            let hot = frame.own_work > worth_assembling || self.program.eager.machine_code;
            let sprint =
                executable.sprint(pc, &mut frame.registers.words, &mut frame.countdowns, hot);
            self.count(frame, sprint.steps);
            frame.wake_loops(self.now());
            pc = sprint.pc;
            pc = match code[pc] {
                Instruction::Return => {
                    return Ok(frame.registers.get(signature.output).into_owned());
                }
                Instruction::Head { index, .. } => self.look_at(frame, Head { pc, index })?,
                _ => self.step(frame, pc)?,
            };
        }
    }

    /// Tries whatever is due to cut a loop short. It always moves the run on.
    fn look_at(&mut self, frame: &mut Frame, head: Head) -> Result<Pc, Stop> {
        self.spend(10)?;
        self.summarise_loops(frame, head);
        let pc = if let Some(pc) = self.try_to_prove_endless(frame, head)? {
            pc
        } else if self.is_watch_due(frame) {
            self.watch(frame, head)?
        } else if self.jump(frame, head)?.is_some() {
            head.pc
        } else {
            self.finish_loop(frame, head)?;
            self.step(frame, head.pc)?
        };
        let code = self.program.code(frame.function);
        frame.countdowns[head.index] = frame.loops[head.index].next_countdown(code, self.now());
        Ok(pc)
    }

    fn compute(&mut self, frame: &mut Frame, operation: &Operation) -> Result<BigUint, Limit> {
        let code = self.program.code(frame.function);
        let left = frame.registers.read(operation.left, code);
        let right = frame.registers.read(operation.right, code);
        let value = apply_within(operation.operator, &left, &right, self.limits.max_bits)?;
        let work = cost(operation.operator, &left, &right, &value);
        self.spend(work)?;
        Ok(value)
    }

    fn follow(&mut self, frame: &mut Frame, link: Link) -> Pc {
        self.count(frame, link.steps.into());
        link.to
    }

    fn count(&mut self, frame: &mut Frame, steps: u64) {
        self.memory.work += steps;
        frame.own_work += steps;
        if self.counts_steps(frame) {
            self.steps += steps;
        }
    }
}
