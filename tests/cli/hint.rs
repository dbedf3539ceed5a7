//! `simeq hint`.

use serde_json::{Value, json};

use crate::support::Folder;

const WRONG: &str = "# three times x\r\nLOOP X\r\n  Y <- Y + 2 # here\r\nEND";

#[test]
fn the_change_is_shown_only_on_request() {
    let folder = Folder::with(&[("a.loop", WRONG)]);
    let hint = |flags: &str| {
        folder
            .simeq(&format!("hint a.loop --formula 3*x1 --timeout 300 {flags}"))
            .exits(1)
    };
    let plain = hint("")
        .stdout_has("only when x1 > 0 (proved)")
        .stdout_has("Look at line 3");
    assert!(!plain.stdout.contains("Y + 3"), "{plain:?}");
    hint("--fix").stdout_has("3 +   Y <- Y + 3 # here");
    let report = hint("--json").json();
    assert_eq!(
        [&report["verdict"], &report["pattern"]],
        ["different", "only when x1 > 0"]
    );
    assert_eq!(
        report["repair"],
        json!({"lines": [3], "program": WRONG.replace("+ 2", "+ 3"), "verdict": "equivalent"})
    );
}

#[test]
fn a_right_program_needs_no_hint() {
    let folder = Folder::with(&[("a.loop", WRONG), ("double.pr", "f(x) = 2 * x")]);
    let report = folder
        .simeq("hint double.pr a.loop --json --timeout 300")
        .exits(0)
        .json();
    assert_eq!(
        [report.get("pattern"), report.get("repair")],
        [Some(&Value::Null); 2]
    );
    folder
        .simeq("hint double.pr a.loop --allow none")
        .exits(2)
        .stderr_has("line 3");
}

#[test]
fn the_answer_is_never_taken_from_the_prelude() {
    let folder = Folder::with(&[("a.loop", "Y <- X1")]);
    folder
        .simeq("hint a.loop --formula fact(x1) --fix --timeout 300")
        .exits(1)
        .stdout_has("No change of one or two lines");
}
