//! The values of expressions on small numbers, to guess from.

use std::hash::BuildHasher;

use num_integer::Integer;
use num_traits::ToPrimitive;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::ir::Operator;
use crate::kernel::{Binder, Definition, Function, Head, Math, Symbol, lemmas};
use crate::limit::deeper;

/// Stands for every number that does not fit, so that `5 / 10 ^ 40` is still 0.
pub(super) const HUGE: u64 = u64::MAX;

/// The parts that one evaluation may visit.
const FUEL: u32 = 12_000;

pub(super) type Values<'v> = &'v dyn Fn(&Symbol) -> Option<u64>;

pub(super) struct Evaluator<'a> {
    definitions: &'a [Definition],
    /// Binders and calls that are done, by the values of their symbols.
    known: FxHashMap<(Math, Vec<u64>), Option<u64>>,
    indices: Vec<u64>,
    fuel: u32,
}

impl<'a> Evaluator<'a> {
    pub fn new(definitions: &'a [Definition]) -> Self {
        Self {
            definitions,
            known: FxHashMap::default(),
            indices: Vec::new(),
            fuel: 0,
        }
    }

    /// `None` if it is too large or takes too long.
    pub fn value(&mut self, math: &Math, values: Values<'_>) -> Option<u64> {
        self.fuel = FUEL;
        self.part(math, values).filter(|&value| value != HUGE)
    }

    pub fn on(&mut self, math: &Math, arguments: &[u64]) -> Option<u64> {
        self.value(math, &|symbol| argument(symbol, arguments))
    }

    fn part(&mut self, math: &Math, values: Values<'_>) -> Option<u64> {
        self.fuel = self.fuel.checked_sub(1)?;
        let operands = math.operands();
        match math.head() {
            Head::Number(value) => Some(value.to_u64().unwrap_or(HUGE)),
            Head::Symbol(symbol) => values(symbol),
            Head::Index(index) => self.indices.iter().rev().nth(*index as usize).copied(),
            Head::Operator(operator) => match (operator, self.part(&operands[0], values)?) {
                (Operator::And, 0) => Some(0),
                (Operator::Or, 1..) => Some(1),
                (_, left) => apply(*operator, left, self.part(&operands[1], values)?),
            },
            Head::If => {
                let is_false = self.part(&operands[0], values)? == 0;
                self.part(&operands[1 + usize::from(is_false)], values)
            }
            Head::Call(function) => {
                let arguments = operands.iter().map(|it| self.part(it, values));
                let arguments = arguments.collect::<Option<Vec<_>>>()?;
                self.call(function, &arguments)
            }
            Head::Binder(binder) if math.is_closed() => {
                let key = (
                    math.clone(),
                    math.symbols().map(values).collect::<Option<_>>()?,
                );
                if let Some(&value) = self.known.get(&key) {
                    return value;
                }
                let value = self.binder(*binder, operands, values);
                self.known.insert(key, value);
                value
            }
            Head::Binder(binder) => self.binder(*binder, operands, values),
        }
    }

    fn binder(&mut self, binder: Binder, operands: &[Math], values: Values<'_>) -> Option<u64> {
        let (mut result, bound) = (
            u64::from(binder == Binder::Product),
            self.part(&operands[0], values)?,
        );
        if matches!(binder, Binder::Sum | Binder::Product)
            && bound > u64::from(self.fuel / operands[1].size())
        {
            return None;
        }
        for index in 0..bound {
            self.indices.push(index);
            let body = self.part(&operands[1], values);
            self.indices.pop();
            match (binder, body?) {
                (Binder::Sum, body) => result = result.saturating_add(body),
                (Binder::Product, body) => result = result.saturating_mul(body),
                (Binder::Exists, 1..) => return Some(1),
                (Binder::Least, 1..) => return Some(index),
                _ => {}
            }
        }
        Some(result)
    }

    pub fn call(&mut self, function: &Function, arguments: &[u64]) -> Option<u64> {
        let numbers = || {
            Math::call(
                function.clone(),
                arguments.iter().map(|&it| Math::number(it)).collect(),
            )
        };
        match function {
            _ if arguments.contains(&HUGE) => None,
            Function::Oracle(name) => Some((FxBuildHasher.hash_one((name, arguments)) >> 20) % 7),
            Function::Defined(index) => {
                let key = (numbers(), Vec::new());
                if let Some(&Some(value)) = self.known.get(&key) {
                    return Some(value);
                }
                let body = &self.definitions.get(*index)?.value;
                let value = deeper(|| self.part(body, &|symbol| argument(symbol, arguments)));
                self.known.insert(key, value);
                value
            }
            Function::Prelude(name) => prelude(name, arguments).or_else(|| {
                self.fuel = self.fuel.max(30);
                self.part(&lemmas::written_out(&numbers())?, &|_| None)
            }),
        }
    }
}

fn argument(symbol: &Symbol, arguments: &[u64]) -> Option<u64> {
    match symbol {
        Symbol::Argument(position) => Some(arguments.get(*position).copied().unwrap_or(0)),
        _ => None,
    }
}

pub(super) fn apply(operator: Operator, a: u64, b: u64) -> Option<u64> {
    use Operator::*;
    Some(match operator {
        Add => a.saturating_add(b),
        Mul => a.saturating_mul(b),
        Pow => a.saturating_pow(b.min(64) as u32),
        And => u64::from(a != 0 && b != 0),
        Or => u64::from(a != 0 || b != 0),
        _ if a == HUGE && b > u64::from(u32::MAX) => return None,
        Sub if a == HUGE => HUGE,
        Div | Rem if a == HUGE => return None,
        Sub => a.saturating_sub(b),
        Div => a.checked_div(b).unwrap_or(0),
        Rem => a.checked_rem(b).unwrap_or(a),
        Eq => u64::from(a == b),
        Ne => u64::from(a != b),
        Lt => u64::from(a < b),
        Le => u64::from(a <= b),
        Gt => u64::from(a > b),
        Ge => u64::from(a >= b),
    })
}

pub(super) fn prelude(name: &str, arguments: &[u64]) -> Option<u64> {
    let is_prime = |x: &u64| *x > 1 && (2..=u64::isqrt(*x)).all(|d| !u64::is_multiple_of(*x, d));
    Some(match (name, arguments) {
        ("min", &[x, y]) => x.min(y),
        ("max", &[x, y]) => x.max(y),
        ("fact", &[n]) => (1..=n.min(25)).fold(1, u64::saturating_mul),
        ("fib", &[n]) => {
            (0..n.min(100))
                .fold((0, 1), |(a, b): (u64, u64), _| (b, a.saturating_add(b)))
                .0
        }
        ("sqrt", &[x]) => x.isqrt(),
        ("gcd", &[x, y]) => x.gcd(&y),
        ("lcm", &[x, y]) => x.checked_div(x.gcd(&y)).unwrap_or(0).saturating_mul(y),
        ("ones", &[x]) => x.count_ones().into(),
        ("prime", &[x]) if x < 1 << 24 => is_prime(&x).into(),
        ("nthprime", &[0]) => 0,
        ("nthprime", &[n]) if n < 100 => (2..).filter(is_prime).nth(n as usize - 1)?,
        ("l", &[z]) => z.trailing_ones().into(),
        ("r", &[z]) => z >> z.trailing_ones() >> 1,
        _ => return None,
    })
}
