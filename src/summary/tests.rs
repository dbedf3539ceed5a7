use std::time::Duration;

use num_bigint::BigInt;
use quickcheck::Gen;

use super::guarded::is_settled;
use super::*;
use crate::ir::{Cfg, LoopForest};
use crate::limit::Deadline;
use crate::run::{Limits, Outcome, Stepper};
use crate::term::tests::{rounds, value_at, x};
use crate::term::{Cond, End, Facts, Recurrence, Symbol, Term};
use crate::testing::{graph, random};

/// Cuts short the few random loops that are slow to give up on.
const BRIEF: Duration = Duration::from_millis(500);

fn deadline() -> Deadline {
    Deadline::after(Duration::from_secs(600))
}

fn summarise(cfg: &Cfg, steps: Steps) -> FunctionSummary {
    Analysis::new(&cfg.simplified(), steps, &deadline())
        .function(cfg.main)
        .unwrap()
}

#[track_caller]
fn assert_computes(text: &str, halts: Cond, value: Term) {
    let summary = summarise(&graph(text), Steps::Ignore);
    assert!(
        Facts::new().implies(&summary.halts.iff(&halts)),
        "{summary:?}"
    );
    assert!(
        Facts::new()
            .assume(&halts)
            .are_equal(&summary.value, &value),
        "{summary:?}"
    );
}

#[track_caller]
fn assert_total(text: &str, value: Term) {
    assert_computes(text, Cond::always(), value);
}

fn points() -> impl Iterator<Item = [i32; 2]> {
    (0..16)
        .map(|n| [n % 4, n / 4])
        .chain([[7, 2], [3, 8], [11, 5], [6, 6]])
}

/// Whether the summary is settled. It must agree with the stepper in any case.
fn agrees_with_runs(text: &str, steps: Steps) -> bool {
    let cfg = graph(text);
    let brief = Deadline::after(BRIEF);
    let Some(summary) = Analysis::new(&cfg.simplified(), steps, &brief).function(cfg.main) else {
        return false;
    };
    for point in points() {
        let inputs = point.map(|input| input.unsigned_abs().into());
        let run = Stepper::new(
            &cfg,
            &inputs,
            &Limits::until(deadline()).with_max_work(3000),
        )
        .run();
        let check = |term: &Term, expected: BigInt| {
            let found = value_at(term, &point);
            assert!(
                found.is_none_or(|found| found == expected),
                "{text}\nat {point:?}: {summary:?}"
            );
        };
        match run.outcome {
            Outcome::Halted(value) => {
                check(summary.halts.term(), 1.into());
                check(&summary.value, value.into());
                if let (Some(term), Some(taken)) = (&summary.steps, run.steps) {
                    check(term, taken.into());
                }
            }
            Outcome::Undefined(_) => check(summary.halts.term(), 0.into()),
            Outcome::Unknown(_) => {
                let foretold = summary
                    .steps
                    .as_ref()
                    .and_then(|steps| value_at(steps, &point));
                let halts = value_at(summary.halts.term(), &point) == Some(1.into());
                let is_short = foretold
                    .zip(run.steps)
                    .is_some_and(|(all, made)| all < made.into());
                assert!(!(halts && is_short), "{text}\nat {point:?}: {summary:?}");
            }
        }
    }
    is_settled(&summary.value) && is_settled(summary.halts.term())
}

#[test]
fn summaries_agree_with_runs_and_most_loops_get_one() {
    let mut g = random::seeded(3);
    for (language, generate) in random::GENERATORS {
        let (mut looping, mut settled) = (0, 0);
        for round in 0..rounds(60) {
            let text = generate(&mut g);
            let is_settled = agrees_with_runs(
                &text,
                if round % 2 == 0 {
                    Steps::Count
                } else {
                    Steps::Ignore
                },
            );
            if graph(&text)
                .routines
                .iter()
                .any(|r| LoopForest::new(r).headers().next().is_some())
            {
                looping += 1;
                settled += usize::from(is_settled);
            }
        }
        assert!(
            looping >= 15 && settled * 10 >= looping * 7,
            "{language}: {settled} of {looping}"
        );
    }
}

fn random_term(g: &mut Gen, leaves: &[Term], depth: u32) -> Term {
    let mut operand = || random_term(g, leaves, depth.saturating_sub(1));
    if depth == 0 {
        let constants = [0, 1, 1, 2, 3].map(Term::from);
        return g
            .choose(&[leaves, leaves, &constants].concat())
            .unwrap()
            .clone();
    }
    let (a, b, c) = (operand(), operand(), operand());
    let small = Term::from(2 + random::below(g, 2));
    match random::below(g, 12) {
        0..=3 => a + b,
        4 | 5 => a.monus(&b),
        6 => a * small,
        7 => a.div(&small),
        8 => a.rem(&small),
        9 => Cond::equal(&a, &b).select(&Term::zero(), &(c + 1)),
        10 => Cond::less(&a, &b).select(&(&a + 1), &c),
        _ => a,
    }
}

#[test]
fn solutions_agree_with_iteration() {
    let (mut g, mut solved) = (random::seeded(5), 0);
    let cases = rounds(150);
    for _ in 0..cases {
        let g = &mut g;
        let state: Vec<_> = (0..=random::below(g, 3)).map(|_| Symbol::fresh()).collect();
        let leaves: Vec<Term> = state
            .iter()
            .chain(&state)
            .map(|&s| s.into())
            .chain([x(1)])
            .collect();
        let end = match random::below(g, 3) {
            0 => End::After(x(0)),
            1 => End::While(Cond::less(&random_term(g, &leaves, 1), &x(0))),
            _ => End::While(!Cond::equal(&leaves[0], &random_term(g, &leaves, 0))),
        };
        let starts = state
            .iter()
            .map(|_| random_term(g, &[x(0), x(1)], 0))
            .collect();
        let steps = state
            .iter()
            .map(|_| {
                let depth = 1 + u32::from(random::below(g, 4) == 0);
                random_term(g, &leaves, depth)
            })
            .collect();
        let recurrence = Recurrence {
            state,
            starts,
            steps,
            end,
        };
        let solution = Solver::new(&Deadline::after(BRIEF)).solve(&recurrence, &Facts::new());
        solved += u64::from(solution.values.iter().all(Term::is_closed));
        let (raw, short) = (recurrence.values(), deadline());
        for point in points().chain([[25, 3], [40, 7]]) {
            let value = |term: &Term| {
                let at = |symbol| point[usize::from(symbol == Symbol::input(1))].into();
                crate::term::Evaluator::new(&short)
                    .with_passes(200)
                    .with_max_bits(2000)
                    .value(term, &at)
                    .ok()
            };
            let halted = value(recurrence.halts().term()).is_some();
            let foretold = value(solution.halts.term());
            assert!(
                !halted || foretold != Some(0.into()),
                "{recurrence:?} at {point:?}"
            );
            if !halted && foretold == Some(1.into()) && solution.halts.is_closed() {
                let at_length = value_at(recurrence.halts().term(), &point);
                assert!(
                    at_length.is_some(),
                    "{recurrence:?} does not end at {point:?}"
                );
            }
            for (found, expected) in solution.values.iter().zip(&raw) {
                if let (Some(found), Some(expected)) = (value(found), value(expected)) {
                    assert_eq!(found, expected, "{recurrence:?} at {point:?}: {solution:?}");
                }
            }
        }
    }
    assert!(solved * 2 >= cases, "only {solved} of {cases} were solved");
}

#[test]
fn counting_by_any_amount_to_any_end() {
    assert_total(
        "WHILE X > 0 DO\nX <- X - 3\nY++\nEND",
        (x(0) + 2).div(&3.into()),
    );
    assert_total("[A] X--\nY++\nIF X != 0 GOTO A", x(0).max(&Term::one()));
    assert_total(
        "[A] Y <- Y + 2\nIF Z >= X GOTO E\nZ++\nGOTO A",
        x(0) * 2 + 2,
    );
    let even = Cond::zero(&x(0).rem(&2.into()));
    assert_computes(
        "WHILE Z != X DO\nZ <- Z + 2\nEND\nY <- 1",
        even,
        Term::one(),
    );
    let divides = Cond::positive(&x(1));
    assert_computes(
        "WHILE X1 >= X2 DO\nX1 <- X1 - X2\nY++\nEND",
        divides,
        x(0).div(&x(1)),
    );
}

#[test]
fn lags_resets_and_truncation() {
    assert_total("LOOP X\nY <- Z\nZ++\nEND", x(0).monus(&Term::one()));
    assert_total("Y <- X1\nLOOP X2\nY--\nEND", x(0).monus(&x(1)));
    assert_total(
        "WHILE X1 + X2 != 0 DO\nX1--\nX2--\nY++\nEND",
        x(0).max(&x(1)),
    );
}

#[test]
fn sums_powers_and_linear_systems() {
    assert_total(
        "LOOP X\nZ++\nY <- Y + Z * Z * Z\nEND",
        (x(0) * (x(0) + 1)).powi(2).div(&4.into()),
    );
    assert_total("LOOP X\nY <- 3 * Y + 2\nEND", Term::from(3).pow(&x(0)) - 1);
    let coupled = "Y <- 1\nLOOP X\nZ2 <- 2 * Y + Z\nZ <- Y + 2 * Z\nY <- Z2\nEND";
    assert_total(coupled, (Term::from(3).pow(&x(0)) + 1).div(&2.into()));
}

#[test]
fn flags_rotations_and_counters_that_wrap() {
    assert_total("LOOP X\nY <- 1 - Y\nEND", x(0).rem(&2.into()));
    assert_total(
        "LOOP X\nZ3 <- Y\nY <- Z1\nZ1 <- Z2\nZ2 <- Z3 + 1\nEND",
        x(0).div(&3.into()),
    );
    assert_total(
        "LOOP X1\nZ++\nIF Z = X2 THEN\nZ <- 0\nY++\nEND\nEND",
        x(0).div(&x(1)),
    );
    assert_total(
        "LOOP X1\nY++\nIF Y = X2 THEN\nY <- 0\nEND\nEND",
        x(0).rem(&x(1)),
    );
}

#[test]
fn conserved_quantities_solve_halving_loops() {
    let halving = |step: &str, double: &str| {
        format!("WHILE X2 != 0 DO\nIF X2 % 2 = 1 THEN\n{step}\nEND\n{double}\nX2 <- X2 / 2\nEND")
    };
    assert_total(&halving("Y <- Y + X1", "X1 <- 2 * X1"), x(0) * x(1));
    assert_total(
        &format!("Y++\n{}", halving("Y <- Y * X1", "X1 <- X1 * X1")),
        x(0).pow(&x(1)),
    );
}

#[test]
fn an_unsolved_loop_keeps_its_halting_open() {
    let collatz = "WHILE X > 1 DO\nIF X % 2 = 0 THEN\nX <- X / 2\nELSE\nX <- 3 * X + 1\nEND\nEND";
    let summary = summarise(&graph(collatz), Steps::Ignore);
    assert!(summary.value.is_zero() && !summary.halts.is_closed());
}

#[test]
fn a_search_with_a_witness_ends_and_has_a_bound() {
    let cfg = graph("IF X < 2 GOTO E\nY <- 2\nWHILE X % Y != 0 DO\nY++\nEND").simplified();
    let mut analysis = Analysis::new(&cfg, Steps::Ignore, &deadline());
    assert!(analysis.function(cfg.main).unwrap().halts.is_true());
    let header = LoopForest::new(cfg.main()).headers().next().unwrap();
    assert!(analysis.pass_bound(cfg.main, header).is_some());
    let unguarded = graph("Y <- 2\nWHILE X % Y != 0 DO\nY++\nEND");
    assert!(!summarise(&unguarded, Steps::Ignore).halts.is_true());
}

#[test]
fn multiples_of_a_parameter_are_counted() {
    assert_total(
        "LOOP X1\nZ++\nIF Z % X2 = 0 THEN\nY++\nEND\nEND",
        x(0).div(&x(1)),
    );
}

#[test]
fn a_cantor_pair_is_taken_apart() {
    let halves = "tri(n) = n * (n + 1) / 2
        pack(a, b) = tri(a + b) + a
        side(p) = mu t [tri(t + 1) > p]
        fst(p) = p - tri(side(p))
        snd(p) = side(p) - fst(p)
        state(0) = 0
        state(t + 1) = pack(snd(state(t)), fst(state(t)) + 1)
        f(x) = fst(state(2 * x))";
    assert_total(halves, x(0));
}

#[test]
fn a_value_that_follows_the_pass_number_is_a_quotient_or_a_root() {
    assert_total(
        "LOOP X1\nZ++\nY <- Y + ((Y + 1) * X2 = Z)\nEND",
        x(0).div(&x(1)),
    );
    let root = summarise(
        &graph("WHILE (Y + 1) * (Y + 1) <= X DO\nY++\nEND"),
        Steps::Ignore,
    );
    assert_total(
        "f(0) = 0\nf(x + 1) = f(x) + ((f(x) + 1) ^ 2 <= x + 1)",
        root.value,
    );
    for threshold in [
        "(Y + 1) * X2 <= Z",
        "Y * Y + X2 = Z",
        "2 ^ Y < Z",
        "Y * X2 + 3 <= Z + X2",
        "Y <= Z",
    ] {
        let text = format!("Y <- X2 % 3\nLOOP X1\nZ++\nY <- Y + ({threshold})\nEND");
        agrees_with_runs(&text, Steps::Ignore);
        agrees_with_runs(&text[text.find("LOOP").unwrap()..], Steps::Ignore);
    }
}

#[test]
fn halving_and_doubling_count_the_same_logarithm() {
    let doubling = graph("Z <- 1\nWHILE 2 * Z <= X DO\nZ <- 2 * Z\nY++\nEND");
    let logarithm = summarise(&doubling, Steps::Ignore).value;
    assert_total("WHILE X > 1 DO\nX <- X / 2\nY++\nEND", logarithm);
}
