//! Counter code as the instructions of a register machine.

use rustc_hash::FxHashMap;

use super::code::{Code, Label, MAX_INSTRUCTIONS, Op, Register};
use crate::ir::machine::{Instruction, statements};
use crate::ir::{Body, FunctionId, Language, Program, Span, Var};
use crate::limit::Limit;
use crate::translate::build::function;

/// Until all is written, the places in its instructions are labels.
struct Writer {
    code: Code,
    is_urm: bool,
    written: Vec<(Instruction, Span)>,
    span: Span,
    /// What each label stands for.
    places: FxHashMap<usize, Place>,
    /// For each open block, what its end has to do.
    open: Vec<Ending>,
    /// A register that stays 0, and then two for each depth of nesting.
    helpers: Vec<Var>,
}

#[derive(Clone, Copy)]
enum Place {
    Instruction(usize),
    Label(usize),
}

struct Ending {
    back_to: Option<usize>,
    after: usize,
}

/// For Minsky's machine, the code must have been lowered as for S.
pub(super) fn emit(mut code: Code, source: &Program, target: Language) -> Result<Program, Limit> {
    let instructions = std::mem::take(&mut code.instructions);
    let mut writer = Writer {
        code,
        is_urm: target == Language::Urm,
        written: Vec::new(),
        span: Span::default(),
        places: FxHashMap::default(),
        open: Vec::new(),
        helpers: Vec::new(),
    };
    let mut rest = instructions.iter().peekable();
    while let Some(instruction) = rest.next() {
        writer.span = writer.code.notes[instruction.note as usize].span;
        // Minsky's machine tests by taking 1, which is often what comes next.
        let takes_one = matches!(instruction.op, Op::While(r) | Op::If(r)
            if !writer.is_urm && rest.next_if(|next| next.op == Op::Decrement(r)).is_some());
        writer.operation(&instruction.op, takes_one);
        if writer.written.len() > MAX_INSTRUCTIONS {
            return Err(Limit::Size);
        }
    }
    Ok(writer.finish(source, target))
}

impl Writer {
    fn operation(&mut self, op: &Op, takes_one: bool) {
        match *op {
            Op::Zero(r) if self.is_urm => self.push(Instruction::Zero(var(r))),
            Op::Zero(r) => {
                let (top, after) = (self.here(), self.label());
                self.push(Instruction::Decrement(var(r), top, after));
                self.mark(after);
            }
            Op::Copy(to, from) => self.push(Instruction::Transfer(var(from), var(to))),
            Op::Increment(r) => self.increment(var(r)),
            Op::Decrement(r) => self.decrement(var(r)),
            Op::Loop(r) => {
                let ([count, passes], after) = (self.counters(), self.label());
                self.push(Instruction::Transfer(var(r), count));
                self.push(Instruction::Zero(passes));
                let back_to = Some(self.here());
                self.push(Instruction::JumpIfEqual(passes, count, after));
                self.increment(passes);
                self.open.push(Ending { back_to, after });
            }
            Op::While(r) | Op::If(r) => {
                let (top, after) = (self.here(), self.label());
                self.jump_if_zero(var(r), after, takes_one);
                let back_to = matches!(op, Op::While(_)).then_some(top);
                self.open.push(Ending { back_to, after });
            }
            Op::Else => {
                let after = self.label();
                self.close(Some(after));
                self.open.push(Ending {
                    back_to: None,
                    after,
                });
            }
            Op::End => self.close(None),
            Op::Label(label) => self.mark(label.0 as usize),
            Op::Jump(label) => self.jump(label.0 as usize),
            Op::JumpIf(r, label) => {
                let after = self.label();
                self.jump_if_zero(var(r), after, false);
                self.jump(label.0 as usize);
                self.mark(after);
            }
            _ => unreachable!("a machine has no oracles, macros or constants"),
        }
    }

    fn close(&mut self, onward: Option<usize>) {
        let Ending { back_to, after } = self.open.pop().expect("blocks are balanced");
        if let Some(target) = back_to.or(onward) {
            self.jump(target);
        }
        self.mark(after);
    }

    fn increment(&mut self, r: Var) {
        let next = self.label();
        self.push(Instruction::Increment(r, next));
        self.mark(next);
    }

    /// A URM counts up to the register, and lets it trail by one.
    fn decrement(&mut self, r: Var) {
        let after = self.label();
        if self.is_urm {
            let [old, counter] = self.counters();
            self.push(Instruction::Transfer(r, old));
            self.push(Instruction::Zero(counter));
            let top = self.here();
            self.push(Instruction::JumpIfEqual(counter, old, after));
            self.push(Instruction::Transfer(counter, r));
            self.increment(counter);
            self.jump(top);
        } else {
            self.push(Instruction::Decrement(r, after, after));
        }
        self.mark(after);
    }

    fn jump_if_zero(&mut self, r: Var, target: usize, takes_one: bool) {
        if self.is_urm {
            let zero = self.helper(0);
            return self.push(Instruction::JumpIfEqual(r, zero, target));
        }
        let next = self.label();
        self.push(Instruction::Decrement(r, next, target));
        self.mark(next);
        if !takes_one {
            self.increment(r);
        }
    }

    fn jump(&mut self, target: usize) {
        let any = var(self.code.output);
        self.push(Instruction::JumpIfEqual(any, any, target));
    }

    fn counters(&mut self) -> [Var; 2] {
        [1, 2].map(|index| self.helper(2 * self.open.len() + index))
    }

    fn helper(&mut self, index: usize) -> Var {
        while self.helpers.len() <= index {
            self.helpers.push(var(self.code.new_register()));
        }
        self.helpers[index]
    }

    fn push(&mut self, instruction: Instruction) {
        self.written.push((instruction, self.span));
    }

    fn label(&mut self) -> usize {
        let Label(label) = self.code.new_label();
        label as usize
    }

    fn mark(&mut self, label: usize) {
        self.places
            .insert(label, Place::Instruction(self.written.len()));
    }

    fn here(&mut self) -> usize {
        let label = self.label();
        self.mark(label);
        label
    }

    fn finish(mut self, source: &Program, target: Language) -> Program {
        let mut signature = source.functions[source.main.index()].signature.clone();
        let inputs = std::mem::take(&mut self.code.inputs);
        let inputs: Vec<_> = inputs
            .into_iter()
            .map(|it| var(it.unwrap_or_else(|| self.code.new_register())))
            .collect();
        let result = var(self.code.output);
        self.span = Span::default();
        signature.output = if self.is_urm { inputs[0] } else { result };
        self.push(match self.is_urm {
            true => Instruction::Transfer(result, inputs[0]),
            false => Instruction::Halt,
        });
        let mut code = self.resolved();
        let mut names = vec![String::new(); self.code.registers as usize];
        if !self.is_urm {
            names[result.index()] = "R0".to_owned();
        }
        let mut mentioned = inputs.clone();
        for (instruction, _) in &mut code {
            match instruction {
                Instruction::JumpIfEqual(a, b, _) if a == b => (*a, *b) = (inputs[0], inputs[0]),
                Instruction::Transfer(a, b) | Instruction::JumpIfEqual(a, b, _) => {
                    mentioned.extend([*a, *b])
                }
                Instruction::Zero(r)
                | Instruction::Increment(r, _)
                | Instruction::Decrement(r, ..) => mentioned.push(*r),
                Instruction::Halt => {}
            }
        }
        let mut count = 0;
        for register in mentioned {
            if names[register.index()].is_empty() {
                count += 1;
                names[register.index()] = format!("R{count}");
            }
        }
        // Any register could be an input, so the text has to say which are.
        let listed: Vec<_> = inputs.iter().map(|it| &*names[it.index()]).collect();
        let flags = format!(
            "simeq: --from {} --inputs {}",
            target.keyword(),
            listed.join(",")
        );
        (signature.variables, signature.inputs) = (names, inputs.into_iter().map(Some).collect());
        let mut main = function(signature, Body::Block(statements(&code)));
        main.comment = Some(flags);
        Program {
            language: target,
            main: FunctionId(0),
            functions: vec![main],
            sources: source.sources.clone(),
        }
    }

    /// The instructions, with their labels looked up.
    fn resolved(&mut self) -> Vec<(Instruction, Span)> {
        if !self.is_urm {
            self.drop_jumps();
        }
        let mut code = std::mem::take(&mut self.written);
        for (instruction, _) in &mut code {
            let targets = match instruction {
                Instruction::Increment(_, to) | Instruction::JumpIfEqual(.., to) => {
                    [Some(to), None]
                }
                Instruction::Decrement(_, next, if_zero) => [Some(next), Some(if_zero)],
                _ => [None, None],
            };
            for target in targets.into_iter().flatten() {
                *target = self.place_of(*target);
            }
        }
        code
    }

    /// Minsky's instructions say where they go on, so a jump is only another name for its target.
    /// One that leads back may close a circle, and one at the start has nothing before it. Those
    /// stay, as a test of a register that is always 0.
    fn drop_jumps(&mut self) {
        let (zero, old) = (self.helper(0), std::mem::take(&mut self.written));
        let jump = |place: usize| match old[place].0 {
            Instruction::JumpIfEqual(.., label) => Some(label),
            _ => None,
        };
        let mut moved = Vec::with_capacity(old.len());
        for (place, &(instruction, span)) in old.iter().enumerate() {
            let can_go = |label: &usize| {
                let target = self.place_of(*label);
                place > 0 && (target > place || jump(target).is_none())
            };
            if let Some(label) = jump(place).filter(can_go) {
                moved.push(Place::Label(label));
                continue;
            }
            moved.push(Place::Instruction(self.written.len()));
            let kept = jump(place).map_or(instruction, |to| Instruction::Decrement(zero, to, to));
            self.written.push((kept, span));
        }
        for place in self.places.values_mut() {
            if let Place::Instruction(old) = *place {
                *place = moved[old];
            }
        }
    }

    fn place_of(&mut self, label: usize) -> usize {
        let mut path = vec![label];
        loop {
            match self.places[&path[path.len() - 1]] {
                Place::Label(next) => path.push(next),
                found @ Place::Instruction(place) => {
                    self.places
                        .extend(path.into_iter().map(|label| (label, found)));
                    return place;
                }
            }
        }
    }
}

fn var(register: Register) -> Var {
    Var(register.0)
}
