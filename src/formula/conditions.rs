//! Writes a condition as comparisons: as one, if one says the same.

use num_traits::ToPrimitive;

use super::describe::{Describer, shortest};
use super::{Formula, Op};
use crate::ir::Operator;
use crate::term::{AtomKind, Cond, Facts, Literal, Relation, Test};

/// How many comparisons are tried in place of a condition.
const MAX_SUBSTITUTES: usize = 24;
const MAX_RESIDUE: usize = 3;

impl Describer<'_> {
    /// A formula that is 1 where the condition holds, and 0 elsewhere.
    pub fn condition(&mut self, condition: &Cond, facts: &Facts) -> Option<Formula> {
        let written = self.connectives(condition, facts)?;
        if written.size() <= 3 {
            return Some(written);
        }
        let is_same = |other: &Cond| facts.are_equal(other.term(), condition.term());
        let same = substitutes(condition)
            .filter(is_same)
            .filter_map(|other| other.as_literal());
        let same: Vec<_> = same.map(|literal| self.literal(&literal, facts)).collect();
        shortest(same.into_iter().chain([Some(written)]))
    }

    pub fn literal(&mut self, Literal { test, holds }: &Literal, facts: &Facts) -> Option<Formula> {
        use Operator::{Eq, Ge, Gt, Le, Lt, Ne};
        let pick = |yes, no| if *holds { yes } else { no };
        let (operator, value) = match test.relation {
            Relation::Zero => (pick(Eq, Ne), test.value.clone()),
            Relation::AtLeastZero if is_strict(test) => (pick(Gt, Le), &test.value + 1),
            Relation::AtLeastZero => (pick(Ge, Lt), test.value.clone()),
        };
        let (operator, left, right) = match self.parts(&value, facts)? {
            (left, right) if matches!(left.op, Op::Number(_)) => (mirrored(operator), right, left),
            (left, right) => (operator, left, right),
        };
        Some(match operator {
            Le if right.is_number(0) => Formula::binary(Eq, left, right),
            Lt if right.is_number(1) => Formula::binary(Eq, left, Formula::number(0u8)),
            _ => Formula::binary(operator, left, right),
        })
    }

    fn connectives(&mut self, condition: &Cond, facts: &Facts) -> Option<Formula> {
        let Some((test, then, otherwise)) = condition.as_if() else {
            return Some(Formula::number(condition.is_true()));
        };
        let mut ways = Vec::new();
        for (holds, rest, other) in [(true, &then, &otherwise), (false, &otherwise, &then)] {
            if rest.is_false() {
                continue;
            }
            let literal = test.outcome(holds);
            let here = self.literal(&literal, facts)?;
            if rest.is_true() {
                ways.insert(0, here);
                continue;
            }
            let mut written = self.connectives(rest, &facts.with(literal))?;
            // `and` and `or` evaluate both sides, but a search may end only thanks to the test.
            if written.has_search() {
                let Some(unguarded) = self.connectives(rest, facts) else {
                    let other = self.connectives(other, &facts.with(test.outcome(!holds)))?;
                    return Some(Formula::new(Op::If, [here, written, other]));
                };
                written = unguarded;
            }
            ways.push(if other.is_true() {
                written
            } else {
                Formula::binary(Operator::And, here, written)
            });
        }
        ways.into_iter()
            .reduce(|left, right| Formula::binary(Operator::Or, left, right))
    }
}

/// Whether it is `a - b - 1 >= 0`, which is `a > b`.
fn is_strict(test: &Test) -> bool {
    test.value.constant_summand() == (-1).into()
}

/// Comparisons made from the condition's parts, equations first.
fn substitutes(condition: &Cond) -> impl Iterator<Item = Cond> {
    let (mut equations, mut others) = (Vec::new(), Vec::new());
    for atom in condition.term().all_atoms() {
        match atom.kind() {
            AtomKind::Div(dividend, divisor) => {
                let remainder = (dividend - dividend.constant_summand()).rem(divisor);
                let residues = divisor.as_integer().and_then(|d| d.to_usize()).unwrap_or(1);
                let is = |residue: usize| Cond::equal(&remainder, &residue.into());
                equations.extend((0..residues.min(MAX_RESIDUE)).map(is));
            }
            AtomKind::If(Test { value, .. }, ..) => {
                equations.extend([Cond::zero(value), Cond::zero(&(value + 1))]);
                others.extend([Cond::nonnegative(value), Cond::positive(value)]);
            }
            _ => {}
        }
    }
    let plain: Vec<_> = equations
        .into_iter()
        .chain(others)
        .take(MAX_SUBSTITUTES)
        .collect();
    let negated: Vec<_> = plain.iter().map(|condition| !condition).collect();
    plain.into_iter().chain(negated)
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
