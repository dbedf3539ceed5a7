//! `where`, and texts that are only an expression.

use super::{Folder, all_give, all_refused, value};
use crate::ir::lower;
use crate::syntax::{ReadOptions, parse, parse_formula};
use crate::testing::graph;

#[test]
fn equations_after_where_see_the_arguments() {
    all_give(
        &[3, 5],
        "40",
        &[
            "h(x, y) = f(x), where f(0) = y, f(n + 1) = 2 * f(n)",
            "h(x, y) = f(x) where f(0) = Y, f(x + 1) = 2 * f(x)",
            "h(x, y) = f(x)\nwhere f(0) = y\nf(n + 1) = 2 * f(n)",
            "h(x, y) = f(x)\n  where\n  f(n) = g(n) * y,\n  g(n) = 2 ^ n",
            "h(x, y) = f(x) where f(n) = g(n) * y\n  g(n) = 2 ^ n",
            "h(x, y) = 0 if x = 0, else f(y), where f(y) = (8 * y if y > 1, else 0)",
            "h(x, y) = f(x), where f(n) = y * 2 ^ n\nlast(a, b) = h(a, b)",
            "g(x) = 1, where(x) = 8 * x\nh(x, y) = where(y)",
        ],
    );
    all_refused(&[
        (
            "h(x) = f(1), where f(n) = g(x), g(x) = x",
            "hides the argument",
        ),
        (
            "h(x) = sum x < 3 [f(1)], where f(n) = x",
            "hides the argument",
        ),
        ("h(x) = f(x), where f(n) = y", "not among the arguments"),
    ]);
}

#[test]
fn an_unbounded_exists_may_only_say_where_a_function_is_defined() {
    let text = "f(x) = 7 if exists t [t * t = x], else undefined";
    all_give(&[9], "7", &[text]);
    all_refused(&[
        (
            "f(x) = 1 if exists t [t = x], else 0",
            "only a search may be unbounded",
        ),
        (
            "f(x) = 1 if not exists t [t = x], else undefined",
            "only a search may be unbounded",
        ),
    ]);
}

#[test]
fn a_text_that_is_only_an_expression_is_that_function() {
    all_give(
        &[3, 4],
        "12",
        &[
            "x1 * x2",
            "12",
            "# the product\nX * x_2\n",
            "lcm(x1, x2)",
            "sum t < x1 [x2]",
            "(sum t < x1 [x2] if x1 > 0, else 0) * 1",
            "0 if x1 = 0, else x1 * x2",
            "f(x1), where f(0) = 0, f(n + 1) = f(n) + x2",
            "ORACLE g(1)\ng(x1) + 12",
            "<x1, 0> + 5",
        ],
    );
    all_give(&[], "undefined", &["undefined"]);
    assert_eq!(["x3 + 1", "7"].map(|text| graph(text).arity()), [3, 1]);
    let folder = Folder(&[("square.txt", "x1 * x1")]);
    let caller = parse(
        "main",
        "Y <- square(X + 1)",
        &ReadOptions::default(),
        &folder,
    );
    assert_eq!(value(&caller.unwrap().program, &[2]), "9");
}

#[test]
fn a_program_is_never_taken_for_an_expression() {
    all_give(&[4, 4], "0", &["x1 = x2", "x1--"]);
    all_give(&[9], "9", &["sqrt(x1) = x1"]);
    all_refused(&[
        ("fact(x1) = fact(x1 - 1) * x1", "no base case"),
        ("gdc(x1, x2)", "did you mean `gcd`"),
        ("x1 = gdc(x1, x2)", "did you mean `gcd`"),
        ("x20000 + 1", "limit of 10000 arguments"),
    ]);
    let comparison = parse_formula("test", "x1 = x2").unwrap().program;
    assert_eq!(value(&comparison, &[4, 4]), "1");
    assert_eq!(lower(&comparison).arity(), 2);
    let errors = parse_formula("test", "x1 * y").unwrap_err().to_string();
    assert!(errors.contains("`y` is no input"), "{errors}");
}
