//! Minsky's register machine: `L0: R1+ -> L1`, `L1: R1- -> L2, L3` and `L3: HALT`.

use rustc_hash::FxHashMap;

use super::line::Line;
use super::{Code, Registers};
use crate::ir::machine::Instruction;
use crate::syntax::diagnostic::{Problem, Problems};
use crate::syntax::text::Parse;

const ARROWS: [&str; 7] = ["->", "→", "⟶", "=>", "−>", "\\to", "\\rightarrow"];

/// Whether the line is an instruction that no other language has.
pub(super) fn recognise(mut line: Line<'_>) -> bool {
    let read = instruction(&mut line, &mut Registers::default());
    read.is_ok_and(|(_, it)| it != Instruction::Halt)
}

pub(super) fn read<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    registers: &mut Registers,
    problems: &mut Problems,
) -> Code {
    let (mut code, mut places) = (Code::new(), FxHashMap::default());
    for mut line in lines {
        loop {
            let start = line.here();
            let (own, read) = match instruction(&mut line, registers) {
                Ok(read) => read,
                Err(problem) => break problems.add(problem),
            };
            let span = line.since(start);
            if places.insert(own, code.len()).is_some() {
                problems.add(Problem::error(
                    span,
                    format!("the label `L{own}` is repeated"),
                ));
            } else if own == 0 && !code.is_empty() {
                problems.add(Problem::error(
                    span,
                    "a machine starts at `L0`, so that must come first",
                ));
            }
            code.push((read, span));
            if (line.eat(&[";"]) && label(&mut { line }).is_err()) || line.is_over() {
                break;
            }
        }
    }
    for (instruction, span) in &mut code {
        let targets = match instruction {
            Instruction::Increment(_, next) => [Some(next), None],
            Instruction::Decrement(_, next, if_zero) => [Some(next), Some(if_zero)],
            _ => [None, None],
        };
        for target in targets.into_iter().flatten() {
            *target = places.get(target).copied().unwrap_or_else(|| {
                let message =
                    format!("no instruction has the label `L{target}`, so this jump halts");
                problems.add(Problem::warning(*span, message));
                usize::MAX
            });
        }
    }
    code
}

fn label(line: &mut Line<'_>) -> Parse<usize> {
    line.eat(&["L"]);
    line.number("a label such as `L0`")
}

/// Its own label, and the instruction with labels for places.
fn instruction(line: &mut Line<'_>, registers: &mut Registers) -> Parse<(usize, Instruction)> {
    let own = label(line)?;
    line.expect(&[":"])?;
    if line.eat(&["HALT", "STOP"]) {
        return Ok((own, Instruction::Halt));
    }
    let register = registers.var(line.register(0)?);
    let adds = line.eat(&["+", "⁺"]);
    if !adds && !line.eat(&["-", "−", "⁻", "–"]) {
        return Err(line.expected("`+` or `-`"));
    }
    line.expect(&ARROWS)?;
    let next = label(line)?;
    if adds {
        return Ok((own, Instruction::Increment(register, next)));
    }
    line.expect(&[","])?;
    Ok((own, Instruction::Decrement(register, next, label(line)?)))
}
