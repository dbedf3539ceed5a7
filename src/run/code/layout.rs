//! What machine code should know of register code: what is used most, and which branches are short.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Code, Instruction, Link, Operand, Operation};
use crate::ir::{Operator, Var};

const MAX_ARM_LENGTH: usize = 3;
/// Each loop around an instruction is taken to run it `2 ^ 3` times as often, up to this depth.
const MAX_DEPTH: i64 = 10;

/// Something that a sprint reads and writes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    Word(Var),
    Countdown(usize),
}

/// One way from a branch: at most one of the program's assignments, with its temporaries first.
pub(super) struct Arm {
    pub assignments: Vec<(Var, Operation)>,
    /// Where it joins the other, and its steps from the branch on.
    pub end: Link,
}

impl Arm {
    pub fn target(&self) -> Option<Var> {
        self.assignments.last().map(|&(target, _)| target)
    }
}

/// The slots that the innermost loops use most.
pub(super) fn busiest(code: &Code, count: usize) -> Vec<Slot> {
    // A jump backwards closes a loop over the instructions in between.
    let mut loop_ends = BTreeMap::new();
    for (pc, instruction) in code.instructions.iter().enumerate() {
        let targets = links(instruction).map(|link| link.to as usize);
        loop_ends.extend(targets.filter(|&to| to <= pc).map(|to| (to, pc)));
    }
    let mut deepens = vec![0i64; code.instructions.len() + 1];
    for (start, end) in loop_ends {
        deepens[start] += 1;
        deepens[end + 1] -= 1;
    }
    let (mut weights, mut depth) = (BTreeMap::<Slot, u64>::new(), 0);
    for (instruction, change) in code.instructions.iter().zip(deepens) {
        depth += change;
        for slot in slots(instruction).into_iter().filter(|_| depth > 0) {
            *weights.entry(slot).or_default() += 1 << (3 * depth.min(MAX_DEPTH));
        }
    }
    let mut slots = Vec::from_iter(weights);
    slots.sort_by_key(|&(_, weight)| Reverse(weight));
    slots
        .into_iter()
        .take(count)
        .map(|(slot, _)| slot)
        .collect()
}

/// The two arms of a branch, if they soon meet and doing both costs less than a wrong guess.
pub(super) fn short_arms(code: &Code, yes: Link, no: Link) -> Option<[Arm; 2]> {
    let empty = |end| {
        Some(Arm {
            assignments: Vec::new(),
            end,
        })
    };
    let choices = [
        [arm(code, yes), arm(code, no)],
        [arm(code, yes), empty(no)],
        [empty(yes), arm(code, no)],
    ];
    let whole = choices
        .into_iter()
        .filter_map(|[first, second]| Some([first?, second?]));
    whole
        .into_iter()
        .find(|[first, second]| first.end.to == second.end.to)
}

fn arm(code: &Code, mut end: Link) -> Option<Arm> {
    let mut assignments = Vec::new();
    while assignments.len() < MAX_ARM_LENGTH
        && let Instruction::Set {
            target,
            value,
            next,
        } = code[end.to]
    {
        let is_slow = matches!(
            (value.operator, value.right),
            (Operator::Pow, _) | (Operator::Div | Operator::Rem, Operand::Register(_))
        );
        if is_slow {
            break;
        }
        assignments.push((target, value));
        end = Link {
            to: next.to,
            steps: end.steps + next.steps,
        };
        if target.index() < code.variables {
            return Some(Arm { assignments, end });
        }
    }
    None
}

fn links(instruction: &Instruction) -> impl Iterator<Item = Link> {
    let links = match *instruction {
        Instruction::Set { next, .. }
        | Instruction::Call { next, .. }
        | Instruction::Head { next, .. } => [Some(next), None],
        Instruction::Branch { yes, no, .. } => [Some(yes), Some(no)],
        Instruction::Return => [None, None],
    };
    links.into_iter().flatten()
}

fn slots(instruction: &Instruction) -> Vec<Slot> {
    let operands = match *instruction {
        Instruction::Set { target, value, .. } => {
            vec![Operand::Register(target), value.left, value.right]
        }
        Instruction::Branch { test, .. } => vec![test.left, test.right],
        Instruction::Head { index, .. } => return vec![Slot::Countdown(index); 2],
        Instruction::Call { .. } | Instruction::Return => Vec::new(),
    };
    let words = operands.into_iter().filter_map(|operand| match operand {
        Operand::Register(register) => Some(Slot::Word(register)),
        _ => None,
    });
    words.collect()
}
