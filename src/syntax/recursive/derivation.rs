//! Builds the steps of a derivation, and checks their arities.

use super::combinator::{Combinator, CombinatorKind, Scheme};
use super::library::{Builder, Meaning};
use crate::ir::{Body, Derivation, Expr, Function, FunctionId, Origin, Span, Var};
use crate::limit::deeper;
use crate::syntax::convention::Argument;
use crate::syntax::diagnostic::{Problem, arguments, quoted};
use crate::syntax::link::numbered_signature;
use crate::syntax::text::{Indexed, Name};

/// What a term comes to.
enum Built {
    Existing(FunctionId),
    New { arity: usize, body: Body },
}

/// An operand of a step, and its function.
type Operand<'a> = (Name<'a>, FunctionId);

struct Step<'s, 'b, 'a, 'f> {
    builder: &'s mut Builder<'b, 'a, 'f>,
    name: &'a str,
    meanings: &'s [(u32, Meaning)],
    parts: usize,
}

impl<'a> Builder<'_, 'a, '_> {
    pub(super) fn step(
        &mut self,
        name: Name<'a>,
        term: &Combinator<'a>,
        meanings: &[(u32, Meaning)],
    ) -> Option<FunctionId> {
        let text = if name.text.is_empty() { "f" } else { name.text };
        let (arity, body) = match (Step {
            builder: self,
            name: text,
            meanings,
            parts: 0,
        })
        .term(term)?
        {
            Built::New { arity, body } => (arity, body),
            Built::Existing(function) => {
                let arity = self.arity(function);
                let inputs = (0..arity as u32).map(|index| Expr::Var(Var(index)));
                (
                    arity,
                    Body::Explicit(Expr::Call(function, inputs.collect())),
                )
            }
        };
        let span = Span {
            end: term.written.span.end,
            ..name.span
        };
        self.numbered(text.to_owned(), self.file.origin, span, arity, body)
    }

    /// A projection or a constant that is applied in an expression.
    pub(super) fn indexed(&mut self, indexed: Indexed, span: Span) -> Option<FunctionId> {
        let (arity, body) = self.indexed_body(indexed, span)?;
        let name = match indexed {
            Indexed::Projection { index, .. } => format!("U{arity}_{index}"),
            Indexed::Constant { value, .. } => format!("C{arity}_{value}"),
        };
        self.numbered(name, Origin::Generated, span, arity, body)
    }

    fn indexed_body(&mut self, indexed: Indexed, span: Span) -> Option<(usize, Body)> {
        let first = usize::from(!self.file.rules.counts_from_zero);
        match indexed {
            Indexed::Constant { arity, value } => {
                Some((arity, Body::Explicit(Expr::number(value))))
            }
            Indexed::Projection { arity, index } if index >= first && index - first < arity => {
                Some((arity, Body::Derived(Derivation::Projection(index - first))))
            }
            Indexed::Projection { arity, index } => {
                let problem =
                    Problem::error(span, format!("there is no argument {index} among {arity}"));
                self.linker.refuse(problem.help(format!(
                    "`U^n_i` picks the i-th of n arguments, counting from {first}"
                )))
            }
        }
    }

    fn numbered(
        &mut self,
        name: String,
        origin: Origin,
        span: Span,
        arity: usize,
        body: Body,
    ) -> Option<FunctionId> {
        self.linker.check_arity_limit(arity, span)?;
        self.linker.expand(0, span)?;
        self.linker.add(
            Function {
                signature: numbered_signature(name, origin, span, arity),
                body,
                comment: None,
            },
            true,
        )
    }

    /// A program that reads no input counts as unary.
    fn arity(&self, function: FunctionId) -> usize {
        self.linker
            .fixed_arity(function)
            .unwrap_or_else(|| self.linker.signature(function).inputs.len().max(1))
    }
}

impl<'a> Step<'_, '_, 'a, '_> {
    fn term(&mut self, term: &Combinator<'a>) -> Option<Built> {
        let span = term.written.span;
        let (arity, derivation) = match &term.kind {
            CombinatorKind::Name => match self.meaning(term.written) {
                Meaning::Defined(index) => return self.builder.define(index).map(Built::Existing),
                Meaning::Outside => return self.builder.outside(term.written).map(Built::Existing),
                Meaning::Zero => (1, Derivation::Zero),
                Meaning::Successor => (1, Derivation::Successor),
                Meaning::Identity => (1, Derivation::Projection(0)),
            },
            CombinatorKind::Number(value) => {
                return Some(Built::New {
                    arity: 0,
                    body: Body::Explicit(Expr::Number(value.clone())),
                });
            }
            CombinatorKind::Indexed(indexed) => {
                return self
                    .builder
                    .indexed_body(*indexed, span)
                    .map(|(arity, body)| Built::New { arity, body });
            }
            CombinatorKind::Applied(Scheme::Composition, operands, stated) => {
                self.composition(operands, stated, span)?
            }
            CombinatorKind::Applied(Scheme::Recursion, operands, stated) => {
                self.recursion(operands, stated, span)?
            }
            CombinatorKind::Applied(Scheme::Rho, operands, stated) => {
                let (arity, recursion) = self.recursion(operands, stated, span)?;
                match (self.builder.file.rules.operators_on, recursion) {
                    (Some(Argument::First), Derivation::Recursion { base, step }) => {
                        return Some(Built::New {
                            arity,
                            body: on_first_argument(arity, base, step),
                        });
                    }
                    (None, _) if arity > 1 => {
                        let problem = Problem::error(
                            span,
                            "books disagree on which argument `ρ` recurses on",
                        );
                        let help = "use `--convention wikipedia` for the first, or `--convention davis` for the last";
                        return self.builder.linker.refuse(problem.help(help));
                    }
                    (_, recursion) => (arity, recursion),
                }
            }
            CombinatorKind::Applied(Scheme::Minimisation, operands, stated) => {
                let is_operator = ["μ", "µ", "mu("]
                    .iter()
                    .any(|it| term.written.text.starts_with(it));
                match self.minimisation(operands, stated, span)? {
                    (arity, Derivation::Minimisation(test))
                        if is_operator
                            && self.builder.file.rules.operators_on == Some(Argument::First) =>
                    {
                        let inputs = [arity].into_iter().chain(0..arity).map(input);
                        let body = Body::Explicit(Expr::Call(test, inputs.collect()));
                        let name = format!("{}_test", self.name);
                        let test = self.builder.numbered(
                            name,
                            Origin::Generated,
                            span,
                            arity + 1,
                            body,
                        )?;
                        (arity, Derivation::Minimisation(test))
                    }
                    search => search,
                }
            }
        };
        Some(Built::New {
            arity,
            body: Body::Derived(derivation),
        })
    }

    fn meaning(&self, name: Name<'_>) -> Meaning {
        let found = self
            .meanings
            .binary_search_by_key(&name.span.start, |&(start, _)| start);
        found.map_or(Meaning::Outside, |place| self.meanings[place].1)
    }

    fn operands(&mut self, terms: &[Combinator<'a>]) -> Option<Vec<Operand<'a>>> {
        // All are tried, so that all of their errors are reported.
        let operands: Vec<_> = terms
            .iter()
            .map(|term| deeper(|| self.operand(term)))
            .collect();
        operands.into_iter().collect()
    }

    fn operand(&mut self, term: &Combinator<'a>) -> Option<Operand<'a>> {
        let function = match self.term(term)? {
            Built::Existing(function) => function,
            Built::New { arity, body } => {
                self.parts += 1;
                let name = format!(
                    "{}_{}",
                    self.name.chars().take(60).collect::<String>(),
                    self.parts
                );
                self.builder
                    .numbered(name, Origin::Generated, term.written.span, arity, body)?
            }
        };
        Some((term.written, function))
    }

    fn composition(
        &mut self,
        terms: &[Combinator<'a>],
        stated: &[usize],
        span: Span,
    ) -> Option<(usize, Derivation)> {
        let operands = self.operands(terms)?;
        let (&outer, inner) = operands.split_first()?;
        let fixed = inner
            .iter()
            .find_map(|&(name, function)| Some((name, self.builder.linker.fixed_arity(function)?)));
        let (arity, why) = match (stated, fixed, inner) {
            (&[count, _], ..) if count != inner.len() => {
                let message = format!(
                    "`compos: {count}, …` promises {count} inner functions, but {} are listed",
                    inner.len()
                );
                return self.builder.linker.refuse(Problem::error(span, message));
            }
            (&[_, arity], ..) => (
                arity,
                format!("`compos: …, {arity}` says that each inner function takes {arity}"),
            ),
            ([], Some((first, arity)), _) => (
                arity,
                format!(
                    "all inner functions get the same arguments, and {} takes {arity}",
                    quoted(first.text)
                ),
            ),
            ([], None, [_, ..]) => (
                inner
                    .iter()
                    .map(|&(_, function)| self.builder.arity(function))
                    .max()?,
                String::new(),
            ),
            _ => {
                return self.malformed(
                    span,
                    "a composition",
                    "g, h1, h2 (compos: 2, m)` or `Cn[g, h1, h2]",
                );
            }
        };
        let mut fits = self.expect(
            outer,
            inner.len(),
            "the outer function takes one argument from each inner function",
        );
        for &operand in inner {
            fits &= self.expect(operand, arity, &why);
        }
        self.builder
            .linker
            .expand(arity.saturating_mul(self.calls_among(inner)), span)?;
        let inner = inner.iter().map(|&(_, function)| function).collect();
        fits.then_some((
            arity,
            Derivation::Composition {
                outer: outer.1,
                inner,
            },
        ))
    }

    fn recursion(
        &mut self,
        terms: &[Combinator<'a>],
        stated: &[usize],
        span: Span,
    ) -> Option<(usize, Derivation)> {
        const FROM_NUMBER: &str =
            "with no parameters, the step takes the counter and the previous value";
        match (terms, stated) {
            (
                [
                    Combinator {
                        kind: CombinatorKind::Number(base),
                        ..
                    },
                    step,
                ],
                [] | [0],
            ) => {
                let step = self.operand(step)?;
                self.expect(step, 2, FROM_NUMBER).then(|| {
                    (
                        1,
                        Derivation::RecursionFrom {
                            base: base.clone(),
                            step: step.1,
                        },
                    )
                })
            }
            ([_, _], [] | [_]) => {
                let operands = self.operands(terms)?;
                let (base, step) = (operands[0], operands[1]);
                let parameters = stated
                    .first()
                    .copied()
                    .unwrap_or_else(|| self.builder.arity(base.1));
                self.builder.linker.check_arity_limit(parameters, span)?;
                let why = match parameters {
                    0 => "with no parameters, the recursion starts from a number, as in `0, h (rec: 0)`".to_owned(),
                    _ => format!("the base case takes the parameters, and this recursion has {parameters}"),
                };
                let base_fits = self.expect(base, parameters, &why);
                let why = format!(
                    "the step takes the parameters ({parameters}), the counter and the previous value"
                );
                (self.expect(step, parameters + 2, &why) && base_fits).then_some((
                    parameters + 1,
                    Derivation::Recursion {
                        base: base.1,
                        step: step.1,
                    },
                ))
            }
            _ => self.malformed(span, "a recursion", "g, h (rec: m)` or `Pr[g, h]"),
        }
    }

    fn minimisation(
        &mut self,
        terms: &[Combinator<'a>],
        stated: &[usize],
        span: Span,
    ) -> Option<(usize, Derivation)> {
        let ([term], []) = (terms, stated) else {
            return self.malformed(span, "a search", "g (mu)` or `Mn[g]");
        };
        let (name, function) = self.operand(term)?;
        match self.builder.arity(function).checked_sub(1) {
            Some(arity) => Some((arity, Derivation::Minimisation(function))),
            None => self.builder.linker.refuse(Problem::error(
                name.span,
                format!("{} has no argument to search over", quoted(name.text)),
            )),
        }
    }

    /// How many of these functions are called with all the arguments; a projection is not.
    fn calls_among(&self, inner: &[Operand<'_>]) -> usize {
        inner
            .iter()
            .filter(|&&(_, function)| !self.builder.linker.is_projection(function))
            .count()
    }

    fn expect(&mut self, (name, function): Operand<'_>, arity: usize, why: &str) -> bool {
        let fits = self.builder.linker.accepts(function, arity);
        if !fits {
            let message = format!(
                "expected a function of {}, but {} takes {}",
                arguments(arity),
                quoted(name.text),
                self.builder.arity(function)
            );
            self.builder
                .linker
                .problems
                .add(Problem::error(name.span, message).help(why));
        }
        fits
    }

    fn malformed<T>(&mut self, span: Span, what: &str, shape: &str) -> Option<T> {
        self.builder
            .linker
            .refuse(Problem::error(span, format!("{what} is written `{shape}`")))
    }
}

/// f(0, x) = base(x) and f(t + 1, x) = step(t, f(t, x), x).
fn on_first_argument(arity: usize, base: FunctionId, step: FunctionId) -> Body {
    // The output comes after the inputs, and stands for the previous value.
    let step_inputs = [0, arity].into_iter().chain(1..arity);
    Body::Recursive {
        on: Var(0),
        base: Expr::Call(base, (1..arity).map(input).collect()),
        step: Expr::Call(step, step_inputs.map(input).collect()),
    }
}

fn input(index: usize) -> Expr {
    Expr::Var(Var(index as u32))
}
