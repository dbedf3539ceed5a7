//! Random programs of every language, into every target, style and notation.

use quickcheck::Gen;

use super::*;
use crate::syntax::{Macro, strictness};
use crate::testing::{program, random, shrinking};

const WORK: u64 = 40_000;

/// The seeds of the programs that each generator makes.
fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..crate::term::tests::rounds(usual)
}

/// Runs `test` on programs of each kind, and checks that most runs could be compared.
fn for_random_programs(usual: u64, test: impl Fn(&str, &mut Gen) -> Vec<String>) {
    let own: [(_, random::Generator); 1] = [("jumps", tangle)];
    for (name, generate) in random::GENERATORS.into_iter().chain(own) {
        let (mut compared, mut halting) = (0, 0);
        for seed in rounds(usual) {
            let g = &mut random::seeded(seed);
            let source = generate(g);
            let inputs: Vec<_> = (0..3).map(|_| random::inputs(g, 3)).collect();
            let (both, one) = shrinking(&source, |source| {
                let translations = test(source, &mut random::seeded(seed));
                let count = |text: &str| agree(source, text, &inputs, WORK);
                let compared: usize = translations.iter().map(|text| count(text)).sum();
                (compared, count(source) * translations.len())
            });
            (compared, halting) = (compared + both, halting + one);
        }
        assert!(
            compared * 10 > halting * 7,
            "{name}: only {compared} of {halting} were compared"
        );
    }
}

/// Jumps from anywhere to anywhere, with enough decrements that many runs end.
fn tangle(g: &mut Gen) -> String {
    let length = [6, 12, 40][random::below(g, 3)];
    let line = |place| {
        let v = ["X1", "X2", "Y", "Z1"][random::below(g, 4)];
        let instruction = match random::below(g, 6) {
            0 => format!("{v} <- {v} + 1"),
            1 => "Y <- Y + 1".to_owned(),
            2 => format!("IF {v} = 0 GOTO A{}", place + random::below(g, 5)),
            3 => format!("IF {v} > 1 GOTO A{}", random::below(g, length + 1)),
            _ => format!(
                "{v} <- {v} - 1\nIF {v} != 0 GOTO A{}",
                random::below(g, length)
            ),
        };
        format!("[A{place}] {instruction}\n")
    };
    (0..length).map(line).collect()
}

fn any_notation(g: &mut Gen) -> Notation {
    [
        Notation::Plain,
        Notation::Plain,
        Notation::Book,
        Notation::Schoening,
    ][random::below(g, 4)]
}

#[test]
fn translations_compute_what_their_source_does() {
    for_random_programs(25, |source, g| {
        let is_bounded = matches!(program(source).language, Language::Loop | Language::Pr);
        let mut translations = Vec::new();
        for to in targets() {
            for style in STYLES {
                if is_bounded || !matches!(to, Language::Loop | Language::Pr) {
                    let mut options = options(to, style);
                    options.notation = any_notation(g);
                    match text_of(source, &options) {
                        Err(Refusal::NoOracles) if to.is_machine() && source.contains("ORACLE") => {
                        }
                        text => translations.push(text.expect(source)),
                    }
                }
            }
        }
        translations
    });
}

#[test]
fn terms_compute_what_their_source_does() {
    for_random_programs(15, |source, _| {
        let text = text_of(source, &options(Language::Mu, Style::Terms)).expect(source);
        assert!(!code(&text).concat().contains("<-"), "{text}");
        vec![text]
    });
}

#[test]
fn only_the_macros_that_are_allowed_stay() {
    for_random_programs(25, |source, g| {
        let is_bounded = matches!(program(source).language, Language::Loop | Language::Pr);
        let is_possible = |to: &Language| {
            !to.is_machine() && (is_bounded || !matches!(to, Language::Loop | Language::Pr))
        };
        let translation = |to| {
            let mut options = options(to, Style::Strict);
            options.allow = Macro::all().filter(|_| random::below(g, 2) == 0).collect();
            options.notation = any_notation(g);
            let text = text_of(source, &options).expect(source);
            let found = strictness(&program(&text), to);
            // Schöning's notation clears its scratch variables, which would otherwise be inputs.
            let is_clearing = |kind| kind == Macro::Zero && options.notation == Notation::Schoening;
            let kept = found
                .macros
                .iter()
                .find(|it| !options.allow.contains(&it.0) && !is_clearing(it.0));
            assert_eq!(
                (found.foreign, kept),
                (None, None),
                "{:?}:\n{text}",
                options.allow
            );
            text
        };
        targets()
            .into_iter()
            .filter(is_possible)
            .map(translation)
            .collect()
    });
}

#[test]
fn the_machines_are_translated_like_any_other_source() {
    for_random_programs(6, |source, g| {
        let machines = [Language::Urm, Language::Rm].into_iter();
        let texts = machines.filter_map(|to| text_of(source, &options(to, Style::Strict)).ok());
        let onward = |text: String| {
            let to =
                [Language::S, Language::While, Language::Urm, Language::Rm][random::below(g, 4)];
            text_of(&text, &options(to, Style::Strict)).expect(&text)
        };
        texts.map(onward).collect()
    });
}

#[test]
fn only_total_programs_get_bounds() {
    let mut bounded = 0;
    for seed in rounds(12) {
        for generate in [
            random::strict_s,
            random::strict_while,
            random::mu_pr,
            random::macros,
        ] {
            let source = generate(&mut random::seeded(seed));
            for to in [Language::Loop, Language::Pr] {
                // Giving up is allowed here, so a short deadline can cost only coverage.
                let mut options = options(to, Style::Strict);
                options.timeout = Duration::from_secs(1);
                match text_of(&source, &options) {
                    Ok(text) => bounded += agree(&source, &text, &pairs(2), WORK).min(1),
                    Err(Refusal::Partial { inputs, .. }) => {
                        assert_eq!(
                            run(&graph(&source), &inputs, WORK).value(),
                            None,
                            "{source}"
                        );
                    }
                    Err(_) => break,
                }
            }
        }
    }
    assert!(bounded > 10, "only {bounded} were translated");
}

#[test]
fn normal_forms_have_one_unbounded_loop() {
    for_random_programs(12, |source, _| {
        let mut translations = Vec::new();
        for (to, word) in [(Language::While, "WHILE"), (Language::Mu, "mu")] {
            for style in STYLES {
                let mut options = options(to, style);
                options.normal_form = true;
                let text = text_of(source, &options).expect(source);
                let words = code(&text).join(" ").replace("mu t <=", "");
                let words = words.split(|c: char| !c.is_alphanumeric() && c != '_');
                assert_eq!(words.filter(|&w| w == word).count(), 1, "{text}");
                translations.push(text);
            }
        }
        translations
    });
}

#[test]
fn a_clock_stops_at_the_exact_step() {
    let mut halted = 0;
    for seed in rounds(40) {
        for generate in [random::strict_s, random::strict_while, random::loop_macros] {
            let g = &mut random::seeded(seed);
            let (source, inputs) = (generate(g), random::inputs(g, 3));
            let (cfg, deadline) = (graph(&source), Deadline::after(TIMEOUT));
            let limits = Limits::until(deadline).with_max_work(200);
            let direct = Stepper::new(&cfg, &inputs, &limits).run();
            let (Some(value), Some(steps)) = (direct.outcome.value(), direct.steps) else {
                continue;
            };
            halted += 1;
            let mut options = TranslateOptions::new(Language::Loop);
            (options.style, options.timeout) = (Style::Readable, TIMEOUT);
            options.clock = Some(program("Y <- X3"));
            let text = print(&translate(&cfg, &options).unwrap(), Notation::Plain);
            assert_eq!(program(&text).language, Language::Loop);
            let after = |steps| run(&graph(&text), &[&inputs[..], &[steps]].concat(), 1 << 24);
            assert_eq!(after(steps.clone()).value(), Some(value), "{source}");
            assert_eq!(after(&steps + 3u32).value(), Some(value), "{source}");
            if steps > BigUint::ZERO {
                assert_eq!(
                    after(&steps - 1u32).value(),
                    Some(&BigUint::ZERO),
                    "{source}"
                );
            }
        }
    }
    assert!(halted > 60, "only {halted} halted");
}

#[test]
fn every_operator_is_translated_with_operands_that_are_known() {
    let operators = "+ - * / % ^ = != < <= > >= and or".split(' ');
    for operator in operators {
        for known in ["0", "1", "(X1 > X1)", "(X1 >= X1)", "(X1 and 0)", "X2"] {
            let values = [
                format!("(X2 {operator} {known})"),
                format!("({known} {operator} X2)"),
            ];
            // As values, and as conditions.
            let [a, b] = values;
            let source =
                format!("Y <- {a} + 3 * {b}\nIF {a} THEN\nY++\nEND\nY <- Y + 2 * (not {b})");
            for to in [Language::Pr, Language::Loop, Language::S] {
                let text = text_of(&source, &options(to, Style::Strict)).unwrap();
                assert_eq!(agree(&source, &text, &pairs(2), WORK), 9, "{source}");
            }
        }
    }
}
