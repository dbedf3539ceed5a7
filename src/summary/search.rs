//! Searches for the least number with a property that is not monotone, such as a least divisor.
//! They are settled by trying the property at points made from the parameters.

use crate::term::{Cond, Facts, Recurrence, Symbol, Term};

const MAX_PARAMETERS: usize = 4;

/// Whether `guard` is shown to fail at some natural `pass`.
pub(crate) fn has_witness(guard: &Cond, pass: Symbol, facts: &Facts) -> bool {
    let mut parameters = guard.term().all_atoms();
    parameters.retain(|atom| !atom.mentions(pass));
    let parameters: Vec<_> = parameters
        .into_iter()
        .take(MAX_PARAMETERS)
        .map(Term::from)
        .collect();
    let mut centres = parameters.clone();
    if let [first, second, ..] = &parameters[..] {
        centres.extend([first - second, second - first, first * second]);
    }
    let mut points = centres
        .iter()
        .flat_map(|centre| (-3..=2).map(move |offset| centre + offset));
    points.any(|point| {
        facts.is_nonnegative(&point) && facts.excludes(&guard.map(|g| g.with(pass, &point)))
    })
}

/// A value that the counter of a search does not pass if the search ends at all: one from which
/// the guard, if it holds there, holds for ever.
pub(super) fn last_chance(search: &Recurrence) -> Option<Term> {
    let ([counter], [start], [step]) = (&search.state[..], &search.starts[..], &search.steps[..])
    else {
        return None;
    };
    let guard = search
        .guard()
        .filter(|_| *step == Term::from(*counter) + 1)?;
    let mut parameters = guard.term().all_atoms();
    parameters.retain(|atom| !atom.mentions(*counter) && atom.is_natural());
    let limit = Term::sum(parameters.into_iter().map(Term::from)) + start + 1;
    let at = |point: Term| guard.map(|guard| guard.with(*counter, point));
    let stays = at(limit.clone()).implies(&at(&limit + Symbol::fresh()));
    Facts::new().implies(&stays).then_some(limit)
}
