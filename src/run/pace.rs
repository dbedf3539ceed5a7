//! When to try something that may not pay.
//!
//! Time is measured as work: one unit is about one simple instruction. Every costly attempt waits
//! for a multiple of its cost in plain running, and so a program on which all of them fail is only
//! slowed by a fraction. Since work does not depend on the machine, neither do the attempts.

/// What one attempt may spend, however early it comes.
const SMALLEST_BUDGET: u64 = 200_000;

/// How much plain running pays for one unit of a failed attempt.
const PATIENCE: u64 = 8;

/// Attempts at growing intervals.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    due: u64,
    wait: u64,
    has_failed: bool,
}

/// The work that an attempt may still do.
pub(super) struct Budget {
    pub size: u64,
    pub spent: u64,
}

impl Pace {
    pub fn new(now: u64, wait: u64) -> Self {
        Self {
            due: now.saturating_add(wait),
            wait,
            has_failed: false,
        }
    }

    pub fn is_first(self) -> bool {
        !self.has_failed
    }

    pub fn wait(self) -> u64 {
        self.wait
    }

    pub fn is_due(self, now: u64) -> bool {
        now >= self.due
    }

    /// The longer a run has resisted, the smaller the share of it that is spent on attempts.
    pub fn budget(self) -> Budget {
        let share = (self.wait / PATIENCE).min(20 * SMALLEST_BUDGET + self.wait / 64);
        Budget::new(share.max(SMALLEST_BUDGET))
    }

    pub fn back_off(&mut self, now: u64, spent: u64) {
        self.postpone(now, PATIENCE * spent);
    }

    /// Waits twice as long as before, and at least `wait`.
    pub fn postpone(&mut self, now: u64, wait: u64) {
        *self = Self::new(now, self.wait.saturating_mul(2).max(wait));
        self.has_failed = true;
    }
}

impl Budget {
    pub fn new(size: u64) -> Self {
        Self { size, spent: 0 }
    }

    /// Gives `None` once it is used up.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.spent += work as u64;
        self.is_left().then_some(())
    }

    pub fn is_left(&self) -> bool {
        self.spent < self.size
    }

    /// Writes off what was spent, and makes the budget large enough to have covered it twice.
    pub fn refill(&mut self) {
        *self = Self::new(self.size.max(2 * self.spent));
    }
}
