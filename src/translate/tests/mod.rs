//! Every test reads a translation back from its text, and runs it beside its source.

mod examples;
mod properties;

use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;

use super::{Refusal, Style, TranslateOptions, translate};
use crate::ir::{Cfg, Language};
use crate::limit::{Deadline, Limit};
use crate::run::{Limits, Oracles, Outcome, Stepper, Stop};
use crate::syntax::{Notation, is_strict, print};
use crate::testing::graph;

fn targets() -> Vec<Language> {
    Language::all().collect()
}

const STYLES: [Style; 2] = [Style::Strict, Style::Readable];

/// Far more than any of these needs, even on a loaded machine.
const TIMEOUT: Duration = Duration::from_secs(600);

fn options(to: Language, style: Style) -> TranslateOptions {
    TranslateOptions {
        style,
        timeout: TIMEOUT,
        ..TranslateOptions::new(to)
    }
}

/// Checks that a translation that should be strict is.
#[track_caller]
fn text_of(source: &str, options: &TranslateOptions) -> Result<String, Refusal> {
    let text = print(&translate(&graph(source), options)?, options.notation);
    let is_plain = options.notation == Notation::Plain && options.allow.is_empty();
    let is_mixed = options.normal_form && options.to == Language::While;
    if options.style == Style::Strict && is_plain && !is_mixed {
        assert!(
            is_strict(&text, options.to),
            "not strict:\n{text}\nfrom:\n{source}"
        );
    }
    Ok(text)
}

/// The lines of a text without their comments and indentation.
fn code(text: &str) -> Vec<&str> {
    let lines = text.lines().filter_map(|line| line.split('#').next());
    lines
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect()
}

/// An oracle whose value depends on the order of its arguments.
struct Weighted;

impl Oracles for Weighted {
    fn ask(&self, _: &str, arguments: &[BigUint], _: &Deadline) -> Result<BigUint, Stop> {
        Ok((1u32..)
            .zip(arguments)
            .map(|(weight, x)| x * weight)
            .sum::<BigUint>()
            % 4u32)
    }
}

fn run(cfg: &Cfg, inputs: &[BigUint], work: u64) -> Outcome {
    let limits = Limits::until(Deadline::after(TIMEOUT)).with_max_work(work);
    Stepper::new(cfg, inputs, &limits.with_oracles(Arc::new(Weighted)))
        .run()
        .outcome
}

/// Panics if they differ on the inputs. Says whether both gave a value.
#[track_caller]
fn agree(source: &str, translation: &str, inputs: &[Vec<BigUint>], work: u64) -> usize {
    let (left, right) = (graph(source), graph(translation));
    let gives_value = |inputs: &&Vec<BigUint>| {
        let expected = run(&left, inputs, work / 20);
        let is_settled = !matches!(expected, Outcome::Unknown(_));
        if expected == Outcome::Unknown(Limit::NumberSize) {
            return false;
        }
        // A translation that may well be endless is not worth a long run.
        let found = run(
            &right,
            inputs,
            if expected.value().is_some() {
                work
            } else {
                work / 20
            },
        );
        let both_settled = is_settled && !matches!(found, Outcome::Unknown(_));
        assert!(
            !both_settled || expected.value() == found.value(),
            "{found} for {expected} on {inputs:?}:\n{translation}\nfrom:\n{source}"
        );
        both_settled && found.value().is_some()
    };
    inputs.iter().filter(gives_value).count()
}

/// All pairs of numbers up to `most`.
fn pairs(most: u32) -> Vec<Vec<BigUint>> {
    let pairs = (0..=most).flat_map(|a| (0..=most).map(move |b| vec![a.into(), b.into()]));
    pairs.collect()
}
