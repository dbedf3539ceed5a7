//! The fast engine: a program made ready to run on many inputs.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use num_bigint::BigUint;

use super::code::{Code, compile, inlined_sizes};
use super::endless::{halting_slice, tested_variables};
use super::machine::{Machine, Memory};
use super::native::{Native, native};
use super::{Limits, Run};
use crate::context::Context;
use crate::ir::{Cfg, FunctionId, Origin, Var};

/// A program made ready to run. One engine serves any number of runs, on any number of threads,
/// and what one run learns about the program's loops speeds up the next.
pub(crate) struct Engine {
    pub(super) cfg: Cfg,
    pub(super) eager: Eagerness,
    inlined: Vec<Option<usize>>,
    routines: Vec<Compiled>,
    has_open_loop: OnceLock<bool>,
    slice: OnceLock<Option<Box<Engine>>>,
    /// What finished runs have learned, with the context of its terms. Each running thread takes
    /// one out.
    memories: Mutex<Vec<(Memory, Context)>>,
}

/// The means to use at once, whatever they cost, so that tests on short runs reach them.
#[derive(Clone, Copy, Default)]
pub(super) struct Eagerness {
    pub machine_code: bool,
    pub jumps: bool,
    pub summaries: bool,
    pub closed_sets: bool,
    /// The least time for an analysis, so that a test does not depend on the load of the machine.
    pub time: Duration,
}

struct Compiled {
    tested: OnceLock<Box<[Var]>>,
    code: OnceLock<Box<Code>>,
    native: Option<Native>,
}

impl Engine {
    pub fn new(cfg: &Cfg) -> Self {
        let cfg = cfg.simplified();
        let signatures = cfg.routines.iter().map(|routine| &routine.signature);
        let routines = signatures.map(|signature| Compiled {
            code: OnceLock::new(),
            tested: OnceLock::new(),
            native: native(&signature.name).filter(|_| signature.origin == Origin::Prelude),
        });
        let routines: Vec<_> = routines.collect();
        Self {
            eager: Eagerness::default(),
            has_open_loop: OnceLock::new(),
            slice: OnceLock::new(),
            inlined: inlined_sizes(&cfg, |index| routines[index].native.is_some()),
            routines,
            memories: Mutex::default(),
            cfg,
        }
    }

    pub fn run(&self, inputs: &[BigUint], limits: &Limits) -> Run {
        // What is learned under one oracle is false under the next.
        let reusable = limits.oracles.is_none();
        let known = reusable.then(|| self.memories().pop()).flatten();
        let (mut memory, mut context) =
            known.unwrap_or_else(|| (Memory::new(&self.cfg), Context::default()));
        let run = context.enter(|| Machine::new(self, inputs, limits, &mut memory).run());
        if reusable {
            self.memories().push((memory, context));
        }
        run
    }

    pub(super) fn code(&self, function: FunctionId) -> &Code {
        let code = &self.routines[function.index()].code;
        code.get_or_init(|| Box::new(compile(&self.cfg, function, &self.inlined)))
    }

    pub(super) fn tested_variables(&self, function: FunctionId) -> &[Var] {
        let tested = &self.routines[function.index()].tested;
        tested.get_or_init(|| tested_variables(&self.cfg[function]))
    }

    /// Whether some routine has a loop that is not a `LOOP`.
    pub(super) fn has_open_loop(&self) -> bool {
        let functions = (0..).map(FunctionId).take(self.routines.len());
        let search = || {
            functions
                .into_iter()
                .any(|function| self.code(function).has_open_loop())
        };
        *self.has_open_loop.get_or_init(search)
    }

    /// A simpler program that halts on the same inputs, if there is one.
    pub(super) fn halting_slice(&self) -> Option<&Self> {
        let make = || halting_slice(&self.cfg).map(|slice| Box::new(Self::new(&slice)));
        self.slice.get_or_init(make).as_deref()
    }

    pub(super) fn native(&self, function: FunctionId) -> Option<Native> {
        self.routines[function.index()].native
    }

    pub(super) fn memories(&self) -> MutexGuard<'_, Vec<(Memory, Context)>> {
        self.memories.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
