use num_bigint::BigUint;
use quickcheck::Gen;

use super::{ACKERMANN, Winner, dovetail, fixpoint, hyper, quine, smn, step_counter, universal};
use crate::ir::Language;
use crate::run::{Engine, Outcome};
use crate::syntax::{NoFiles, ReadOptions, is_strict, parse};
use crate::testing::random::{GENERATORS, below, inputs, seeded};
use crate::testing::{graph, program};
use crate::theory::numbering::{Listing, ProgramNumber, compact};
use crate::theory::testing::{ample, result, stepped};
use crate::translate::nesting;

const COPY_BUGGY: &str = "[A] X <- X - 1\nY <- Y + 1\nIF X != 0 GOTO A";

/// The program must read without a warning.
#[track_caller]
fn engine(text: &str) -> Engine {
    let parsed = parse("constructed", text, &ReadOptions::default(), &NoFiles);
    assert_eq!(
        parsed
            .map(|parsed| parsed.warnings.to_string())
            .ok()
            .as_deref(),
        Some(""),
        "{text}"
    );
    Engine::new(&graph(text))
}

fn listing(text: &str) -> Listing {
    Listing::of(&program(text), &ample()).unwrap().0
}

fn number(text: &str) -> BigUint {
    let decimal = ProgramNumber::of(&listing(text))
        .unwrap()
        .decimal(100_000, &ample());
    decimal.unwrap().unwrap().parse().unwrap()
}

/// Two to six instructions, with at least one jump, and with labels that may repeat or be missing.
fn short_program(g: &mut Gen) -> String {
    let length = 2 + below(g, 5);
    let jump_at = below(g, length);
    let line = |position| {
        let label = ["", "", "", "[A] ", "[A] ", "[B] "][below(g, 6)];
        let v = ["Y", "Y", "X1", "X1", "Z1", "X2"][below(g, 6)];
        match below(g, 6) {
            kind if kind == 0 || position == jump_at => {
                format!("{label}IF {v} != 0 GOTO {}\n", ["A", "B"][below(g, 2)])
            }
            1 if position + 1 < length => format!("{label}{v} <- {v}\n"),
            2 | 3 => format!("{label}{v} <- {v} - 1\n"),
            _ => format!("{label}{v} <- {v} + 1\n"),
        }
    };
    (0..length).map(line).collect()
}

#[test]
fn the_universal_program_and_stp_on_the_book_s_copy_program() {
    let (universal, stp, y) = (
        engine(&universal(1)),
        engine(&step_counter(1)),
        number(COPY_BUGGY),
    );
    for (x, value) in [(0u32, "1"), (1, "1"), (4, "4"), (300, "300")] {
        assert_eq!(result(&universal, &[x.into(), y.clone()]), value);
    }
    for (steps, has_halted) in [(0, "0"), (11, "0"), (12, "1"), (u64::MAX, "1")] {
        assert_eq!(
            result(&stp, &[4u8.into(), y.clone(), steps.into()]),
            has_halted
        );
    }
    assert_eq!(
        result(&universal, &[1u8.into(), number("[A] IF X != 0 GOTO A")]),
        "undefined"
    );
    assert_eq!(result(&stp, &[5u8, 0, 0]), "1");
}

#[test]
fn the_universal_program_and_stp_agree_with_direct_runs() {
    let (universal, stp) = (engine(&universal(2)), engine(&step_counter(2)));
    let g = &mut seeded(9);
    let (mut halting, mut others) = (0, 0);
    while halting < 500 {
        let (text, mut inputs) = (short_program(g), inputs(g, 3));
        let direct = stepped(&graph(&text), &inputs);
        inputs.push(number(&text));
        let within = |steps: BigUint| result(&stp, &[&inputs[..], &[steps]].concat());
        if let (Outcome::Halted(value), Some(steps)) = (direct.outcome, direct.steps) {
            assert_eq!(result(&universal, &inputs), value.to_string(), "{text}");
            assert_eq!([within(&steps - 1u8), within(steps)], ["0", "1"], "{text}");
            halting += 1;
        } else {
            assert_eq!(within(40u8.into()), "0", "{text}");
            others += 1;
        }
    }
    assert!(others > 20, "{others}");
}

#[test]
fn each_is_in_its_language() {
    assert_eq!(program(&universal(3)).language, Language::S);
    assert_eq!(program(&step_counter(3)).language, Language::Loop);
    assert_eq!(program(ACKERMANN).language, Language::While);
    assert_eq!(result(&engine(&universal(0)), &[99u8]), "2");
    for n in [0, 1, 4, 50] {
        assert!(is_strict(&hyper(n), Language::Loop));
        assert_eq!(nesting(&program(&hyper(n))), n);
    }
}

#[test]
fn ackermann_and_hyper_follow_the_book_s_equations() {
    fn f(n: u32, x: u64, y: u64) -> u64 {
        match n {
            0 => y + 1,
            1 => (0..y).fold(x, |value, _| f(0, x, value)),
            _ => (0..y).fold((n > 2).into(), |value, _| f(n - 1, x, value)),
        }
    }
    let ackermann = engine(ACKERMANN);
    for n in 0..=5 {
        let hyper = engine(&hyper(n as usize));
        let small = (0..4).flat_map(|x| (0..4).map(move |y| (x, y)));
        for (x, y) in small.filter(|&(x, y)| n < 4 || x < 2 || x + y + u64::from(n) < 10) {
            let expected = f(n, x, y).to_string();
            assert_eq!(result(&hyper, &[x, y]), expected, "f_{n}({x}, {y})");
            assert_eq!(
                result(&ackermann, &[n.into(), x, y]),
                expected,
                "A({n}, {x}, {y})"
            );
        }
    }
    assert_eq!(result(&ackermann, &[4u8, 3, 3]), "7625597484987");
    assert_eq!(result(&ackermann, &[1000u32, 2, 2]), "4");
}

#[test]
fn smn_fixes_the_last_inputs_of_random_programs() {
    let g = &mut seeded(15);
    let mut compared = 0;
    for (_, generate) in GENERATORS.iter().cycle().take(70) {
        let (text, inputs) = (generate(g), inputs(g, 3));
        let Outcome::Halted(value) = stepped(&graph(&text), &inputs).outcome else {
            continue;
        };
        for kept in [0, 1] {
            let fixed = graph(&smn(&program(&text), 2, &inputs[kept..], &ample()).unwrap());
            let given = [&inputs[..kept], &[9u8.into(), 9u8.into()]].concat();
            assert_eq!(
                result(&Engine::new(&fixed), &given),
                value.to_string(),
                "{text}"
            );
        }
        compared += 1;
    }
    assert!(compared > 40, "{compared}");
}

#[test]
fn smn_keeps_a_strict_program_strict() {
    let add =
        "[A] IF X2 != 0 GOTO B\nIF X1 != 0 GOTO E\n[B] X2 <- X2 - 1\nY <- Y + 1\nIF X2 != 0 GOTO B";
    let large = BigUint::from(10u8).pow(20);
    let fixed = smn(&program(add), 2, std::slice::from_ref(&large), &ample()).unwrap();
    assert!(is_strict(&fixed, Language::S), "{fixed}");
    assert_eq!(result(&engine(&fixed), &[1u8]), large.to_string());
    assert!(
        smn(
            &program(add),
            2,
            &[large.clone(), large.clone(), large],
            &ample()
        )
        .is_err()
    );
}

#[test]
fn dovetailing_gives_what_halts_first() {
    let g = &mut seeded(10);
    let mut wins = [0; 2];
    for _ in 0..150 {
        let (texts, inputs) = ([short_program(g), short_program(g)], inputs(g, 3));
        let runs = texts
            .iter()
            .map(|text| stepped(&graph(text), &inputs))
            .enumerate();
        let halted =
            runs.filter_map(|(side, run)| Some((run.steps?, side, run.outcome.value()?.clone())));
        let Some((_, side, value)) = halted.min() else {
            continue;
        };
        let listings = texts.each_ref().map(|text| listing(text));
        let give = |winner| result(&engine(&dovetail(listings.each_ref(), winner)), &inputs);
        assert_eq!(give(Winner::Value), value.to_string(), "{texts:?}");
        assert_eq!(give(Winner::Identity), ["1", "0"][side], "{texts:?}");
        wins[side] += 1;
    }
    assert!(wins.iter().all(|&wins| wins > 30), "{wins:?}");
}

#[test]
fn the_quine_outputs_its_own_number() {
    let text = quine().unwrap();
    assert_eq!(
        compact::decode(&result(&engine(&text), &[7u8])).unwrap(),
        text
    );
}

#[test]
fn a_fixed_point_computes_g_of_its_own_number() {
    let sources = [
        "Y <- X2 % 1000 + X1",
        "f(x, e) = e % 1000 + x",
        "DEF g(a)\nY <- a % 1000\nEND\nDEF own_number(a)\nY <- g(a)\nEND\nx0 := own_number(x2) + x1",
    ];
    for source in sources {
        let text = fixpoint(&graph(source), 2, &ample()).unwrap();
        let own_number = compact::encode(&text).unwrap();
        assert_eq!(
            result(&engine(&text), &[5u8]),
            (own_number % 1000u32 + 5u8).to_string(),
            "{text}"
        );
    }
    let ignoring_e = fixpoint(&graph("Y <- X1 + 1"), 3, &ample()).unwrap();
    assert_eq!(result(&engine(&ignoring_e), &[5u8]), "6");
}
