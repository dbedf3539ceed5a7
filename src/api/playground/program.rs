//! The page's questions about one program.

use serde_json::{Value, json};

use super::Job;
use super::source::{Source, naturals};
use crate::api::{Outcome, Run, abridged};
use crate::check::Point;
use crate::course::expectation;
use crate::error::{Error, Result};
use crate::ir::Language;
use crate::run::{Engine, Limits};
use crate::syntax;
use crate::translate::{Refusal, Style, TranslateOptions, translate};

const MAX_TRANSLATION_BYTES: usize = 1 << 20;

impl Job<'_> {
    pub(super) fn run(&self, source: &Source, inputs: &[String]) -> Result<Value> {
        let limits = Limits::until(self.deadline.clone());
        Ok(ending(&Run::of(
            Engine::new(&self.runnable(source)?).run(&naturals(inputs)?, &limits),
        )))
    }

    /// Each `# test:` of the text, with whether it passes if that is known.
    pub(super) fn test(&self, source: &Source) -> Result<Value> {
        let cases = expectation::read(&source.text)
            .map_err(|it| Error::bad_input(format!("line {}: {it}", it.line)))?;
        let engine = Engine::new(&self.runnable(source)?);
        let tests = cases.iter().map(|case| {
            // One endless run must leave time for the rest.
            let run = engine.run(&case.inputs, &Limits::until(self.deadline.share(0.5)));
            let steps = run
                .steps
                .as_ref()
                .filter(|_| case.steps.is_some())
                .map(|it| format!(" in {it} steps"));
            let text = format!(
                "on {}: expected {case}, got {}{}",
                Point(case.inputs.clone()),
                abridged(&run.outcome),
                steps.unwrap_or_default()
            );
            json!({"line": case.line, "passes": case.is_met_by(&run), "text": text})
        });
        Ok(json!({"tests": tests.collect::<Value>()}))
    }

    pub(super) fn translate(&self, source: &Source, to: &str, style: &str) -> Result<Value> {
        let target =
            Language::of_keyword(to).ok_or_else(|| Error::bad_input("no such language"))?;
        let mut options = TranslateOptions::new(target);
        options.style = match style {
            "readable" => Style::Readable,
            "terms" => Style::Terms,
            _ => Style::Strict,
        };
        options.timeout = self.deadline.remaining();
        let text = match translate(&self.graph(source)?, &options) {
            Ok(program) => syntax::print(&program, options.notation),
            Err(refusal @ Refusal::NoBound { .. }) => {
                return Ok(json!({"error": refusal.to_string(), "settled": false}));
            }
            Err(refusal) => return Err(refusal.into()),
        };
        if text.len() > MAX_TRANSLATION_BYTES {
            return Err(Error::bad_input(
                "the translation is too long for the playground; use `simeq translate`",
            ));
        }
        Ok(json!({"text": text}))
    }
}

pub(super) fn ending(run: &Run) -> Value {
    let (outcome, result, detail) = match &run.outcome {
        Outcome::Halted(value) => {
            let steps = run
                .steps
                .as_ref()
                .map(|steps| format!("steps: {}", abridged(steps)));
            ("halted", value.to_string(), steps.unwrap_or_default())
        }
        Outcome::Undefined(reason) => ("undefined", "undefined".to_owned(), reason.clone()),
        Outcome::Unknown(limit) => ("unknown", "unknown".to_owned(), limit.to_string()),
    };
    json!({"outcome": outcome, "result": result, "detail": detail})
}
