//! Prints a formula with no more brackets than a reader needs.

use std::fmt::{Display, Formatter, Result};

use super::{Bounded, Formula, Op};
use crate::ir::Operator;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Cases,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
    Factorial,
    Atom,
}

/// A formula in a place that needs at least this level.
struct At<'a>(&'a Formula, Level);

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let operands = &self.operands;
        match &self.op {
            Op::Binary(operator) => write_binary(f, *operator, &operands[0], &operands[1]),
            Op::Factorial => write!(f, "{}!", At(&operands[0], Level::Atom)),
            Op::If => {
                let (condition, then) = (At(&operands[0], Level::Or), At(&operands[1], Level::Sum));
                write!(f, "{then} if {condition}, else {}", operands[2])
            }
            Op::Sum | Op::Product => {
                let bound = At(&operands[1], Level::Sum);
                write!(f, "{} {} < {bound} [{}]", self.op, operands[0], operands[2])
            }
            Op::Bounded(_) => {
                let (sign, bound) = match (&operands[1].op, &operands[1].operands[..]) {
                    (Op::Binary(Operator::Add), [last, one]) if one.is_number(1) => ("<=", last),
                    _ => ("<", &operands[1]),
                };
                write!(
                    f,
                    "{} {} {sign} {} [{}]",
                    self.op,
                    operands[0],
                    At(bound, Level::Sum),
                    operands[2]
                )
            }
            Op::Least | Op::Exists => {
                write!(f, "{} {} ", self.op, operands[0])?;
                // Books differ on what a search on a number means, so the reader refuses one.
                match level(&operands[1].op) {
                    Level::Or | Level::And | Level::Comparison => write!(f, "[{}]", operands[1]),
                    _ => write!(f, "[{} > 0]", At(&operands[1], Level::Sum)),
                }
            }
            Op::Where => {
                let equation =
                    |e: &Self| format!("{} = {}", e.operands[0], At(&e.operands[1], Level::Sum));
                let equations: Vec<_> = operands[1..].iter().map(equation).collect();
                write!(f, "{}, where {}", operands[0], equations.join(", "))
            }
            Op::Min | Op::Max | Op::Call(_) | Op::Recurrence(_) => {
                let arguments: Vec<_> = operands
                    .iter()
                    .map(|a| At(a, Level::Or).to_string())
                    .collect();
                write!(f, "{}({})", self.op, arguments.join(", "))
            }
            Op::Number(_) | Op::Name(_) | Op::Undefined => self.op.fmt(f),
        }
    }
}

impl Display for Op {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Number(number) => return number.fmt(f),
            Self::Recurrence(number) => return write!(f, "#{number}"),
            Self::Name(name) | Self::Call(name) => name,
            Self::Binary(operator) => operator.symbol(),
            Self::Min => "min",
            Self::Max => "max",
            Self::Factorial => "!",
            Self::If => "if",
            Self::Undefined => "undefined",
            Self::Sum | Self::Bounded(Bounded::Sum) => "sum",
            Self::Product => "prod",
            Self::Least | Self::Bounded(Bounded::Least) => "mu",
            Self::Exists | Self::Bounded(Bounded::Exists) => "exists",
            Self::Where => "where",
        })
    }
}

impl Display for At<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let Self(formula, needed) = self;
        if level(&formula.op) < *needed {
            write!(f, "({formula})")
        } else {
            formula.fmt(f)
        }
    }
}

fn write_binary(
    f: &mut Formatter<'_>,
    operator: Operator,
    left: &Formula,
    right: &Formula,
) -> Result {
    use Operator::{Div, Mul, Rem, Sub};
    let own = level(&Op::Binary(operator));
    let (left_level, right_level) = match (own, &left.op) {
        // `a - b + c` and `a / b * c` are easily misread, since `-` truncates and `/` rounds.
        (Level::Sum, Op::Binary(Sub)) => (Level::Product, Level::Product),
        (Level::Product, Op::Binary(Div | Rem)) => (Level::Power, Level::Power),
        (Level::Product, Op::Binary(Mul)) if operator == Rem => (Level::Power, Level::Power),
        (Level::Product, _) => (own, Level::Power),
        (Level::Sum, _) => (own, Level::Product),
        (Level::Power, _) => (Level::Factorial, Level::Factorial),
        (Level::Comparison, _) => (Level::Sum, Level::Sum),
        _ => (own, own),
    };
    write!(
        f,
        "{} {} {}",
        At(left, left_level),
        operator.symbol(),
        At(right, right_level)
    )
}

fn level(op: &Op) -> Level {
    match op {
        Op::If | Op::Where => Level::Cases,
        Op::Binary(Operator::Or) => Level::Or,
        Op::Binary(Operator::And) => Level::And,
        Op::Binary(Operator::Add | Operator::Sub) => Level::Sum,
        Op::Binary(Operator::Mul | Operator::Div | Operator::Rem) => Level::Product,
        Op::Binary(Operator::Pow) => Level::Power,
        Op::Binary(_) => Level::Comparison,
        Op::Sum | Op::Product | Op::Least | Op::Exists | Op::Bounded(_) => Level::Sum,
        Op::Factorial => Level::Factorial,
        Op::Number(_)
        | Op::Name(_)
        | Op::Undefined
        | Op::Min
        | Op::Max
        | Op::Call(_)
        | Op::Recurrence(_) => Level::Atom,
    }
}
