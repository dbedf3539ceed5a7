//! The state after a given number of passes.
//!
//! The variables are solved in blocks that depend on each other in a cycle, each block after
//! those that it reads, whose closed forms make its steps depend on the pass number instead.

use num_traits::ToPrimitive;
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Solver;
use super::first_order::first_order;
use super::guarded::{is_settled, is_small};
use super::wrap::with_pass_as_state;
use crate::term::{Cond, End, Facts, Recurrence, Substitution, Symbol, Term};

const MAX_UNROLLED_PASSES: usize = 64;
/// A count that is not constant is unrolled only up to here.
const MAX_UNROLLED_CHOICES: usize = 4;

impl Solver {
    pub(super) fn counted(&mut self, given: &Recurrence, count: &Term, facts: &Facts) -> Vec<Term> {
        let count = facts.simplify(&count.max(&Term::zero()));
        let (recurrence, inside) = self.with_invariants(given, facts);
        self.after_passes(&recurrence, &count, &inside)
            .iter()
            .map(|value| facts.simplify(value))
            .collect()
    }

    /// The state after a natural number of passes, whatever the recurrence's own end is.
    pub(super) fn after_passes(
        &mut self,
        recurrence: &Recurrence,
        count: &Term,
        facts: &Facts,
    ) -> Vec<Term> {
        if few_values(count, facts).is_some_and(|most| most <= 1)
            && let Some(values) = self.unroll(recurrence, count, 1, facts)
        {
            return values;
        }
        let pass = Symbol::fresh();
        let forms = self.closed_forms(recurrence, pass, facts);
        self.forms_after_passes(recurrence, (&forms, pass), count, facts)
    }

    /// Like [`Self::after_passes`], given the closed forms and the symbol for the pass in them.
    pub(super) fn forms_after_passes(
        &mut self,
        recurrence: &Recurrence,
        (forms, pass): (&[Option<Term>], Symbol),
        count: &Term,
        facts: &Facts,
    ) -> Vec<Term> {
        let is_unsolved = forms.iter().any(Option::is_none);
        if let Some(values) = is_unsolved
            .then(|| few_values(count, facts))
            .flatten()
            .and_then(|most| self.unroll(recurrence, count, most, facts))
        {
            return values;
        }
        let mut at_end = Substitution::new([(pass, count.clone())]);
        let rest = without_solved(recurrence, forms, pass, count, facts);
        let value = |(index, form): (usize, &Option<Term>)| match form {
            Some(form) => at_end.apply(form),
            None => self.unsolved_count(&rest, index, facts),
        };
        forms.iter().enumerate().map(value).collect()
    }

    /// Each variable as a term in `pass`, where one is found.
    pub(super) fn closed_forms(
        &mut self,
        recurrence: &Recurrence,
        pass: Symbol,
        facts: &Facts,
    ) -> Vec<Option<Term>> {
        let mut forms: Vec<Option<Term>> = vec![None; recurrence.state.len()];
        for indices in blocks(recurrence) {
            let mut block = recurrence.part(&indices);
            let needed = recurrence.slice(&block.steps);
            if needed
                .iter()
                .any(|index| !indices.contains(index) && forms[*index].is_none())
            {
                continue;
            }
            let known = needed
                .iter()
                .filter_map(|&i| Some((recurrence.state[i], forms[i].clone()?)));
            let steps = Substitution::new(known).all(&block.steps);
            if steps != block.steps {
                block.steps = steps.iter().map(|step| self.tidy(step, facts)).collect();
            }
            let solved = self
                .block(&block, pass, facts)
                .or_else(|| self.branching_block(recurrence, &indices, &block, pass, facts));
            for (&index, form) in indices.iter().zip(solved.into_iter().flatten()) {
                forms[index] = Some(form);
            }
        }
        forms
    }

    /// Solves variables whose steps mention only each other and the pass number.
    pub(super) fn block(
        &mut self,
        block: &Recurrence,
        pass: Symbol,
        facts: &Facts,
    ) -> Option<Vec<Term>> {
        if let ([symbol], [start], [step]) = (&block.state[..], &block.starts[..], &block.steps[..])
            && let Some((factor, addend)) = step.linear_in(*symbol)
            && let Some(form) = first_order(start, &factor, &addend, pass)
        {
            return Some(vec![facts.simplify(&form)]);
        }
        (!self.is_spent()).then_some(())?;
        self.periodic(block, pass, facts)
            .or_else(|| self.linear_system(block, pass, facts))
            .or_else(|| self.guessed(block, pass, facts))
            .or_else(|| self.by_thresholds(block, pass, facts))
    }

    /// Solves a block with tests in its steps as a loop with several paths: together with all that
    /// it reads if that has tests too, as closed forms would hide their rhythm, or else alone.
    fn branching_block(
        &mut self,
        whole: &Recurrence,
        indices: &[usize],
        block: &Recurrence,
        pass: Symbol,
        facts: &Facts,
    ) -> Option<Vec<Term>> {
        let own: Vec<Term> = block.state.iter().map(|&symbol| symbol.into()).collect();
        let together = whole.part(&whole.slice(&own));
        let alone = with_pass_as_state(block, pass, facts);
        let candidates = [
            Some(together).filter(|t| t.state.len() > indices.len()),
            Some(alone),
        ];
        candidates.into_iter().flatten().find_map(|mut part| {
            if !part.steps.iter().any(|step| step.branches_on(&part.state)) {
                return None;
            }
            let left = Symbol::fresh();
            part.push(left, pass.into(), Term::from(left) - 1);
            part.end = End::While(Cond::positive(&left.into()));
            let branches = |&i: &usize| part.steps[i].branches_on(&part.state);
            let steering = (0..part.state.len())
                .filter(branches)
                .map(|i| part.state[i])
                .chain([left]);
            let control = part.slice(&steering.map(Term::from).collect::<Vec<_>>());
            let solution = self.try_briefly(|solver| solver.by_paths(&part, &control, facts))?;
            let position = |symbol: &Symbol| part.state.iter().position(|known| known == symbol);
            let forms = block
                .state
                .iter()
                .map(|symbol| Some(facts.simplify(&solution.values[position(symbol)?])));
            forms
                .collect::<Option<Vec<_>>>()
                .filter(|forms| forms.iter().all(is_settled))
        })
    }

    /// The state after `count` passes, where that is at most `most`.
    fn unroll(
        &mut self,
        recurrence: &Recurrence,
        count: &Term,
        most: usize,
        facts: &Facts,
    ) -> Option<Vec<Term>> {
        let mut states = vec![recurrence.starts.clone()];
        for made in 0..most {
            if !is_small(&states[made]) || self.is_spent() {
                return None;
            }
            let running = facts.assume(&facts.simplify_cond(&Cond::less(&made.into(), count)));
            states.push(self.pass_from(recurrence, &states[made], &running));
        }
        let last = states.pop()?;
        Some(
            states
                .iter()
                .enumerate()
                .rfold(last, |later, (made, values)| {
                    let goes_on = Cond::less(&made.into(), count);
                    later
                        .iter()
                        .zip(values)
                        .map(|(later, value)| goes_on.select(later, value))
                        .collect()
                }),
        )
    }
}

/// A small bound on the count, if there is one.
fn few_values(count: &Term, facts: &Facts) -> Option<usize> {
    if let Some(count) = count.as_integer() {
        return count
            .to_usize()
            .filter(|&count| count <= MAX_UNROLLED_PASSES);
    }
    let is_within = |most: &usize| facts.implies(&Cond::at_most(count, &(*most).into()));
    is_within(&MAX_UNROLLED_CHOICES).then(|| (0..=MAX_UNROLLED_CHOICES).find(is_within))?
}

/// The indices of the state in blocks, each after those that it reads.
fn blocks(recurrence: &Recurrence) -> Vec<Vec<usize>> {
    let mut reads = DiGraph::<(), ()>::new();
    recurrence.state.iter().for_each(|_| _ = reads.add_node(()));
    for (reader, step) in recurrence.steps.iter().enumerate() {
        for (read, _) in recurrence
            .state
            .iter()
            .enumerate()
            .filter(|(_, s)| step.mentions(**s))
        {
            reads.add_edge(NodeIndex::new(reader), NodeIndex::new(read), ());
        }
    }
    let indices = |block: Vec<NodeIndex>| block.into_iter().map(NodeIndex::index).collect();
    tarjan_scc(&reads).into_iter().map(indices).collect()
}

/// The recurrence with plain closed forms put in, and `pass` added as its last variable.
fn without_solved(
    recurrence: &Recurrence,
    forms: &[Option<Term>],
    pass: Symbol,
    count: &Term,
    facts: &Facts,
) -> Recurrence {
    let mut rest = Recurrence {
        end: End::After(count.clone()),
        ..recurrence.clone()
    };
    if forms.contains(&None) {
        let before_end = facts.assume_for_tests(&Cond::less(&pass.into(), count));
        let settle = |term: &Term| {
            if term.has_cases() {
                before_end.simplify(term)
            } else {
                term.clone()
            }
        };
        let plain = recurrence
            .state
            .iter()
            .zip(forms)
            .filter_map(|(&symbol, form)| {
                let form = settle(form.as_ref()?);
                (!form.branches_on(&[pass])).then_some((symbol, form))
            });
        rest.steps = Substitution::new(plain)
            .all(&recurrence.steps)
            .iter()
            .map(settle)
            .collect();
    }
    rest.push(pass, Term::zero(), Term::from(pass) + 1);
    rest
}
