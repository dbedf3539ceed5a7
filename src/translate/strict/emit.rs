//! Counter code as the statements of a strict program.

use num_bigint::BigUint;

use super::code::{Code, Instruction, Label, Op, Register};
use crate::ir::{
    Body, Expr, FunctionId, Language, Operator, Program, Signature, Span, Statement, StatementKind,
    Var,
};
use crate::syntax::Macro;
use crate::translate::build::{assign, decrement, function, is_positive, number};
use crate::translate::jumps::List;

pub(super) fn emit(code: Code, source: &Program, target: Language) -> Program {
    let is_oracle = |function: &&crate::ir::Function| matches!(function.body, Body::Oracle);
    let mut functions: Vec<_> = source.functions.iter().filter(is_oracle).cloned().collect();
    let mut oracles_before = 0;
    let oracle_ids = source.functions.iter().map(|function| {
        oracles_before += u32::from(is_oracle(&function));
        FunctionId(oracles_before.saturating_sub(1))
    });
    let mut writer = Writer {
        oracle_ids: oracle_ids.collect(),
        code,
        target,
        constant: None,
    };
    let body = match target {
        Language::S | Language::Goto => writer.with_jumps(),
        _ => writer.with_blocks(),
    };
    let main = &source.functions[source.main.index()];
    let mut signature: Signature = main.signature.clone();
    (signature.variables).resize(writer.code.registers as usize, String::new());
    let mut translated = function(signature, Body::Block(body));
    translated.comment.clone_from(&main.comment);
    functions.push(translated);
    Program {
        language: target,
        main: FunctionId(functions.len() as u32 - 1),
        functions,
        sources: source.sources.clone(),
    }
}

struct Writer {
    code: Code,
    target: Language,
    oracle_ids: Vec<FunctionId>,
    /// A register that never changes: 1 in S, for its jumps, and 0 in GOTO, for its resets.
    constant: Option<Register>,
}

impl Writer {
    fn with_blocks(&mut self) -> Vec<Statement> {
        let mut open: Vec<(Statement, Vec<Statement>, usize)> = Vec::new();
        let mut block = Vec::new();
        for Instruction { op, note } in std::mem::take(&mut self.code.instructions) {
            let body = Vec::new();
            let kind = match op {
                Op::Loop(count) => StatementKind::Loop {
                    count: value(count),
                    body,
                },
                Op::While(tested) => StatementKind::While {
                    condition: is_positive(var(tested)),
                    body,
                },
                Op::If(tested) => StatementKind::If {
                    condition: is_positive(var(tested)),
                    then: body,
                    otherwise: Vec::new(),
                },
                Op::Else => {
                    let (opener, _, arm) = open.last_mut().expect("blocks are balanced");
                    *opener.kind.blocks_mut().next().expect("an IF has arms") =
                        std::mem::take(&mut block);
                    *arm += 1;
                    continue;
                }
                Op::End => {
                    let (mut opener, outer, arm) = open.pop().expect("blocks are balanced");
                    let body = opener
                        .kind
                        .blocks_mut()
                        .nth(arm)
                        .expect("a block has a body");
                    *body = std::mem::replace(&mut block, outer);
                    block.push(opener);
                    continue;
                }
                _ => self.assignment(&op).kind,
            };
            let mut written = Statement::at(Span::default(), kind);
            self.annotate(&mut written, note);
            match op.opens_block() {
                true => open.push((written, std::mem::take(&mut block), 0)),
                false => block.push(written),
            }
        }
        block
    }

    fn with_jumps(&mut self) -> Vec<Statement> {
        self.blocks_to_jumps();
        self.drop_idle_jumps();
        let instructions = std::mem::take(&mut self.code.instructions);
        let mut list = List::default();
        if !self.has_goto() && instructions.iter().any(|i| matches!(i.op, Op::Jump(_))) {
            let one = self.constant();
            let mut raise = self.assignment(&Op::Increment(one));
            raise.comment = Some("never 0, so that a test of it always jumps".to_owned());
            list.statements.push(raise);
        }
        let mut rest = &instructions[..];
        while let Some(first) = rest.first() {
            let start = list.statements.len();
            rest = self.write_some(rest, &mut list);
            for written in &mut list.statements[start..] {
                self.annotate(written, first.note);
            }
        }
        list.with_labels()
    }

    /// Writes the first instruction or two, and returns the others.
    fn write_some<'a>(
        &mut self,
        code: &'a [Instruction],
        list: &mut List<Label>,
    ) -> &'a [Instruction] {
        let (op, next) = (&code[0].op, code.get(1).map(|i| &i.op));
        let span = Span::default();
        let equals = |r, c: &BigUint| {
            Some(Expr::binary(
                Operator::Eq,
                value(r),
                Expr::number(c.clone()),
            ))
        };
        let is_goto = self.target == Language::Goto;
        match (op, next) {
            (Op::Label(label), _) => list.starts.push((*label, list.statements.len())),
            (Op::Kept(result, kept), Some(Op::JumpIf(tested, label)))
                if kept.is_test && result == tested =>
            {
                list.jump(Some(kept.expr()), *label, span);
                return &code[2..];
            }
            (Op::Jump(label), _) if self.has_goto() => list.jump(None, *label, span),
            (Op::Jump(label), _) => {
                list.jump(Some(is_positive(var(self.constant()))), *label, span)
            }
            (Op::JumpIfEqual(tested, c, label), _) => list.jump(equals(*tested, c), *label, span),
            (Op::JumpIf(tested, label), _) if !is_goto => {
                list.jump(Some(is_positive(var(*tested))), *label, span);
            }
            (Op::JumpIf(tested, label), Some(Op::Jump(otherwise))) => {
                list.jump(equals(*tested, &BigUint::ZERO), *otherwise, span);
                if code.get(2).is_none_or(|i| i.op != Op::Label(*label)) {
                    list.jump(None, *label, span);
                }
                return &code[2..];
            }
            (Op::JumpIf(tested, label), _) => {
                let onward = self.code.new_label();
                list.jump(equals(*tested, &BigUint::ZERO), onward, span);
                list.jump(None, *label, span);
                list.starts.push((onward, list.statements.len()));
            }
            (Op::Zero(target), _) if !is_goto && !self.code.allows(Macro::Zero) => {
                let top = self.code.new_label();
                list.starts.push((top, list.statements.len()));
                list.statements.push(decrement(var(*target)));
                list.jump(Some(is_positive(var(*target))), top, span);
            }
            (Op::Zero(target) | Op::Copy(target, _), _) if is_goto => {
                let source = op.sources().first().copied();
                let source = source.unwrap_or_else(|| self.constant());
                let shift = next
                    .filter(|next| next.written() == Some(*target))
                    .and_then(shift);
                let used = 1 + usize::from(shift.is_some());
                let (operator, amount) = shift.unwrap_or((Operator::Add, number(0)));
                let sum = Expr::binary(operator, value(source), amount);
                list.statements.push(assign(var(*target), sum));
                return &code[used..];
            }
            _ => list.statements.push(self.assignment(op)),
        }
        &code[1..]
    }

    fn blocks_to_jumps(&mut self) {
        let code = &mut self.code;
        // For each open block, what comes at its `Else` if it has one, and at its `End`.
        let mut open: Vec<Vec<Op>> = Vec::new();
        for Instruction { op, note } in std::mem::take(&mut code.instructions) {
            match op {
                Op::While(tested) if self.target == Language::S => {
                    let (body, test) = (code.new_label(), code.new_label());
                    code.extend(note, [Op::Jump(test), Op::Label(body)]);
                    open.push(vec![Op::Label(test), Op::JumpIf(tested, body)]);
                }
                Op::While(tested) | Op::If(tested) => {
                    let (top, body, end) = (code.new_label(), code.new_label(), code.new_label());
                    code.extend(note, [Op::Label(top), Op::JumpIf(tested, body)]);
                    code.extend(note, [Op::Jump(end), Op::Label(body)]);
                    let again = matches!(op, Op::While(_)).then_some(Op::Jump(top));
                    open.push(again.into_iter().chain([Op::Label(end)]).collect());
                }
                Op::Else => {
                    let end = code.new_label();
                    code.extend(note, [Op::Jump(end)]);
                    code.extend(note, open.pop().unwrap_or_default());
                    open.push(vec![Op::Label(end)]);
                }
                Op::End => code.extend(note, open.pop().unwrap_or_default()),
                _ => code.extend(note, [op]),
            }
        }
    }

    /// Sends a jump to a jump straight on, and drops those that nothing reaches or that go nowhere.
    fn drop_idle_jumps(&mut self) {
        let code = &mut self.code;
        let mut onward: Vec<_> = (0..code.labels).map(Label).collect();
        let mut jumps_to = None;
        for op in code.ops().rev() {
            match op {
                Op::Label(label) => {
                    onward[label.0 as usize] = *jumps_to.get_or_insert(*label);
                }
                Op::Jump(label) => jumps_to = Some(onward[label.0 as usize]),
                _ => jumps_to = None,
            }
        }
        let mut is_target = vec![false; onward.len()];
        for instruction in &mut code.instructions {
            if let Op::Jump(l) | Op::JumpIf(_, l) | Op::JumpIfEqual(.., l) = &mut instruction.op {
                *l = onward[l.0 as usize];
                is_target[l.0 as usize] = true;
            }
        }
        let mut kept: Vec<Instruction> = Vec::new();
        for instruction in code.instructions.drain(..) {
            let follows_jump = kept.last().is_some_and(|i| matches!(i.op, Op::Jump(_)));
            match instruction.op {
                Op::Label(label) if !is_target[label.0 as usize] => continue,
                Op::Label(label) => {
                    while kept.pop_if(|i| i.op.target() == Some(label)).is_some() {}
                }
                _ if follows_jump => continue,
                _ => {}
            }
            kept.push(instruction);
        }
        code.instructions = kept;
    }

    fn assignment(&self, op: &Op) -> Statement {
        let target = op.written().expect("the target has no other operation");
        let value = match (op, shift(op)) {
            (_, Some((operator, amount))) => Expr::binary(operator, value(target), amount),
            (Op::Copy(_, source), _) => value(*source),
            (Op::Kept(_, kept), _) => kept.expr(),
            (Op::Oracle(_, call), _) => {
                let arguments = call.1.iter().copied().map(value).collect();
                Expr::Call(self.oracle_ids[call.0.index()], arguments)
            }
            _ => number(0),
        };
        assign(var(target), value)
    }

    /// A remark goes with the first instruction that it is about.
    fn annotate(&mut self, statement: &mut Statement, note: u32) {
        let note = &mut self.code.notes[note as usize];
        statement.span = note.span;
        statement.comment = note.comment.take();
    }

    fn has_goto(&self) -> bool {
        self.target == Language::Goto || self.code.allows(Macro::Goto)
    }

    fn constant(&mut self) -> Register {
        *self
            .constant
            .get_or_insert_with(|| self.code.new_register())
    }
}

/// What the operation adds to its register or takes from it.
fn shift(op: &Op) -> Option<(Operator, Expr)> {
    Some(match op {
        Op::Increment(_) => (Operator::Add, number(1)),
        Op::Decrement(_) => (Operator::Sub, number(1)),
        Op::Add(_, amount) => (Operator::Add, Expr::Number((**amount).clone())),
        Op::Subtract(_, amount) => (Operator::Sub, Expr::Number((**amount).clone())),
        _ => return None,
    })
}

fn var(register: Register) -> Var {
    Var(register.0)
}

fn value(register: Register) -> Expr {
    Expr::Var(var(register))
}
