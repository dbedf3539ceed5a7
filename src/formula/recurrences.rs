//! Writes a counted loop as a recurrence: `f(x1), where f(0) = 2, f(n + 1) = f(n) ^ 2 + 1`.
//!
//! The equations stand outside every case, sum and other recurrence, and one function serves all
//! its calls. So they assume nothing of the place that first needed them.

use rustc_hash::FxHashMap;

use super::describe::{Describer, plus};
use super::loops::Sequence;
use super::names::Names;
use super::{Formula, Op};
use crate::ir::Operator;
use crate::limit::Deadline;
use crate::term::{Facts, Substitution, Symbol, Term};

/// The recurrences met so far, some of them for alternatives that were not chosen.
#[derive(Default)]
pub(super) struct Definitions {
    /// For each function, its argument and its value in each equation.
    equations: Vec<Vec<(Formula, Formula)>>,
    /// The function that each loop became.
    functions: FxHashMap<Term, usize>,
}

impl Definitions {
    /// The formula with the equations that it needs, and with names for their functions.
    pub fn close(self, formula: Formula, names: &Names, deadline: &Deadline) -> Option<Formula> {
        let mut needed = Vec::new();
        note_calls(&formula, &mut needed);
        let mut parts = vec![formula];
        let mut written = 0;
        while let Some(&function) = needed.get(written) {
            names.functions().nth(written)?;
            for (argument, value) in &self.equations[function] {
                let value = value.clone().shortened(deadline);
                note_calls(&value, &mut needed);
                let head = call(function, argument.clone());
                parts.push(Formula::binary(Operator::Eq, head, value));
            }
            written += 1;
        }
        if needed.is_empty() {
            return parts.pop();
        }
        let names = needed.into_iter().zip(names.functions()).collect();
        Some(named(Formula::new(Op::Where, parts), &names))
    }

    /// Numbers for this many new functions.
    fn reserve(&mut self, count: usize) -> usize {
        let first = self.equations.len();
        self.equations.resize(first + count, Vec::new());
        first
    }
}

impl Describer<'_> {
    /// Writes `term`, which is the first value of the sequence, as a call.
    pub fn recursion(
        &mut self,
        term: &Term,
        sequence: &Sequence,
        facts: &Facts,
    ) -> Option<Formula> {
        let is_own = |symbol: &Symbol| *symbol == sequence.pass || sequence.state.contains(symbol);
        let is_closed = |term: &Term| {
            let mut symbols = term.symbols().iter();
            symbols.all(|symbol| is_own(symbol) || !self.stand_ins.contains_key(symbol))
        };
        let mut terms = sequence.starts.iter().chain(&sequence.steps);
        terms.all(is_closed).then_some(())?;
        // The one call asks for no step past the count.
        let running = match is_closed(&sequence.count) {
            true => Facts::new().assume(&sequence.is_running()),
            false => Facts::new(),
        };
        let count = self.natural(&sequence.count, facts)?;
        let function = match self.definitions.functions.get(term) {
            Some(&function) => function,
            None => self.define(sequence, &running)?,
        };
        self.definitions.functions.insert(term.clone(), function);
        Some(call(function, count))
    }

    fn define(&mut self, sequence: &Sequence, running: &Facts) -> Option<usize> {
        let pass = Formula::name(self.names.pass()?.to_owned());
        let later = |offset: usize| plus(pass.clone(), Formula::number(offset));
        self.stand_ins.insert(sequence.pass, pass.clone());
        // Each function's first values, and then its step.
        let rules: Vec<(Vec<Term>, Term)>;
        let first;
        if let Some((next, step)) = sequence.second_order() {
            let second = Substitution::zip(&sequence.state, &sequence.starts)
                .apply(&sequence.steps[0])
                .with(sequence.pass, 0);
            rules = vec![(vec![sequence.starts[0].clone(), second], step)];
            first = self.definitions.reserve(1);
            self.stand_ins.insert(next, call(first, later(1)));
        } else {
            let rule = |(start, step): (&Term, &Term)| (vec![start.clone()], step.clone());
            rules = sequence
                .starts
                .iter()
                .zip(&sequence.steps)
                .map(rule)
                .collect();
            first = self.definitions.reserve(rules.len());
        }
        for (function, &symbol) in (first..first + rules.len()).zip(&sequence.state) {
            self.stand_ins.insert(symbol, call(function, later(0)));
        }
        for (function, (starts, step)) in (first..).zip(&rules) {
            let mut equations = Vec::new();
            for (index, start) in starts.iter().enumerate() {
                equations.push((Formula::number(index), self.natural(start, &Facts::new())?));
            }
            equations.push((later(starts.len()), self.value(step, running)?));
            // Unlike a case, an equation may be evaluated where the program never gets to.
            let is_total = !equations.iter().any(|(_, value)| value.has_search());
            self.definitions.equations[function] = is_total.then_some(equations)?;
        }
        Some(first)
    }
}

fn call(function: usize, argument: Formula) -> Formula {
    Formula::new(Op::Recurrence(function), [argument])
}

/// Adds the functions that the formula calls, from left to right.
fn note_calls(formula: &Formula, needed: &mut Vec<usize>) {
    if let Op::Recurrence(function) = formula.op
        && !needed.contains(&function)
    {
        needed.push(function);
    }
    for operand in &formula.operands {
        note_calls(operand, needed);
    }
}

fn named(Formula { op, operands }: Formula, names: &FxHashMap<usize, &str>) -> Formula {
    let operands: Vec<_> = operands.into_iter().map(|f| named(f, names)).collect();
    match op {
        Op::Recurrence(function) => Formula::call(names[&function], operands),
        _ => Formula { op, operands },
    }
}
