//! Counter code: a flat list of operations on registers, with blocks marked by `End`.

use num_bigint::BigUint;

use crate::ir::{Expr, FunctionId, Span};
use crate::limit::Limit;
use crate::syntax::Macro;

/// The longest code, and so about the longest strict translation.
pub(super) const MAX_INSTRUCTIONS: usize = 1_500_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Register(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Label(pub u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Op {
    Zero(Register),
    Copy(Register, Register),
    Increment(Register),
    Decrement(Register),
    Oracle(Register, Box<(FunctionId, Vec<Register>)>),
    /// Assigns an expression that is allowed to stay.
    Kept(Register, Box<Kept>),
    /// Reads its count once.
    Loop(Register),
    While(Register),
    If(Register),
    Else,
    End,
    Label(Label),
    Jump(Label),
    JumpIf(Register, Label),
    /// This and the next two exist only in GOTO.
    Add(Register, Box<BigUint>),
    Subtract(Register, Box<BigUint>),
    JumpIfEqual(Register, Box<BigUint>, Label),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Kept {
    /// Its variables are indices into `sources`.
    pub value: Expr,
    pub sources: Vec<Register>,
    /// Whether only the jump that follows it reads the result.
    pub is_test: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Instruction {
    pub op: Op,
    /// An index into the code's `notes`.
    pub note: u32,
}

/// Where some instructions come from.
#[derive(Default)]
pub(super) struct Note {
    pub span: Span,
    pub comment: Option<String>,
}

pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    pub notes: Vec<Note>,
    /// The first registers are the main function's variables.
    pub registers: u32,
    pub labels: u32,
    pub inputs: Vec<Option<Register>>,
    pub output: Register,
    /// The macros that need not be expanded.
    pub allow: Vec<Macro>,
}

impl Register {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Op {
    /// The register that is written, or else the one that is tested.
    pub fn subject(&self) -> Option<Register> {
        match self {
            Self::Loop(r) | Self::While(r) | Self::If(r) => Some(*r),
            Self::JumpIf(r, _) | Self::JumpIfEqual(r, ..) => Some(*r),
            _ => self.written(),
        }
    }

    pub fn written(&self) -> Option<Register> {
        match self {
            Self::Zero(r) | Self::Copy(r, _) | Self::Oracle(r, _) | Self::Kept(r, _) => Some(*r),
            Self::Increment(r) | Self::Decrement(r) => Some(*r),
            Self::Add(r, _) | Self::Subtract(r, _) => Some(*r),
            _ => None,
        }
    }

    /// Whether the written register's old value is lost.
    pub fn overwrites(&self) -> bool {
        matches!(
            self,
            Self::Zero(_) | Self::Copy(..) | Self::Oracle(..) | Self::Kept(..)
        )
    }

    /// The registers whose values go into the written one.
    pub fn sources(&self) -> &[Register] {
        match self {
            Self::Copy(_, source) => std::slice::from_ref(source),
            Self::Oracle(_, call) => &call.1,
            Self::Kept(_, kept) => &kept.sources,
            _ => &[],
        }
    }

    pub fn registers(&self) -> impl Iterator<Item = Register> {
        (self.subject().into_iter()).chain(self.sources().iter().copied())
    }

    pub fn mentions(&self, register: Register) -> bool {
        self.registers().any(|r| r == register)
    }

    pub fn target(&self) -> Option<Label> {
        match self {
            Self::Jump(label) | Self::JumpIf(_, label) | Self::JumpIfEqual(.., label) => {
                Some(*label)
            }
            _ => None,
        }
    }

    pub fn opens_block(&self) -> bool {
        matches!(self, Self::Loop(_) | Self::While(_) | Self::If(_))
    }

    pub fn rename(&mut self, rename: impl Fn(Register) -> Register) {
        match self {
            Self::Copy(target, source) => (*target, *source) = (rename(*target), rename(*source)),
            Self::Kept(target, kept) => {
                *target = rename(*target);
                kept.sources.iter_mut().for_each(|r| *r = rename(*r));
            }
            Self::Oracle(target, call) => {
                *target = rename(*target);
                call.1.iter_mut().for_each(|r| *r = rename(*r));
            }
            Self::Zero(r) | Self::Increment(r) | Self::Decrement(r) => *r = rename(*r),
            Self::Loop(r) | Self::While(r) | Self::If(r) => *r = rename(*r),
            Self::JumpIf(r, _) | Self::JumpIfEqual(r, ..) => *r = rename(*r),
            Self::Add(r, _) | Self::Subtract(r, _) => *r = rename(*r),
            Self::Else | Self::End | Self::Label(_) | Self::Jump(_) => {}
        }
    }
}

impl Code {
    pub fn allows(&self, kind: Macro) -> bool {
        self.allow.contains(&kind)
    }

    pub fn new_register(&mut self) -> Register {
        self.registers += 1;
        Register(self.registers - 1)
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn extend(&mut self, note: u32, ops: impl IntoIterator<Item = Op>) {
        let noted = ops.into_iter().map(|op| Instruction { op, note });
        self.instructions.extend(noted);
    }

    pub fn check_size(&self) -> Result<(), Limit> {
        if self.instructions.len().max(self.notes.len()) > MAX_INSTRUCTIONS {
            return Err(Limit::Size);
        }
        Ok(())
    }

    pub fn ops(&self) -> impl DoubleEndedIterator<Item = &Op> + ExactSizeIterator {
        self.instructions.iter().map(|instruction| &instruction.op)
    }

    /// For each opener and `Else`, the `Else` or `End` after it; for each `End`, its opener.
    pub fn partners(&self) -> Vec<usize> {
        let mut partners = vec![0; self.instructions.len()];
        let mut open = Vec::new();
        for (place, op) in self.ops().enumerate() {
            if op.opens_block() {
                open.push((place, place));
            } else if matches!(op, Op::Else | Op::End)
                && let Some((opener, latest)) = open.pop()
            {
                partners[latest] = place;
                partners[place] = opener;
                if *op == Op::Else {
                    open.push((opener, place));
                }
            }
        }
        partners
    }
}
