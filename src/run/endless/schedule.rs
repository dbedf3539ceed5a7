//! Tries each proof of not halting when it is due.

use std::time::Duration;

use num_bigint::BigUint;

use crate::limit::Limit;
use crate::run::code::Pc;
use crate::run::frame::Frame;
use crate::run::machine::{Head, Machine};
use crate::run::{Limits, Outcome, Reason, Stop};

/// The work that the slice gets when the run itself has outgrown the size limit.
const LAST_SLICE: u64 = 1 << 27;

/// How long a run goes on before a closed set is looked for, unless its deadline is near.
const PATIENCE: Duration = Duration::from_millis(750);

impl Machine<'_> {
    /// Tries the proofs that are due. The run must have moved on since the last try. If it moves on
    /// here too, this gives where it has got to.
    pub(in crate::run) fn try_to_prove_endless(
        &mut self,
        frame: &mut Frame,
        head: Head,
    ) -> Result<Option<Pc>, Stop> {
        let (code, now) = (self.program.code(frame.function), self.now());
        if self.attempts.known_to_halt {
            return Ok(None);
        }
        let Some(outermost) = code.outermost_open_loop(head.index) else {
            return Ok(None);
        };
        if frame.call.samples.is_due(now) {
            let tested = self.program.tested_variables(frame.function);
            if frame
                .call
                .samples
                .repeats(head.index, tested, &frame.registers, now)
            {
                return Err(self.endless(frame, outermost, Reason::RepeatedState));
            }
        }
        if self.attempts.slices.is_some_and(|pace| pace.is_due(now)) {
            self.run_slice(self.work_done() / 4)?;
        }
        let is_due =
            frame.call.closed_sets.is_due(now) && frame.closed_sets.is_due(now) && self.is_slow();
        if is_due || self.program.eager.closed_sets && frame.closed_sets.is_first() {
            return self.search_closed_set(frame, head.pc).map(Some);
        }
        Ok(None)
    }

    /// A call has outgrown the size limit. Its numbers may be large only because it never ends.
    pub(in crate::run) fn after_overflow(
        &mut self,
        frame: &mut Frame,
        arguments: &[BigUint],
    ) -> Stop {
        let code = self.program.code(frame.function);
        let mut try_both = || {
            if self.program.has_open_loop() {
                self.run_slice(LAST_SLICE)?;
                self.attempts.slices = None;
            }
            let attempts = &mut self.attempts;
            if code.has_open_loop() && !attempts.known_to_halt && attempts.last_searches > 0 {
                attempts.last_searches -= 1;
                let signature = &self.program.cfg[frame.function].signature;
                frame.enter(signature, arguments, self.now())?;
                self.without_counting(|machine| machine.search_closed_set(frame, code.entry.to))?;
            }
            Ok(())
        };
        match try_both() {
            Err(endless @ Stop::Endless(_)) => endless,
            _ => Limit::NumberSize.into(),
        }
    }

    /// Whether the run has gone on long enough that starting Z3 will hardly be noticed.
    fn is_slow(&self) -> bool {
        let patience = PATIENCE.min(self.limits.deadline.remaining() / 8);
        self.limits.max_work.is_some() || self.elapsed() >= patience
    }

    /// Runs the program from its start without what only its result needs.
    fn run_slice(&mut self, work: u64) -> Result<(), Stop> {
        let Some(mut pace) = self.attempts.slices.take() else {
            return Ok(());
        };
        let limits = Limits {
            max_steps: None,
            max_work: Some(work.min(self.limits.max_work.unwrap_or(work))),
            progress: None,
            ..self.limits.clone()
        };
        let Some(outcome) = (self.slice)(&limits) else {
            return Ok(());
        };
        match outcome {
            Outcome::Undefined(endless) => return Err(Stop::Endless(Box::new(endless))),
            Outcome::Halted(_) => self.attempts.known_to_halt = true,
            Outcome::Unknown(Limit::Steps) => {
                pace.back_off(self.now(), work);
                self.attempts.slices = Some(pace);
            }
            Outcome::Unknown(_) => {}
        }
        Ok(())
    }
}
