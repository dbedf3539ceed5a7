//! `simeq test`.

use crate::support::Folder;

fn test(text: &str) -> crate::support::Outcome {
    Folder::with(&[("a.s", text)]).simeq("test a.s")
}

#[test]
fn every_kind_of_comment_and_arrow_is_read() {
    let text = "# test: 1, 2 -> 3;  2 2 => 4\r\n// Test: -> 0\r\n/* test: 5 → 5 in 1 step */\r\n\
                Y <- X1 + X2  # test: 100000000000000000000, 1 -> 100000000000000000001";
    test(text).exits(0).prints("5 passed");
}

#[test]
fn a_failure_names_its_line_and_both_results() {
    test("# test: 0 -> 0\n# test: 1 -> 1; 0 -> undefined; 0 -> 0 in 2 steps\n[A] IF X != 0 GOTO A")
        .exits(1)
        .stdout_has("a.s:2: on (1) expected 1, got undefined")
        .stdout_has("a.s:2: on (0) expected undefined, got 0")
        .stdout_has("expected 0 in 2 steps, got 0 in 1 steps")
        .stdout_has("1 passed, 3 failed");
}

#[test]
fn a_limit_does_not_pass_for_undefined() {
    test("# test: 9 -> undefined\nY <- X ^ X ^ X ^ X")
        .exits(3)
        .stdout_has("1 unknown");
}

#[test]
fn a_malformed_or_missing_test_is_bad_input() {
    test("\n# test: 1 -> one").exits(2).stderr_has("a.s:2");
    test("# the latest: 1 -> 2\nY <- X")
        .exits(2)
        .stderr_has("no comment");
}

#[test]
fn one_bad_file_does_not_hide_the_rest() {
    let files = [
        ("d/a.s", "# test: 1 -> 1\n<-"),
        ("d/b/c", "# test: 1 -> 1\nY <- X"),
        ("d/README.md", ""),
    ];
    Folder::with(&files)
        .simeq("test d")
        .exits(2)
        .prints("1 passed, 1 unreadable");
}
