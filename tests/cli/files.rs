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

#[test]
fn output_goes_through_links_that_lead_nowhere_yet() {
    let folder = Folder::with(&[("a.s", "Y <- X"), ("out/other", "")]);
    symlink("out/second.dot", folder.path("first.dot")).unwrap();
    symlink("real.dot", folder.path("out/second.dot")).unwrap();
    folder.simeq("graph a.s -o first.dot").exits(0);
    assert!(folder.path("first.dot").is_symlink() && folder.path("out/second.dot").is_symlink());
    assert!(folder.read("out/real.dot").starts_with("digraph"));

    symlink("circle.dot", folder.path("circle.dot")).unwrap();
    folder.simeq("graph a.s -o circle.dot").exits(2);
    assert!(folder.path("circle.dot").is_symlink());
}

#[test]
fn the_extension_picks_the_format_unless_a_flag_does() {
    let folder = Folder::with(&[("a.s", "Y <- X"), ("b.s", "Y <- X + 0")]);
    let grade = "grade a.s b.s --timeout 60";
    for (command, file, flag, format) in [
        (grade, "marks.csv", "", "csv"),
        (grade, "marks.JSON", "", "json"),
        (grade, "marks.out", "", "table"),
        (grade, "marks.csv", "--format table", "table"),
        ("graph a.s", "g.svg", "", "svg"),
        ("graph a.s", "g.mmd", "", "mermaid"),
        ("graph a.s", "g.csv", "", "dot"),
        ("graph a.s", "g.png", "--format dot", "dot"),
        ("translate a.s --to s", "o.tex", "", "latex"),
        ("translate a.s --to s", "o.tex", "--format text", "text"),
        ("translate a.s --to s", "o", "", "text"),
    ] {
        folder
            .simeq(&format!("{command} -o {file} {flag}"))
            .exits(0);
        let expected = folder.simeq(&format!("{command} --format {format}"));
        // A sheet's digits include the seconds taken.
        let words = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
        assert_eq!(words(&folder.read(file)), words(&expected.stdout), "{file}");
    }
    folder.simeq("construct ackermann -o a.tex").exits(0);
    assert!(folder.read("a.tex").contains("\\begin{tabbing}"));
}

#[test]
fn a_format_that_cannot_be_written_is_refused_before_anything_is_read() {
    let folder = Folder::with(&[]);
    for command in [
        "graph absent.s",
        "grade absent.s absent",
        "translate absent.s --to s",
        "construct smn absent.s 1",
    ] {
        for file in ["o.png", "o.PDF", "o.xlsx"] {
            let outcome = folder.simeq(&format!("{command} -o {file}"));
            outcome.exits(2).stderr_has("simeq cannot write a .");
            assert!(!folder.path(file).exists());
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_an_error() {
    let folder = Folder::with(&[("a.s", "Y <- X # test: 1 -> 1")]);
    for command in [
        "--help",
        "--version",
        "help run",
        "man",
        "completions bash",
        "run a.s",
        "run a.s --trace",
        "run a.s --trace --json",
        "check a.s a.s",
        "explain a.s",
        "translate a.s --to s",
        "demo a.s",
        "graph a.s",
        "graph a.s -o /dev/full",
        "test a.s",
        "grade a.s /dev/null",
        "serve --port 0",
        "encode a.s",
        "decode 5",
        "construct ackermann",
        "classes a.s",
        "census --language loop --size 1",
        "census --language loop --size 1 --table",
    ] {
        let outcome = folder.simeq_after("exec >/dev/full", command);
        outcome.exits(2).stderr_has("No space left");
    }
}
