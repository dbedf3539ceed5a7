//! Executes code on symbols, along the way that it takes on the run's real values.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::guard::{Guard, Guards, State, effort};
use super::history::mix;
use super::rule::{Change, EARLIER_PASSES, Effect, Passes, Rule};
use super::series::Series;
use crate::limit::Limit;
use crate::run::Stop;
use crate::run::arithmetic::{apply, cost};
use crate::run::code::{Code, Instruction, Link, Operand, Operation, Pc, Registers};
use crate::run::frame::Frame;
use crate::run::machine::{Head, Machine};
use crate::run::pace::Budget;
use crate::syntax::{FunctionId, Operator, Var};
use crate::term::{AtomKind, Substitution, Symbol, Term};

/// A larger term is replaced by its value, under a guard that it has that value.
const MAX_SUMMANDS: usize = 200;
const MAX_DEPTH: u32 = 8;

/// Quotients nested deeper than this are made exact, under guards that fix their remainders.
const MAX_QUOTIENT_DEPTH: u32 = 3;

/// A count below this that has no simple term is traced as a constant.
const SHORT_JUMP: u8 = 8;

/// One way through the code: from any state that satisfies the guards, it makes this change.
pub(super) struct Path {
    pub id: u64,
    pub length: u64,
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
    id: u64,
    /// The innermost loop that holds all the heads so far.
    within: Option<usize>,
}

impl<'t, 'm> Tracer<'t, 'm> {
    pub fn new(machine: &'t mut Machine<'m>, frame: &'t mut Frame, budget: &'t mut Budget) -> Self {
        Self {
            code: machine.engine.code(frame.function),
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
            within: None,
        }
    }

    /// Traces `period` moves from a head. If they end there too, gives them and the new values.
    pub fn cycle(
        mut self,
        head: Head,
        period: usize,
    ) -> Result<(Path, FxHashMap<Var, Traced>), Abandoned> {
        let mut pc = head.pc;
        for _ in 0..period {
            pc = self.advance(pc)?;
        }
        if pc != head.pc {
            return Err(Abandoned::Untraceable);
        }
        let variables = self
            .written
            .iter()
            .filter(|(var, _)| var.index() < self.code.variables);
        let mut values: Vec<_> = variables
            .map(|(var, now)| (*var, now.term.clone()))
            .collect();
        values.sort_by_key(|(var, _)| *var);
        let steps = match self.machine.counts_steps(self.frame) {
            true => Term::sum(self.steps) + self.plain_steps,
            false => Term::zero(),
        };
        let path = Path {
            id: self.id,
            length: self.length,
            within: self.within.unwrap_or(head.index),
            guards: self.guards.finish(),
            change: Change { values, steps },
        };
        Ok((path, self.written))
    }

    /// Traces a whole call, in at most `moves` moves. Its terms are over the inputs.
    pub fn call(
        mut self,
        arguments: &'t [BigUint],
        moves: u64,
    ) -> Result<(Vec<Guard>, Traced), Abandoned> {
        let signature = &self.machine.engine.cfg[self.frame.function].signature;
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
            self.length += 1;
            pc = link.to;
            if matches!(self.code[pc], Instruction::Head { .. }) {
                break;
            }
        }
        Ok(pc)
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
        let value = apply(operator, &a.value, &b.value)?;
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
        self.length += 30;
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

    /// Applies a rule of the loop, if one applies to the real values.
    fn jump(&mut self, index: usize) -> Result<bool, Abandoned> {
        let (written, registers) = (&self.written, &self.frame.registers);
        let registers = self.arguments.is_none().then_some(registers);
        let symbols = &|symbol| real_value(symbol, written, registers);
        let deadline = &self.machine.limits.deadline;
        let (state, mut work) = (State { symbols, deadline }, 0);
        let found = self.frame.loops[index].rules.find(state, &mut work)?;
        let (rule, earlier, bound) = match found {
            Some((rule, Passes::Finite { earlier, bound })) => (rule, earlier, bound),
            Some((_, Passes::Forever)) => return Err(Abandoned::Untraceable),
            None => return self.spend(work as usize).map(|()| false),
        };
        let landing = rule.land(state, &earlier, &mut work)?;
        self.spend(work as usize)?;
        self.id = mix(self.id, rule.id);
        self.length += rule.length + 100;
        self.visit(rule.within);
        let terms = match &rule.effect {
            Effect::Closed(change) => self.closed_jump(&rule, change, &earlier, bound)?,
            _ => {
                self.pin_all_of(&rule);
                self.steps.push(landing.steps.into());
                landing
                    .values
                    .iter()
                    .map(|(_, v)| v.clone().into())
                    .collect()
            }
        };
        for ((var, value), term) in landing.values.into_iter().zip(terms) {
            self.write(var, Traced { term, value })?;
        }
        Ok(true)
    }

    /// Guards a jump, and gives the terms of the new values. Any count of passes would be sound,
    /// since each bound is guarded for all of them, but the true one makes the trace general.
    fn closed_jump(
        &mut self,
        rule: &Rule,
        change: &Change,
        earlier: &BigUint,
        binding: usize,
    ) -> Result<Vec<Term>, Abandoned> {
        let mut now = Substitution::new(self.terms_for(rule));
        self.require(&rule.requires, &mut now)?;
        let bounds = rule.bounds.iter().map(|bound| Series(now.all(&bound.0)));
        let mut bounds: Vec<_> = bounds.collect();
        let earlier = match bounds[binding].0.as_slice() {
            [first, ..] if first.depth() > 1 && *earlier < SHORT_JUMP.into() => {
                earlier.clone().into()
            }
            [first, slope, rest @ ..] if rest.iter().all(Term::is_zero) => {
                self.guards.at_least_zero(first);
                self.guards.at_least_zero(&(-slope - 1));
                let count = first.div(&-slope);
                bounds.swap_remove(binding);
                count
            }
            _ => earlier.clone().into(),
        };
        for bound in bounds {
            self.require_throughout(bound, &earlier)?;
        }
        let mut now = Substitution::new(
            self.terms_for(rule)
                .into_iter()
                .chain([(EARLIER_PASSES, earlier)]),
        );
        let steps = now.apply(&change.steps);
        self.spend(4 * effort(&steps))?;
        self.steps.push(steps);
        Ok(change
            .values
            .iter()
            .map(|(_, term)| now.apply(term))
            .collect())
    }

    /// Guards that a series is not negative up to `last`: at both ends, and monotone in between.
    fn require_throughout(&mut self, mut series: Series, last: &Term) -> Result<(), Abandoned> {
        let mut last = last.clone();
        loop {
            let end = series.at(&last);
            self.spend(4 * effort(&end))?;
            self.guards.at_least_zero(&series.0[0]);
            self.guards.at_least_zero(&end);
            if series.0.iter().skip(2).all(Term::is_zero) {
                return Ok(());
            }
            series.0.remove(0);
            last = last - 1;
            if self
                .start_value(&(&series.0[0] + series.at(&last)))?
                .is_negative()
            {
                series.0.iter_mut().for_each(|term| *term = -&*term);
            }
        }
    }

    fn require(&mut self, guards: &[Guard], values: &mut Substitution) -> Result<(), Abandoned> {
        for guard in guards {
            let value = values.apply(&guard.value);
            self.spend(2 * effort(&value))?;
            self.guards.add(guard.relation, &value);
        }
        Ok(())
    }

    /// The present terms of the variables that a rule reads.
    fn terms_for(&self, rule: &Rule) -> Vec<(Symbol, Term)> {
        let term = |&var: &Var| (Symbol::variable(var), self.variable(var).term);
        rule.reads.iter().map(term).collect()
    }

    fn pin_all_of(&mut self, rule: &Rule) {
        for &var in &rule.reads {
            self.pin(&self.variable(var));
        }
    }

    fn pin(&mut self, traced: &Traced) {
        self.guards.zero(&(&traced.term - traced.value.clone()));
    }

    fn start_value(&self, term: &Term) -> Result<BigInt, Limit> {
        let symbols = &|symbol| match (symbol, self.arguments) {
            (Symbol::Input(position), Some(arguments)) => arguments[position].clone().into(),
            _ => self.frame.registers.value_of(symbol),
        };
        let deadline = &self.machine.limits.deadline;
        State { symbols, deadline }.value(term)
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

/// A variable's value in a trace: as it was written, or else as it was at the start.
pub(super) fn real_value(
    symbol: Symbol,
    written: &FxHashMap<Var, Traced>,
    start: Option<&Registers>,
) -> BigInt {
    match symbol {
        Symbol::Variable(var) if written.contains_key(&var) => written[&var].value.clone().into(),
        _ => start
            .map(|start| start.value_of(symbol))
            .unwrap_or_default(),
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
