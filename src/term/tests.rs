//! Every law of the normal form is held against plain integer arithmetic.

use std::time::Duration;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use quickcheck::{Arbitrary, Gen, QuickCheck};

use super::*;
use crate::limit::Deadline;

const INPUTS: usize = 3;

/// An integer expression that is never normalised.
#[derive(Clone, Debug)]
enum Plain {
    Number(i32),
    Input(usize),
    Apply(Operation, Box<[Plain; 2]>),
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Add,
    Sub,
    Monus,
    Mul,
    Div,
    Rem,
    Pow,
    Min,
    Equal,
    Less,
}

impl Plain {
    fn generate(g: &mut Gen, depth: u32) -> Self {
        use Operation::*;
        match u8::arbitrary(g) % if depth == 0 { 2 } else { 8 } {
            0 => Self::Number(*g.choose(&[0, 1, 1, 2, 2, 3, 4, 6]).unwrap()),
            1 => Self::Input(usize::arbitrary(g) % INPUTS),
            _ => {
                let all = [
                    Add, Add, Sub, Monus, Mul, Mul, Div, Div, Rem, Pow, Min, Equal, Less,
                ];
                let operation = *g.choose(&all).unwrap();
                let right = if matches!(operation, Pow) {
                    1
                } else {
                    depth - 1
                }
                .min(depth - 1);
                Self::Apply(
                    operation,
                    Box::new([depth - 1, right].map(|d| Self::generate(g, d))),
                )
            }
        }
    }

    fn value(&self, inputs: &[i32]) -> Option<BigInt> {
        let (operation, operands) = match self {
            Self::Number(number) => return Some((*number).into()),
            Self::Input(position) => return Some(inputs[*position].into()),
            Self::Apply(operation, operands) => (operation, operands),
        };
        let (a, b) = (operands[0].value(inputs)?, operands[1].value(inputs)?);
        let quotient = if b.is_positive() {
            a.div_floor(&b)
        } else {
            BigInt::zero()
        };
        Some(match operation {
            Operation::Add => a + b,
            Operation::Sub => a - b,
            Operation::Monus => (a - b).max(BigInt::zero()),
            Operation::Mul => a * b,
            Operation::Div => quotient,
            Operation::Rem => a - b * quotient,
            Operation::Pow => a.pow(b.max(BigInt::zero()).to_u32().filter(|&b| b < 40)?),
            Operation::Min => a.min(b),
            Operation::Equal => u8::from(a == b).into(),
            Operation::Less => u8::from(a < b).into(),
        })
    }

    fn term(&self) -> Term {
        let (operation, [a, b]) = match self {
            Self::Number(number) => return (*number).into(),
            Self::Input(position) => return x(*position),
            Self::Apply(operation, operands) => (operation, operands.each_ref().map(Self::term)),
        };
        match operation {
            Operation::Add => a + b,
            Operation::Sub => a - b,
            Operation::Monus => a.monus(&b),
            Operation::Mul => a * b,
            Operation::Div => a.div(&b),
            Operation::Rem => a.rem(&b),
            Operation::Pow => a.pow(&b),
            Operation::Min => a.min(&b),
            Operation::Equal => Cond::equal(&a, &b).term().clone(),
            Operation::Less => Cond::less(&a, &b).term().clone(),
        }
    }
}

impl Arbitrary for Plain {
    fn arbitrary(g: &mut Gen) -> Self {
        let depth = 1 + u32::arbitrary(g) % 3;
        Self::generate(g, depth)
    }
}

pub(crate) fn random_term(g: &mut Gen) -> Term {
    Plain::arbitrary(g).term()
}

pub(crate) fn x(position: usize) -> Term {
    Symbol::input(position).into()
}

pub(crate) fn value_at(term: &Term, inputs: &[i32]) -> Option<BigInt> {
    let at = |symbol| match symbol {
        Symbol::Input(position) => inputs.get(position).copied().unwrap_or(0).into(),
        _ => panic!("{symbol:?} is free in {term:?}"),
    };
    let deadline = Deadline::after(Duration::from_secs(600));
    Evaluator::new(&deadline)
        .with_passes(20_000)
        .with_max_bits(20_000)
        .value(term, &at)
        .ok()
}

fn points() -> impl Iterator<Item = [i32; INPUTS]> {
    (0..64)
        .map(|n| [n % 4, n / 4 % 4, n / 16])
        .chain([[7, 5, 6], [4, 9, 5], [12, 4, 11]])
}

/// `SIMEQ_TEST_ROUNDS` multiplies the number of cases, for a longer hunt.
pub(crate) fn rounds(cases: u64) -> u64 {
    cases * std::env::var("SIMEQ_TEST_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

fn property<A: quickcheck::Testable>(cases: u64, law: A) {
    let cases = rounds(cases);
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 7))
        .tests(cases)
        .max_tests(cases)
        .quickcheck(law);
}

fn assert_same(term: &Term, plain: &Plain, point: &[i32]) {
    if let (Some(found), Some(expected)) = (value_at(term, point), plain.value(point)) {
        assert_eq!(found, expected, "{term:?} at {point:?}");
        assert!(
            !term.is_natural() || !expected.is_negative(),
            "{term:?} is not natural"
        );
    }
}

#[test]
fn the_normal_form_keeps_the_value() {
    fn law(plain: Plain) {
        let term = plain.term();
        points().for_each(|point| assert_same(&term, &plain, &point));
    }
    property(1500, law as fn(Plain));
}

#[test]
fn simplifying_keeps_the_value_where_the_facts_hold() {
    fn law(plain: Plain, first: Plain, second: Plain, equation: bool) {
        let second = if equation {
            Cond::zero(&second.term())
        } else {
            !Cond::zero(&second.term())
        };
        let assumed = Cond::positive(&first.term()).and(&second);
        let cases = Facts::new().cases(&assumed, &[], 8).unwrap_or_default();
        let holds = |cond: &Cond, point: &[i32]| value_at(cond.term(), point).map(|v| !v.is_zero());
        for case in &cases {
            let (term, inside) = (case.facts.simplify(&plain.term()), case.condition());
            for point in points().filter(|point| holds(&inside, point) == Some(true)) {
                assert_ne!(holds(&assumed, &point), Some(false));
                assert_same(&term, &plain, &point);
            }
        }
        if Facts::new().excludes(&assumed) {
            assert!(points().all(|point| holds(&assumed, &point) != Some(true)));
        }
    }
    property(600, law as fn(Plain, Plain, Plain, bool));
}

#[test]
fn substituting_composes() {
    fn law(outer: Plain, inner: Plain) {
        let composed = outer.term().with(Symbol::input(0), inner.term());
        for point in points() {
            let first = inner.value(&point).and_then(|value| value.to_i32());
            if let Some(first @ 0..30) = first
                && let Some(expected) = outer.value(&[first, point[1], point[2]])
            {
                assert!(value_at(&composed, &point).is_none_or(|found| found == expected));
            }
        }
    }
    property(600, law as fn(Plain, Plain));
}

#[test]
fn lemmas_are_true() {
    fn law(plain: Plain, step: Plain, searches: bool) {
        let state = Symbol::fresh_signed();
        let over_state = |plain: &Plain| plain.term().with(Symbol::input(0), state);
        let step = if searches {
            Term::from(state) + 1
        } else {
            over_state(&step)
        };
        let guard = Cond::positive(&over_state(&plain));
        let mut term = plain.term();
        for end in [End::While(guard), End::After(x(1) - 1)] {
            let (starts, steps) = (vec![x(2)], vec![step.clone()]);
            let recurrence = Recurrence {
                state: vec![state],
                starts,
                steps,
                end,
            };
            term = term + recurrence.value(0) + recurrence.halts().term();
        }
        let deadline = Deadline::after(Duration::from_secs(600));
        for lemma in term.all_atoms().iter().flat_map(Atom::lemmas) {
            for point in points().step_by(7) {
                let at = |symbol| point[if let Symbol::Input(i) = symbol { i } else { 0 }].into();
                let mut evaluator = Evaluator::new(&deadline).with_passes(30).with_max_bits(500);
                assert_ne!(
                    evaluator.holds(&lemma, &at),
                    Ok(false),
                    "{lemma:?} at {point:?}"
                );
            }
        }
    }
    property(200, law as fn(Plain, Plain, bool));
}

#[test]
fn exact_divisions_leave_the_normal_form_polynomial() {
    let squares = x(0) * (x(0) + 1) * (x(0) * 2 + 1);
    assert_eq!(squares.div(&6.into()) * 6, squares);
    let power = Term::from(3).pow(&x(0));
    assert_eq!(power.div(&2.into()) * 2, power - 1);
    assert_eq!(
        Term::from(4).pow(&(x(0) + 1)),
        Term::from(2).pow(&x(0)).powi(2) * 4
    );
}

#[test]
fn needless_cases_are_joined() {
    let twice = x(0).monus(&Term::one()).monus(&Term::one());
    assert_eq!(Facts::new().simplify(&twice), x(0).monus(&2.into()));
    assert_eq!(
        Facts::new().simplify(&(x(0).min(&x(1)) + x(0).max(&x(1)))),
        x(0) + x(1)
    );
}

#[test]
fn long_linear_loops_and_monotone_searches_are_evaluated_without_stepping() {
    let [a, b] = [Symbol::fresh(), Symbol::fresh()];
    let fibonacci = Recurrence {
        state: vec![a, b],
        starts: vec![0.into(), 1.into()],
        steps: vec![b.into(), Term::from(a) + b],
        end: End::After(x(0)),
    };
    let at = |n| value_at(&fibonacci.value(0), &[n]).unwrap();
    assert_eq!(at(25_002), at(25_001) + at(25_000));
    assert_eq!(at(257), at(256) + at(255));
    let next = Term::from(a) + 1;
    let end = End::While(Cond::at_most(&next.powi(2), &x(0)));
    let root = Recurrence {
        state: vec![a],
        starts: vec![0.into()],
        steps: vec![next],
        end,
    };
    assert_eq!(
        value_at(&root.value(0), &[2_000_000_000]),
        Some(44_721.into())
    );
}

#[test]
fn facts_about_a_symbol_keep_what_is_known_of_an_oracle_at_a_constant() {
    let answer = Term::oracle("g", vec![Term::zero()]);
    let facts = Facts::new().assume(&Cond::equal(&answer, &5.into()));
    assert_eq!(
        facts.about(&[Symbol::input(0)]).literals(),
        facts.literals()
    );
}
