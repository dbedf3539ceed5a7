//! `simeq classes`.

use serde_json::{Value, json};

use crate::support::Folder;

const COLLATZ: &str =
    "WHILE X > 1 DO\nIF X % 2 = 0 THEN X <- X / 2 ELSE X <- 3 * X + 1 END\nEND\nY <- 1";

fn files(report: &Value) -> Value {
    let groups = report["groups"].as_array().unwrap().iter();
    groups.map(|group| group["files"].clone()).collect()
}

#[test]
fn every_two_groups_have_an_input_that_tells_them_apart() {
    let folder = Folder::with(&[
        ("a.s", "Y <- 2 * X"),
        ("b.s", "Y <- 2 * X + (X = 123456789)"),
        ("c.loop", "LOOP X\nY++\nY++\nEND"),
        ("d.pr", "f(x) = psub(2 * x, 2) + 2"),
    ]);
    let report = folder
        .simeq("classes a.s b.s c.loop d.pr --json --timeout 300")
        .exits(0)
        .json();
    assert_eq!(
        files(&report),
        json!([["a.s", "c.loop"], ["b.s"], ["d.pr"]])
    );
    let separations = report["separations"].as_array().unwrap().iter();
    let found: Value = separations
        .map(|it| {
            json!([
                it["groups"],
                it["counterexample"]["inputs"],
                it["counterexample"]["right"]
            ])
        })
        .collect();
    let expected = json!([
        [[1, 2], ["123456789"], "246913579"],
        [[1, 3], ["0"], "undefined"],
        [[2, 3], ["0"], "undefined"]
    ]);
    assert_eq!(found, expected);
}

#[test]
fn agreeing_is_not_taken_for_a_proof() {
    let folder = Folder::with(&[("a.s", "Y <- 1"), ("b.while", COLLATZ)]);
    let report = folder
        .simeq("classes a.s b.while --json --timeout 1")
        .json();
    assert_eq!(files(&report), json!([["a.s"], ["b.while"]]));
    assert_eq!(report["groups"][1]["perhaps_same_as"]["group"], 1);
    assert_eq!(report["separations"], json!([]));
    folder
        .simeq("classes . --timeout 0.5")
        .stdout_has("at least 1");
}

#[test]
fn the_arity_can_be_set() {
    let folder = Folder::with(&[("a.s", "Y <- X1"), ("b.s", "Y <- X1 + X2")]);
    folder
        .simeq("classes . --timeout 300")
        .stdout_has("On (0, 1): 1 here, but 0 in group 1.");
    folder
        .simeq("classes . --arity 1 --timeout 300")
        .stdout_has("Functions: 1.");
}

#[test]
fn an_unreadable_file_is_reported_and_the_rest_are_grouped() {
    let folder = Folder::with(&[("a.s", "Y <- X"), ("b.s", "Y <- +")]);
    let outcome = folder
        .simeq("classes a.s b.s --json")
        .exits(2)
        .stderr_has("b.s:1");
    assert_eq!(files(&outcome.json()), json!([["a.s"]]));
    assert_eq!(outcome.json()["unreadable"], json!(["b.s"]));
}
