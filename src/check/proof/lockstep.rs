//! Induction over loops that make the same number of passes.
//!
//! If equations between their variables hold at the start, and a pass keeps them and takes all
//! guards the same way, they hold at the end, and the loops end together or not at all.

use super::joint::{Basis, Equations, Group, Joint};
use super::prover::{Goal, Prover};
use crate::term::{Atom, AtomKind, Cond, End, Facts, Substitution, Term};

const MAX_LOOPS: usize = 8;

impl Prover<'_> {
    /// The goal's term with one loop written in terms of others.
    pub(super) fn with_loops_in_step(&mut self, goal: &Goal) -> Option<Term> {
        let mut groups = self.counted_groups(goal);
        groups.extend(guarded_groups(&goal.term));
        groups
            .iter()
            .find_map(|group| self.briefly(0.6, |prover| prover.in_step(group, goal)))
    }

    /// The loops with equal counts, with the deepest and then the shallowest as the follower.
    fn counted_groups(&mut self, goal: &Goal) -> Vec<Group> {
        let mut classes: Vec<(Term, Vec<Atom>)> = Vec::new();
        let atoms = goal.term.all_atoms().into_iter();
        let counted = atoms.filter_map(|atom| Some((atom.as_loop()?.count()?.clone(), atom)));
        for (count, atom) in counted.take(MAX_LOOPS) {
            let same = |(known, _): &&mut (Term, _)| {
                self.briefly(0.3, |p| p.are_equal(known, &count, &goal.facts))
            };
            match classes.iter_mut().find(same) {
                Some((_, class)) => class.push(atom),
                None => classes.push((count, vec![atom])),
            }
        }
        let orders = classes
            .into_iter()
            .filter(|(_, class)| class.len() > 1)
            .flat_map(|(_, class)| [class.clone(), class.into_iter().rev().collect()]);
        let group = |mut leaders: Vec<Atom>| {
            let followers = leaders.split_off(leaders.len() - 1);
            Group {
                leaders,
                followers,
                offset: false,
            }
        };
        orders.map(group).collect()
    }

    fn in_step(&mut self, group: &Group, goal: &Goal) -> Option<Term> {
        let joint = Joint::new(group, &goal.facts)?;
        let rows = joint.runs(&goal.facts, &self.deadline)?;
        let mut tried = Vec::new();
        for basis in [Basis::Linear, Basis::NextValues, Basis::Quadratic] {
            let equations = joint.guess(&rows, basis, &self.deadline);
            if tried.contains(&equations) || !joint.is_helped_by(&equations) {
                continue;
            }
            tried.push(equations.clone());
            let steps = self.method.len();
            if let Some(equations) = self.inductive_part(&joint, equations, &goal.facts) {
                let simpler = self.rewritten(goal, &joint, &equations);
                if weight(&simpler) < weight(&goal.term) {
                    self.method.add(joint.describe(&equations));
                    return Some(simpler);
                }
            }
            self.method.truncate(steps);
        }
        None
    }

    /// The equations that remain when those that cannot be proved are dropped.
    fn inductive_part(
        &mut self,
        joint: &Joint,
        mut equations: Equations,
        facts: &Facts,
    ) -> Option<Equations> {
        let recurrence = &joint.recurrence;
        let (mut at_start, mut advance) = (recurrence.at_start(), recurrence.advance());
        equations.retain(|(index, value)| {
            self.are_equal(&recurrence.starts[*index], &at_start.apply(value), facts)
        });
        while joint.is_helped_by(&equations) {
            let mut assume = joint.substitution(&equations);
            let guard = assume.cond(&recurrence.condition());
            if !joint
                .guards
                .iter()
                .all(|other| self.holds(&assume.cond(other).iff(&guard), facts))
            {
                return None;
            }
            let running = facts.assume(&guard);
            let failed = equations.iter().position(|(index, value)| {
                let gap = assume.apply(&(&recurrence.steps[*index] - advance.apply(value)));
                !self.is_zero(&guard.select(&gap, &Term::zero()), &running)
            });
            let Some(failed) = failed else {
                return Some(equations);
            };
            equations.remove(failed);
        }
        None
    }

    fn rewritten(&mut self, goal: &Goal, joint: &Joint, equations: &Equations) -> Term {
        let mut reduced = joint.recurrence.clone();
        let mut assume = joint.substitution(equations);
        reduced.steps = assume.all(&reduced.steps);
        if let End::While(guard) = &mut reduced.end {
            *guard = assume.cond(guard);
        }
        let end = self.solver.solve(&reduced, &goal.facts);
        let mut at_end = Substitution::zip(&reduced.state, &end.values);
        let mut new_value = |atom: &Atom| {
            let (_, first) = joint.members.iter().find(|(member, _)| member == atom)?;
            let value = at_end.apply(&assume.apply(&reduced.state[*first].into()));
            Some(match atom.kind() {
                AtomKind::Halts(_) => end.halts.term().clone(),
                _ => end.halts.select(&value, &Term::zero()),
            })
        };
        let term = goal.term.rewrite(&mut new_value);
        self.normalised(&term, &goal.facts)
    }
}

/// The atoms of each guarded loop: its last values, and whether it halts.
fn guarded_loops(term: &Term) -> Vec<Vec<Atom>> {
    let mut loops: Vec<(Cond, Vec<Atom>)> = Vec::new();
    for atom in term.all_atoms() {
        let Some(looped) = atom.as_loop().filter(|looped| looped.count().is_none()) else {
            continue;
        };
        let halts = looped.open(&Facts::new()).halts();
        match loops
            .iter_mut()
            .find(|(known, _)| *known == halts && !halts.is_true())
        {
            Some((_, atoms)) => atoms.push(atom),
            None => loops.push((halts, vec![atom])),
        }
    }
    loops.into_iter().map(|(_, atoms)| atoms).collect()
}

/// Each pair of guarded loops in both orders, and each loop's values among themselves.
fn guarded_groups(term: &Term) -> Vec<Group> {
    let mut loops = guarded_loops(term);
    loops.truncate(MAX_LOOPS);
    let mut groups = Vec::new();
    for offset in [false, true] {
        for leaders in &loops {
            let others = loops.iter().filter(|followers| *followers != leaders);
            groups.extend(others.map(|followers| Group {
                leaders: leaders.clone(),
                followers: followers.clone(),
                offset,
            }));
        }
    }
    for mut leaders in loops.into_iter().filter(|atoms| atoms.len() > 1) {
        let followers = leaders.split_off(1);
        groups.push(Group {
            leaders,
            followers,
            offset: false,
        });
    }
    groups
}

/// What a rewriting has to lower to count as progress.
fn weight(term: &Term) -> (usize, usize) {
    let atoms = term.all_atoms();
    (
        guarded_loops(term).len(),
        atoms.iter().filter_map(Atom::as_loop).count(),
    )
}
