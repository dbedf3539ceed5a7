//! The debugger's moves. It keeps no state: each move replays the run from the start.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::request::ending;
use crate::cfg::{Cfg, NodeId};
use crate::draw::node_id;
use crate::limit::{Deadline, Limit};
use crate::run::{Engine, Limits, Outcome, Stepper};

/// How far the debugger follows a run, in instructions, those inside calls included.
const MAX_WORK: u64 = 1_000_000;
const MAX_BITS_SHOWN: u64 = 1_000;

/// The snapshot to move to. Breakpoints are line numbers.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(in crate::cli) enum Goal {
    /// The one after this many steps, or else the last.
    Step { step: u64 },
    /// The first breakpoint after this step, or else the last snapshot.
    After { step: u64, breakpoints: Vec<u32> },
    /// The last breakpoint before this step, or else the first snapshot.
    Before { step: u64, breakpoints: Vec<u32> },
}

pub(super) struct Replay<'a> {
    cfg: &'a Cfg,
    inputs: &'a [BigUint],
    limits: Limits,
}

impl<'a> Replay<'a> {
    pub fn new(cfg: &'a Cfg, inputs: &'a [BigUint], deadline: &Deadline) -> Self {
        let limits = Limits::until(deadline.clone()).with_max_work(MAX_WORK);
        Self {
            cfg,
            inputs,
            limits,
        }
    }

    pub fn go_to(&self, goal: &Goal) -> Result<Value, Limit> {
        let is_marked =
            |line: Option<u32>, marks: &[u32]| line.is_some_and(|line| marks.contains(&line));
        let mut found = 0;
        for (at, line) in (0..).zip(self.lines()) {
            let (is_candidate, is_last) = match goal {
                Goal::Step { step } => (true, at == *step),
                Goal::After { step, breakpoints } => {
                    (true, at > *step && is_marked(line, breakpoints))
                }
                Goal::Before { step, breakpoints } => {
                    (at < *step && is_marked(line, breakpoints), at == *step)
                }
            };
            if is_candidate {
                found = at;
            }
            if is_last {
                break;
            }
        }
        self.snapshot(found)
    }

    /// The line of each snapshot in turn.
    fn lines(&self) -> impl Iterator<Item = Option<u32>> {
        let mut stepper = Stepper::new(self.cfg, self.inputs, &self.limits);
        let first = self.line(stepper.snapshot().node);
        let later = std::iter::from_fn(move || {
            let goes_on = stepper.step().is_none();
            goes_on.then(|| self.line(stepper.snapshot().node))
        });
        std::iter::once(first).chain(later)
    }

    fn line(&self, node: NodeId) -> Option<u32> {
        let main = self.cfg.main();
        let span = main.graph[node].span;
        (node != main.exit && span.source == 0 && span.line > 0).then_some(span.line)
    }

    fn snapshot(&self, step: u64) -> Result<Value, Limit> {
        let mut stepper = Stepper::new(self.cfg, self.inputs, &self.limits);
        // These steps were taken before, so only the clock can stop them now.
        if (0..step).any(|_| stepper.step().is_some()) {
            return Err(Limit::Time);
        }
        let snapshot = stepper.snapshot();
        let variables = snapshot
            .variables
            .iter()
            .map(|(name, value)| (name, shown(value)));
        let mut answer = json!({
            "step": step,
            "line": self.line(snapshot.node),
            "node": node_id(self.cfg.main, snapshot.node),
            "variables": variables.collect::<Vec<_>>(),
        });
        answer["ending"] = match stepper.step() {
            None => Value::Null,
            Some(run) if run.outcome == Outcome::Unknown(Limit::Steps) => self.beyond_reach(),
            Some(run) => ending(&run),
        };
        Ok(answer)
    }

    /// The ending of a run that is too long to follow. The engine may prove that it has none.
    fn beyond_reach(&self) -> Value {
        let limits = Limits::until(self.limits.deadline.share(0.2));
        let run = Engine::new(self.cfg).run(self.inputs, &limits);
        match run.outcome {
            Outcome::Undefined(_) => ending(&run),
            _ => json!({
                "outcome": "unknown",
                "result": "stopped",
                "detail": format!("the debugger follows {MAX_WORK} instructions at most; Run goes further"),
            }),
        }
    }
}

fn shown(value: &BigUint) -> String {
    match value.bits() {
        0..=MAX_BITS_SHOWN => value.to_string(),
        bits => format!("about 2^{}", bits - 1),
    }
}
