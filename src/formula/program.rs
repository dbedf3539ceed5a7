//! A formula as a program.

use super::Formula;
use super::names::HEAD;
use crate::ir::Cfg;

impl Formula {
    /// The formula as a text that can be read, below the program's oracles.
    pub fn program(&self, cfg: &Cfg, arity: usize) -> String {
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
