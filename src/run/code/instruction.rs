//! The instructions of register code, and a routine that is made of them.

use std::ops::Index;

use num_bigint::BigUint;

use crate::ir::{FunctionId, NodeId, Operator, Var};

/// A position in a routine's code.
pub(in crate::run) type Pc = u32;

/// One routine. Its registers are its variables, followed by temporaries.
pub(in crate::run) struct Code {
    pub instructions: Vec<Instruction>,
    pub entry: Link,
    /// One for each loop. Every cycle passes through an [`Instruction::Head`].
    pub headers: Vec<Header>,
    pub constants: Vec<BigUint>,
    /// How many of the registers are variables. No temporary holds a value across a head.
    pub variables: usize,
    pub registers: usize,
}

pub(in crate::run) struct Header {
    pub node: NodeId,
    pub pc: Pc,
    /// The index of the next loop out.
    pub parent: Option<usize>,
    /// Less than the rank of any loop inside.
    pub(super) rank: u32,
    pub(super) outermost_open: Option<usize>,
}

pub(in crate::run) enum Instruction {
    Set {
        target: Var,
        value: Operation,
        next: Link,
    },
    Call {
        target: Var,
        callee: FunctionId,
        arguments: Box<[Operand]>,
        next: Link,
    },
    /// The test is a comparison.
    Branch {
        test: Operation,
        yes: Link,
        no: Link,
    },
    /// The start of a pass of the loop with this index.
    Head {
        index: usize,
        next: Link,
    },
    Return,
}

#[derive(Clone, Copy)]
pub(in crate::run) struct Operation {
    pub operator: Operator,
    pub left: Operand,
    pub right: Operand,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::run) enum Operand {
    Register(Var),
    /// At most [`super::registers::LARGEST_WORD`].
    Word(u64),
    /// An index into the constants.
    Large(usize),
}

/// Where to go on, and the program's steps that are completed on the way. `GOTO` and `SKIP` need
/// no instruction of their own.
#[derive(Clone, Copy, Default)]
pub(in crate::run) struct Link {
    pub to: Pc,
    pub steps: u32,
}

/// Where a run on machine words stopped, and the steps that it took.
#[repr(C)]
pub(in crate::run) struct Sprint {
    pub pc: Pc,
    pub steps: u64,
}

impl Code {
    /// This loop and those around it, innermost first.
    pub fn loops_around(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&inner| self.headers[inner].parent)
    }

    /// The innermost loop that is or holds each of these two.
    pub fn common_loop(&self, mut a: usize, mut b: usize) -> Option<usize> {
        while a != b {
            let is_a_later = self.headers[a].rank > self.headers[b].rank;
            let later = if is_a_later { &mut a } else { &mut b };
            *later = self.headers[*later].parent?;
        }
        Some(a)
    }

    /// The outermost loop that is or holds this one, and is not a `LOOP`.
    pub fn outermost_open_loop(&self, index: usize) -> Option<usize> {
        self.headers[index].outermost_open
    }

    /// Whether it has a loop that is not a `LOOP`.
    pub fn has_open_loop(&self) -> bool {
        self.headers
            .iter()
            .any(|header| header.outermost_open.is_some())
    }
}

impl Index<Pc> for Code {
    type Output = Instruction;

    fn index(&self, pc: Pc) -> &Instruction {
        &self.instructions[pc as usize]
    }
}
