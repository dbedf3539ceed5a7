//! The entry to solving recurrences, and the effort that it may take.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limit::{Deadline, deeper};
use crate::term::{
    Atom, AtomKind, Cond, Effort, End, Facts, Literal, Recurrence, Substitution, Term,
};

/// The work that one loop of the program may take, and how deeply its sub-problems may nest.
const WORK: u64 = 1_500_000;
const MAX_DEPTH: u32 = 24;

/// Finds closed forms. When it runs out of time or effort its answers are still true, but keep
/// their loops as terms.
pub(crate) struct Solver {
    deadline: Deadline,
    effort: Effort,
    depth: u32,
    /// The best form of each loop term met so far, under the facts that bear on it.
    solved: FxHashMap<(Atom, Vec<Literal>), Term>,
}

/// How a recurrence ends. The values mean something only where it halts.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub halts: Cond,
    pub values: Vec<Term>,
}

impl Solution {
    pub(super) fn total(values: Vec<Term>) -> Self {
        Self {
            halts: Cond::always(),
            values,
        }
    }

    /// `then` where `condition` holds, and else `otherwise`.
    pub(super) fn choose(condition: &Cond, then: &Self, otherwise: &Self) -> Self {
        let values = match (then.halts.is_false(), otherwise.halts.is_false()) {
            (true, _) => otherwise.values.clone(),
            (_, true) => then.values.clone(),
            _ => then
                .values
                .iter()
                .zip(&otherwise.values)
                .map(|(a, b)| condition.select(a, b))
                .collect(),
        };
        Self {
            halts: condition.choose(&then.halts, &otherwise.halts),
            values,
        }
    }

    pub(super) fn simplified(&self, facts: &Facts) -> Self {
        let halts = facts.simplify_cond(&self.halts);
        let halting = facts.assume(&halts);
        Self {
            halts,
            values: self
                .values
                .iter()
                .map(|value| halting.simplify(value))
                .collect(),
        }
    }
}

impl Solver {
    pub fn new(deadline: &Deadline) -> Self {
        Self {
            deadline: deadline.clone(),
            effort: Effort::of(0),
            depth: 0,
            solved: FxHashMap::default(),
        }
    }

    pub fn deadline(&self) -> &Deadline {
        &self.deadline
    }

    /// The end of a recurrence, wherever `facts` hold. Its starts and steps are integers there.
    pub fn solve(&mut self, recurrence: &Recurrence, facts: &Facts) -> Solution {
        self.renew_effort();
        let solution = self.attempt(|solver| {
            if let Some(solution) = solver
                .unpaired(recurrence, facts)
                .or_else(|| solver.for_any_starts(recurrence, facts))
            {
                return Some(solution);
            }
            Some(match &recurrence.end {
                End::After(count) => Solution::total(solver.counted(recurrence, count, facts)),
                End::While(_) => solver.guarded(recurrence, facts).simplified(facts),
            })
        });
        // Facts about the state can put its symbols into terms, where they would mean nothing.
        let is_stray = |term: &Term| term.mentions_any(&recurrence.state);
        let solution = solution.filter(|found| {
            !found
                .values
                .iter()
                .chain([found.halts.term()])
                .any(is_stray)
        });
        solution.unwrap_or_else(|| Solution {
            halts: recurrence.halts(),
            values: recurrence.values(),
        })
    }

    /// The term simplified, with another try at each of its loops, whose operands or facts may
    /// have become more telling.
    pub fn tidy(&mut self, term: &Term, facts: &Facts) -> Term {
        let term = facts.simplify(term);
        if term.is_closed() {
            return term;
        }
        self.renew_effort();
        let resolved =
            self.attempt(|solver| Some(solver.resolve(&term, facts, &mut FxHashMap::default())));
        resolved
            .filter(|resolved| *resolved != term)
            .map_or(term, |resolved| facts.simplify(&resolved))
    }

    pub fn tidy_cond(&mut self, condition: &Cond, facts: &Facts) -> Cond {
        condition.map(|term| self.tidy(term, facts))
    }

    /// Solves a loop with symbols in place of intricate starts, which would only slow each step.
    fn for_any_starts(&mut self, recurrence: &Recurrence, facts: &Facts) -> Option<Solution> {
        let mut plain = recurrence.clone();
        let mut hidden = Vec::new();
        for (symbol, start) in plain.state.iter().zip(&mut plain.starts) {
            if !start.is_closed() && start.as_atom().is_none() {
                let name = symbol.renamed();
                hidden.push((name, std::mem::replace(start, name.into())));
            }
        }
        let is_linear = plain
            .steps
            .iter()
            .chain([plain.condition().term()])
            .all(Term::is_linear);
        (is_linear && !hidden.is_empty()).then_some(())?;
        let solution = self.try_briefly(|solver| Some(solver.solve(&plain, facts)))?;
        (solution.halts.is_closed() && solution.values.iter().all(Term::is_closed)).then_some(())?;
        let mut reveal = Substitution::new(hidden);
        let (halts, values) = (reveal.cond(&solution.halts), reveal.all(&solution.values));
        Some(Solution { halts, values }.simplified(facts))
    }

    /// Runs a sub-problem, unless the time or effort is spent.
    pub(super) fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth >= MAX_DEPTH || self.is_spent() {
            return None;
        }

        self.depth += 1;
        let result = deeper(|| work(self));
        self.depth -= 1;
        result
    }

    /// Like [`Self::attempt`], but leaves at least half of the effort for other ideas.
    pub(super) fn try_briefly<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let whole = self.effort;
        self.effort = whole.half();
        let result = self.attempt(work);
        self.effort = whole;
        result
    }

    pub(super) fn is_spent(&self) -> bool {
        self.effort.is_spent() || self.deadline.passed()
    }

    fn renew_effort(&mut self) {
        if self.depth == 0 {
            self.effort = Effort::of(WORK);
        }
    }

    fn resolve(&mut self, term: &Term, facts: &Facts, done: &mut FxHashMap<Atom, Term>) -> Term {
        if term.is_closed() || self.is_spent() {
            return term.clone();
        }
        if let Some((test, then, otherwise)) = term.as_if()
            && test.value.is_closed()
            && facts.literals().len() < 12
        {
            let [then, otherwise] = [(true, then), (false, otherwise)].map(|(holds, branch)| {
                self.resolve(
                    &branch,
                    &facts.with(test.outcome(holds)),
                    &mut FxHashMap::default(),
                )
            });
            return test.select(&then, &otherwise);
        }
        term.map_atoms(|atom| {
            if !done.contains_key(atom) {
                let rebuilt = atom.map_operands(|operand| self.resolve(operand, facts, done));
                let value = match atom.kind() {
                    AtomKind::Loop(_) => rebuilt.map_atoms(|part| self.solve_atom(part, facts)),
                    AtomKind::Halts(_) => rebuilt.rewrite(&mut |part| self.solve_atom(part, facts)),
                    _ => rebuilt,
                };
                done.insert(atom.clone(), value);
            }
            done.get(atom).cloned()
        })
    }

    fn solve_atom(&mut self, atom: &Atom, facts: &Facts) -> Option<Term> {
        let (AtomKind::Loop(looped) | AtomKind::Halts(looped)) = atom.kind() else {
            return None;
        };
        let facts = &facts.about(atom.symbols());
        let key = |atom: &Atom| (atom.clone(), facts.literals().to_vec());
        if let Some(known) = self.solved.get(&key(atom)) {
            return Some(known.clone());
        }
        let solution = self.solve(&looped.open(facts), facts);
        let value = match atom.kind() {
            AtomKind::Halts(_) => solution.halts.term().clone(),
            _ => facts.simplify(&solution.halts.select(&solution.values[0], &Term::zero())),
        };
        if !self.is_spent() {
            // What comes out has had its try too.
            let fresh: FxHashSet<_> = value
                .atoms()
                .filter(|part| matches!(part.kind(), AtomKind::Loop(_)))
                .collect();
            self.solved.extend(
                fresh
                    .into_iter()
                    .map(|part| (key(part), part.clone().into())),
            );
            self.solved.insert(key(atom), value.clone());
        }
        Some(value)
    }
}
