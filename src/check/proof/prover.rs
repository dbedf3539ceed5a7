//! The order in which tactics are tried on a goal.

use std::time::Duration;

use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::method::{Method, Step};
use super::rewriting;
use super::samples::{Point, Samples};
use crate::limit::{Deadline, deeper};
use crate::smt;
use crate::summary::Solver;
use crate::term::{AtomKind, Cond, Facts, Literal, Term};

const MAX_DEPTH: u32 = 48;
const MAX_REWRITING_DEPTH: u32 = 2;
/// What Z3 gets for a goal before the other tactics have had their turn, and for a lemma.
const FIRST_LOOK: Duration = Duration::from_millis(250);
const LAST_LOOK: Duration = Duration::from_millis(1500);

pub(super) struct Prover<'a> {
    smt: &'a smt::Solver,
    pub solver: Solver,
    /// The deadline of the goal at hand.
    pub deadline: Deadline,
    pub method: Method,
    depth: u32,
    /// How many more times in a row a symbol may be split into 0 and a successor.
    pub successor_splits: u32,
    /// Goals settled, and as unproved those that are under way.
    known: FxHashMap<(Term, Vec<Literal>), bool>,
}

/// The claim that `term` is 0 wherever `facts` hold.
#[derive(Clone)]
pub(super) struct Goal {
    pub term: Term,
    pub facts: Facts,
}

impl<'a> Prover<'a> {
    pub fn new(smt: &'a smt::Solver, deadline: &Deadline) -> Self {
        Self {
            smt,
            solver: Solver::new(deadline),
            deadline: deadline.clone(),
            method: Method::default(),
            depth: 0,
            successor_splits: 3,
            known: FxHashMap::default(),
        }
    }

    pub fn are_equal(&mut self, left: &Term, right: &Term, facts: &Facts) -> bool {
        left == right || self.is_zero(&(left - right), facts)
    }

    pub fn holds(&mut self, condition: &Cond, facts: &Facts) -> bool {
        self.is_zero((!condition).term(), facts)
    }

    pub fn is_zero(&mut self, term: &Term, facts: &Facts) -> bool {
        if term.is_zero() {
            return true;
        }
        if self.depth >= MAX_DEPTH || self.deadline.passed() {
            return false;
        }
        let term = self.normalised(term, facts);
        if facts.is_zero(&term) {
            return true;
        }
        let goal = Goal {
            facts: facts.about(term.symbols()),
            term,
        };
        let key = (goal.term.clone(), goal.facts.literals().to_vec());
        if let Some(&proved) = self.known.get(&key) {
            return proved;
        }
        self.known.insert(key.clone(), false);
        let steps = self.method.len();
        self.depth += 1;
        let proved = deeper(|| self.by_tactics(&goal));
        self.depth -= 1;
        if !proved {
            self.method.truncate(steps);
        }
        self.known.insert(key, proved);
        proved
    }

    /// Runs a tactic with a part of the time that is left.
    pub fn briefly<T>(&mut self, share: f64, tactic: impl FnOnce(&mut Self) -> T) -> T {
        let shorter = self.deadline.share(share);
        let whole = std::mem::replace(&mut self.deadline, shorter);
        let result = tactic(self);
        self.deadline = whole;
        result
    }

    /// A sample point at which the goal is false.
    pub fn counterexample(&self, goal: &Goal) -> Option<Point> {
        let samples = Samples::few(goal, &self.deadline);
        let values = samples.values(&goal.term);
        let differs = values
            .iter()
            .position(|value| value.as_ref().is_some_and(|v| !v.is_zero()))?;
        Some(samples.points()[differs].clone())
    }

    fn by_tactics(&mut self, goal: &Goal) -> bool {
        if self.counterexample(goal).is_some() {
            return false;
        }
        let atoms = goal.term.all_atoms();
        let is_interpreted = atoms.iter().all(|atom| match atom.kind() {
            AtomKind::Loop(looped) => looped.is_monotone_search(),
            AtomKind::Pow(..) | AtomKind::Halts(_) => false,
            _ => true,
        });
        if is_interpreted {
            if goal.term.is_linear() {
                return self.by_solver(goal, Duration::MAX);
            }
            if self.residue_split(goal).is_none() && self.by_solver(goal, FIRST_LOOK) {
                return true;
            }
        }
        let last_look = match (self.depth, is_interpreted) {
            (1, _) => Duration::MAX,
            (_, true) => LAST_LOOK,
            (_, false) => FIRST_LOOK / 4,
        };
        self.briefly(0.9, |prover| prover.by_structure(goal))
            || self.by_rewriting(goal)
            || self.by_solver(goal, last_look)
    }

    /// A split loses nothing, so once one applies there is no going back on it.
    fn by_structure(&mut self, goal: &Goal) -> bool {
        if self.by_sequence(goal) {
            return true;
        }
        if let Some(simpler) = self.briefly(0.6, |prover| prover.with_congruent_atoms_joined(goal))
        {
            return self.is_zero(&simpler, &goal.facts);
        }
        if let Some(simpler) = self.briefly(0.6, |prover| prover.with_loops_in_step(goal)) {
            return self.is_zero(&simpler, &goal.facts);
        }
        if let Some(simpler) = goal.with_remainder_moved_out()
            && self.briefly(0.5, |prover| prover.is_zero(&simpler, &goal.facts))
        {
            self.method.add(Step::Modular);
            return true;
        }
        if let Some(split) = self.residue_split(goal) {
            return self.in_each_case(split, Step::Residues);
        }
        if let Some(split) = self.test_split(goal) {
            return self.in_each_case(split, Step::Cases);
        }
        self.briefly(0.7, |prover| prover.by_known_remainder(goal)) || self.by_successor_split(goal)
    }

    fn by_rewriting(&mut self, goal: &Goal) -> bool {
        let proved = self.depth <= MAX_REWRITING_DEPTH
            && rewriting::vanishes(&goal.term, &goal.facts, &self.deadline.within(FIRST_LOOK));
        if proved {
            self.method.add(Step::Rewriting);
        }
        proved
    }

    fn by_solver(&mut self, goal: &Goal, time: Duration) -> bool {
        let assumed: Vec<_> = goal
            .facts
            .literals()
            .iter()
            .cloned()
            .map(Cond::from)
            .collect();
        let proved = self.smt.proves(
            &assumed,
            &Cond::zero(&goal.term),
            &self.deadline.within(time),
        );
        if proved {
            self.method.add(Step::Solver);
        }
        proved
    }
}
