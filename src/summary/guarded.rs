//! Loops that run while a guard holds.
//!
//! The variables that the guard depends on are the loop's *control*. Once they give the number of
//! passes, the others are a counted loop.

use super::Solver;
use super::solver::Solution;
use crate::term::{Cond, End, Facts, Recurrence, Substitution, Symbol, Term};

/// The most passes that are made one by one when the guard is decided at each.
const MAX_UNROLLED_PASSES: usize = 70;
const MAX_UNROLLED_DEPTH: u32 = 24;
const MAX_FLAG_CASES: usize = 200;

impl Solver {
    pub(super) fn guarded(&mut self, given: &Recurrence, facts: &Facts) -> Solution {
        let entered = facts.simplify_cond(&given.at_start().cond(&given.condition()));
        if entered.is_false() {
            return Solution::total(given.starts.clone());
        }
        let (recurrence, facts) = &self.with_invariants(given, facts);
        let guard = recurrence.condition();
        let goes_on = facts
            .assume(&guard)
            .simplify_cond(&recurrence.advance().cond(&guard));
        if facts.implies(&guard.implies(&goes_on)) {
            return Solution {
                halts: !entered,
                values: recurrence.starts.clone(),
            };
        }
        if facts.excludes(&guard.and(&goes_on)) {
            let once = Solution::total(self.pass_from(
                recurrence,
                &recurrence.starts,
                &facts.assume(&entered),
            ));
            return Solution::choose(&entered, &once, &Solution::total(recurrence.starts.clone()));
        }
        let control = recurrence.slice([guard.term()]);
        let shifted = self
            .rotated(recurrence, &goes_on, &entered, facts)
            .or_else(|| self.peeled(recurrence, &control, &entered, facts));
        let solved = |solution: &Solution| {
            solution.halts.is_closed() && control.iter().all(|&i| is_settled(&solution.values[i]))
        };
        match shifted {
            Some((solution, Preferred::Always)) => solution,
            Some((solution, _)) if solved(&solution) => solution,
            shifted => self
                .by_paths(recurrence, &control, facts)
                .or_else(|| self.unrolled(recurrence, facts))
                .or_else(|| {
                    shifted
                        .filter(|(_, p)| *p == Preferred::ToUnsolved)
                        .map(|(solution, _)| solution)
                })
                .unwrap_or_else(|| self.unsolved(recurrence, facts)),
        }
    }

    /// The state after one pass from `values`.
    pub(super) fn pass_from(
        &mut self,
        recurrence: &Recurrence,
        values: &[Term],
        facts: &Facts,
    ) -> Vec<Term> {
        let next = Substitution::zip(&recurrence.state, values).all(&recurrence.steps);
        next.iter().map(|value| self.tidy(value, facts)).collect()
    }

    /// Takes the last pass out of a loop whose guard only reads what the pass before has just
    /// stored, such as a flag. What is left tests the real condition.
    fn rotated(
        &mut self,
        recurrence: &Recurrence,
        goes_on: &Cond,
        entered: &Cond,
        facts: &Facts,
    ) -> Option<(Solution, Preferred)> {
        let guard = recurrence.condition();
        let tested = recurrence
            .state
            .iter()
            .zip(&recurrence.steps)
            .filter(|(s, _)| guard.mentions(**s));
        let (&flag, step) = tested.into_iter().find(|(symbol, step)| {
            !goes_on.mentions(**symbol) && (step.has_cases() || !step.mentions(**symbol))
        })?;
        let inside = facts.assume(entered);
        let mut rotated = recurrence.clone();
        rotated.end = End::While(goes_on.clone());
        let is_flag = only_sets(step, flag);
        // The guard holds at every arrival that is left, and the steps still rely on that.
        let kept = inside.assume_for_tests(&guard);
        let before_last = self.try_briefly(|solver| Some(solver.solve(&rotated, &kept)))?;
        let ending = inside.assume(&before_last.halts);
        let last = last_steps(recurrence, goes_on, &facts.assume(&guard));
        let values = self.pass_from(&last, &before_last.values, &ending);
        let solution = Solution {
            halts: before_last.halts,
            values,
        };
        let skipped = Solution::total(recurrence.starts.clone());
        let preferred = if is_flag {
            Preferred::Always
        } else {
            Preferred::ToUnsolved
        };
        Some((Solution::choose(entered, &solution, &skipped), preferred))
    }

    /// Takes the first pass out of a loop that sets one of its control variables to the same
    /// value every time.
    fn peeled(
        &mut self,
        recurrence: &Recurrence,
        control: &[usize],
        entered: &Cond,
        facts: &Facts,
    ) -> Option<(Solution, Preferred)> {
        control
            .iter()
            .find(|&&index| !recurrence.steps[index].mentions_any(&recurrence.state))?;
        let inside = facts.assume(entered);
        let rest = recurrence.restarted(self.pass_from(recurrence, &recurrence.starts, &inside));
        let solution = self.try_briefly(|solver| Some(solver.solve(&rest, &inside)))?;
        let skipped = Solution::total(recurrence.starts.clone());
        Some((
            Solution::choose(entered, &solution, &skipped),
            Preferred::IfSolved,
        ))
    }

    fn unrolled(&mut self, recurrence: &Recurrence, facts: &Facts) -> Option<Solution> {
        let mut values = recurrence.starts.clone();
        for _ in 0..MAX_UNROLLED_PASSES {
            let guard = Substitution::zip(&recurrence.state, &values).cond(recurrence.guard()?);
            let guard = self.tidy_cond(&guard, facts);
            if guard.is_false() {
                return Some(Solution::total(values));
            }
            if !guard.is_true() || !is_small(&values) || self.is_spent() {
                return None;
            }
            values = self.pass_from(recurrence, &values, facts);
        }
        None
    }
}

/// When a rearranged loop's solution is taken rather than trying the loop as it stands.
#[derive(PartialEq, Eq)]
enum Preferred {
    Always,
    /// If it is solved, or if the loop as it stands cannot be solved either.
    ToUnsolved,
    IfSolved,
}

/// Whether each case of the step is a constant or leaves the flag as it is.
fn only_sets(step: &Term, flag: Symbol) -> bool {
    let is_setting = |term: &Term| term.is_constant() || term.as_symbol() == Some(flag);
    let mut pending = vec![step.clone()];
    for _ in 0..MAX_FLAG_CASES {
        match pending.pop().map(|term| (term.as_if(), term)) {
            Some((Some((_, then, otherwise)), _)) => pending.extend([then, otherwise]),
            Some((None, term)) if is_setting(&term) => {}
            Some(_) => return false,
            None => return true,
        }
    }
    false
}

/// The recurrence with its steps simplified for the pass after which it stops.
fn last_steps(recurrence: &Recurrence, goes_on: &Cond, facts: &Facts) -> Recurrence {
    let ending = facts.assume(&!goes_on);
    let steps = recurrence
        .steps
        .iter()
        .map(|step| ending.simplify(step))
        .collect();
    Recurrence {
        steps,
        ..recurrence.clone()
    }
}

/// Whether unrolling further from these values is affordable.
pub(super) fn is_small(values: &[Term]) -> bool {
    values
        .iter()
        .all(|value| value.depth() <= MAX_UNROLLED_DEPTH && value.summands().len() <= 200)
}

/// Whether the term needs no loop to be run pass by pass until its guard fails.
pub(super) fn is_settled(term: &Term) -> bool {
    use crate::term::AtomKind::{Halts, Loop};
    term.is_closed()
        || term.all_atoms().iter().all(|atom| match atom.kind() {
            Loop(looped) | Halts(looped) => looped.count().is_some() || looped.is_monotone_search(),
            _ => true,
        })
}
