//! Where a wrong program goes wrong: on which inputs, and in which lines.

mod edit;
mod expressions;
mod pattern;
mod repair;
mod statements;
#[cfg(test)]
mod tests;
mod text;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::samples::{Sample, Sampler, brief, values};
use super::{Exercise, Suspect};
use crate::check::{self, CheckOptions, Point, Report, check};
use crate::ir::Cfg;
use crate::limit::Deadline;
use crate::run::{Engine, Limits, Outcome};
use pattern::Pattern;
use repair::Repair;

const SAMPLES: usize = 90;
const SAMPLES_NEAR_THE_COUNTEREXAMPLE: usize = 12;

/// Each part's share of the time that is left when it starts.
const LEAST_SHARE: f64 = 0.2;
const SAMPLING_SHARE: f64 = 0.1;
const PATTERN_SHARE: f64 = 0.15;

/// The default says nothing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Hint {
    pub pattern: Option<Pattern>,
    /// Such as "on input 0, the loop at line 1 never ends: a snapshot repeats".
    pub endless: Option<String>,
    pub repair: Option<Repair>,
}

/// Like [`check`], but the least counterexample may take only a part of the time.
pub(crate) fn check_for_a_hint(reference: &Cfg, cfg: &Cfg, options: &CheckOptions) -> Report {
    let deadline = Deadline::after(options.timeout);
    let any = check(
        reference,
        cfg,
        &CheckOptions {
            wants_least: false,
            ..options.clone()
        },
    );
    let Some(found) = any.counterexample.as_ref().filter(|found| !found.least) else {
        return any;
    };
    let timeout = deadline.share(LEAST_SHARE).remaining();
    let again = check(
        reference,
        cfg,
        &CheckOptions {
            timeout,
            ..options.clone()
        },
    );
    let is_better =
        |other: &check::Counterexample| Point(other.inputs.clone()) <= Point(found.inputs.clone());
    if again.counterexample.as_ref().is_some_and(is_better) {
        again
    } else {
        any
    }
}

impl Hint {
    /// It says nothing unless the report has a counterexample.
    pub fn find(
        exercise: &Exercise,
        suspect: &Suspect<'_>,
        report: &Report,
        deadline: &Deadline,
    ) -> Self {
        let Some(found) = &report.counterexample else {
            return Self::default();
        };
        let (sampler, engine) = (Sampler::new(exercise), Engine::new(suspect.cfg));
        let mut samples = sampler.first(SAMPLES, &deadline.share(SAMPLING_SHARE));
        if samples.iter().all(|it| it.inputs != found.inputs) {
            samples.extend(sampler.from(
                &found.inputs,
                SAMPLES_NEAR_THE_COUNTEREXAMPLE,
                &deadline.share(SAMPLING_SHARE),
            ));
        }
        let got: Vec<_> = values(&engine, &samples, &deadline.share(SAMPLING_SHARE)).collect();
        let counterexample = Sample {
            inputs: found.inputs.clone(),
            expected: found.left.clone(),
        };
        let runs = samples
            .iter()
            .cloned()
            .zip(got.clone())
            .filter_map(|(sample, got)| Some((sample, got?)));
        let mut runs: Vec<_> = runs
            .filter(|(sample, _)| sample.inputs != found.inputs)
            .collect();
        runs.insert(0, (counterexample.clone(), found.right.clone()));
        // Runs take every oracle to be 0, so they say nothing of a difference that needs another.
        let asks_oracles = [&exercise.reference, suspect.cfg]
            .iter()
            .any(|cfg| !cfg.oracle_names().is_empty());
        let runs = if asks_oracles { &[][..] } else { &runs };
        let counterexample = (!asks_oracles).then_some(counterexample);
        Self {
            endless: endless(&engine, runs, &deadline.share(SAMPLING_SHARE)),
            pattern: Pattern::find(exercise, suspect.cfg, runs, &deadline.share(PATTERN_SHARE)),
            repair: Repair::find(
                exercise,
                suspect,
                samples.into_iter().zip(got).collect(),
                counterexample,
                deadline,
            ),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.pattern.is_none() && self.endless.is_none() && self.repair.is_none()
    }

    /// Whole lines.
    pub fn in_words(&self, with_fix: bool) -> String {
        let pattern = self.pattern.iter().map(Pattern::in_words);
        let endless = self
            .endless
            .iter()
            .map(|it| format!("It does not halt: {it}.\n"));
        let repair = self.repair.iter().map(|it| it.in_words(with_fix));
        pattern.chain(endless).chain(repair).collect()
    }

    /// Adds its fields to those of a check.
    pub fn add_to(&self, report: &mut Value) {
        let repair = |it: &Repair| json!({"lines": it.lines, "program": it.program, "verdict": it.verdict().to_string()});
        report["pattern"] = json!(self.pattern.as_ref().map(ToString::to_string));
        report["endless"] = json!(self.endless);
        report["repair"] = json!(self.repair.as_ref().map(repair));
    }
}

fn endless(
    engine: &Engine,
    runs: &[(Sample, check::Value)],
    deadline: &Deadline,
) -> Option<String> {
    let is_stuck = |(sample, got): &&(Sample, check::Value)| {
        *got == check::Value::Undefined && *got != sample.expected
    };
    let inputs = &runs.iter().find(is_stuck)?.0.inputs;
    let limits = [brief(deadline), Limits::until(deadline.clone())];
    limits
        .iter()
        .find_map(|limits| match engine.run(inputs, limits).outcome {
            Outcome::Undefined(why) => Some(format!("on input {}, {why}", Point(inputs.clone()))),
            _ => None,
        })
}
