//! Which registers are still needed, and which are surely 0, at each instruction.
//!
//! Both questions are answered for 64 registers at a time, so memory stays linear in the code.

use super::code::{Code, Op, Register};
use crate::limit::{Deadline, Limit};

/// An answer about an instruction's subject, and about the source of a copy.
#[derive(Clone, Copy, Default)]
pub(super) struct Answer {
    pub subject: bool,
    pub source: bool,
}

/// Whether the value that a register has after each instruction can be read.
pub(super) fn needed_after(code: &Code, deadline: &Deadline) -> Result<Vec<Answer>, Limit> {
    let end = code.instructions.len();
    let mut earlier = vec![Vec::new(); end + 1];
    for (place, successors) in successors(code).iter().enumerate() {
        (successors.iter().flatten()).for_each(|&next| earlier[next].push(place));
    }
    answers(code, deadline, |word| {
        let mut after = vec![0; end + 1];
        after[end] = word.bit(code.output);
        solve(&mut after, (0..=end).collect(), |place, needed, spread| {
            let before = match code.instructions.get(place).map(|i| &i.op) {
                Some(op) if op.overwrites() => {
                    let target = word.bits(op.written());
                    let sources = word.bits(op.sources().iter().copied());
                    needed & !target | sources
                }
                // Counting a register up or down gives it no reader.
                Some(op) if op.written().is_none() => needed | word.bits(op.subject()),
                _ => needed,
            };
            earlier[place].iter().for_each(|&from| spread(from, before));
        });
        after
    })
}

/// Whether a register can be other than 0 on arriving at each instruction.
pub(super) fn nonzero_before(code: &Code, deadline: &Deadline) -> Result<Vec<Answer>, Limit> {
    let successors = successors(code);
    answers(code, deadline, |word| {
        let mut before = vec![0; successors.len() + 1];
        before[0] = word.bits(code.inputs.iter().flatten().copied());
        let pending = (0..successors.len()).rev().collect();
        solve(&mut before, pending, |place, nonzero, spread| {
            let Some(&[if_nonzero, if_zero]) = successors.get(place) else {
                return;
            };
            let op = &code.instructions[place].op;
            let subject = word.bits(op.subject());
            let (first, second) = match op {
                Op::Zero(_) => (nonzero & !subject, 0),
                Op::While(_) | Op::If(_) | Op::JumpIf(..) => (nonzero, nonzero & !subject),
                Op::Decrement(_) | Op::Subtract(..) => (nonzero, 0),
                _ => (nonzero | word.bits(op.written()), nonzero),
            };
            if_nonzero.into_iter().for_each(|next| spread(next, first));
            if_zero.into_iter().for_each(|next| spread(next, second));
        });
        before
    })
}

/// The 64 registers with this index divided by 64.
#[derive(Clone, Copy)]
struct Word(u32);

impl Word {
    fn bit(self, register: Register) -> u64 {
        u64::from(register.0 / 64 == self.0) << (register.0 % 64)
    }

    fn bits(self, registers: impl IntoIterator<Item = Register>) -> u64 {
        registers.into_iter().fold(0, |bits, r| bits | self.bit(r))
    }
}

fn answers(
    code: &Code,
    deadline: &Deadline,
    solve_word: impl Fn(Word) -> Vec<u64>,
) -> Result<Vec<Answer>, Limit> {
    let mut answers = vec![Answer::default(); code.instructions.len()];
    let mut is_used = vec![false; code.registers.div_ceil(64) as usize];
    (code.ops().flat_map(Op::registers)).for_each(|register| is_used[register.index() / 64] = true);
    for word in (0..)
        .zip(is_used)
        .filter_map(|(index, is_used)| is_used.then_some(Word(index)))
    {
        deadline.check()?;
        for ((answer, op), bits) in answers.iter_mut().zip(code.ops()).zip(solve_word(word)) {
            answer.subject |= bits & word.bits(op.subject()) != 0;
            answer.source |= bits & word.bits(op.sources().first().copied()) != 0;
        }
    }
    Ok(answers)
}

/// Grows `facts` until `transfer` spreads nothing new.
fn solve(
    facts: &mut [u64],
    mut pending: Vec<usize>,
    transfer: impl Fn(usize, u64, &mut dyn FnMut(usize, u64)),
) {
    let mut is_pending = vec![false; facts.len()];
    pending.iter().for_each(|&place| is_pending[place] = true);
    while let Some(place) = pending.pop() {
        is_pending[place] = false;
        transfer(place, facts[place], &mut |next, bits| {
            if facts[next] | bits != facts[next] {
                facts[next] |= bits;
                if !std::mem::replace(&mut is_pending[next], true) {
                    pending.push(next);
                }
            }
        });
    }
}

/// Where each instruction can lead; for a test, first if the register is not 0 and then if it is.
fn successors(code: &Code) -> Vec<[Option<usize>; 2]> {
    let partners = code.partners();
    let mut places = vec![0; code.labels as usize];
    for (place, op) in code.ops().enumerate() {
        if let Op::Label(label) = op {
            places[label.0 as usize] = place;
        }
    }
    let ways = |(place, op): (usize, &Op)| {
        let (next, partner) = (Some(place + 1), partners[place]);
        let target = op.target().map(|label| places[label.0 as usize]);
        match op {
            Op::Loop(_) | Op::While(_) | Op::If(_) => [next, Some(partner + 1)],
            Op::Else => [Some(partner), None],
            Op::End => match code.instructions[partner].op {
                Op::Loop(_) => [Some(partner + 1), next],
                Op::While(_) => [Some(partner), None],
                _ => [next, None],
            },
            Op::Jump(_) => [target, None],
            Op::JumpIf(..) | Op::JumpIfEqual(..) => [target, next],
            _ => [next, None],
        }
    };
    code.ops().enumerate().map(ways).collect()
}
