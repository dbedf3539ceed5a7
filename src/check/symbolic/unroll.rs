//! The bounded check of the two graphs. Every run that jumps back at most so often is written as
//! one formula, and a proof needs Z3 to show as well that no run is longer.

use std::collections::BTreeMap;

use super::question::{Question, Search};
use super::state::{self, State};
use super::{Reasoner, Summarised};
use crate::ir::FunctionId;
use crate::limit::{Deadline, Limit, deeper};
use crate::term::{Cond, Symbol, Term};

const MAX_NODES: usize = 20_000;
/// A larger value gets a name, so that products of such values are not multiplied out.
const MAX_SUMMANDS: usize = 6;

struct Unroller<'a> {
    /// How often a run may jump back within one call.
    jumps: usize,
    deadline: &'a Deadline,
    nodes: usize,
    /// What the names stand for.
    definitions: Vec<Cond>,
    /// Where a run needs more jumps.
    overruns: Vec<Cond>,
}

/// The states waiting at each node, by the node's place in reverse postorder.
type Waiting = BTreeMap<u32, State>;

impl Reasoner<'_> {
    pub(super) fn by_unrolling(&self, region: &Cond, deadline: &Deadline) -> Search {
        let mut jumps = 1;
        while self.has_unsolved_loops() && !deadline.passed() {
            let Ok(question) = self.unrolled(jumps, deadline) else {
                break;
            };
            match question.search(self.inquiry, region, deadline) {
                Search::Unsure if !question.overruns.is_empty() => jumps *= 2,
                settled => return settled,
            }
        }
        Search::Unsure
    }

    fn unrolled(&self, jumps: usize, deadline: &Deadline) -> Result<Question, Limit> {
        let mut unroller = Unroller {
            jumps,
            deadline,
            nodes: 0,
            definitions: Vec::new(),
            overruns: Vec::new(),
        };
        let [left, right] = self.sides.each_ref().map(|summarised| {
            let (inputs, mut halts) = (
                state::received_inputs(summarised.cfg.main()),
                Cond::always(),
            );
            let value = unroller.call(summarised, summarised.cfg.main, inputs, &mut halts)?;
            Ok((halts, value))
        });
        let (left, right) = (left?, right?);
        Ok(Question {
            definitions: unroller.definitions,
            overruns: unroller.overruns,
            differs: self
                .inquiry
                .differs([(&left.0, &left.1), (&right.0, &right.1)]),
            found_by: "unrolling the loops and solving with Z3",
            proved_by: format!(
                "by unrolling the loops {jumps} deep: Z3 finds no difference, and proves that no run goes deeper"
            ),
        })
    }
}

impl Unroller<'_> {
    fn call(
        &mut self,
        summarised: &Summarised<'_>,
        function: FunctionId,
        arguments: Vec<Term>,
        guard: &mut Cond,
    ) -> Result<Term, Limit> {
        let routine = &summarised.cfg[function];
        if let Some(summary) = summarised.closed_form(function) {
            return Ok(state::call_summary(routine, &summary, arguments, guard));
        }
        let mut waiting = Waiting::from([(0, State::on_entry(routine, &arguments, guard.clone()))]);
        let mut finished = None;
        for _ in 0..=self.jumps {
            waiting = deeper(|| self.go_forward(summarised, function, waiting, &mut finished))?;
        }
        for state in waiting.into_values() {
            let overrun = self.flag(state.guard);
            self.overruns.push(overrun);
        }
        *guard = finished
            .as_ref()
            .map_or_else(Cond::never, |state| state.guard.clone());
        Ok(finished.map_or_else(Term::zero, |state| state.result(routine)))
    }

    /// Takes every state to the exit or to its next jump back, and returns those that jump.
    fn go_forward(
        &mut self,
        summarised: &Summarised<'_>,
        function: FunctionId,
        mut waiting: Waiting,
        finished: &mut Option<State>,
    ) -> Result<Waiting, Limit> {
        let (routine, forest) = (
            &summarised.cfg[function],
            &summarised.shape(function).forest,
        );
        let mut jumping = Waiting::new();
        while let Some((rank, mut state)) = waiting.pop_first() {
            self.spend()?;
            let node = forest.order()[rank as usize];
            if node == routine.exit {
                *finished = Some(self.merge(finished.take(), state));
                continue;
            }
            if let Some(summary) = summarised.shortcut(function, node) {
                state.skip_loop(&summary);
            }
            let calls = &mut |callee, arguments, guard: &mut Cond| {
                self.call(summarised, callee, arguments, guard)
            };
            for (next, mut state) in state.execute(routine, node, calls)? {
                if summarised.repeats_skipped_loop(function, node, next) {
                    continue;
                }
                let next_rank = forest.rank(next).expect("it was just reached");
                let queue = if next_rank > rank {
                    &mut waiting
                } else {
                    &mut jumping
                };
                if let Some(var) = routine.graph[node].op.writes() {
                    self.abbreviate(&mut state.values[var.index()], &state.guard);
                }
                let merged = self.merge(queue.remove(&next_rank), state);
                queue.insert(next_rank, merged);
            }
        }
        Ok(jumping)
    }

    fn spend(&mut self) -> Result<(), Limit> {
        self.nodes += 1;
        if self.nodes > MAX_NODES {
            return Err(Limit::Size);
        }
        self.deadline.check()
    }

    /// One state for two that no run is in together.
    fn merge(&mut self, earlier: Option<State>, mut state: State) -> State {
        state.guard = self.flag(state.guard);
        let Some(earlier) = earlier else { return state };
        for (value, other) in state.values.iter_mut().zip(&earlier.values) {
            *value = state.guard.select(value, other);
        }
        state.guard = self.flag(state.guard.or(&earlier.guard));
        state
    }

    /// The condition as a single test, since combining two conditions copies one of them.
    fn flag(&mut self, condition: Cond) -> Cond {
        if condition.term().is_constant() || condition.as_literal().is_some() {
            return condition;
        }
        let flag = Cond::positive(&Symbol::fresh().into());
        self.definitions.push(flag.iff(&condition));
        flag
    }

    fn abbreviate(&mut self, value: &mut Term, guard: &Cond) {
        if value.summands().len() > MAX_SUMMANDS || value.degree() > 1 {
            // The name is a natural, which the value is known to be only under the guard.
            let name = Symbol::fresh().into();
            self.definitions
                .push(guard.implies(&Cond::equal(&name, value)));
            *value = name;
        }
    }
}
