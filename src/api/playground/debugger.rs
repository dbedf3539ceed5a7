//! The page's debugger. A program of instructions has snapshots, and a derivation is unfolded.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Job;
use super::program::ending;
use super::source::{Source, naturals};
use crate::api::debug::{Goal, MAX_WORK, Replay, Snapshot};
use crate::api::{Outcome, Run, abridged};
use crate::draw::node_id;
use crate::error::Result;
use crate::ir::{Cfg, Program};
use crate::limit::Limit;
use crate::run::{Engine, Limits, Unfolding, UnfoldingStep};

const MAX_BITS_SHOWN: u64 = 1_000;
const MAX_UNFOLDING_STEPS: usize = 5_000;
/// How many of the steps up to the current one are shown.
const CHAIN_LENGTH: usize = 30;

/// A [`Goal`] as the page writes it.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(super) enum Move {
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

impl Job<'_> {
    pub(super) fn debug(&self, source: &Source, inputs: &[String], goal: &Move) -> Result<Value> {
        let (cfg, inputs) = (self.runnable(source)?, naturals(inputs)?);
        match cfg.counts_steps() {
            true => Ok(snapshot(
                &cfg,
                &Replay::new(&cfg, &inputs, self.deadline).go_to(&goal.goal())?,
            )),
            false => Ok(self.unfolded(&self.parse(source)?.0.program, &cfg, &inputs, &goal.goal())),
        }
    }

    fn unfolded(&self, program: &Program, cfg: &Cfg, inputs: &[BigUint], goal: &Goal) -> Value {
        let limits = Limits::until(self.deadline.share(0.3)).with_max_work(MAX_WORK);
        let mut steps = Unfolding::new(program, inputs, &limits)
            .with_inner_calls()
            .take(MAX_UNFOLDING_STEPS)
            .peekable();
        let mut seen: Vec<UnfoldingStep> = Vec::new();
        let lines = steps.by_ref().map(|step| {
            let line = step.line;
            seen.push(step);
            line
        });
        let at = goal.among(lines) as usize;
        let is_last = at + 1 == seen.len() && steps.peek().is_none();
        let ending = is_last.then(|| {
            let mut ending = ending(&Run::of(
                Engine::new(cfg).run(inputs, &Limits::until(self.deadline.share(0.5))),
            ));
            if ending["outcome"] == "halted" && ending["result"] != seen[at].text {
                ending["outcome"] = "unknown".into();
                ending["detail"] = format!(
                    "the rest is too long to follow; it comes to {}",
                    abridged(ending["result"].as_str().unwrap_or_default())
                )
                .into();
                ending["result"] = "stopped".into();
            }
            ending
        });
        let chain = seen[(at + 1).saturating_sub(CHAIN_LENGTH)..=at]
            .iter()
            .map(|it| json!({"text": it.text, "inner": it.is_inner}));
        let variables = seen[at]
            .arguments
            .iter()
            .map(|(name, value)| (name, shown(value)));
        json!({
            "step": at,
            "line": seen[at].line,
            "node": "",
            "variables": variables.collect::<Vec<_>>(),
            "ending": ending,
            "chain": chain.collect::<Value>(),
        })
    }
}

fn shown(value: &BigUint) -> String {
    match value.bits() {
        0..=MAX_BITS_SHOWN => value.to_string(),
        bits => format!("about 2^{}", bits - 1),
    }
}

fn snapshot(cfg: &Cfg, snapshot: &Snapshot) -> Value {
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
