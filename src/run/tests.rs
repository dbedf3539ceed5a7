//! The engine against the stepper, and on inputs that only jumps can reach.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;
use quickcheck::Gen;

use super::outcome::Endless;
use super::prepared::Eagerness;
use super::{Engine, Limits, OracleTable, Outcome, Reason, Run, Stepper};
use crate::ir::Cfg;
use crate::limit::{Deadline, Limit};
use crate::testing::{graph, random};

/// How often each thing happened over a set of random runs.
#[derive(Debug, Default)]
struct Tally {
    halted: u64,
    undefined: u64,
    jumps: u64,
    summarised: u64,
}

fn patient() -> Limits {
    Limits::until(Deadline::after(Duration::from_secs(600)))
}

fn number(text: &str) -> BigUint {
    let graph = graph(&format!("Y <- {text}"));
    let run = Stepper::new(&graph, &[], &patient()).run();
    run.outcome.value().expect("it is a number").clone()
}

/// Runs the engine on inputs that are given as expressions.
fn run(program: &str, inputs: &[&str]) -> Run {
    let inputs: Vec<_> = inputs.iter().map(|input| number(input)).collect();
    Engine::new(&graph(program)).run(&inputs, &patient().with_max_work(1 << 30))
}

/// Checks a value, and that rules alone reached it: the work allowed ends before summaries begin.
#[track_caller]
fn jumps_to(program: &str, inputs: &[&str], expected: &str) -> Run {
    let inputs: Vec<_> = inputs.iter().map(|input| number(input)).collect();
    let run = Engine::new(&graph(program)).run(&inputs, &patient().with_max_work(4_000_000));
    assert_eq!(run.outcome, Outcome::Halted(number(expected)));
    run
}

#[track_caller]
fn never_halts(program: &str, inputs: &[&str]) -> String {
    match run(program, inputs).outcome {
        Outcome::Undefined(endless) => endless.to_string(),
        other => panic!("{other:?}"),
    }
}

/// The description of the closed set that proves a run endless.
#[track_caller]
fn closed_set(program: &str, input: &str) -> Option<String> {
    let mut engine = Engine::new(&graph(program));
    engine.program.eager.closed_sets = true;
    engine.program.eager.time = Duration::from_secs(120);
    match engine
        .run(&[number(input)], &patient().with_max_work(1 << 24))
        .outcome
    {
        Outcome::Undefined(Endless {
            reason: Reason::ClosedSet(set),
            ..
        }) => set,
        other => panic!("{other:?}"),
    }
}

/// Runs random programs of every language, each on several inputs, in both ways.
/// `SIMEQ_TEST_SCALE` multiplies their number.
fn compare(eager: Eagerness, programs: u64, largest_input: usize) -> Tally {
    let scale = std::env::var("SIMEQ_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut tally = Tally::default();
    for seed in 0..programs * scale {
        let g = &mut random::seeded(seed);
        let text = random::any(g);
        let cfg = graph(&text);
        let mut engine = Engine::new(&cfg);
        engine.program.eager = eager;
        for largest in [largest_input, 3, largest_input] {
            let inputs = random::inputs(g, largest);
            if let Err(fault) = agree(&cfg, &engine, &inputs, g, &mut tally) {
                panic!("seed {seed}, inputs {inputs:?}: {fault}\n{text}");
            }
        }
        tally.jumps += engine.memories().iter().map(|(m, _)| m.jumps).sum::<u64>();
        tally.summarised += engine
            .memories()
            .iter()
            .map(|(m, _)| m.summarised)
            .sum::<u64>();
    }
    tally
}

fn agree(
    cfg: &Cfg,
    engine: &Engine,
    inputs: &[BigUint],
    g: &mut Gen,
    tally: &mut Tally,
) -> Result<(), String> {
    let slow = Stepper::new(cfg, inputs, &patient().with_max_work(20_000)).run();
    let same = |limits: &Limits, expected: &Run| match engine.run(inputs, limits) {
        run if run == *expected => Ok(()),
        run => Err(format!("{run:?} is not {expected:?}")),
    };
    if let Outcome::Halted(_) = slow.outcome {
        tally.halted += 1;
        same(&patient(), &slow)?;
        let Some(steps) = slow.steps.clone().filter(|steps| *steps > BigUint::ZERO) else {
            return Ok(());
        };
        same(&patient().with_max_steps(steps.clone()), &slow)?;
        let fewer = (steps - 1u8) / (1 + random::below(g, 3));
        let cut = Run {
            outcome: Outcome::Unknown(Limit::Steps),
            steps: Some(fewer.clone()),
        };
        return same(&patient().with_max_steps(fewer), &cut);
    }
    let fast = engine.run(inputs, &patient().with_max_work(20_000));
    tally.undefined += u64::from(matches!(fast.outcome, Outcome::Undefined(_)));
    let is_too_early = fast.steps.is_some() && fast.steps < slow.steps;
    match (&slow.outcome, &fast.outcome) {
        (Outcome::Undefined(_), Outcome::Halted(_)) => Err(format!("{fast:?} is not undefined")),
        (_, Outcome::Halted(_)) if is_too_early => Err(format!("{fast:?} came before {slow:?}")),
        _ => Ok(()),
    }
}

#[test]
fn the_engine_agrees_with_the_stepper() {
    let tally = compare(Eagerness::default(), 300, 60);
    assert!(
        tally.halted > 400 && tally.undefined > 50 && tally.jumps > 50,
        "{tally:?}"
    );
}

#[test]
fn machine_code_agrees_with_the_stepper() {
    let eager = Eagerness {
        machine_code: true,
        ..Eagerness::default()
    };
    assert!(compare(eager, 300, 10).halted > 400);
}

#[test]
fn rules_agree_with_the_stepper() {
    let eager = Eagerness {
        jumps: true,
        ..Eagerness::default()
    };
    let tally = compare(eager, 500, 25);
    assert!(tally.jumps > 1000 && tally.undefined > 100, "{tally:?}");
}

#[test]
fn summaries_agree_with_the_stepper() {
    let eager = Eagerness {
        summaries: true,
        time: Duration::from_secs(1),
        ..Eagerness::default()
    };
    let tally = compare(eager, 70, 25);
    assert!(tally.summarised > 15, "{tally:?}");
}

#[test]
fn no_run_that_halts_has_a_closed_set() {
    let eager = Eagerness {
        closed_sets: true,
        ..Eagerness::default()
    };
    let tally = compare(eager, 40, 400);
    assert!(tally.halted > 40 && tally.undefined > 5, "{tally:?}");
}

#[test]
fn operators_agree_at_the_edges_of_a_word() {
    let edges = "0,1,2,3,7,10,2^31,2^32+1,3^39,2^62,2^63-2,2^63-1,2^63,2^64-1,2^64";
    let edges: Vec<_> = edges.split(',').map(number).collect();
    for operator in "+ - * / % ^ = != < <= > >= and or".split(' ') {
        let constants = edges.iter().map(BigUint::to_string);
        for right in constants.chain(["X2".to_owned()]) {
            let value = format!("X1 {operator} {right}");
            let cfg = graph(&format!(
                "IF {value} GOTO A\nHALT\n[A] Y <- {value}\nY <- Y + 1"
            ));
            for machine_code in [false, true] {
                let mut engine = Engine::new(&cfg);
                engine.program.eager.machine_code = machine_code;
                let seconds = if right == "X2" {
                    &edges[..]
                } else {
                    &edges[..1]
                };
                for (a, b) in edges
                    .iter()
                    .flat_map(|a| seconds.iter().map(move |b| (a, b)))
                {
                    let inputs = [a.clone(), b.clone()];
                    let expected = Stepper::new(&cfg, &inputs, &patient()).run().outcome;
                    assert_eq!(
                        engine.run(&inputs, &patient()).outcome,
                        expected,
                        "{value} on {inputs:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn nested_loops_in_strict_s_are_jumped_with_exact_steps() {
    let product = "
        [A] IF X2 != 0 GOTO B \n Z2 <- Z2 + 1 \n IF Z2 != 0 GOTO E
        [B] X2 <- X2 - 1
        [C] X1 <- X1 - 1 \n Y <- Y + 1 \n Z1 <- Z1 + 1 \n IF X1 != 0 GOTO C
        [D] Z1 <- Z1 - 1 \n X1 <- X1 + 1 \n IF Z1 != 0 GOTO D
            IF X1 != 0 GOTO A";
    let run = jumps_to(product, &["10^30", "10^20"], "10^50");
    assert_eq!(run.steps, Some(number("10^20 * (7 * 10^30 + 3) + 3")));
}

#[test]
fn polynomials_are_jumped() {
    let cubes = "LOOP X \n Z++ \n LOOP Z \n LOOP Z \n LOOP Z \n Y++ \n END \n END \n END \n END";
    jumps_to(cubes, &["10^30"], "(10^30 * (10^30 + 1) / 2) ^ 2");
    jumps_to(
        "WHILE (Y + 1) ^ 2 <= X DO Y++ END",
        &["10^60 - 1"],
        "10^30 - 1",
    );
    jumps_to(
        "WHILE Y ^ 3 + 99 * Y < X + Y * Y DO Y++ END",
        &["10^60 - 10^40"],
        "10^20",
    );
    let deep = format!("{}Y++\n{}", "LOOP X\n".repeat(12), "END\n".repeat(12));
    jumps_to(&deep, &["10^30"], "10^360");
}

#[test]
fn periods_and_phases_are_jumped() {
    let rotate = "Y <- 1 \n LOOP X \n Z3 <- Y \n Y <- Z1 \n Z1 <- Z2 \n Z2 <- Z3 + 3 \n END";
    jumps_to(rotate, &["3 * 10^30"], "3 * 10^30 + 1");
    let fizz = "LOOP X \n IF Z % 3 = 0 or Z % 5 = 0 THEN Y++ END \n Z++ \n END";
    jumps_to(fizz, &["15 * 10^30"], "7 * 10^30");
    let sparse = run(
        &fizz.replace("% 3", "% 300").replace("% 5", "% 700"),
        &["2100 * 10^30"],
    );
    assert_eq!(sparse.outcome, Outcome::Halted(number("9 * 10^30")));
    let phases = "LOOP X1 \n IF Z < X2 THEN Y <- Y + 3 ELSE Y <- Y - 1 END \n Z++ \n END";
    jumps_to(phases, &["3 * 10^30", "10^30"], "10^30");
}

#[test]
fn counters_that_wrap_around_are_jumped() {
    let divide = "LOOP X1 \n Z++ \n IF Z = X2 THEN \n Z <- 0 \n Y++ \n END \n END";
    let residues = "LOOP X1 \n Y <- Y + Z % X2 \n Z++ \n END";
    for modulus in ["2", "7", "1000", "(10^15 + 37)"] {
        jumps_to(divide, &["10^30", modulus], &format!("10^30 / {modulus}"));
        let sum = format!("10^20 * {modulus} * ({modulus} - 1) / 2");
        jumps_to(residues, &[&format!("10^20 * {modulus}"), modulus], &sum);
    }
}

#[test]
fn a_period_that_no_test_shows_is_jumped() {
    // 3 has order 168 modulo 1009.
    let power = run(
        "Y++ \n LOOP X \n Y <- 3 * Y % 1009 \n END",
        &["168 * 10^30 + 5"],
    );
    assert_eq!(power.outcome, Outcome::Halted(number("3 ^ 5")));
}

#[test]
fn loops_of_two_passes_are_jumped_when_they_nest() {
    let deep = format!("{}Y++\n{}", "LOOP X\n".repeat(50), "END\n".repeat(50));
    jumps_to(&deep, &["2"], "2 ^ 50");
}

#[test]
fn linear_growth_is_jumped() {
    let double = "Y++ \n LOOP X \n LOOP Y \n Y++ \n END \n END";
    let run = jumps_to(double, &["200000"], "2 ^ 200000");
    assert_eq!(run.steps, Some(number("2 ^ 200001 + 2 * 200000")));
    let power = "
        Y++
        [A] IF X2 = 0 GOTO E \n X2-- \n Z1 <- 0
        [B] IF Y = 0 GOTO D \n Y-- \n Z2 <- X1
        [C] IF Z2 = 0 GOTO B \n Z2-- \n Z1++ \n GOTO C
        [D] Y <- Z1 \n GOTO A";
    for base in ["2", "3", "4", "5", "10"] {
        jumps_to(power, &[base, "50000"], &format!("{base} ^ 50000"));
    }
    jumps_to("LOOP X \n Y <- 2 * Y \n END", &["10^30"], "0");
}

#[test]
fn derivations_are_jumped_through_their_calls() {
    let equations = "
        add(x, 0) = x \n add(x, y + 1) = add(x, y) + 1
        mul(x, 0) = 0 \n mul(x, y + 1) = add(mul(x, y), x)
        squares(0) = 0 \n squares(n + 1) = add(squares(n), mul(n, n))";
    jumps_to(
        equations,
        &["10^30 + 1"],
        "10^30 * (10^30 + 1) * (2 * 10^30 + 1) / 6",
    );
}

#[test]
fn call_trees_that_double_are_not_walked() {
    let tower = |first: &str, step: &str| {
        let level = |n: usize| format!("f{}(x) = {}\n", n + 1, step.replace('g', &format!("f{n}")));
        format!(
            "f0(x) = {first}\n{}",
            (0..200).map(level).collect::<String>()
        )
    };
    jumps_to(&tower("x + 1", "g(g(x))"), &["5"], "2^200 + 5");
    jumps_to(&tower("x - 1", "g(g(x))"), &["2^200 + 5"], "5");
    jumps_to(&tower("x * x % 7", "g(x) + g(x)"), &["3"], "2^201");
}

#[test]
fn a_step_limit_holds_inside_a_jump_and_a_long_call() {
    let limits = patient().with_max_steps(number("10^20"));
    let engine = Engine::new(&graph("LOOP X \n Y <- 2 * Y + 1 \n END"));
    let run = engine.run(&[number("10^30")], &limits);
    assert_eq!(
        (run.outcome, run.steps),
        (Outcome::Unknown(Limit::Steps), limits.max_steps)
    );

    let cfg = graph("DEF f(x) \n LOOP x \n Y <- (Y * Y + 1) % x \n END \n END \n Y <- f(10^30)");
    let limits = patient().with_max_work(10_000);
    let runs = [
        Engine::new(&cfg).run(&[], &limits),
        Stepper::new(&cfg, &[], &limits).run(),
    ];
    assert!(
        runs.iter()
            .all(|run| run.outcome == Outcome::Unknown(Limit::Steps))
    );
}

#[test]
fn numbers_beyond_the_limit_are_unknown() {
    for program in ["Y <- 9 ^ 9 ^ 9", "Y++ \n LOOP 10^30 \n Y <- 3 * Y \n END"] {
        assert_eq!(
            run(program, &[]).outcome,
            Outcome::Unknown(Limit::NumberSize)
        );
    }
}

#[test]
fn the_stepper_finds_a_repeated_snapshot_inside_a_call() {
    let cfg = graph("DEF f(x) \n WHILE x < 5 DO \n x <- 3 - x \n END \n END \n Y <- 0 * f(X)");
    let Outcome::Undefined(endless) = Stepper::new(&cfg, &[], &patient()).run().outcome else {
        panic!("it never halts");
    };
    assert_eq!(
        (&*endless.place, endless.reason),
        ("the loop at line 2", Reason::RepeatedSnapshot)
    );
}

#[test]
fn a_cycle_that_only_grows_is_endless() {
    let overshoot = never_halts("Y <- 1 \n WHILE Z != X DO Z <- Z + 2 END", &["10^30 + 1"]);
    assert!(
        overshoot.contains("line 2") && overshoot.contains("Z1 grows"),
        "{overshoot}"
    );
    let outer = never_halts("WHILE X != 0 DO \n LOOP X \n X++ \n END \n END", &["50"]);
    assert!(outer.contains("line 1"), "{outer}");
    never_halts("WHILE Y * Y != X DO Y++ END", &["10^60 + 1"]);
    never_halts("WHILE X != 5 DO X <- X * X + 1 END", &["3"]);
}

#[test]
fn a_long_cycle_of_the_tested_variables_is_endless() {
    let generator = "WHILE X != 0 DO \n X <- X * X % 1000003 * 2 % 1000003 \n Y++ \n END";
    assert!(never_halts(generator, &["5"]).contains("same values"));
}

#[test]
fn a_result_that_explodes_does_not_hide_an_endless_loop() {
    never_halts("WHILE X != 3 DO \n X <- X + 2 \n Y <- 2 ^ Y \n END", &[]);
}

#[test]
fn a_closed_set_of_states_is_endless() {
    let collatz = "WHILE X != 0 DO \n IF X % 2 = 0 THEN X <- X / 2 ELSE X <- 5 * X + 1 END \n END";
    assert!(closed_set(collatz, "7").is_some_and(|set| set.contains("X1")));
    closed_set("WHILE 2 ^ Y != X DO Y++ END", "1000");
    closed_set("WHILE X > 1 DO X <- 2 ^ X END", "2");
}

#[test]
fn a_search_past_a_growing_function_is_endless() {
    let factorial = "g(0) = 1 \n g(n + 1) = g(n) * (n + 1) \n f(x) = mu z [g(z) = x]";
    let fibonacci = "
        DEF g(n) \n Z <- 1 \n LOOP n \n Z2 <- Y + Z \n Y <- Z \n Z <- Z2 \n END \n END
        WHILE g(Y) != X DO Y++ END";
    for (program, missed, found) in [
        (factorial, "100", "2432902008176640000"),
        (fibonacci, "100", "102334155"),
    ] {
        closed_set(program, missed);
        let mut engine = Engine::new(&graph(program));
        engine.program.eager.closed_sets = true;
        assert!(
            engine
                .run(&[number(found)], &patient())
                .outcome
                .value()
                .is_some()
        );
    }
}

#[test]
fn an_oracle_table_notes_its_questions_and_is_not_remembered() {
    let engine = Engine::new(&graph("ORACLE g(1) \n LOOP X \n Y <- Y + g(3) \n END"));
    for default in [1u8, 2] {
        let table = Arc::new(OracleTable::new(BTreeMap::new(), default.into()));
        let run = engine.run(&[number("10^30")], &patient().with_oracles(table.clone()));
        assert_eq!(run.outcome, Outcome::Halted(number("10^30") * default));
        let question = ("g".to_owned(), vec![number("3")]);
        assert_eq!(table.asked(), BTreeMap::from([(question, default.into())]));
    }
}

#[test]
fn the_deepest_nest_of_loops_takes_work_in_proportion_to_its_depth() {
    let nest = "LOOP X\n".repeat(1990) + "Y++\n" + &"END\n".repeat(1990);
    let limits = patient().with_max_work(1990 * 500_000);
    for count in [2, 1000] {
        let run = Engine::new(&graph(&nest)).run(&[BigUint::from(count)], &limits);
        let power = BigUint::from(count).pow(1990);
        // Each time that a loop is entered, it has one test more than it has passes.
        let entries = (&power - 1u32) / (count - 1u32);
        assert_eq!(run.steps, Some(entries * (count + 1) + &power));
        assert_eq!(run.outcome, Outcome::Halted(power));
    }
}
