//! Rewrites the operations that the target lacks with those that it has.
//!
//! S and GOTO keep `While` and `If`, which become jumps when the code is written out.

use super::arithmetic::set;
use super::code::{Code, Instruction, Op, Register};
use super::flow::needed_after;
use crate::ir::Language;
use crate::limit::{Deadline, Limit};
use crate::syntax::Macro;

pub(super) fn lower(code: &mut Code, target: Language, deadline: &Deadline) -> Result<(), Limit> {
    if target == Language::S && !code.allows(Macro::Copy) {
        count_copies(code);
    }
    let facts = facts(code, deadline)?;
    let old = std::mem::take(&mut code.instructions);
    let mut lowering = Lowering {
        code,
        target,
        open: Vec::new(),
        helpers: Vec::new(),
        note: 0,
    };
    for (place, instruction) in old.iter().enumerate() {
        lowering.note = instruction.note;
        lowering.instruction(&instruction.op, &facts[place], &old[place + 1..]);
        lowering.code.check_size()?;
    }
    Ok(())
}

/// What is known about a block and the register that it tests.
#[derive(Clone, Copy, Default)]
struct Facts {
    /// Nothing in the block mentions the register.
    is_untouched: bool,
    /// Only the block's first instruction does.
    is_mentioned_once: bool,
    /// Nothing does, nor is its value needed later, so that the block can use it up.
    is_spare: bool,
    is_written: bool,
    /// The number of instructions in the first arm or the body.
    length: usize,
    has_else: bool,
}

struct Lowering<'a> {
    code: &'a mut Code,
    target: Language,
    open: Vec<Block>,
    /// Two registers for each depth of nesting.
    helpers: Vec<[Register; 2]>,
    note: u32,
}

/// What an open block's `Else` and `End` turn into.
#[derive(Default)]
struct Block {
    at_else: Vec<Op>,
    at_end: Vec<Op>,
}

/// S has no copy.
fn count_copies(code: &mut Code) {
    for Instruction { op, note } in std::mem::take(&mut code.instructions) {
        match op {
            Op::Copy(target, source) => {
                code.extend(note, [Op::Zero(target), Op::Loop(source)]);
                code.extend(note, [Op::Increment(target), Op::End]);
            }
            _ => code.extend(note, [op]),
        }
    }
}

fn facts(code: &Code, deadline: &Deadline) -> Result<Vec<Facts>, Limit> {
    let (needed, partners) = (needed_after(code, deadline)?, code.partners());
    let mut facts = vec![Facts::default(); partners.len()];
    let mut next_mentions = vec![[usize::MAX; 2]; code.registers as usize];
    let mut next_write = vec![usize::MAX; code.registers as usize];
    for (place, op) in code.ops().enumerate().rev() {
        if let Some(register) = op.written() {
            next_write[register.index()] = place;
        }
        if let Op::Loop(register) | Op::If(register) = op {
            let middle = partners[place];
            let has_else = code.instructions[middle].op == Op::Else;
            let end = if has_else { partners[middle] } else { middle };
            let [first, second] = next_mentions[register.index()];
            let is_untouched = first > end;
            facts[place] = Facts {
                is_untouched,
                is_mentioned_once: first == place + 1 && second > end,
                is_spare: is_untouched && !needed[place].subject,
                is_written: next_write[register.index()] < end,
                length: middle - place - 1,
                has_else,
            };
        }
        for register in op.registers() {
            let mentions = &mut next_mentions[register.index()];
            *mentions = [place, mentions[0]];
        }
    }
    Ok(facts)
}

impl Lowering<'_> {
    fn instruction(&mut self, op: &Op, facts: &Facts, rest: &[Instruction]) {
        let block = match (op, self.target) {
            (Op::If(_), _) if self.code.allows(Macro::If) => self.as_it_is(op.clone()),
            (Op::Loop(count), Language::While) if self.code.allows(Macro::Loop) => {
                self.plain_loop(*count, facts)
            }
            (Op::Loop(count), Language::S) if self.code.allows(Macro::Copy) => {
                self.countdown(*count, facts)
            }
            (Op::Decrement(register), Language::Loop) if !self.code.allows(Macro::Decrement) => {
                return self.predecessor(*register);
            }
            (Op::Else | Op::End, _) => return self.close(op),
            (Op::If(tested), Language::Loop) => self.if_by_loops(*tested, facts, rest),
            (Op::If(tested), Language::While) => self.if_by_whiles(*tested, facts, rest),
            (Op::Loop(count), Language::S) => self.loop_without_copy(*count, facts),
            (Op::Loop(count), Language::While | Language::Goto) => self.countdown(*count, facts),
            (Op::Loop(count), Language::Loop) => self.plain_loop(*count, facts),
            _ if op.opens_block() => self.as_it_is(op.clone()),
            _ => return self.emit([op.clone()]),
        };
        self.open.push(block);
    }

    fn close(&mut self, op: &Op) {
        let ops = match op {
            Op::Else => self.open.last().map(|block| block.at_else.clone()),
            _ => self.open.pop().map(|block| block.at_end),
        };
        self.emit(ops.unwrap_or_default());
    }

    fn as_it_is(&mut self, opener: Op) -> Block {
        self.emit([opener]);
        Block {
            at_else: vec![Op::Else],
            at_end: vec![Op::End],
        }
    }

    /// Changing a count inside its loop is legal, but looks like a slip and draws a warning.
    fn plain_loop(&mut self, count: Register, facts: &Facts) -> Block {
        let count = if facts.is_written {
            self.spare_copy(count, facts)
        } else {
            count
        };
        self.as_it_is(Op::Loop(count))
    }

    /// The register trails a counter by one pass.
    fn predecessor(&mut self, register: Register) {
        let [count, counter] = self.helpers();
        self.emit([
            Op::Copy(count, register),
            Op::Zero(counter),
            Op::Loop(count),
        ]);
        self.emit([Op::Copy(register, counter), Op::Increment(counter), Op::End]);
    }

    /// Each arm is a `LOOP` over a flag.
    fn if_by_loops(&mut self, tested: Register, facts: &Facts, rest: &[Instruction]) -> Block {
        let [then, otherwise] = self.helpers();
        let arm = &rest[..facts.length];
        if facts.has_else {
            self.emit(set(otherwise, true));
        }
        let skip_else = facts.has_else.then_some(Op::Zero(otherwise));
        if can_repeat(arm) && !facts.is_written {
            self.emit([Op::Loop(tested)]);
            self.emit(skip_else);
        } else {
            self.emit([Op::Zero(then), Op::Loop(tested)]);
            self.emit(set(then, true).into_iter().chain(skip_else));
            self.emit([Op::End, Op::Loop(then)]);
        }
        Block {
            at_else: vec![Op::End, Op::Loop(otherwise)],
            at_end: vec![Op::End],
        }
    }

    /// Each arm is a `WHILE` that clears its own test.
    fn if_by_whiles(&mut self, tested: Register, facts: &Facts, rest: &[Instruction]) -> Block {
        let [_, otherwise] = self.helpers();
        let is_cleared = rest[0].op == Op::Zero(tested) && facts.is_mentioned_once;
        let then = if is_cleared {
            tested
        } else {
            self.spare_copy(tested, facts)
        };
        if facts.has_else {
            self.emit(set(otherwise, true));
        }
        self.emit([Op::While(then), Op::Zero(then)]);
        self.emit(facts.has_else.then_some(Op::Zero(otherwise)));
        Block {
            at_else: vec![Op::End, Op::While(otherwise), Op::Zero(otherwise)],
            at_end: vec![Op::End],
        }
    }

    fn countdown(&mut self, count: Register, facts: &Facts) -> Block {
        let counter = self.spare_copy(count, facts);
        let block = self.as_it_is(Op::While(counter));
        self.emit([Op::Decrement(counter)]);
        block
    }

    /// In S a count that is still needed has to be moved out and back.
    fn loop_without_copy(&mut self, count: Register, facts: &Facts) -> Block {
        if facts.is_spare {
            return self.countdown(count, facts);
        }
        let [counter, saved] = self.helpers();
        let take = |from, to| [Op::While(from), Op::Decrement(from), Op::Increment(to)];
        let restore = [Op::End].into_iter().chain(take(saved, count));
        let restore: Vec<_> = restore.chain([Op::End]).collect();
        self.emit([Op::Zero(saved)]);
        let at_end = if facts.is_untouched {
            self.emit(take(count, saved));
            restore
        } else {
            self.emit([Op::Zero(counter)]);
            self.emit(take(count, saved));
            self.emit([Op::Increment(counter)].into_iter().chain(restore));
            self.emit([Op::While(counter), Op::Decrement(counter)]);
            vec![Op::End]
        };
        Block {
            at_end,
            ..Block::default()
        }
    }

    /// A register with the same value that the block may use up.
    fn spare_copy(&mut self, register: Register, facts: &Facts) -> Register {
        if facts.is_spare {
            return register;
        }
        let [copy, _] = self.helpers();
        self.emit([Op::Copy(copy, register)]);
        copy
    }

    fn helpers(&mut self) -> [Register; 2] {
        while self.helpers.len() <= self.open.len() {
            let pair = [self.code.new_register(), self.code.new_register()];
            self.helpers.push(pair);
        }
        self.helpers[self.open.len()]
    }

    fn emit(&mut self, ops: impl IntoIterator<Item = Op>) {
        self.code.extend(self.note, ops);
    }
}

/// Whether running a short arm many times is the same as running it once.
fn can_repeat(arm: &[Instruction]) -> bool {
    const MAX_LENGTH: usize = 8;
    let is_written = |register| arm.iter().any(|i| i.op.written() == Some(register));
    let is_reset = |earlier: &[Instruction], r| earlier.iter().any(|i| i.op == Op::Zero(r));
    arm.len() <= MAX_LENGTH
        && arm.iter().enumerate().all(|(place, i)| match i.op {
            Op::Zero(_) => true,
            Op::Copy(_, source) => !is_written(source),
            Op::Increment(register) => is_reset(&arm[..place], register),
            _ => false,
        })
}
