//! The summaries of one program, made on demand.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::bound::upper_bound;
use super::execute::{Pass, Shape};
use super::flow::Flow;
use super::{Solver, ranking_function};
use crate::context;
use crate::ir::{Cfg, Expr, FunctionId, NodeId, Var};
use crate::limit::{Deadline, deeper};
use crate::term::{Cond, Symbol, Term};

/// Whether summaries also give the steps taken, which makes them dearer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Steps {
    Count,
    Ignore,
}

/// A function of [`Symbol::input`]s.
#[derive(Clone, Debug)]
pub(crate) struct FunctionSummary {
    pub halts: Cond,
    /// Like the steps, it means something only where the function halts.
    pub value: Term,
    #[cfg_attr(
        not(test),
        expect(dead_code, reason = "tests hold it against the stepper's count")
    )]
    pub steps: Option<Term>,
}

/// A loop from an arrival at its header to the last one, after which the loop is left. Its
/// [`Symbol::variable`]s are the values at the first arrival, in a real run of the program.
#[derive(Clone, Debug)]
pub(crate) struct LoopSummary {
    /// Whether there is a last arrival. The rest means something only then.
    pub halts: Cond,
    /// How often the loop returns to its header.
    pub passes: Term,
    /// The live variables that the loop assigns to.
    pub values: Vec<(Var, Term)>,
    pub steps: Option<Term>,
}

/// Each answer is `None` if the deadline passed or the terms grew too large.
pub(crate) struct Analysis<'a> {
    pub(super) cfg: &'a Cfg,
    pub(super) steps: Steps,
    pub(super) solver: Solver,
    shapes: FxHashMap<FunctionId, Rc<Shape>>,
    passes: FxHashMap<(FunctionId, NodeId), Option<Rc<Pass>>>,
    functions: FxHashMap<FunctionId, Option<FunctionSummary>>,
}

impl<'a> Analysis<'a> {
    /// `cfg` should be [`Cfg::simplified`], or few of its loops will be what they seem.
    pub fn new(cfg: &'a Cfg, steps: Steps, deadline: &Deadline) -> Self {
        Self {
            cfg,
            steps,
            solver: Solver::new(deadline),
            shapes: FxHashMap::default(),
            passes: FxHashMap::default(),
            functions: FxHashMap::default(),
        }
    }

    pub fn function(&mut self, function: FunctionId) -> Option<FunctionSummary> {
        if !self.functions.contains_key(&function) {
            let summary = self.in_time(|this| this.summarise(function));
            self.functions.insert(function, summary);
        }
        self.functions[&function].clone()
    }

    pub fn loop_at(&mut self, function: FunctionId, header: NodeId) -> Option<LoopSummary> {
        self.in_time(|this| this.summarise_loop(function, header))
    }

    fn summarise_loop(&mut self, function: FunctionId, header: NodeId) -> Option<LoopSummary> {
        let pass = self.pass(function, header)?;
        let arrival = self.shape(function).arrival(header);
        let mut recurrence = pass.recurrence(&arrival, self.steps);
        recurrence.push_counter();
        let solution = self.solver.solve(&recurrence, arrival.facts());
        let mut values = solution.values;
        let passes = values.pop()?;
        let steps = self.counted(|| values.pop()).flatten();
        let values = pass.changed.iter().copied().zip(values).collect();
        Some(LoopSummary {
            halts: solution.halts,
            passes,
            values,
            steps,
        })
    }

    /// An expression in the variables at the header. If the loop ends at all, it returns to its
    /// header no more often than this.
    pub fn pass_bound(&mut self, function: FunctionId, header: NodeId) -> Option<Expr> {
        self.in_time(|this| this.bound_passes(function, header))
    }

    fn bound_passes(&mut self, function: FunctionId, header: NodeId) -> Option<Expr> {
        let passes = self.loop_at(function, header)?.passes;
        upper_bound(&passes).or_else(|| {
            let arrival = self.shape(function).arrival(header);
            let recurrence = self
                .pass(function, header)?
                .recurrence(&arrival, Steps::Ignore);
            let (recurrence, facts) = self.solver.with_invariants(&recurrence, arrival.facts());
            let rank = ranking_function(&recurrence, &facts)?;
            upper_bound(&(recurrence.at_start().apply(&rank) + 1))
        })
    }

    pub(super) fn shape(&mut self, function: FunctionId) -> Rc<Shape> {
        let routine = &self.cfg[function];
        self.shapes
            .entry(function)
            .or_insert_with(|| Rc::new(Shape::new(routine)))
            .clone()
    }

    pub(super) fn pass(&mut self, function: FunctionId, header: NodeId) -> Option<Rc<Pass>> {
        if !self.passes.contains_key(&(function, header)) {
            let pass = deeper(|| self.executor(function).pass(header));
            self.passes.insert((function, header), pass.map(Rc::new));
        }
        self.passes[&(function, header)].clone()
    }

    /// Reasoning about terms sees only the question's clock, so that is set to the deadline.
    fn in_time<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let deadline = self.solver.deadline().clone();
        context::until(&deadline, || deeper(|| work(self)))
    }

    fn counted<T>(&self, steps: impl FnOnce() -> T) -> Option<T> {
        (self.steps == Steps::Count).then(steps)
    }

    fn summarise(&mut self, function: FunctionId) -> Option<FunctionSummary> {
        let routine = &self.cfg[function];
        let signature = &routine.signature;
        let argument = |position| Term::from(Symbol::input(position));
        if routine.is_oracle {
            let value = Term::oracle(
                &signature.name,
                (0..signature.inputs.len()).map(argument).collect(),
            );
            return Some(FunctionSummary {
                halts: Cond::always(),
                value,
                steps: self.counted(Term::zero),
            });
        }
        let inputs = signature.inputs.iter().enumerate();
        let start = Flow::at_call(inputs.filter_map(|(i, var)| Some(((*var)?, argument(i)))));
        let (halts, end) = self.executor(function).run(start)?;
        let [value, steps] = end.map_or([Term::zero(), Term::zero()], |end| {
            [&end.value(signature.output), &end.steps]
                .map(|term| self.solver.tidy(term, end.facts()))
        });
        Some(FunctionSummary {
            halts,
            value,
            steps: self.counted(|| steps),
        })
    }
}
