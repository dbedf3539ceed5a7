//! Evaluates a formula as its reader would.

use std::cell::Cell;
use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use crate::formula::{Formula, Op};
use crate::ir::Operator;
use crate::run::apply;

const MAX_WORK: u32 = 20_000;
const MAX_COUNT: u32 = 150;
const MAX_BITS: u64 = 2000;

pub(super) type Names = BTreeMap<String, BigUint>;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum NoValue {
    Undefined,
    TooCostly,
}

type Value = Result<BigUint, NoValue>;

struct Reader<'a> {
    equations: &'a [Formula],
    work: Cell<u32>,
}

pub(super) fn evaluate(formula: &Formula, names: &Names) -> Value {
    let (body, equations) = match formula.op {
        Op::Where => (&formula.operands[0], &formula.operands[1..]),
        _ => (formula, &[][..]),
    };
    Reader {
        equations,
        work: Cell::new(0),
    }
    .value(body, names)
}

impl Reader<'_> {
    fn value(&self, formula: &Formula, names: &Names) -> Value {
        self.work.set(self.work.get() + 1);
        let operand = |index: usize| self.value(&formula.operands[index], names);
        let count = |index| {
            operand(index)?
                .to_u32()
                .filter(|&n| n <= MAX_COUNT)
                .ok_or(NoValue::TooCostly)
        };
        let body = |value| {
            self.with(
                formula.operands.last().unwrap(),
                names,
                &formula.operands[0].to_string(),
                value,
            )
        };
        let least = || {
            let mut found = (0..MAX_COUNT).filter_map(|t| {
                body(t)
                    .map(|holds| (!holds.is_zero()).then_some(t))
                    .transpose()
            });
            found.next().unwrap_or(Err(NoValue::TooCostly))
        };
        let value = match &formula.op {
            _ if self.work.get() > MAX_WORK => return Err(NoValue::TooCostly),
            Op::Number(number) => number.clone(),
            Op::Name(name) => names[name].clone(),
            Op::Binary(Operator::Pow) => operand(0)?.pow(count(1)?),
            Op::Binary(operator) => apply(*operator, &operand(0)?, &operand(1)?).unwrap(),
            Op::Min => operand(0)?.min(operand(1)?),
            Op::Max => operand(0)?.max(operand(1)?),
            Op::Factorial => (1..=count(0)?).product(),
            Op::Call(name) if name == "gcd" => operand(0)?.gcd(&operand(1)?),
            Op::Call(name) if name == "sqrt" => operand(0)?.sqrt(),
            Op::Call(name) => self.recurrence(name, count(0)?, names)?,
            Op::If => operand(if operand(0)?.is_zero() { 2 } else { 1 })?,
            Op::Undefined => return Err(NoValue::Undefined),
            Op::Sum => (0..count(1)?).map(body).sum::<Value>()?,
            Op::Product => (0..count(1)?).map(body).product::<Value>()?,
            Op::Least => least()?.into(),
            Op::Exists => least().map(|_| 1u8)?.into(),
            Op::Where => panic!("equations stand only at the top"),
        };
        (value.bits() <= MAX_BITS)
            .then_some(value)
            .ok_or(NoValue::TooCostly)
    }

    fn with(&self, formula: &Formula, names: &Names, name: &str, value: u32) -> Value {
        let mut names = names.clone();
        names.insert(name.to_owned(), value.into());
        self.value(formula, &names)
    }

    /// A function's equations are for 0, 1, … and last for `n` plus the number of those.
    fn recurrence(&self, name: &str, argument: u32, names: &Names) -> Value {
        let own = self
            .equations
            .iter()
            .filter(|e| e.operands[0].op.to_string() == name);
        let values: Vec<_> = own.map(|equation| &equation.operands[1]).collect();
        let index = argument.min(values.len() as u32 - 1);
        self.with(values[index as usize], names, "n", argument - index)
    }
}
