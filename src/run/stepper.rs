//! The reference stepper: one instruction at a time, exactly as the book defines a computation.

use std::fmt;

use num_bigint::BigUint;
use num_traits::Zero;

use super::{Limits, Reason, Run, Stop};
use crate::ir::arithmetic::apply_within;
use crate::ir::{Cfg, Edge, Expr, FunctionId, NodeId, Op, Routine, Var};
use crate::limit::{Limit, deeper};

/// One computation, advanced a step at a time. A call runs to its end within its step.
pub(crate) struct Stepper<'a> {
    machine: Machine<'a>,
    frame: Frame,
    steps: u64,
    /// The variables that a snapshot lists, in order.
    shown: Vec<Var>,
}

/// The next instruction and the value of each variable. It prints as `(4, {X1 = 2, Y = 0})`.
pub(crate) struct Snapshot<'a> {
    pub instruction: u32,
    /// The node of the main routine that runs next.
    pub node: NodeId,
    pub variables: Vec<(&'a str, &'a BigUint)>,
}

/// A call that has returned. It prints as `f(1, 2) = 3`.
pub(crate) struct Call<'a> {
    /// How many other calls are under way around it.
    pub depth: usize,
    pub name: &'a str,
    pub arguments: &'a [BigUint],
    pub value: &'a BigUint,
}

type CallWatcher<'a> = &'a mut dyn FnMut(Call<'_>);

/// What all the calls of a computation share.
struct Machine<'a> {
    cfg: &'a Cfg,
    limits: Limits,
    work: u64,
    depth: usize,
    watcher: Option<CallWatcher<'a>>,
}

#[derive(Clone, PartialEq)]
struct State {
    node: NodeId,
    values: Vec<BigUint>,
}

/// One call under way.
struct Frame {
    function: FunctionId,
    state: State,
    /// Brent's cycle detection: the state after the last backward jump whose number was a power of 2.
    earlier: Option<State>,
    backward_jumps: u64,
    /// The first node in the text that a backward jump has led to since `earlier`.
    topmost: NodeId,
}

impl<'a> Stepper<'a> {
    pub fn new(cfg: &'a Cfg, inputs: &[BigUint], limits: &Limits) -> Self {
        Self {
            machine: Machine {
                cfg,
                limits: limits.clone(),
                work: 0,
                depth: 0,
                watcher: None,
            },
            frame: Frame::new(cfg, cfg.main, inputs),
            steps: 0,
            shown: visible_variables(cfg.main()),
        }
    }

    /// Runs to the end, and tells `watcher` of each call as it returns, the program's own last.
    pub fn watching_calls(
        cfg: &'a Cfg,
        inputs: &[BigUint],
        limits: &Limits,
        watcher: CallWatcher<'a>,
    ) -> Run {
        let mut machine = Self::new(cfg, inputs, limits).machine;
        machine.watcher = Some(watcher);
        let mut arguments = inputs.to_vec();
        arguments.resize(cfg.main().signature.inputs.len(), BigUint::ZERO);
        Run {
            outcome: machine.call(cfg.main, &arguments).into(),
            steps: None,
        }
    }

    pub fn snapshot(&self) -> Snapshot<'_> {
        let main = self.machine.cfg.main();
        let State { node, values } = &self.frame.state;
        let named = |var: &Var| {
            (
                &*main.signature.variables[var.index()],
                &values[var.index()],
            )
        };
        Snapshot {
            instruction: main.graph[*node].instruction,
            node: *node,
            variables: self.shown.iter().map(named).collect(),
        }
    }

    /// Moves to the next snapshot, or else says how the run has ended.
    pub fn step(&mut self) -> Option<Run> {
        let result = self.try_step().transpose()?;
        Some(Run::new(self.machine.cfg, result, self.steps.into()))
    }

    /// Runs to the end.
    pub fn run(mut self) -> Run {
        loop {
            if let Some(run) = self.step() {
                return run;
            }
        }
    }

    /// Gives the value if the snapshot is terminal, and otherwise takes a step.
    fn try_step(&mut self) -> Result<Option<BigUint>, Stop> {
        let Machine { cfg, limits, .. } = &self.machine;
        let main = cfg.main();
        if self.frame.state.node == main.exit {
            return self.machine.result(&self.frame).map(Some);
        }
        let most = limits.max_steps.as_ref().filter(|_| cfg.counts_steps());
        if most.is_some_and(|most| u64::try_from(most) == Ok(self.steps)) {
            return Err(Limit::Steps.into());
        }
        // Reading a LOOP's count is part of its first test.
        if main.graph[self.frame.state.node].op.steps() == 0 {
            self.machine.execute(&mut self.frame)?;
        }
        self.machine.execute(&mut self.frame)?;
        self.steps += 1;
        Ok(None)
    }
}

impl Machine<'_> {
    /// Executes the frame's next node.
    fn execute(&mut self, frame: &mut Frame) -> Result<(), Stop> {
        self.work += 1;
        if self.work.is_multiple_of(64) {
            self.limits.allow(self.work)?;
        }
        let routine = &self.cfg[frame.function];
        let State { node, values } = &mut frame.state;
        let edge = match &routine.graph[*node].op {
            Op::Assign(var, expr)
            | Op::LoopStart {
                counter: var,
                count: expr,
            } => {
                values[var.index()] = self.evaluate(expr, values)?;
                Edge::Next
            }
            Op::Branch(test) if self.evaluate(test, values)?.is_zero() => Edge::False,
            Op::Branch(_) => Edge::True,
            Op::LoopTest { counter } if values[counter.index()].is_zero() => Edge::False,
            Op::LoopTest { counter } => {
                values[counter.index()] -= 1u8;
                Edge::True
            }
            Op::Skip | Op::Exit => Edge::Next,
        };
        let (from, to) = (*node, routine.successor(*node, edge));
        *node = to;
        if to <= from && frame.repeats() {
            let reason = Reason::RepeatedSnapshot;
            return Err(Stop::endless(
                self.cfg,
                frame.function,
                frame.topmost,
                reason,
            ));
        }
        Ok(())
    }

    fn evaluate(&mut self, expr: &Expr, values: &[BigUint]) -> Result<BigUint, Stop> {
        deeper(|| match expr {
            Expr::Number(number) => Ok(number.clone()),
            Expr::Var(var) => Ok(values[var.index()].clone()),
            Expr::Not(operand) => Ok(u8::from(self.evaluate(operand, values)?.is_zero()).into()),
            Expr::Binary(operator, left, right) => {
                let left = self.evaluate(left, values)?;
                let right = self.evaluate(right, values)?;
                let value = apply_within(*operator, &left, &right, self.limits.max_bits)?;
                if left.bits().max(value.bits()) > 1 << 16 {
                    self.limits.deadline.check()?;
                }
                Ok(value)
            }
            Expr::Call(callee, arguments) => {
                let arguments = arguments.iter().map(|a| self.evaluate(a, values));
                let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
                self.call(*callee, &arguments)
            }
        })
    }

    fn call(&mut self, function: FunctionId, arguments: &[BigUint]) -> Result<BigUint, Stop> {
        let routine = &self.cfg[function];
        let mut frame = Frame::new(self.cfg, function, arguments);
        self.depth += 1;
        while frame.state.node != routine.exit {
            self.execute(&mut frame)?;
        }
        self.depth -= 1;
        let value = self.result(&frame)?;
        if let Some(watcher) = &mut self.watcher {
            watcher(Call {
                depth: self.depth,
                name: &routine.signature.name,
                arguments,
                value: &value,
            });
        }
        Ok(value)
    }

    /// The value of a frame that is at its exit.
    fn result(&self, frame: &Frame) -> Result<BigUint, Stop> {
        let routine = &self.cfg[frame.function];
        let value = |var: Var| frame.state.values[var.index()].clone();
        if !routine.is_oracle {
            return Ok(value(routine.signature.output));
        }
        let inputs = routine.signature.inputs.iter();
        let arguments: Vec<_> = inputs
            .map(|var| var.map(value).unwrap_or_default())
            .collect();
        self.limits.ask(&routine.signature.name, &arguments)
    }
}

impl Frame {
    fn new(cfg: &Cfg, function: FunctionId, arguments: &[BigUint]) -> Self {
        let routine = &cfg[function];
        let mut values = vec![BigUint::ZERO; routine.signature.variables.len()];
        for (input, argument) in routine.signature.inputs.iter().zip(arguments) {
            if let Some(var) = input {
                values[var.index()].clone_from(argument);
            }
        }
        Self {
            function,
            state: State {
                node: routine.entry,
                values,
            },
            earlier: None,
            backward_jumps: 0,
            topmost: routine.exit,
        }
    }

    /// To be called after each backward jump, of which every cycle has one.
    fn repeats(&mut self) -> bool {
        self.topmost = self.topmost.min(self.state.node);
        if self.earlier.as_ref() == Some(&self.state) {
            return true;
        }
        self.backward_jumps += 1;
        if self.backward_jumps.is_power_of_two() {
            self.earlier = Some(self.state.clone());
            self.topmost = self.state.node;
        }
        false
    }
}

/// The variables other than `LOOP` counters, in the book's order: `X1, X2, …, Y, Z1, Z2, …`.
pub(super) fn visible_variables(routine: &Routine) -> Vec<Var> {
    let names = &routine.signature.variables;
    let mut hidden = vec![false; names.len()];
    for node in routine.graph.node_weights() {
        if let Op::LoopTest { counter } = node.op {
            hidden[counter.index()] = true;
        }
    }
    let all = (0..).map(Var).take(names.len());
    let mut shown: Vec<_> = all.filter(|var| !hidden[var.index()]).collect();
    shown.sort_by_key(|var| {
        let name = &names[var.index()];
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem, name.len(), name)
    });
    shown
}

impl fmt::Display for Snapshot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let equation = |(name, value): &(&str, &BigUint)| format!("{name} = {value}");
        let state: Vec<_> = self.variables.iter().map(equation).collect();
        write!(f, "({}, {{{}}})", self.instruction, state.join(", "))
    }
}

impl fmt::Display for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arguments: Vec<_> = self.arguments.iter().map(BigUint::to_string).collect();
        write!(
            f,
            "{}({}) = {}",
            self.name,
            arguments.join(", "),
            self.value
        )
    }
}
