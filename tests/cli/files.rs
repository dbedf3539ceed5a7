//! How every command reads its files and writes its output.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Stdio;

use crate::support::Folder;

#[test]
fn a_file_that_cannot_be_read_is_named_with_the_cause() {
    let folder = Folder::with(&[("folder/a.s", "")]);
    folder
        .simeq("run absent.s")
        .exits(2)
        .stderr_has("cannot read absent.s: No such file");
    folder
        .simeq("run folder")
        .exits(2)
        .stderr_has("cannot read folder");
    fs::File::create(folder.path("huge.s"))
        .unwrap()
        .set_len(200 << 20)
        .unwrap();
    folder.simeq("run huge.s").exits(2).stderr_has("size limit");
}

#[test]
fn stdin_is_read_once() {
    let folder = Folder::with(&[]);
    folder.pipe("Y <- X + 1", "run - 4").exits(0).prints("5");
    folder
        .pipe("Y <- X + 1", "check - -")
        .exits(2)
        .stderr_has("only one");
}

#[test]
fn called_files_are_found_beside_their_caller() {
    let folder = Folder::with(&[
        ("a/main.s", "USE \"../b/outer.s\" AS f\nY <- f(X)"),
        ("b/outer.s", "Y <- inner(X) + 1"),
        ("b/inner.loop", "Y <- X * 10"),
        ("b/inner.loop~", "an editor's backup"),
        ("a/inner.loop", "Y <- 0"),
    ]);
    folder.simeq("run a/main.s 4").exits(0).prints("41");
}

#[test]
fn a_file_that_uses_itself_by_another_path_is_refused() {
    let folder = Folder::with(&[("d/a.s", "USE \"../d/./a.s\" AS f\nY <- f(X)")]);
    folder.simeq("run d/a.s").exits(2).stderr_has("d/a.s");
}

#[test]
fn output_replaces_what_a_link_leads_to() {
    let folder = Folder::with(&[("a.s", "Y <- X"), ("real.dot", "old")]);
    symlink("real.dot", folder.path("link.dot")).unwrap();
    folder.simeq("graph a.s -o link.dot").exits(0);
    assert!(folder.path("link.dot").is_symlink() && folder.read("real.dot").starts_with("digraph"));
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_verdict() {
    let folder = Folder::with(&[("a.s", "Y <- X"), ("b.s", "Y <- 1")]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command();
    command.args(["check", "a.s", "b.s", "--timeout", "60"]);
    let output = command
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(1), &b""[..])
    );
}
