//! Holds every program of the corpus to its comments, its folder and its translations.

use std::time::Duration;

use super::{Example, functions};
use crate::check::{CheckOptions, Verdict, check};
use crate::course::expectation;
use crate::ir::{Cfg, Language};
use crate::limit::Deadline;
use crate::run::{Engine, Limits};
use crate::syntax::{Notation, print};
use crate::testing::graph;
use crate::translate::{TranslateOptions, translate};

const PATIENCE: Duration = Duration::from_secs(120);
const BOUND: u8 = 2;

#[test]
fn every_program_gives_its_values_and_agrees_with_its_translations() {
    assert!(functions().count() >= 40);
    for examples in functions() {
        assert!(
            examples.len() >= 2,
            "{} is alone in its folder",
            examples[0].path
        );
        let first = graph(examples[0].text);
        for example in examples {
            let cfg = graph(example.text);
            assert_expected_values(example, &cfg);
            assert_agree(example, &cfg, &cfg, "itself");
            assert_agree(example, &cfg, &first, examples[0].path);
            for target in targets(cfg.language) {
                assert_agree(
                    example,
                    &cfg,
                    &translation(example, &cfg, target),
                    &target.to_string(),
                );
            }
        }
    }
}

fn assert_expected_values(Example { path, text }: &Example, cfg: &Cfg) {
    let expectations = expectation::read(text).unwrap();
    assert!(!expectations.is_empty(), "{path} has no tests");
    let engine = Engine::new(cfg);
    for expected in expectations {
        let run = engine.run(&expected.inputs, &Limits::until(Deadline::after(PATIENCE)));
        assert_eq!(
            expected.is_met_by(&run),
            Some(true),
            "{path}: {expected:?}, but {run:?}"
        );
    }
}

fn assert_agree(example: &Example, cfg: &Cfg, other: &Cfg, other_name: &str) {
    let options = CheckOptions {
        bound: Some(BOUND.into()),
        timeout: PATIENCE,
        ..CheckOptions::default()
    };
    let report = check(cfg, other, &options);
    let agrees = matches!(report.verdict, Verdict::Agree | Verdict::Equivalent);
    assert!(agrees, "{} against {other_name}: {report:?}", example.path);
}

/// Those that need no proof of a bound.
fn targets(source: Language) -> Vec<Language> {
    match source {
        Language::Loop | Language::Pr => {
            vec![Language::S, Language::While, Language::Loop, Language::Pr]
        }
        _ => vec![Language::S, Language::While, Language::Mu],
    }
}

/// Printed, and read back.
fn translation(example: &Example, cfg: &Cfg, target: Language) -> Cfg {
    let mut options = TranslateOptions::new(target);
    options.timeout = PATIENCE;
    match translate(cfg, &options) {
        Ok(program) => graph(&print(&program, Notation::Plain)),
        Err(refusal) => panic!("{} to {target}: {refusal}", example.path),
    }
}
