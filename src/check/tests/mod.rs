//! Verdicts on pairs whose truth is known.

pub(super) mod mutants;
mod premise;

use super::*;
use crate::testing::graph;

const MUL: &str = "LOOP X1\nLOOP X2\nY <- Y + 1\nEND\nEND";
/// Its loop has no closed form, and takes a pass for each binary digit.
const REVERSE_BITS: &str = "WHILE X > 0 DO\nY <- 2 * Y + X % 2\nX <- X / 2\nEND";

fn patient() -> CheckOptions {
    CheckOptions {
        timeout: Duration::from_secs(120),
        ..CheckOptions::default()
    }
}

fn bounded(bound: u64) -> CheckOptions {
    CheckOptions {
        bound: Some(bound.into()),
        ..patient()
    }
}

/// The verdict, and any counterexample as `inputs: left, right`, which must be the least.
#[track_caller]
fn expect(left: &str, right: &str, options: &CheckOptions, expected: &str) -> Report {
    let report = check(&graph(left), &graph(right), options);
    let found = match &report.counterexample {
        Some(Counterexample {
            inputs,
            left,
            right,
            least,
            ..
        }) => {
            assert!(least, "{report:#?}");
            format!("{}: {left}, {right}", Point(inputs.clone()))
        }
        None => report.verdict.to_string(),
    };
    assert_eq!(found, expected, "{report:#?}");
    report
}

#[test]
fn points_come_by_sum_and_then_lexicographically() {
    let domain = Domain {
        positions: vec![0, 1, 3],
        bound: Some(3u8.into()),
    };
    let digits = |n: u8| [n / 16, n / 4 % 4, n % 4].map(BigUint::from);
    let mut all: Vec<_> = (0..64).map(|n| domain.point(digits(n))).collect();
    all.sort();
    assert_eq!(domain.points().collect::<Vec<_>>(), all);
    assert_eq!(all[1].to_string(), "(0, 0, 0, 1)");
}

#[test]
fn a_program_is_equivalent_to_itself_whatever_it_does() {
    expect(
        REVERSE_BITS,
        &REVERSE_BITS.to_lowercase(),
        &patient(),
        "equivalent",
    );
}

#[test]
fn a_bound_is_inclusive() {
    let slip = "Y <- X1 * X2 + (X1 = 3 and X2 = 3)";
    expect(MUL, slip, &bounded(2), "agree");
    expect(MUL, slip, &bounded(3), "(3, 3): 9, 10");
    expect(MUL, slip, &bounded(0), "agree");
}

#[test]
fn halting_is_part_of_the_result() {
    let (spin, grow) = ("[A] GOTO A", "[A] X <- X + 1\nIF X != 0 GOTO A");
    expect(spin, "", &patient(), "0: undefined, 0");
    expect(spin, grow, &patient(), "equivalent");
    expect(
        "",
        "[A] IF X = 7 * 10 ^ 20 + 5 GOTO A",
        &patient(),
        "700000000000000000005: 0, undefined",
    );
}

#[test]
fn an_unfinished_run_is_no_evidence() {
    let slow = "Z <- 7\nLOOP 10 ^ 30\nZ <- (Z * Z + 1) % (2 ^ 127 - 1)\nEND\nY <- Z * X";
    let brief = CheckOptions {
        timeout: Duration::from_millis(300),
        ..bounded(1)
    };
    let report = expect(slow, "Y <- X", &brief, "unknown");
    assert!(
        report
            .obstacles
            .iter()
            .any(|obstacle| obstacle.contains("--timeout")),
        "{report:#?}"
    );
}

#[test]
fn a_slow_input_hides_no_later_difference_and_is_not_called_least() {
    let slow = "Z <- 7\nLOOP 10 ^ 30 * (X = 1)\nZ <- (Z * Z + 1) % (2 ^ 127 - 1)\nEND\nY <- Z";
    let brief = CheckOptions {
        timeout: Duration::from_secs(2),
        ..patient()
    };
    let found = check(&graph(slow), &graph("Y <- 7 + (X > 3)"), &brief)
        .counterexample
        .unwrap();
    assert_eq!((found.inputs, found.least), (vec![4u8.into()], false));
}

#[test]
fn inputs_that_nothing_reads_cost_nothing() {
    let report = expect("Y <- X1 + X900", "Y <- X900 + X1", &bounded(5), "agree");
    assert_eq!(report.arity, 900);
}

#[test]
fn scratch_inputs_get_a_hint() {
    let scratch = "LOOP x1 DO x4 := x4 + 1 END; LOOP x2 DO x3 := x3 + 1 END; x0 := x3 + x4";
    let report = expect(scratch, "Y <- X1 + X2", &patient(), "(0, 0, 0, 1): 1, 0");
    assert_eq!(
        report.agrees_at,
        Some(SmallerArity {
            arity: 2,
            bound: None
        })
    );
    expect(
        scratch,
        "Y <- X1 + X2",
        &CheckOptions {
            arity: Some(2),
            ..patient()
        },
        "equivalent",
    );
    assert_eq!(
        expect("Y <- X1 + X2", "Y <- 0", &patient(), "(0, 1): 1, 0").agrees_at,
        None
    );
}

#[test]
fn the_least_of_many_huge_counterexamples_is_found() {
    let slip = "Y <- X1 * X2 + (3 * X1 + 2 * X2 > 10 ^ 15 and X2 % 7 = 3)";
    let report = check(&graph(MUL), &graph(slip), &patient());
    let found = report.counterexample.unwrap();
    assert_eq!(
        (decimals(&found.inputs).join(" "), found.least),
        ("333333333333332 3".into(), true)
    );
    expect(
        "Y <- X % 2 ^ 70",
        "Y <- X",
        &patient(),
        "1180591620717411303424: 0, 1180591620717411303424",
    );
}

#[test]
fn a_huge_bound_is_reached_without_running_it() {
    let slip = "Y <- X1 * X2 + (X1 + X2 > 2 * 10 ^ 12)";
    expect(MUL, slip, &bounded(1_000_000_000_000), "agree");
}

#[test]
fn unrolling_proves_only_with_a_proof_that_it_went_deep_enough() {
    let ones = "WHILE X > 0 DO\nY <- Y + X / 1000\nX <- X / 1000\nEND";
    let three_terms = "Y <- X / 10 ^ 3 + X / 10 ^ 6 + X / 10 ^ 9";
    expect(ones, three_terms, &bounded(999_999_999_999), "agree");
    expect(
        ones,
        three_terms,
        &patient(),
        "1000000000000: 1001001001, 1001001000",
    );
}

#[test]
fn an_oracle_is_any_total_function() {
    let with = |body: &str| format!("ORACLE g(1)\n{body}");
    expect(
        &with("Y <- g(X) + g(X)"),
        &with("Y <- 2 * g(X + 0)"),
        &patient(),
        "equivalent",
    );
    let report = expect(
        &with("Y <- g(X) = 12345"),
        &with("Y <- 0"),
        &bounded(3),
        "0: 1, 0",
    );
    assert_eq!(
        report.counterexample.unwrap().oracles[0].to_string(),
        "g(0) = 12345"
    );
    let report = check(
        &graph(&with("Y <- g(X)")),
        &graph(&with("Y <- g(2 * X)")),
        &patient(),
    );
    let found = report.counterexample.unwrap();
    assert_eq!(
        (decimals(&found.inputs), found.oracles.len(), found.least),
        (vec!["1".into()], 2, true)
    );
}

#[test]
fn a_fault_leaves_no_verdict() {
    let board = Board::new(&Deadline::after(Duration::MAX));
    board.agree_up_to(3u8.into(), "by running");
    board.withdraw(crate::Fault("the formula is wrong".to_owned()));
    let report = conclude(board.findings().clone(), 1, None);
    assert_eq!(report.verdict, Verdict::Unknown);
    assert!(report.obstacles[0].starts_with("a fault in simeq"));
}

#[test]
fn the_strategies_can_take_turns_on_one_thread() {
    let options = CheckOptions {
        parallel: false,
        timeout: Duration::from_secs(600),
        ..CheckOptions::default()
    };
    let verdict = |left: &str, right: &str| check(&graph(left), &graph(right), &options);
    assert_eq!(
        verdict("LOOP X1\nY <- Y + X2\nEND", "Y <- X2 * X1").verdict,
        Verdict::Equivalent
    );
    let found = verdict("Y <- X", "Y <- X + (X = 10 ^ 12)")
        .counterexample
        .unwrap();
    assert_eq!(
        (found.inputs, found.least),
        (vec![10u64.pow(12).into()], true)
    );
}
