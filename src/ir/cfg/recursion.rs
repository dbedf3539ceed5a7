//! The statements that a recursive definition stands for.

use std::borrow::Cow;

use super::lower::Variables;
use crate::ir::{
    Body, Derivation, Expr, Function, FunctionId, Operator, Shorthand, Statement, StatementKind,
    Var,
};

pub(super) struct Expansion<'a> {
    pub functions: &'a [Function],
    pub surely_halts: Vec<bool>,
}

impl Expansion<'_> {
    pub fn statements<'b>(
        &self,
        body: &'b Body,
        variables: &mut Variables,
    ) -> Cow<'b, [Statement]> {
        Cow::Owned(match body {
            Body::Block(block) => return Cow::Borrowed(block),
            Body::Oracle => Vec::new(),
            Body::Derived(derivation) => self.derived(derivation, variables),
            Body::Explicit(value) => result(value.clone(), variables),
            Body::Shorthand(form) => shorthand(form, variables),
            Body::Recursive { on, base, step } => {
                let counter = variables.fresh("t");
                let step = counted(step, *on, counter);
                recursion(Expr::Var(*on), counter, base.clone(), step, variables)
            }
        })
    }

    fn derived(&self, derivation: &Derivation, variables: &mut Variables) -> Vec<Statement> {
        let (span, output) = (variables.signature.span, variables.signature.output);
        let input = |input: &Option<Var>| input.map_or(Expr::number(0u32), Expr::Var);
        let mut inputs: Vec<_> = variables.signature.inputs.iter().map(input).collect();
        let (base, step) = match derivation {
            Derivation::Zero | Derivation::Successor | Derivation::Projection(_) => {
                return result(
                    initial(derivation, &inputs).unwrap_or(Expr::number(0u32)),
                    variables,
                );
            }
            Derivation::Composition { outer, inner } => {
                let arguments: Vec<_> = inner
                    .iter()
                    .map(|&function| self.apply_to_total(function, &inputs))
                    .collect();
                return result(self.apply(*outer, arguments), variables);
            }
            Derivation::Minimisation(function) => {
                inputs.push(Expr::Var(output));
                let condition = Expr::binary(
                    Operator::Ne,
                    self.apply(*function, inputs),
                    Expr::number(0u32),
                );
                let body = vec![Statement::at(span, StatementKind::increment(output))];
                return vec![Statement::at(
                    span,
                    StatementKind::While { condition, body },
                )];
            }
            Derivation::Recursion { base, step } => (
                self.apply_to_total(*base, &inputs[..inputs.len() - 1]),
                *step,
            ),
            Derivation::RecursionFrom { base, step } => (Expr::Number(base.clone()), *step),
        };
        let count = inputs.pop().expect("a recursion has an argument");
        let counter = variables.fresh("t");
        inputs.extend([Expr::Var(counter), Expr::Var(output)]);
        recursion(count, counter, base, self.apply(step, inputs), variables)
    }

    /// Writes an initial function in place, unless that would drop an argument that may not halt.
    fn apply(&self, function: FunctionId, arguments: Vec<Expr>) -> Expr {
        let is_total = |argument: &Expr| {
            argument
                .callees()
                .all(|callee| self.surely_halts[callee.index()])
        };
        let is_successor = matches!(
            self.functions[function.index()].body,
            Body::Derived(Derivation::Successor)
        );
        if arguments.iter().all(is_total) || (is_successor && arguments.len() == 1) {
            self.apply_to_total(function, &arguments)
        } else {
            Expr::Call(function, arguments)
        }
    }

    fn apply_to_total(&self, function: FunctionId, arguments: &[Expr]) -> Expr {
        let in_place = match &self.functions[function.index()].body {
            Body::Derived(derivation) => initial(derivation, arguments),
            _ => None,
        };
        in_place.unwrap_or_else(|| Expr::Call(function, arguments.to_vec()))
    }
}

fn shorthand(form: &Shorthand, variables: &mut Variables) -> Vec<Statement> {
    let (span, output) = (variables.signature.span, variables.signature.output);
    let last = Var(variables.signature.inputs.len() as u32 - 1);
    let at = |kind| Statement::at(span, kind);
    let assign = |var, value| at(StatementKind::Assign(var, value));
    match form {
        Shorthand::Cases { then, otherwise } => vec![at(StatementKind::If {
            condition: Expr::Var(last),
            then: result(then.clone(), variables),
            otherwise: result(otherwise.clone(), variables),
        })],
        Shorthand::BoundedSearch(test) => {
            let (found, fails) = ("FOUND".to_owned(), Expr::Not(Box::new(test.clone())));
            let body = vec![
                at(StatementKind::IfGoto(fails, found.clone())),
                at(StatementKind::increment(output)),
            ];
            let mark = Statement {
                labels: vec![found],
                ..at(StatementKind::Mark)
            };
            vec![
                at(StatementKind::Loop {
                    count: Expr::Var(last),
                    body,
                }),
                mark,
            ]
        }
        Shorthand::Simultaneous(strands) => {
            let counter = variables.fresh("t");
            let nexts: Vec<_> = strands.iter().map(|_| variables.fresh("next")).collect();
            let steps = strands
                .iter()
                .zip(&nexts)
                .map(|(it, &next)| assign(next, counted(&it.step, last, counter)));
            let moves = strands
                .iter()
                .zip(&nexts)
                .map(|(it, &next)| assign(it.previous, Expr::Var(next)));
            let body = steps
                .chain(moves)
                .chain([at(StatementKind::increment(counter))])
                .collect();
            let bases = strands
                .iter()
                .map(|it| assign(it.previous, it.base.clone()));
            bases
                .chain([at(StatementKind::Loop {
                    count: Expr::Var(last),
                    body,
                })])
                .collect()
        }
    }
}

/// A step with the count so far in place of the input that is recursed on.
fn counted(step: &Expr, on: Var, counter: Var) -> Expr {
    let mut step = step.clone();
    step.for_each_mut(|part| {
        if *part == Expr::Var(on) {
            *part = Expr::Var(counter);
        }
    });
    step
}

fn initial(derivation: &Derivation, arguments: &[Expr]) -> Option<Expr> {
    let argument = |index: usize| arguments.get(index).cloned().unwrap_or(Expr::number(0u32));
    match derivation {
        Derivation::Zero => Some(Expr::number(0u32)),
        Derivation::Successor => Some(Expr::binary(Operator::Add, argument(0), Expr::number(1u32))),
        Derivation::Projection(index) => Some(argument(*index)),
        _ => None,
    }
}

fn result(value: Expr, Variables { signature, .. }: &Variables) -> Vec<Statement> {
    vec![Statement::at(
        signature.span,
        StatementKind::Assign(signature.output, value),
    )]
}

fn recursion(
    count: Expr,
    counter: Var,
    base: Expr,
    step: Expr,
    variables: &Variables,
) -> Vec<Statement> {
    let span = variables.signature.span;
    let counts = step.variables().any(|var| var == counter);
    let mut body = result(step, variables);
    body.extend(counts.then(|| Statement::at(span, StatementKind::increment(counter))));
    let mut statements = result(base, variables);
    statements.push(Statement::at(span, StatementKind::Loop { count, body }));
    statements
}
