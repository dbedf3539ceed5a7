//! Simpler ways to write an expression. Nothing rests on them but the search's luck.

use num_traits::ToPrimitive;

use crate::ir::Operator::{self, *};
use crate::kernel::{Binder, Head, Math, lemmas};
use crate::limit::deeper;

/// A sum of multiples of expressions, over the integers.
#[derive(Clone, Debug, Default)]
pub(super) struct Linear {
    pub terms: Vec<(Math, i64)>,
    pub constant: i64,
}

impl Linear {
    /// Keeps each difference whole, since it may stop at 0.
    pub fn exact(math: &Math) -> Self {
        let mut linear = Self::default();
        linear.add_parts(math, 1, false);
        linear
    }

    /// Takes it that no difference stops at 0.
    pub fn hopeful(math: &Math) -> Self {
        let mut linear = Self::default();
        linear.add_parts(math, 1, true);
        linear
    }

    fn add_parts(&mut self, math: &Math, weight: i64, opens_differences: bool) {
        let small = |math: &Math| {
            math.as_number()?
                .to_i32()
                .map(i64::from)
                .filter(|_| weight.abs() < 1 << 20)
        };
        match (small(math), math.as_operation()) {
            (Some(value), _) => self.constant += weight * value,
            (_, Some((Add, a, b))) => [a, b]
                .into_iter()
                .for_each(|part| self.add_parts(part, weight, opens_differences)),
            (_, Some((Sub, a, b))) if opens_differences => {
                self.add_parts(a, weight, true);
                self.add_parts(b, -weight, true);
            }
            (_, Some((Mul, a, b))) => match (small(a), small(b)) {
                (Some(factor), _) => self.add_parts(b, weight * factor, opens_differences),
                (_, Some(factor)) => self.add_parts(a, weight * factor, opens_differences),
                _ => self.add(math, weight),
            },
            _ => self.add(math, weight),
        }
    }

    pub fn add(&mut self, math: &Math, weight: i64) {
        if *math == Math::one() {
            return self.constant += weight;
        }
        match self.terms.iter_mut().find(|(known, _)| known == math) {
            Some((_, total)) => *total += weight,
            None => self.terms.push((math.clone(), weight)),
        }
        self.terms.retain(|&(_, weight)| weight != 0);
    }

    pub fn minus(mut self, other: &Self) -> Self {
        other
            .terms
            .iter()
            .for_each(|(term, weight)| self.add(term, -weight));
        self.constant -= other.constant;
        self
    }

    /// Takes a term out, and gives its weight.
    pub fn remove(&mut self, term: &Math) -> i64 {
        let weight = self
            .terms
            .iter()
            .find(|(known, _)| known == term)
            .map_or(0, |&(_, weight)| weight);
        self.add(term, -weight);
        weight
    }

    /// What is added, and what is taken away.
    pub fn sides(&self) -> [Math; 2] {
        [1, -1].map(|sign: i64| {
            let multiple = |term: &Math, weight: i64| match weight.unsigned_abs() {
                1 => term.clone(),
                factor => Math::number(factor).with(Mul, term),
            };
            let terms = self.terms.iter().filter(|(_, weight)| weight * sign > 0);
            let constant =
                (self.constant * sign > 0).then(|| Math::number(self.constant.unsigned_abs()));
            let summands = terms
                .map(|(term, weight)| multiple(term, *weight))
                .chain(constant);
            summands
                .reduce(|sum, summand| sum.with(Add, &summand))
                .unwrap_or_else(Math::zero)
        })
    }

    /// Its value, or 0 where that is negative.
    pub fn natural(&self) -> Math {
        match self.sides() {
            [added, taken] if taken.is_zero() || added.is_zero() => added,
            [added, taken] => added.with(Sub, &taken),
        }
    }
}

pub(super) fn plus(math: &Math, offset: i64) -> Math {
    let amount = Math::number(offset.unsigned_abs());
    tidy(&math.with(if offset < 0 { Sub } else { Add }, &amount))
}

pub(super) fn all(statements: impl IntoIterator<Item = Math>) -> Math {
    tidy(
        &statements
            .into_iter()
            .reduce(|all, next| all.with(And, &next))
            .unwrap_or_else(Math::one),
    )
}

/// The same value, more simply. A binder keeps its pattern, by which the solver knows it.
pub(crate) fn tidy(math: &Math) -> Math {
    if math.operands().is_empty() {
        return math.clone();
    }
    let operands = math.operands().iter().map(tidy).collect();
    let math = Math::new(math.head().clone(), operands);
    match (math.head(), math.operands()) {
        _ if !math.is_closed() => math,
        (Head::Operator(operator), [a, b]) => operation(*operator, a, b).unwrap_or(math),
        (Head::If, [test, then, otherwise]) => choice(&as_statement(test), then, otherwise),
        (Head::Binder(binder), [bound, _]) if bound.is_zero() => {
            Math::number(u8::from(*binder == Binder::Product))
        }
        _ => math,
    }
}

/// With the prelude's shorthands written out, so that their operators can be matched.
pub(super) fn spelled_out(math: &Math) -> Math {
    // A shorthand may use an argument twice, so nested ones would double at each level.
    const MAX_SIZE: u32 = 200;
    if math.operands().is_empty() {
        return math.clone();
    }
    let operands = math.operands().iter().map(|it| deeper(|| spelled_out(it)));
    let math = Math::new(math.head().clone(), operands.collect());
    let is_small = math.is_closed() && math.size() <= MAX_SIZE;
    is_small
        .then(|| lemmas::written_out(&math))
        .flatten()
        .unwrap_or(math)
}

pub(super) fn as_statement(math: &Math) -> Math {
    if math.is_statement() {
        math.clone()
    } else {
        math.with(Ne, &Math::zero())
    }
}

pub(super) fn negation(statement: &Math) -> Math {
    match statement.as_operation() {
        Some((Eq, inner, zero)) if inner.is_statement() && zero.is_zero() => inner.clone(),
        Some((And, a, b)) => negation(a).with(Or, &negation(b)),
        Some((Or, a, b)) => negation(a).with(And, &negation(b)),
        Some((operator, a, b)) => operator
            .opposite()
            .map_or_else(|| statement.not(), |opposite| a.with(opposite, b)),
        None => statement.not(),
    }
}

/// The comparisons of numbers in a test.
pub(super) fn comparisons(test: &Math) -> impl Iterator<Item = (Operator, &Math, &Math)> {
    let operations = test
        .parts()
        .filter(|it| it.is_closed())
        .filter_map(Math::as_operation);
    operations.filter(|(operator, a, _)| {
        matches!(operator, Eq | Ne | Lt | Le | Gt | Ge) && !a.is_statement()
    })
}

pub(super) fn contains(math: &Math, part: &Math) -> bool {
    math.parts().any(|it| it == part)
}

pub(super) fn is_binder(math: &Math) -> bool {
    matches!(math.head(), Head::Binder(_))
}

pub(super) fn is_function(math: &Math) -> bool {
    matches!(math.head(), Head::Binder(_) | Head::Call(_))
}

/// The equations that may undo a difference or a division.
pub(super) fn undoing(part: &Math) -> Vec<(Math, Math)> {
    match part.as_operation() {
        Some((Sub, a, b)) => vec![(part.with(Add, b), a.clone())],
        Some((Div | Rem, a, b)) => {
            let remainder = a.with(Rem, b);
            let whole = (
                a.clone(),
                b.with(Mul, &a.with(Div, b)).with(Add, &remainder),
            );
            let values = if *b == Math::number(2u8) {
                0..2u8
            } else {
                0..0
            };
            [whole]
                .into_iter()
                .chain(values.map(|it| (remainder.clone(), Math::number(it))))
                .collect()
        }
        _ => Vec::new(),
    }
}

fn operation(operator: Operator, a: &Math, b: &Math) -> Option<Math> {
    let is_true = |math: &Math| math.as_number().is_some() && !math.is_zero();
    let difference = || Linear::exact(a).minus(&Linear::exact(b));
    Some(match operator {
        Add => Linear::exact(&a.with(Add, b)).natural(),
        Mul if a.as_number().is_some() || b.as_number().is_some() => {
            Linear::exact(&a.with(Mul, b)).natural()
        }
        Sub => match a.as_operation() {
            Some((Sub, whole, first)) => tidy(&whole.with(Sub, &first.with(Add, b))),
            _ => difference().natural(),
        },
        Div | Pow if *b == Math::one() => a.clone(),
        Pow if b.is_zero() => Math::one(),
        Pow if *b == Math::number(2u8) => a.with(Mul, a),
        Div | Rem if a.is_zero() => Math::zero(),
        Eq if a.is_statement() && b.is_zero() => negation(a),
        Ne if a.is_statement() && b.is_zero() => a.clone(),
        Eq | Ne | Lt | Le | Gt | Ge => {
            let [left, right] = difference().sides();
            left.with(operator, &right)
        }
        And if a.is_zero() || b.is_zero() => Math::zero(),
        Or if is_true(a) || is_true(b) => Math::one(),
        And | Or if a.as_number().is_some() => as_statement(b),
        And | Or if b.as_number().is_some() || a == b => as_statement(a),
        Or if negation(a) == *b => Math::one(),
        _ => return None,
    })
}

fn choice(test: &Math, then: &Math, otherwise: &Math) -> Math {
    let is_least_of = |test: &Math, value: &Math| {
        matches!(value.head(), Head::Binder(Binder::Least))
            && *test == value.rebound(Binder::Exists, &value.operands()[0])
    };
    match test.as_number() {
        Some(_) => if test.is_zero() { otherwise } else { then }.clone(),
        None if then == otherwise => then.clone(),
        None if covers_zero(test, then, otherwise) => then.clone(),
        None if covers_zero(&negation(test), otherwise, then) => otherwise.clone(),
        None if then.is_zero() => choice(&negation(test), otherwise, then),
        None if otherwise.is_zero() && *then == Math::one() => test.clone(),
        None if otherwise.is_zero() && is_least_of(test, then) => then.clone(),
        None => test.choose(then, otherwise),
    }
}

/// Whether the test is `a != 0`, and the first value is the second where `a` is 0.
fn covers_zero(test: &Math, value: &Math, at_zero: &Math) -> bool {
    let Some((Ne, tested, _)) = test.as_operation().filter(|(_, _, zero)| zero.is_zero()) else {
        return false;
    };
    let zeroed =
        |math: &Math| tidy(&math.replace(0, &mut |part, _| (part == tested).then(Math::zero)));
    value.size() <= 12
        && at_zero.size() <= 12
        && !value.parts().any(is_binder)
        && contains(value, tested)
        && zeroed(value) == zeroed(at_zero)
}

#[test]
fn nested_shorthands_stay_small() {
    let min = |inner: Math| {
        Math::call(
            crate::kernel::Function::Prelude("min"),
            vec![inner, crate::kernel::Symbol::Pass.into()],
        )
    };
    assert!(spelled_out(&(0..60).fold(Math::one(), |inner, _| min(inner))).size() < 1_000);
}
