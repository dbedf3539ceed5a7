use std::time::Duration;

use super::*;
use crate::summary::{Analysis, Steps};
use crate::term::tests::rounds;
use crate::testing::{graph, random};

/// Programs are given with `;` between lines.
fn attempt(left: &str, right: &str, deadline: &Deadline) -> Attempt {
    let [left, right] = [left, right].map(|text| {
        let cfg = graph(&text.replace("; ", "\n")).simplified();
        let summary = Analysis::new(&cfg, Steps::Ignore, deadline).function(cfg.main);
        summary.expect(text)
    });
    prove(
        &left,
        &right,
        &Cond::always(),
        &smt::Solver::new(),
        deadline,
    )
}

/// Returns how it was proved.
#[track_caller]
fn proved(left: &str, right: &str) -> String {
    match attempt(left, right, &Deadline::after(Duration::from_secs(120))) {
        Attempt::Proved(method) => method.in_words(&|term, _| Some(format!("{term:?}"))),
        other => panic!("{other:?}"),
    }
}

/// The prover has to give up by itself, since running out of time would show nothing.
#[track_caller]
fn not_proved(left: &str, right: &str) {
    let deadline = Deadline::after(Duration::from_secs(300));
    let attempt = attempt(left, right, &deadline);
    assert!(!matches!(attempt, Attempt::Proved(_)), "{attempt:?}");
    assert!(!deadline.passed(), "the prover never gave up");
}

const FIBONACCI: &str = "Z <- 1; LOOP X; Z2 <- Z; Z <- Z + Y; Y <- Z2; END";
const COLLATZ_STEP: &str = "IF X % 2 = 0 THEN; X <- X / 2; ELSE; X <- 3 * X + 1; END";

#[test]
fn quotients_of_polynomials_are_split_by_residue() {
    proved("LOOP X; Z++; Y <- Y + Z / 2; END", "Y <- X * X / 4");
    proved("Y <- (X * X + 2 * X) / 3 % 2", "Y <- (X * (X + 2)) % 6 / 3");
    not_proved(
        "LOOP X; Z++; Y <- Y + Z / 2; END",
        "Y <- X * X / 4 + (X = 1000)",
    );
}

#[test]
fn sequences_with_enough_equal_first_terms_are_equal() {
    let sum = "Z <- 1; LOOP X; Y <- Y + Z3; Z2 <- Z; Z <- Z + Z3; Z3 <- Z2; END";
    let shifted = format!("X++; {FIBONACCI}; Y--");
    assert!(proved(sum, &shifted).contains("induction"));
    let squares = "Z <- 1; LOOP X; Z2 <- Z; Z <- Z + Z3; Z3 <- Z2; Y <- Y + Z3 * Z3; END";
    proved(squares, &format!("{FIBONACCI}; Y <- Y * Z"));
    not_proved(squares, &format!("{FIBONACCI}; Y <- Y * Z + (X > 40)"));
}

#[test]
fn products_are_compared_by_their_ratios() {
    let odd_times_even = "Y <- 1; LOOP X; Z <- Z + 2; Y <- Y * Z * (Z - 1); END";
    proved(odd_times_even, "Y <- 1; LOOP 2 * X; Z++; Y <- Y * Z; END");
}

#[test]
fn a_remainder_of_a_sequence_is_proved_periodic() {
    proved(&format!("{FIBONACCI}; Y <- Y % 2"), "Y <- X % 3 != 0");
    proved("Y <- 2 ^ X / 3", "LOOP X; Y <- 2 * Y + Z; Z <- 1 - Z; END");
}

#[test]
fn a_remainder_may_be_taken_in_every_pass() {
    proved(
        "Y <- 1 % X3; LOOP X2; Y <- Y * X1 % X3; END",
        "Y <- X1 ^ X2 % X3",
    );
    not_proved(
        "Y <- 1; LOOP X2; Y <- Y * X1 % 1000003; END",
        "Y <- X1 ^ X2 % 1000033",
    );
}

#[test]
fn loops_with_no_closed_form_run_in_step() {
    let shifted = "Z <- 3; LOOP X; Z <- (Z - 1) * (Z - 1) + 2; END; Y <- Z - 1";
    let method = proved("Y <- 2; LOOP X; Y <- Y * Y + 1; END", shifted);
    assert!(
        method.starts_with("by induction on the loop at line 2, with "),
        "{method}"
    );
}

#[test]
fn a_test_at_the_top_matches_one_at_the_bottom() {
    let top = format!("WHILE X > 1 DO; {COLLATZ_STEP}; Y++; END");
    proved(
        &top,
        &format!("IF X <= 1 GOTO E; [A] Y++; {COLLATZ_STEP}; IF X > 1 GOTO A"),
    );
    proved(
        &top,
        &format!("Z <- 1; WHILE Z DO; IF X > 1 THEN; {COLLATZ_STEP}; Y++; ELSE; Z--; END; END"),
    );
    not_proved(
        &top,
        &format!("WHILE X > 1 and X != 5000 DO; {COLLATZ_STEP}; Y++; END"),
    );
}

#[test]
fn halting_is_never_assumed() {
    not_proved(&format!("WHILE X > 1 DO; {COLLATZ_STEP}; END"), "SKIP");
    not_proved("WHILE X = 123456789 DO; SKIP; END", "SKIP");
}

#[test]
fn an_oracle_is_any_function() {
    let with_oracle = |text: &str| format!("ORACLE g(1); {text}");
    proved(
        &with_oracle("LOOP 2; Y <- Y + g(X); END"),
        &with_oracle("Y <- 2 * g(X + 1 - 1)"),
    );
    not_proved(&with_oracle("Y <- g(g(X))"), &with_oracle("Y <- g(X)"));
}

#[test]
fn an_oracle_is_not_the_function_whose_name_it_has() {
    let rarely = |code: &str| format!("IF X1 % 1009 = 77 and X1 % 1013 = 99 THEN; {code}; END");
    let euclid = "WHILE X2 != 0 DO; Z <- X1 % X2; X1 <- X2; X2 <- Z; END; Y <- X1";
    for (oracle, call, code) in [
        (
            "sqrt(1)",
            "sqrt(X1)",
            "WHILE (Y+1)*(Y+1) <= X1 DO; Y++; END",
        ),
        ("gcd(2)", "gcd(X1, X2)", euclid),
        ("fact(1)", "fact(X1)", "Y <- X1!"),
        ("min(2)", "min(X1, X2)", "Y <- X1 - (X1 - X2)"),
        ("g(1)", "g(X1)", "Y <- X1"),
    ] {
        let left = format!("ORACLE {oracle}; {}", rarely(&format!("Y <- {call}")));
        not_proved(&left, &rarely(code));
    }
    not_proved(
        &format!("ORACLE g(1); {}", rarely("Y <- g(X1)")),
        &format!("ORACLE g(2); {}", rarely("Y <- g(X1, 0)")),
    );
}

/// A strict LOOP program with no loop inside another.
fn depth_one(g: &mut quickcheck::Gen) -> Vec<String> {
    let variable = |g: &mut _| ["X1", "X2", "Y", "Y", "Z1", "Z2"][random::below(g, 6)];
    let instruction = |g: &mut _| match (variable(g), random::below(g, 7)) {
        (var, 0) => format!("{var} <- 0"),
        (var, 1..4) => format!("{var} <- {var} + 1"),
        (var, _) => format!("{var} <- {}", variable(g)),
    };
    let part = |g: &mut _| {
        let body: Vec<_> = (0..=random::below(g, 5)).map(|_| instruction(g)).collect();
        format!(
            "{}\nLOOP {}\n{}\nEND",
            instruction(g),
            variable(g),
            body.join("\n")
        )
    };
    (0..2 + random::below(g, 4)).map(|_| part(g)).collect()
}

#[test]
fn programs_of_depth_one_become_linear_arithmetic_which_z3_decides() {
    let (mut g, deadline) = (
        random::seeded(11),
        Deadline::after(Duration::from_secs(600)),
    );
    for _ in 0..rounds(40) {
        let mut parts = depth_one(&mut g);
        let left = parts.join("\n");
        parts.swap(0, 1);
        let [left, right] = [left, parts.join("\n")].map(|text| {
            let cfg = graph(&text).simplified();
            let summary = Analysis::new(&cfg, Steps::Ignore, &deadline)
                .function(cfg.main)
                .unwrap();
            assert!(
                summary.halts.is_true() && summary.value.is_linear(),
                "{text}\n{summary:?}"
            );
            summary.value
        });
        let answer = smt::Solver::new().satisfy(&[!Cond::equal(&left, &right)], &deadline);
        assert!(
            !matches!(answer, smt::Answer::Unknown),
            "{left:?} against {right:?}"
        );
    }
}
