//! What is always true of the atoms that a solver cannot interpret.

use super::{Atom, AtomKind, Cond, End, Facts, Loop, Recurrence, Term};

impl Atom {
    /// True statements about a power, an oracle or a loop. They may hold further atoms, but
    /// taking the lemmas of those in turn comes to an end.
    pub fn lemmas(&self) -> Vec<Cond> {
        let value = Term::from(self.clone());
        let mut lemmas = match self.kind() {
            AtomKind::Pow(base, exponent) => power_lemmas(&value, base, exponent),
            AtomKind::Loop(looped) => loop_lemmas(&value, looped),
            AtomKind::Halts(looped) => halting_lemmas(&value, &looped.open(&Facts::new())),
            _ => Vec::new(),
        };
        lemmas.retain(|lemma| !lemma.is_true());
        lemmas
    }
}

/// That a natural atom is at least 0 is not among the lemmas, since as a [`Cond`] it is just true.
fn power_lemmas(value: &Term, base: &Term, exponent: &Term) -> Vec<Cond> {
    let is = |term: &Term, number: i32| Cond::equal(term, &number.into());
    let at_least = |term: &Term, number: i32| Cond::nonnegative(&(term - number));
    vec![
        (!at_least(exponent, 1)).implies(&is(value, 1)),
        is(exponent, 1).implies(&Cond::equal(value, base)),
        is(base, 0)
            .and(&at_least(exponent, 1))
            .implies(&is(value, 0)),
        is(base, 1).implies(&is(value, 1)),
        at_least(base, 1).implies(&at_least(value, 1)),
        at_least(base, 2).implies(&Cond::less(exponent, value)),
        at_least(base, 0)
            .and(&at_least(exponent, 1))
            .implies(&Cond::at_most(base, value)),
    ]
}

fn loop_lemmas(value: &Term, looped: &Loop) -> Vec<Cond> {
    let recurrence = looped.open(&Facts::new());
    let Recurrence {
        state,
        starts,
        steps,
        end,
    } = &recurrence;
    let unchanged = Cond::equal(value, &starts[0]);
    let guard = match end {
        End::After(_) if looped.is_positive() => return vec![Cond::positive(value)],
        End::After(count) => return vec![(!Cond::positive(count)).implies(&unchanged)],
        End::While(guard) => guard,
    };
    let halts = recurrence.halts();
    let mut lemmas = vec![(!recurrence.at_start().cond(guard)).implies(&unchanged)];
    if *steps == [Term::from(state[0]) + 1] {
        let holds_at = |point: Term| guard.map(|guard| guard.with(state[0], point));
        let is_least = Cond::at_most(&starts[0], value)
            .and(&!holds_at(value.clone()))
            .and(&unchanged.or(&holds_at(value - 1)));
        lemmas.push(halts.implies(&is_least));
    } else if state.iter().skip(1).all(|&s| !guard.mentions(s)) {
        lemmas.push(halts.implies(&!guard.map(|guard| guard.with(state[0], value))));
    }
    lemmas
}

fn halting_lemmas(value: &Term, recurrence: &Recurrence) -> Vec<Cond> {
    let skipped = recurrence
        .guard()
        .map(|guard| !recurrence.at_start().cond(guard));
    let halts = Cond::positive(value);
    let mut lemmas = vec![Cond::at_most(value, &Term::one())];
    lemmas.extend(skipped.map(|skipped| skipped.implies(&halts)));
    lemmas
}
