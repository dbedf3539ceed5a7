//! `simeq explain`.

use serde_json::{Value, json};

use crate::support::{Folder, simeq};

fn explained(text: &str) -> Value {
    Folder::with(&[])
        .pipe(text, "explain - --json --timeout 120")
        .exits(0)
        .json()
}

#[test]
fn the_examples_of_the_book_have_their_formulas() {
    for (file, function, total) in [
        ("copy-buggy/copy-buggy.s", "1 if x1 = 0, else x1", "yes"),
        ("copy/copy.s", "x1", "yes"),
        ("copy/copy-restore.s", "x1", "yes"),
        ("add/add.s", "x1 + x2", "yes"),
        ("mul/mul.s", "x1 * x2", "yes"),
        (
            "sub-partial/sub-partial.s",
            "x1 - x2 if x1 >= x2, else undefined",
            "no",
        ),
    ] {
        let found = simeq(&format!("explain corpora/{file} --json --timeout 120"))
            .exits(0)
            .json();
        assert_eq!(
            (&found["function"], &found["total"]),
            (&json!(function), &json!(total)),
            "{file}"
        );
    }
}

#[test]
fn a_loop_program_has_its_depth() {
    let found = simeq("explain corpora/mul/mul.loop --json --timeout 120").json();
    assert_eq!(
        (&found["loop_depth"], &found["arity"]),
        (&json!(2), &json!(2))
    );
    simeq("explain corpora/mul/mul.loop --timeout 120")
        .stdout_has("x1 * x2")
        .stdout_has("LOOP depth: 2");
}

#[test]
fn a_partial_program_has_its_least_undefined_input() {
    let found = explained("Y <- X\n[A] IF X >= 10 ^ 20 GOTO A");
    assert_eq!(
        (&found["total"], &found["loop_depth"]),
        (&json!("no"), &json!(null))
    );
    assert_eq!(found["undefined_at"], json!(["100000000000000000000"]));
    assert!(
        found["evidence"].as_str().unwrap().contains("line 2"),
        "{found}"
    );
}

#[test]
fn a_guess_is_shown_only_once_it_is_proved() {
    let root = "WHILE (Y + 1) * (Y + 1) <= X DO\nY <- Y + 1\nEND\n";
    assert_eq!(explained(root)["function"], "sqrt(x1)");
    assert_ne!(
        explained(&format!("{root}Y <- Y + (X = 123456789)"))["function"],
        "sqrt(x1)"
    );
}

#[test]
fn a_predicate_is_written_by_cases() {
    let at_most = "IF X1 > X2 THEN\nY <- 0\nELSE\nY <- 1\nEND";
    assert_eq!(explained(at_most)["function"], "1 if x1 <= x2, else 0");
}

#[test]
fn without_a_formula_there_is_a_table() {
    let steps =
        "WHILE X > 1 DO\nIF X % 2 = 0 THEN\nX <- X / 2\nELSE\nX <- 3 * X + 1\nEND\nY++\nEND";
    let folder = Folder::with(&[("collatz.while", steps)]);
    folder
        .simeq("explain collatz.while --timeout 4")
        .exits(0)
        .stdout_has("no formula")
        .stdout_has("   7     16\n");
    let found = folder
        .simeq("explain collatz.while --timeout 4 --json")
        .json();
    assert_eq!(
        (&found["function"], &found["total"]),
        (&json!(null), &json!("unknown"))
    );
    assert_eq!(found["values"][3], json!({"inputs": ["3"], "value": "7"}));
}

#[test]
fn a_table_leaves_out_values_too_large_to_compute_in_time() {
    let folder = Folder::with(&[("tower.loop", "Y <- 2\nLOOP X\nY <- Y ^ 3 + 1\nEND")]);
    let found = folder
        .simeq("explain tower.loop --timeout 60 --json")
        .json();
    assert_eq!(found["values"][2]["value"], "730");
    assert_eq!(found["values"][15]["value"], "unknown");
}
