//! What the page may ask, and the answers. Their other half is `playground/src/api.ts`.
//!
//! No question reaches a file. An answer has `"settled": false` if more time, or a solver, might
//! give a better one.

mod comparison;
mod debugger;
mod program;
mod source;

use std::num::NonZero;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{PictureFormat, explain_graph, picture};
use crate::course::{Natural, Settings};
use crate::error::Result;
use crate::limit::Deadline;
use crate::syntax::ReadOptions;
use debugger::Move;

pub(crate) use comparison::LinkedExercise;
pub(crate) use source::Source;

const LONGEST_TIMEOUT: f64 = 600.0;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Request {
    #[serde(flatten)]
    action: Action,
    #[serde(default)]
    settings: Settings,
    /// In seconds.
    timeout: Option<f64>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "lowercase")]
enum Action {
    Lint {
        program: Source,
    },
    Run {
        program: Source,
        inputs: Vec<String>,
    },
    Test {
        program: Source,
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
        #[serde(default)]
        proof: bool,
    },
    Hint {
        left: Source,
        right: Source,
    },
    Mark {
        exercise: LinkedExercise,
        program: Source,
        hint: bool,
    },
    Plot {
        left: Source,
        right: Source,
        inputs: Vec<String>,
        axis: usize,
    },
}

/// What every action works with.
struct Job<'a> {
    settings: &'a Settings,
    read: ReadOptions,
    deadline: &'a Deadline,
}

impl Request {
    /// The time that the page asks for, if it does.
    pub fn timeout(&self) -> Option<Duration> {
        self.timeout
            .filter(|it| *it > 0.0)
            .map(|it| Duration::from_secs_f64(it.min(LONGEST_TIMEOUT)))
    }

    pub fn answer(&self, deadline: &Deadline) -> Value {
        self.try_answer(deadline).unwrap_or_else(
            |error| json!({"error": error.to_string(), "settled": !error.is_unknown()}),
        )
    }

    fn try_answer(&self, deadline: &Deadline) -> Result<Value> {
        let job = Job {
            settings: &self.settings,
            read: self.settings.read_options()?,
            deadline,
        };
        match &self.action {
            Action::Lint { program } => Ok(job.lint(program)),
            Action::Run { program, inputs } => job.run(program, inputs),
            Action::Test { program } => job.test(program),
            Action::Explain { program } => {
                let explanation = explain_graph(&job.graph(program)?, deadline)?;
                let is_settled = explanation.is_total().is_some() && explanation.is_plain();
                Ok(json!({"text": explanation.to_string(), "settled": is_settled}))
            }
            Action::Translate { program, to, style } => job.translate(program, to, style),
            Action::Graph { program } => {
                Ok(json!({"svg": picture(&job.graph(program)?, PictureFormat::Svg, deadline)?}))
            }
            Action::Debug {
                program,
                inputs,
                goal,
            } => job.debug(program, inputs, goal),
            Action::Check {
                left,
                right,
                bound,
                arity,
                proof,
            } => {
                let own = Settings {
                    bound: bound.clone().map(Natural::Digits),
                    arity: arity.map(|it| it.get().into()),
                    ..Settings::default()
                };
                Job {
                    settings: &own.or(self.settings.clone()),
                    ..job
                }
                .check([left, right], *proof)
            }
            Action::Hint { left, right } => job.hint([left, right]),
            Action::Mark {
                exercise,
                program,
                hint,
            } => job.mark(exercise, program, *hint),
            Action::Plot {
                left,
                right,
                inputs,
                axis,
            } => job.plot([left, right], inputs, *axis),
        }
    }
}
