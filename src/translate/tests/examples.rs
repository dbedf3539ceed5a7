//! Programs that each have a point to make.

use super::*;
use crate::syntax::{NoFiles, ReadOptions, parse};
use crate::testing::program;
use crate::translate::{loop_depth, nesting};

const ADD: &str = "Y <- X1\nLOOP X2\nY <- Y + 1\nEND";
const MUL: &str = "LOOP X1\nLOOP X2\nY <- Y + 1\nEND\nEND";
const MUL_PR: &str = include_str!("../../../corpora/mul/mul.pr");
const EUCLID: &str = "WHILE X2 != 0 DO\nZ <- X1 % X2\nX1 <- X2\nX2 <- Z\nEND\nY <- X1";
const FIBONACCI: &str = "Z <- 1\nLOOP X\nZ <- Z + Y\nY <- Z - Y\nEND";
const TWO_ENTRIES: &str = "IF X2 != 0 GOTO B
    [A] IF X1 = 0 GOTO C\nX1--\nY++
    [B] IF X2 = 0 GOTO A\nX2--\nY++\nGOTO A
    [C] IF X2 != 0 GOTO B";

#[track_caller]
fn strict(source: &str, to: Language) -> String {
    text_of(source, &options(to, Style::Strict)).unwrap()
}

#[track_caller]
fn readable(source: &str, to: Language) -> String {
    text_of(source, &options(to, Style::Readable)).unwrap()
}

/// On inputs up to 3, every translation gives each value that the source has, and no other.
#[track_caller]
fn check_targets(source: &str, targets: &[Language]) {
    let values = agree(source, source, &pairs(3), 100_000);
    for &to in targets {
        for style in STYLES {
            let text = text_of(source, &options(to, style)).unwrap();
            assert_eq!(agree(source, &text, &pairs(3), 100_000), values, "{text}");
        }
    }
}

#[track_caller]
fn check_partial(source: &str) {
    check_targets(
        source,
        &[Language::S, Language::While, Language::Goto, Language::Mu],
    );
}

#[test]
fn textbook_functions_come_out_as_in_the_book() {
    assert_eq!(code(&strict(ADD, Language::Pr)).len(), 5);
    assert_eq!(code(&strict(MUL, Language::Pr)).len(), 9);
    let recursions = [
        "plus(x, 0) = x",
        "plus(x, y + 1) = plus(x, y) + 1",
        "times(x, 0) = 0",
        "times(x, y + 1) = plus(times(x, y), x)",
    ];
    assert_eq!(code(&readable(MUL, Language::Pr)), recursions);
    let loops = ["LOOP X2", "LOOP X1", "Y <- Y + 1", "END", "END"];
    assert_eq!(code(&strict(MUL_PR, Language::Loop)), loops);
}

#[test]
fn only_variables_in_a_cycle_recurse_together() {
    let chain = "LOOP X\nZ1 <- Z1 + 1\nZ2 <- Z2 + Z1\nY <- Y + Z2\nEND";
    let own_step = |line: &&str| line.starts_with("z2_after") && line.contains("y_after");
    assert_eq!(readable(chain, Language::Pr).lines().find(own_step), None);
    let two_exits = "[A] IF X1 = 0 GOTO E\nX1--\nIF X2 = 0 GOTO E\nX2--\nY++\nGOTO A";
    assert!(!readable(two_exits, Language::Mu).contains("pack"));
    let fibonacci = readable(FIBONACCI, Language::Pr);
    assert!(!fibonacci.contains("pack") && fibonacci.matches("t + 1) =").count() >= 2);
    let rotation = "Z <- X2\nLOOP X1\nT <- Y\nY <- Z\nZ <- Z2\nZ2 <- T\nEND";
    let first_of_two = "LOOP X1\nZ <- Y\nIF Z < 9 THEN\nY <- Z2\nEND\nZ2 <- Z + 1\nEND";
    for source in [chain, two_exits, FIBONACCI, rotation, first_of_two] {
        check_targets(source, &targets());
    }
}

#[test]
fn jumps_become_real_loops_and_conditionals() {
    let source =
        "[A] IF X1 = 0 GOTO E\nIF X1 < 3 or X2 = 0 GOTO B\nY++\nGOTO C\n[B] X2++\n[C] X1--\nGOTO A";
    let expected = [
        "WHILE X1 != 0 DO",
        "IF X1 < 3 or X2 = 0 THEN",
        "X2 <- X2 + 1",
        "ELSE",
        "Y <- Y + 1",
        "END",
        "X1 <- X1 - 1",
        "END",
    ];
    assert_eq!(code(&readable(source, Language::While)), expected);
    check_targets(TWO_ENTRIES, &targets());
}

#[test]
fn proved_bounds_are_named() {
    for to in [Language::Loop, Language::Pr] {
        assert!(strict(EUCLID, to).contains("# line 1: at most "));
    }
    check_targets(EUCLID, &targets());
    check_targets("WHILE (Y + 1) * (Y + 1) <= X DO\nY++\nEND", &targets());
    check_targets("IF X1 >= X2 THEN\nY <- psub(X1, X2)\nEND", &targets());
}

#[test]
fn a_partial_program_is_refused_with_an_input() {
    for (source, expected) in [
        ("WHILE X1 >= X2 DO\nX1 <- X1 - X2\nEND", &[0u64, 0][..]),
        ("Z <- psub(X1, X2)", &[0, 1]),
        ("[A] IF X = 123456789012 GOTO A", &[123_456_789_012]),
    ] {
        for to in [Language::Loop, Language::Pr] {
            let refusal = text_of(source, &options(to, Style::Strict));
            let Err(Refusal::Partial { inputs, .. }) = refusal else {
                panic!("{refusal:?} for {source}");
            };
            assert_eq!(
                inputs,
                expected.iter().map(|&n| n.into()).collect::<Vec<BigUint>>()
            );
        }
    }
}

#[test]
fn a_call_is_made_exactly_where_the_source_makes_it() {
    for source in [
        "Z <- psub(X1, X2)\nY <- 1",
        "Y <- 0 * psub(X1, X2)",
        "IF X1 > 1 THEN\nZ <- psub(X2, 2)\nEND\nY <- 2",
        "Z <- psub(X1, 2)\nIF X2 != 0 THEN\nY <- Z\nEND",
        "LOOP X1\nZ <- psub(X2, 2)\nEND\nLOOP X1 - 1\nY <- Y + psub(X2, 2)\nEND",
        "LOOP X1\nZ++\nZ2 <- psub(X2, Z)\nEND",
        "LOOP X1\nZ++\nIF psub(X2, Z) = 0 GOTO E\nY++\nEND",
        "f(x, 0) = psub(x, 2)\nf(x, y + 1) = 7",
    ] {
        check_partial(source);
    }
}

#[test]
fn macros_are_hygienic() {
    for source in [
        "Y <- X1\nY <- X2 + Y\nY <- Y + Y\nY <- Y * Y - Y\nY <- Y",
        "DEF f(a, b)\nZ <- Z + a\na <- 0\nY <- Y + Z + b\nEND\nLOOP X1\nY <- f(Y, Y + 1)\nEND",
        "DEF f(a)\n[A] IF a = 0 GOTO E\na--\nY++\nGOTO A\nEND\n[A] X1 <- f(X1) + f(X2)\nY <- X1",
        "again <- X1\ncount1 <- 2\nLOOP again\nIF count1 = X2 GOTO E\nY <- Y + count1\nEND",
        "X1 <- X1 + X2\nRETURN X1",
        "x0 := x1 + 2;\nx3 := x0 + 0;\nLOOP x3 DO x0 := x0 + 1 END",
        "Y <- X1 / X2 + X1 % X2 + X2 ^ X1 + (X1 = X2) + (X1 < 2 and not X2 or X1 >= 3)",
    ] {
        check_targets(source, &targets());
    }
}

#[test]
fn translations_read_back_without_warnings() {
    let source = "Y <- X2 + X2\nWHILE X1 != 0 DO\nY <- Y + Y + X1 % 3\nX1--\nEND";
    for (to, style) in targets()
        .into_iter()
        .flat_map(|to| STYLES.map(|style| (to, style)))
    {
        let text = text_of(source, &options(to, style)).unwrap();
        let parsed = parse("test", &text, &ReadOptions::default(), &NoFiles).unwrap();
        assert!(
            !parsed.warnings.to_string().contains("warning"),
            "{}",
            parsed.warnings
        );
    }
}

#[test]
fn oracles_are_kept() {
    let source = "ORACLE g(2)\nORACLE unused(1)\nLOOP X1\nY <- g(Y, X2 + 1)\nEND";
    check_targets(source, &with_calls());
    check_targets("ORACLE f1(2)\nY <- f1(X1, X2)", &with_calls());
    for to in with_calls() {
        assert!(strict(source, to).contains("ORACLE unused(1)"));
    }
}

#[test]
fn schoenings_scratch_space_is_no_input() {
    let mut options = options(Language::While, Style::Strict);
    options.notation = Notation::Schoening;
    for text in [
        text_of(FIBONACCI, &options).unwrap(),
        strict(FIBONACCI, Language::Goto),
    ] {
        assert_eq!(graph(&text).arity(), 1, "{text}");
    }
}

#[test]
fn a_constant_takes_space_like_its_digits() {
    let source = format!("Y <- X * {0} + {0}", "9".repeat(100));
    for to in targets() {
        assert!(code(&strict(&source, to)).len() < 5_000);
    }
    check_targets("Y <- X1 * 37 + 70 - X2 * 11 - 12", &targets()[..4]);
}

#[test]
fn output_grows_linearly() {
    let tangle: fn(usize) -> String = |size| {
        let target = |n: usize| (n * n * 31 + n * 17 + 7) % (size / 3);
        let part = |n| format!("[A{n}] Y++\nX1 <- X2 - Y\nIF X1 != 0 GOTO A{}\n", target(n));
        (0..size / 3).map(part).collect()
    };
    let loops: fn(usize) -> String = |size| {
        let part = |n| format!("LOOP X1\nZ{n} <- Y + X2\nIF Z{n} > 5 GOTO E\nY <- Y + Z{n}\nEND\n");
        (1..=size / 5).map(part).collect()
    };
    let (s, r#loop, r#while) = (Language::S, Language::Loop, Language::While);
    for (source, to) in [
        (tangle, s),
        (tangle, r#while),
        (loops, s),
        (loops, r#loop),
        (loops, r#while),
    ] {
        let [small, large] = [1_000, 10_000].map(|size| {
            let translation = translate(&graph(&source(size)), &options(to, Style::Strict));
            print(&translation.unwrap(), Notation::Plain)
                .lines()
                .count()
        });
        assert!(
            small > 1_000 && large < 12 * small,
            "{to}: {small} and {large} lines"
        );
    }
}

#[test]
fn a_derivation_that_doubles_stays_small_or_meets_the_limit() {
    let mut source = "f0(x) = x * x + 1\n".to_owned();
    source.extend((0..200).map(|n| format!("f{}(x) = f{n}(f{n}(x))\n", n + 1)));
    assert!(code(&strict(&source, Language::Pr)).len() < 500);
    assert!(code(&readable(&source, Language::Loop)).len() < 1_000);
    let expanded = text_of(&source, &options(Language::Loop, Style::Strict));
    assert_eq!(expanded, Err(Refusal::Limit(Limit::Size)));
}

#[test]
fn a_shared_value_is_evaluated_once() {
    let source = "Y <- X1\n".to_owned() + &"Y <- (Y + Y + X2) % 3\n".repeat(40);
    check_targets(&source, &[Language::Pr]);
}

#[test]
fn loop_depth_is_that_of_the_strict_form() {
    let depth = |source| loop_depth(&graph(source), &Deadline::after(TIMEOUT));
    assert_eq!(depth("Y <- X + 2"), Some(0));
    assert_eq!(depth("Y <- 1000 * X1 + X2 - 1"), Some(1));
    assert_eq!(depth("Y <- X1 * X2 * X3"), Some(2));
    assert_eq!(depth(MUL_PR), Some(2));
    assert_eq!(depth("LOOP X\nLOOP Z\nZ2 <- Z\nEND\nEND"), Some(2));
    assert_eq!(depth("[A] GOTO A"), None);
    assert_eq!(nesting(&program(MUL)), 2);
}

#[test]
fn subtracting_a_test_that_is_known_to_fail_changes_nothing() {
    let derivation = graph(&strict("Y <- X2 - (X1 > X1)", Language::Pr));
    let outcome = run(&derivation, &[0u8.into(), 1u8.into()], 1000);
    assert_eq!(outcome.to_string(), "1");
}

#[test]
fn oracles_and_definitions_stay_apart_from_the_prelude() {
    for source in [
        "ORACLE fact(1)\nY <- fact(X1) + X2!",
        "ORACLE Fact(1)\nY <- Fact(X1) + X2!",
        "DEF Fact(a)\nY <- a + 7\nEND\nY <- Fact(X1) + X2!",
        "ORACLE plus(2)\nORACLE f1(1)\nLOOP X1\nY <- plus(Y + X2, f1(Y))\nEND",
        "ORACLE g(0)\nY <- g() + X1",
    ] {
        check_targets(source, &with_calls());
    }
}

/// The register machines have no oracles.
fn with_calls() -> Vec<Language> {
    Language::all().filter(|it| !it.is_machine()).collect()
}

#[test]
fn a_ranking_bounds_a_loop_that_has_no_summary() {
    let subtracting = "IF X1 = 0 GOTO E\nWHILE X2 != 0 DO\nIF X1 > X2 THEN\nX1 <- X1 - X2\nELSE\nX2 <- X2 - X1\nEND\nEND\nY <- X1";
    let searching = "Y <- X + 1\nWHILE not prime(Y) DO\nY <- Y + 1\nEND";
    let in_phases =
        "WHILE X1 != 0 DO\nY++\nIF Z = 0 THEN\nX1--\nZ <- X2\nELSE\nZ <- Z / 2\nEND\nEND";
    // The proof's own result variable has this name, and the translation has another in its place.
    let hinted = subtracting.replace("WHILE", "# decreases: X1 + X2 + v\nWHILE");
    for source in [subtracting, searching, in_phases, &hinted] {
        check_targets(source, &[Language::Loop, Language::Pr]);
    }
}

#[test]
fn readable_equations_use_cases_and_a_bounded_search() {
    let remainder = "IF X2 = 0 GOTO E\n[A] Z <- X2\nY <- 0\n[B] IF X1 = 0 GOTO E\nX1--\nY++\nZ--\nIF Z != 0 GOTO B\nGOTO A";
    let text = readable(remainder, Language::Pr);
    assert!(
        text.contains(", else ") && text.contains("mu t <= limit"),
        "{text}"
    );
    assert!(
        !["choose", "found", "pack"]
            .iter()
            .any(|it| text.contains(it)),
        "{text}"
    );
    check_targets(remainder, &[Language::Pr]);
}

#[test]
fn a_search_is_made_even_if_its_result_is_multiplied_by_0() {
    for factor in ["X1 > X1", "X1 != X1", "not (X1 >= X1)"] {
        check_targets(
            &format!("WHILE X2 != 0 DO\nY++\nEND\nY <- Y * ({factor})"),
            &[Language::Mu],
        );
    }
}

#[test]
fn a_call_in_a_condition_is_made_even_if_its_value_is_unused() {
    let source = "f1 <- U^3_3\nf2 <- f1 (mu)\nf3 <- U^3_1\nf4 <- f3 (mu)\nf5 <- U^2_1\n\
        f6 <- f2, f4, f5 (compos: 2, 2)\nf7 <- f6 (mu)";
    check_targets(source, &[Language::Mu]);
}
