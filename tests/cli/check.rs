//! `simeq check`.

use serde_json::json;

use crate::support::{Folder, simeq};

const COLLATZ: &str =
    "WHILE X > 1 DO\nIF X % 2 = 0 THEN\nX <- X / 2\nELSE\nX <- 3 * X + 1\nEND\nEND";

#[test]
fn a_bound_is_agreed_up_to_and_is_no_proof() {
    let line = "check corpora/mul/mul.s corpora/mul/mul.pr --bound 3";
    simeq(line)
        .exits(0)
        .stdout_has("agree on all inputs up to 3 (arity 2)");
    let report = simeq(&format!("{line} --prove --json")).exits(3).json();
    assert_eq!(
        (&report["verdict"], &report["bound"]),
        (&json!("agree"), &json!("3"))
    );
    assert_eq!(
        (&report["arity"], &report["counterexample"]),
        (&json!(2), &json!(null))
    );
}

#[test]
fn a_difference_comes_with_both_results_and_commands_that_show_them() {
    let folder = Folder::with(&[
        ("my sub.s", "Y <- psub(X1, X2)"),
        ("monus.loop", "Y <- X1 - X2"),
    ]);
    folder
        .simeq_args(&["check", "my sub.s", "monus.loop", "--output", "Y"])
        .exits(1)
        .prints(
            "\
different on input (0, 1) (arity 2)
  my sub.s    undefined
  monus.loop  0
This is the least such input.
How: found by running both on the inputs in order.
To see the two runs:
  simeq run 'my sub.s' 0 1 --trace --output Y
  simeq run monus.loop 0 1 --trace --output Y",
        );
    let report = folder
        .simeq_args(&["check", "my sub.s", "monus.loop", "--json"])
        .json();
    let expected = json!({"inputs": ["0", "1"], "left": "undefined", "right": "0", "least": true});
    assert_eq!(
        (&report["counterexample"], &report["bound"]),
        (&expected, &json!(null))
    );
}

#[test]
fn a_proof_says_what_both_compute() {
    simeq("check corpora/mul/mul.s corpora/mul/mul.pr --prove --timeout 120")
        .exits(0)
        .stdout_has("equivalent on all inputs (arity 2)")
        .stdout_has("both compute x1 * x2");
}

#[test]
fn an_open_question_names_the_loop_and_the_limit() {
    let folder = Folder::with(&[("collatz.while", COLLATZ), ("zero.s", "")]);
    let line = "check collatz.while zero.s --timeout 2";
    folder
        .simeq(&format!("{line} --prove"))
        .exits(3)
        .stdout_has("--timeout")
        .stdout_has("the loop at line 1");
    let report = folder
        .simeq(&format!("{line} --bound 1000000000000 --json"))
        .exits(3)
        .json();
    assert_eq!(report["verdict"], "unknown");
    assert!(report["covered"].is_string(), "{report}");
}

#[test]
fn obligations_are_written_only_where_z3_had_a_part() {
    let folder = Folder::with(&[
        ("a.loop", "Y <- X1 * X1 + X2 * X2 >= 2 * X1 * X2"),
        ("b.loop", "Y <- 1"),
        ("c.loop", "Y <- 1 + X - X"),
    ]);
    folder
        .simeq("check b.loop c.loop --emit-smt none --timeout 120")
        .exits(0)
        .stderr_has("Z3 had no part in this proof");
    assert_eq!(std::fs::read_dir(folder.path("none")).unwrap().count(), 0);
    folder
        .simeq("check a.loop b.loop --emit-smt out/smt --timeout 120")
        .exits(0)
        .stderr_has("wrote");
    let script = folder.read("out/smt/obligation-001.smt2");
    assert!(
        script.contains("(declare-const x1 Int)") && script.ends_with("(check-sat)\n"),
        "{script}"
    );
    folder
        .simeq("check a.loop b.loop --emit-smt a.loop")
        .exits(2)
        .stderr_has("cannot create a.loop");
}

#[test]
fn the_commands_for_a_counterexample_supply_its_oracle() {
    let folder = Folder::with(&[
        ("a.loop", "ORACLE g(2)\nY <- g(X, 4) = 77"),
        ("b.loop", "Y <- 0"),
    ]);
    let (oracle, run) = (
        "Y <- 0 + 77 * (X1 = 0) * (X2 = 4)",
        "run a.loop 0 --trace --oracle g=counterexample-g.loop",
    );
    let report = folder.simeq("check a.loop b.loop --timeout 120").exits(1);
    report
        .stdout_has(&format!("echo '{oracle}' > counterexample-g.loop"))
        .stdout_has(run);
    folder.write("counterexample-g.loop", oracle);
    folder.simeq(run).exits(0).stdout_has("Y = 1");
}

#[test]
fn bad_usage_is_refused() {
    let folder = Folder::with(&[("a.s", "")]);
    folder
        .simeq("check a.s missing.s")
        .exits(2)
        .stderr_has("missing.s");
    folder
        .simeq("check a.s a.s --bound 1.5")
        .exits(2)
        .stderr_has("natural number");
    folder
        .simeq("check a.s a.s --arity 99999999999")
        .exits(2)
        .stderr_has("--arity");
    folder
        .pipe("", "check - -")
        .exits(2)
        .stderr_has("only one file");
}

#[test]
fn verbose_names_each_strategy_and_why_it_stopped() {
    let line = "check corpora/mul/mul.s corpora/mul/mul.pr --timeout 120";
    assert_eq!(crate::support::simeq(line).exits(0).stderr, "");
    crate::support::simeq(&format!("{line} -v"))
        .exits(0)
        .stderr_has("summaries: finished after")
        .stderr_has("comparing the formulas: found a proof after");
}

#[test]
fn a_formula_stands_in_for_the_first_program() {
    let folder = Folder::with(&[
        ("mul.loop", "LOOP X1\nY <- Y + X2\nEND"),
        ("same.loop", "Y <- X1 = X2"),
        ("mul.txt", "x1 * x2"),
    ]);
    let check = |file, formula| {
        folder.simeq_args(&["check", file, "--formula", formula, "--timeout", "300"])
    };
    check("mul.loop", "x1 * x2")
        .exits(0)
        .stdout_has("equivalent");
    check("same.loop", "x1 = x2")
        .exits(0)
        .stdout_has("equivalent");
    check("mul.loop", "x1 + x2")
        .exits(1)
        .stdout_has("  the formula  1\n  mul.loop     0\n")
        .stdout_has("To see the run:\n  simeq run mul.loop 0 1 --trace");
    check("mul.loop", "x1 *").exits(2).stderr_has("--formula");
    folder
        .simeq("check mul.txt mul.loop --timeout 300")
        .exits(0);
    folder.simeq("check mul.txt mul.loop --formula x1").exits(2);
    folder.simeq("check mul.loop").exits(2);
}

#[test]
fn an_oracle_called_sqrt_is_not_the_square_root() {
    let rarely = |code| format!("IF X1 % 1009 = 77 and X1 % 1013 = 99 THEN\n{code}\nEND");
    let left = format!("ORACLE sqrt(1)\n{}", rarely("Y <- sqrt(X1)"));
    let right = rarely("WHILE (Y+1)*(Y+1) <= X1 DO\nY <- Y + 1\nEND");
    Folder::with(&[("left.while", &left), ("right.while", &right)])
        .simeq("check left.while right.while --timeout 300")
        .exits(1)
        .stdout_has("different on input 505586");
}
