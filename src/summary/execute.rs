//! Symbolic execution of a graph, taking each loop in one stride.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::flow::Flow;
use super::{Analysis, Steps};
use crate::ir::{
    Constants, Edge, Expr, FunctionId, Known, Liveness, LoopForest, NodeId, Op, Routine, Var,
};
use crate::limit::deeper;
use crate::term::{Cond, End, Facts, Place, Recurrence, Substitution, Symbol, Term};

/// Execution gives up on a term deeper than this, or on a loop that changes more variables.
const MAX_TERM_DEPTH: u32 = 150;
const MAX_LOOP_STATE: usize = 200;
const MAX_LOOP_NESTING: usize = 200;
/// A step in more symbols is too wide to be multiplied by a count, and so has no closed form.
const MAX_STEP_SYMBOLS: usize = 4096;

/// The analyses of one routine's graph that execution needs.
pub(super) struct Shape {
    forest: LoopForest,
    liveness: Liveness,
    constants: Constants,
}

/// What happens between an arrival at a loop's header and the next, or leaving the loop.
pub(super) struct Pass {
    /// The variables that the loop assigns to, and that are live at its header.
    pub changed: Vec<Var>,
    places: Vec<Place>,
    again: Option<Flow>,
    exits: Vec<Exit>,
    /// Whether no run stays forever in a call or an inner loop.
    always_ends: bool,
}

struct Exit {
    target: NodeId,
    condition: Cond,
    values: Vec<(Var, Term)>,
    steps: Term,
}

/// The flows that wait at each node.
type Waiting = BTreeMap<NodeId, Vec<Flow>>;

pub(super) struct Executor<'a, 'cfg> {
    analysis: &'a mut Analysis<'cfg>,
    function: FunctionId,
    routine: &'cfg Routine,
    shape: Rc<Shape>,
    /// Whether every call and loop executed so far is known to end.
    always_ends: bool,
}

impl Shape {
    pub fn new(routine: &Routine) -> Self {
        Self {
            forest: LoopForest::new(routine),
            liveness: Liveness::new(routine),
            constants: Constants::new(routine),
        }
    }

    /// Every arrival at a header.
    pub fn arrival(&self, header: NodeId) -> Flow {
        let (mut constants, mut facts) = (BTreeMap::new(), Facts::new());
        for var in self.liveness.live_at(header) {
            match self.constants.at_join(header, var) {
                Known::Exactly(value) => drop(constants.insert(var, (value as usize).into())),
                Known::Positive => {
                    facts = facts.assume(&Cond::positive(&Symbol::variable(var).into()))
                }
                Known::Nothing => {}
            }
        }
        Flow::anywhere(constants, facts)
    }
}

impl Pass {
    /// The loop as entered by `arrival`: the changed variables, and then the steps if counted.
    pub fn recurrence(&self, arrival: &Flow, steps: Steps) -> Recurrence {
        let mut inside = arrival.clone();
        let state: Vec<_> = self
            .places
            .iter()
            .map(|&place| Symbol::placed(Some(place), true))
            .collect();
        self.changed
            .iter()
            .zip(&state)
            .for_each(|(&var, &symbol)| inside.set(var, symbol.into()));
        let (guard, cost, next) = match &self.again {
            Some(again) => {
                let next = self.changed.iter().map(|&var| again.value(var)).collect();
                (again.condition(), again.steps.clone(), next)
            }
            None => (Cond::never(), Term::zero(), vec![Term::zero(); state.len()]),
        };
        let mut enter = inside.substitution(next.iter().chain([guard.term(), &cost]));
        let mut recurrence = Recurrence {
            state,
            starts: self.changed.iter().map(|&var| arrival.value(var)).collect(),
            steps: enter.all(&next),
            end: End::While(enter.cond(&guard)),
        };
        if steps == Steps::Count {
            let taken = Symbol::fresh();
            recurrence.push(taken, Term::zero(), enter.apply(&cost) + taken);
        }
        recurrence
    }
}

impl<'cfg> Analysis<'cfg> {
    pub(super) fn executor(&mut self, function: FunctionId) -> Executor<'_, 'cfg> {
        let (routine, shape) = (&self.cfg[function], self.shape(function));
        Executor {
            analysis: self,
            function,
            routine,
            shape,
            always_ends: true,
        }
    }
}

/// Each method returns `None` if it gave up.
impl Executor<'_, '_> {
    /// The condition for a run from the entry to reach the exit, and those runs if there are any.
    pub fn run(&mut self, start: Flow) -> Option<(Cond, Option<Flow>)> {
        let mut waiting = Waiting::from([(self.routine.entry, vec![start])]);
        self.region(None, &mut waiting)?;
        let end = self.take(self.routine.exit, &mut waiting);
        let halts = match &end {
            _ if self.always_ends => Cond::always(),
            Some(end) => Facts::new().simplify_cond(&end.condition()),
            None => Cond::never(),
        };
        Some((halts, end))
    }

    pub fn pass(&mut self, header: NodeId) -> Option<Pass> {
        self.analysis.solver.deadline().check().ok()?;
        let shape = self.shape.clone();
        if shape
            .forest
            .loops_around(header)
            .nth(MAX_LOOP_NESTING)
            .is_some()
        {
            return None;
        }
        let nodes = shape.forest.nodes(header).into_iter();
        let assigned: BTreeSet<_> = nodes
            .filter_map(|n| self.routine.graph[n].op.writes())
            .collect();
        let live_at = |node| {
            let shape = &shape;
            assigned
                .iter()
                .copied()
                .filter(move |&var| shape.liveness.is_live(node, var))
        };
        let changed: Vec<_> = live_at(header).collect();
        if changed.len() > MAX_LOOP_STATE {
            return None;
        }
        let mut waiting = Waiting::new();
        self.instruction(header, shape.arrival(header), &mut waiting)?;
        self.region(Some(header), &mut waiting)?;
        let again = self.take(header, &mut waiting);
        let is_too_wide = |again: &Flow| {
            let mut steps = changed.iter().map(|&var| again.value(var));
            steps.any(|step| step.symbols().len() > MAX_STEP_SYMBOLS)
        };
        if again.as_ref().is_some_and(is_too_wide) {
            return None;
        }
        let mut exits = Vec::new();
        while let Some(&target) = waiting.keys().next() {
            let flow = self.take(target, &mut waiting)?;
            let values = live_at(target).map(|var| (var, flow.value(var))).collect();
            exits.push(Exit {
                target,
                condition: flow.condition(),
                values,
                steps: flow.steps,
            });
        }
        let always_ends = self.always_ends;
        let (line, names) = (
            self.routine.graph[header].span.line,
            &self.routine.signature.variables,
        );
        let places = changed
            .iter()
            .map(|var| Place {
                line,
                name: names[var.index()].as_str().into(),
            })
            .collect();
        Some(Pass {
            changed,
            places,
            again,
            exits,
            always_ends,
        })
    }

    fn take(&self, node: NodeId, waiting: &mut Waiting) -> Option<Flow> {
        Flow::merge(waiting.remove(&node)?, |var| {
            self.shape.liveness.is_live(node, var)
        })
    }

    /// Runs on until no flow waits inside the loop, other than at its header.
    fn region(&mut self, header: Option<NodeId>, waiting: &mut Waiting) -> Option<()> {
        let shape = self.shape.clone();
        for &node in shape.forest.members(header) {
            if shape.forest.is_header(node) {
                // A flow that enters a loop from the side first runs on to the header.
                let is_inside = |&at: &NodeId| at != node && shape.forest.contains(node, at);
                if waiting.keys().any(is_inside) {
                    deeper(|| self.region(Some(node), waiting))?;
                }
                if let Some(flow) = self.take(node, waiting) {
                    self.whole_loop(node, flow, waiting)?;
                }
            } else if node != self.routine.exit
                && let Some(flow) = self.take(node, waiting)
            {
                self.instruction(node, flow, waiting)?;
            }
        }
        Some(())
    }

    fn instruction(&mut self, node: NodeId, flow: Flow, waiting: &mut Waiting) -> Option<()> {
        self.analysis.solver.deadline().check().ok()?;
        let op = &self.routine.graph[node].op;
        let mut halts = Vec::new();
        let value = match op {
            Op::LoopTest { counter } => flow.value(*counter),
            _ => op.expr().map_or(Some(Term::zero()), |expr| {
                self.value(expr, &flow, &mut halts)
            })?,
        };
        let halts = Cond::all(halts);
        self.always_ends &= halts.is_true();
        let Some(mut flow) = flow.where_holds(&halts) else {
            return Some(());
        };
        let value = self.fit(flow.facts().simplify(&value))?;
        if self.analysis.steps == Steps::Count {
            flow.steps = flow.steps + op.steps() as usize;
        }
        let mut send = |edge, flow: Option<Flow>| {
            if let Some(flow) = flow {
                waiting
                    .entry(self.routine.successor(node, edge))
                    .or_default()
                    .push(flow);
            }
        };
        if let Op::Branch(_) | Op::LoopTest { .. } = op {
            let holds = Cond::positive(&value);
            send(Edge::False, flow.clone().where_holds(&!&holds));
            op.writes()
                .into_iter()
                .for_each(|counter| flow.set(counter, &value - 1));
            send(Edge::True, flow.where_holds(&holds));
        } else {
            op.writes()
                .into_iter()
                .for_each(|var| flow.set(var, value.clone()));
            send(Edge::Next, Some(flow));
        }
        Some(())
    }

    /// The value of an expression where all that it adds to `halts` holds.
    fn value(&mut self, expr: &Expr, flow: &Flow, halts: &mut Vec<Cond>) -> Option<Term> {
        let value = match expr {
            Expr::Number(number) => number.clone().into(),
            Expr::Var(var) => flow.value(*var),
            Expr::Not(operand) => {
                let operand = deeper(|| self.value(operand, flow, halts))?;
                (!Cond::positive(&operand)).term().clone()
            }
            Expr::Binary(operator, left, right) => {
                let left = deeper(|| self.value(left, flow, halts))?;
                let right = deeper(|| self.value(right, flow, halts))?;
                Term::apply(*operator, &left, &right)
            }
            Expr::Call(callee, arguments) => {
                let arguments = arguments
                    .iter()
                    .map(|a| deeper(|| self.value(a, flow, halts)));
                let arguments: Vec<_> = arguments.collect::<Option<_>>()?;
                let summary = self.analysis.function(*callee)?;
                let inputs =
                    (0..self.analysis.cfg[*callee].signature.inputs.len()).map(Symbol::input);
                let arguments = arguments.into_iter().chain(std::iter::repeat(Term::zero()));
                let mut call = Substitution::new(inputs.zip(arguments));
                let solver = &mut self.analysis.solver;
                let returns = solver.tidy_cond(&call.cond(&summary.halts), flow.facts());
                let value =
                    solver.tidy(&call.apply(&summary.value), &flow.facts().assume(&returns));
                halts.push(returns);
                value
            }
        };
        self.fit(value)
    }

    fn whole_loop(&mut self, header: NodeId, flow: Flow, waiting: &mut Waiting) -> Option<()> {
        let pass = self.analysis.pass(self.function, header)?;
        let recurrence = pass.recurrence(&flow, self.analysis.steps);
        let solution = self.analysis.solver.solve(&recurrence, flow.facts());
        self.always_ends &= solution.halts.is_true() && pass.always_ends;
        let Some(mut last) = flow.where_holds(&solution.halts) else {
            return Some(());
        };
        if !solution.values.iter().all(Term::is_closed) {
            let mut at_end = Substitution::zip(&recurrence.state, &solution.values);
            last.learn(
                &last
                    .facts()
                    .simplify_cond(&!at_end.cond(&recurrence.condition())),
            );
        }
        let mut values = solution.values.into_iter();
        for (&var, value) in pass.changed.iter().zip(&mut values) {
            last.set(var, self.fit(value)?);
        }
        last.steps = Term::sum(values) + &last.steps;
        let mut remaining = Some(last.clone());
        for (number, exit) in (1..).zip(&pass.exits) {
            let Some(here) = remaining.take() else { break };
            let terms = exit.values.iter().map(|(_, value)| value);
            let mut leave = last.substitution(terms.chain([exit.condition.term(), &exit.steps]));
            let solver = &mut self.analysis.solver;
            // The guard is known to fail now, even if the terms alone do not show it.
            let taken = match pass.always_ends && number == pass.exits.len() {
                true => Cond::always(),
                false => solver.tidy_cond(&leave.cond(&exit.condition), here.facts()),
            };
            remaining = here.clone().where_holds(&!&taken);
            let Some(mut flow) = here.where_holds(&taken) else {
                continue;
            };
            for (var, value) in &exit.values {
                flow.set(*var, solver.tidy(&leave.apply(value), flow.facts()));
            }
            flow.steps = flow
                .facts()
                .simplify(&(leave.apply(&exit.steps) + &flow.steps));
            waiting.entry(exit.target).or_default().push(flow);
        }
        Some(())
    }

    fn fit(&self, term: Term) -> Option<Term> {
        (term.depth() <= MAX_TERM_DEPTH && !self.analysis.solver.deadline().passed())
            .then_some(term)
    }
}
