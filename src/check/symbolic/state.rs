//! Executes one node of a graph on terms.

use crate::ir::{Edge, Expr, FunctionId, NodeId, Op, Operator, Routine, Var};
use crate::limit::{Limit, deeper};
use crate::summary::{FunctionSummary, LoopSummary};
use crate::term::{Cond, Substitution, Symbol, Term};

/// Gives the value of a call, and narrows the guard to where it returns.
pub(super) type Calls<'a> =
    &'a mut dyn FnMut(FunctionId, Vec<Term>, &mut Cond) -> Result<Term, Limit>;

#[derive(Clone)]
pub(super) struct State {
    /// Where a run gets here. The values mean nothing elsewhere.
    pub guard: Cond,
    pub values: Vec<Term>,
}

impl State {
    pub fn on_entry(routine: &Routine, arguments: &[Term], guard: Cond) -> Self {
        let mut values = vec![Term::zero(); routine.signature.variables.len()];
        for (input, argument) in routine.signature.inputs.iter().zip(arguments) {
            if let Some(var) = input {
                values[var.index()] = argument.clone();
            }
        }
        Self { guard, values }
    }

    /// The routine's result, for a state at its exit.
    pub fn result(&self, routine: &Routine) -> Term {
        let value = |var: Var| self.values[var.index()].clone();
        if !routine.is_oracle {
            return value(routine.signature.output);
        }
        let inputs = routine.signature.inputs.iter();
        Term::oracle(
            &routine.signature.name,
            inputs
                .map(|var| var.map_or_else(Term::zero, value))
                .collect(),
        )
    }

    /// Goes from a loop's header to the last arrival there.
    pub fn skip_loop(&mut self, summary: &LoopSummary) {
        let symbols = (0..).map(|index| Symbol::variable(Var(index)));
        let mut here = Substitution::new(symbols.zip(self.values.iter().cloned()));
        self.guard = here.cond(&summary.halts).and(&self.guard);
        for (var, value) in &summary.values {
            self.values[var.index()] = here.apply(value);
        }
    }

    /// The states after the node, each with its next node.
    pub fn execute(
        mut self,
        routine: &Routine,
        node: NodeId,
        calls: Calls<'_>,
    ) -> Result<Vec<(NodeId, Self)>, Limit> {
        let outcomes = match &routine.graph[node].op {
            Op::Assign(var, expr)
            | Op::LoopStart {
                counter: var,
                count: expr,
            } => {
                self.values[var.index()] = self.evaluate(expr, calls)?;
                vec![(Edge::Next, self)]
            }
            Op::Branch(test) => {
                let test = Cond::positive(&self.evaluate(test, calls)?);
                vec![
                    (Edge::True, self.assuming(&test)),
                    (Edge::False, self.assuming(&!test)),
                ]
            }
            Op::LoopTest { counter } => {
                let count = &self.values[counter.index()];
                let goes_on = Cond::positive(count);
                let mut inside = self.assuming(&goes_on);
                inside.values[counter.index()] = count - 1;
                vec![
                    (Edge::True, inside),
                    (Edge::False, self.assuming(&!goes_on)),
                ]
            }
            Op::Skip => vec![(Edge::Next, self)],
            Op::Exit => Vec::new(),
        };
        let possible = outcomes
            .into_iter()
            .filter(|(_, state)| !state.guard.is_false());
        Ok(possible
            .map(|(edge, state)| (routine.successor(node, edge), state))
            .collect())
    }

    fn assuming(&self, condition: &Cond) -> Self {
        Self {
            guard: condition.and(&self.guard),
            values: self.values.clone(),
        }
    }

    fn evaluate(&mut self, expr: &Expr, calls: Calls<'_>) -> Result<Term, Limit> {
        deeper(|| match expr {
            Expr::Number(number) => Ok(number.clone().into()),
            Expr::Var(var) => Ok(self.values[var.index()].clone()),
            Expr::Not(operand) => Ok(Term::apply(
                Operator::Eq,
                &self.evaluate(operand, calls)?,
                &Term::zero(),
            )),
            Expr::Binary(operator, left, right) => Ok(Term::apply(
                *operator,
                &self.evaluate(left, calls)?,
                &self.evaluate(right, calls)?,
            )),
            Expr::Call(callee, arguments) => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.evaluate(argument, calls));
                let arguments = arguments.collect::<Result<_, _>>()?;
                calls(*callee, arguments, &mut self.guard)
            }
        })
    }
}

/// Calls a function by its summary.
pub(super) fn call_summary(
    callee: &Routine,
    summary: &FunctionSummary,
    mut arguments: Vec<Term>,
    guard: &mut Cond,
) -> Term {
    arguments.resize(callee.signature.inputs.len(), Term::zero());
    let mut here = Substitution::new((0..).map(Symbol::input).zip(arguments));
    *guard = here.cond(&summary.halts).and(guard);
    here.apply(&summary.value)
}

/// A symbol for each of the routine's arguments.
pub(super) fn inputs(routine: &Routine) -> Vec<Term> {
    (0..routine.signature.inputs.len())
        .map(|position| Symbol::input(position).into())
        .collect()
}

/// Like [`inputs`], with 0 for each argument that no variable receives. There may be a million.
pub(super) fn received_inputs(routine: &Routine) -> Vec<Term> {
    let inputs = routine.signature.inputs.iter().enumerate();
    inputs
        .map(|(position, var)| var.map_or_else(Term::zero, |_| Symbol::input(position).into()))
        .collect()
}
