//! Every strict program of one size, once up to renaming.

mod blocks;
mod derivations;
mod jumps;

use super::{Family, Scope};
use crate::error::Result;
use crate::theory::numbering::Variable;

/// Is shown each program. Writing out the text is left until it is wanted.
type Visit<'a> = &'a mut dyn FnMut(&dyn Fn() -> String) -> Result<()>;

/// Programs as sequences of symbols.
trait Grammar {
    type Symbol;

    fn is_complete(&self, prefix: &[Self::Symbol]) -> bool;

    /// What may follow a prefix that is not complete.
    fn continuations(&self, prefix: &[Self::Symbol]) -> Vec<Self::Symbol>;

    fn text(&self, program: &[Self::Symbol]) -> String;
}

/// `Y`, the inputs, and then `Z1`, `Z2`, …, counted from 0.
type Register = usize;

#[derive(Clone, Copy)]
struct Registers {
    arity: usize,
}

pub(super) fn each_program(scope: Scope, size: usize, visit: Visit<'_>) -> Result<()> {
    let (arity, language) = (scope.arity, scope.language);
    let registers = Registers { arity };
    match language {
        Family::S => walk(&jumps::Jumps { size, registers }, &mut Vec::new(), visit),
        Family::Loop | Family::While => {
            let is_while = language == Family::While;
            walk(
                &blocks::Blocks {
                    size,
                    registers,
                    is_while,
                },
                &mut Vec::new(),
                visit,
            )
        }
        Family::Pr | Family::Mu => {
            let has_search = language == Family::Mu;
            walk(
                &derivations::Derivations {
                    size,
                    arity,
                    has_search,
                },
                &mut Vec::new(),
                visit,
            )
        }
    }
}

fn walk<G: Grammar>(grammar: &G, prefix: &mut Vec<G::Symbol>, visit: Visit<'_>) -> Result<()> {
    if grammar.is_complete(prefix) {
        return visit(&|| grammar.text(prefix));
    }
    for symbol in grammar.continuations(prefix) {
        prefix.push(symbol);
        walk(grammar, prefix, visit)?;
        prefix.pop();
    }
    Ok(())
}

impl Registers {
    /// Those that may be mentioned after these. A new local variable is always the next one.
    fn after(
        self,
        mentioned: impl Iterator<Item = Register>,
    ) -> std::ops::RangeInclusive<Register> {
        0..=mentioned.fold(self.arity, usize::max) + 1
    }

    fn variable(self, register: Register) -> Variable {
        match register {
            0 => Variable::OUTPUT,
            _ if register <= self.arity => Variable::input(register - 1),
            _ => Variable::local(register - self.arity - 1),
        }
    }
}
