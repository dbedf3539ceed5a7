//! The form that goals are kept in: simplified, and with no constant added to a loop's count. So
//! a loop of `n + 1` passes shows its last pass, and meets the same loop of `n` passes.

use num_traits::ToPrimitive;

use super::prover::Prover;
use crate::term::{Atom, AtomKind, End, Facts, Substitution, Term};

const MAX_UNFOLDED_PASSES: usize = 64;
const MAX_ROUNDS: usize = 8;
const MAX_SUMMANDS: usize = 400;
const MAX_GROWTH_IN_DEPTH: u32 = 16;

impl Prover<'_> {
    pub(super) fn normalised(&mut self, term: &Term, facts: &Facts) -> Term {
        let mut term = self.solver.tidy(term, facts);
        for _ in 0..MAX_ROUNDS {
            if term.is_closed() || self.deadline.passed() {
                break;
            }
            let unfolded = term.rewrite(&mut |atom| self.unfolded(atom, facts));
            if unfolded == term {
                break;
            }
            term = self.solver.tidy(&unfolded, facts);
        }
        term
    }

    fn unfolded(&mut self, atom: &Atom, facts: &Facts) -> Option<Term> {
        let AtomKind::Loop(looped) = atom.kind() else {
            return None;
        };
        let count = looped.count()?;
        let extra = (count.constant_summand() / count.denominator()).to_usize()?;
        let base = count - extra;
        if !(1..=MAX_UNFOLDED_PASSES).contains(&extra)
            || base.is_zero()
            || !facts.is_nonnegative(&base)
        {
            return None;
        }
        let mut shorter = looped.open(facts);
        shorter.end = End::After(base.floor());
        let mut values = self.solver.solve(&shorter, facts).values;
        for _ in 0..extra {
            let next = Substitution::zip(&shorter.state, &values).all(&shorter.steps);
            values = next.iter().map(|value| facts.simplify(value)).collect();
            let deepest = Term::from(atom.clone()).depth() + MAX_GROWTH_IN_DEPTH;
            let is_large =
                |value: &Term| value.summands().len() > MAX_SUMMANDS || value.depth() > deepest;
            if values.iter().any(is_large) || self.deadline.passed() {
                return None;
            }
        }
        Some(values.swap_remove(0))
    }
}
