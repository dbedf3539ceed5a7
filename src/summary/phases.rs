//! Loops by the paths through their bodies: one path repeated, paths that follow each other in
//! phases, and rounds of phases that repeat.

use super::Solver;
use super::crossing::first_failure;
use super::solver::Solution;
use crate::term::{AtomKind, End, Facts, Recurrence, Substitution, Symbol, Term, Test};

const MAX_PATHS: usize = 16;
const MAX_ENTRY_CASES: usize = 12;
const MAX_PIVOTS: usize = 3;

impl Solver {
    /// Solves a guarded loop by splitting its body at the tests in the steps of `control`, which
    /// holds all that the guard and those steps depend on.
    pub(super) fn by_paths(
        &mut self,
        recurrence: &Recurrence,
        control: &[usize],
        facts: &Facts,
    ) -> Option<Solution> {
        let steering = recurrence.part(control);
        let branches = |step: &Term| step.branches_on(&recurrence.state);
        if !steering.steps.iter().any(branches) {
            return self.repeated(recurrence, control, facts);
        }
        if let Some(test) = test_of_parameters(&steering) {
            return self.by_cases_of(&test, recurrence, control, facts);
        }
        let cases = facts.cases(&recurrence.condition(), &steering.steps, MAX_PATHS)?;
        let paths: Vec<_> = cases
            .iter()
            .map(|case| Recurrence {
                steps: recurrence
                    .steps
                    .iter()
                    .map(|step| case.facts.simplify(step))
                    .collect(),
                end: End::While(case.condition()),
                ..recurrence.clone()
            })
            .collect();
        let is_linear = |path: &Recurrence| {
            control
                .iter()
                .all(|&i| can_be_closed(&path.steps[i], &path.state))
        };
        if !paths.iter().all(is_linear) {
            return None;
        }
        let phases = Phases {
            paths: &paths,
            control,
        };
        self.try_briefly(|solver| phases.from(solver, &recurrence.starts, facts, &[]))
            .or_else(|| self.by_rounds(recurrence, &phases, facts))
    }

    fn by_cases_of(
        &mut self,
        test: &Test,
        recurrence: &Recurrence,
        control: &[usize],
        facts: &Facts,
    ) -> Option<Solution> {
        let mut in_case = |holds| {
            let facts = facts.with(test.outcome(holds));
            let mut recurrence = recurrence.clone();
            recurrence.steps = recurrence
                .steps
                .iter()
                .map(|step| facts.simplify(step))
                .collect();
            recurrence.end = End::While(facts.simplify_cond(&recurrence.condition()));
            self.attempt(|solver| solver.by_paths(&recurrence, control, &facts))
        };
        let then = in_case(true)?;
        Some(Solution::choose(
            &test.outcome(true).into(),
            &then,
            &in_case(false)?,
        ))
    }

    /// A loop whose control takes the same steps in every pass.
    fn repeated(
        &mut self,
        recurrence: &Recurrence,
        control: &[usize],
        facts: &Facts,
    ) -> Option<Solution> {
        let pass = Symbol::fresh();
        let steering = recurrence.part(control);
        let forms = self.closed_forms(&steering, pass, facts);
        let forms: Vec<_> = forms.into_iter().collect::<Option<_>>()?;
        let guard = Substitution::zip(&steering.state, &forms).cond(&recurrence.condition());
        let (halts, passes) = first_failure(&guard, pass, facts)?;
        let halting = facts.assume(&halts);
        let passes = halting.simplify(&passes);
        let values = match halts.is_false() {
            true => recurrence.starts.clone(),
            false => self.after_passes(recurrence, &passes, &halting),
        };
        Some(Solution { halts, values })
    }

    /// Sees the loop as rounds, in each of which the other paths run until one path, the pivot,
    /// is taken once. A counter that wraps around makes such rounds, all of one length.
    fn by_rounds(
        &mut self,
        recurrence: &Recurrence,
        phases: &Phases,
        facts: &Facts,
    ) -> Option<Solution> {
        let mut pivots: Vec<_> = phases.paths.iter().collect();
        pivots.sort_by_cached_key(|path| {
            let resets = |&&i: &&usize| !path.steps[i].mentions_any(&path.state);
            std::cmp::Reverse(phases.control.iter().filter(resets).count())
        });
        pivots.into_iter().take(MAX_PIVOTS).find_map(|pivot| {
            self.try_briefly(|solver| {
                solver.rounds_ending_in(pivot, recurrence, phases.control, facts)
            })
        })
    }

    fn rounds_ending_in(
        &mut self,
        pivot: &Recurrence,
        recurrence: &Recurrence,
        control: &[usize],
        facts: &Facts,
    ) -> Option<Solution> {
        let state = &recurrence.state;
        let guard = facts.simplify_cond(&recurrence.condition().and(&!pivot.condition()));
        let others = Recurrence {
            end: End::While(guard),
            ..recurrence.clone()
        };
        let others = others.restarted(state.iter().map(|&symbol| symbol.into()).collect());
        let (others, inner_facts) = self.with_invariants(&others, facts);
        let lead_in = self
            .by_paths(&others, control, &inner_facts)?
            .simplified(facts);
        let mut after_lead_in = Substitution::zip(state, &lead_in.values);
        let rounds = Recurrence {
            steps: after_lead_in.all(&pivot.steps),
            end: End::While(lead_in.halts.and(&after_lead_in.cond(&pivot.condition()))),
            ..recurrence.clone()
        };
        let whole = self.rounds_from_start(&rounds, control, facts)?;
        let mut finish = Substitution::zip(state, &whole.values);
        let halts = whole.halts.and(&finish.cond(&lead_in.halts));
        Some(Solution {
            halts,
            values: finish.all(&lead_in.values),
        })
    }

    /// Solves the rounds if all are alike, or all but the first.
    fn rounds_from_start(
        &mut self,
        rounds: &Recurrence,
        control: &[usize],
        facts: &Facts,
    ) -> Option<Solution> {
        let alike = |solver: &mut Self, rounds: &Recurrence, facts: &Facts| {
            let (rounds, facts) = solver.with_invariants(rounds, facts);
            let settles = |&i: &usize| {
                rounds.steps[i] != rounds.starts[i] && !rounds.steps[i].mentions_any(&rounds.state)
            };
            (!control.iter().any(settles)).then(|| solver.by_paths(&rounds, control, &facts))
        };
        alike(self, rounds, facts).unwrap_or_else(|| {
            let entered = facts.simplify_cond(&rounds.at_start().cond(&rounds.condition()));
            let inside = facts.assume(&entered);
            let later = rounds.restarted(self.pass_from(rounds, &rounds.starts, &inside));
            let solution = alike(self, &later, &inside)??;
            Some(Solution::choose(
                &entered,
                &solution,
                &Solution::total(rounds.starts.clone()),
            ))
        })
    }
}

/// The paths of a loop, each as a loop of its own.
struct Phases<'a> {
    paths: &'a [Recurrence],
    control: &'a [usize],
}

impl Phases<'_> {
    /// Follows each path that can be taken from `values` for as long as it repeats, and goes on
    /// from there. Gives up if a path that is `done` can come again.
    fn from(
        &self,
        solver: &mut Solver,
        values: &[Term],
        facts: &Facts,
        done: &[usize],
    ) -> Option<Solution> {
        let mut solution = Solution::total(values.to_vec());
        let steering: Vec<_> = self
            .control
            .iter()
            .map(|&index| values[index].clone())
            .collect();
        for (index, path) in self.paths.iter().enumerate() {
            if done.last() == Some(&index) {
                continue;
            }
            let taken = Substitution::zip(&path.state, values).cond(&path.condition());
            for case in facts.cases(&taken, &steering, MAX_ENTRY_CASES)? {
                if done.contains(&index) || solver.is_spent() {
                    return None;
                }
                let starts = values
                    .iter()
                    .map(|value| case.facts.reduce(value))
                    .collect();
                let phase = Recurrence {
                    starts,
                    ..path.clone()
                };
                let rest = solver.attempt(|solver| {
                    self.through(solver, &phase, &case.facts, &[done, &[index]].concat())
                })?;
                let here = case.condition();
                solution = Solution::choose(&here, &rest, &solution);
            }
        }
        Some(solution.simplified(facts))
    }

    /// Runs a path that is known to be taken, and then the phases after it.
    fn through(
        &self,
        solver: &mut Solver,
        phase: &Recurrence,
        facts: &Facts,
        done: &[usize],
    ) -> Option<Solution> {
        let once = solver.pass_from(phase, &phase.starts, facts);
        let again = Substitution::zip(&phase.state, &once).cond(&phase.condition());
        let end = match facts.excludes(&again) {
            true => Solution::total(once),
            false => solver
                .repeated(phase, self.control, facts)?
                .simplified(facts),
        };
        if end.halts.is_false() {
            return Some(end);
        }
        let stopped = !Substitution::zip(&phase.state, &end.values).cond(&phase.condition());
        let after = facts.assume(&end.halts);
        let rest = self.from(
            solver,
            &end.values,
            &after.assume(&after.simplify_cond(&stopped)),
            done,
        )?;
        Some(Solution {
            halts: end.halts.and(&rest.halts),
            values: rest.values,
        })
    }
}

/// A test in the steps that comes out the same in every pass.
fn test_of_parameters(recurrence: &Recurrence) -> Option<Test> {
    let atoms = recurrence.steps.iter().flat_map(Term::all_atoms);
    atoms.into_iter().find_map(|atom| match atom.kind() {
        AtomKind::If(test, ..)
            if !test.value.mentions_any(&recurrence.state) && !test.value.has_cases() =>
        {
            recurrence
                .state
                .iter()
                .any(|&symbol| atom.mentions(symbol))
                .then(|| test.clone())
        }
        _ => None,
    })
}

/// A quick test that spares the search for phases where no path would have a closed form.
fn can_be_closed(step: &Term, state: &[Symbol]) -> bool {
    step.atoms().all(|atom| {
        !matches!(atom.kind(), AtomKind::Loop(l) if l.count().is_none() && !l.is_monotone_search())
            || !state.iter().any(|&symbol| atom.mentions(symbol))
    })
}
