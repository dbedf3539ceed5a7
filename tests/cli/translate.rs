//! `simeq translate` and `simeq demo`.

use crate::support::{Folder, assert_examples, simeq};

const COPY: &str = "[A] X <- X - 1\nY <- Y + 1\nIF X != 0 GOTO A\n";
const COLLATZ: &str = "WHILE X > 1 DO\nX <- (X % 2) * (3 * X + 1) + (1 - X % 2) * (X / 2)\nEND\n";

#[test]
fn the_examples_in_the_manual_are_true() {
    assert_examples("docs/translating.md", 15);
}

#[test]
fn a_translation_runs_from_its_file() {
    let folder = Folder::with(&[("copy.s", COPY)]);
    for (to, file) in [
        ("while", "a.while"),
        ("goto", "a.goto"),
        ("pr", "a.pr"),
        ("loop", "a.loop"),
    ] {
        folder
            .simeq(&format!("translate copy.s --to {to} -o {file}"))
            .exits(0)
            .prints("");
        folder.simeq(&format!("run {file} 0")).prints("1");
        folder.simeq(&format!("run {file} 5")).prints("5");
    }
}

#[test]
fn paired_variables_run_fast() {
    let derivation = simeq("translate corpora/fibonacci/fibonacci.loop --to pr")
        .exits(0)
        .stdout;
    Folder::with(&[])
        .pipe(&derivation, "run - 200 --timeout 300")
        .prints("280571172992510140037611932413038677189525");
}

#[test]
fn a_refusal_leaves_the_output_file_alone() {
    let folder = Folder::with(&[("half.while", "Y <- psub(X, 2)\n"), ("old.loop", "kept")]);
    folder
        .simeq("translate half.while --to loop -o old.loop")
        .exits(1)
        .stderr_has("undefined on the input (0)");
    assert_eq!(folder.read("old.loop"), "kept");
}

#[test]
fn no_bound_is_unknown() {
    let folder = Folder::with(&[("collatz.while", COLLATZ)]);
    folder
        .simeq("translate collatz.while --to loop --timeout 2")
        .exits(3)
        .prints("");
    folder
        .simeq("translate collatz.while --to loop --clock X*X")
        .exits(0)
        .stdout_has("LOOP");
}

#[test]
fn the_clock_counts_the_steps_of_the_source() {
    let folder = Folder::with(&[("copy.s", COPY)]);
    for (clock, value) in [("12", "4"), ("11", "0"), ("3*X", "4"), ("pd(3*X)", "0")] {
        let line = format!("translate copy.s --to loop --clock {clock}");
        folder
            .pipe(&folder.simeq(&line).exits(0).stdout, "run - 4")
            .prints(value);
    }
    folder
        .simeq("translate copy.s --to loop --clock 3+")
        .exits(2)
        .stderr_has("--clock");
}

#[test]
fn verifying_reports_the_verdict() {
    let folder = Folder::with(&[("copy.s", COPY)]);
    folder
        .simeq("translate copy.s --to while --verify --timeout 300")
        .exits(0)
        .stdout_has("WHILE")
        .stderr_has("equivalent");
    folder
        .simeq("translate copy.s --to loop --clock 5 --verify --timeout 300")
        .exits(1)
        .stderr_has("different on input 2");
}

#[test]
fn named_inputs_and_outputs_get_the_usual_names() {
    let folder = Folder::with(&[("add.loop", "LOOP b DO a := a + 1 END")]);
    for style in ["strict", "readable"] {
        let line = format!("translate add.loop --inputs a,b --output a --to while --style {style}");
        folder
            .pipe(&folder.simeq(&line).exits(0).stdout, "run - 3 4")
            .prints("7");
    }
}

#[test]
fn a_file_that_is_called_becomes_part_of_the_translation() {
    let folder = Folder::with(&[("main.loop", "Y <- twice(X)"), ("twice.pr", "f(x) = x + x")]);
    for to in ["s", "loop", "pr"] {
        let text = folder
            .simeq(&format!("translate main.loop --to {to} --style readable"))
            .stdout;
        Folder::with(&[]).pipe(&text, "run - 3").prints("6");
    }
}

#[test]
fn only_while_and_mu_have_a_normal_form() {
    simeq("translate corpora/mul/mul.s --to s --normal-form")
        .exits(2)
        .stderr_has("--to while");
}

#[test]
fn the_demo_says_why_a_partial_program_has_no_loop_form() {
    simeq("demo corpora/sub-partial/sub-partial.s --timeout 300")
        .exits(0)
        .stdout_has("undefined at (0, 1)")
        .stdout_has("equivalent");
}
