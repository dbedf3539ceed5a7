//! Lower bounds on a function that has no closed form, such as the factorial in a search.

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::ir::arithmetic::apply_within;
use crate::ir::{FunctionId, Operator};
use crate::limit::deeper;
use crate::run::code::{Code, Instruction, Operand, Operation, Pc};
use crate::run::prepared::Prepared;

const MAX_BITS: u64 = 1 << 12;

/// Executes code on a lower bound for each register.
pub(super) struct Floors<'a> {
    pub program: &'a Prepared,
    /// How many more registers may be copied, which is what an instruction costs.
    pub fuel: usize,
}

impl Floors<'_> {
    /// A lower bound on the function's values for all arguments that are at least these.
    pub fn of_call(&mut self, function: FunctionId, arguments: &[BigUint]) -> Option<BigUint> {
        let (routine, code) = (&self.program.cfg[function], self.program.code(function));
        if routine.is_oracle {
            return Some(BigUint::ZERO);
        }
        let mut start = vec![BigUint::ZERO; code.registers];
        for (input, argument) in routine.signature.inputs.iter().zip(arguments) {
            if let Some(var) = input {
                start[var.index()].clone_from(argument);
            }
        }
        let (counters, mut seen) = (counters(code), FxHashMap::<_, Vec<BigUint>>::default());
        let (mut pending, mut least) = (vec![(code.entry.to, start)], None::<BigUint>);
        while let Some((pc, mut floors)) = pending.pop() {
            self.fuel = self.fuel.checked_sub(floors.len())?;
            match code[pc] {
                Instruction::Return => {
                    let value = floors.swap_remove(routine.signature.output.index());
                    least = least.into_iter().chain([value]).min();
                    continue;
                }
                // States are joined only once their counters agree, so the sure passes stay apart.
                Instruction::Head { .. } => {
                    let counts: Vec<_> = counters.iter().map(|&at| floors[at].clone()).collect();
                    if let Some(known) = seen.get(&(pc, counts.clone())) {
                        let joined: Vec<_> = std::iter::zip(known, &floors)
                            .map(|(a, b)| BigUint::clone(a.min(b)))
                            .collect();
                        if joined == *known {
                            continue;
                        }
                        floors = joined;
                    }
                    seen.insert((pc, counts), floors.clone());
                }
                _ => {}
            }
            pending.extend(self.step(code, pc, floors)?);
        }
        least
    }

    fn step(
        &mut self,
        code: &Code,
        pc: Pc,
        mut floors: Vec<BigUint>,
    ) -> Option<Vec<(Pc, Vec<BigUint>)>> {
        let next = match &code[pc] {
            Instruction::Set {
                target,
                value,
                next,
            } => {
                floors[target.index()] = compute(code, value, &floors)?;
                next
            }
            Instruction::Call {
                target,
                callee,
                arguments,
                next,
            } => {
                let arguments: Vec<_> = arguments.iter().map(|&a| read(code, a, &floors)).collect();
                floors[target.index()] = deeper(|| self.of_call(*callee, &arguments))?;
                next
            }
            Instruction::Branch { test, yes, .. } if !compute(code, test, &floors)?.is_zero() => {
                yes
            }
            Instruction::Branch { yes, no, .. } => {
                return Some(vec![(yes.to, floors.clone()), (no.to, floors)]);
            }
            Instruction::Head { next, .. } => next,
            Instruction::Return => return Some(Vec::new()),
        };
        Some(vec![(next.to, floors)])
    }
}

/// The registers that are counted down.
fn counters(code: &Code) -> Vec<usize> {
    let counted_down = |instruction: &Instruction| match *instruction {
        Instruction::Set { target, value, .. } => (value.operator == Operator::Sub
            && value.left == Operand::Register(target))
        .then_some(target.index()),
        _ => None,
    };
    code.instructions.iter().filter_map(counted_down).collect()
}

/// An operation that never falls as its operands rise has its bound at theirs. Any other has 0.
fn compute(code: &Code, operation: &Operation, floors: &[BigUint]) -> Option<BigUint> {
    let (left, right) = (
        read(code, operation.left, floors),
        read(code, operation.right, floors),
    );
    let is_right_fixed = !matches!(operation.right, Operand::Register(_));
    let is_monotone = match operation.operator {
        Operator::Add | Operator::Mul | Operator::And | Operator::Or => true,
        Operator::Pow => is_right_fixed || !left.is_zero(),
        Operator::Sub | Operator::Div | Operator::Gt | Operator::Ge => is_right_fixed,
        Operator::Ne => is_right_fixed && left > right,
        Operator::Rem | Operator::Eq | Operator::Lt | Operator::Le => false,
    };
    match is_monotone {
        true => apply_within(operation.operator, &left, &right, MAX_BITS).ok(),
        false => Some(BigUint::ZERO),
    }
}

fn read(code: &Code, operand: Operand, floors: &[BigUint]) -> BigUint {
    match operand {
        Operand::Register(var) => floors[var.index()].clone(),
        Operand::Word(word) => word.into(),
        Operand::Large(index) => code.constants[index].clone(),
    }
}
