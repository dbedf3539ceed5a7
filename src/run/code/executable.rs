//! Runs register code on machine words, as machine code or by the interpreter.

#[cfg(target_arch = "x86_64")]
use super::x86;
use super::{Code, Pc, Sprint, interpret};

/// A routine's code, with the machine code for it once that has been made.
pub(in crate::run) struct Executable {
    pub code: Code,
    #[cfg(target_arch = "x86_64")]
    machine_code: std::sync::OnceLock<Option<x86::MachineCode>>,
}

impl From<Code> for Executable {
    fn from(code: Code) -> Self {
        Self {
            code,
            #[cfg(target_arch = "x86_64")]
            machine_code: std::sync::OnceLock::new(),
        }
    }
}

impl Executable {
    /// Runs until an instruction needs more than machine words: a call, a return, a large number,
    /// or a head whose countdown is 0. `hot` says that machine code would pay for its making.
    pub fn sprint(&self, pc: Pc, words: &mut [u64], countdowns: &mut [u32], hot: bool) -> Sprint {
        #[cfg(target_arch = "x86_64")]
        if hot && let Some(code) = self.machine_code.get_or_init(|| x86::assemble(&self.code)) {
            return code.sprint(pc, words, countdowns);
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = hot;
        interpret::sprint(&self.code, pc, words, countdowns)
    }
}
