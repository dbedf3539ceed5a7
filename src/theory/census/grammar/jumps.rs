//! The programs of S. Only the target of a jump has a label, and every jump out goes to `E1`.

use std::collections::BTreeSet;

use super::{Grammar, Register, Registers};
use crate::theory::numbering::{Action, Instruction, Label, Listing};

pub(super) struct Jumps {
    pub size: usize,
    pub registers: Registers,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Plain(Action),
    /// To the instruction at this position, or out of the program if there is none.
    Jump(usize),
}

impl Grammar for Jumps {
    type Symbol = (Kind, Register);

    fn is_complete(&self, prefix: &[Self::Symbol]) -> bool {
        prefix.len() == self.size
    }

    fn continuations(&self, prefix: &[Self::Symbol]) -> Vec<Self::Symbol> {
        let registers = self
            .registers
            .after(prefix.iter().map(|&(_, register)| register));
        let plain = [Action::Increment, Action::Decrement, Action::Keep].map(Kind::Plain);
        let kinds = plain.into_iter().chain((0..=self.size).map(Kind::Jump));
        kinds
            .flat_map(|kind| registers.clone().map(move |register| (kind, register)))
            .collect()
    }

    fn text(&self, program: &[Self::Symbol]) -> String {
        let targets = program.iter().filter_map(|symbol| match symbol.0 {
            Kind::Jump(target) if target < self.size => Some(target),
            _ => None,
        });
        let mut labels = vec![None; self.size + 1];
        for (target, label) in BTreeSet::from_iter(targets).into_iter().zip(Label::all()) {
            labels[target] = Some(label);
        }
        let instructions = program
            .iter()
            .zip(&labels)
            .map(|(&(kind, register), &label)| Instruction {
                label,
                action: match kind {
                    Kind::Plain(action) => action,
                    Kind::Jump(target) => {
                        Action::JumpUnlessZero(labels[target].unwrap_or(Label::EXIT))
                    }
                },
                variable: self.registers.variable(register),
            });
        Listing(instructions.collect()).to_string()
    }
}
