//! What errors and warnings say, and where they point.

use super::{all_refused, read};
use crate::syntax::Severity;

#[test]
fn an_error_shows_its_place_and_its_line() {
    let expected = "\
error: `WHLE` is not an instruction
 --> test:2:5
  |
2 | [É] WHLE X != 0 DO
  |     ^^^^
  |
  = help: did you mean `WHILE`?";
    assert_eq!(
        read("Y ← 1\r\n[É] WHLE X != 0 DO\r\nEND\r\n")
            .unwrap_err()
            .to_string(),
        expected
    );
}

#[test]
fn all_errors_come_at_once() {
    for (text, lines) in [
        (
            "Y <- (1\nY <- gdc(1, 2)\nY <- 1\nGOTO\nLOOP X\nY <- * 2",
            &[1, 2, 4, 5, 6][..],
        ),
        (
            "f(x) = (x\ng(x) = f(x) + y\nh <- S, S, S (compos: 2, 1)\nk(x) = h(x) +",
            &[1, 2, 3, 4],
        ),
    ] {
        let errors = read(text).unwrap_err();
        assert_eq!(
            errors.iter().map(|error| error.line).collect::<Vec<_>>(),
            lines,
            "{errors}"
        );
    }
}

#[test]
fn errors_name_their_cause() {
    all_refused(&[
        ("Y <- gdc(X1, X2)", "did you mean `gcd`?"),
        ("Y < X", "expected `<-` after `Y`"),
        ("Y ? Y + 1", "lost in saving"),
        ("in: a, b;", "declarations such as `in:`"),
        ("def f(a):", "cannot go on with `:`"),
        ("#define F \\\nY++ \\", "does not continue"),
        ("Y <- -1", "no negative numbers"),
        ("LOOP DO\nEND", "expected a value, found `DO`"),
        ("Y++\nEND", "closes no block"),
        (
            "LOOP X\nY++\nFI",
            "cannot close the block that line 1 opens",
        ),
        ("LOOP X\nELSE\nEND", "belongs to no `IF`"),
        ("Y++ /* never\nclosed", "no closing `*/`"),
        (
            "DEF f(a)\nY <- g(a)\nEND\nDEF g(a)\nY <- f(a)\nEND",
            "is recursive",
        ),
        ("DEF f(a)\nEND\nDEF f(b)\nEND", "defined twice"),
        ("DEF f(a, A)\nEND", "are one variable"),
        (
            "DEF f(a)\nEND\nY <- f(1, 2)",
            "`f` takes 1 argument, but is given 2",
        ),
        ("LOOP X\nDEF f(a)\nEND\nEND", "inside a block"),
        ("ORACLE g(2)\nY <- g(X)", "takes 2 arguments"),
    ]);
}

#[test]
fn slips_get_warnings() {
    for (text, words) in [
        ("Z <- X", "`Y` is never assigned"),
        ("Y <- n", "--inputs n"),
        ("total <- X\nY <- totl", "did you mean `total`?"),
        ("Y++\nGOTO B", "this jump halts"),
        ("[start] Y++\nGOTO strat", "did you mean `start`?"),
        ("[A] Y++\n[a1] Y++", "is repeated"),
        (
            "LOOP X\nLOOP X2\nX--\nY++\nEND\nEND",
            "count of the `LOOP` on line 1",
        ),
        (
            "DEF f(a)\nY <- X1\nEND\nY <- f(X)",
            "only its own parameters",
        ),
        ("n <- 1\nY <- N", "same variable"),
        ("x0 := 1;\nx0 := 2; print x0", "read as a comment"),
        ("x0 := 1\n; x0 := 2", "read as a comment"),
        ("x0 := x1; x := 2", "same variable"),
        ("Y <- X ; Y = X1", "read as an instruction"),
        ("[A] Y <- X ; stop", "read as an instruction"),
        ("f(x) = 1 if x = 0", "no `otherwise`"),
    ] {
        let warnings = read(text).unwrap().warnings.to_string();
        assert!(
            warnings.starts_with("warning") && warnings.contains(words),
            "{text}\n{warnings}"
        );
    }
}

#[test]
fn sound_programs_get_none() {
    for text in [
        "[A] IF X != 0 GOTO E\nY <- Z + X1\nGOTO EXIT\nGOTO A",
        "LOOP X\nY++\nEND\nX <- 0",
        "x0 := x3; x0 := x0 - x1;",
        "; adds one\nY = Y + 1 ; and nothing else",
        "f(x) = r(x) + psub(x, 1)",
    ] {
        assert_eq!(read(text).unwrap().warnings.to_string(), "", "{text}");
    }
}

#[test]
fn s_gets_one_line_on_subtracting_a_variable() {
    let notes = read("[A] Y <- X1 - X2\nY <- Y - X2\nIF Y != 0 GOTO A")
        .unwrap()
        .warnings;
    assert_eq!(
        notes.iter().map(|note| note.severity).collect::<Vec<_>>(),
        [Severity::Note]
    );
    assert!(notes.to_string().contains("psub") && !notes.to_string().contains('\n'));
}
