//! Proves that a program is total and bounds its loops, or finds an input on which it is undefined.
//!
//! A loop's bound holds only if the loop ends, so no bound is used until the whole program is
//! proved to halt.

use num_bigint::BigUint;

use super::Refusal;
use super::graph::Nest;
use crate::check::Domain;
use crate::ir::{Cfg, Expr, FunctionId, NodeId, Origin};
use crate::limit::{Deadline, Limit};
use crate::prove::{PassBounds, pass_bounds};
use crate::run::{Engine, Limits, Outcome};
use crate::smt::{Answer, Solver};
use crate::summary::{Analysis, LoopSummary, Steps};
use crate::term::Cond;

const RANKING_SHARE: f64 = 0.85;

/// How many of the least inputs are tried, and how much work each gets.
struct Effort {
    inputs: usize,
    work: u64,
}

/// Most partial programs give themselves away at once, before anything is summarised.
const GLANCE: Effort = Effort {
    inputs: 20,
    work: 2_000,
};

const SEARCH: Effort = Effort {
    inputs: 500,
    work: 200_000,
};

pub(super) struct Bounds<'a> {
    cfg: &'a Cfg,
    deadline: &'a Deadline,
    /// Made when the first bound is asked for. It has then shown the program total.
    analysis: Option<Analysis<'a>>,
    /// Found if the summaries give no bound for some loop.
    by_rankings: Option<PassBounds>,
}

impl<'a> Bounds<'a> {
    pub fn new(cfg: &'a Cfg, deadline: &'a Deadline) -> Self {
        Self {
            cfg,
            deadline,
            analysis: None,
            by_rankings: None,
        }
    }

    /// How often, at most, the loop returns to its header, in terms of the values there.
    pub fn prove(&mut self, function: FunctionId, header: NodeId) -> Result<Expr, Refusal> {
        let refusal = match self
            .by_rankings
            .is_none()
            .then(|| self.by_summaries(function, header))
        {
            Some(Err(refusal @ Refusal::NoBound { .. })) => {
                self.by_rankings = pass_bounds(self.cfg, &self.deadline.share(RANKING_SHARE));
                refusal
            }
            Some(answer) => return answer,
            None => self.no_bound((function, header)),
        };
        let bound = self
            .by_rankings
            .as_ref()
            .and_then(|it| it.get(&(function, header)))
            .cloned();
        bound
            .or_else(|| self.analysis.as_mut()?.pass_bound(function, header))
            .ok_or(refusal)
    }

    fn by_summaries(&mut self, function: FunctionId, header: NodeId) -> Result<Expr, Refusal> {
        let mut analysis = match self.analysis.take() {
            Some(analysis) => analysis,
            None => self.prove_total((function, header))?,
        };
        let bound = analysis.pass_bound(function, header);
        self.analysis = Some(analysis);
        bound.ok_or_else(|| self.no_bound((function, header)))
    }

    fn prove_total(&self, first_loop: (FunctionId, NodeId)) -> Result<Analysis<'a>, Refusal> {
        let engine = Engine::new(self.cfg);
        self.try_least_inputs(&engine, &GLANCE, 0.1)?;
        let mut analysis = Analysis::new(self.cfg, Steps::Ignore, &self.deadline.share(0.4));
        if let Some(summary) = analysis.function(self.cfg.main) {
            match self.find_exception(&summary.halts) {
                Answer::Unsat => return Ok(analysis),
                Answer::Unknown => {}
                Answer::Sat(model) => {
                    let arity = self.cfg.main().signature.inputs.len();
                    let inputs = (0..arity).map(|place| model.input(place)).collect();
                    self.try_input(&engine, inputs, &Limits::until(self.deadline.share(0.2)))?;
                }
            }
        }
        let doubtful = self.doubtful_loop(&mut analysis).unwrap_or(first_loop);
        self.try_least_inputs(&engine, &SEARCH, 0.1)?;
        Err(self.no_bound(doubtful))
    }

    fn find_exception(&self, halts: &Cond) -> Answer {
        match halts.is_true() {
            true => Answer::Unsat,
            false => Solver::new().satisfy(&[!halts], &self.deadline.share(0.15)),
        }
    }

    /// `share` is the part of the remaining time that this may take.
    fn try_least_inputs(
        &self,
        engine: &Engine,
        effort: &Effort,
        share: f64,
    ) -> Result<(), Refusal> {
        let arity = self.cfg.main().signature.inputs.len();
        let limits = Limits::until(self.deadline.share(share)).with_max_work(effort.work);
        let domain = Domain {
            positions: (0..arity).collect(),
            bound: None,
        };
        let points = domain.points().take(effort.inputs);
        let mut points = points.take_while(|_| !limits.deadline.passed());
        points.try_for_each(|point| self.try_input(engine, point.padded(arity).0, &limits))
    }

    fn try_input(
        &self,
        engine: &Engine,
        inputs: Vec<BigUint>,
        limits: &Limits,
    ) -> Result<(), Refusal> {
        let Outcome::Undefined(endless) = engine.run(&inputs, limits).outcome else {
            return Ok(());
        };
        let mut reason = endless.to_string();
        if self.cfg.routines.iter().any(|routine| routine.is_oracle) {
            reason += ", if every oracle answers 0";
        }
        Err(Refusal::Partial { inputs, reason })
    }

    /// The first innermost loop that is not proved to end.
    fn doubtful_loop(&self, analysis: &mut Analysis) -> Option<(FunctionId, NodeId)> {
        (0..=self.cfg.main.0).map(FunctionId).find_map(|function| {
            let (routine, nest) = (&self.cfg[function], Nest::new(&self.cfg[function]));
            let ends = |summary: LoopSummary| summary.halts.is_true();
            let mut headers = nest
                .unbounded(routine)
                .collect::<Vec<_>>()
                .into_iter()
                .rev();
            let header = headers.find(|&h| !analysis.loop_at(function, h).is_some_and(ends))?;
            Some((function, header))
        })
    }

    fn no_bound(&self, (function, header): (FunctionId, NodeId)) -> Refusal {
        if self.deadline.passed() {
            return Limit::Time.into();
        }
        let (routine, span) = (&self.cfg[function], self.cfg[function].graph[header].span);
        let place = match (routine.signature.origin, span.source, span.line) {
            (Origin::Prelude | Origin::Imported, ..) => {
                format!("a loop in {}", routine.signature.name)
            }
            (_, 0, line @ 1..) => format!("the loop at line {line}"),
            _ => "a loop with several entries".to_owned(),
        };
        Refusal::NoBound { place }
    }
}
