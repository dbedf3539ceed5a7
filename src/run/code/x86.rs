//! Register code as x86-64 machine code, which does exactly what the interpreter does.
//!
//! `rdi` points to the words and `rsi` to the countdowns, and `r8` counts steps. `rax`, `rcx` and
//! `rdx` are scratch. Nothing else lives across instructions, so each is an entry point.

use dynasmrt::mmap::MutableBuffer;
use dynasmrt::x64::X64Relocation;
use dynasmrt::{
    AssemblyOffset, DynamicLabel, DynasmApi, DynasmLabelApi, ExecutableBuffer, VecAssembler, dynasm,
};

use super::{Code, Instruction, Link, Operand, Operation, Pc, Sprint};
use crate::ir::{Operator, Var};

/// Keeps every displacement and jump well within 32 bits.
const MAX_SIZE: usize = 1 << 22;

pub(super) struct MachineCode {
    buffer: ExecutableBuffer,
    entries: Vec<AssemblyOffset>,
    registers: usize,
    loops: usize,
}

/// The fifth argument arrives in `r8`, and a `Sprint` is returned in `rax` and `rdx`.
type Entry = unsafe extern "sysv64" fn(*mut u64, *mut u32, u64, u64, u64) -> Sprint;

struct Emitter {
    asm: VecAssembler<X64Relocation>,
    starts: Vec<DynamicLabel>,
    pc: Pc,
    /// Leaves the machine code with the present instruction not yet done.
    give_up: DynamicLabel,
}

/// `None` if the code is too long, or the system allows no executable memory.
pub(super) fn assemble(code: &Code) -> Option<MachineCode> {
    if code.instructions.len().max(code.registers) > MAX_SIZE {
        return None;
    }
    let mut asm = VecAssembler::new(0);
    let mut labels = || -> Vec<_> {
        let instructions = code.instructions.iter();
        instructions.map(|_| asm.new_dynamic_label()).collect()
    };
    let (starts, exits) = (labels(), labels());
    let mut emitter = Emitter {
        asm,
        starts,
        pc: 0,
        give_up: exits[0],
    };
    let mut entries = Vec::new();
    for ((pc, instruction), &exit) in (0..).zip(&code.instructions).zip(&exits) {
        (emitter.pc, emitter.give_up) = (pc, exit);
        entries.push(emitter.asm.offset());
        emitter.instruction(instruction);
    }
    for (pc, exit) in (0..).zip(exits) {
        dynasm!(emitter.asm; =>exit; mov eax, pc; mov rdx, r8; ret);
    }
    let bytes = emitter.asm.finalize().ok()?;
    let mut buffer = MutableBuffer::new(bytes.len()).ok()?;
    buffer.set_len(bytes.len());
    buffer.copy_from_slice(&bytes);
    Some(MachineCode {
        buffer: buffer.make_exec().ok()?,
        entries,
        registers: code.registers,
        loops: code.headers.len(),
    })
}

impl MachineCode {
    /// See [`Code::sprint`].
    pub fn sprint(&self, pc: Pc, words: &mut [u64], countdowns: &mut [u32]) -> Sprint {
        assert!(words.len() == self.registers && countdowns.len() == self.loops);
        let address = self.buffer.ptr(self.entries[pc as usize]);
        // SAFETY: the address starts an instruction. The code touches only caller-saved registers
        // and the two slices, at offsets that `displacement` took from the `Code` whose sizes were
        // just checked. A program's numbers enter it only as the immediates of data moves.
        unsafe {
            let entry = std::mem::transmute::<*const u8, Entry>(address);
            entry(words.as_mut_ptr(), countdowns.as_mut_ptr(), 0, 0, 0)
        }
    }
}

impl Emitter {
    fn instruction(&mut self, instruction: &Instruction) {
        let (start, give_up) = (self.starts[self.pc as usize], self.give_up);
        dynasm!(self.asm; =>start);
        match *instruction {
            Instruction::Set {
                target,
                value,
                next,
            } => {
                self.compute(value);
                dynasm!(self.asm; mov [rdi + displacement(target)], rax);
                self.fall_to(next);
            }
            Instruction::Branch { test, yes, no } => self.branch(test, yes, no),
            Instruction::Head { index, next } => {
                let countdown = 4 * index as i32;
                dynasm!(self.asm
                    ; mov eax, [rsi + countdown]
                    ; sub eax, 1
                    ; jc =>give_up
                    ; mov [rsi + countdown], eax
                );
                self.fall_to(next);
            }
            Instruction::Call { .. } | Instruction::Return => dynasm!(self.asm; jmp =>give_up),
        }
    }

    fn branch(&mut self, test: Operation, yes: Link, no: Link) {
        let jumps_if = no.to == self.pc + 1;
        let (far, near) = if jumps_if { (yes, no) } else { (no, yes) };
        let target = self.starts[far.to as usize];
        self.load(0, test.left);
        self.load(1, test.right);
        self.count(far.steps as i32);
        dynasm!(self.asm; cmp rax, rcx);
        match (test.operator, jumps_if) {
            (Operator::Eq, true) | (Operator::Ne, false) => dynasm!(self.asm; je =>target),
            (Operator::Ne, true) | (Operator::Eq, false) => dynasm!(self.asm; jne =>target),
            (Operator::Lt, true) | (Operator::Ge, false) => dynasm!(self.asm; jb =>target),
            (Operator::Ge, true) | (Operator::Lt, false) => dynasm!(self.asm; jae =>target),
            (Operator::Gt, true) | (Operator::Le, false) => dynasm!(self.asm; ja =>target),
            (Operator::Le, true) | (Operator::Gt, false) => dynasm!(self.asm; jbe =>target),
            (other, _) => unreachable!("{other:?} is no comparison"),
        }
        self.count(near.steps as i32 - far.steps as i32);
        self.fall_to(Link { steps: 0, ..near });
    }

    fn fall_to(&mut self, link: Link) {
        self.count(link.steps as i32);
        if link.to != self.pc + 1 {
            let target = self.starts[link.to as usize];
            dynasm!(self.asm; jmp =>target);
        }
    }

    fn count(&mut self, steps: i32) {
        if steps != 0 {
            dynasm!(self.asm; add r8, steps);
        }
    }

    /// Leaves the result in `rax`.
    fn compute(&mut self, operation: Operation) {
        let give_up = self.give_up;
        self.load(0, operation.left);
        if let (Operator::Div | Operator::Rem, Operand::Word(divisor @ 1..)) =
            (operation.operator, operation.right)
        {
            return self.divide_by_constant(operation.operator, divisor);
        }
        self.load(1, operation.right);
        match operation.operator {
            Operator::Add => dynasm!(self.asm; add rax, rcx; js =>give_up),
            Operator::Sub => dynasm!(self.asm; xor edx, edx; sub rax, rcx; cmovc rax, rdx),
            Operator::Mul => dynasm!(self.asm; imul rax, rcx; jo =>give_up),
            Operator::Div => {
                dynasm!(self.asm; test rcx, rcx; jz =>give_up; xor edx, edx; div rcx);
            }
            Operator::Rem => {
                dynasm!(self.asm; test rcx, rcx; jz =>give_up; xor edx, edx; div rcx; mov rax, rdx);
            }
            Operator::Pow => dynasm!(self.asm; jmp =>give_up),
            truth => self.decide(truth),
        }
    }

    fn decide(&mut self, operator: Operator) {
        dynasm!(self.asm; xor edx, edx; cmp rax, rcx);
        match operator {
            Operator::Eq => dynasm!(self.asm; sete dl),
            Operator::Ne => dynasm!(self.asm; setne dl),
            Operator::Lt => dynasm!(self.asm; setb dl),
            Operator::Le => dynasm!(self.asm; setbe dl),
            Operator::Gt => dynasm!(self.asm; seta dl),
            Operator::Ge => dynasm!(self.asm; setae dl),
            Operator::And => dynasm!(self.asm; cmova rax, rcx; test rax, rax; setnz dl),
            Operator::Or => dynasm!(self.asm; or rax, rcx; setnz dl),
            _ => unreachable!("{operator:?} is arithmetic"),
        }
        dynasm!(self.asm; mov eax, edx);
    }

    /// Multiplies by the reciprocal, rounded up, which is exact for dividends of 63 bits.
    fn divide_by_constant(&mut self, operator: Operator, divisor: u64) {
        let bits = divisor.next_power_of_two().trailing_zeros();
        let remainder = operator == Operator::Rem;
        if divisor.is_power_of_two() && remainder {
            dynasm!(self.asm; mov rcx, QWORD divisor as i64 - 1; and rax, rcx);
        } else if divisor.is_power_of_two() {
            dynasm!(self.asm; shr rax, bits as i8);
        } else {
            let reciprocal = (1u128 << (63 + bits)).div_ceil(divisor.into());
            dynasm!(self.asm
                ; mov rcx, rax
                ; mov rdx, QWORD reciprocal as i64
                ; mul rdx
                ; shr rdx, bits as i8 - 1
                ; mov rax, rdx
            );
            if remainder {
                dynasm!(self.asm; mov rax, QWORD -(divisor as i64); imul rax, rdx; add rax, rcx);
            }
        }
    }

    /// Loads `rax` (0) or `rcx` (1).
    #[expect(
        clippy::useless_conversion,
        reason = "`dynasm!` converts register numbers"
    )]
    fn load(&mut self, scratch: u8, operand: Operand) {
        let give_up = self.give_up;
        match operand {
            Operand::Register(register) => dynasm!(self.asm
                ; mov Rq(scratch), [rdi + displacement(register)]
                ; test Rq(scratch), Rq(scratch)
                ; js =>give_up
            ),
            Operand::Word(word) => match i32::try_from(word) {
                Ok(short) => dynasm!(self.asm; mov Rd(scratch), short),
                Err(_) => dynasm!(self.asm; mov Rq(scratch), QWORD word as i64),
            },
            Operand::Large(_) => dynasm!(self.asm; jmp =>give_up),
        }
    }
}

fn displacement(register: Var) -> i32 {
    8 * register.index() as i32
}
