//! Makes a formula shorter by the laws of arithmetic.

use super::{Formula, Op};
use crate::ir::Operator;
use crate::limit::Deadline;
use crate::term::laws::{Expression, Operation, Unknowns};

impl Formula {
    /// The shortest equal formula that the laws reach. It is this one unless another is shorter.
    pub(super) fn shortened(self, deadline: &Deadline) -> Self {
        if self.size() <= 3 {
            return self;
        }
        let mut unknowns = Unknowns::new();
        let best = self.expression(&mut unknowns).shortest(deadline);
        let best = Self::of_expression(best, &unknowns);
        if best.size() < self.size() {
            best.in_customary_order()
        } else {
            self
        }
    }

    fn expression(&self, unknowns: &mut Unknowns<Op>) -> Expression {
        let operation = match &self.op {
            Op::Number(number) => Operation::Number(number.clone()),
            Op::Binary(operator) => Operation::Binary(*operator),
            Op::Min => Operation::Min,
            Op::Max => Operation::Max,
            Op::Factorial => Operation::Factorial,
            // A law could move a search out of the case in which it is known to end.
            Op::If if !self.has_search() => Operation::If,
            other => unknowns.operation(other.clone()),
        };
        let operands = self.operands.iter().map(|part| part.expression(unknowns));
        Expression::new(operation, operands.collect::<Vec<_>>())
    }

    fn of_expression(expression: Expression, unknowns: &Unknowns<Op>) -> Self {
        let op = match expression.operation {
            Operation::Number(number) => Op::Number(number),
            Operation::Binary(operator) => Op::Binary(operator),
            Operation::Min => Op::Min,
            Operation::Max => Op::Max,
            Operation::Factorial => Op::Factorial,
            Operation::If => Op::If,
            Operation::Unknown(number) => unknowns.meaning(number).clone(),
        };
        let operands = expression.operands.into_iter();
        let operands = operands.map(|part| Self::of_expression(part, unknowns));
        Self::new(op, operands.collect::<Vec<_>>())
    }

    /// The laws stir the operands of sums and products. This gives `2 * x1 * x2 + x1 + 1`.
    fn in_customary_order(self) -> Self {
        let Self { op, operands } = self;
        let mut operands: Vec<_> = operands.into_iter().map(Self::in_customary_order).collect();
        let is_number = |formula: &Self| matches!(formula.op, Op::Number(_));
        if let Op::Binary(Operator::Add | Operator::Mul) | Op::Min | Op::Max = op {
            while let Some(nested) = operands.iter().position(|operand| operand.op == op) {
                let nested = operands.swap_remove(nested);
                operands.extend(nested.operands);
            }
            operands.sort_by_cached_key(|operand| match op {
                Op::Binary(Operator::Mul) => (!is_number(operand), operand.size(), operand.clone()),
                _ => (
                    is_number(operand),
                    usize::MAX - operand.size(),
                    operand.clone(),
                ),
            });
            let joined = operands
                .into_iter()
                .reduce(|left, right| Self::new(op.clone(), [left, right]));
            return joined.expect("there are two operands at least");
        }
        Self { op, operands }
    }
}
