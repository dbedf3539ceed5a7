//! Register code: what the engine runs in place of a routine's graph.

mod compile;
mod executable;
mod instruction;
mod interpret;
#[cfg(target_arch = "x86_64")]
mod layout;
mod registers;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(super) use compile::{compile, inlined_sizes};
pub(super) use executable::Executable;
use instruction::Sprint;
pub(super) use instruction::{Code, Header, Instruction, Link, Operand, Operation, Pc};
pub(super) use registers::Registers;
