//! Register code as x86-64 machine code, which does exactly what the interpreter does.
//!
//! `rdi` points to the words and `rsi` to the countdowns, and `r8` counts steps. `rax`, `rcx`,
//! `rdx`, `r9` and `r10` are scratch. Only those and the pinned slots live across instructions, so
//! each instruction is an entry point.

#![expect(
    clippy::useless_conversion,
    reason = "`dynasm!` converts register numbers"
)]

use dynasmrt::mmap::MutableBuffer;
use dynasmrt::x64::X64Relocation;
use dynasmrt::{
    AssemblyOffset, DynamicLabel, DynasmApi, DynasmLabelApi, ExecutableBuffer, VecAssembler, dynasm,
};

use super::layout::{Arm, Slot, short_arms};
use super::{Code, Instruction, Link, Operand, Operation, Pc, Sprint};
use crate::ir::{Operator, Var};

/// Keeps every displacement and jump well within 32 bits.
const MAX_SIZE: usize = 1 << 22;

/// `rbx`, `rbp` and `r11` to `r15`.
pub(super) const PINS: [u8; 7] = [3, 5, 11, 12, 13, 14, 15];
const RAX: u8 = 0;
const RCX: u8 = 1;
const RDX: u8 = 2;
const R9: u8 = 9;
const R10: u8 = 10;

pub(super) struct MachineCode {
    buffer: ExecutableBuffer,
    entries: Vec<AssemblyOffset>,
    registers: usize,
    loops: usize,
}

/// The third argument is where to start. The fifth arrives in `r8`, and a `Sprint` is returned in
/// `rax` and `rdx`.
type Entry = unsafe extern "sysv64" fn(*mut u64, *mut u32, *const u8, u64, u64) -> Sprint;

struct Emitter<'a> {
    code: &'a Code,
    /// The slots that are held in [`PINS`] while the code runs.
    pinned: &'a [Slot],
    asm: VecAssembler<X64Relocation>,
    starts: Vec<DynamicLabel>,
    pc: Pc,
    /// Where to go if the present instruction cannot be done on words. Nothing has changed yet.
    give_up: DynamicLabel,
}

/// The code must be entered only while each pinned register holds a word. `None` if it is too
/// long, or the system allows no executable memory.
pub(super) fn assemble(code: &Code, pinned: &[Slot]) -> Option<MachineCode> {
    if code.instructions.len().max(code.registers) > MAX_SIZE {
        return None;
    }
    let mut asm = VecAssembler::new(0);
    let mut labels = || -> Vec<_> {
        let instructions = code.instructions.iter();
        instructions.map(|_| asm.new_dynamic_label()).collect()
    };
    let (starts, exits) = (labels(), labels());
    let leave = asm.new_dynamic_label();
    let mut emitter = Emitter {
        code,
        pinned,
        asm,
        starts,
        pc: 0,
        give_up: exits[0],
    };
    emitter.enter();
    let mut entries = Vec::new();
    for ((pc, instruction), &exit) in (0..).zip(&code.instructions).zip(&exits) {
        (emitter.pc, emitter.give_up) = (pc, exit);
        entries.push(emitter.asm.offset());
        emitter.instruction(instruction);
    }
    for ((pc, instruction), exit) in (0..).zip(&code.instructions).zip(exits) {
        dynasm!(emitter.asm; =>exit);
        emitter.undo(instruction);
        dynasm!(emitter.asm; mov eax, pc; jmp =>leave);
    }
    dynasm!(emitter.asm; =>leave);
    emitter.leave();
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
        let (start, address) = (
            self.buffer.ptr(AssemblyOffset(0)),
            self.buffer.ptr(self.entries[pc as usize]),
        );
        // SAFETY: the address starts an instruction. The code restores the registers that a callee
        // must, and touches only the two slices, at offsets taken from the `Code` whose sizes were
        // just checked. A program's numbers enter it only as immediate data.
        unsafe {
            let entry = std::mem::transmute::<*const u8, Entry>(start);
            entry(words.as_mut_ptr(), countdowns.as_mut_ptr(), address, 0, 0)
        }
    }
}

impl Emitter<'_> {
    fn enter(&mut self) {
        for (&slot, pin) in self.pinned.iter().zip(PINS) {
            dynasm!(self.asm; push Rq(pin));
            match slot {
                Slot::Word(register) => {
                    dynasm!(self.asm; mov Rq(pin), [rdi + displacement(register)])
                }
                Slot::Countdown(index) => dynasm!(self.asm; mov Rd(pin), [rsi + 4 * index as i32]),
            }
        }
        dynasm!(self.asm; jmp rdx);
    }

    fn leave(&mut self) {
        for (&slot, pin) in self.pinned.iter().zip(PINS).rev() {
            match slot {
                Slot::Word(register) => {
                    dynasm!(self.asm; mov [rdi + displacement(register)], Rq(pin))
                }
                Slot::Countdown(index) => dynasm!(self.asm; mov [rsi + 4 * index as i32], Rd(pin)),
            }
            dynasm!(self.asm; pop Rq(pin));
        }
        dynasm!(self.asm; mov rdx, r8; ret);
    }

    fn instruction(&mut self, instruction: &Instruction) {
        let (start, give_up) = (self.starts[self.pc as usize], self.give_up);
        dynasm!(self.asm; =>start);
        if let Some((pin, amount, next)) = self.in_place(instruction) {
            dynasm!(self.asm; add Rq(pin), amount; js =>give_up);
            return self.fall_to(next);
        }
        match *instruction {
            Instruction::Set {
                target,
                value,
                next,
            } => {
                self.compute(value);
                self.store(target, RAX);
                self.fall_to(next);
            }
            Instruction::Branch { test, yes, no } => match short_arms(self.code, yes, no) {
                Some(arms) => self.select(test, [yes, no], &arms),
                None => self.branch(test, yes, no),
            },
            Instruction::Head { index, next } => {
                // Adding -1 carries unless the countdown was 0, and then the exit puts it back.
                self.add_to_countdown(index, -1);
                dynasm!(self.asm; jnc =>give_up);
                self.fall_to(next);
            }
            Instruction::Call { .. } | Instruction::Return => dynasm!(self.asm; jmp =>give_up),
        }
    }

    /// The pin that an instruction only adds a small number to, that number, and the way on.
    fn in_place(&self, instruction: &Instruction) -> Option<(u8, i32, Link)> {
        let &Instruction::Set {
            target,
            value,
            next,
        } = instruction
        else {
            return None;
        };
        (value.operator == Operator::Add && value.left == Operand::Register(target))
            .then_some(())?;
        Some((self.pin(Slot::Word(target))?, immediate(value.right)?, next))
    }

    /// Takes back what an instruction changes before it sees that it must give up.
    fn undo(&mut self, instruction: &Instruction) {
        if let Instruction::Head { index, .. } = *instruction {
            self.add_to_countdown(index, 1);
        } else if let Some((pin, amount, _)) = self.in_place(instruction) {
            dynasm!(self.asm; sub Rq(pin), amount);
        }
    }

    /// Sets the flags. The steps are counted only once the operands are known to be words.
    fn compare(&mut self, test: Operation, steps: u32) {
        let left = self.operand(RAX, test.left);
        if let Some(right) = immediate(test.right) {
            self.count(steps as i32);
            dynasm!(self.asm; cmp Rq(left), right);
        } else {
            let right = self.operand(RCX, test.right);
            self.count(steps as i32);
            dynasm!(self.asm; cmp Rq(left), Rq(right));
        }
    }

    /// Turns the flags into a truth value in a register that was 0.
    fn set_if(&mut self, operator: Operator, register: u8) {
        match operator {
            Operator::Eq => dynasm!(self.asm; sete Rb(register)),
            Operator::Ne => dynasm!(self.asm; setne Rb(register)),
            Operator::Lt => dynasm!(self.asm; setb Rb(register)),
            Operator::Le => dynasm!(self.asm; setbe Rb(register)),
            Operator::Gt => dynasm!(self.asm; seta Rb(register)),
            Operator::Ge => dynasm!(self.asm; setae Rb(register)),
            _ => unreachable!("{operator:?} is no comparison"),
        }
    }

    fn add_to_countdown(&mut self, index: usize, amount: i32) {
        match self.pin(Slot::Countdown(index)) {
            Some(pin) => dynasm!(self.asm; add Rd(pin), amount),
            None => dynasm!(self.asm; add DWORD [rsi + 4 * index as i32], amount),
        }
    }

    fn branch(&mut self, test: Operation, yes: Link, no: Link) {
        let jumps_if = no.to == self.pc + 1;
        let (far, near) = if jumps_if { (yes, no) } else { (no, yes) };
        let target = self.starts[far.to as usize];
        self.compare(test, far.steps);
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

    /// Works out both arms and keeps one, since a test on data is mispredicted half of the time.
    /// If either overflows, it branches after all.
    fn select(&mut self, test: Operation, [yes, no]: [Link; 2], [first, second]: &[Arm; 2]) {
        dynasm!(self.asm; xor r9d, r9d);
        self.compare(test, 0);
        self.set_if(test.operator, R9);
        let (overflow, fails) = (self.asm.new_dynamic_label(), self.asm.new_dynamic_label());
        self.give_up = overflow;
        self.speculate(first);
        dynasm!(self.asm; mov r10, rax);
        self.speculate(second);
        if first.target() == second.target()
            && let Some(target) = first.target()
        {
            dynasm!(self.asm; test r9d, r9d; cmovnz rax, r10);
            self.store(target, RAX);
        } else {
            dynasm!(self.asm; test r9d, r9d);
            if let Some(target) = first.target() {
                let old = self.unchecked(RCX, target);
                dynasm!(self.asm; cmovz r10, Rq(old));
                self.store(target, R10);
            }
            if let Some(target) = second.target() {
                let old = self.unchecked(RCX, target);
                dynasm!(self.asm; cmovnz rax, Rq(old));
                self.store(target, RAX);
            }
        }
        let more = first.end.steps as i32 - second.end.steps as i32;
        if more != 0 {
            dynasm!(self.asm; imul rdx, r9, more; add r8, rdx);
        }
        self.jump_to(second.end);
        dynasm!(self.asm; =>overflow; test r9d, r9d; jz =>fails);
        self.jump_to(yes);
        dynasm!(self.asm; =>fails);
        self.jump_to(no);
    }

    /// Leaves in `rax` what the arm would give its variable.
    fn speculate(&mut self, arm: &Arm) {
        for (place, &(target, value)) in (1..).zip(&arm.assignments) {
            self.compute(value);
            if place < arm.assignments.len() {
                self.store(target, RAX);
            }
        }
    }

    fn fall_to(&mut self, link: Link) {
        if link.to == self.pc + 1 {
            self.count(link.steps as i32)
        } else {
            self.jump_to(link)
        }
    }

    fn jump_to(&mut self, link: Link) {
        self.count(link.steps as i32);
        let target = self.starts[link.to as usize];
        dynasm!(self.asm; jmp =>target);
    }

    fn count(&mut self, steps: i32) {
        if steps != 0 {
            dynasm!(self.asm; add r8, steps);
        }
    }

    /// Leaves the result in `rax`.
    fn compute(&mut self, operation: Operation) {
        let give_up = self.give_up;
        if operation.operator == Operator::Mul
            && let Some(factor) = immediate(operation.left)
        {
            let right = self.operand(RAX, operation.right);
            return dynasm!(self.asm; imul rax, Rq(right), factor; jo =>give_up);
        }
        let left = self.operand(RAX, operation.left);
        if left != RAX {
            dynasm!(self.asm; mov rax, Rq(left));
        }
        match (operation.operator, operation.right) {
            (Operator::Div | Operator::Rem, Operand::Word(divisor @ 1..)) => {
                return self.divide_by_constant(operation.operator, divisor);
            }
            (Operator::Add, Operand::Word(0)) => return,
            (Operator::Add, Operand::Word(small @ ..0x8000_0000)) => {
                return dynasm!(self.asm; add rax, small as i32; js =>give_up);
            }
            _ => {}
        }
        let right = self.operand(RCX, operation.right);
        match operation.operator {
            Operator::Add => dynasm!(self.asm; add rax, Rq(right); js =>give_up),
            Operator::Sub => dynasm!(self.asm; xor edx, edx; sub rax, Rq(right); cmovc rax, rdx),
            Operator::Mul => dynasm!(self.asm; imul rax, Rq(right); jo =>give_up),
            Operator::Div | Operator::Rem => {
                dynasm!(self.asm; test Rq(right), Rq(right); jz =>give_up; xor edx, edx; div Rq(right));
                if operation.operator == Operator::Rem {
                    dynasm!(self.asm; mov rax, rdx);
                }
            }
            Operator::Pow => self.power(right),
            truth => self.decide(truth, right),
        }
    }

    /// By squaring, from the exponent's lowest bit.
    fn power(&mut self, exponent: u8) {
        let give_up = self.give_up;
        let [again, even, done] = [(); 3].map(|()| self.asm.new_dynamic_label());
        dynasm!(self.asm
            ; mov rcx, Rq(exponent)
            ; mov edx, 1
            ; =>again
            ; test cl, 1
            ; jz =>even
            ; imul rdx, rax
            ; jo =>give_up
            ; =>even
            ; shr rcx, 1
            ; jz =>done
            ; imul rax, rax
            ; jo =>give_up
            ; jmp =>again
            ; =>done
            ; mov rax, rdx
        );
    }

    fn decide(&mut self, operator: Operator, right: u8) {
        dynasm!(self.asm; xor edx, edx; cmp rax, Rq(right));
        match operator {
            Operator::And => dynasm!(self.asm; cmova rax, Rq(right); test rax, rax; setnz dl),
            Operator::Or => dynasm!(self.asm; or rax, Rq(right); setnz dl),
            comparison => self.set_if(comparison, RDX),
        }
        dynasm!(self.asm; mov eax, edx);
    }

    /// Multiplies by the reciprocal, rounded up, which is exact for dividends of 63 bits.
    fn divide_by_constant(&mut self, operator: Operator, divisor: u64) {
        let bits = divisor.next_power_of_two().trailing_zeros();
        let remainder = operator == Operator::Rem;
        if let Ok(mask) = i32::try_from(divisor - 1)
            && divisor.is_power_of_two()
            && remainder
        {
            dynasm!(self.asm; and rax, mask);
        } else if divisor.is_power_of_two() && remainder {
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

    /// The machine register that has the operand's word: its pin, or else `scratch`.
    fn operand(&mut self, scratch: u8, operand: Operand) -> u8 {
        let give_up = self.give_up;
        match operand {
            Operand::Register(register) => match self.unchecked(scratch, register) {
                pin if pin != scratch => return pin,
                _ => dynasm!(self.asm; test Rq(scratch), Rq(scratch); js =>give_up),
            },
            Operand::Word(word) => match i32::try_from(word) {
                Ok(short) => dynasm!(self.asm; mov Rd(scratch), short),
                Err(_) => dynasm!(self.asm; mov Rq(scratch), QWORD word as i64),
            },
            Operand::Large(_) => dynasm!(self.asm; jmp =>give_up),
        }
        scratch
    }

    /// Like [`Self::operand`], but it may give the mark of a large number. It keeps the flags.
    fn unchecked(&mut self, scratch: u8, register: Var) -> u8 {
        self.pin(Slot::Word(register)).unwrap_or_else(|| {
            dynasm!(self.asm; mov Rq(scratch), [rdi + displacement(register)]);
            scratch
        })
    }

    fn store(&mut self, register: Var, source: u8) {
        match self.pin(Slot::Word(register)) {
            Some(pin) => dynasm!(self.asm; mov Rq(pin), Rq(source)),
            None => dynasm!(self.asm; mov [rdi + displacement(register)], Rq(source)),
        }
    }

    fn pin(&self, slot: Slot) -> Option<u8> {
        Some(PINS[self.pinned.iter().position(|&it| it == slot)?])
    }
}

fn displacement(register: Var) -> i32 {
    8 * register.index() as i32
}

fn immediate(operand: Operand) -> Option<i32> {
    match operand {
        Operand::Word(word) => word.try_into().ok(),
        _ => None,
    }
}
