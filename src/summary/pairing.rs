//! Loops that keep two numbers in one by Cantor's pairing, as derivations must. Such a variable
//! is replaced by its two halves, whose steps are usually simple.

use super::Solver;
use super::root::guessed_root;
use super::solver::Solution;
use crate::term::{End, Facts, Recurrence, Substitution, Symbol, Term};

impl Solver {
    pub(super) fn unpaired(&mut self, recurrence: &Recurrence, facts: &Facts) -> Option<Solution> {
        let terms = recurrence
            .steps
            .iter()
            .chain(recurrence.guard().map(|guard| guard.term()));
        let roots = terms
            .filter(|term| !term.is_closed())
            .flat_map(Term::all_atoms);
        let mut rooted =
            roots.filter(|atom| atom.as_loop().is_some_and(|l| l.is_monotone_search()));
        let index =
            rooted.find_map(|atom| recurrence.state.iter().position(|&s| atom.symbols() == [s]))?;
        let packed = recurrence.state[index];
        let (left, right) = (packed.renamed(), packed.renamed());
        let starts = halves(&recurrence.starts[index], facts).filter(|_| packed.is_natural())?;
        let mut split = Substitution::new([(packed, pair(&left.into(), &right.into()))]);
        let mut apart = recurrence.clone();
        if let End::While(guard) = &mut apart.end {
            *guard = self.tidy_cond(&split.cond(guard), facts);
        }
        let running = facts.assume(&apart.condition());
        apart.steps = recurrence
            .steps
            .iter()
            .map(|step| self.tidy(&split.apply(step), &running))
            .collect();
        let steps = halves(&apart.steps[index], &running)?;
        let ([left_start, right_start], [left_step, right_step]) = (starts, steps);
        (apart.state[index], apart.starts[index], apart.steps[index]) =
            (left, left_start, left_step);
        apart.push(right, right_start, right_step);
        let mut solution = self.solve(&apart, facts);
        let right = solution.values.pop()?;
        solution.values[index] = pair(&solution.values[index], &right);
        Some(solution)
    }
}

fn triangle(side: &Term) -> Term {
    (side * (side + 1)).over(&2.into())
}

fn pair(left: &Term, right: &Term) -> Term {
    triangle(&(left + right)) + left
}

/// The two naturals that `packed` is the pair of, if its form shows them.
fn halves(packed: &Term, facts: &Facts) -> Option<[Term; 2]> {
    let side = Symbol::fresh();
    let diagonal = guessed_root(
        &(triangle(&(Term::from(side) + 1)) - packed - 1).numerator(),
        side,
        facts,
    )?;
    let left = facts.simplify(&(packed - triangle(&diagonal)));
    let right = facts.simplify(&(diagonal - &left));
    Some([left, right])
}
