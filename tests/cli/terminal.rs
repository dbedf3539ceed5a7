//! What only a terminal is shown.

use std::process::Command;

use crate::support::{Folder, has_tool};

/// Runs a command line on a terminal of 60 columns, which util-linux's `script` provides.
fn on_a_terminal(folder: &Folder, line: &str) -> Option<String> {
    has_tool("script", "bsdutils").then(|| {
        let line = format!("stty cols 60 rows 24; exec \"$SIMEQ\" {line}");
        let mut script = Command::new("script");
        script
            .args(["-qc", &line, "/dev/null"])
            .current_dir(folder.path("."));
        script
            .env("SIMEQ", env!("CARGO_BIN_EXE_simeq"))
            .env("TERM", "xterm")
            .env_remove("NO_COLOR");
        String::from_utf8(script.output().unwrap().stdout).unwrap()
    })
}

#[test]
fn check_shows_progress_and_only_a_proof_is_green() {
    const GREEN: &str = "\x1b[32m";
    let collatz = "WHILE X > 1 DO\nX <- X / 2 + X % 2 * (X * 5 / 2 + 2)\nEND";
    let folder = Folder::with(&[("a.while", collatz), ("b.loop", "Y <- X")]);
    let shown = |line| on_a_terminal(&folder, line);
    assert!(shown("check b.loop --formula x1 --timeout 300").is_none_or(|it| it.contains(GREEN)));
    assert!(
        shown("check b.loop --formula x1 --bound 3 --timeout 300")
            .is_none_or(|it| it.contains("agree") && !it.contains(GREEN))
    );
    assert!(
        shown("check a.while --formula 0 --timeout 4").is_none_or(|it| it.contains("checking: "))
    );
}

#[test]
fn the_table_of_marks_fits_the_width() {
    let name = "a-folder-with-a-long-name/and-a-file-with-a-longer-one.loop";
    let folder = Folder::with(&[(name, "LOOP X\nY <- Y + 2\nEND")]);
    let Some(shown) = on_a_terminal(
        &folder,
        &format!("grade --formula 2*x1 {name} --timeout 300 2>/dev/null"),
    ) else {
        return;
    };
    assert!(
        shown.contains("longer-one.loop  equivalent") && shown.contains("both compute"),
        "{shown}"
    );
    assert!(
        shown.lines().all(|line| line.chars().count() <= 60),
        "{shown}"
    );
}
