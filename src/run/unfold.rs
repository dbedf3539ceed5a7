//! A recursive function's computation, as the chain of equalities that a textbook shows.

use std::collections::VecDeque;

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::{Call, Engine, Limits, Outcome, Stepper};
use crate::ir::arithmetic::apply;
use crate::ir::{Body, Derivation, Expr, FunctionId, Origin, Program, Var, lower};
use crate::limit::deeper;

/// A longer member of the chain is of no use to a reader.
const MAX_PARTS: usize = 1_000;
/// No more than this many calls are shown of one search, sum or definition by cases.
const MAX_INNER_CALLS: usize = 200;
const INNER_WORK: u64 = 20_000;

/// Gives each member of the chain in turn. It stops short of the value if a limit is reached.
pub(crate) struct Unfolding<'a> {
    program: &'a Program,
    limits: &'a Limits,
    term: Option<Expr>,
    /// For the functions that are not unfolded, but give their value at once.
    engines: FxHashMap<FunctionId, Engine>,
    /// The call that the last rewriting took apart, if it was one.
    last_call: Option<(FunctionId, Vec<BigUint>)>,
    /// The calls made within the last one, if these are wanted and it gave its value at once.
    inner_calls: Option<VecDeque<UnfoldingStep>>,
}

/// A member of the chain, and the call that is worked out next.
pub(crate) struct UnfoldingStep {
    pub text: String,
    /// Whether it is instead a call on the way from one member to the next, such as `g(3, 0) = 1`.
    pub is_inner: bool,
    /// The line of the equation that applies.
    pub line: Option<u32>,
    pub arguments: Vec<(String, BigUint)>,
}

impl<'a> Unfolding<'a> {
    pub fn new(program: &'a Program, inputs: &[BigUint], limits: &'a Limits) -> Self {
        let mut arguments: Vec<_> = inputs.iter().cloned().map(Expr::Number).collect();
        let arity = program.functions[program.main.index()]
            .signature
            .inputs
            .len();
        arguments.resize(arity, Expr::number(0u32));
        Self {
            program,
            limits,
            term: Some(Expr::Call(program.main, arguments)),
            engines: FxHashMap::default(),
            last_call: None,
            inner_calls: None,
        }
    }

    #[must_use]
    pub fn with_inner_calls(mut self) -> Self {
        self.inner_calls = Some(VecDeque::new());
        self
    }

    fn step(
        &self,
        text: String,
        is_inner: bool,
        call: Option<(FunctionId, &[BigUint])>,
    ) -> UnfoldingStep {
        let own =
            call.filter(|(id, _)| self.program.functions[id.index()].signature.span.source == 0);
        let arguments = own.iter().flat_map(|(id, values)| {
            let signature = &self.program.functions[id.index()].signature;
            signature
                .inputs
                .iter()
                .zip(*values)
                .filter_map(|(var, value)| {
                    Some((signature.variables[(*var)?.index()].clone(), value.clone()))
                })
        });
        UnfoldingStep {
            text,
            is_inner,
            line: own.and_then(|(id, values)| self.line(id, values)),
            arguments: arguments.collect(),
        }
    }

    /// Of a function's equations, the one whose numbers on the left are these arguments, and else the
    /// one that has none there.
    fn line(&self, id: FunctionId, values: &[BigUint]) -> Option<u32> {
        let signature = &self.program.functions[id.index()].signature;
        let lines = (1..).zip(self.program.sources[0].text.lines());
        let fitting = lines.filter_map(|(number, line)| {
            let head = line
                .trim_start()
                .strip_prefix(&signature.name)?
                .trim_start()
                .strip_prefix('(')?
                .split(['=', '≃'])
                .next()?;
            let patterns = head
                .trim_end()
                .trim_end_matches(')')
                .split(',')
                .map(|it| it.trim().parse::<BigUint>().ok());
            let fixed: Vec<_> = patterns
                .zip(values)
                .filter_map(|(pattern, value)| Some(pattern? == *value))
                .collect();
            (!fixed.contains(&false)).then_some((fixed.len(), number))
        });
        let best = fitting.min_by_key(|&(fixed, number)| (std::cmp::Reverse(fixed), number));
        best.map(|it| it.1)
            .or(Some(signature.span.line))
            .filter(|&it| it > 0)
    }

    /// Notes the calls of the text's own functions that working out this one makes.
    fn note_inner_calls(&mut self, callee: FunctionId, values: &[BigUint]) {
        let (mut cfg, mut calls) = (lower(self.program), VecDeque::new());
        cfg.main = callee;
        let mut watch = |call: Call<'_>| {
            let is_it = |it: &crate::ir::Routine| {
                it.signature.origin == Origin::Own && it.signature.name == call.name
            };
            if let Some(id) = cfg
                .routines
                .iter()
                .position(is_it)
                .filter(|_| call.depth > 0 && calls.len() < MAX_INNER_CALLS)
            {
                calls.push_back(self.step(
                    call.to_string(),
                    true,
                    Some((FunctionId(id as u32), call.arguments)),
                ));
            }
        };
        Stepper::watching_calls(
            &cfg,
            values,
            &self.limits.clone().with_max_work(INNER_WORK),
            &mut watch,
        );
        self.inner_calls = Some(calls);
    }

    /// Rewrites the leftmost part whose operands are all numbers.
    fn reduce(&mut self, term: &mut Expr) -> Option<()> {
        let operands: Vec<&mut Expr> = match term {
            Expr::Number(_) | Expr::Var(_) => return None,
            Expr::Not(operand) => vec![operand],
            Expr::Binary(_, left, right) => vec![left, right],
            Expr::Call(_, arguments) => arguments.iter_mut().collect(),
        };
        let mut values = Vec::new();
        for operand in operands {
            match operand {
                Expr::Number(value) => values.push(value.clone()),
                _ => return deeper(|| self.reduce(operand)),
            }
        }
        *term = match *term {
            Expr::Binary(operator, ..) => {
                Expr::Number(apply(operator, &values[0], &values[1]).ok()?)
            }
            Expr::Call(callee, _) => {
                self.last_call = Some((callee, values.clone()));
                self.definition(callee, &values)
                    .or_else(|| self.value(callee, &values))?
            }
            _ => Expr::number(u32::from(values[0].is_zero())),
        };
        Some(())
    }

    /// The right side of the equation that applies, if there is one to show.
    fn definition(&self, callee: FunctionId, values: &[BigUint]) -> Option<Expr> {
        let function = &self.program.functions[callee.index()];
        let signature = &function.signature;
        if signature.origin == Origin::Prelude {
            return None;
        }
        let mut arguments: Vec<_> = values.iter().cloned().map(Expr::Number).collect();
        let place = |var: Var| signature.inputs.iter().position(|&it| it == Some(var));
        let filled = |expr: &Expr, arguments: &[Expr]| {
            let mut expr = expr.clone();
            expr.for_each_mut(|part| {
                if let Expr::Var(var) = *part {
                    // The one variable that is no input is a recursion's previous value.
                    *part = place(var).map_or_else(
                        || Expr::Call(callee, arguments.to_vec()),
                        |at| arguments[at].clone(),
                    );
                }
            });
            expr
        };
        let on = match &function.body {
            Body::Explicit(value) => return Some(filled(value, &arguments)),
            Body::Derived(Derivation::Composition { outer, inner }) => {
                let inner = inner.iter().map(|&it| Expr::Call(it, arguments.clone()));
                return Some(Expr::Call(*outer, inner.collect()));
            }
            Body::Recursive { on, .. } => place(*on)?,
            Body::Derived(Derivation::Recursion { .. } | Derivation::RecursionFrom { .. }) => {
                values.len().checked_sub(1)?
            }
            _ => return None,
        };
        let is_base = values[on].is_zero();
        if !is_base {
            arguments[on] = Expr::Number(&values[on] - 1u32);
        }
        Some(match (&function.body, is_base) {
            (Body::Recursive { base, .. }, true) => filled(base, &arguments),
            (Body::Recursive { step, .. }, false) => filled(step, &arguments),
            (Body::Derived(Derivation::Recursion { base, .. }), true) => {
                Expr::Call(*base, arguments[..on].to_vec())
            }
            (Body::Derived(Derivation::RecursionFrom { base, .. }), true) => {
                Expr::Number(base.clone())
            }
            (
                Body::Derived(
                    Derivation::Recursion { step, .. } | Derivation::RecursionFrom { step, .. },
                ),
                _,
            ) => {
                arguments.push(Expr::Call(callee, arguments.clone()));
                Expr::Call(*step, arguments)
            }
            _ => return None,
        })
    }

    fn value(&mut self, callee: FunctionId, values: &[BigUint]) -> Option<Expr> {
        if self.inner_calls.is_some()
            && self.program.functions[callee.index()].signature.span.source == 0
        {
            self.note_inner_calls(callee, values);
        }
        let engine = self.engines.entry(callee).or_insert_with(|| {
            let mut cfg = lower(self.program);
            cfg.main = callee;
            cfg.into()
        });
        let function = &self.program.functions[callee.index()];
        if matches!(function.body, Body::Oracle) {
            return self
                .limits
                .ask(&function.signature.name, values)
                .ok()
                .map(Expr::Number);
        }
        match engine.run(values, self.limits).outcome {
            Outcome::Halted(value) => Some(Expr::Number(value)),
            _ => None,
        }
    }

    /// An initial function with no name of its own is shown as the books write it.
    fn name(&self, id: FunctionId) -> String {
        let function = &self.program.functions[id.index()];
        let arity = function.signature.inputs.len();
        match (&function.body, function.signature.origin) {
            (Body::Derived(Derivation::Zero), Origin::Generated) => "Z".to_owned(),
            (Body::Derived(Derivation::Successor), Origin::Generated) => "S".to_owned(),
            (Body::Derived(Derivation::Projection(i)), Origin::Generated) => {
                format!("U^{arity}_{}", i + 1)
            }
            _ => function.signature.name.clone(),
        }
    }
}

impl Iterator for Unfolding<'_> {
    type Item = UnfoldingStep;

    fn next(&mut self) -> Option<UnfoldingStep> {
        if let Some(inner) = self.inner_calls.as_mut().and_then(VecDeque::pop_front) {
            return Some(inner);
        }
        let mut term = self.term.take()?;
        let names: FxHashMap<_, _> = term.callees().map(|it| (it, self.name(it))).collect();
        let main = &self.program.functions[self.program.main.index()];
        let text = term.display(&main.signature, |it| &names[&it]).to_string();
        let goes_on = !self.limits.deadline.passed() && self.reduce(&mut term).is_some();
        self.term = (goes_on && term.parts().nth(MAX_PARTS).is_none()).then_some(term);
        let call = self.last_call.take();
        Some(self.step(
            text,
            false,
            call.as_ref().map(|(id, values)| (*id, &values[..])),
        ))
    }
}
