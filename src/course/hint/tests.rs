//! Hints for programs whose slips are known.

use std::time::Duration;

use super::*;
use crate::course::{Names, Settings};
use crate::syntax::{NoFiles, ReadOptions};
use crate::testing::graph;

fn hint_under(settings: &Settings, reference: &str, text: &str) -> Hint {
    let exercise = settings.exercise(graph(reference)).unwrap();
    let (cfg, deadline) = (&graph(text), Deadline::after(Duration::from_secs(600)));
    let report = check_for_a_hint(
        &exercise.reference,
        cfg,
        &exercise.question_until(&deadline),
    );
    let suspect = Suspect {
        cfg,
        options: &ReadOptions::default(),
        files: &NoFiles,
    };
    Hint::find(&exercise, &suspect, &report, &deadline)
}

fn hint(reference: &str, text: &str) -> Hint {
    hint_under(&Settings::default(), reference, text)
}

#[test]
fn each_kind_of_slip_is_undone_and_no_other_line_is_touched() {
    // The function, the wrong text, the lines, and what the repair puts in place of what.
    let cases: [(&str, &str, &[usize], [&str; 2]); 14] = [
        (
            "x1 % 3",
            "Y <- X\nIF Y >= 3 THEN\n Y <- Y - 3\nEND",
            &[2],
            ["IF Y >= 3 THEN", "WHILE Y >= 3 DO"],
        ),
        (
            "x1 / 2",
            "WHILE X > 2 DO\n X <- X - 2 # two\n Y <- Y + 1\nEND",
            &[1],
            ["X > 2", "X >= 2"],
        ),
        (
            "3 * x1",
            "LOOP X\r\n Y <- Y + 2\r\nEND\r\n",
            &[2],
            ["+ 2", "+ 3"],
        ),
        (
            "x1 * x2",
            "LOOP x1 DO\n x0 := x0 + x1\nEND",
            &[1],
            ["LOOP x1", "LOOP x2"],
        ),
        (
            "x1 + x2",
            "Y <- X1\nLOOP X2\n Z <- Z + 1\nEND",
            &[3],
            ["Z <- Z", "Y <- Y"],
        ),
        ("(x1 - 1) / 2", "Y <- X - 1 / 2", &[1], ["X - 1", "(X - 1)"]),
        (
            "x1 * x1 + x1",
            "LOOP X\n Y <- Y + X\nEND",
            &[1],
            ["LOOP X", "LOOP X + 1"],
        ),
        (
            "x1",
            "[A] IF X = 0 GOTO E\n X <- X - 1\n Y <- Y + 1\n[B] GOTO B",
            &[4],
            ["GOTO B", "GOTO A"],
        ),
        (
            "x2 ^ x1",
            "Y <- 1\nLOOP X1\n  LOOP X2\n    Z <- Z + Y\n  END\n  Y <- Z\nEND",
            &[3],
            ["  LOOP X2", "  Z <- 0\n  LOOP X2"],
        ),
        (
            "2 * x1",
            "LOOP X\n Y <- Y + 2\nEND\nY <- Y * Y * 7 + 5\n",
            &[4],
            ["Y <- Y * Y * 7 + 5\n", ""],
        ),
        (
            "x1 ^ x2",
            "f(x, 0) = x\nf(x, n + 1) = f(x, n) * x",
            &[1],
            ["0) = x", "0) = 1"],
        ),
        (
            "x1 + (mu t [x3 + t = x2])",
            "J(2,3,5)\nS(1)\nS(3)\nJ(1,1,2)",
            &[4],
            ["1,1,2", "1,1,1"],
        ),
        (
            "3 * x1 + 7",
            "Y <- 6\nLOOP X\n Y <- Y + 2\nEND",
            &[1, 3],
            ["6\nLOOP X\n Y <- Y + 2", "7\nLOOP X\n Y <- Y + 3"],
        ),
        (
            "x1 % x2",
            "Y <- X1\nWHILE Y >= X2 DO\n Y <- Y - X2\nEND",
            &[2],
            ["WHILE Y", "WHILE X2 != 0 and Y"],
        ),
    ];
    for (reference, text, lines, [old, new]) in cases {
        let repair = hint(reference, text)
            .repair
            .unwrap_or_else(|| panic!("no repair of\n{text}"));
        assert_eq!(
            (&*repair.program, &repair.lines[..]),
            (&*text.replace(old, new), lines)
        );
        assert_eq!(repair.verdict(), check::Verdict::Equivalent, "{text}");
    }
}

#[test]
fn a_repair_does_not_put_the_formula_in_place_of_the_loop() {
    assert!(
        hint("x1 % 2", "LOOP X\n Y <- Y + 2\nEND")
            .repair
            .is_none_or(|it| !it.program.contains("X % 2"))
    );
}

#[test]
fn a_repair_keeps_to_the_restrictions() {
    let text = "LOOP X\n Y <- Y + 1\nEND";
    assert!(
        hint("2 * x1", text)
            .repair
            .unwrap()
            .program
            .contains("Y + 2")
    );
    let strict = Settings {
        allow: Some(Names::List(Vec::new())),
        ..Settings::default()
    };
    let repair = hint_under(&strict, "2 * x1", text).repair.unwrap();
    assert_eq!(
        repair.program.matches("Y <- Y + 1").count(),
        2,
        "{}",
        repair.program
    );
}

#[test]
fn a_repair_does_not_put_the_answer_in_place_of_the_algorithm() {
    let repair = hint("x1", "LOOP X\n Z <- Z + 2\nEND\nY <- Z")
        .repair
        .unwrap();
    assert_eq!(repair.lines, [2]);
    // `Y <- X` in the last line would be right, and would leave all the rest idle.
    let text = "Z <- 77\nZ <- Z * Z\nY <- Z";
    assert!(
        hint("x1", text)
            .repair
            .is_none_or(|it| !it.program.ends_with("Y <- X1"))
    );
}

#[test]
fn the_wrong_inputs_are_proved_or_said_to_be_only_observed() {
    let pattern = |reference, text| hint(reference, text).pattern.unwrap().to_string();
    assert_eq!(
        pattern("x1 / x2", "Y <- X1 / X2 + (X2 = 0)"),
        "only when x2 = 0"
    );
    assert_eq!(
        pattern("x1 / 2", "Y <- (X + 1) / 2"),
        "only when x1 % 2 = 1"
    );
    assert_eq!(
        pattern("x1", "Y <- X + 1"),
        "on every input that was tried (observed, not proved)"
    );
    // The runs suggest `x1 = 0`, which the proof refutes.
    assert_eq!(
        pattern("x1", "Y <- X + (X = 0) + (X > 5000)"),
        "only when x1 = 0 or x1 >= 5001"
    );
}

#[test]
fn the_loop_that_does_not_end_is_named() {
    let text = "Y <- X1\nWHILE Y >= X2 DO\n Y <- Y - X2\nEND";
    let endless = hint("x1 % x2", text).endless.unwrap();
    assert!(
        endless.starts_with("on input (0, 0), the loop at line 2 never ends"),
        "{endless}"
    );
}

#[test]
fn a_hint_keeps_to_the_assumption() {
    let settings = Settings {
        assume: Some("x2 > 0".to_owned()),
        ..Settings::default()
    };
    let text = "WHILE X1 > X2 DO\n X1 <- X1 - X2\n Y <- Y + 1\nEND";
    let found = hint_under(&settings, "x1 / x2", text);
    assert_eq!(found.repair.unwrap().program, text.replace('>', ">="));
    assert_eq!(found.endless, None);
    assert!(hint_under(&settings, "x1 / x2", &text.replace('>', ">=")).is_empty());
}
