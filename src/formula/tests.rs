//! Formulas are read back as programs, and held against their terms and their sources.

use std::sync::Arc;
use std::time::Duration;

use quickcheck::Gen;

use super::*;
use crate::context::Context;
use crate::ir::Cfg;
use crate::limit::Limit;
use crate::run::{Limits, Oracles, Outcome, Stepper, Stop};
use crate::summary::{Analysis, Steps};
use crate::term::tests::{random_term, rounds, value_at, x};
use crate::term::{End, Recurrence};
use crate::testing::random::{any, below, inputs, seeded};
use crate::testing::{graph, shrinking};

const WORK: u64 = 3000;

/// Every oracle is three times the sum of its arguments, plus 1.
struct Linear;

impl Oracles for Linear {
    fn ask(&self, _: &str, arguments: &[BigUint], _: &Deadline) -> Result<BigUint, Stop> {
        Ok(arguments.iter().sum::<BigUint>() * 3u8 + 1u8)
    }
}

fn patient() -> Deadline {
    Deadline::after(Duration::from_secs(600))
}

fn run(cfg: &Cfg, inputs: &[BigUint], work: u64) -> Outcome {
    let mut limits = Limits::until(patient()).with_max_work(work);
    limits.max_bits = 4000;
    let limits = limits.with_oracles(Arc::new(Linear));
    Stepper::new(cfg, inputs, &limits).run().outcome
}

/// The program's formula, and that read back.
fn formula_of(source: &Cfg, deadline: &Deadline) -> Option<(Formula, Cfg)> {
    let cfg = source.simplified();
    let formula = Context::ask(deadline, || {
        let summary = Analysis::new(&cfg, Steps::Ignore, deadline).function(cfg.main)?;
        Formula::of_function(&summary, &cfg.oracle_names(), deadline)
    })?;
    let read_back = graph(&formula.program(source, source.arity()));
    Some((formula, read_back))
}

/// Says on how many of the inputs both runs were settled. Where the source halts after little
/// work, a formula that goes on for far longer is taken to be endless.
#[track_caller]
fn agreements(source: &Cfg, (formula, copy): &(Formula, Cfg), inputs: &[Vec<BigUint>]) -> usize {
    let agrees = |inputs: &&Vec<BigUint>| {
        let expected = run(source, inputs, WORK);
        let work = if expected.value().is_some() { 300 } else { 1 } * WORK;
        match (&expected, run(copy, inputs, work)) {
            (Outcome::Unknown(_), _) | (Outcome::Undefined(_), Outcome::Unknown(_)) => false,
            (_, Outcome::Unknown(Limit::NumberSize)) if !formula.has_search() => false,
            (_, found) => {
                assert_eq!(
                    found.to_string(),
                    expected.to_string(),
                    "{formula} at {inputs:?}"
                );
                true
            }
        }
    };
    inputs.iter().filter(agrees).count()
}

/// The program's formula, once it is seen to give this value and all the program's first ones.
#[track_caller]
fn explained(text: &str, inputs: [u8; 2], value: &str) -> String {
    let source = graph(&text.replace("; ", "\n"));
    let both = formula_of(&source, &patient()).expect("there is a formula");
    let found = run(&both.1, &inputs.map(BigUint::from), WORK);
    assert_eq!(found.to_string(), value, "{}", both.0);
    let grid = (0..36u8).map(|i| vec![(i / 6).into(), (i % 6).into()]);
    assert!(agreements(&source, &both, &grid.collect::<Vec<_>>()) >= 30);
    both.0.to_string()
}

#[track_caller]
fn assert_has_values_of(formula: &Formula, term: &Term, g: &mut Gen) {
    let read_back = graph(&format!("formula(x1, x2, x3) = {formula}"));
    for _ in 0..12 {
        let inputs = [(); 3].map(|()| below(g, 6) as u8);
        let expected = value_at(term, &inputs.map(i32::from)).and_then(|value| value.to_biguint());
        let found = run(&read_back, &inputs.map(BigUint::from), 100 * WORK);
        if expected.is_some() && found != Outcome::Unknown(Limit::NumberSize) {
            assert_eq!(
                found.value(),
                expected.as_ref(),
                "{formula} at {inputs:?}, for {term:?}"
            );
        }
    }
}

fn of_function(halts: Cond, value: &Term) -> Formula {
    let summary = FunctionSummary {
        halts,
        value: value.clone(),
        steps: None,
    };
    Formula::of_function(&summary, &[], &patient()).unwrap()
}

#[track_caller]
fn check(term: &Term, expected: &str) {
    let formula = of_function(Cond::always(), term);
    assert_eq!(formula.to_string(), expected);
    assert_has_values_of(&formula, term, &mut seeded(1));
}

/// The first value of a recurrence over two symbols.
fn looped(starts: [i32; 2], steps: impl Fn(Term, Term) -> [Term; 2], count: Term) -> Term {
    let state = vec![Symbol::fresh(), Symbol::fresh()];
    let steps = steps(state[0].into(), state[1].into()).into();
    Recurrence {
        state,
        starts: starts.map(Term::from).into(),
        steps,
        end: End::After(count),
    }
    .value(0)
}

#[test]
fn a_formula_has_the_values_of_its_term() {
    let g = &mut seeded(2);
    let mut written = 0;
    for _ in 0..300 {
        let term = random_term(g);
        if let Some(formula) = Formula::of_term(&term, &input_name, &patient()) {
            assert_has_values_of(&formula, &term, g);
            written += 1;
        }
    }
    assert!(written > 250, "only {written} terms were written");
}

#[test]
fn the_formula_of_a_program_reads_back_as_that_program() {
    let mut compared = 0;
    for seed in 0..rounds(400) {
        let g = &mut seeded(seed);
        let text = any(g);
        let inputs: Vec<_> = (0..8).map(|_| inputs(g, 4)).collect();
        compared += shrinking(&text, |text| {
            // Finding no formula is allowed, so a short deadline can cost only coverage.
            let (source, brief) = (graph(text), Deadline::after(Duration::from_millis(400)));
            formula_of(&source, &brief).map_or(0, |both| agreements(&source, &both, &inputs))
        });
    }
    assert!(compared > 1200, "only {compared} values were compared");
}

#[test]
fn a_base_case_holds_where_the_loop_makes_no_pass() {
    let text = "IF X1 > 0 THEN; Y <- X2; END; LOOP X1; Y <- Y * Y + 1; END";
    assert!(explained(text, [0, 5], "0").contains("where"));
}

#[test]
fn a_recurrence_assumes_nothing_of_the_case_that_first_calls_it() {
    let text = "Y <- 2; LOOP X1; IF Y + X2 > 5 THEN; Y <- Y * Y + 1; ELSE; Y <- Y * Y; END; END
        IF X2 > Y + 5 THEN; Y <- Y + 1; END";
    assert!(explained(text, [1, 0], "4").contains("where"));
}

#[test]
fn nothing_has_the_name_of_an_oracle() {
    let text =
        "ORACLE f(1); Y <- 2; LOOP X1; Y <- Y * Y + 1; END; LOOP X2; Y <- Y + f(Z); Z++; END";
    assert_eq!(
        explained(text, [1, 2], "10"),
        "g(x1) + (sum t < x2 [f(t)]), where g(0) = 2, g(n + 1) = g(n) ^ 2 + 1"
    );
    let root = "WHILE (Y + 1) * (Y + 1) <= X1 DO; Y++; END";
    explained(
        &format!("ORACLE sqrt(1); {root}; Y <- Y + sqrt(X2)"),
        [9, 1],
        "7",
    );
    explained("ORACLE Min(2); Y <- X1 - (X1 - X2)", [9, 1], "1");
    explained("ORACLE max(2); Y <- X1 + (X2 - X1)", [9, 1], "9");
    explained(
        "ORACLE t(1); LOOP t(X1); Y <- Y + t(Z); Z++; END",
        [1, 0],
        "22",
    );
    explained(
        "ORACLE n(1); ORACLE F(0); LOOP X1; Y <- n(Y) + F(); END",
        [2, 0],
        "8",
    );
}

#[test]
fn a_search_is_reached_only_where_the_program_makes_it() {
    let doubling = "WHILE X2 < 5 DO; X2 <- X2 + X2";
    explained(&format!("IF X1 = 0 GOTO E1; {doubling}; END"), [0, 0], "0");
    explained(
        &format!("IF X1 = 0 GOTO E1; {doubling}; Y++; END"),
        [1, 1],
        "3",
    );
}

#[test]
fn a_connective_does_not_reach_a_search_that_its_test_guards() {
    let text = "IF X2 > 0 THEN; WHILE X2 < 50 DO; X2 <- X2 + X2; Z++; END; Y <- Z > X1; END";
    explained(text, [0, 0], "0");
}

#[test]
fn polynomials_are_factored_where_that_is_shorter() {
    check(&(x(0) * x(1)), "x1 * x2");
    check(&(x(0) * 2 + 1), "2 * x1 + 1");
    check(&(x(0) * (x(1) + x(2))), "x1 * (x2 + x3)");
    check(&(x(0) + x(1)).powi(2), "(x1 + x2) ^ 2");
    check(&(x(0) * (x(0) + 1)).div(&2.into()), "x1 * (x1 + 1) / 2");
    check(&(x(0) * (x(0) - 1)).div(&2.into()), "x1 * (x1 - 1) / 2");
    check(
        &(x(0) * (x(0) + 1) * (x(0) * 2 + 1)).div(&6.into()),
        "x1 * (x1 + 1) * (2 * x1 + 1) / 6",
    );
}

#[test]
fn the_operators_come_back_from_the_normal_form() {
    check(&x(0).monus(&x(1)), "x1 - x2");
    check(&x(0).monus(&1.into()), "x1 - 1");
    check(&(x(0) + x(1).monus(&x(0))), "max(x1, x2)");
    check(&x(0).monus(&x(0).monus(&x(1))), "min(x1, x2)");
    check(&x(0).rem(&x(1)), "x1 % x2");
    check(&(x(0) + 1).div(&2.into()), "(x1 + 1) / 2");
    check(&Term::from(12).pow(&x(0)), "12 ^ x1");
    check(&x(0).pow(&(x(1) + x(2))), "x1 ^ (x2 + x3)");
}

#[test]
fn cases_read_as_in_the_book() {
    check(
        &Cond::positive(&x(0)).select(&x(0), &1.into()),
        "1 if x1 = 0, else x1",
    );
    check(Cond::equal(&x(0), &x(1)).term(), "1 if x1 = x2, else 0");
    check(&x(0).max(&1.into()), "1 if x1 = 0, else x1");
    let distance = x(0).monus(&x(1)) + x(1).monus(&x(0));
    check(&Term::one().monus(&distance), "1 if x1 = x2, else 0");
    check(&distance, "(x1 - x2) + (x2 - x1)");
    check(
        &(Term::one() - x(0).rem(&2.into())),
        "1 if x1 % 2 = 0, else 0",
    );
    let (odd, half) = (x(0).rem(&2.into()), x(0).div(&2.into()));
    let collatz = &odd * (x(0) * 3 + 1) + (Term::one() - &odd) * half;
    check(&collatz, "x1 / 2 if x1 % 2 = 0, else 3 * x1 + 1");
    let at_point = Cond::equal(&x(0), &3.into()).and(&Cond::equal(&x(1), &4.into()));
    check(
        &(x(0) * x(1) + at_point.term()),
        "13 if x1 = 3 and x2 = 4, else x1 * x2",
    );
    let partial = |halts: Cond| of_function(halts, &(x(0) - x(1))).to_string();
    assert_eq!(
        partial(Cond::at_most(&x(1), &x(0))),
        "x1 - x2 if x1 >= x2, else undefined"
    );
    assert_eq!(partial(Cond::never()), "undefined");
}

#[test]
fn loops_become_sums_products_and_recurrences() {
    check(&looped([1, 1], |y, t| [y * &t, t + 1], x(0)), "x1!");
    check(
        &looped([1, 1], |y, t| [y * &t, t + 2], x(0)),
        "prod t < x1 [2 * t + 1]",
    );
    check(
        &looped([0, 1], |y, t| [y + x(1).div(&t), t + 1], x(0)),
        "sum t < x1 [x2 / (t + 1)]",
    );
    check(
        &looped([0, 1], |a, b| [b.clone(), a + b], x(0)),
        "f(x1), where f(0) = 0, f(1) = 1, f(n + 2) = f(n) + f(n + 1)",
    );
    check(
        &looped([2, 0], |y, t| [&y * &y + 1, t], x(0)),
        "f(x1), where f(0) = 2, f(n + 1) = f(n) ^ 2 + 1",
    );
    let iterated = looped([0, 0], |y, t| [Term::oracle("f", vec![y]), t], x(0));
    let formula = Formula::of_term(&iterated, &input_name, &patient()).unwrap();
    assert_eq!(
        formula.to_string(),
        "g(x1), where g(0) = 0, g(n + 1) = f(g(n))"
    );
}
