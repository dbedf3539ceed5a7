//! The programs of LOOP and of WHILE. `END` does not count towards the size.

use super::{Grammar, Register, Registers};

pub(super) struct Blocks {
    pub size: usize,
    pub registers: Registers,
    pub is_while: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Line {
    Increment(Register),
    Decrement(Register),
    Zero(Register),
    Copy { to: Register, from: Register },
    Open(Register),
    End,
}

impl Grammar for Blocks {
    type Symbol = Line;

    fn is_complete(&self, prefix: &[Line]) -> bool {
        measure(prefix) == (self.size, 0)
    }

    fn continuations(&self, prefix: &[Line]) -> Vec<Line> {
        let (size, depth) = measure(prefix);
        let mut lines = Vec::from_iter((depth > 0).then_some(Line::End));
        if size == self.size {
            return lines;
        }
        let mentioned = || prefix.iter().map(|line| line.highest_register());
        for register in self.registers.after(mentioned()) {
            lines.push(Line::Increment(register));
            lines.extend(self.is_while.then_some(Line::Decrement(register)));
            lines.push(Line::Zero(register));
            let sources = self.registers.after(mentioned().chain([register]));
            lines.extend(sources.map(|from| Line::Copy { to: register, from }));
            lines.push(Line::Open(register));
        }
        lines
    }

    fn text(&self, program: &[Line]) -> String {
        let mut text = String::new();
        let mut depth = 0;
        for &line in program {
            depth -= usize::from(line == Line::End);
            text.extend([&"  ".repeat(depth), &self.code(line), "\n"]);
            depth += usize::from(matches!(line, Line::Open(_)));
        }
        text
    }
}

impl Blocks {
    fn code(&self, line: Line) -> String {
        let name = |register| self.registers.variable(register);
        match line {
            Line::Increment(register) => format!("{0} <- {0} + 1", name(register)),
            Line::Decrement(register) => format!("{0} <- {0} - 1", name(register)),
            Line::Zero(register) => format!("{} <- 0", name(register)),
            Line::Copy { to, from } => format!("{} <- {}", name(to), name(from)),
            Line::Open(register) if self.is_while => format!("WHILE {} != 0 DO", name(register)),
            Line::Open(register) => format!("LOOP {}", name(register)),
            Line::End => "END".to_owned(),
        }
    }
}

impl Line {
    fn highest_register(self) -> Register {
        match self {
            Self::Increment(register)
            | Self::Decrement(register)
            | Self::Zero(register)
            | Self::Open(register) => register,
            Self::Copy { to, from } => to.max(from),
            Self::End => 0,
        }
    }
}

/// The size of a prefix, and how many of its blocks are still open.
fn measure(prefix: &[Line]) -> (usize, usize) {
    let opened = prefix
        .iter()
        .filter(|line| matches!(line, Line::Open(_)))
        .count();
    let closed = prefix.iter().filter(|&&line| line == Line::End).count();
    (prefix.len() - closed, opened - closed)
}
