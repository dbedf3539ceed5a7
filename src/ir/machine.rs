//! The instructions of the two register machines, to and from the statements that they stand for.

use rustc_hash::FxHashMap;

use super::{Expr, Operator, Span, Statement, StatementKind, Var};

/// A place is an instruction's index. One past the last halts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instruction {
    Zero(Var),
    /// Goes on at the place, which in a URM is always the next.
    Increment(Var, usize),
    /// From the first register to the second.
    Transfer(Var, Var),
    JumpIfEqual(Var, Var, usize),
    /// Goes on at the first place, or at the second if the register was 0.
    Decrement(Var, usize, usize),
    Halt,
}

/// The first statement of each instruction, and no other, has a label.
pub(crate) fn statements(code: &[(Instruction, Span)]) -> Vec<Statement> {
    let label = |place: usize| match place < code.len() {
        true => format!("L{place}"),
        false => "E1".to_owned(),
    };
    let equal = |a, b| Expr::binary(Operator::Eq, Expr::Var(a), b);
    let mut block = Vec::with_capacity(code.len());
    for (place, &(instruction, span)) in code.iter().enumerate() {
        let start = block.len();
        let mut push = |kind| block.push(Statement::at(span, kind));
        match instruction {
            Instruction::Zero(r) => push(StatementKind::Assign(r, Expr::number(0u32))),
            Instruction::Increment(r, _) => push(StatementKind::increment(r)),
            Instruction::Transfer(from, to) => push(StatementKind::Assign(to, Expr::Var(from))),
            Instruction::JumpIfEqual(a, b, to) if a == b => push(StatementKind::Goto(label(to))),
            Instruction::JumpIfEqual(a, b, to) => {
                push(StatementKind::IfGoto(equal(a, Expr::Var(b)), label(to)))
            }
            Instruction::Decrement(r, _, if_zero) => {
                push(StatementKind::IfGoto(
                    equal(r, Expr::number(0u32)),
                    label(if_zero),
                ));
                let less = Expr::binary(Operator::Sub, Expr::Var(r), Expr::number(1u32));
                push(StatementKind::Assign(r, less));
            }
            Instruction::Halt => push(StatementKind::Halt),
        }
        if let Instruction::Increment(_, next) | Instruction::Decrement(_, next, _) = instruction
            && next != place + 1
        {
            push(StatementKind::Goto(label(next)));
        }
        block[start].labels.push(label(place));
    }
    block
}

/// Undoes [`statements`], and gives each instruction with its first statement. A plain jump
/// compares `any` with itself.
pub(crate) fn instructions(block: &[Statement], any: Var) -> Vec<(Instruction, &Statement)> {
    let groups: Vec<_> = block.chunk_by(|_, next| next.labels.is_empty()).collect();
    let labels = groups.iter().map(|group| group[0].labels.first());
    let places: FxHashMap<_, _> = labels.zip(0..).collect();
    let place_of = |label| places.get(&Some(label)).copied().unwrap_or(groups.len());
    let mut code = Vec::with_capacity(groups.len());
    for (place, group) in groups.iter().enumerate() {
        let next = match &group[group.len() - 1].kind {
            StatementKind::Goto(label) => place_of(label),
            _ => place + 1,
        };
        let instruction = match &group[0].kind {
            StatementKind::Assign(r, Expr::Number(_)) => Instruction::Zero(*r),
            StatementKind::Assign(to, Expr::Var(from)) => Instruction::Transfer(*from, *to),
            StatementKind::Assign(r, _) => Instruction::Increment(*r, next),
            StatementKind::Goto(_) => Instruction::JumpIfEqual(any, any, next),
            StatementKind::IfGoto(test, label) => {
                let mut registers = test.variables();
                match (registers.next().unwrap_or(any), registers.next()) {
                    (a, Some(b)) => Instruction::JumpIfEqual(a, b, place_of(label)),
                    (r, None) => Instruction::Decrement(r, next, place_of(label)),
                }
            }
            _ => Instruction::Halt,
        };
        code.push((instruction, &group[0]));
    }
    code
}
