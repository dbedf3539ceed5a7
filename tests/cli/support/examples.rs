//! Compares the examples in the manual with what their commands print.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use super::{Folder, root};

/// Stands for any number of lines.
const GAP: &str = "…";

/// A command with no deadline of its own gets one that a loaded machine can meet.
const PREAMBLE: &str = r#"exec 2>&1
simeq() {
  case "$*" in
    *--timeout* | construct* | link*) "$SIMEQ" "$@" ;;
    *) "$SIMEQ" "$@" --timeout 300 ;;
  esac
}
"#;

/// Runs the commands of a page's `console` blocks in order, in one folder that has the corpus and `examples/`.
pub fn assert_examples(page: &str, at_least: usize) {
    let page = fs::read_to_string(root().join(page)).unwrap();
    let folder = Folder::with(&[]);
    symlink(root().join("corpora"), folder.path("corpora")).unwrap();
    // A copy, since a worksheet is filled in where it lies.
    let mut copy = Command::new("cp");
    copy.arg("-R")
        .arg(root().join("examples"))
        .arg(folder.path("."));
    assert!(copy.status().unwrap().success());
    let blocks = page
        .split("```console")
        .skip(1)
        .filter_map(|rest| rest.split("```").next());
    let examples: Vec<_> = blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .collect();
    assert!(examples.len() >= at_least);
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        let command = command.trim_start_matches("scripts/");
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{PREAMBLE}{command}")]);
        shell
            .env("SIMEQ", env!("CARGO_BIN_EXE_simeq"))
            .current_dir(folder.path("."));
        let printed = String::from_utf8(shell.output().unwrap().stdout).unwrap();
        let [shown_lines, printed_lines] =
            [shown, &printed].map(|text| Vec::from_iter(text.lines()));
        assert!(
            fits(&shown_lines, &printed_lines),
            "$ {command}\n{printed}\nbut the manual shows\n{shown}"
        );
    }
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&GAP, rest)) => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        Some((line, rest)) => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}
