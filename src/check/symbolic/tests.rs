//! The last two strategies by themselves, since in a whole check an earlier one mostly answers.

use std::time::Duration;

use super::*;
use crate::check::findings::Board;
use crate::check::tests::mutants::{edit, stepped};
use crate::check::{Domain, Value, inquiry};
use crate::ir::Cfg;
use crate::kernel::{Premise, Theorem};
use crate::smt::Solver;
use crate::testing::graph;
use crate::testing::random::{any, seeded};

const BOUND: u8 = 2;
const PATIENT: Duration = Duration::from_secs(120);
const BRIEF: Duration = Duration::from_millis(100);

/// With no time for summaries, a strategy sees every loop and call as it is written.
fn reason<T>(
    programs: &[Cfg; 2],
    bound: Option<u8>,
    summary_time: Duration,
    strategy: impl FnOnce(&Reasoner<'_>) -> T,
) -> T {
    let board = Board::new(&Deadline::after(PATIENT));
    inquiry::open(
        Theorem::new(programs.each_ref(), None, Premise::NONE),
        bound.map(Into::into),
        &Solver::new(),
        &board,
        |inquiry| strategy(&Reasoner::new(inquiry, &Deadline::after(summary_time))),
    )
}

/// Holds `claims_agreement` against the stepper on random mutants, and counts its claims.
fn confirmed_claims(
    claims_agreement: impl Fn(&Reasoner<'_>) -> bool,
    matters: impl Fn(&Value) -> bool,
) -> usize {
    let domain = Domain {
        positions: vec![0, 1],
        bound: Some(BOUND.into()),
    };
    let is_claimed = |&seed: &u64| {
        let g = &mut seeded(seed);
        let text = any(g);
        let mut programs = [graph(&text), graph(&text)];
        let change = edit(&mut programs[1], g);
        let summary_time = if seed % 2 == 0 { Duration::ZERO } else { BRIEF };
        let is_claimed = reason(&programs, Some(BOUND), summary_time, &claims_agreement);
        for point in domain.points().filter(|_| is_claimed) {
            if let [Some(left), Some(right)] = programs
                .each_ref()
                .map(|cfg| stepped(cfg, &point).filter(&matters))
            {
                assert_eq!(left, right, "at {point}, {change}\n{text}");
            }
        }
        is_claimed
    };
    (0..60).filter(is_claimed).count()
}

fn unrolls_to_agreement(reasoner: &Reasoner<'_>, time: Duration) -> bool {
    reasoner
        .by_unrolling(&Cond::always(), &Deadline::after(time))
        .method()
        .is_some()
}

#[test]
fn the_stepper_confirms_what_unrolling_proves() {
    assert!(confirmed_claims(|reasoner| unrolls_to_agreement(reasoner, BRIEF), |_| true) > 0);
}

#[test]
fn the_stepper_confirms_what_spacer_proves() {
    let by_spacer =
        |reasoner: &Reasoner<'_>| reasoner.agree_where_both_halt(&Deadline::after(BRIEF));
    assert!(confirmed_claims(by_spacer, |value| *value != Value::Undefined) > 0);
}

#[test]
fn unrolling_goes_as_deep_as_the_bound_needs() {
    let programs = ["LOOP X\nY <- Y + (Y < 9)\nEND", "Y <- X"].map(graph);
    let unroll = |reasoner: &Reasoner<'_>| {
        (
            unrolls_to_agreement(reasoner, PATIENT),
            reasoner.inquiry.board.best(),
        )
    };
    assert_eq!(
        reason(&programs, Some(9), Duration::ZERO, unroll),
        (true, None)
    );
    let (is_proved, difference) = reason(&programs, Some(10), Duration::ZERO, unroll);
    assert_eq!(
        (is_proved, difference.unwrap().to_string()),
        (false, "10".to_owned())
    );
}

#[test]
fn spacer_proves_a_pair_only_if_they_halt_together() {
    let bounded =
        "LOOP X1\nIF Z > X2 THEN\nZ <- Z / 2\nELSE\nZ <- Z + 3\nEND\nEND\nY <- Z > X2 + 3";
    let by_spacer = |other| {
        let strategy = |reasoner: &Reasoner<'_>| reasoner.by_spacer(&Deadline::after(PATIENT));
        reason(&[bounded, other].map(graph), None, PATIENT, strategy).is_some()
    };
    assert!(by_spacer("Y <- 0"));
    assert!(!by_spacer("[A] IF X1 = 5 GOTO A"));
}
