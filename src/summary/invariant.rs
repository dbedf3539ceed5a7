//! Simple things that stay true of a loop's state, found by discarding guesses until those that
//! remain imply each other after a pass (Houdini).

use super::Solver;
use crate::term::{AtomKind, Cond, End, Facts, Recurrence, Substitution, Term, Test};

const MAX_GUESSES: usize = 32;

impl Solver {
    /// The recurrence with unchanging variables replaced by their starts and its steps simplified,
    /// and the facts with bounds on the state added.
    pub(super) fn with_invariants(
        &mut self,
        given: &Recurrence,
        facts: &Facts,
    ) -> (Recurrence, Facts) {
        let mut recurrence = given.clone();
        let fixed = unchanging(given, facts);
        let mut fix = Substitution::new(
            fixed
                .iter()
                .map(|&i| (given.state[i], given.starts[i].clone())),
        );
        recurrence.steps = fix.all(&given.steps);
        fixed
            .iter()
            .for_each(|&index| recurrence.steps[index] = given.starts[index].clone());
        if let End::While(guard) = &mut recurrence.end {
            *guard = self.tidy_cond(&fix.cond(guard), facts);
        }
        self.tidy_steps(&mut recurrence, facts);
        let bounds = if self.is_spent() {
            Vec::new()
        } else {
            bounds(&recurrence, facts)
        };
        let facts = bounds
            .iter()
            .fold(facts.clone(), |facts, bound| facts.assume_for_tests(bound));
        if !bounds.is_empty() {
            self.tidy_steps(&mut recurrence, &facts);
        }
        (recurrence, facts)
    }

    fn tidy_steps(&mut self, recurrence: &mut Recurrence, facts: &Facts) {
        let running = facts.assume(&recurrence.condition());
        for (step, start) in recurrence.steps.iter_mut().zip(&recurrence.starts) {
            if step != start {
                *step = self.tidy(step, &running);
            }
        }
    }
}

/// The indices of the variables that always equal their starts.
fn unchanging(recurrence: &Recurrence, facts: &Facts) -> Vec<usize> {
    let Recurrence {
        state,
        starts,
        steps,
        ..
    } = recurrence;
    let guard = recurrence.condition();
    let entered = facts.assume(&facts.simplify_cond(&recurrence.at_start().cond(&guard)));
    let drifts = |i: &usize| {
        let change = &steps[*i] - state[*i];
        change.is_constant() && !change.is_zero()
    };
    let mut kept: Vec<_> = (0..state.len()).filter(|i| !drifts(i)).collect();
    loop {
        let before = kept.len();
        let mut fix = Substitution::new(kept.iter().map(|&i| (state[i], starts[i].clone())));
        let guard = fix.cond(&guard);
        kept.retain(|&i| {
            let step = fix.apply(&steps[i]);
            step == starts[i] || entered.is_zero(&guard.select(&(step - &starts[i]), &Term::zero()))
        });
        if kept.len() == before {
            return kept;
        }
    }
}

/// Inequalities that hold at every arrival. They are worth having only to decide tests.
fn bounds(recurrence: &Recurrence, facts: &Facts) -> Vec<Cond> {
    let guard = recurrence.condition();
    let mut guesses = Vec::new();
    let branches = recurrence.steps.iter().any(Term::has_cases);
    let tested = branches
        .then(|| guard.term())
        .into_iter()
        .chain(&recurrence.steps);
    for atom in tested.flat_map(Term::all_atoms) {
        if let AtomKind::If(Test { value, .. }, ..) = atom.kind()
            && value.mentions_any(&recurrence.state)
        {
            guesses.extend([value.clone(), value + 1, -value - 1, -value]);
        }
    }
    let is_plain = |term: &Term| !term.has_cases() && term.is_closed();
    if !recurrence.steps.iter().all(is_plain)
        || guard.as_literal().is_none_or(|l| l.test.value.degree() > 1)
    {
        guesses.extend(
            recurrence
                .state
                .iter()
                .map(|&symbol| Term::from(symbol) - 1),
        );
    }
    let mut kept = Vec::new();
    let mut start = recurrence.at_start();
    for guess in guesses
        .iter()
        .filter(|guess| is_plain(guess))
        .map(Cond::nonnegative)
    {
        if kept.len() < MAX_GUESSES
            && !kept.contains(&guess)
            && !facts.implies(&guess)
            && facts.implies(&start.cond(&guess))
        {
            kept.push(guess);
        }
    }
    let mut advance = recurrence.advance();
    loop {
        let before = kept.len();
        let assumed = kept
            .iter()
            .fold(facts.clone(), |facts, guess| facts.assume(guess));
        kept.retain(|guess| assumed.implies(&guard.implies(&advance.cond(guess))));
        if kept.len() == before {
            return kept;
        }
    }
}
