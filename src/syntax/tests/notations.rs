//! Other books' notations: what is read, what is refused, and what gets a warning.

use super::{Folder, all_give, all_refused, read, value};
use crate::syntax::{ReadOptions, parse};

#[track_caller]
fn warns(words: &str, doubtful: &[&str], clear: &[&str]) {
    for text in doubtful {
        let warnings = read(text).unwrap().warnings.to_string();
        assert!(warnings.contains(words), "{warnings}\nfor:\n{text}");
    }
    for text in clear {
        assert_eq!(read(text).unwrap().warnings.to_string(), "", "{text}");
    }
}

#[test]
fn working_is_told_from_a_comparison() {
    warns(
        "--convention working",
        &[
            "f(x, 0) = U^1_1(x) = x\nf(x, y + 1) = f(x, y)",
            "f(x, 0) = x\nf(x, S(y)) = S(f(x, y)) = f(x, y) + 1",
            "double(x) = add(x, x) = 2 * x",
        ],
        &[
            "f(x, 0) = (U^1_1(x) = x)\nf(x, y + 1) = f(x, y)",
            "same(x, 0) = x = 0\nsame(x, y + 1) = x = y + 1",
            "small(x) = x / 100 = 0",
        ],
    );
    warns(
        "differs from `x + 1`",
        &["# simeq: --convention working\nf(x) = S(S(x)) = x + 1"],
        &[],
    );
    all_give(
        &[3],
        "5",
        &["# simeq: --convention working\nf(x) = h(x) = S(S(x))\n     = x + 2"],
    );
    all_refused(&[("f(x) = S(x) = 1 + x = x + 1", "--convention working")]);
}

#[test]
fn a_name_with_two_meanings_is_doubtful_only_where_both_fit() {
    warns(
        "open-logic",
        &["f(x) = S(zero(x))", "f = Cn[s, zero]", "Y <- zero(X)"],
        &[
            "f(x, y) = zero(x - y)",
            "f(x, y) = zero(x) * y",
            "IF zero(X) GOTO E\nY++",
            "f = Cn[zero, monus]",
            "zero(x) = 0\nf(x) = zero(x)",
        ],
    );
    warns(
        "davis",
        &["f(x) = p(x)", "f(x) = P(x) + 1"],
        &["f(x) = p(x) ^ 2", "f(x) = prime(p(x) + 2)", "f(x) = p_x"],
    );
}

#[test]
fn a_helper_on_the_last_line_gets_a_warning() {
    warns(
        "--output f",
        &["f(x) = g(x)\ng(x) = h(x)\nh(x) = x"],
        &["f(x) = x\ng(x) = 2", "f(x) = g(x) where g(a) = a"],
    );
}

#[test]
fn an_output_that_is_read_like_an_input_gets_a_warning() {
    warns(
        "--inputs x,y",
        &[
            "z := x + y",
            "while x != y do if x > y then x := x - y else y := y - x end end",
            "while y != 0 do t := y; y := x % y; x := t end",
        ],
        &[
            "while y < x do y := y + 2 end",
            "y := x; while y > 2 do y := y - 2 end",
        ],
    );
}

#[test]
fn a_comment_gives_reading_flags_and_the_caller_wins() {
    let text = "// simeq: --inputs=a,b --output r\nr := a - b; s := a + b";
    all_give(&[5, 2], "3", &[text]);
    let options = ReadOptions {
        output: Some("s".into()),
        ..ReadOptions::default()
    };
    assert_eq!(
        value(
            &parse("test", text, &options, &Folder(&[])).unwrap().program,
            &[5, 2]
        ),
        "7"
    );
    all_give(&[], "1", &["# simeq: a fine tool\nY++ # simeq: --output z"]);
    all_refused(&[
        ("# simeq: --timeout 9\nY++", "not a reading flag"),
        ("# simeq: --output\nY++", "needs a value"),
        ("# simeq: --convention knuth\nY++", "not a convention"),
        (
            "# simeq: --output g\nf(x) = x",
            "not a function of this file",
        ),
    ]);
}

#[test]
fn a_called_file_follows_the_callers_convention() {
    let files = Folder(&[("g.pr", "g(x) = p(x)")]);
    let parsed = parse(
        "f.pr",
        "# simeq: --convention davis\nf(x) = g(x)",
        &ReadOptions::default(),
        &files,
    );
    assert_eq!(value(&parsed.unwrap().program, &[5]), "4");
}

#[test]
fn standard_names_count_where_nothing_else_has_them() {
    all_give(
        &[7],
        "4",
        &[
            "Y <- ceil(X / 2)",
            "f(x) = ⌈x / 2⌉",
            "Y <- floor(succ(pred(succ(X))) / 2)",
            "Y <- add(sg(X), const_3(X))",
            "Y <- pred(X)\nDEF pred(a)\nY <- 4\nEND",
            "f(x) = |x - 9 - 2|",
            "f(x) = 2(x - 5)",
            "f(x) = 4 * [x > 1 & x < 9]",
        ],
    );
    all_refused(&[
        ("Y <- ceil(X / 2 + X / 3)", "one quotient"),
        ("f(x) = |x ∸ 9 ∸ 2|", "one difference"),
        ("f(x) = 1 / 2x", "needs its `*`"),
        ("Y <- X & 1", "bits"),
        ("Y <- X'", "may be a successor"),
        ("Y <- X + -2 + 3", "no negative numbers"),
        ("f(x) = α(x)", "--convention davis"),
    ]);
}

#[test]
fn recursion_by_cases_is_primitive() {
    all_give(
        &[6],
        "8",
        &[
            "f(n) = n if n < 2, f(n - 1) + f(n - 2) otherwise",
            "f(n) = if n > 0 then f(pred(n)) + 1 else 2",
            "f(n) = 2 if n = 0\nf(n) = f(n - 1) + 1 if n >= 1",
            "g(n) = 0 if n = 0, f(n - 1) + 1 otherwise\nf(n) = 2 if n = 0, g(n - 1) + 1 otherwise",
        ],
    );
    all_refused(&[("f(n) = 1 if n = 3, f(n - 1) otherwise", "in a base case")]);
}

#[test]
fn operators_follow_their_convention() {
    all_give(
        &[2, 5],
        "7",
        &[
            "f = (S ∘ S) ∘ P^2_2",
            "f = sum ∘ (P^2_0, P^2_1)",
            "# simeq: --convention davis\nf = ρ(P^1_1, S ∘ P^3_3)",
            "# simeq: --convention wikipedia\nf = ρ(P^1_1, S ∘ P^3_2)",
            "# simeq: --convention wikipedia\ng(z, x, y) = x + y - z\nf = μ(g)",
        ],
    );
}

#[test]
fn a_single_statement_needs_the_layout_to_agree() {
    all_give(
        &[1],
        "12",
        &["begin\n if X > 1 then Y := 1\n else Y := 2;\n Y := Y + 10\nend"],
    );
    all_refused(&[("begin\n while X > 0 do\n  X--;\n  Y++\nend", "no `END`")]);
}

#[test]
fn a_jump_to_a_number_needs_labels_that_count_lines() {
    all_refused(&[("M1: GOTO 2\nY++\nM2: Y++", "does not count lines")]);
}

#[test]
fn the_machines_are_read_in_their_spellings() {
    all_give(
        &[4],
        "5",
        &[
            "I1: S(1)",
            "S(2); T(1,3); S(1) ; done",
            "0. J(1,1,2)\n1. Z(1)\n2. S(1)",
            "L₀ : R₁⁻ → L₁, L₂\nL₁ : R₀⁺ → L₀\nL₂ : R₀⁺ → L₃\nL₃ : HALT",
            "L0:R1-->L1,L2\nL1:R0+->L0\nL2:R0+->L3\nL3:HALT",
        ],
    );
    all_give(&[4], "2", &["S(1)"]);
    all_refused(&[
        ("1. S(1)\n3. S(1)", "is numbered 3"),
        ("1. S(1)\n2. Z(0)", "numbered from 1"),
        ("L1: R1+ -> L0\nL0: HALT", "starts at `L0`"),
        ("L0: R1+ -> L1\nL1: R1- -> L0", "expected `,`"),
    ]);
}

#[test]
fn a_known_notation_gets_one_message() {
    let errors = read("1: if zero X then goto 0 else goto 2\n2: do dec X goto 1").unwrap_err();
    assert_eq!(errors.iter().count(), 1);
    assert!(errors.to_string().contains("Norma"), "{errors}");
}

#[test]
fn prose_after_a_semicolon_stays_a_comment() {
    for comment in [
        "repeat X1 times",
        "do X1 times",
        "loop X1 times",
        "while X1 > 0:",
        "if X1 > 0 do",
        "y = x & x > 1",
        "y = y + -1",
    ] {
        all_give(
            &[3],
            "3",
            &[&format!(
                "Y <- 0\nLOOP X1 ; {comment}\nY <- Y + 1\nEND ; end repeat"
            )],
        );
    }
}

#[test]
fn a_recursion_by_cases_has_no_gap() {
    all_refused(&[
        (
            "f(n) = 1 if n = 1\n n * f(n - 1) if n > 1",
            "undefined on a smaller argument",
        ),
        (
            "g(x) = psub(x, 1)\nf(n) = 0 if n = 0, 5 if n = 2, g(f(n - 1)) otherwise",
            "undefined on a smaller argument",
        ),
    ]);
    all_give(&[4], "24", &["f(n) = 1 if n = 0\n n * f(n - 1) if n > 0"]);
}

#[test]
fn working_and_misnamed_inputs_are_seen_in_more_places() {
    let working = [
        "f(x, y) = max(x, y) = x + (y - x)",
        "f(x, y) = S(f(x, y - 1)) = f(x, y - 1) + 1 if y > 0\n x otherwise",
    ];
    warns(
        "--convention working",
        &working,
        &["f(x, y) = max(x, y) = x"],
    );
    let in_x_and_y = [
        "while y != 0 do x := x + 1; y := y - 1 end; return x",
        "while x >= y do x := x - y; z := z + 1 end; y := z",
    ];
    warns("--inputs x,y", &in_x_and_y, &[]);
    all_give(&[3], "3", &["## simeq: —output z\nz <- x"]);
}
