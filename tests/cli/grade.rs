//! `simeq grade`, and the restrictions that it shares with `check`.

use std::fs;
use std::os::unix::fs::symlink;

use serde_json::{Value, json};

use crate::support::Folder;

const MUL: &str = "LOOP X1\nLOOP X2\nY <- Y + 1\nEND\nEND\n";

/// A folder with the reference `mul.loop`, and these files.
fn class(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(files);
    folder.write("mul.loop", MUL);
    folder
}

/// The rows, by file.
fn marks(folder: &Folder, arguments: &str) -> Value {
    let line = format!("grade mul.loop --format json --timeout 60 {arguments}");
    let rows = folder.simeq(&line).exits(0).json();
    let rows = rows.as_array().unwrap().iter();
    rows.map(|row| (row["file"].as_str().unwrap(), row.clone()))
        .collect()
}

#[track_caller]
fn assert_row(row: &Value, verdict: &str, note: &str) {
    assert_eq!(row["verdict"], verdict, "{row}");
    assert!(row["note"].as_str().unwrap().contains(note), "{row}");
}

#[test]
fn each_kind_of_submission_gets_its_row() {
    let folder = class(&[
        ("in/right", "Y <- X2 * X1"),
        ("in/deep/wrong.s", "Y <- X1 + X2"),
        ("in/endless.s", "[A] GOTO A"),
        ("in/garbled.s", "Y <- 1\nY <- <-"),
        ("in/scratch.goto", "x0 := x3 + x1 * x2"),
        ("in/.hidden", "?"),
    ]);
    folder.write("in/binary.pdf", [0, 159, 0, 0, 1, 2, 3]);
    let rows = marks(&folder, "in");
    assert_eq!(rows.as_object().unwrap().len(), 6);
    assert_row(&rows["in/right"], "equivalent", "");
    assert_eq!(
        (&rows["in/right"]["size"], &rows["in/right"]["loop_depth"]),
        (&json!(1), &json!(2))
    );
    assert_row(&rows["in/scratch.goto"], "equivalent", "");
    assert_eq!(
        rows["in/deep/wrong.s"]["counterexample"],
        json!({"inputs": ["0", "1"], "left": "0", "right": "1", "least": true})
    );
    assert_eq!(rows["in/endless.s"]["counterexample"]["right"], "undefined");
    assert_row(&rows["in/garbled.s"], "error", "line 2");
    assert_row(&rows["in/binary.pdf"], "error", "");
}

#[test]
fn a_submission_that_exhausts_memory_costs_only_its_own_row() {
    let hog = "Y++\n".repeat(5_000_000);
    let folder = class(&[("in/hog.s", &hog), ("in/right.loop", MUL)]);
    let rows = marks(&folder, "in --memory 128");
    assert_row(&rows["in/hog.s"], "unknown", "--memory");
    assert_row(&rows["in/right.loop"], "equivalent", "");
}

#[test]
fn a_submission_that_runs_out_of_time_is_unknown() {
    let slow = "Z <- 3 ^ 900000 + X1\nWHILE Z != 1 DO\nZ <- Z / 2 + Z % 2 * (Z + 1)\nEND";
    let folder = class(&[("slow.while", slow)]);
    let outcome = folder.simeq("grade mul.loop slow.while --timeout 0.3");
    outcome
        .exits(0)
        .stdout_has("unknown")
        .stdout_has("--timeout");
}

#[test]
fn no_submission_can_borrow_the_reference_or_a_classmate() {
    let folder = class(&[
        ("in/honest.loop", MUL),
        ("in/by-name.s", "Y <- honest(X1, X2)"),
        ("in/by-use.s", "USE \"honest.loop\" AS f\nY <- f(X1, X2)"),
        ("in/upward.s", "USE \"../mul.loop\" AS f\nY <- f(X1, X2)"),
        ("beside.s", "Y <- mul(X1, X2) + honest(0, 0)"),
    ]);
    symlink("../mul.loop", folder.path("in/to-reference")).unwrap();
    symlink("honest.loop", folder.path("in/to-classmate")).unwrap();
    symlink("..", folder.path("in/to-folder")).unwrap();
    let rows = marks(&folder, "in beside.s");
    assert_eq!(rows.as_object().unwrap().len(), 8);
    for (file, row) in rows.as_object().unwrap() {
        assert_row(
            row,
            if file == "in/honest.loop" {
                "equivalent"
            } else {
                "error"
            },
            "",
        );
    }
}

#[test]
fn a_folder_of_ones_own_may_hold_helpers_but_lead_nowhere() {
    let uses = |path: &str| format!("USE \"{path}\" AS f\nY <- f(X1, X2)");
    let folder = class(&[("a/lib/times.loop", MUL), ("outside.loop", "private words")]);
    let outside = folder.path("outside.loop");
    let paths = [
        "lib/times.loop",
        "../outside.loop",
        outside.to_str().unwrap(),
        "link",
        "hard",
    ];
    for (student, path) in ["a", "b", "c", "d", "e"].iter().zip(paths) {
        folder.write(&format!("{student}/main.s"), uses(path));
    }
    symlink(&outside, folder.path("d/link")).unwrap();
    fs::hard_link(folder.path("mul.loop"), folder.path("e/hard")).unwrap();

    let rows = marks(&folder, "a/main.s b/main.s c/main.s d/main.s e/main.s");
    assert_row(&rows["a/main.s"], "equivalent", "");
    for file in ["b/main.s", "c/main.s", "d/main.s"] {
        assert_row(&rows[file], "error", "own folder");
    }
    assert_row(&rows["e/main.s"], "error", "the reference");
    assert!(!rows.to_string().contains("private"));
}

#[test]
fn names_stay_text_in_csv_and_on_a_terminal() {
    let folder = class(&[("=1+1", MUL), ("a,\"b\";@c\n\x1b", "Y <- X1")]);
    let run =
        |format| folder.simeq_args(&["grade", "mul.loop", "=1+1", "a,\"b\";@c\n\x1b", format]);
    let csv = run("--format=csv").exits(0).stdout;
    assert!(csv.starts_with("file,verdict,"), "{csv}");
    assert!(csv.contains("\n'=1+1,equivalent,"), "{csv}");
    assert!(
        csv.contains("\n\"a,\"\"b\"\";'@c\n\x1b\",different,,1 0,0,1,"),
        "{csv}"
    );
    let table = run("--format=table").exits(0).stdout;
    assert_eq!((table.lines().count(), table.contains('\x1b')), (3, false));
}

#[test]
fn the_teachers_slips_are_bad_usage() {
    let folder = class(&[
        ("in/a.loop", MUL),
        ("bad.s", "Y <- <-"),
        ("empty/.keep", ""),
    ]);
    folder.simeq("grade bad.s in").exits(2).stderr_has("bad.s");
    folder
        .simeq("grade mul.loop nowhere")
        .exits(2)
        .stderr_has("nowhere");
    folder
        .simeq("grade mul.loop empty")
        .exits(2)
        .stderr_has("no programs");
    folder
        .simeq("grade mul.loop in -o ./in/a.loop")
        .exits(2)
        .stderr_has("overwrite");
    assert_eq!(folder.read("in/a.loop"), MUL);
}

#[test]
fn no_submission_can_become_part_of_the_reference() {
    let folder = Folder::with(&[("answer.loop", "Y <- gcd(X1, X2)"), ("gcd.s", "Y <- 0")]);
    folder
        .simeq("grade answer.loop .")
        .exits(2)
        .stderr_has("calls gcd.s");
}

#[test]
fn restrictions_name_the_line_that_breaks_them() {
    let folder = class(&[
        ("in/strict.loop", MUL),
        ("in/add.loop", "LOOP X1\nY <- Y + X2\nEND"),
        (
            "in/count.while",
            "Z <- 0\nWHILE X1 != 0 DO\nX1 <- X1 - 1\nY <- Y + X2\nEND",
        ),
    ]);
    let rows = marks(&folder, "in --language loop");
    assert_row(&rows["in/strict.loop"], "equivalent", "");
    assert_row(&rows["in/add.loop"], "error", "line 2");
    assert_row(&rows["in/count.while"], "error", "line 2");

    let rows = marks(&folder, "in --language loop --allow add");
    assert_row(&rows["in/add.loop"], "equivalent", "");
    assert_row(
        &marks(&folder, "in --language loop --allow all")["in/count.while"],
        "error",
        "line 2",
    );

    let rows = marks(&folder, "in --max-depth 1");
    assert_row(&rows["in/strict.loop"], "error", "line 2");
    assert_row(&rows["in/add.loop"], "error", "line 2");
    assert_row(
        &marks(&folder, "in --max-depth 2")["in/add.loop"],
        "equivalent",
        "",
    );
}

#[test]
fn check_holds_its_second_file_to_the_restrictions() {
    let folder = class(&[("macro.loop", "\nY <- X1 * X2")]);
    folder
        .simeq("check mul.loop macro.loop --allow none")
        .exits(2)
        .stderr_has("line 2");
    folder
        .simeq("check macro.loop mul.loop --allow none --timeout 60")
        .exits(0);
    folder
        .simeq("check mul.loop mul.loop --allow nonsense")
        .exits(2)
        .stderr_has("goto");
}

#[test]
fn a_formula_stands_in_for_the_reference() {
    let folder = Folder::with(&[
        ("class/right.loop", "Y <- X1 = X2"),
        ("class/wrong.loop", "Y <- X1 <= X2"),
    ]);
    let rows = folder
        .simeq("grade class --formula x1=x2 --format json --timeout 300")
        .exits(0)
        .json();
    assert_eq!(
        [&rows[0]["verdict"], &rows[1]["verdict"]],
        ["equivalent", "different"]
    );
    folder.simeq("grade class --formula x1*").exits(2);
}
