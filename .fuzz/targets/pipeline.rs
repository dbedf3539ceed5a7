//! A program that parses can be run and translated, and its translation agrees with it.

#![no_main]

use std::time::Duration;

use simeq::{Language, Macro, Outcome, Program, RunOptions, Style, TranslateOptions};

const TIMEOUT: Duration = Duration::from_millis(30);

fn outcome(program: &Program, inputs: [usize; 2]) -> Outcome {
    let mut options = RunOptions::default();
    options.timeout = TIMEOUT;
    simeq::run(program, &inputs.map(Into::into), &options).outcome
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(source) = text.parse::<Program>() else {
        return;
    };
    // The text makes every choice, so that a finding is a plain program file.
    let choice: usize = text.bytes().map(usize::from).sum();
    let targets: Vec<_> = Language::all().collect();
    let mut options = TranslateOptions::new(targets[choice % targets.len()]);
    let choice = choice / targets.len();
    let inputs = [choice / 4 % 4, choice / 16 % 4];
    options.style = [Style::Strict, Style::Strict, Style::Readable, Style::Terms][choice % 4];
    if choice % 4 == 1 {
        let pairs = Macro::all().zip(text.bytes().cycle());
        options.allow = pairs.filter(|it| it.1 % 2 == 0).map(|it| it.0).collect();
    }
    options.timeout = TIMEOUT;

    let expected = outcome(&source, inputs);
    let Ok(printed) = simeq::translate(&source, &options) else {
        return;
    };
    let translation = printed
        .parse()
        .unwrap_or_else(|errors| panic!("{errors}\nin:\n{printed}"));
    match (expected, outcome(&translation, inputs)) {
        (Outcome::Unknown(_), _)
        | (_, Outcome::Unknown(_))
        | (Outcome::Undefined(_), Outcome::Undefined(_)) => {}
        (expected, found) => assert_eq!(expected, found, "on {inputs:?}:\n{printed}"),
    }
});
