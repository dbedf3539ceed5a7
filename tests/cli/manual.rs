//! Help, completions and man pages.

use crate::support::{Folder, simeq};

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
