//! The operators of the languages, as terms.

use super::{Atom, AtomKind, Cond, Term};
use crate::ir::Operator;

impl Term {
    /// The value of `left operator right`, wherever both are naturals.
    pub fn apply(operator: Operator, left: &Self, right: &Self) -> Self {
        let truth = match operator {
            Operator::Add => return left + right,
            Operator::Sub => return left.monus(right),
            Operator::Mul => return left * right,
            Operator::Div => return left.div(right),
            Operator::Rem => return left.rem(right),
            Operator::Pow => return left.pow(right),
            Operator::Eq => Cond::equal(left, right),
            Operator::Ne => !Cond::equal(left, right),
            Operator::Lt => Cond::less(left, right),
            Operator::Le => Cond::at_most(left, right),
            Operator::Gt => Cond::less(right, left),
            Operator::Ge => Cond::at_most(right, left),
            Operator::And => Cond::positive(left).and(&Cond::positive(right)),
            Operator::Or => Cond::positive(left).or(&Cond::positive(right)),
        };
        truth.term().clone()
    }

    pub fn oracle(name: &str, arguments: Vec<Self>) -> Self {
        Atom::new(AtomKind::Oracle(name.into(), arguments)).into()
    }
}
