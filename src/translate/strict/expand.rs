//! Statements as counter code.

use rustc_hash::FxHashMap;

use super::arithmetic::set;
use super::calls::Usage;
use super::code::{Code, Label, Note, Op, Register};
use crate::ir::{Body, Expr, Language, Operator, Program, Statement, StatementKind, Var};
use crate::limit::{Deadline, Limit, deeper};
use crate::syntax::Macro;
use crate::translate::build::{negation, zero_test};
use crate::translate::jumps::EXIT_LABEL;

pub(super) type Expanded<T = ()> = Result<T, Limit>;

pub(super) struct Expander<'a> {
    pub program: &'a Program,
    pub usages: &'a [Usage],
    pub target: Language,
    pub code: Code,
    pub frame: Frame<'a>,
    /// The register that the value being computed is meant for.
    pub destination: Option<Register>,
    /// Temporaries are handed out as from a stack, so that few are needed.
    next_temporary: u32,
    note: u32,
    deadline: &'a Deadline,
}

/// One call of a function.
pub(super) struct Frame<'a> {
    pub registers: Vec<Register>,
    pub usage: &'a Usage,
    pub labels: FxHashMap<&'a str, Label>,
}

pub(super) fn expand(
    program: &Program,
    target: Language,
    allow: &[Macro],
    deadline: &Deadline,
) -> Expanded<Code> {
    let usages: Vec<_> = program.functions.iter().map(Usage::new).collect();
    let main = &program.functions[program.main.index()];
    let variables = main.signature.variables.len() as u32;
    let register = |var: Var| Register(var.0);
    let inputs = main.signature.inputs.iter();
    let mut expander = Expander {
        program,
        usages: &usages,
        target,
        code: Code {
            instructions: Vec::new(),
            notes: vec![Note::default()],
            registers: variables,
            labels: 0,
            allow: allow.to_vec(),
            inputs: inputs.map(|input| input.map(register)).collect(),
            output: register(main.signature.output),
        },
        frame: Frame {
            registers: (0..variables).map(Register).collect(),
            usage: &usages[program.main.index()],
            labels: FxHashMap::default(),
        },
        destination: None,
        next_temporary: variables,
        note: 0,
        deadline,
    };
    expander.body(&main.body)?;
    Ok(expander.code)
}

impl<'a> Expander<'a> {
    pub fn body(&mut self, body: &'a Body) -> Expanded {
        if let Body::Block(block) = body {
            self.block(block)?;
        }
        if let Some(&exit) = self.frame.labels.get(EXIT_LABEL) {
            self.emit([Op::Label(exit)]);
        }
        Ok(())
    }

    pub fn emit(&mut self, ops: impl IntoIterator<Item = Op>) {
        self.code.extend(self.note, ops);
    }

    /// A register with any value in it, free until the enclosing [`Self::scoped`] ends.
    pub fn temporary(&mut self) -> Register {
        self.next_temporary += 1;
        self.code.registers = self.code.registers.max(self.next_temporary);
        Register(self.next_temporary - 1)
    }

    /// One level of the expansion, within the limits.
    pub fn scoped(&mut self, work: impl FnOnce(&mut Self) -> Expanded) -> Expanded {
        self.code.check_size()?;
        let in_use = self.next_temporary;
        deeper(|| work(self))?;
        self.next_temporary = in_use;
        Ok(())
    }

    pub fn register(&self, var: Var) -> Register {
        self.frame.registers[var.index()]
    }

    fn block(&mut self, block: &'a [Statement]) -> Expanded {
        let outer = self.note;
        for statement in block {
            self.note = self.note_for(statement, outer);
            if self.note.is_multiple_of(1024) {
                self.deadline.check()?;
            }
            for label in &statement.labels {
                let label = self.label(label);
                self.emit([Op::Label(label)]);
            }
            self.scoped(|this| this.statement(&statement.kind))?;
        }
        self.note = outer;
        Ok(())
    }

    /// Text from another file is put down to the line of the program's own that calls it.
    fn note_for(&mut self, statement: &Statement, outer: u32) -> u32 {
        let is_own = statement.span.source == 0 && statement.span.line != 0;
        let span = match is_own {
            true => statement.span,
            false => self.code.notes[outer as usize].span,
        };
        let comment = statement.comment.clone();
        self.code.notes.push(Note { span, comment });
        self.code.notes.len() as u32 - 1
    }

    fn statement(&mut self, kind: &'a StatementKind) -> Expanded {
        match kind {
            StatementKind::Assign(var, value) => self.assign(self.register(*var), value)?,
            StatementKind::Goto(label) => {
                let label = self.label(label);
                self.emit([Op::Jump(label)]);
            }
            StatementKind::IfGoto(condition, label) => {
                let label = self.label(label);
                self.jump_if(condition, label)?;
            }
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => self.conditional(condition, then, otherwise)?,
            StatementKind::Loop { count, body } => {
                let count = self.operand(count)?;
                self.enclosed(Op::Loop(count), body)?;
            }
            StatementKind::While { condition, body } => self.while_loop(condition, body)?,
            StatementKind::Skip | StatementKind::Mark => {}
            StatementKind::Halt => unreachable!("the graph gives HALT as a jump"),
        }
        Ok(())
    }

    fn assign(&mut self, target: Register, value: &Expr) -> Expanded {
        if self.may_keep(value) {
            return self.keep(target, value, false);
        }
        if value.variables().all(|var| self.register(var) != target) {
            return self.compute(target, value);
        }
        let (start, result) = (self.code.instructions.len(), self.temporary());
        self.destination = Some(target);
        self.compute(result, value)?;
        if !self.work_in_place(start, result, target) {
            self.emit([Op::Copy(target, result)]);
        }
        Ok(())
    }

    /// Lets the code from `start` on use `target` for `result`, if it is done with `target` by then.
    fn work_in_place(&mut self, start: usize, result: Register, target: Register) -> bool {
        let code = &mut self.code.instructions[start..];
        let Some(first) = code.iter().position(|i| i.op.mentions(result)) else {
            return false;
        };
        let (before, after) = (&code[..first], &code[first + 1..]);
        let count = |is: fn(&Op) -> bool| before.iter().filter(|i| is(&i.op)).count();
        let runs_once = count(Op::opens_block) == count(|op| *op == Op::End)
            && count(|op| matches!(op, Op::Label(_))) == 0;
        if !runs_once || after.iter().any(|i| i.op.mentions(target)) {
            return false;
        }
        for instruction in &mut code[first..] {
            (instruction.op).rename(|r| if r == result { target } else { r });
        }
        if code[first].op == Op::Copy(target, target) {
            self.code.instructions.remove(start + first);
        }
        true
    }

    fn conditional(
        &mut self,
        condition: &Expr,
        then: &'a [Statement],
        otherwise: &'a [Statement],
    ) -> Expanded {
        if self.target == Language::Loop
            && otherwise.is_empty()
            && let (Expr::Var(var), true) = zero_test(condition)
            && self.frame.usage.is_flag(*var)
        {
            return self.enclosed(Op::Loop(self.register(*var)), then);
        }
        let (tested, positive) = self.test(condition)?;
        let arms = if positive {
            (then, otherwise)
        } else {
            (otherwise, then)
        };
        self.emit([Op::If(tested)]);
        self.block(arms.0)?;
        self.enclosed(Op::Else, arms.1)
    }

    fn while_loop(&mut self, condition: &Expr, body: &'a [Statement]) -> Expanded {
        if let (Expr::Var(var), true) = zero_test(condition) {
            return self.enclosed(Op::While(self.register(*var)), body);
        }
        if matches!(self.target, Language::S | Language::Goto) {
            let (top, end) = (self.code.new_label(), self.code.new_label());
            self.emit([Op::Label(top)]);
            self.scoped(|this| this.jump_if(&negation(condition.clone()), end))?;
            self.block(body)?;
            self.emit([Op::Jump(top), Op::Label(end)]);
            return Ok(());
        }
        // The test is written once, inside the loop, and asks for another pass if it holds.
        let again = self.temporary();
        self.emit(set(again, true));
        self.emit([Op::While(again), Op::Zero(again)]);
        let (tested, positive) = self.test(condition)?;
        self.emit([Op::If(tested)]);
        self.emit((!positive).then_some(Op::Else));
        self.block(body)?;
        self.emit([Op::Increment(again), Op::End, Op::End]);
        Ok(())
    }

    fn jump_if(&mut self, condition: &Expr, label: Label) -> Expanded {
        if self.may_keep(condition)
            && condition.variables().next().is_some()
            && !matches!(zero_test(condition), (Expr::Var(_), true))
        {
            let tested = self.temporary();
            self.keep(tested, condition, true)?;
            self.emit([Op::JumpIf(tested, label)]);
        } else if self.target == Language::Goto
            && let Expr::Binary(operator @ (Operator::Eq | Operator::Ne), left, right) = condition
            && let Expr::Number(value) = &**right
        {
            let (tested, value) = (self.operand(left)?, Box::new(value.clone()));
            let jump = |label| Op::JumpIfEqual(tested, value, label);
            self.jump_or_skip(jump, *operator == Operator::Eq, label);
        } else {
            let (tested, positive) = self.test(condition)?;
            self.jump_or_skip(|label| Op::JumpIf(tested, label), positive, label);
        }
        Ok(())
    }

    /// Goes to `label` if `jump` is `taken`.
    fn jump_or_skip(&mut self, jump: impl FnOnce(Label) -> Op, taken: bool, label: Label) {
        if taken {
            return self.emit([jump(label)]);
        }
        let next = self.code.new_label();
        self.emit([jump(next), Op::Jump(label), Op::Label(next)]);
    }

    fn enclosed(&mut self, opener: Op, body: &'a [Statement]) -> Expanded {
        self.emit([opener]);
        self.block(body)?;
        self.emit([Op::End]);
        Ok(())
    }

    fn label(&mut self, name: &'a str) -> Label {
        let label = self.frame.labels.entry(name);
        *label.or_insert_with(|| self.code.new_label())
    }
}
