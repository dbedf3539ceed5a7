//! `simeq run`.

use serde_json::json;

use crate::support::Folder;
use crate::support::assert_examples;

const COPY: &str = "\
[A] IF X != 0 GOTO B
    Z <- Z + 1
    IF Z != 0 GOTO E
[B] X <- X - 1
    Y <- Y + 1
    Z <- Z + 1
    IF Z != 0 GOTO A
";

fn folder() -> Folder {
    Folder::with(&[
        ("copy.s", COPY),
        ("grow.s", "[A] X <- X + 1\nIF X != 0 GOTO A\n"),
        ("spin.s", "Y <- Y + 1\n[A] IF Y != 0 GOTO A\n"),
        ("twice.loop", "LOOP X\n  Y <- Y + 2\nEND\n"),
        ("add.pr", "add(x, 0) = x\nadd(x, y + 1) = add(x, y) + 1\n"),
        ("ask.loop", "ORACLE g(1)\nY <- g(g(X)) + 1\n"),
    ])
}

#[test]
fn prints_the_value_and_the_steps() {
    let folder = folder();
    for engine in ["", "--plain"] {
        let run = |line: &str| folder.simeq(&format!("run {engine} {line}")).exits(0);
        run("copy.s").prints("0");
        run("copy.s 2 7").prints("2");
        run("copy.s 2 --steps").prints("2\nsteps: 13");
        run("twice.loop 3 --steps").prints("6\nsteps: 7");
        run("add.pr 2 3 --steps").prints("5").stderr_has("no steps");
    }
    folder.pipe(COPY, "run - 4").exits(0).prints("4");
}

#[test]
fn json_has_numbers_as_strings() {
    let (folder, huge) = (folder(), format!("1{}", "0".repeat(30)));
    let steps = format!("5{}3", "0".repeat(29));
    assert_eq!(
        folder.simeq(&format!("run copy.s {huge} --json")).json(),
        json!({"outcome": "halted", "value": huge, "steps": steps, "reason": null})
    );
    let derived = folder.simeq("run add.pr 2 3 --json").json();
    assert_eq!(
        (&derived["value"], &derived["steps"]),
        (&json!("5"), &json!(null))
    );
    let endless = folder.simeq("run grow.s --json").exits(1).json();
    assert_eq!(
        (&endless["outcome"], &endless["value"]),
        (&json!("undefined"), &json!(null))
    );
}

#[test]
fn a_trace_shows_the_snapshots_of_the_book() {
    let trace = folder().simeq("run copy.s 2 --trace").exits(0).stdout;
    let lines: Vec<_> = trace.lines().collect();
    assert_eq!(lines.len(), 15);
    assert_eq!(lines[0], "(1, {X1 = 2, Y = 0, Z1 = 0})");
    assert_eq!(lines[13..], ["(8, {X1 = 0, Y = 2, Z1 = 3})", "2"]);
    let report = folder().simeq("run copy.s 2 --trace --json").json();
    assert_eq!(report["trace"], json!(lines[..14]));
    assert_eq!(report["steps"], "13");
}

#[test]
fn a_trace_of_a_derivation_shows_its_calls() {
    let folder = Folder::with(&[("f.pr", "double(x) = x + x\nf(x) = double(double(x))\n")]);
    let trace = "  double(1) = 2\n  double(2) = 4\nf(1) = 4\n4";
    folder.simeq("run f.pr 1 --trace").exits(0).prints(trace);
}

#[test]
fn a_trace_of_an_endless_run_is_cut_short() {
    let outcome = folder().simeq("run grow.s --trace --timeout 600").exits(1);
    assert_eq!(outcome.stdout.lines().count(), 102);
    outcome.stdout_has("undefined").stderr_has("only its start");
}

#[test]
fn undefined_names_the_loop_and_the_reason() {
    let grow = folder().simeq("run grow.s").exits(1).prints("undefined");
    grow.stderr_has("line 1").stderr_has("same path");
    let spin = folder().simeq("run spin.s --plain").exits(1);
    spin.stderr_has("line 2").stderr_has("a snapshot repeats");
}

#[test]
fn unknown_names_the_limit_and_its_flag() {
    let folder = folder();
    for engine in ["", "--plain"] {
        let run = |most: u32| folder.simeq(&format!("run copy.s 2 {engine} --max-steps {most}"));
        run(13).exits(0).prints("2");
        run(12).exits(3).prints("unknown").stderr_has("--max-steps");
    }
    let slow = folder.simeq("run grow.s --plain --timeout 0.05").exits(3);
    slow.prints("unknown").stderr_has("--timeout");
    let huge = folder.pipe("Y <- 9 ^ (9 ^ (9 ^ 9))", "run -").exits(3);
    huge.stderr_has("size limit");
}

#[test]
fn oracles_are_answered_by_programs() {
    let folder = folder();
    let run = |flags: &str| folder.simeq(&format!("run ask.loop 5 {flags}"));
    run("--oracle g=twice.loop").exits(0).prints("21");
    run("--oracle g=twice.loop --plain").exits(0).prints("21");
    run("--oracle g=grow.s").exits(1).stderr_has("oracle g");
    run("").exits(2).stderr_has("--oracle g=FILE");
    run("--oracle h=copy.s")
        .exits(2)
        .stderr_has("no oracle `h`");
    run("--oracle g=ask.loop")
        .exits(2)
        .stderr_has("cannot be an oracle");
    run("--oracle g=copy.s --oracle g=copy.s")
        .exits(2)
        .stderr_has("twice");
}

#[test]
fn an_input_must_be_a_natural_number() {
    for input in ["-1", "1.5", "two"] {
        let outcome = folder().simeq(&format!("run copy.s {input}")).exits(2);
        outcome.stderr_has("natural number");
    }
}

#[test]
fn the_manual_is_true() {
    assert_examples("docs/running.md", 3);
}
