//! The two register machines.

use super::Printer;
use crate::ir::machine::{Instruction, instructions};
use crate::ir::{Language, Signature, Statement, Var};

impl Printer<'_> {
    pub(super) fn machine(&mut self, signature: &Signature, body: &[Statement]) {
        let (spelling, is_urm) = (self.spelling, self.program.language == Language::Urm);
        let number = |var: Var| signature.variables[var.index()].trim_start_matches('R');
        let label = |place: usize| spelling.name(&format!("L{place}")).into_owned();
        let step = |var: Var, sign| {
            let register = spelling.name(&signature.variables[var.index()]);
            let (raised, arrow) = (spelling.pick("", "", "^"), spelling.pick("->", "→", r"\to"));
            format!("{register}{raised}{sign} {arrow}")
        };
        for (place, (instruction, first)) in
            instructions(body, signature.output).into_iter().enumerate()
        {
            let code = match instruction {
                Instruction::Zero(r) => format!("Z({})", number(r)),
                Instruction::Increment(r, _) if is_urm => format!("S({})", number(r)),
                Instruction::Transfer(from, to) => format!("T({},{})", number(from), number(to)),
                Instruction::JumpIfEqual(a, b, to) => {
                    format!("J({},{},{})", number(a), number(b), to + 1)
                }
                Instruction::Increment(r, next) => format!("{} {}", step(r, '+'), label(next)),
                Instruction::Decrement(r, next, if_zero) => {
                    format!("{} {}, {}", step(r, '-'), label(next), label(if_zero))
                }
                Instruction::Halt => spelling.keyword("HALT").into_owned(),
            };
            let own = match is_urm {
                true => format!("{}.", place + 1),
                false => label(place) + spelling.pick(":", ":", "{:}"),
            };
            let remark = self.page.comment_or_remark(0, first.comment.as_deref());
            self.page.labelled(own, 0, code);
            self.page.remark(remark);
        }
    }
}
