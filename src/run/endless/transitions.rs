//! The ways from the head of a loop to the next head, on any state.

use rustc_hash::FxHashMap;

use crate::run::code::{Code, Instruction, Operand, Operation, Pc};
use crate::summary::Analysis;
use crate::syntax::Var;
use crate::term::{Cond, Substitution, Symbol, Term};

const MAX_TRANSITIONS: usize = 256;
const MAX_INSTRUCTIONS: usize = 20_000;

/// Its terms are over the variables at its start.
#[derive(Clone)]
pub(super) struct Transition {
    /// The index of the loop at whose head it starts.
    pub from: usize,
    /// `None` if it leaves the loop under study.
    pub to: Option<usize>,
    pub conditions: Vec<Cond>,
    values: FxHashMap<Var, Term>,
}

/// All transitions of the loop `outermost` and of those inside it, unless there are too many.
pub(super) fn transitions(
    code: &Code,
    outermost: usize,
    analysis: &mut Analysis,
) -> Option<Vec<Transition>> {
    let is_inside = |&index: &usize| code.common_loop(index, outermost) == Some(outermost);
    let start = |from: usize| {
        let transition = Transition {
            from,
            to: None,
            conditions: Vec::new(),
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
        for (pc, mut transition) in transition.step(code, pc, analysis) {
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

impl Transition {
    /// Rewrites a term in the state at its end as one in the state at its start.
    pub fn backwards(&self) -> Substitution {
        let values = self.values.iter();
        Substitution::new(values.map(|(var, term)| (Symbol::variable(*var), term.clone())))
    }

    fn step(mut self, code: &Code, pc: Pc, analysis: &mut Analysis) -> Vec<(Pc, Self)> {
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
                // If the call does not halt then neither does the run, so its value does not matter.
                let arguments = arguments.iter().map(|&operand| self.read(code, operand));
                let mut inputs = Substitution::new((0..).map(Symbol::input).zip(arguments));
                let value = analysis
                    .function(*callee)
                    .map(|known| inputs.apply(&known.value));
                self.values
                    .insert(*target, value.unwrap_or_else(|| Symbol::fresh().into()));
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
            Operand::Word(word) => num_bigint::BigUint::from(word).into(),
            Operand::Large(index) => code.constants[index].clone().into(),
        }
    }
}
