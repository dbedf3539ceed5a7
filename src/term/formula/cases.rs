//! Writes conditions, and choices between terms.

use super::describe::{Describer, shortest};
use super::{Formula, Op};
use crate::syntax::Operator;
use crate::term::{Cond, Facts, Literal, Relation, Term, Test};

impl Describer<'_> {
    /// Writes `term`, which is this choice, like [`Self::natural`].
    pub fn cases(
        &mut self,
        term: &Term,
        (test, then, otherwise): (Test, Term, Term),
        facts: &Facts,
    ) -> Option<Formula> {
        let mut candidates = Vec::new();
        for (branch, other) in [(&then, &otherwise), (&otherwise, &then)] {
            if other.is_zero() && facts.are_equal(term, &branch.monus(other)) {
                candidates.push(self.natural(branch, facts));
            }
        }
        // `1 if x = 0, else x` is plainer than `max(x, 1)`.
        if !tests_for_zero(&test) && !then.has_cases() && !otherwise.has_cases() {
            for (op, meaning) in [
                (Op::Min, then.min(&otherwise)),
                (Op::Max, then.max(&otherwise)),
            ] {
                if facts.are_equal(term, &meaning) {
                    let mut operands = [
                        self.natural(&then, facts)?,
                        self.natural(&otherwise, facts)?,
                    ];
                    operands.sort_by_key(|operand| {
                        (matches!(operand.op, Op::Number(_)), operand.clone())
                    });
                    candidates.push(Some(Formula::new(op, operands)));
                }
            }
        }
        candidates.push(self.choice(&test, &then, &otherwise, facts));
        shortest(candidates)
    }

    /// A formula that is 1 where the condition holds, and 0 elsewhere.
    pub fn condition(&mut self, condition: &Cond, facts: &Facts) -> Option<Formula> {
        let Some((test, then, otherwise)) = condition.as_if() else {
            return Some(Formula::number(condition.is_true()));
        };
        let [and, or] =
            [Operator::And, Operator::Or].map(|op| move |a, b| Formula::binary(op, a, b));
        let mut ways = Vec::new();
        for (holds, rest, other) in [(true, &then, &otherwise), (false, &otherwise, &then)] {
            if rest.is_false() {
                continue;
            }
            let literal = test.outcome(holds);
            let here = self.literal(&literal, facts)?;
            if rest.is_true() {
                ways.insert(0, here);
            } else {
                let rest = self.condition(rest, &facts.with(literal))?;
                ways.push(if other.is_true() {
                    rest
                } else {
                    and(here, rest)
                });
            }
        }
        ways.into_iter().reduce(or)
    }

    fn choice(
        &mut self,
        test: &Test,
        then: &Term,
        otherwise: &Term,
        facts: &Facts,
    ) -> Option<Formula> {
        let mut branches = Vec::new();
        for (holds, branch) in [(true, then), (false, otherwise)] {
            let literal = test.outcome(holds);
            branches.push((self.natural(branch, &facts.with(literal.clone()))?, literal));
        }
        // Further cases go last; otherwise an equation is plainer than its negation.
        branches.sort_by_key(|(value, literal)| {
            (value.op == Op::If, literal.holds == tests_for_zero(test))
        });
        let [(first, literal), (second, _)] = branches.try_into().ok()?;
        Some(Formula::new(
            Op::If,
            [self.literal(&literal, facts)?, first, second],
        ))
    }

    fn literal(&mut self, Literal { test, holds }: &Literal, facts: &Facts) -> Option<Formula> {
        let pick = |yes, no| if *holds { yes } else { no };
        let (operator, value) = match test.relation {
            Relation::Zero => (pick(Operator::Eq, Operator::Ne), test.value.clone()),
            Relation::AtLeastZero if is_strict(test) => {
                (pick(Operator::Gt, Operator::Le), &test.value + 1)
            }
            Relation::AtLeastZero => (pick(Operator::Ge, Operator::Lt), test.value.clone()),
        };
        let (left, right) = self.parts(&value, facts)?;
        if left.op == Op::Exists && right.is_number(0) && operator == Operator::Gt {
            return Some(left);
        }
        let is_reversed = matches!(left.op, Op::Number(_));
        let (operator, left, right) = if is_reversed {
            (mirrored(operator), right, left)
        } else {
            (operator, left, right)
        };
        let operator = match operator {
            Operator::Le if right.is_number(0) => Operator::Eq,
            Operator::Lt if right.is_number(1) => {
                return Some(Formula::binary(Operator::Eq, left, Formula::number(0u8)));
            }
            other => other,
        };
        Some(Formula::binary(operator, left, right))
    }
}

/// Whether it is `a - b - 1 >= 0`, which is `a > b`.
fn is_strict(test: &Test) -> bool {
    test.value.constant_summand() == (-1).into()
}

/// Whether the test fails exactly where a natural is 0.
fn tests_for_zero(test: &Test) -> bool {
    test.relation == Relation::AtLeastZero
        && is_strict(test)
        && Facts::new().is_nonnegative(&(&test.value + 1))
}

fn mirrored(operator: Operator) -> Operator {
    match operator {
        Operator::Lt => Operator::Gt,
        Operator::Le => Operator::Ge,
        Operator::Gt => Operator::Lt,
        Operator::Ge => Operator::Le,
        symmetric => symmetric,
    }
}
