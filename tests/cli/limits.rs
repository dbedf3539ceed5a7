//! What a command says when it is out of time or memory. How soon is for `scripts/bench limits`.

use std::io::Write;
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::Folder;

/// `long.s` takes seconds to read, and over 700 MB.
fn with_long_file() -> Folder {
    let long = "Y++\n".repeat(8_000_000) + "# test: 0 -> 8000000";
    Folder::with(&[("long.s", &long), ("short.s", "Y <- X # test: 1 -> 1")])
}

fn fields(object: &Value) -> Vec<&String> {
    object.as_object().unwrap().keys().collect()
}

#[test]
fn reading_counts_against_the_timeout() {
    let folder = with_long_file();
    folder.write("old", "kept");
    for command in [
        "graph long.s -o old",
        "translate long.s --to while -o old",
        "construct smn long.s 1 -o old",
        "grade long.s short.s -o old",
        "encode long.s",
        "demo long.s",
    ] {
        let outcome = folder.simeq(&format!("{command} --timeout 0.01"));
        outcome.exits(3).prints("").stderr_has("the time limit");
        assert_eq!(folder.read("old"), "kept");
    }
}

#[test]
fn json_that_is_cut_short_has_the_usual_fields() {
    let folder = with_long_file();
    for (command, field, value) in [
        ("run FILE", "outcome", json!("unknown")),
        ("run FILE --trace", "outcome", json!("unknown")),
        ("check FILE short.s", "verdict", json!("unknown")),
        ("explain FILE", "total", json!("unknown")),
        ("classes FILE short.s", "separations", json!([])),
    ] {
        let line = |file| command.replace("FILE", file) + " --json --timeout";
        let usual = folder.simeq(&(line("short.s") + " 60")).exits(0).json();
        let cut = folder.simeq(&(line("long.s") + " 0.01")).exits(3).json();
        assert_eq!((fields(&cut), &cut[field]), (fields(&usual), &value));
    }
}

#[test]
fn test_goes_on_after_a_file_that_is_late() {
    let outcome = with_long_file().simeq("test long.s short.s --timeout 0.5");
    outcome.exits(3).stdout_has("1 passed, 1 unknown");
}

#[test]
fn waiting_for_a_person_or_a_pipe_is_not_timed() {
    let folder = Folder::with(&[]);
    let mut command = folder.command();
    command.args(["graph", "-", "--timeout", "2"]);
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let wait = || thread::sleep(Duration::from_secs(3));
    wait();
    let text = "Y++\n".repeat(3000);
    child
        .stdin
        .take()
        .unwrap()
        .write_all(text.as_bytes())
        .unwrap();
    wait();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    assert!(output.stdout.len() > 1 << 16 && output.stdout.ends_with(b"}\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_unknown() {
    let folder = with_long_file();
    let run = |line| folder.simeq_after("ulimit -v 300000", line);
    run("run short.s 7").exits(0).prints("7");
    let report = run("run long.s --json")
        .exits(3)
        .stderr_has("memory")
        .json();
    assert_eq!(report["outcome"], "unknown");
    run("graph long.s").exits(3).prints("").stderr_has("memory");
    run("grade short.s long.s --timeout 60")
        .exits(0)
        .stdout_has("no more memory");
}

#[test]
#[cfg(target_os = "linux")]
fn a_far_input_and_many_threads_fit_in_little_memory() {
    let folder = Folder::with(&[
        ("a.loop", "Y <- X1000000\nY <- Y + X2"),
        ("b.loop", "Y <- X2 + X1000000 + (X1000000 = 900)"),
    ]);
    let setup = "ulimit -v 2000000; export RAYON_NUM_THREADS=128";
    let line = "check a.loop b.loop --json --timeout 60";
    let report = folder.simeq_after(setup, line).exits(1).json();
    let inputs = report["counterexample"]["inputs"].as_array().unwrap();
    let (last, others) = inputs.split_last().unwrap();
    assert_eq!((last, others.len()), (&json!("900"), 999_999));
    assert!(others.iter().all(|input| input == "0"));
}
