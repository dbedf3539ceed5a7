//! Proofs that a loop ends, by a quantity that falls in every pass.

use crate::term::{AtomKind, Cond, Effort, Facts, Recurrence, Term};

const MAX_CANDIDATES: usize = 40;
const WORK: u64 = 300_000;

/// A term over the state that is at least 1 before each pass but the last, and falls in each such
/// pass. So there are at most as many passes as its starting value, plus one.
pub(crate) fn ranking_function(recurrence: &Recurrence, facts: &Facts) -> Option<Term> {
    let ranks = Ranks::new(recurrence, facts);
    candidates(recurrence)
        .into_iter()
        .find(|rank| ranks.always(&ranks.falls(rank)))
}

/// Whether the loop always ends: by a ranking function, or by two in lexicographic order.
pub(crate) fn always_ends(recurrence: &Recurrence, facts: &Facts) -> bool {
    let ranks = Ranks::new(recurrence, facts);
    let candidates = candidates(recurrence);
    let never_rises = |rank: &&Term| ranks.always(&Cond::at_most(&ranks.next(rank), rank));
    candidates
        .iter()
        .any(|rank| ranks.always(&ranks.falls(rank)))
        || candidates.iter().filter(never_rises).take(3).any(|major| {
            candidates
                .iter()
                .any(|minor| ranks.always(&ranks.falls(major).or(&ranks.falls(minor))))
        })
}

struct Ranks<'a> {
    recurrence: &'a Recurrence,
    /// That a pass is made, and another after it.
    goes_on: Cond,
    facts: Facts,
    effort: Effort,
}

impl<'a> Ranks<'a> {
    fn new(recurrence: &'a Recurrence, facts: &Facts) -> Self {
        let guard = recurrence.condition();
        let facts = facts.assume(&guard);
        let goes_on = facts.simplify_cond(&guard.and(&recurrence.advance().cond(&guard)));
        Self {
            recurrence,
            goes_on,
            facts,
            effort: Effort::of(WORK),
        }
    }

    fn next(&self, rank: &Term) -> Term {
        self.recurrence.advance().apply(rank)
    }

    fn falls(&self, rank: &Term) -> Cond {
        Cond::positive(rank).and(&Cond::less(&self.next(rank), rank))
    }

    /// Tries the weaker premise first, which has fewer cases.
    fn always(&self, condition: &Cond) -> bool {
        !self.effort.is_spent()
            && (self.facts.implies(condition)
                || self.facts.implies(&self.goes_on.implies(condition)))
    }
}

/// The control variables, their sums, and the distances that the tests measure. All are integers.
fn candidates(recurrence: &Recurrence) -> Vec<Term> {
    let guard = recurrence.condition();
    let control = recurrence.part(&recurrence.slice([guard.term()]));
    let variables: Vec<Term> = control.state.iter().map(|&symbol| symbol.into()).collect();
    let mut found = variables.clone();
    for atom in [guard.term()]
        .into_iter()
        .chain(&control.steps)
        .flat_map(Term::all_atoms)
    {
        if let AtomKind::If(test, ..) = atom.kind()
            && test.value.mentions_any(&control.state)
            && test.value.is_closed()
        {
            found.extend([&test.value + 1, Term::one() - &test.value]);
        }
    }
    found.push(Term::sum(variables.clone()));
    for (index, first) in variables.iter().enumerate() {
        found.extend(variables[..index].iter().map(|second| first + second));
    }
    let mut seen = rustc_hash::FxHashSet::default();
    found.retain(|rank| seen.insert(rank.clone()));
    found.truncate(MAX_CANDIDATES);
    found
}
