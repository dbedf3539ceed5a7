//! Each method of the search on an exercise that needs it. Every proof is written out, read back
//! and checked again.

use std::time::Duration;

use super::{Purpose, Warning, prove};
use crate::kernel::{Certificate, Theorem, verify};
use crate::limit::Deadline;
use crate::testing::graph;

/// The certificate's text, and the warnings. The search gives up by effort, long before this deadline.
fn search(left: &str, right: &str) -> (Option<String>, Vec<Warning>) {
    let (left, right) = (
        graph(&left.replace("; ", "\n")),
        graph(&right.replace("; ", "\n")),
    );
    let theorem = Theorem::on_all_inputs([&left, &right], left.arity().max(right.arity()));
    let (deadline, mut warnings) = (Deadline::after(Duration::from_secs(600)), Vec::new());
    let text = prove(theorem, Purpose::Reading, &mut warnings, &deadline)
        .map(|proof| proof.certificate.write(theorem));
    assert!(!deadline.passed());
    if let Some(text) = &text {
        let certificate =
            Certificate::read(text, theorem).unwrap_or_else(|error| panic!("{error:?} in {text}"));
        assert!(verify(theorem, &certificate, &deadline).is_ok(), "{text}");
    }
    (text, warnings)
}

#[track_caller]
fn assert_proved(left: &str, right: &str, line: &str) {
    let text = search(left, right).0.expect("a proof");
    assert!(text.contains(line), "{text}");
}

#[test]
fn the_goal_of_what_is_left_is_kept() {
    assert_proved(
        "gcd(x1, x2)",
        "WHILE X2 != 0 DO; Z <- X1 % X2; X1 <- X2; X2 <- Z; END; Y <- X1",
        "= gcd(old(X1), old(X2))",
    );
    assert_proved(
        "ones(x1)",
        "WHILE X1 != 0 DO; Y <- Y + X1 % 2; X1 <- X1 / 2; END",
        "ones(X1) + Y",
    );
}

#[test]
fn a_sum_has_its_bound_replaced_by_a_count() {
    assert_proved(
        "sum t <= x1 [prime(t)]",
        "WHILE X1 > 1 DO; Y <- Y + prime(X1); X1 <- X1 - 1; END",
        "sum t < X1 + 1 [prime(t)]",
    );
    assert_proved(
        "sum i <= x1 [x1 / 3 ^ i % 3]",
        "WHILE X1 != 0 DO; Y <- Y + X1 % 3; X1 <- X1 / 3; END",
        "use stretch",
    );
}

#[test]
fn a_search_is_known_by_what_it_finds() {
    let trial = "IF X1 < 2 GOTO E; Z <- 2; [A] IF Z * Z > X1 GOTO B; IF X1 % Z = 0 GOTO E; Z <- Z + 1; GOTO A; [B] Y <- 1";
    assert_proved("prime(x1)", trial, "use primality");
    let halving = "Z1 <- X1 + 1; WHILE Y + 1 < Z1 DO; Z2 <- (Y + Z1) / 2; IF Z2 * Z2 <= X1 THEN; Y <- Z2; ELSE; Z1 <- Z2; END; END";
    assert_proved("sqrt(x1)", halving, "use root");
}

#[test]
fn polynomial_equations_hold_across_branches() {
    let extended = "IF X1 = 0 or X2 = 0 GOTO E; Z3 <- 1; Z4 <- 1; Z1 <- X1; Z2 <- X2; WHILE Z1 != Z2 DO; IF Z1 > Z2 THEN; \
        Z1 <- Z1 - Z2; Z3 <- Z3 + Z5; Z6 <- Z6 + Z4; ELSE; Z2 <- Z2 - Z1; Z5 <- Z5 + Z3; Z4 <- Z4 + Z6; END; END; Y <- Z3 * X1 - Z6 * X2";
    assert_proved("gcd(x1, x2) * (x1 > 0 and x2 > 0)", extended, "Z6 * X2");
}

#[test]
fn a_recursion_with_no_formula_is_defined() {
    assert_proved(
        "f(0) = 1; f(n + 1) = f(n) * f(n) + n",
        "Y <- 1; WHILE Z < X1 DO; Y <- Z + Y * Y; Z <- Z + 1; END",
        "define f1",
    );
}

#[test]
fn rankings_may_have_phases() {
    assert_proved(
        "Y <- 0",
        "WHILE X1 > 0 DO; X1 <- X1 + X2 - Z; Z <- Z + 1; END",
        "- Z1, X1",
    );
}

#[test]
fn what_differs_only_past_the_samples_is_not_proved() {
    let euclid = |body: &str| {
        format!("WHILE X2 != 0 DO; Z <- X1 % X2; X1 <- X2; X2 <- Z; {body}; END; Y <- X1")
    };
    assert!(search("gcd(x1, x2)", &euclid("SKIP")).0.is_some());
    assert_eq!(
        search(
            "gcd(x1, x2)",
            &euclid("X1 <- X1 + (X2 + X2 = 2 * 99991 * 99991)")
        )
        .0,
        None
    );
    assert_eq!(
        search(
            "gcd(x1, x2)",
            &euclid("WHILE X2 = 99991 * 99991 DO; SKIP; END")
        )
        .0,
        None
    );
}

#[test]
fn hints_finish_what_the_search_cannot() {
    let ninety_one = |hints: &str| {
        format!(
            "Z <- 1; {hints}; WHILE Z > 0 DO; IF X1 > 100 THEN; X1 <- X1 - 10; Z <- Z - 1; ELSE; X1 <- X1 + 11; Z <- Z + 1; END; END"
        )
    };
    assert_eq!(search("Y <- 0", &ninety_one("# none")).0, None);
    let hints = "# invariant: pass = 0 or Z = 0 or X1 <= 111; # decreases: 21 * Z + 202 - 2 * min(X1, 111) + 30 * (pass = 0)";
    let (text, warnings) = search("Y <- 0", &ninety_one(hints));
    assert!(text.is_some() && warnings.is_empty(), "{warnings:?}");
}

#[test]
fn a_wrong_hint_is_named_and_changes_nothing() {
    let warning = |hint: &str| {
        let (text, warnings) = search(
            "2 * x1",
            &format!("# {hint}; WHILE X1 != 0 DO; X1 <- X1 - 1; Y <- Y + 2; END"),
        );
        assert!(text.is_some());
        assert!(warnings.iter().all(|it| it.line == 1));
        warnings
            .into_iter()
            .map(|it| it.message)
            .collect::<String>()
    };
    assert_eq!(warning("invariant: Y + 2 * x1 = 2 * old(X)"), "");
    assert_eq!(
        warning(&format!(
            "invariant: {}Y{} <= Y",
            "min(".repeat(8),
            ", X1)".repeat(8)
        )),
        ""
    );
    assert_eq!(
        warning("invariant: Y = pass"),
        "this invariant is false on input 1, when pass = 1, Y = 2"
    );
    assert_eq!(
        warning("decreases: Y"),
        "this does not fall in the next pass on input 1, when pass = 0, Y = 0"
    );
    assert_eq!(
        warning("invariant: Y != 2 * 99991 * 99991"),
        "this invariant was not proved to be kept by a pass"
    );
    assert_eq!(
        warning("invariant: W > 0"),
        "this hint cannot be read: there is no variable `W` here"
    );
}
