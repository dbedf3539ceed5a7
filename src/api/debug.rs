//! The debugger's moves. It keeps no state: each move replays the run from the start.

use std::time::Duration;

use num_bigint::BigUint;

use super::{DEFAULT_TIMEOUT, Run};
use crate::error::Result;
use crate::ir::{Cfg, NodeId, Program, lower};
use crate::limit::{Deadline, Limit};
use crate::run::{Engine, Limits, Outcome, Stepper};

/// How far the debugger follows a run, in instructions, those inside calls included.
pub(super) const MAX_WORK: u64 = 1_000_000;

/// The snapshot to move to. Breakpoints are line numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The one after this many steps, or else the last.
    Step(u64),
    /// The first one after this step that is at a breakpoint, or else the last.
    After(u64, Vec<u32>),
    /// The last one before this step that is at a breakpoint, or else the first.
    Before(u64, Vec<u32>),
}

/// What a move of the debugger may use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DebugOptions {
    /// Ten seconds by default.
    pub timeout: Duration,
}

/// A run between two of its steps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snapshot {
    /// How many steps have been taken.
    pub step: u64,
    /// The line that runs next, unless the run is over.
    pub line: Option<u32>,
    /// The main function's variables, with their values.
    pub variables: Vec<(String, BigUint)>,
    /// How the run ends, if this is its last snapshot. The debugger follows a million
    /// instructions at most, and then gives [`Limit::Steps`].
    pub ending: Option<Run>,
    pub(super) node: NodeId,
}

/// Follows a run on the reference stepper as far as the goal. Any oracle is 0 everywhere.
///
/// # Errors
///
/// The time ran out first.
///
/// ```
/// use simeq::{DebugOptions, Goal, Program};
///
/// let program: Program = "LOOP X1\n Y <- Y + 2\n END".parse()?;
/// let at = |goal| simeq::debug(&program, &[5u32.into()], &goal, &DebugOptions::default());
/// let first = at(Goal::After(0, vec![2]))?;
/// let second = at(Goal::After(first.step, vec![2]))?;
/// assert_eq!(second.line, Some(2));
/// assert!(second.variables.contains(&("Y".to_owned(), 2u32.into())));
/// # Ok::<(), simeq::Error>(())
/// ```
pub fn debug(
    program: &Program,
    inputs: &[BigUint],
    goal: &Goal,
    options: &DebugOptions,
) -> Result<Snapshot> {
    Replay::new(&lower(program), inputs, &Deadline::after(options.timeout)).go_to(goal)
}

impl Default for DebugOptions {
    fn default() -> Self {
        Self {
            timeout: DEFAULT_TIMEOUT,
        }
    }
}

impl Goal {
    /// The step that it means, given the line of each step in turn.
    pub(super) fn among(&self, lines: impl Iterator<Item = Option<u32>>) -> u64 {
        let is_marked =
            |line: Option<u32>, marks: &[u32]| line.is_some_and(|line| marks.contains(&line));
        let mut found = 0;
        for (at, line) in (0..).zip(lines) {
            let (is_candidate, is_last) = match self {
                Goal::Step(step) => (true, at == *step),
                Goal::After(step, breakpoints) => {
                    (true, at > *step && is_marked(line, breakpoints))
                }
                Goal::Before(step, breakpoints) => {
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
        found
    }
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

    pub fn go_to(&self, goal: &Goal) -> Result<Snapshot> {
        self.snapshot(goal.among(self.lines()))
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

    fn snapshot(&self, step: u64) -> Result<Snapshot> {
        let mut stepper = Stepper::new(self.cfg, self.inputs, &self.limits);
        // These steps were taken before, so only the clock can stop them now.
        if (0..step).any(|_| stepper.step().is_some()) {
            return Err(Limit::Time.into());
        }
        let snapshot = stepper.snapshot();
        let (node, variables) = (snapshot.node, snapshot.variables.into_iter());
        let variables = variables
            .map(|(name, value)| (name.to_owned(), value.clone()))
            .collect();
        let ending = stepper.step().map(|run| match run.outcome {
            Outcome::Unknown(Limit::Steps) => self.endless().unwrap_or(run),
            _ => run,
        });
        Ok(Snapshot {
            step,
            line: self.line(node),
            variables,
            ending: ending.map(Run::of),
            node,
        })
    }

    /// The engine may prove that a run which is too long to follow has no end.
    fn endless(&self) -> Option<crate::run::Run> {
        let limits = Limits::until(self.limits.deadline.share(0.2));
        let run = Engine::new(self.cfg).run(self.inputs, &limits);
        matches!(run.outcome, Outcome::Undefined(_)).then_some(run)
    }
}
