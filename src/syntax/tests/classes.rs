//! Which language a text is in, and which macros it uses.

use crate::ir::Language::{self, Goto, Loop, Mu, Pr, S, While};
use crate::syntax::{Macro, NoFiles, ReadOptions, is_strict, parse, strictness};
use crate::testing::program;

#[test]
fn the_text_decides_and_the_extension_is_a_hint() {
    for (name, text, language) in [
        ("a", "", S),
        ("a.loop", "Y <- Y + 1", Loop),
        ("a", "Y <- X", Loop),
        ("a.s", "Y <- X", S),
        ("a.while", "LOOP X Y++ END", Loop),
        ("a", "LOOP X GOTO E END", Loop),
        ("a.loop", "WHILE X DO X-- END", While),
        ("a.loop", "LOOP X Y <- psub(X, 1) END", While),
        ("a.loop", "[A] LOOP X Y++ END GOTO A", S),
        ("a", "M1: x0 := x1 + 0; GOTO M1", Goto),
        ("a.goto", "[A] Y = Y + 1\nGOTO A", S),
        ("a.s", "f <- S", Pr),
        ("a.pr", "Y <- X", Loop),
        ("a.pr", "loop(x) = x", Pr),
        ("a", "IF (X) = 0 GOTO E", S),
        ("a", "a <- p_1^2\nY <- a", Loop),
        ("a", "f(x) = mu z < x [z = 1]", Pr),
        ("a", "f(x) = mu z [z = 1]", Mu),
        ("a", "f(x) = psub(x, 1)", Mu),
    ] {
        let parsed = parse(name, text, &ReadOptions::default(), &NoFiles).unwrap();
        assert_eq!(parsed.program.language, language, "{name}: {text}");
    }
}

#[test]
fn from_overrides_both_but_cannot_make_a_while_bounded() {
    let read = |text, from| {
        parse(
            "a.s",
            text,
            &ReadOptions {
                from: Some(from),
                ..ReadOptions::default()
            },
            &NoFiles,
        )
    };
    assert_eq!(read("Y <- Z", Pr).unwrap().program.language, Pr);
    assert_eq!(read("f <- S", While).unwrap().program.language, While);
    assert!(
        read("WHILE X END", Loop)
            .unwrap_err()
            .to_string()
            .contains("cannot have a `WHILE` loop")
    );
}

#[test]
fn macros_depend_on_the_language() {
    let macros = |text, language: Language| {
        let found = strictness(&program(text), language).macros;
        found
            .iter()
            .map(|(kind, span)| format!("{kind}@{}", span.line))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let text = "y++\nX--\nY <- 0\nY <- X\nGOTO E\nIF X != 0 GOTO E\nLOOP X END\nWHILE X != 0 END";
    assert_eq!(macros(text, S), "zero@3 copy@4 goto@5 loop@7 while@8");
    assert_eq!(macros(text, Loop), "decrement@2 goto@5 goto@6 while@8");
    assert_eq!(macros(text, While), "goto@5 goto@6 loop@7");
    assert_eq!(
        macros("Y <- X * gcd(X, 2) + 1\nIF X = 0 GOTO E\nY <- 7", S),
        "add@1 multiply@1 call@1 compare@2 constant@3"
    );
    assert_eq!(
        macros("DEF f(a)\nY <- a\nEND\nY <- f(X)", S),
        "copy@2 call@4"
    );
    assert_eq!(
        macros("g <- gcd (mu)\nf(x) = S(g(x)) * x", Mu),
        "call@1 multiply@2 equation@2"
    );
    assert_eq!(
        Macro::ALL.map(|kind| kind.to_string().parse()),
        Macro::ALL.map(Ok)
    );
}

#[test]
fn what_keeps_a_text_out_of_a_language_is_named() {
    let foreign = |text, language| {
        strictness(&program(text), language)
            .foreign
            .map(|(span, what)| (span.line, what))
    };
    assert_eq!(
        foreign("Y++\n[A] GOTO A", Loop),
        Some((2, "a backward jump"))
    );
    assert_eq!(foreign("GOTO A\n[A] Y++", Loop), None);
    assert_eq!(
        foreign("f <- S\ng <- f (mu)", Pr).map(|(line, _)| line),
        Some(2)
    );
    assert_eq!(foreign("Y++", Pr), Some((1, "instructions")));
}

#[test]
fn strict_form_includes_the_spelling() {
    assert!(is_strict(
        "[A1] Y <- Y + 1  # up\n     IF Y != 0 GOTO A1",
        S
    ));
    assert!(is_strict(
        "M1: x0 := x1 + 3;\nIF x0 = 0 THEN GOTO M1;\nHALT",
        Goto
    ));
    assert!(is_strict(
        "ORACLE g(1)\nf <- U^2_1\nh <- g, f (compos: 1, 2)",
        Pr
    ));
    for text in [
        "Y++",
        "y <- y + 1",
        "Y <- Y+1",
        "n <- n + 1",
        "Y <- X",
        "[M] Y <- Y",
    ] {
        assert!(!is_strict(text, S), "{text}");
    }
}
