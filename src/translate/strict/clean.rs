//! Drops instructions that change nothing that matters. A loop that may not end always stays.

use super::code::{Code, Instruction, Op, Register};
use super::flow::{needed_after, nonzero_before};
use crate::limit::{Deadline, Limit};

/// Dropping code can leave more dead. A few rounds get all but contrived chains.
const MAX_ROUNDS: usize = 6;

pub(super) fn drop_dead_code(code: &mut Code, deadline: &Deadline) -> Result<(), Limit> {
    for _ in 0..MAX_ROUNDS {
        let needed = needed_after(code, deadline)?;
        let is_dead = |place: usize, op: &Op| op.written().is_some() && !needed[place].subject;
        if !drop_where(code, is_dead) {
            break;
        }
    }
    Ok(())
}

/// Drops resets and decrements of a register that is 0 already, and loops that it keeps from running.
pub(super) fn drop_work_on_zeros(code: &mut Code, deadline: &Deadline) -> Result<(), Limit> {
    for _ in 0..MAX_ROUNDS {
        let (nonzero, partners) = (nonzero_before(code, deadline)?, code.partners());
        let mut idle_until = 0;
        let is_idle = |place: usize, op: &Op| {
            let is_zero = !nonzero[place].subject;
            if is_zero && matches!(op, Op::Loop(_) | Op::While(_)) {
                idle_until = idle_until.max(partners[place] + 1);
            }
            let keeps_zero = match op {
                Op::Zero(_) | Op::Decrement(_) | Op::Subtract(..) => true,
                Op::Copy(..) => !nonzero[place].source,
                _ => false,
            };
            // Labels stay, since a jump that is never taken may still name one.
            (place < idle_until && !matches!(op, Op::Label(_))) || (is_zero && keeps_zero)
        };
        if !drop_where(code, is_idle) {
            break;
        }
    }
    Ok(())
}

/// Where one register's life ends in a copy with which another's begins, uses one for both.
pub(super) fn merge_copies(code: &mut Code) {
    let mut first = vec![usize::MAX; code.registers as usize];
    let mut last = vec![0; code.registers as usize];
    for (place, op) in code.ops().enumerate() {
        for register in op.registers() {
            first[register.index()] = first[register.index()].min(place);
            last[register.index()] = place;
        }
    }
    let mut is_input = vec![false; code.registers as usize];
    (code.inputs.iter().flatten()).for_each(|input| is_input[input.index()] = true);
    let mut merged: Vec<_> = (0..code.registers).map(Register).collect();
    let runs_once = runs_once(code);
    for (place, op) in code.ops().enumerate() {
        if let Op::Copy(new, old) = *op
            && runs_once[place]
            && (first[new.index()], last[old.index()]) == (place, place)
            && old != code.output
            && !is_input[new.index()]
        {
            let old = merged[old.index()];
            if new != code.output {
                merged[new.index()] = old;
            } else if !is_input[old.index()] {
                let others = merged.iter_mut().filter(|register| **register == old);
                others.for_each(|register| *register = new);
            }
        }
    }
    for instruction in &mut code.instructions {
        instruction.op.rename(|register| merged[register.index()]);
    }
    drop_where(code, |_, op| matches!(op, Op::Copy(a, b) if a == b));
}

/// Whether each instruction lies outside all blocks, with no jump across it.
fn runs_once(code: &Code) -> Vec<bool> {
    let label_of = |op: &Op| match op {
        Op::Label(label) => Some(label.0 as usize),
        _ => op.target().map(|label| label.0 as usize),
    };
    let mut last_mention = vec![0; code.labels as usize];
    for (place, op) in code.ops().enumerate() {
        (label_of(op).into_iter()).for_each(|label| last_mention[label] = place);
    }
    let partners = code.partners();
    let mut covered_until = 0;
    let is_free = |(place, op): (usize, &Op)| {
        let reach = label_of(op).map_or(partners[place], |label| last_mention[label]);
        covered_until = covered_until.max(reach);
        covered_until <= place
    };
    code.ops().enumerate().map(is_free).collect()
}

/// Also drops the `LOOP`s and `IF`s that are left empty. Says whether anything went.
fn drop_where(code: &mut Code, mut is_dropped: impl FnMut(usize, &Op) -> bool) -> bool {
    let before = code.instructions.len();
    let mut kept: Vec<Instruction> = Vec::with_capacity(before);
    for (place, instruction) in code.instructions.drain(..).enumerate() {
        if is_dropped(place, &instruction.op) {
            continue;
        }
        if instruction.op == Op::End {
            kept.pop_if(|last| last.op == Op::Else);
            let is_empty = |last: &mut Instruction| matches!(last.op, Op::Loop(_) | Op::If(_));
            if kept.pop_if(is_empty).is_some() {
                continue;
            }
        }
        kept.push(instruction);
    }
    code.instructions = kept;
    code.instructions.len() < before
}
