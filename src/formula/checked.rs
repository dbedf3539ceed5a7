//! A program's formula, held to the program before anyone sees it.

use super::Formula;
use super::names::HEAD;
use crate::ir::Cfg;
use crate::limit::Deadline;
use crate::self_check::{Fault, Original};
use crate::syntax::MAX_ARITY;

impl Formula {
    /// The formula, unless its text differs from the program on one of a few small inputs.
    pub fn checked(self, cfg: &Cfg, deadline: &Deadline) -> Result<Self, Fault> {
        let arity = cfg.arity();
        if arity <= MAX_ARITY {
            Original::new(cfg, arity).compare("formula", &self.program(cfg, arity), deadline)?;
        }
        Ok(self)
    }

    /// The formula as a text that can be read, below the program's oracles.
    pub(super) fn program(&self, cfg: &Cfg, arity: usize) -> String {
        let oracles = cfg.routines.iter().filter(|routine| routine.is_oracle);
        let declarations = oracles.map(|routine| {
            let signature = &routine.signature;
            format!("ORACLE {}({})\n", signature.name, signature.inputs.len())
        });
        let inputs: Vec<_> = (0..arity).map(|i| Self::input(i).to_string()).collect();
        let declarations: String = declarations.collect();
        format!("{declarations}{HEAD}({}) = {self}\n", inputs.join(", "))
    }
}
