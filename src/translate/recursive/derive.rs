//! Equations as a strict derivation, in which no step is made twice.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use crate::ir::{Body, Derivation, Expr, Function, FunctionId, Origin, Signature, Span, Var};
use crate::limit::Limit;
use crate::syntax::MAX_ARITY;
use crate::translate::build::function;
use crate::translate::names::is_step_name;

/// The most steps, and the most arguments of all compositions together.
pub(super) const MAX_STEPS: usize = 1 << 21;

/// Constants up to this are added with that many successors.
pub(super) const MAX_SUCCESSORS: u32 = 4;

/// The last function is the main one, here and in the result. Steps are left without names.
pub(super) fn derive(equations: &[Function]) -> Result<Vec<Function>, Limit> {
    let mut deriver = Deriver::default();
    for equation in equations {
        let step = deriver.equation(equation)?;
        deriver.describe(step, equation);
        deriver.derived.push(step);
    }
    let main = *deriver.derived.last().expect("there is a main function");
    if matches!(deriver.steps[main.index()].body, Body::Oracle) {
        let arity = deriver.arity(main);
        let inner = (0..arity).map(|place| deriver.step(Derivation::Projection(place), arity));
        let inner = inner.collect();
        deriver.step(Derivation::Composition { outer: main, inner }, arity);
    } else {
        deriver.steps.truncate(main.index() + 1);
    }
    Ok(deriver.steps)
}

#[derive(Default)]
struct Deriver {
    steps: Vec<Function>,
    known: FxHashMap<(Derivation, usize), FunctionId>,
    /// The step for each equation so far.
    derived: Vec<FunctionId>,
    size: usize,
}

impl Deriver {
    fn equation(&mut self, equation: &Function) -> Result<FunctionId, Limit> {
        let arity = equation.signature.inputs.len();
        if arity >= MAX_ARITY || self.size > MAX_STEPS {
            return Err(Limit::Size);
        }
        let derivation = match &equation.body {
            Body::Explicit(value) => return Ok(self.expr(value, arity)),
            Body::Recursive {
                base: Expr::Number(base),
                step,
                ..
            } if arity == 1 => Derivation::RecursionFrom {
                base: base.clone(),
                step: self.expr(step, 2),
            },
            Body::Recursive { base, step, .. } => Derivation::Recursion {
                base: self.expr(base, arity - 1),
                step: self.expr(step, arity + 1),
            },
            Body::Derived(Derivation::Minimisation(test)) => {
                Derivation::Minimisation(self.derived[test.index()])
            }
            _ => {
                self.steps.push(equation.clone());
                return Ok(FunctionId(self.steps.len() as u32 - 1));
            }
        };
        Ok(self.step(derivation, arity))
    }

    /// `Var(i)` is argument `i`. The depth is small, since deep terms have been split.
    fn expr(&mut self, expr: &Expr, arity: usize) -> FunctionId {
        match expr {
            Expr::Var(var) => self.step(Derivation::Projection(var.index()), arity),
            Expr::Number(value) => self.constant(value, arity),
            Expr::Call(callee, arguments) => {
                let callee = self.derived[callee.index()];
                let is_own: fn((u32, &Expr)) -> bool = |(place, a)| *a == Expr::Var(Var(place));
                if arguments.len() == arity && (0..).zip(arguments).all(is_own) {
                    return callee;
                }
                let inner = arguments
                    .iter()
                    .map(|part| self.expr(part, arity))
                    .collect();
                self.compose(callee, inner, arity)
            }
            Expr::Binary(_, left, right) => {
                let Expr::Number(times) = &**right else {
                    unreachable!("only small constants are added");
                };
                let start =
                    (arity > 1 || **left != Expr::Var(Var(0))).then(|| self.expr(left, arity));
                self.successors(start, times.to_u32().unwrap_or(0))
            }
            Expr::Not(_) => unreachable!("negation is a helper's job"),
        }
    }

    /// A larger constant is the start of a recursion, taken at 0.
    fn constant(&mut self, value: &BigUint, arity: usize) -> FunctionId {
        let mut zero = self.step(Derivation::Zero, 1);
        if arity > 1 {
            let first = self.step(Derivation::Projection(0), arity);
            zero = self.compose(zero, vec![first], arity);
        }
        if let Some(small) = value.to_u32().filter(|&small| small <= 2) {
            return self.successors(Some(zero), small);
        }
        let (base, step) = (value.clone(), self.step(Derivation::Projection(1), 2));
        let constant = self.step(Derivation::RecursionFrom { base, step }, 1);
        self.compose(constant, vec![zero], arity)
    }

    /// Adds `times` to `start`, or with no start to the only argument.
    fn successors(&mut self, mut start: Option<FunctionId>, times: u32) -> FunctionId {
        for _ in 0..times {
            let successor = self.step(Derivation::Successor, 1);
            start = Some(start.map_or(successor, |inner| {
                self.compose(successor, vec![inner], self.arity(inner))
            }));
        }
        start.unwrap_or_else(|| self.step(Derivation::Projection(0), 1))
    }

    fn compose(&mut self, outer: FunctionId, inner: Vec<FunctionId>, arity: usize) -> FunctionId {
        self.size += inner.len();
        self.step(Derivation::Composition { outer, inner }, arity)
    }

    fn step(&mut self, derivation: Derivation, arity: usize) -> FunctionId {
        let known = self.known.entry((derivation, arity));
        *known.or_insert_with_key(|(derivation, _)| {
            self.size += arity.div_ceil(4);
            let signature = Signature {
                name: String::new(),
                origin: Origin::Own,
                span: Span::default(),
                variables: vec![String::new(); arity + 1],
                inputs: (0..arity as u32).map(Var).map(Some).collect(),
                output: Var(arity as u32),
            };
            self.steps
                .push(function(signature, Body::Derived(derivation.clone())));
            FunctionId(self.steps.len() as u32 - 1)
        })
    }

    /// The first equation to arrive at a step says what it is.
    fn describe(&mut self, step: FunctionId, equation: &Function) {
        let (step, name) = (&mut self.steps[step.index()], &equation.signature.name);
        if step.comment.is_none() && matches!(step.body, Body::Derived(_)) {
            let is_telling = !is_step_name(name) && !name.ends_with("_from");
            step.comment = equation
                .comment
                .clone()
                .or(is_telling.then(|| name.clone()));
            step.signature.span = equation.signature.span;
        }
    }

    fn arity(&self, step: FunctionId) -> usize {
        self.steps[step.index()].signature.inputs.len()
    }
}
