//! Runs the programs on small inputs, and keeps the states that their loops go through.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::rc::Rc;

use num_traits::ToPrimitive;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::evaluate::{Evaluator, HUGE, apply};
use crate::ir::{Edge, Expr, LoopForest, NodeId, Op};
use crate::kernel::{Certificate, LoopId, RoutineId, Side, Symbol, Theorem, given_function};
use crate::limit::{Deadline, deeper};

const RUNS: usize = 160;
/// An assumption may leave few of the inputs that are offered.
const MAX_OFFERED: usize = 30 * RUNS;
const STEPS_PER_RUN: u32 = 4_000;
/// The first arrivals are from the smallest inputs, where programs are most often odd.
const SMALL_ARRIVALS: usize = 200;
const ARRIVALS_PER_LOOP: usize = 1_500;

/// A loop's state at its header.
pub(super) struct State {
    pub id: LoopId,
    pub arguments: Rc<[u64]>,
    pub entry: Rc<[u64]>,
    pub now: Vec<u64>,
    pub pass: u64,
}

/// A run at a header or at its end, with the last state of each loop on the way there.
#[derive(Clone)]
pub(super) struct Arrival {
    pub inputs: Rc<[u64]>,
    pub visits: Vec<Rc<State>>,
    /// The state after one more pass, if there is one.
    pub next: Option<Rc<State>>,
}

/// Each list of arrivals is in random order.
#[derive(Default)]
pub(super) struct Traces {
    arrivals: BTreeMap<LoopId, Vec<Arrival>>,
    /// For each input on which both programs halt, the loops of both.
    pub ends: Vec<Arrival>,
    pub results: Vec<(Rc<[u64]>, u64)>,
    /// The inputs on which no program that was run came to an end.
    pub unfinished: Vec<Rc<[u64]>>,
}

struct Tracer<'a> {
    theorem: Theorem<'a>,
    certificate: &'a Certificate,
    evaluator: Evaluator<'a>,
    forests: FxHashMap<RoutineId, Rc<LoopForest>>,
    traces: Traces,
    offered: FxHashMap<LoopId, usize>,
    random: Random,
    run: Arrival,
    steps: u32,
}

/// The same numbers every time.
#[derive(Default)]
struct Random(u64);

impl Traces {
    pub fn at(&self, id: LoopId) -> &[Arrival] {
        self.arrivals.get(&id).map_or(&[], Vec::as_slice)
    }

    /// Calls are followed just where the kernel will follow them.
    pub fn record(
        theorem: Theorem<'_>,
        certificate: &Certificate,
        constants: &[u64],
        deadline: &Deadline,
    ) -> Self {
        let mains = Side::BOTH.map(|side| theorem.main(side));
        let mut tracer = Tracer {
            theorem,
            certificate,
            evaluator: Evaluator::new(&certificate.definitions),
            forests: FxHashMap::default(),
            traces: Self::default(),
            offered: FxHashMap::default(),
            random: Random::default(),
            run: Arrival {
                inputs: Rc::new([]),
                visits: Vec::new(),
                next: None,
            },
            steps: 0,
        };
        let has_formula = |routine| {
            certificate
                .contracts
                .get(&routine)
                .is_some_and(|it| it.computes.is_some())
        };
        let mut evaluator = Evaluator::new(&[]);
        let is_admitted = |inputs: &Rc<[u64]>| {
            let statement = theorem.premise.statement();
            statement.is_none_or(|it| evaluator.on(it, inputs).is_some_and(|value| value > 0))
        };
        let offered = sample_inputs(theorem.arity, constants).take_while(|_| !deadline.passed());
        for inputs in offered.filter(is_admitted).take(RUNS) {
            // The loops of a routine with a formula need no guesses.
            let mut run = |main| match has_formula(main) {
                true => Some((None, Vec::new())),
                false => Some((Some(tracer.run(main, &inputs)?), tracer.run.visits.clone())),
            };
            let left = run(mains[0]);
            let right = (left.is_some() || !theorem.premise.where_defined)
                .then(|| run(mains[1]))
                .flatten();
            if tracer.steps > STEPS_PER_RUN && left.is_none() && right.is_none() {
                tracer.traces.unfinished.push(inputs);
            } else if let (Some(left), Some(right)) = (left, right) {
                tracer
                    .traces
                    .results
                    .extend(left.0.or(right.0).map(|result| (inputs.clone(), result)));
                tracer.traces.ends.push(Arrival {
                    inputs,
                    visits: [left.1, right.1].concat(),
                    next: None,
                });
            }
        }
        for list in tracer
            .traces
            .arrivals
            .values_mut()
            .chain([&mut tracer.traces.ends])
        {
            (1..list.len())
                .for_each(|place| list.swap(place, tracer.random.below(place as u64 + 1) as usize));
        }
        tracer.traces
    }
}

/// The same inputs every time, the smallest first.
pub(super) fn sample_inputs(arity: usize, constants: &[u64]) -> impl Iterator<Item = Rc<[u64]>> {
    let mut random = Random(1 << 32);
    (0..MAX_OFFERED).map(move |run| random.inputs(run, arity, constants))
}

impl Tracer<'_> {
    fn run(&mut self, root: RoutineId, inputs: &Rc<[u64]>) -> Option<u64> {
        self.run = Arrival {
            inputs: inputs.clone(),
            visits: Vec::new(),
            next: None,
        };
        self.steps = 0;
        self.follow(root, inputs.clone())
    }

    fn follow(&mut self, id: RoutineId, arguments: Rc<[u64]>) -> Option<u64> {
        let routine = self.theorem.routine(id);
        let forest = self
            .forests
            .entry(id)
            .or_insert_with(|| Rc::new(LoopForest::new(routine)))
            .clone();
        let mut values = vec![0; routine.signature.variables.len()];
        for (input, &argument) in routine.signature.inputs.iter().zip(&*arguments) {
            input.iter().for_each(|var| values[var.index()] = argument);
        }
        // The loops that the run is in, each with its place among the visits.
        let (mut node, mut open) = (routine.entry, Vec::<(NodeId, usize)>::new());
        loop {
            while let Some((_, place)) = open.pop_if(|(header, _)| !forest.contains(*header, node))
            {
                self.offer(place, None);
            }
            self.steps += 1;
            if node == routine.exit || self.steps > STEPS_PER_RUN {
                return (node == routine.exit).then(|| values[routine.signature.output.index()]);
            }
            if forest.is_header(node) {
                let state = |entry, pass| {
                    Rc::new(State {
                        id: LoopId(id, node),
                        arguments: arguments.clone(),
                        entry,
                        now: values.clone(),
                        pass,
                    })
                };
                let state = match open.last().filter(|(header, _)| *header == node) {
                    Some(&(_, place)) => {
                        let before = &self.run.visits[place];
                        let state = state(before.entry.clone(), before.pass + 1);
                        self.offer(place, Some(&state));
                        self.run.visits.truncate(place);
                        state
                    }
                    None => {
                        open.push((node, self.run.visits.len()));
                        state(values.as_slice().into(), 0)
                    }
                };
                self.run.visits.push(state);
            }
            let op = &routine.graph[node].op;
            let value = op
                .expr()
                .map_or(Some(0), |expr| self.evaluate(id.0, expr, &values))?;
            let branch = |value| if value == 0 { Edge::False } else { Edge::True };
            let edge = match op {
                Op::Branch(_) => branch(value),
                Op::LoopTest { counter } => {
                    let count = values[counter.index()];
                    values[counter.index()] = apply(crate::ir::Operator::Sub, count, 1)?;
                    branch(count)
                }
                _ => {
                    op.writes()
                        .iter()
                        .for_each(|var| values[var.index()] = value);
                    Edge::Next
                }
            };
            node = routine.successor(node, edge);
        }
    }

    fn evaluate(&mut self, side: Side, expr: &Expr, values: &[u64]) -> Option<u64> {
        deeper(|| match expr {
            Expr::Number(value) => Some(value.to_u64().unwrap_or(HUGE)),
            Expr::Var(var) => Some(values[var.index()]),
            Expr::Not(operand) => Some((self.evaluate(side, operand, values)? == 0).into()),
            Expr::Binary(operator, left, right) => apply(
                *operator,
                self.evaluate(side, left, values)?,
                self.evaluate(side, right, values)?,
            ),
            Expr::Call(callee, arguments) => {
                let callee = RoutineId(side, *callee);
                let arguments = arguments.iter().map(|it| self.evaluate(side, it, values));
                let mut arguments = arguments.collect::<Option<Vec<_>>>()?;
                arguments.resize(self.theorem.routine(callee).signature.inputs.len(), 0);
                let formula = self
                    .certificate
                    .contracts
                    .get(&callee)
                    .and_then(|it| it.computes.as_ref());
                match (given_function(self.theorem, callee), formula) {
                    (Some(function), _) => self.evaluator.call(&function, &arguments),
                    (None, Some(formula)) => self.evaluator.on(formula, &arguments),
                    (None, None) => self.follow(callee, arguments.into()),
                }
            }
        })
    }

    /// Keeps a random choice of arrivals, in which first and last passes are well represented.
    fn offer(&mut self, place: usize, next: Option<&Rc<State>>) {
        let State { id, pass, .. } = *self.run.visits[place];
        if next.is_some() && self.random.below(pass + 1) > 2 {
            return;
        }
        let (list, offered) = (
            self.traces.arrivals.entry(id).or_default(),
            self.offered.entry(id).or_default(),
        );
        *offered += 1;
        let slot = if list.len() < ARRIVALS_PER_LOOP {
            list.len()
        } else {
            SMALL_ARRIVALS + self.random.below(*offered as u64) as usize
        };
        if slot < ARRIVALS_PER_LOOP {
            let Arrival { inputs, visits, .. } = &self.run;
            let arrival = Arrival {
                inputs: inputs.clone(),
                visits: visits[..=place].to_vec(),
                next: next.cloned(),
            };
            list.splice(slot..list.len().min(slot + 1), [arrival]);
        }
    }
}

impl Arrival {
    pub fn size(&self) -> u64 {
        self.inputs.iter().sum()
    }

    /// The state of the loop that it is at.
    pub fn state(&self) -> &State {
        &self.visits[self.visits.len() - 1]
    }
}

impl State {
    pub fn value(&self, symbol: &Symbol) -> Option<u64> {
        match symbol {
            Symbol::Argument(position) => Some(self.arguments.get(*position).copied().unwrap_or(0)),
            Symbol::Now(var) => Some(self.now[var.index()]),
            Symbol::Entry(var) => Some(self.entry[var.index()]),
            Symbol::Pass => Some(self.pass),
            Symbol::Visit(..) | Symbol::Local(_) => None,
        }
    }
}

impl Random {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 += 1;
        let mixed = FxBuildHasher.hash_one(self.0);
        (FxBuildHasher.hash_one(mixed ^ (mixed >> 29)) >> 8) % bound
    }

    /// The smallest inputs first, then random ones of several sizes and near the constants.
    fn inputs(&mut self, run: usize, arity: usize, constants: &[u64]) -> Rc<[u64]> {
        let side: usize = [36, 36, 6, 3].get(arity).copied().unwrap_or(2);
        if run < side.saturating_pow(arity as u32).min(36) {
            return (0..arity as u32)
                .map(|place| (run / side.pow(place) % side) as u64)
                .collect();
        }
        let sizes: &[u64] = if arity == 1 {
            &[64, 130, 130, 300, 600, 3_000]
        } else {
            &[4, 8, 12, 30, 30, 100, 400]
        };
        let input = |_| match self.below(8) {
            0 if !constants.is_empty() => (constants[self.below(constants.len() as u64) as usize]
                + self.below(4))
            .saturating_sub(1),
            _ => {
                let size = sizes[self.below(sizes.len() as u64) as usize];
                self.below(size)
            }
        };
        (0..arity).map(input).collect()
    }
}
