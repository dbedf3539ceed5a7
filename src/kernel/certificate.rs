//! What a certificate claims. Nothing in it is believed.

use std::collections::BTreeMap;

use super::math::{Function, Head, Math, Side, Symbol};
use super::premise::Premise;
use crate::ir::{Cfg, FunctionId, NodeId, Operator};

/// What is to be proved: that two programs compute the same partial function of `arity` inputs.
#[derive(Clone, Copy)]
pub(crate) struct Theorem<'a> {
    /// As they were lowered.
    pub programs: [&'a Cfg; 2],
    pub arity: usize,
    pub premise: &'a Premise,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RoutineId(pub Side, pub FunctionId);

/// A loop, by its routine and its header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct LoopId(pub RoutineId, pub NodeId);

#[derive(Clone, Debug, Default)]
pub(crate) struct Certificate {
    pub definitions: Vec<Definition>,
    pub contracts: BTreeMap<RoutineId, Contract>,
    pub loops: BTreeMap<LoopId, LoopClaims>,
    /// The instances that the duties of each claim may use.
    pub uses: BTreeMap<Claim, Vec<Instance>>,
}

/// A function of [`Symbol::Argument`]s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub name: String,
    pub arity: usize,
    pub value: Math,
}

/// What a routine does, in terms of its arguments. A call of one with no `computes` is followed
/// into its body.
#[derive(Clone, Debug, Default)]
pub(crate) struct Contract {
    pub computes: Option<Math>,
    /// It halts just where this holds, which is everywhere if there is none.
    pub halts_if: Option<Math>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LoopClaims {
    /// Each holds whenever the header is reached.
    pub invariants: Vec<Math>,
    /// In each pass one of these falls, and none before it rises.
    pub decreases: Vec<Math>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Claim {
    Invariant(LoopId, usize),
    Decreases(LoopId),
    Contract(RoutineId),
    Conclusion,
}

/// A lemma or a rule, by name, with what it is applied to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Instance {
    pub name: &'static str,
    pub arguments: Vec<Math>,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];
}

impl<'a> Theorem<'a> {
    pub fn on_all_inputs(programs: [&'a Cfg; 2], arity: usize) -> Self {
        Self {
            programs,
            arity,
            premise: Premise::NONE,
        }
    }

    /// By default it is about every input that a program or the premise speaks of.
    pub fn new(programs: [&'a Cfg; 2], arity: Option<usize>, premise: &'a Premise) -> Self {
        let widest = || {
            programs[0]
                .arity()
                .max(programs[1].arity())
                .max(premise.arity())
        };
        Self {
            programs,
            arity: arity.unwrap_or_else(widest),
            premise,
        }
    }

    pub fn program(&self, side: Side) -> &'a Cfg {
        self.programs[side as usize]
    }

    pub fn main(&self, side: Side) -> RoutineId {
        RoutineId(side, self.program(side).main)
    }

    pub fn routine(&self, RoutineId(side, function): RoutineId) -> &'a crate::ir::Routine {
        &self.program(side)[function]
    }

    /// The arguments with which a routine is checked: any, but for inputs past the arity.
    pub fn arguments(&self, routine: RoutineId) -> Vec<Math> {
        let mut count = self.routine(routine).signature.inputs.len();
        if routine == self.main(routine.0) {
            count = self.arity;
        }
        (0..count)
            .map(|position| Symbol::Argument(position).into())
            .collect()
    }
}

impl Certificate {
    /// The first definition that may not define a total function.
    ///
    /// The definitions fall into groups, each of which calls only itself and earlier groups. One
    /// that calls its own group must be `base if n = 0, else step` in its last argument `n`, and
    /// may make those calls only in `step` and with `n - 1` last.
    pub fn unfounded_definition(&self) -> Option<&Definition> {
        let (mut group_start, mut group_end) = (0, 0);
        for (index, definition) in self.definitions.iter().enumerate() {
            if index >= group_end {
                group_start = index;
            }
            let calls_within = |math: &Math| -> Vec<(usize, Option<Math>)> {
                let calls = math.parts().filter_map(|part| match part.head() {
                    Head::Call(Function::Defined(callee)) if *callee >= group_start => {
                        Some((*callee, part.operands().last().cloned()))
                    }
                    _ => None,
                });
                calls.collect()
            };
            let calls = calls_within(&definition.value);
            group_end = calls
                .iter()
                .fold(group_end, |end, (callee, _)| end.max(callee + 1));
            let last = Math::from(Symbol::Argument(definition.arity.saturating_sub(1)));
            let descends = match (definition.value.head(), definition.value.operands()) {
                (Head::If, [test, base, _]) => {
                    let smaller = Some(last.with(Operator::Sub, &Math::one()));
                    *test == last.not()
                        && calls_within(base).is_empty()
                        && calls.iter().all(|(_, it)| *it == smaller)
                }
                _ => false,
            };
            if !calls.is_empty() && !descends {
                return Some(definition);
            }
        }
        None
    }
}
