//! Writes choices between terms: by cases, or as the operator that the cases amount to.

use super::describe::{Describer, shortest};
use super::{Formula, Op};
use crate::ir::Operator;
use crate::term::{AtomKind, Cond, Facts, Symbol, Term, Test};

const MAX_MODULUS: usize = 4;

/// A test, the term where it holds, and the term elsewhere.
type Choice = (Test, Term, Term);

impl Describer<'_> {
    /// Writes `term`, which is this choice, like [`Self::natural`].
    pub fn cases(&mut self, term: &Term, choice: &Choice, facts: &Facts) -> Option<Formula> {
        shortest([
            self.truncation(term, choice, facts),
            self.extremum(term, choice, facts),
            self.exception(choice, facts),
            self.two_cases(choice, facts),
        ])
    }

    /// `1 if …, else 0`, for a term that has no other value.
    pub fn predicate(&mut self, term: &Term, facts: &Facts) -> Option<Formula> {
        let holds = facts.simplify_cond(&Cond::positive(term));
        (!holds.term().is_constant() && facts.are_equal(term, holds.term())).then_some(())?;
        Some(self.condition(&holds, facts)?.indicator())
    }

    /// Cases on the remainder of an input that the term divides by a small number.
    pub fn by_residue(&mut self, term: &Term, facts: &Facts) -> Option<Formula> {
        let (input, modulus) = term.all_atoms().iter().find_map(|atom| match atom.kind() {
            AtomKind::Div(dividend, divisor) => match dividend.symbols() {
                &[input @ Symbol::Input(_)] => Some((input, divisor.as_usize()?)),
                _ => None,
            },
            _ => None,
        })?;
        (modulus <= MAX_MODULUS).then_some(())?;
        let (quotient, x) = (Symbol::fresh(), Term::from(input));
        let with_residue = |residue: usize| {
            let value =
                Facts::new().simplify(&term.with(input, Term::from(quotient) * modulus + residue));
            let (slope, offset) = value.linear_in(quotient)?;
            Some(slope * (&x - residue).over(&modulus.into()) + offset)
        };
        let mut cases = with_residue(modulus - 1)?;
        for residue in (0..modulus - 1).rev() {
            let is_residue = Cond::equal(&x.rem(&modulus.into()), &residue.into());
            cases = is_residue.select(&with_residue(residue)?, &cases);
        }
        self.natural(&cases, facts)
    }

    fn truncation(
        &mut self,
        term: &Term,
        (_, then, otherwise): &Choice,
        facts: &Facts,
    ) -> Option<Formula> {
        let (branch, zero) = if then.is_zero() {
            (otherwise, then)
        } else {
            (then, otherwise)
        };
        (zero.is_zero() && facts.are_equal(term, &branch.monus(zero)))
            .then(|| self.natural(branch, facts))?
    }

    fn extremum(
        &mut self,
        term: &Term,
        (_, then, otherwise): &Choice,
        facts: &Facts,
    ) -> Option<Formula> {
        (!then.has_cases() && !otherwise.has_cases()).then_some(())?;
        let meanings = [
            (Op::Min, then.min(otherwise)),
            (Op::Max, then.max(otherwise)),
        ];
        let (op, _) = meanings
            .into_iter()
            .find(|(_, meaning)| facts.are_equal(term, meaning))?;
        let mut operands = [
            self.nonnegative(then, facts)?,
            self.nonnegative(otherwise, facts)?,
        ];
        operands.sort_by_key(|operand| (matches!(operand.op, Op::Number(_)), operand.clone()));
        Some(Formula::new(op, operands))
    }

    /// One branch, except where the other one differs from it.
    fn exception(&mut self, (test, then, otherwise): &Choice, facts: &Facts) -> Option<Formula> {
        let (holds, inner, usual) = if then.as_if().is_some() {
            (true, then, otherwise)
        } else {
            (false, otherwise, then)
        };
        let (second, yes, no) = inner.as_if()?;
        let inside = facts.with(test.outcome(holds));
        let mut ways = [(true, &yes, &no), (false, &no, &yes)].into_iter();
        let (also, special, _) =
            ways.find(|(also, _, rest)| inside.with(second.outcome(!also)).are_equal(rest, usual))?;
        let both = Cond::from(test.outcome(holds)).and(&second.outcome(also).into());
        let special = self.natural(special, &inside.with(second.outcome(also)))?;
        Some(Formula::new(
            Op::If,
            [
                self.condition(&both, facts)?,
                special,
                self.natural(usual, facts)?,
            ],
        ))
    }

    fn two_cases(&mut self, (test, then, otherwise): &Choice, facts: &Facts) -> Option<Formula> {
        let mut branches = Vec::new();
        for (holds, branch) in [(true, then), (false, otherwise)] {
            let literal = test.outcome(holds);
            let value = self.natural(branch, &facts.with(literal.clone()))?;
            let condition = self.condition(&literal.into(), facts)?;
            branches.push((condition, value));
        }
        // Further cases go last; otherwise an equation is plainer than its negation.
        branches.sort_by_key(|(condition, value)| {
            (value.op == Op::If, condition.op != Op::Binary(Operator::Eq))
        });
        let [(condition, first), (_, second)] = branches.try_into().ok()?;
        Some(Formula::new(Op::If, [condition, first, second]))
    }
}
