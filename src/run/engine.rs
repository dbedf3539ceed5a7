//! The fast engine: a program made ready to run on many inputs.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use num_bigint::BigUint;

use super::endless::halting_slice;
use super::machine::{Machine, Memory};
use super::prepared::Prepared;
use super::{Limits, Oracles, Outcome, Run, Stop};
use crate::context::Context;
use crate::ir::Cfg;
use crate::limit::Deadline;

/// A program made ready to run. One engine serves any number of runs, on any number of threads,
/// and what one run learns about the program's loops speeds up the next.
pub(crate) struct Engine {
    pub(super) program: Prepared,
    slice: OnceLock<Option<Box<Engine>>>,
    /// What finished runs have learned, with the context of its terms. Each running thread takes
    /// one out.
    memories: Mutex<Vec<(Memory, Context)>>,
}

impl Engine {
    pub fn new(cfg: &Cfg) -> Self {
        cfg.clone().into()
    }

    pub fn run(&self, inputs: &[BigUint], limits: &Limits) -> Run {
        // What is learned under one oracle is false under the next.
        self.run_reusing(limits.oracles.is_none(), inputs, limits)
    }

    /// Earlier runs also teach the engine to give up on costly means, which this one may need.
    pub fn run_afresh(&self, inputs: &[BigUint], limits: &Limits) -> Run {
        self.run_reusing(false, inputs, limits)
    }

    fn run_reusing(&self, reusable: bool, inputs: &[BigUint], limits: &Limits) -> Run {
        let known = reusable.then(|| self.memories().pop()).flatten();
        let (mut memory, mut context) =
            known.unwrap_or_else(|| (Memory::new(&self.program.cfg), Context::default()));
        let slice = |limits: &Limits| Some(self.halting_slice()?.run(inputs, limits).outcome);
        let machine = Machine::new(&self.program, &slice, limits, &mut memory);
        let run = context.enter(|| machine.run(inputs));
        if reusable {
            self.memories().push((memory, context));
        }
        run
    }

    /// Whether its only loops are `LOOP`s.
    pub fn surely_halts(&self) -> bool {
        !self.program.has_open_loop()
    }

    /// A simpler program that halts on the same inputs, if there is one.
    fn halting_slice(&self) -> Option<&Self> {
        let make = || halting_slice(&self.program.cfg).map(|slice| Box::new(slice.into()));
        self.slice.get_or_init(make).as_deref()
    }

    pub(super) fn memories(&self) -> MutexGuard<'_, Vec<(Memory, Context)>> {
        self.memories.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Unlike [`Engine::new`], this need not copy a graph to simplify it.
impl From<Cfg> for Engine {
    fn from(cfg: Cfg) -> Self {
        Self {
            program: Prepared::new(cfg),
            slice: OnceLock::new(),
            memories: Mutex::default(),
        }
    }
}

/// Oracles computed by other programs, by name.
pub(crate) struct OraclePrograms(pub BTreeMap<String, Engine>);

impl Oracles for OraclePrograms {
    fn ask(&self, name: &str, arguments: &[BigUint], deadline: &Deadline) -> Result<BigUint, Stop> {
        let Some(engine) = self.0.get(name) else {
            return Ok(BigUint::ZERO);
        };
        let limits = Limits::until(deadline.clone());
        match engine.run(arguments, &limits).outcome {
            Outcome::Halted(value) => Ok(value),
            Outcome::Unknown(limit) => Err(limit.into()),
            Outcome::Undefined(mut endless) => {
                endless.place = format!("in the program for the oracle {name}, {}", endless.place);
                Err(Stop::Endless(Box::new(endless)))
            }
        }
    }
}
