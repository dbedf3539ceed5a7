//! A program made ready to run: its simplified graph, and what is compiled from it on demand.

use std::sync::OnceLock;
use std::time::Duration;

use super::code::{Code, Executable, compile, inlined_sizes};
use super::endless::tested_variables;
use super::idle_tail::cut_idle_tails;
use super::native::{Native, native};
use crate::ir::{Cfg, FunctionId, Liveness, Origin, Var};

/// What all runs of a program share.
pub(super) struct Prepared {
    pub cfg: Cfg,
    pub eager: Eagerness,
    inlined: Vec<Option<usize>>,
    routines: Vec<Compiled>,
    has_open_loop: OnceLock<bool>,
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
    code: OnceLock<Box<Executable>>,
    liveness: OnceLock<Liveness>,
    native: Option<Native>,
}

impl Prepared {
    pub fn new(cfg: Cfg) -> Self {
        let mut cfg = cfg.into_simplified();
        cut_idle_tails(&mut cfg);
        let signatures = cfg.routines.iter().map(|routine| &routine.signature);
        let routines = signatures.map(|signature| Compiled {
            code: OnceLock::new(),
            liveness: OnceLock::new(),
            tested: OnceLock::new(),
            native: native(&signature.name).filter(|_| signature.origin == Origin::Prelude),
        });
        let routines: Vec<_> = routines.collect();
        Self {
            eager: Eagerness::default(),
            has_open_loop: OnceLock::new(),
            inlined: inlined_sizes(&cfg, |index| routines[index].native.is_some()),
            routines,
            cfg,
        }
    }

    pub fn code(&self, function: FunctionId) -> &Code {
        &self.executable(function).code
    }

    pub fn executable(&self, function: FunctionId) -> &Executable {
        let make = || Box::new(compile(&self.cfg, function, &self.inlined).into());
        self.routines[function.index()].code.get_or_init(make)
    }

    pub fn liveness(&self, function: FunctionId) -> &Liveness {
        let liveness = &self.routines[function.index()].liveness;
        liveness.get_or_init(|| Liveness::new(&self.cfg[function]))
    }

    pub fn tested_variables(&self, function: FunctionId) -> &[Var] {
        let tested = &self.routines[function.index()].tested;
        tested.get_or_init(|| tested_variables(&self.cfg[function]))
    }

    /// Whether some routine has a loop that is not a `LOOP`.
    pub fn has_open_loop(&self) -> bool {
        let functions = (0..).map(FunctionId).take(self.routines.len());
        let search = || {
            functions
                .into_iter()
                .any(|function| self.code(function).has_open_loop())
        };
        *self.has_open_loop.get_or_init(search)
    }

    pub fn native(&self, function: FunctionId) -> Option<Native> {
        self.routines[function.index()].native
    }
}
