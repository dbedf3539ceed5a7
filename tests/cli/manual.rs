//! Help, completions, man pages, and the examples in the manual.

use crate::support::{Folder, assert_examples, root, simeq};

#[test]
fn help_lists_the_exit_statuses() {
    simeq("--help").exits(0).stdout_has("Exit status");
}

#[test]
fn an_unknown_command_is_bad_usage() {
    simeq("frobnicate").exits(2).stderr_has("frobnicate");
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        simeq(&format!("completions {shell}"))
            .exits(0)
            .stdout_has("completions");
    }
}

#[test]
fn every_command_gets_a_man_page() {
    let folder = Folder::with(&[]);
    folder.simeq("man").exits(0).stdout_has(".TH simeq");
    folder.simeq("man --into pages").exits(0);
    assert!(folder.read("pages/simeq-completions.1").contains("SHELL"));
}

#[test]
fn the_version_names_the_z3_in_use() {
    simeq("--version")
        .exits(0)
        .stdout_has(env!("CARGO_PKG_VERSION"))
        .stdout_has("(Z3 ");
}

#[test]
fn the_examples_in_the_manual_are_true() {
    assert_examples("README.md", 2);
    assert_examples("docs/classroom.md", 1);
    assert_examples("docs/marking.md", 1);
    assert_examples("docs/hints.md", 1);
}

#[test]
fn the_manual_lists_every_command() {
    let manual = std::fs::read_to_string(root().join("docs/commands.md")).unwrap();
    let help = simeq("--help").stdout;
    let (_, commands) = help.split_once("Commands:\n").unwrap();
    for line in commands.lines().take_while(|line| !line.is_empty()) {
        let command = line.split_whitespace().next().unwrap();
        assert!(
            manual.contains(&format!("`{command}")),
            "docs/commands.md lacks {command}"
        );
    }
}
