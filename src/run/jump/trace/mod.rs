//! Executes code on symbols, along the way that it takes on the run's real values.

mod nested;

use std::cmp::Ordering;
use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::guard::{Guard, Guards, effort};
use super::history::mix;
use super::rule::Change;
use super::state::{Inputs, State};
use crate::ir::arithmetic::{apply_within, cost};
use crate::ir::{FunctionId, Operator, Var};
use crate::limit::Limit;
use crate::run::Stop;
use crate::run::code::{Code, Instruction, Link, Operand, Operation, Pc};
use crate::run::frame::Frame;
use crate::run::machine::{Head, Machine};
use crate::run::pace::Budget;
use crate::term::{AtomKind, Substitution, Symbol, Term};

/// A larger term is replaced by its value, under a guard that it has that value.
const MAX_SUMMANDS: usize = 2000;
const MAX_DEPTH: u32 = 8;

/// A rule for loops nested deeper than this holds only for the counts that it was learned on.
const MAX_GENERAL_LEVEL: u32 = 32;

/// Quotients nested deeper than this are made exact, under guards that fix their remainders.
const MAX_QUOTIENT_DEPTH: u32 = 3;

/// One way through the code: from any state that satisfies the guards, it makes this change.
pub(super) struct Path {
    pub id: u64,
    pub length: u64,
    pub level: u32,
    pub within: usize,
    pub guards: Vec<Guard>,
    pub change: Change,
}

/// A value as a term in the starting state, and as it really is.
#[derive(Clone)]
pub(super) struct Traced {
    pub term: Term,
    pub value: BigUint,
}

/// Why a trace was not completed.
pub(super) enum Abandoned {
    /// It cost too much, or met a loop that never ends. The run will find that for itself.
    Untraceable,
    /// The run is over.
    Stop(Stop),
}

/// It leaves the frame's registers as they are.
pub(super) struct Tracer<'t, 'm> {
    machine: &'t mut Machine<'m>,
    frame: &'t mut Frame,
    budget: &'t mut Budget,
    code: &'m Code,
    /// If the trace starts at the routine's entry, and not from the frame's registers.
    arguments: Option<&'t [BigUint]>,
    written: FxHashMap<Var, Traced>,
    guards: Guards,
    steps: Vec<Term>,
    plain_steps: usize,
    length: u64,
    level: u32,
    id: u64,
    /// The innermost loop that holds all the heads so far.
    within: Option<usize>,
}

impl<'t, 'm> Tracer<'t, 'm> {
    pub fn new(machine: &'t mut Machine<'m>, frame: &'t mut Frame, budget: &'t mut Budget) -> Self {
        Self {
            code: machine.program.code(frame.function),
            id: machine.now(),
            machine,
            frame,
            budget,
            arguments: None,
            written: FxHashMap::default(),
            guards: Guards::default(),
            steps: Vec::new(),
            plain_steps: 0,
            length: 0,
            level: 0,
            within: None,
        }
    }

    /// Traces `period` moves from a head. If they end there too, gives them and the new values.
    pub fn cycle(
        mut self,
        head: Head,
        period: usize,
    ) -> Result<(Path, Vec<(Symbol, BigInt)>), Abandoned> {
        let mut pc = head.pc;
        for _ in 0..period {
            pc = self.advance(pc)?;
        }
        if pc != head.pc {
            return Err(Abandoned::Untraceable);
        }
        // Without the counters of inner loops, which are dead, a rule does not grow with its level.
        let liveness = self.machine.program.liveness(self.frame.function);
        let header = self.code.headers[head.index].node;
        let is_needed =
            |var: Var| var.index() < self.code.variables && liveness.is_live(header, var);
        let variables = self.written.iter().filter(|(var, _)| is_needed(**var));
        let mut values: Vec<_> = variables
            .map(|(var, now)| (*var, now.term.clone()))
            .collect();
        values.sort_by_key(|(var, _)| *var);
        let steps = match self.machine.counts_steps(self.frame) {
            true => Term::sum(std::mem::take(&mut self.steps)) + self.plain_steps,
            false => Term::zero(),
        };
        self.pin_deep_nest(&steps);
        let path = Path {
            id: self.id,
            length: self.length,
            level: self.level,
            within: self.within.unwrap_or(head.index),
            guards: self.guards.finish(),
            change: Change { values, steps },
        };
        let real = |(var, now): (Var, Traced)| (Symbol::variable(var), now.value.into());
        Ok((path, self.written.into_iter().map(real).collect()))
    }

    /// Traces a whole call, in at most `moves` moves. Its terms are over the inputs.
    pub fn call(
        mut self,
        arguments: &'t [BigUint],
        moves: u64,
    ) -> Result<(Vec<Guard>, Traced), Abandoned> {
        let signature = &self.machine.program.cfg[self.frame.function].signature;
        self.arguments = Some(arguments);
        for (position, (input, value)) in signature.inputs.iter().zip(arguments).enumerate() {
            if let Some(var) = input {
                let (term, value) = (Symbol::input(position).into(), value.clone());
                self.written.insert(*var, Traced { term, value });
            }
        }
        let mut pc = self.code.entry.to;
        for _ in 0..moves {
            pc = self.advance(pc)?;
            if matches!(self.code[pc], Instruction::Return) {
                let result = self.variable(signature.output);
                return Ok((self.guards.finish(), result));
            }
        }
        Err(Abandoned::Untraceable)
    }

    /// Makes one move: a jump if a rule applies, and otherwise the way to the next head.
    fn advance(&mut self, mut pc: Pc) -> Result<Pc, Abandoned> {
        self.machine.limits.deadline.check()?;
        if let Instruction::Head { index, .. } = self.code[pc] {
            self.visit(index);
            if self.jump(index)? {
                return Ok(pc);
            }
        }
        while let Some(link) = self.step(pc)? {
            self.plain_steps += link.steps as usize;
            self.lengthen(1);
            pc = link.to;
            if matches!(self.code[pc], Instruction::Head { .. }) {
                break;
            }
        }
        Ok(pc)
    }

    /// The length can double with each level of nesting.
    fn lengthen(&mut self, by: u64) {
        self.length = self.length.saturating_add(by);
    }

    fn visit(&mut self, index: usize) {
        self.within = self.code.common_loop(self.within.unwrap_or(index), index);
    }

    fn step(&mut self, pc: Pc) -> Result<Option<Link>, Abandoned> {
        self.id = mix(self.id, pc.into());
        Ok(Some(match &self.code[pc] {
            Instruction::Set {
                target,
                value,
                next,
            } => {
                let value = self.compute(value)?;
                self.write(*target, value)?;
                *next
            }
            Instruction::Call {
                target,
                callee,
                arguments,
                next,
            } => {
                let arguments: Vec<_> = arguments.iter().map(|&a| self.read(a)).collect();
                let value = self.invoke(*callee, &arguments)?;
                self.write(*target, value)?;
                *next
            }
            Instruction::Branch { test, no, .. } if self.compute(test)?.value.is_zero() => *no,
            Instruction::Branch { yes: next, .. } | Instruction::Head { next, .. } => *next,
            Instruction::Return => return Ok(None),
        }))
    }

    fn compute(&mut self, operation: &Operation) -> Result<Traced, Abandoned> {
        let (a, b) = (self.read(operation.left), self.read(operation.right));
        let operator = operation.operator;
        let value = apply_within(operator, &a.value, &b.value, self.machine.limits.max_bits)?;
        let work = cost(operator, &a.value, &b.value, &value) as usize;
        self.spend(work + effort(&a.term) + effort(&b.term))?;
        let term = match operator {
            Operator::Add | Operator::Mul | Operator::Pow => {
                Term::apply(operator, &a.term, &b.term)
            }
            Operator::Sub if self.is_less(&a, &b) => Term::zero(),
            Operator::Sub => a.term - b.term,
            Operator::Div if !self.is_true(&b) => Term::zero(),
            Operator::Rem if !self.is_true(&b) => a.term,
            Operator::Div | Operator::Rem => Term::apply(operator, &a.term, &b.term),
            truth => {
                self.compare(truth, &a, &b);
                value.clone().into()
            }
        };
        Ok(Traced { term, value })
    }

    /// Guards that a comparison or connective comes out as it does now.
    fn compare(&mut self, operator: Operator, a: &Traced, b: &Traced) {
        match (operator, a.value.cmp(&b.value)) {
            (Operator::And | Operator::Or, _) => {
                if self.is_true(a) == (operator == Operator::And) {
                    self.is_true(b);
                }
            }
            (Operator::Eq | Operator::Ne, Ordering::Equal) => {
                self.guards.zero(&(&a.term - &b.term))
            }
            (Operator::Lt | Operator::Ge, _) | (Operator::Eq | Operator::Ne, Ordering::Less) => {
                self.is_less(a, b);
            }
            _ => {
                self.is_less(b, a);
            }
        }
    }

    fn is_less(&mut self, a: &Traced, b: &Traced) -> bool {
        let (is_less, excess) = (a.value < b.value, &a.term - &b.term);
        self.guards
            .at_least_zero(&if is_less { -excess - 1 } else { excess });
        is_less
    }

    fn is_true(&mut self, a: &Traced) -> bool {
        self.is_less(&Traced::constant(BigUint::ZERO), a)
    }

    fn invoke(&mut self, callee: FunctionId, arguments: &[Traced]) -> Result<Traced, Abandoned> {
        let values: Vec<_> = arguments.iter().map(|a| a.value.clone()).collect();
        self.lengthen(30);
        if let Some((shortcut, value)) = self.machine.trace_call(callee, &values, self.budget)? {
            let terms = arguments.iter().map(|a| a.term.clone());
            let mut inputs = Substitution::new((0..).map(Symbol::input).zip(terms));
            self.require(&shortcut.guards, &mut inputs)?;
            let term = inputs.apply(&shortcut.value);
            return Ok(Traced { term, value });
        }
        let start = self.machine.now();
        let value = self.machine.call(callee, &values)?;
        self.spend((self.machine.now() - start) as usize)?;
        arguments.iter().for_each(|argument| self.pin(argument));
        Ok(Traced::constant(value))
    }

    fn require(&mut self, guards: &[Guard], values: &mut Substitution) -> Result<(), Abandoned> {
        for guard in guards {
            let value = values.apply(&guard.value);
            self.spend(2 * effort(&value))?;
            self.guards.add(guard.relation, &value);
        }
        Ok(())
    }

    fn pin(&mut self, traced: &Traced) {
        self.guards.zero(&(&traced.term - traced.value.clone()));
    }

    /// Each level of nesting raises the degree of the steps, and so makes the next level dearer.
    /// Fixing the variables that the cycle leaves alone makes the steps a number again.
    fn pin_deep_nest(&mut self, steps: &Term) {
        if self.level <= MAX_GENERAL_LEVEL || steps.degree() <= MAX_GENERAL_LEVEL {
            return;
        }
        for symbol in steps.symbols() {
            if let Symbol::Variable(var) = symbol
                && !self.written.contains_key(var)
            {
                self.pin(&self.variable(*var));
            }
        }
    }

    fn start_value(&self, term: &Term) -> Result<BigInt, Limit> {
        let limits = self.machine.limits;
        match self.arguments {
            Some(arguments) => State::new(&Inputs(arguments), limits).value(term),
            None => State::new(&self.frame.registers, limits).value(term),
        }
    }

    fn read(&self, operand: Operand) -> Traced {
        match operand {
            Operand::Register(var) => self.variable(var),
            constant => {
                Traced::constant(self.frame.registers.read(constant, self.code).into_owned())
            }
        }
    }

    fn variable(&self, var: Var) -> Traced {
        match self.written.get(&var) {
            Some(traced) => traced.clone(),
            None if self.arguments.is_some() => Traced::constant(BigUint::ZERO),
            None => Traced {
                term: Symbol::variable(var).into(),
                value: self.frame.registers.get(var).into_owned(),
            },
        }
    }

    fn write(&mut self, var: Var, mut traced: Traced) -> Result<(), Abandoned> {
        self.spend(effort(&traced.term))?;
        if traced.term.depth() > MAX_QUOTIENT_DEPTH {
            traced.term = self.fix_remainders(&traced.term);
        }
        if traced.term.summands().len() > MAX_SUMMANDS || traced.term.depth() > MAX_DEPTH {
            self.pin(&traced);
            traced = Traced::constant(traced.value);
        }
        self.written.insert(var, traced);
        Ok(())
    }

    fn fix_remainders(&mut self, term: &Term) -> Term {
        term.map_atoms(|atom| {
            let AtomKind::Div(dividend, divisor) = atom.kind() else {
                return None;
            };
            let by = self.start_value(divisor).ok().filter(Signed::is_positive)?;
            let remainder = self.start_value(dividend).ok()?.mod_floor(&by);
            let exact = (self.fix_remainders(dividend) - remainder).over(&by.clone().into());
            self.guards.zero(&(divisor - by));
            self.guards.whole(&exact);
            Some(exact)
        })
    }

    fn spend(&mut self, work: usize) -> Result<(), Abandoned> {
        self.budget.spend(work).ok_or(Abandoned::Untraceable)
    }
}

impl Path {
    pub fn reads(&self) -> Vec<Var> {
        let values = self.change.values.iter().map(|(_, term)| term);
        let terms = values.chain(self.guards.iter().map(|guard| &guard.value));
        let symbols = terms.chain([&self.change.steps]).flat_map(Term::symbols);
        let variables = symbols.filter_map(|symbol| match symbol {
            Symbol::Variable(var) => Some(*var),
            _ => None,
        });
        variables.collect::<BTreeSet<_>>().into_iter().collect()
    }
}

impl Traced {
    fn constant(value: BigUint) -> Self {
        let term = value.clone().into();
        Self { term, value }
    }
}

impl From<Stop> for Abandoned {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<Limit> for Abandoned {
    fn from(limit: Limit) -> Self {
        match limit {
            Limit::NumberSize | Limit::Size => Self::Untraceable,
            Limit::Time | Limit::Steps => Self::Stop(limit.into()),
        }
    }
}

impl Abandoned {
    /// Keeps only what ends the run.
    pub fn filter<T>(result: Result<T, Self>) -> Result<Option<T>, Stop> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Self::Untraceable) => Ok(None),
            Err(Self::Stop(stop)) => Err(stop),
        }
    }
}
