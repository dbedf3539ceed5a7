//! The state of one routine: its registers, and what has been learned about it.

use std::sync::Arc;

use num_bigint::BigUint;

use super::code::{Code, Registers};
use super::endless::Samples;
use super::jump::{Rules, Shortcuts};
use super::memo::Memo;
use super::pace::Pace;
use crate::ir::{FunctionId, Signature};
use crate::limit::Limit;
use crate::summary::LoopSummary;

/// The work before a routine's loops are first watched.
pub(super) const FIRST_WATCH: u64 = 500;

/// A call that takes this much work is looked at afresh, however earlier calls resisted.
const LONG_CALL: u64 = 1 << 20;

/// The passes before a loop is first looked at.
const FIRST_INTERVAL: u32 = 16;

const WAKING_INTERVAL: u64 = 1 << 17;

/// No routine calls itself, so each needs just one frame.
pub(super) struct Frame {
    pub function: FunctionId,
    pub registers: Registers,
    /// The passes that each loop may make before the machine looks at it again.
    pub countdowns: Vec<u32>,
    /// When all the countdowns are next cut short.
    next_waking: u64,
    pub loops: Vec<Loop>,
    /// The arguments of the call that it is making.
    pub arguments: Vec<BigUint>,
    /// The work done on this routine's own instructions, over all calls.
    pub own_work: u64,
    /// The work of the last call that really ran.
    pub last_cost: u64,
    /// The highest level of any of its loops' rules.
    pub deepest_rule: u32,
    pub memo: Memo,
    pub shortcuts: Shortcuts,
    pub watches: Pace,
    pub closed_sets: Pace,
    pub call: CallState,
}

/// What starts again with each call.
pub(super) struct CallState {
    pub watches: Pace,
    pub summaries: Pace,
    pub closed_sets: Pace,
    pub samples: Samples,
}

pub(super) struct Loop {
    pub rules: Rules,
    pub summary: Summary,
    /// The work that jumps have saved lately, less that of looking for them.
    credit: u64,
    interval: u32,
}

/// What static analysis has said of a loop.
#[derive(Clone, Default)]
pub(super) enum Summary {
    /// Never asked for, or not found in the time that there was.
    #[default]
    Open,
    Useless,
    Known(Arc<LoopSummary>),
}

impl Frame {
    pub fn new(function: FunctionId, code: &Code, now: u64) -> Self {
        let new_loop = |_| Loop {
            rules: Rules::default(),
            summary: Summary::Open,
            credit: 0,
            interval: FIRST_INTERVAL,
        };
        Self {
            function,
            registers: Registers::new(code.registers),
            countdowns: vec![FIRST_INTERVAL; code.headers.len()],
            loops: code.headers.iter().map(new_loop).collect(),
            next_waking: 0,
            arguments: Vec::new(),
            own_work: 0,
            last_cost: 0,
            deepest_rule: 0,
            memo: Memo::default(),
            shortcuts: Shortcuts::new(now),
            watches: Pace::new(now, FIRST_WATCH),
            closed_sets: Pace::new(now, 0),
            call: CallState::new(now),
        }
    }

    /// Now and then has every loop looked at before its next pass, since passes may be slow.
    pub fn wake_loops(&mut self, now: u64) {
        if now >= self.next_waking {
            self.countdowns.fill(0);
            self.next_waking = now + WAKING_INTERVAL + 200 * self.countdowns.len() as u64;
        }
    }

    pub fn enter(
        &mut self,
        signature: &Signature,
        arguments: &[BigUint],
        now: u64,
    ) -> Result<(), Limit> {
        self.registers.clear();
        self.call = CallState::new(now);
        self.next_waking = now + WAKING_INTERVAL;
        for (input, argument) in signature.inputs.iter().zip(arguments) {
            if let Some(var) = input {
                self.registers.set(*var, argument.clone())?;
            }
        }
        Ok(())
    }
}

impl CallState {
    fn new(now: u64) -> Self {
        Self {
            watches: Pace::new(now, LONG_CALL),
            summaries: Pace::new(now, 4 * LONG_CALL),
            closed_sets: Pace::new(now, 32 * LONG_CALL),
            samples: Samples::new(now),
        }
    }
}

impl Loop {
    /// Books a look for a jump.
    pub fn book(&mut self, saved: u64, cost: u64) {
        const MOST_CREDIT: u64 = 1 << 15;
        let credit = self.credit.saturating_add(saved).saturating_sub(cost);
        self.credit = credit.min(MOST_CREDIT);
        if self.credit > 0 {
            self.interval = FIRST_INTERVAL;
        }
    }

    /// The passes until the next look: none while jumps pay, and then ever more. They vary with
    /// `now`, so that the looks do not fall in step with a period of the program's.
    pub fn next_countdown(&mut self, code: &Code, now: u64) -> u32 {
        // The clock is read at each look, so a long body must not go round too often without one.
        let longest = ((1 << 25) / code.instructions.len()).clamp(1, 2048) as u32;
        if self.credit > 0 {
            return 0;
        }
        self.interval = (2 * self.interval).min(longest);
        let scatter = now.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
        self.interval + scatter as u32 % self.interval
    }
}
