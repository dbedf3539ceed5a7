//! Formulas that a student can read, in the languages' own notation: every value is a natural,
//! `-` is truncated, and `/` rounds down. They read back as programs, and no proof depends on them.

mod cases;
mod conditions;
mod describe;
mod level;
mod loops;
mod names;
mod polynomial;
mod print;
mod program;
mod recurrences;
mod searches;
mod shorten;

#[cfg(test)]
mod tests;

use num_bigint::BigUint;

use crate::ir::Operator;
use crate::limit::Deadline;
use crate::summary::FunctionSummary;
use crate::term::{Cond, Facts, Symbol, Term};
use describe::Describer;
use names::Names;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Formula {
    op: Op,
    operands: Vec<Formula>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Op {
    Number(BigUint),
    Name(String),
    Binary(Operator),
    Min,
    Max,
    Factorial,
    /// Of an oracle, of the prelude, or of a function that a `Where` defines.
    Call(String),
    /// A call of a function that has no name yet, by its number.
    Recurrence(usize),
    /// A condition, the value where it holds, and the value elsewhere.
    If,
    Undefined,
    /// A variable, the bound that it stays below, and what is added up.
    Sum,
    /// Like `Sum`.
    Product,
    /// A variable and a condition on it.
    Least,
    /// Like `Least`. It is undefined rather than false, so it only says where a function is defined.
    Exists,
    /// Like `Sum`, and written with `<=` where that is shorter.
    Bounded(Bounded),
    /// A formula, and the equations of the functions that it calls.
    Where,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Bounded {
    Sum,
    Exists,
    /// 0 if there is none.
    Least,
}

impl Formula {
    /// The partial function of `x1`, `x2`, … that a program with these oracles computes. `None` if
    /// no formula of a readable size is found.
    pub fn of_function(
        summary: &FunctionSummary,
        oracles: &[&str],
        deadline: &Deadline,
    ) -> Option<Self> {
        Self::of_summary(summary, oracles, deadline, |describer| {
            describer.partial(&summary.halts, &summary.value, &Facts::new())
        })
    }

    /// Like [`Self::of_function`], for a program that is proved to halt on every input.
    pub fn of_total_function(
        summary: &FunctionSummary,
        oracles: &[&str],
        deadline: &Deadline,
    ) -> Option<Self> {
        Self::of_summary(summary, oracles, deadline, |describer| {
            describer.value(&summary.value, &Facts::new())
        })
    }

    fn of_summary(
        summary: &FunctionSummary,
        oracles: &[&str],
        deadline: &Deadline,
        build: impl FnOnce(&mut Describer<'_>) -> Option<Self>,
    ) -> Option<Self> {
        let names = Some(Names::beside(oracles)).filter(Names::allow_formulas)?;
        let mut describer = Describer::new(&input_name, names, deadline);
        describer.halts = summary.halts.clone();
        describer.describe(build).map(Self::spelled_out)
    }

    /// A formula that equals the term wherever the term is a natural.
    pub fn of_term(
        term: &Term,
        names: &dyn Fn(Symbol) -> String,
        deadline: &Deadline,
    ) -> Option<Self> {
        Describer::new(names, Names::in_term(term), deadline)
            .describe(|describer| describer.value(term, &Facts::new()))
    }

    pub fn of_cond(
        condition: &Cond,
        names: &dyn Fn(Symbol) -> String,
        deadline: &Deadline,
    ) -> Option<Self> {
        Describer::new(names, Names::in_term(condition.term()), deadline)
            .describe(|describer| describer.condition(condition, &Facts::new()))
    }

    pub fn number(value: impl Into<BigUint>) -> Self {
        Self::new(Op::Number(value.into()), [])
    }

    pub fn input(position: usize) -> Self {
        Self::name(input_name(Symbol::input(position)))
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::new(Op::Binary(operator), [left, right])
    }

    pub fn call(name: &str, arguments: impl Into<Vec<Self>>) -> Self {
        Self::new(Op::Call(name.to_owned()), arguments)
    }

    pub fn choice(condition: Self, then: Self, otherwise: Self) -> Self {
        Self::new(Op::If, [condition, then, otherwise])
    }

    /// `index` takes each value below `bound`.
    pub fn bounded(kind: Bounded, index: &str, bound: Self, body: Self) -> Self {
        Self::new(
            Op::Bounded(kind),
            [Self::name(index.to_owned()), bound, body],
        )
    }

    /// As the books would have it: a comparison is `1 if …, else 0`, and `max(x, 1)` is
    /// `1 if x = 0, else x`.
    pub fn spelled_out(self) -> Self {
        match (&self.op, &self.operands[..]) {
            (Op::Binary(Operator::Eq | Operator::Le | Operator::Lt), _) => self.indicator(),
            (Op::Max, [x, one]) if x.size() == 1 && one.is_number(1) => {
                let is_zero = Self::binary(Operator::Eq, x.clone(), Self::number(0u8));
                Self::new(Op::If, [is_zero, one.clone(), x.clone()])
            }
            _ => self,
        }
    }

    fn indicator(self) -> Self {
        Self::new(Op::If, [self, Self::number(1u8), Self::number(0u8)])
    }

    pub fn factorial(self) -> Self {
        Self::new(Op::Factorial, [self])
    }

    /// How many numbers, names and operations it has.
    pub fn size(&self) -> usize {
        1 + self.operands.iter().map(Self::size).sum::<usize>()
    }

    pub fn is_undefined(&self) -> bool {
        self.op == Op::Undefined
    }

    /// Whether it is free of sums, products, searches and recurrences.
    pub fn is_closed(&self) -> bool {
        !matches!(
            self.op,
            Op::Sum | Op::Product | Op::Least | Op::Exists | Op::Bounded(_) | Op::Where
        ) && self.operands.iter().all(Self::is_closed)
    }

    fn has_search(&self) -> bool {
        self.parts()
            .any(|part| matches!(part.op, Op::Least | Op::Exists))
    }

    /// This formula and all those inside it.
    fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|part| pending.extend(&part.operands)))
    }

    fn new(op: Op, operands: impl Into<Vec<Self>>) -> Self {
        Self {
            op,
            operands: operands.into(),
        }
    }

    pub fn name(name: String) -> Self {
        Self::new(Op::Name(name), [])
    }

    fn is_number(&self, value: u8) -> bool {
        self.op == Op::Number(value.into())
    }
}

fn input_name(symbol: Symbol) -> String {
    match symbol {
        Symbol::Input(position) => format!("x{}", position + 1),
        _ => format!("{symbol:?}"),
    }
}
