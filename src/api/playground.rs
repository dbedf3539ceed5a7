//! What the page may ask, and the answers. Their other half is `playground/src/api.ts`.
//!
//! No question reaches a file.

use std::num::NonZero;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::debug::{Goal, MAX_WORK, Replay, Snapshot};
use super::{
    Outcome, PictureFormat, ReportText, Run, abridged, explain_graph, picture, without_oracles,
};
use crate::check::{CheckOptions, check};
use crate::draw::node_id;
use crate::error::{Error, Result};
use crate::ir::{self, Cfg, Language};
use crate::limit::{Deadline, Limit};
use crate::run::{self, Engine, Limits};
use crate::syntax::{self, Diagnostic, Diagnostics, NoFiles, Parsed, ReadOptions, Severity};
use crate::translate::{Style, TranslateOptions, translate};

const MAX_BITS_SHOWN: u64 = 1_000;
const PLOT_POINTS: u32 = 12;
/// A larger value is plotted as unknown, since its digits would take long to write out.
const MAX_PLOT_BITS: u64 = 1 << 16;
const MAX_TRANSLATION_BYTES: usize = 1 << 20;

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
pub(crate) enum Request {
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
        goal: Move,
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
pub(crate) struct Source {
    name: String,
    text: String,
}

/// A [`Goal`] as the page writes it.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Move {
    Step { step: u64 },
    After { step: u64, breakpoints: Vec<u32> },
    Before { step: u64, breakpoints: Vec<u32> },
}

impl Move {
    fn goal(&self) -> Goal {
        match self {
            Self::Step { step } => Goal::Step(*step),
            Self::After { step, breakpoints } => Goal::After(*step, breakpoints.clone()),
            Self::Before { step, breakpoints } => Goal::Before(*step, breakpoints.clone()),
        }
    }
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
                ending(&Run::of(
                    Engine::new(&program.runnable()?).run(&naturals(inputs)?, &limits),
                ))
            }
            Self::Explain { program } => {
                json!({"text": explain_graph(&program.graph()?, deadline)?.to_string()})
            }
            Self::Translate { program, to, style } => {
                json!({"text": translation(&program.graph()?, to, style, deadline)?})
            }
            Self::Graph { program } => {
                json!({"svg": picture(&program.graph()?, PictureFormat::Svg, deadline)?})
            }
            Self::Debug {
                program,
                inputs,
                goal,
            } => {
                let cfg = program.runnable()?;
                snapshot(
                    &cfg,
                    &Replay::new(&cfg, &naturals(inputs)?, deadline).go_to(&goal.goal())?,
                )
            }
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

fn ending(run: &Run) -> Value {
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

fn snapshot(cfg: &Cfg, snapshot: &Snapshot) -> Value {
    let shown = |value: &BigUint| match value.bits() {
        0..=MAX_BITS_SHOWN => value.to_string(),
        bits => format!("about 2^{}", bits - 1),
    };
    let variables = snapshot
        .variables
        .iter()
        .map(|(name, value)| (name, shown(value)));
    let ending = snapshot.ending.as_ref().map(|run| match run.outcome {
        Outcome::Unknown(Limit::Steps) => json!({
            "outcome": "unknown",
            "result": "stopped",
            "detail": format!("the debugger follows {MAX_WORK} instructions at most; Run goes further"),
        }),
        _ => ending(run),
    });
    json!({
        "step": snapshot.step,
        "line": snapshot.line,
        "node": node_id(cfg.main, snapshot.node),
        "variables": variables.collect::<Vec<_>>(),
        "ending": ending,
    })
}

impl Source {
    fn parse(&self) -> std::result::Result<Parsed, Diagnostics> {
        syntax::parse(&self.name, &self.text, &ReadOptions::default(), &NoFiles)
    }

    fn graph(&self) -> Result<Cfg> {
        Ok(ir::lower(&self.parse()?.program))
    }

    fn runnable(&self) -> Result<Cfg> {
        without_oracles(self.graph()?, &self.name)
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
    let target = Language::of_keyword(to).ok_or_else(|| Error::bad_input("no such language"))?;
    let mut options = TranslateOptions::new(target);
    options.style = if style == "readable" {
        Style::Readable
    } else {
        Style::Strict
    };
    options.timeout = deadline.remaining();
    let program = translate(source, &options).map_err(|refusal| match refusal {
        crate::Refusal::Fault(fault) => fault.into(),
        other => Error::bad_input(other),
    })?;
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
    let text = ReportText {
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
        run::Outcome::Halted(value) if value.bits() > MAX_PLOT_BITS => "unknown".to_owned(),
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
    ir::names::natural(text).map_err(|expected| Error::bad_input(format!("`{text}`: {expected}")))
}
