//! Functions from other files.

use super::{Folder, value};
use crate::syntax::{ReadOptions, parse};

/// The value of the first file on 5, or its errors.
fn result(files: &[(&str, &str)]) -> String {
    match parse(
        files[0].0,
        files[0].1,
        &ReadOptions::default(),
        &Folder(files),
    ) {
        Ok(parsed) => value(&parsed.program, &[5]),
        Err(errors) => errors.to_string(),
    }
}

const DOUBLE: &str = "LOOP x1 DO x0 := x0 + 2 END; x0 := x0 + x3";

#[test]
fn any_language_calls_any_other() {
    assert_eq!(
        result(&[("a.s", "USE \"b.txt\" AS f\nY <- f(X)"), ("b.txt", DOUBLE)]),
        "10"
    );
    assert_eq!(
        result(&[
            ("a.pr", "USE \"b\" AS g\nf <- g, g (compos: 1, 1)"),
            ("b", DOUBLE)
        ]),
        "20"
    );
    assert_eq!(
        result(&[
            ("a.s", "Y <- b(X)"),
            ("b.pr", "f(x) = c(x) + 1"),
            ("C.loop", DOUBLE)
        ]),
        "11"
    );
}

#[test]
fn a_name_is_the_files_own_then_another_files_then_the_preludes() {
    assert_eq!(
        result(&[("a.s", "DEF pd(a) END\nY <- pd(X)"), ("pd.loop", DOUBLE)]),
        "0"
    );
    assert_eq!(result(&[("a.s", "Y <- pd(X)"), ("pd.loop", DOUBLE)]), "10");
    assert_eq!(result(&[("pd.s", "Y <- pd(X)")]), "4");
    assert_eq!(
        result(&[("a.s", "Y <- X! + r(X)"), ("fact.s", ""), ("R.s", "")]),
        "121"
    );
}

#[test]
fn broken_links_are_errors() {
    for (files, words) in [
        (
            &[("a.s", "Y <- f(X)"), ("f.s", ""), ("f.pr", "")][..],
            "fits two files, `f.pr` and `f.s`",
        ),
        (&[("a.xml", "")], "not well-formed XML"),
        (&[("a.s", "Y <- a(X)")], "is recursive"),
        (
            &[("a.s", "Y <- b(X)"), ("b.s", "Y <- a(X)")],
            "is recursive",
        ),
        (&[("a.s", "USE \"a.s\" AS f")], "is recursive"),
        (
            &[("a.s", "USE \"b.s\" AS f")],
            "cannot use `b.s`: no such file",
        ),
        (&[("a.s", "Y <- b(X)"), ("b.s", "\nY <- +")], "b.s:2:6"),
        (
            &[("a.s", "Y <- b(X, X)"), ("b.pr", "f <- S")],
            "takes 1 argument",
        ),
        (
            &[("a.s", "ORACLE g(1)\nY <- b(X)"), ("b.s", "ORACLE g(2)")],
            "`g` takes 1 argument",
        ),
    ] {
        assert!(result(files).contains(words), "{}", result(files));
    }
}
