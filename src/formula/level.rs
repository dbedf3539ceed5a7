//! Where a formula stands in the LOOP hierarchy. It must be total, and call no oracle.

use num_traits::{ToPrimitive, Zero};

use super::{Formula, Op};
use crate::ir::Operator;

impl Formula {
    /// A depth of 0, 1 or 2 at which some LOOP program computes it, if its form shows one.
    pub fn loop_level(&self) -> Option<usize> {
        let mut names = self.parts().filter(|part| matches!(part.op, Op::Name(_)));
        let first = names.next();
        let is_unary = names.all(|name| Some(name) == first);
        let levels = [
            self.is_shift(),
            self.parts().all(|part| part.is_simple_step(is_unary)),
            self.parts().all(Self::is_elementary_step),
        ];
        levels.iter().position(|&holds| holds)
    }

    /// Whether it is seen to outgrow every linear function, which nothing in L1 does.
    pub fn is_superlinear(&self) -> bool {
        self.least_degree() > Some(1)
    }

    fn is_constant(&self) -> bool {
        matches!(self.op, Op::Number(_))
    }

    /// A constant, an input, or their sum: all that can be computed without a loop.
    fn is_shift(&self) -> bool {
        let is_leaf = |part: &Self| matches!(part.op, Op::Number(_) | Op::Name(_));
        let is_sum =
            self.op == Op::Binary(Operator::Add) && self.operands.iter().any(Self::is_constant);
        is_leaf(self) || is_sum && self.operands.iter().all(is_leaf)
    }

    /// Whether L1 is closed under the outermost operation. It cannot subtract or compare two
    /// inputs. But whatever is made of one input in this way is in the end linear on each residue
    /// class, and L1 holds all such functions.
    fn is_simple_step(&self, is_unary: bool) -> bool {
        let has_constant = self.operands.iter().any(Self::is_constant);
        match self.op {
            Op::Number(_) | Op::Name(_) | Op::If => true,
            Op::Binary(Operator::Add | Operator::And | Operator::Or) => true,
            Op::Binary(Operator::Mul) => has_constant,
            Op::Binary(Operator::Div | Operator::Rem) => self.operands[1].is_constant(),
            Op::Binary(Operator::Pow) => false,
            Op::Binary(_) | Op::Min | Op::Max => has_constant || is_unary,
            _ => false,
        }
    }

    /// A call is of `gcd` or the like, or of a recurrence that the `Where` around it answers for.
    fn is_elementary_step(&self) -> bool {
        match &self.op {
            Op::Undefined | Op::Least | Op::Exists => false,
            Op::Where => self.operands[1..]
                .iter()
                .flat_map(Self::parts)
                .all(Self::is_polynomial_in_calls),
            _ => true,
        }
    }

    /// A recurrence whose step is polynomial in its earlier values grows no faster than a tower of
    /// fixed height, and so is elementary.
    fn is_polynomial_in_calls(&self) -> bool {
        let amplified = match self.op {
            Op::Binary(Operator::Pow) => &self.operands[1..],
            Op::Call(_) | Op::Factorial | Op::Sum | Op::Product => &self.operands[..],
            _ => &[],
        };
        let mut parts = amplified.iter().flat_map(Self::parts);
        !parts.any(|part| matches!(part.op, Op::Call(_)))
    }

    /// A d such that, with every input at t, it is in the end at least a positive multiple of t^d.
    fn least_degree(&self) -> Option<u32> {
        let growing = |part: &Self| part.least_degree().filter(|&degree| degree > 0);
        match (&self.op, &self.operands[..]) {
            (Op::Number(number), _) => (!number.is_zero()).then_some(0),
            (Op::Name(_), _) => Some(1),
            (Op::Factorial, [operand]) => growing(operand).map(|_| 2),
            (Op::Binary(operator), [left, right]) => match (operator, &right.op) {
                (Operator::Add, _) => left.least_degree().max(right.least_degree()),
                (Operator::Mul, _) => left.least_degree()?.checked_add(right.least_degree()?),
                (Operator::Sub | Operator::Div, Op::Number(number)) if !number.is_zero() => {
                    growing(left)
                }
                (Operator::Pow, Op::Number(number)) => {
                    left.least_degree()?.checked_mul(number.to_u32()?)
                }
                (Operator::Pow, _) => {
                    let is_large = matches!(&left.op, Op::Number(base) if base.bits() > 1)
                        || growing(left).is_some();
                    growing(right).filter(|_| is_large).map(|_| 2)
                }
                _ => None,
            },
            _ => None,
        }
    }
}
