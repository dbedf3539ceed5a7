//! What the page may ask, and the answers. Their other half is `playground/src/api.ts`.
//!
//! They are worked out in the child process, and with no access to files.

use std::num::NonZero;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::debugger::{Goal, Replay};
use crate::cfg::{self, Cfg};
use crate::check::{CheckOptions, check};
use crate::cli::child::Failure;
use crate::cli::graph::{Format, picture};
use crate::cli::{self, Error, Result, flags};
use crate::limit::Deadline;
use crate::run::{Engine, Limits, Outcome, Run};
use crate::syntax::{self, Diagnostic, Diagnostics, NoFiles, Parsed, ReadOptions, Severity};
use crate::theory::explain;
use crate::translate::{Style, TranslateOptions, translate};

const PLOT_POINTS: u32 = 12;
/// A larger value is plotted as unknown, since its digits would take long to write out.
const MAX_PLOT_BITS: u64 = 1 << 16;
const MAX_TRANSLATION_BYTES: usize = 1 << 20;

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
pub(in crate::cli) enum Request {
    Lint {
        program: Source,
    },
    Run {
        program: Source,
        inputs: Vec<String>,
    },
    Explain {
        program: Source,
    },
    Translate {
        program: Source,
        to: String,
        style: String,
    },
    Graph {
        program: Source,
    },
    Debug {
        program: Source,
        inputs: Vec<String>,
        goal: Goal,
    },
    Check {
        left: Source,
        right: Source,
        bound: Option<String>,
        arity: Option<NonZero<u16>>,
    },
    Plot {
        left: Source,
        right: Source,
        inputs: Vec<String>,
        axis: usize,
    },
}

#[derive(Debug, Serialize, Deserialize)]
pub(in crate::cli) struct Source {
    name: String,
    text: String,
}

impl Request {
    pub fn answer(&self, deadline: &Deadline) -> Value {
        self.try_answer(deadline)
            .unwrap_or_else(|error| json!({"error": error.to_string()}))
    }

    fn try_answer(&self, deadline: &Deadline) -> Result<Value> {
        Ok(match self {
            Self::Lint { program } => lint(program),
            Self::Run { program, inputs } => {
                let limits = Limits::until(deadline.clone());
                ending(&Engine::new(&program.runnable()?).run(&naturals(inputs)?, &limits))
            }
            Self::Explain { program } => {
                let explanation = explain(&program.graph()?, deadline);
                json!({"text": cli::explain::Text(&explanation).to_string()})
            }
            Self::Translate { program, to, style } => {
                json!({"text": translation(&program.graph()?, to, style, deadline)?})
            }
            Self::Graph { program } => {
                json!({"svg": picture(&program.graph()?, Format::Svg, deadline)?})
            }
            Self::Debug {
                program,
                inputs,
                goal,
            } => Replay::new(&program.runnable()?, &naturals(inputs)?, deadline).go_to(goal)?,
            Self::Check {
                left,
                right,
                bound,
                arity,
            } => {
                let options = CheckOptions {
                    bound: bound.as_deref().map(natural).transpose()?,
                    arity: arity.map(|arity| arity.get().into()),
                    timeout: deadline.remaining(),
                    ..CheckOptions::default()
                };
                comparison(left, right, &options)?
            }
            Self::Plot {
                left,
                right,
                inputs,
                axis,
            } => {
                let engines = [
                    Engine::new(&left.runnable()?),
                    Engine::new(&right.runnable()?),
                ];
                json!({"points": plot(&engines, naturals(inputs)?, *axis, deadline)?})
            }
        })
    }
}

/// The answer of a child that gave none.
pub(super) fn failure(failure: Failure) -> Value {
    json!({"error": format!("unknown: {failure}")})
}

pub(super) fn ending(run: &Run) -> Value {
    let (outcome, detail) = match (&run.outcome, &run.steps) {
        (Outcome::Halted(_), Some(steps)) => {
            ("halted", format!("steps: {}", cli::check::abridged(steps)))
        }
        (Outcome::Halted(_), None) => ("halted", String::new()),
        (Outcome::Undefined(endless), _) => ("undefined", endless.to_string()),
        (Outcome::Unknown(limit), _) => ("unknown", limit.to_string()),
    };
    json!({"outcome": outcome, "result": run.outcome.to_string(), "detail": detail})
}

impl Source {
    fn parse(&self) -> std::result::Result<Parsed, Diagnostics> {
        syntax::parse(&self.name, &self.text, &ReadOptions::default(), &NoFiles)
    }

    fn graph(&self) -> Result<Cfg> {
        Ok(cfg::lower(&self.parse()?.program))
    }

    fn runnable(&self) -> Result<Cfg> {
        cli::load::without_oracles(self.graph()?, &self.name)
    }

    /// A finding as CodeMirror wants it, with places counted in UTF-16.
    fn problem(&self, found: &Diagnostic) -> Value {
        let place = |byte: usize| {
            self.text
                .get(..byte)
                .map_or(0, |text| text.encode_utf16().count())
        };
        let help = found.help.as_ref().map(|help| format!("\n{help}"));
        json!({
            "severity": match found.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Note => "info",
            },
            "from": place(found.range.start),
            "to": place(found.range.end),
            "message": found.message.clone() + &help.unwrap_or_default(),
        })
    }
}

fn lint(source: &Source) -> Value {
    let (language, found) = match source.parse() {
        Ok(parsed) => (Some(parsed.program.language.to_string()), parsed.warnings),
        Err(errors) => (None, errors),
    };
    let problems: Vec<_> = found.iter().map(|found| source.problem(found)).collect();
    json!({"language": language, "problems": problems})
}

fn translation(source: &Cfg, to: &str, style: &str, deadline: &Deadline) -> Result<String> {
    let target = flags::language_named(to).ok_or_else(|| Error::bad_input("no such language"))?;
    let mut options = TranslateOptions::new(target);
    options.style = if style == "readable" {
        Style::Readable
    } else {
        Style::Strict
    };
    options.timeout = deadline.remaining();
    let program = translate(source, &options).map_err(Error::bad_input)?;
    let text = syntax::print(&program, options.notation);
    if text.len() > MAX_TRANSLATION_BYTES {
        return Err(Error::bad_input(
            "the translation is too long for the playground; use `simeq translate`",
        ));
    }
    Ok(text)
}

fn comparison(left: &Source, right: &Source, options: &CheckOptions) -> Result<Value> {
    let report = check(&left.graph()?, &right.graph()?, options);
    let text = cli::check::Text {
        report: &report,
        names: [&left.name, &right.name],
    };
    Ok(json!({"report": report, "text": text.to_string()}))
}

/// Both results as input `axis` varies around its given value.
fn plot(
    [left, right]: &[Engine; 2],
    mut inputs: Vec<BigUint>,
    axis: usize,
    deadline: &Deadline,
) -> Result<Vec<Value>> {
    let centre = inputs
        .get(axis)
        .ok_or_else(|| Error::bad_input("no such input"))?;
    let before = BigUint::from(PLOT_POINTS / 2);
    let first = centre.max(&before) - &before;
    // All the runs together take a quarter of the time at most.
    let time = deadline.remaining() / (4 * 2 * PLOT_POINTS);
    let value = |engine: &Engine, inputs: &[BigUint]| match engine
        .run(inputs, &Limits::until(deadline.within(time)))
        .outcome
    {
        Outcome::Halted(value) if value.bits() > MAX_PLOT_BITS => "unknown".to_owned(),
        outcome => outcome.to_string(),
    };
    let points = (0..PLOT_POINTS).map(|offset| {
        inputs[axis] = &first + offset;
        json!({"input": inputs[axis].to_string(), "left": value(left, &inputs), "right": value(right, &inputs)})
    });
    Ok(points.collect())
}

fn naturals(texts: &[String]) -> Result<Vec<BigUint>> {
    texts.iter().map(|text| natural(text)).collect()
}

fn natural(text: &str) -> Result<BigUint> {
    flags::natural(text).map_err(|expected| Error::bad_input(format!("`{text}`: {expected}")))
}
