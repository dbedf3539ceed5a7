//! Very large and very deep texts.

use super::{all_give, all_refused, read};
use crate::ir::lower;
use crate::syntax::MAX_NESTING;
use crate::testing::program;

const MANY: usize = 200_000;

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn nesting_works_up_to_its_limit() {
    all_give(
        &[1],
        "1",
        &[
            &nested("LOOP X\n", "Y++\n", "END\n", MAX_NESTING),
            &format!("Y <- {}", nested("(", "X", ")", MAX_NESTING)),
            &format!("Y <- X{}", " - 0".repeat(MAX_NESTING)),
            &format!("f = {}", nested("Cn[id, ", "id", "]", MAX_NESTING)),
        ],
    );
}

#[test]
fn past_a_limit_the_message_names_it() {
    let deep = "nesting limit";
    all_refused(&[
        (&nested("LOOP X\n", "", "END\n", MANY), deep),
        (&format!("Y <- {}", nested("(", "X", ")", MANY)), deep),
        (&format!("Y <- {}", nested("not ", "X", "", MANY)), deep),
        (&format!("Y <- X{}", " ^ X".repeat(MANY)), deep),
        (&format!("Y <- X{}", " + 2 - 1".repeat(MANY)), deep),
        (&format!("f(x) = x{}", "'".repeat(MANY)), deep),
        (
            &format!(
                "f(x) = {}0 otherwise",
                "1 if x = 1, ".repeat(MAX_NESTING + 1)
            ),
            deep,
        ),
        (&format!("f = {}", nested("Cn[s, ", "s", "]", MANY)), deep),
        (&nested("<a b='/>'>", "", "</a>", MANY), deep),
        ("Y <- X99999999999", "past the limit of 1000000"),
        ("f <- U^99999999999999999999_1", "limit of 10000 arguments"),
        ("ORACLE g(99999999999)", "limit of 10000 arguments"),
        (&format!("Y <- {}", "9".repeat(1_000_001)), "1000000 digits"),
        (
            &format!(
                "g <- U^9999_1\nh <- S, g (compos)\nf <- g{} (compos)",
                ", h".repeat(9999)
            ),
            "expansion limit",
        ),
    ]);
}

#[test]
fn long_texts_are_read() {
    all_give(
        &[1],
        &MANY.to_string(),
        &[
            &format!("Y <- X{}", " + X".repeat(MANY - 1)),
            &"Y++; ".repeat(MANY),
        ],
    );
    let digits = "1234567890".repeat(1_001);
    all_give(
        &[],
        &digits,
        &[&format!(
            "Z99999999999999999999 <- {digits}\nY <- Z99999999999999999999"
        )],
    );
}

#[test]
fn a_derivation_that_doubles_stays_small() {
    let steps: String = (0..200)
        .map(|n| format!("f{} <- f{n}, f{n} (compos: 1, 1)\n", n + 1))
        .collect();
    let cfg = lower(&program(&format!("f0 <- S\n{steps}")));
    assert_eq!(
        cfg.routines
            .iter()
            .map(|routine| routine.graph.node_count())
            .sum::<usize>(),
        402
    );
}

#[test]
fn a_long_chain_of_later_definitions_is_linked() {
    let equations: String = (0..20_000)
        .map(|n| format!("f{n}(x) = f{}(x) + 1\n", n + 1))
        .collect();
    all_give(
        &[0],
        "20000",
        &[&format!("{equations}f20000(x) = x\nmain(x) = f0(x)")],
    );
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let report = read(&"y = (\n".repeat(20_000)).unwrap_err().to_string();
    assert!(report.len() < 20_000, "{}", report.len());
    let report = read(&format!("{}?", "Y++ ".repeat(50_000)))
        .unwrap_err()
        .to_string();
    assert!(
        report.contains("test:1:200001") && report.len() < 1_000,
        "{report}"
    );
    assert!(
        read(&"what\n".repeat(150))
            .unwrap_err()
            .to_string()
            .ends_with("and 50 more")
    );
}
