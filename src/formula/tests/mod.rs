//! Rules and formulas are held against plain arithmetic on the naturals.

mod meaning;

use std::time::Duration;

use egg::{ENodeOrVar, Id, Language, PatternAst};
use quickcheck::Gen;

use super::language::{Node, pattern};
use super::*;
use crate::run::{Limits, Outcome, Stepper};
use crate::summary::{Analysis, Steps};
use crate::term::tests::{random_term, value_at, x};
use crate::term::{End, Recurrence};
use crate::testing::graph;
use crate::testing::random::{any, below, inputs, seeded};
use meaning::{Names, NoValue, evaluate};

fn patient() -> Deadline {
    Deadline::after(Duration::from_secs(120))
}

fn instance(ast: &PatternAst<Node>, id: Id) -> Formula {
    match &ast[id] {
        ENodeOrVar::Var(var) => Formula::name(var.to_string()),
        ENodeOrVar::ENode(node) => {
            let operands: Vec<_> = node
                .children()
                .iter()
                .map(|&id| instance(ast, id))
                .collect();
            Formula::new(node.op.clone(), operands)
        }
    }
}

/// Says whether the formula could be evaluated.
#[track_caller]
fn assert_gives(
    formula: &Formula,
    inputs: &[BigUint],
    expected: &Result<BigUint, NoValue>,
    source: &str,
) -> bool {
    let names = (1..)
        .zip(inputs)
        .map(|(i, value)| (format!("x{i}"), value.clone()));
    let found = evaluate(formula, &names.collect());
    let is_known = found != Err(NoValue::TooCostly);
    assert!(
        !is_known || found == *expected,
        "{formula} is {found:?} at {inputs:?}, for {source}"
    );
    is_known
}

#[track_caller]
fn assert_has_values_of(formula: &Formula, term: &Term, g: &mut Gen) {
    for _ in 0..12 {
        let inputs = [(); 3].map(|()| below(g, 6) as u8);
        if let Some(value) =
            value_at(term, &inputs.map(i32::from)).and_then(|value| value.to_biguint())
        {
            assert_gives(
                formula,
                &inputs.map(BigUint::from),
                &Ok(value),
                &format!("{term:?}"),
            );
        }
    }
}

#[track_caller]
fn check(term: &Term, expected: &str) {
    let formula = Formula::of_function(&Cond::always(), term, &patient()).unwrap();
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
fn every_rule_is_true() {
    let g = &mut seeded(1);
    for (from, to) in rules::RULES {
        let patterns = [from, to].map(|text| pattern(text));
        let [left, right] = patterns.each_ref().map(|p| instance(&p.ast, p.ast.root()));
        for most in [2, 3, 5, 12].into_iter().cycle().take(600) {
            let vars = patterns[0].vars().into_iter();
            let names: Names = vars
                .map(|var| (var.to_string(), below(g, most).into()))
                .collect();
            assert_eq!(
                evaluate(&left, &names).unwrap(),
                evaluate(&right, &names).unwrap(),
                "{from} => {to} at {names:?}"
            );
        }
    }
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
fn the_formula_of_a_program_has_its_values() {
    let limits = Limits::until(patient()).with_max_work(3000);
    let mut compared = 0;
    for seed in 0..150 {
        let g = &mut seeded(seed);
        let (text, brief) = (any(g), || Deadline::after(Duration::from_millis(200)));
        let cfg = graph(&text).simplified();
        let summary = Analysis::new(&cfg, Steps::Ignore, &brief()).function(cfg.main);
        let Some(formula) =
            summary.and_then(|s| Formula::of_function(&s.halts, &s.value, &brief()))
        else {
            continue;
        };
        for inputs in (0..8).map(|_| inputs(g, 4)) {
            let expected = match Stepper::new(&cfg, &inputs, &limits).run().outcome {
                Outcome::Halted(value) => Ok(value),
                Outcome::Undefined(_) => Err(NoValue::Undefined),
                Outcome::Unknown(_) => continue,
            };
            compared += usize::from(assert_gives(&formula, &inputs, &expected, &text));
        }
    }
    assert!(compared > 400, "only {compared} values were compared");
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
    let partial = |halts: Cond| {
        Formula::of_function(&halts, &(x(0) - x(1)), &patient())
            .unwrap()
            .to_string()
    };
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

#[test]
fn the_rules_prove_what_the_normal_form_cannot() {
    let equal = |left: Term, right: Term| left != right && are_equal(&left, &right, &patient());
    let factorial = |count| looped([1, 1], |y, t| [y * &t, t + 1], count);
    assert!(equal(x(0).div(&x(1)).div(&x(2)), x(0).div(&(x(1) * x(2)))));
    assert!(equal(factorial(x(0) + 1), factorial(x(0)) * (x(0) + 1)));
    assert!(!equal(x(0).div(&x(1)) * x(1), x(0)));
    assert!(!equal(x(0).monus(&x(1)), x(0) - x(1)));
}
