//! The ways from the head of a loop to the next head, on any state.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::floor::Floors;
use crate::ir::{FunctionId, Var};
use crate::limit::Deadline;
use crate::run::code::{Code, Instruction, Operand, Operation, Pc};
use crate::run::jump::State;
use crate::run::prepared::Prepared;
use crate::summary::Analysis;
use crate::term::{Cond, Substitution, Symbol, Term};

const MAX_TRANSITIONS: usize = 256;
const MAX_INSTRUCTIONS: usize = 20_000;

/// A callee is bounded for arguments up to each of these in turn, while the fuel lasts.
const FLOOR_CAPS: [u8; 8] = [2, 4, 6, 8, 12, 20, 40, 100];
const FLOOR_FUEL: usize = 1 << 20;

/// Its terms are over the variables at its start.
#[derive(Clone)]
pub(super) struct Transition {
    /// The index of the loop at whose head it starts.
    pub from: usize,
    /// `None` if it leaves the loop under study.
    pub to: Option<usize>,
    pub conditions: Vec<Cond>,
    /// What is known of the calls on the way that have no closed form.
    lemmas: Vec<Cond>,
    values: FxHashMap<Var, Term>,
}

/// Says what calls give. If one does not halt then neither does the run, so halting is left out.
pub(super) struct Calls<'a> {
    pub program: &'a Prepared,
    pub analysis: Analysis<'a>,
    /// Suggests the arguments from which a lower bound is worth knowing.
    pub present: State<'a>,
    pub deadline: &'a Deadline,
}

/// All transitions of the loop `outermost` and of those inside it, unless there are too many.
pub(super) fn transitions(
    code: &Code,
    outermost: usize,
    calls: &mut Calls,
) -> Option<Vec<Transition>> {
    let is_inside = |&index: &usize| code.common_loop(index, outermost) == Some(outermost);
    let start = |from: usize| {
        let transition = Transition {
            from,
            to: None,
            conditions: Vec::new(),
            lemmas: Vec::new(),
            values: FxHashMap::default(),
        };
        (code.headers[from].pc, transition)
    };
    let mut pending: Vec<_> = (0..code.headers.len())
        .filter(is_inside)
        .map(start)
        .collect();
    let mut done = Vec::new();
    for _ in 0..MAX_INSTRUCTIONS {
        let Some((pc, transition)) = pending.pop() else {
            return Some(done);
        };
        for (pc, mut transition) in transition.step(code, pc, calls) {
            match code[pc] {
                Instruction::Head { index, .. } => {
                    transition.to = Some(index).filter(is_inside);
                    done.push(transition);
                }
                Instruction::Return => done.push(transition),
                _ => pending.push((pc, transition)),
            }
        }
        if done.len() + pending.len() > MAX_TRANSITIONS {
            break;
        }
    }
    None
}

impl Calls<'_> {
    fn value(&mut self, callee: FunctionId, arguments: Vec<Term>, lemmas: &mut Vec<Cond>) -> Term {
        let summary = self.analysis.function(callee);
        if let Some(summary) = summary.filter(|summary| summary.value.is_closed()) {
            return Substitution::new((0..).map(Symbol::input).zip(arguments))
                .apply(&summary.value);
        }
        // No program can give an oracle a name with a space in it.
        let value = Term::oracle(&format!("function {}", callee.0), arguments.clone());
        let mut floors = Floors {
            program: self.program,
            fuel: FLOOR_FUEL,
        };
        let now = |argument: &Term| self.present.natural(argument, &mut 0).unwrap_or_default();
        let present: Vec<_> = arguments.iter().map(now).collect();
        for cap in FLOOR_CAPS
            .into_iter()
            .take_while(|_| !self.deadline.passed())
        {
            let least: Vec<_> = present.iter().map(|a| a.clone().min(cap.into())).collect();
            let Some(floor) = floors.of_call(callee, &least) else {
                break;
            };
            let above =
                std::iter::zip(least, &arguments).map(|(a, term)| Cond::at_most(&a.into(), term));
            lemmas.push(Cond::all(above).implies(&Cond::at_most(&floor.into(), &value)));
        }
        value
    }
}

impl Transition {
    /// What holds of the states that take it, given what is claimed of all at its start.
    pub fn given(&self, claims: &[Cond]) -> Vec<Cond> {
        [claims, &self.conditions, &self.lemmas].concat()
    }

    /// Rewrites a term in the state at its end as one in the state at its start.
    pub fn backwards(&self) -> Substitution {
        let values = self.values.iter();
        Substitution::new(values.map(|(var, term)| (Symbol::variable(*var), term.clone())))
    }

    fn step(mut self, code: &Code, pc: Pc, calls: &mut Calls) -> Vec<(Pc, Self)> {
        let next = match &code[pc] {
            Instruction::Set {
                target,
                value,
                next,
            } => {
                self.values.insert(*target, self.compute(code, value));
                next
            }
            Instruction::Call {
                target,
                callee,
                arguments,
                next,
            } => {
                let arguments: Vec<_> = arguments.iter().map(|&a| self.read(code, a)).collect();
                let value = calls.value(*callee, arguments, &mut self.lemmas);
                self.values.insert(*target, value);
                next
            }
            Instruction::Branch { test, yes, no } => {
                let holds = Cond::positive(&self.compute(code, test));
                let ways = [(no.to, !&holds), (yes.to, holds)].into_iter();
                let take = |(to, condition): (Pc, Cond)| {
                    let mut taken = self.clone();
                    taken.conditions.push(condition);
                    (to, taken)
                };
                return ways
                    .filter(|(_, condition)| !condition.is_false())
                    .map(take)
                    .collect();
            }
            Instruction::Head { next, .. } => next,
            Instruction::Return => unreachable!("a transition ends before a return"),
        };
        vec![(next.to, self)]
    }

    fn compute(&self, code: &Code, operation: &Operation) -> Term {
        let (left, right) = (
            self.read(code, operation.left),
            self.read(code, operation.right),
        );
        Term::apply(operation.operator, &left, &right)
    }

    fn read(&self, code: &Code, operand: Operand) -> Term {
        match operand {
            Operand::Register(var) => {
                let written = self.values.get(&var).cloned();
                written.unwrap_or_else(|| Symbol::variable(var).into())
            }
            Operand::Word(word) => BigUint::from(word).into(),
            Operand::Large(index) => code.constants[index].clone().into(),
        }
    }
}
