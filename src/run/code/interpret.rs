//! Interprets register code for as long as machine words are enough.

use super::registers::LARGEST_WORD;
use super::{Code, Instruction, Operand, Operation, Pc, Sprint};
use crate::ir::Operator;

/// See [`Code::sprint`].
pub(super) fn sprint(code: &Code, mut pc: Pc, words: &mut [u64], countdowns: &mut [u32]) -> Sprint {
    let mut steps = 0;
    loop {
        let link = match &code[pc] {
            Instruction::Set {
                target,
                value,
                next,
            } => {
                let Some(value) = compute(value, words) else {
                    break;
                };
                words[target.index()] = value;
                next
            }
            Instruction::Branch { test, yes, no } => match compute(test, words) {
                Some(0) => no,
                Some(_) => yes,
                None => break,
            },
            Instruction::Head { index, next } if countdowns[*index] > 0 => {
                countdowns[*index] -= 1;
                next
            }
            Instruction::Head { .. } | Instruction::Call { .. } | Instruction::Return => break,
        };
        steps += u64::from(link.steps);
        pc = link.to;
    }
    Sprint { pc, steps }
}

#[inline(always)]
fn compute(operation: &Operation, words: &[u64]) -> Option<u64> {
    let read = |operand| match operand {
        Operand::Register(register) => words[register.index()],
        Operand::Word(word) => word,
        Operand::Large(_) => u64::MAX,
    };
    let (a, b) = (read(operation.left), read(operation.right));
    if a | b > LARGEST_WORD {
        return None;
    }
    let value = match operation.operator {
        Operator::Add => a + b,
        Operator::Sub => a.saturating_sub(b),
        Operator::Mul => a.checked_mul(b)?,
        Operator::Div => a.checked_div(b).unwrap_or(0),
        Operator::Rem => a.checked_rem(b).unwrap_or(a),
        Operator::Pow => a.checked_pow(b.try_into().ok()?)?,
        Operator::Eq => (a == b).into(),
        Operator::Ne => (a != b).into(),
        Operator::Lt => (a < b).into(),
        Operator::Le => (a <= b).into(),
        Operator::Gt => (a > b).into(),
        Operator::Ge => (a >= b).into(),
        Operator::And => (a != 0 && b != 0).into(),
        Operator::Or => (a | b != 0).into(),
    };
    (value <= LARGEST_WORD).then_some(value)
}
