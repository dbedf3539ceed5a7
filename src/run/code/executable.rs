//! Runs register code on machine words, as machine code or by the interpreter.

use super::{Code, Pc, Sprint, interpret};

/// A routine's code, with the machine code for it once that has been made.
pub(in crate::run) struct Executable {
    pub code: Code,
    #[cfg(target_arch = "x86_64")]
    assembled: native::Assembled,
}

impl From<Code> for Executable {
    fn from(code: Code) -> Self {
        Self {
            code,
            #[cfg(target_arch = "x86_64")]
            assembled: native::Assembled::default(),
        }
    }
}

impl Executable {
    /// Runs until an instruction needs more than machine words: a call, a return, a large number,
    /// or a head whose countdown is 0. `hot` says that machine code would pay for its making.
    pub fn sprint(&self, pc: Pc, words: &mut [u64], countdowns: &mut [u32], hot: bool) -> Sprint {
        #[cfg(target_arch = "x86_64")]
        if hot && let Some(code) = self.assembled.fit_for(&self.code, words) {
            return code.sprint(pc, words, countdowns);
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = hot;
        interpret::sprint(&self.code, pc, words, countdowns)
    }
}

#[cfg(target_arch = "x86_64")]
mod native {
    use std::sync::OnceLock;

    use crate::run::code::Code;
    use crate::run::code::layout::{Slot, busiest};
    use crate::run::code::registers::LARGEST_WORD;
    use crate::run::code::x86::{MachineCode, PINS, assemble};

    #[derive(Default)]
    pub(super) struct Assembled {
        busiest: OnceLock<Vec<Slot>>,
        /// With the busiest slots in machine registers, which cannot hold a large number.
        pinned: OnceLock<Option<MachineCode>>,
        plain: OnceLock<Option<MachineCode>>,
    }

    impl Assembled {
        pub fn fit_for(&self, code: &Code, words: &[u64]) -> Option<&MachineCode> {
            let busiest = self.busiest.get_or_init(|| busiest(code, PINS.len()));
            let is_large = |slot: &Slot| matches!(slot, Slot::Word(register) if words[register.index()] > LARGEST_WORD);
            match busiest.iter().any(is_large) {
                true => self.plain.get_or_init(|| assemble(code, &[])).as_ref(),
                false => self.pinned.get_or_init(|| assemble(code, busiest)).as_ref(),
            }
        }
    }
}
