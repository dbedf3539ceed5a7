//! The best terms for loops that have no closed form.

use num_integer::Integer;

use super::Solver;
use super::conserved::by_conservation;
use super::crossing::first_failure;
use super::ranking::always_ends;
use super::search::has_witness;
use super::solver::Solution;
use crate::term::{Atom, AtomKind, Cond, End, Facts, Recurrence, Substitution, Symbol, Term};

impl Solver {
    /// A guarded loop as terms. What has a closed form in the number of passes uses it, so that
    /// a search is the same term however its counters are kept.
    pub(super) fn unsolved(&mut self, recurrence: &Recurrence, facts: &Facts) -> Solution {
        let pass = Symbol::fresh();
        let forms = self.try_briefly(|solver| Some(solver.closed_forms(recurrence, pass, facts)));
        let forms = forms.unwrap_or_else(|| vec![None; recurrence.state.len()]);
        let plain = recurrence
            .state
            .iter()
            .zip(&forms)
            .filter_map(|(&symbol, form)| {
                Some((
                    symbol,
                    form.clone().filter(|form| !form.branches_on(&[pass]))?,
                ))
            });
        let mut by_pass = Substitution::new(plain);
        let guard = self.tidy_cond(&by_pass.cond(&recurrence.condition()), facts);
        let steps = by_pass.all(&recurrence.steps);
        let mut rest = Recurrence {
            steps,
            end: End::While(guard.clone()),
            ..recurrence.clone()
        };
        rest.push(pass, Term::zero(), Term::from(pass) + 1);
        let is_search = !guard.term().mentions_any(&recurrence.state);
        let ends =
            || always_ends(recurrence, facts) || is_search && has_witness(&guard, pass, facts);
        let halts = if !self.deadline().passed() && ends() {
            Cond::always()
        } else {
            rest.halts()
        };
        let passes = passes_of_division(recurrence, facts)
            .unwrap_or_else(|| rest.value(recurrence.state.len()));
        if is_search {
            return Solution {
                values: self.forms_after_passes(recurrence, (&forms, pass), &passes, facts),
                halts,
            };
        }
        let value = |(index, form): (usize, &Option<Term>)| match form {
            Some(form) => form.with(pass, &passes),
            None => rest.value(index),
        };
        let mut values: Vec<_> = forms.iter().enumerate().map(value).collect();
        if !self.is_spent() {
            by_conservation(recurrence, facts, &mut values);
        }
        Solution { halts, values }
    }

    /// One variable of a counted loop, whose last variable is the pass number, as a term. A linear
    /// loop is split by its starts, so that the same loop from other starts shares its terms.
    pub(super) fn unsolved_count(
        &mut self,
        recurrence: &Recurrence,
        index: usize,
        facts: &Facts,
    ) -> Term {
        let last = recurrence.state.len() - 1;
        let (pass, own) = (recurrence.state[last], Term::from(recurrence.state[index]));
        let mut indices = recurrence.slice([&own]);
        indices.retain(|&other| other != index && other != last);
        let mut part = recurrence.part(&[&[index], &indices[..], &[last]].concat());
        let size = part.state.len() - 1;
        let mut at_zero = Substitution::new(part.state[..size].iter().map(|&s| (s, Term::zero())));
        let is_linear = part.steps[..size].iter().all(|step| {
            let reads_state = |atom: &Atom| part.state[..size].iter().any(|&s| atom.mentions(s));
            step.collect(reads_state).iter().all(|(monomial, factor)| {
                monomial.is_one()
                    || factor.is_integral()
                        && monomial.as_atom().is_some_and(|a| a.as_symbol().is_some())
            })
        });
        if !is_linear {
            return repeated_division(&part).unwrap_or_else(|| part.value(0));
        }
        let mut homogeneous = part.clone();
        for step in &mut homogeneous.steps[..size] {
            *step = &*step - at_zero.apply(step);
        }
        if size == 1 {
            let factor = homogeneous.steps[0].with(part.state[0], 1);
            if homogeneous.steps == part.steps {
                return &part.starts[0] * product(part.state[0], &factor, pass, &part.end, facts);
            }
            if factor == Term::one() {
                let addend = upwards(&at_zero.apply(&part.steps[0]), pass, &part.end);
                part.steps[0] = addend + part.state[0];
                return std::mem::replace(&mut part.starts[0], Term::zero()) + part.value(0);
            }
        }
        let varying: Vec<_> = (0..size)
            .filter(|&i| !part.starts[i].is_constant())
            .collect();
        let mut parts = Vec::new();
        for &i in &varying {
            homogeneous.starts = (0..=size).map(|j| usize::from(i == j).into()).collect();
            parts.push(std::mem::replace(&mut part.starts[i], Term::zero()) * homogeneous.value(0));
        }
        let vanishes = homogeneous.steps == part.steps && part.starts.iter().all(Term::is_zero);
        Term::sum(parts.into_iter().chain((!vanishes).then(|| part.value(0))))
    }
}

/// The passes of a loop that divides its one control variable by a constant: a logarithm.
fn passes_of_division(recurrence: &Recurrence, facts: &Facts) -> Option<Term> {
    let (guard, pass) = (recurrence.condition(), Symbol::fresh());
    let mut control = recurrence.part(&recurrence.slice([guard.term()]));
    control.end = End::After(pass.into());
    let &[divided] = &control.state[..] else {
        return None;
    };
    let value = repeated_division(&control)?;
    let (ends, passes) =
        first_failure(&guard.map(|guard| guard.with(divided, value)), pass, facts)?;
    ends.is_true().then_some(passes)
}

/// Dividing again and again by a constant is dividing once by its power.
fn repeated_division(recurrence: &Recurrence) -> Option<Term> {
    let End::After(count) = &recurrence.end else {
        return None;
    };
    let AtomKind::Div(dividend, divisor) = recurrence.steps[0].as_atom()?.kind() else {
        return None;
    };
    (dividend.as_symbol() == Some(recurrence.state[0]) && divisor.is_constant())
        .then(|| recurrence.starts[0].div(&divisor.pow(count)))
}

/// The product of `factor` over the passes, with its constant factor taken out as a power.
fn product(value: Symbol, factor: &Term, pass: Symbol, end: &End, facts: &Facts) -> Term {
    let factor = upwards(factor, pass, end);
    let (End::After(count), true) = (end, factor.denominator() == &1.into()) else {
        return plain_product(value, factor, pass, end);
    };
    let common = Term::from(factor.content().gcd(&factor.constant_summand()));
    if common.is_zero() {
        return common.pow(count);
    }
    facts.reduce(&common.pow(count)) * plain_product(value, factor.over(&common), pass, end)
}

fn plain_product(value: Symbol, factor: Term, pass: Symbol, end: &End) -> Term {
    let mut product = Recurrence::new(end.clone());
    product.push(value, Term::one(), factor * value);
    product.push(pass, Term::zero(), Term::from(pass) + 1);
    product.value(0)
}

/// The terms of a sum or product in the opposite order, if that frees them from the count.
fn upwards(term: &Term, pass: Symbol, end: &End) -> Term {
    let End::After(count) = end else {
        return term.clone();
    };
    let reversed = term.with(pass, count - 1 - pass);
    if reversed.symbols().len() < term.symbols().len() {
        reversed
    } else {
        term.clone()
    }
}
