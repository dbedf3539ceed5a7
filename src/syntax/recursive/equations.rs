//! Builds the functions that equations define.

use super::body::{BodyBuilder, Window};
use super::library::Builder;
use super::scheme::{Case, Group, Member, Scheme};
use crate::ir::{Body, Expr, FunctionId, Operator, StatementKind, Var};
use crate::syntax::text::Shape;

impl<'a> Builder<'_, 'a, '_> {
    /// One function for each member of the group.
    pub(super) fn equations(&mut self, group: &Group<'_, 'a>) -> Option<Vec<FunctionId>> {
        let first = group[0].1[0].head;
        self.linker
            .check_arity_limit(group[0].1[0].patterns.len(), first.span)?;
        match Scheme::of(group, self.file) {
            Ok(Scheme::Explicit(case)) => Some(vec![self.explicit(&case)?]),
            Ok(Scheme::Recursion { on, members }) => {
                // Each member repeats the work of the others, so that it needs no pairing.
                let size: usize = group
                    .iter()
                    .flat_map(|(_, equations)| *equations)
                    .map(|equation| equation.value.parts().count())
                    .sum();
                self.linker
                    .expand(size.saturating_mul(members.len() - 1), first.span)?;
                (0..members.len())
                    .map(|wanted| self.recursive(on, &members, wanted))
                    .collect()
            }
            Err(problems) => {
                problems
                    .into_iter()
                    .for_each(|problem| self.linker.problems.add(problem));
                None
            }
        }
    }

    fn explicit(&mut self, case: &Case<'_, 'a>) -> Option<FunctionId> {
        let mut body = BodyBuilder::new(self, case);
        let value = body.value(case, None);
        if !body.has_statements() {
            return body.finish(Some(Body::Explicit(value)));
        }
        body.assign(body.output(), value);
        body.finish(None)
    }

    fn recursive(
        &mut self,
        on: usize,
        members: &[Member<'_, 'a>],
        wanted: usize,
    ) -> Option<FunctionId> {
        let mut body = BodyBuilder::new(self, &members[wanted].step);
        let order = members[0].bases.len();
        let values = (0..members.len()).map(|member| {
            let name = members[member].step.equation.name.text;
            let newest = if member == wanted {
                body.output()
            } else {
                body.fresh(name)
            };
            let window = std::iter::once(newest)
                .chain((1..order).map(|_| body.fresh(name)))
                .collect();
            (members[member].step.definition, window)
        });
        let mut window = Window {
            on,
            order,
            counter: Var(on as u32),
            values: values.collect(),
        };
        if let [Member { bases, step }] = members
            && let [base] = &bases[..]
            && is_expression(base)
            && is_expression(step)
        {
            let values = [base, step].map(|case| body.value(case, Some(&window)));
            body.refuse_gaps(step, base);
            let [base, step] = values;
            return body.finish(Some(Body::Recursive {
                on: window.counter,
                base,
                step,
            }));
        }
        window.counter = body.fresh("t");
        body.recursion(members, &window);
        body.refuse_gaps(&members[0].step, &members[0].bases[0]);
        body.finish(None)
    }
}

impl<'a> BodyBuilder<'_, '_, 'a, '_> {
    /// Computes the values for 0, 1, 2 and so on, and none past the one that is asked for.
    fn recursion(&mut self, members: &[Member<'_, 'a>], window: &Window) {
        let asked = || Expr::Var(Var(window.on as u32));
        self.advance(members.iter().map(|member| &member.bases[0]), window);
        for index in 1..window.order {
            let then = self.block(|this| {
                this.advance(members.iter().map(|member| &member.bases[index]), window)
            });
            let condition = Expr::binary(Operator::Ge, asked(), Expr::number(index));
            self.push(StatementKind::If {
                condition,
                then,
                otherwise: Vec::new(),
            });
        }
        let body = self.block(|this| {
            this.advance(members.iter().map(|member| &member.step), window);
            this.push(StatementKind::increment(window.counter));
        });
        let count = match window.order - 1 {
            0 => asked(),
            known => Expr::binary(Operator::Sub, asked(), Expr::number(known)),
        };
        self.push(StatementKind::Loop { count, body });
    }

    /// Evaluates one equation of each member, and only then moves the window on.
    fn advance<'c>(&mut self, cases: impl Iterator<Item = &'c Case<'c, 'a>>, window: &Window)
    where
        'a: 'c,
    {
        let is_alone = window.values.len() == 1 && window.order == 1;
        let mut next = Vec::new();
        for case in cases {
            let value = self.value(case, Some(window));
            next.push(if is_alone {
                value
            } else {
                Expr::Var(self.store("next", value))
            });
        }
        for ((_, values), value) in window.values.iter().zip(next) {
            for pair in values.windows(2).rev() {
                self.assign(pair[1], Expr::Var(pair[0]));
            }
            self.assign(values[0], value);
        }
    }
}

/// Whether the right side needs no statements.
fn is_expression(case: &Case<'_, '_>) -> bool {
    case.equation.value.parts().all(|part| match part.shape {
        Shape::Cases(_) | Shape::Binder(_) => false,
        Shape::Name(name) => !super::body::is_undefined(name),
        _ => true,
    })
}
