//! Verdicts under a premise, held against the reference stepper.

use super::mutants::{edit, stepped};
use super::*;
use crate::kernel::Assumption;
use crate::testing::random::{any, seeded};

const ASSUMPTIONS: [&str; 8] = [
    "x2 > 0",
    "x1 >= x2",
    "X1 % 2 = 1 and X2 != 1",
    "prime(x1 + x2)",
    "x1 = x2",
    "exists z <= x1 [z * z = x1 + x2]",
    "gcd(x1, x2) = 1 or x1 | 4",
    "x1 * x2 if x1 < 3, else x2 - 1",
];

fn assuming(text: &str) -> CheckOptions {
    let premise = Premise {
        assumption: Some(text.parse().unwrap()),
        where_defined: false,
    };
    CheckOptions {
        premise,
        ..patient()
    }
}

fn is_met(assumption: &Assumption, point: &Point) -> bool {
    stepped(&assumption.cfg, point) != Some(Value::Number(BigUint::ZERO))
}

fn square(bound: u8) -> Domain {
    Domain {
        positions: vec![0, 1],
        bound: Some(bound.into()),
    }
}

#[test]
fn the_kernel_reads_an_assumption_as_the_programs_reader_does() {
    for text in ASSUMPTIONS {
        let assumption: Assumption = text.parse().unwrap();
        let written = crate::kernel::Scope::of_parameters(&["x1", "x2"])
            .write(assumption.statement.as_ref().unwrap());
        let kernels = graph(&format!("f(x1, x2) = {written}"));
        for point in square(6).points() {
            assert_eq!(
                stepped(&kernels, &point),
                stepped(&assumption.cfg, &point),
                "{text} at {point}"
            );
        }
    }
}

#[test]
fn the_solver_finds_the_least_input_that_is_assumed() {
    let options = assuming("x1 > 10 ^ 20 and x1 % 7 = 3");
    expect(
        "Y <- X",
        "Y <- X + (X < 10 ^ 21)",
        &options,
        "100000000000000000001: 100000000000000000001, 100000000000000000002",
    );
    expect("Y <- X", "Y <- X + (X < 10 ^ 20)", &options, "equivalent");
}

#[test]
fn an_assumption_may_speak_of_an_input_that_no_program_reads() {
    expect("Y <- X", "Y <- 0", &assuming("x3 > x1"), "(1, 0, 2): 1, 0");
}

#[test]
fn invariants_may_rest_on_the_assumption() {
    let euclid =
        "WHILE X1 != X2 DO\nIF X1 > X2 THEN\nX1 <- X1 - X2\nELSE\nX2 <- X2 - X1\nEND\nEND\nY <- X1";
    for parallel in [true, false] {
        let options = CheckOptions {
            parallel,
            ..assuming("x1 > 0 and x2 > 0")
        };
        expect("gcd(x1, x2)", euclid, &options, "equivalent");
    }
}

#[test]
fn no_verdict_on_a_mutant_is_contradicted_where_the_premise_holds() {
    let mut verdicts = Vec::new();
    for seed in 0..96 {
        let g = &mut seeded(seed);
        let text = any(g);
        let mut programs = [graph(&text), graph(&text)];
        let change = edit(&mut programs[1], g);
        let mut options = assuming(ASSUMPTIONS[seed as usize % ASSUMPTIONS.len()]);
        (options.arity, options.timeout) = (Some(2), Duration::from_millis(200));
        options.premise.where_defined = seed % 3 == 0;
        let report = check(&programs[0], &programs[1], &options);
        let is_admitted = |point: &Point| {
            let is_left_out = options.premise.where_defined
                && stepped(&programs[0], point) == Some(Value::Undefined);
            options
                .premise
                .assumption
                .iter()
                .all(|it| is_met(it, point))
                && !is_left_out
        };
        let found = report
            .counterexample
            .as_ref()
            .map(|it| (Point(it.inputs.clone()), it.least));
        assert!(
            found.as_ref().is_none_or(|(point, _)| is_admitted(point)),
            "{change}\n{text}\n{report:?}"
        );
        let is_claimed = |point: &Point| match report.verdict {
            Verdict::Equivalent => true,
            Verdict::Agree => point.0.iter().all(|it| Some(it) <= report.bound.as_ref()),
            _ => found
                .as_ref()
                .is_some_and(|(least, is_least)| *is_least && point < least),
        };
        for point in square(4)
            .points()
            .filter(|it| is_claimed(it) && is_admitted(it))
        {
            if let [Some(left), Some(right)] = programs.each_ref().map(|cfg| stepped(cfg, &point)) {
                assert_eq!(left, right, "at {point}, {change}\n{text}\n{report:?}");
            }
        }
        verdicts.push(report.verdict);
    }
    assert!(verdicts.contains(&Verdict::Equivalent) && verdicts.contains(&Verdict::Different));
}
