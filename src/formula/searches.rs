//! Unbounded searches, and where a function is defined.
//!
//! The term for a search that finds nothing is 0, but `mu t [p]` is then undefined, and so is every
//! operator around it: only `if` passes over what it does not need. So a formula may reach a search
//! only where that ends, or where the function is undefined anyway.

use super::describe::{Describer, plus};
use super::{Formula, Op};
use crate::summary::{always_ends, has_witness};
use crate::term::{AtomKind, Cond, Facts, Recurrence, Symbol, Term, Test};

impl Describer<'_> {
    /// `value` where `halts` holds, and undefined elsewhere.
    pub fn partial(&mut self, halts: &Cond, value: &Term, facts: &Facts) -> Option<Formula> {
        let (halts, undefined) = (facts.simplify_cond(halts), Formula::new(Op::Undefined, []));
        let Some((test, then, otherwise)) = halts.as_if() else {
            return match halts.is_true() {
                true => self.value(value, facts),
                false => Some(undefined),
            };
        };
        let atoms = halts.term().all_atoms();
        if !atoms.iter().any(|a| matches!(a.kind(), AtomKind::Halts(_))) {
            let formula = self.value(value, &facts.assume(&halts))?;
            let domain = self.condition(&halts, facts)?;
            return Some(Formula::new(Op::If, [domain, formula, undefined]));
        }
        let mut cases = [(true, then), (false, otherwise)];
        let Some((search, ends)) = tested_loop(&test, facts) else {
            cases.sort_by_key(|(_, rest)| (rest.is_false(), !rest.is_true()));
            let condition = self.condition(&test.outcome(cases[0].0).into(), facts)?;
            let [first, second] = cases
                .map(|(holds, rest)| self.partial(&rest, value, &facts.with(test.outcome(holds))));
            return Some(Formula::new(Op::If, [condition, first?, second?]));
        };
        cases.sort_by_key(|&(holds, _)| holds != ends);
        let [(_, rest), (_, endless)] = cases;
        endless.is_false().then_some(())?;
        let (_, found) = self.search(Op::Exists, &search, facts)?;
        let formula = self.partial(&rest, value, &facts.with(test.outcome(ends)))?;
        // A search is undefined by itself where it finds nothing.
        if formula.op == Op::Least && formula.operands == found.operands {
            return Some(formula);
        }
        Some(Formula::new(Op::If, [found, formula, undefined]))
    }

    /// The value of a loop that counts up until its guard fails.
    pub fn least(&mut self, recurrence: &Recurrence, facts: &Facts) -> Option<Formula> {
        let (start, search) = self.search(Op::Least, recurrence, facts)?;
        Some(plus(start, search))
    }

    /// Where the search starts, and the search for how far it goes from there.
    fn search(
        &mut self,
        op: Op,
        recurrence: &Recurrence,
        facts: &Facts,
    ) -> Option<(Formula, Formula)> {
        let (&[counter], [start], [step]) = (
            &recurrence.state[..],
            &recurrence.starts[..],
            &recurrence.steps[..],
        ) else {
            return None;
        };
        (*step == Term::from(counter) + 1).then_some(())?;
        let distance = Symbol::fresh();
        let goes_on = recurrence
            .guard()?
            .map(|guard| guard.with(counter, start + distance));
        let may_be_reached = facts.implies(&self.halts.implies(&recurrence.halts()))
            || has_witness(&goes_on, distance, facts)
            || always_ends(recurrence, facts);
        may_be_reached.then_some(())?;
        let [name, found] =
            self.binding(distance, |describer| describer.condition(&!&goes_on, facts))?;
        Some((
            self.nonnegative(start, facts)?,
            Formula::new(op, [name, found]),
        ))
    }
}

/// If the test only asks whether a loop ends: the loop, and the test's outcome when it does.
fn tested_loop(test: &Test, facts: &Facts) -> Option<(Recurrence, bool)> {
    let atom = test.value.atoms().next()?;
    let AtomKind::Halts(looped) = atom.kind() else {
        return None;
    };
    let outcome = |halts: i32| test.of(&test.value.replace(atom, &halts.into()));
    let [ends, endless] = [1, 0].map(outcome);
    let is_decisive = ends.term().is_constant() && endless == !&ends;
    is_decisive.then(|| (looped.open(facts), ends.is_true()))
}
