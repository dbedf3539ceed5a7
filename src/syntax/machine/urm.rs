//! Cutland's unlimited register machine: `Z(n)`, `S(n)`, `T(m,n)` and `J(m,n,q)`.

use super::line::Line;
use super::{Code, Registers};
use crate::ir::machine::Instruction;
use crate::syntax::diagnostic::{Problem, Problems};
use crate::syntax::text::Parse;

/// Whether the line is an instruction, and whether a number before it or another after it makes
/// that sure.
pub(super) fn recognise(mut line: Line<'_>) -> Option<bool> {
    let is_numbered = own_number(&mut line).is_some();
    instruction(&mut line, 0, &mut Registers::default()).ok()?;
    (line.is_over() || line.eat(&[";", ",", "."])).then(|| is_numbered || starts_instruction(line))
}

pub(super) fn read<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    registers: &mut Registers,
    problems: &mut Problems,
) -> Code {
    let (mut code, mut first, mut place) = (Code::new(), 1, 0);
    for mut line in lines {
        loop {
            let start = line.here();
            match own_number(&mut line) {
                Some(0) if place == 0 => first = 0,
                Some(number) if number != first + place => {
                    let message = format!(
                        "this is instruction {}, but is numbered {number}",
                        first + place
                    );
                    problems.add(
                        Problem::error(line.since(start), message)
                            .help("a jump counts instructions"),
                    );
                }
                _ => {}
            }
            let (start, read) = (line.here(), instruction(&mut line, place, registers));
            place += 1;
            match read {
                Ok(read) => code.push((read, line.since(start))),
                Err(problem) => break problems.add(problem),
            }
            // After a `;`, whatever does not start like an instruction is a comment.
            if line.eat(&[";"]) && !starts_instruction(line) {
                break;
            }
            line.eat(&[",", "."]);
            if line.is_over() {
                break;
            }
        }
    }
    for (instruction, _) in &mut code {
        if let Instruction::JumpIfEqual(.., target) = instruction {
            *target = target.checked_sub(first).unwrap_or(usize::MAX);
        }
    }
    code
}

pub(super) fn starts_instruction(mut line: Line<'_>) -> bool {
    own_number(&mut line);
    line.eat(&["Z", "S", "T", "C", "J"]) && line.eat(&["("])
}

/// `3.`, `3:`, `3)`, `(3)` or `I3`.
fn own_number(line: &mut Line<'_>) -> Option<usize> {
    let mut ahead = *line;
    ahead.eat(&["I", "(", "["]);
    let number = ahead.number("").ok()?;
    ahead.eat(&[".", ":", ")", "]"]);
    *line = ahead;
    Some(number)
}

/// A jump's target is left as it is written.
fn instruction(line: &mut Line<'_>, place: usize, registers: &mut Registers) -> Parse<Instruction> {
    let Some(letter) = ["Z", "S", "T", "C", "J"]
        .into_iter()
        .find(|it| line.eat(&[it]))
    else {
        return Err(line.expected("`Z(n)`, `S(n)`, `T(m,n)` or `J(m,n,q)`"));
    };
    let mut register = |before| {
        line.expect(&[before])?;
        Ok(registers.var(line.register(1)?))
    };
    let first = register("(")?;
    let instruction = match letter {
        "Z" => Instruction::Zero(first),
        "S" => Instruction::Increment(first, place + 1),
        "J" => {
            let second = register(",")?;
            line.expect(&[","])?;
            Instruction::JumpIfEqual(first, second, line.number("an instruction's number")?)
        }
        _ => Instruction::Transfer(first, register(",")?),
    };
    line.expect(&[")"]).map(|()| instruction)
}
