//! Quantities that a loop with no closed form keeps, such as `y + a * b` while it halves `b` and
//! doubles `a`. With what is known at the exit, one of them can give a variable's last value.

use super::period::period_of_divisions;
use crate::term::{Case, Cond, End, Facts, Recurrence, Substitution, Symbol, Term, dependencies};

const MAX_VARIABLES: usize = 5;
const MAX_CASES: usize = 24;
const MAX_MODULUS: usize = 10;

/// Replaces those of the last `values` that a conserved quantity determines.
pub(super) fn by_conservation(recurrence: &Recurrence, facts: &Facts, values: &mut [Term]) {
    let guard = recurrence.condition();
    for (index, last) in values.iter_mut().enumerate() {
        let own = Term::from(recurrence.state[index]);
        let indices = recurrence.slice([&own, guard.term()]);
        if last.is_closed() || indices.len() > MAX_VARIABLES {
            continue;
        }
        let part = recurrence.part(&indices);
        let Some(passes) = passes(&part, facts) else {
            continue;
        };
        let ended = facts.assume(&!&guard);
        let determined = quantities(&part, &passes).into_iter().find_map(|quantity| {
            let (factor, rest) = ended
                .simplify(&quantity)
                .linear_in(recurrence.state[index])?;
            (factor.is_constant() && !factor.is_zero() && !rest.mentions_any(&part.state))
                .then(|| (part.at_start().apply(&quantity) - rest).over(&factor))
        });
        let fixed = Some(ended.simplify(&own)).filter(|value| !value.mentions_any(&part.state));
        if let Some(value) = fixed.or(determined) {
            *last = value;
        }
    }
    by_common_divisor(recurrence, facts, values);
}

/// Every kind of pass, as the state before and then the state after it, split until no test and
/// no division of a variable by a constant is left.
fn passes(recurrence: &Recurrence, facts: &Facts) -> Option<Vec<Case>> {
    let state = recurrence.state.iter().map(|&symbol| Term::from(symbol));
    let whole: Vec<_> = state.chain(recurrence.steps.iter().cloned()).collect();
    let mut splits = vec![(recurrence.condition(), whole)];
    for &symbol in &recurrence.state {
        let modulus = period_of_divisions(&recurrence.steps, &[symbol]);
        if modulus > MAX_MODULUS || splits.len() * modulus > MAX_CASES {
            return None;
        }
        let by_residue = |(guard, terms): &(Cond, Vec<Term>), residue: usize| {
            let quotient = if modulus == 1 {
                symbol
            } else {
                symbol.renamed()
            };
            let mut split = Substitution::new([(symbol, Term::from(quotient) * modulus + residue)]);
            (split.cond(guard), split.all(terms))
        };
        splits = splits
            .iter()
            .flat_map(|split| (0..modulus).map(move |r| by_residue(split, r)))
            .collect();
    }
    let cases = splits
        .iter()
        .map(|(guard, terms)| facts.cases(guard, terms, MAX_CASES));
    Some(cases.collect::<Option<Vec<_>>>()?.concat())
}

/// A basis of the sums of simple products and powers that no pass changes.
fn quantities(recurrence: &Recurrence, passes: &[Case]) -> Vec<Term> {
    let variables: Vec<Term> = recurrence
        .state
        .iter()
        .map(|&symbol| symbol.into())
        .collect();
    let parameters = recurrence
        .parameters()
        .into_iter()
        .take(MAX_VARIABLES)
        .map(Term::from);
    let mut candidates = variables.clone();
    for (index, first) in variables.iter().enumerate() {
        candidates.extend(
            variables[..=index]
                .iter()
                .cloned()
                .chain(parameters.clone())
                .map(|second| first * second),
        );
        for base in variables.iter().filter(|base| *base != first) {
            let exponents = variables
                .iter()
                .filter(|exponent| *exponent != first && *exponent != base);
            candidates.extend(exponents.map(|exponent| first * base.pow(exponent)));
        }
    }
    let mut changes = vec![Vec::new(); candidates.len()];
    for pass in passes {
        let (before, after) = pass.terms.split_at(variables.len());
        let [mut before, mut after] =
            [before, after].map(|v| Substitution::zip(&recurrence.state, v));
        for (changes, candidate) in changes.iter_mut().zip(&candidates) {
            changes.push(after.apply(candidate) - before.apply(candidate));
        }
    }
    let combine = |weights: Vec<_>| Term::sum(candidates.iter().zip(weights).map(|(c, w)| c * w));
    dependencies(&changes).into_iter().map(combine).collect()
}

/// Two variables keep their greatest common divisor if each pass is an integer matrix with
/// determinant 1 or -1. If they end equal, or with one at 0, that gives their sum.
fn by_common_divisor(recurrence: &Recurrence, facts: &Facts, values: &mut [Term]) -> Option<()> {
    let guard = recurrence.condition();
    let &[i, j] = &recurrence.slice([guard.term()])[..] else {
        return None;
    };
    let pair = recurrence.part(&[i, j]);
    let [a, b] = [pair.state[0], pair.state[1]].map(Term::from);
    let passes = facts.cases(&guard, &pair.steps, MAX_CASES)?;
    if !(a.is_natural()
        && b.is_natural()
        && passes
            .iter()
            .all(|pass| is_unimodular(&pass.terms, &pair.state)))
    {
        return None;
    }
    let divisor = pair.starts[0].gcd(&pair.starts[1]);
    let at_exit = |condition: Cond| facts.implies(&guard.or(&condition));
    if at_exit(Cond::equal(&a, &b)) {
        (values[i], values[j]) = (divisor.clone(), divisor);
    } else if at_exit(Cond::zero(&a)) {
        values[j] = divisor - &values[i];
    } else if at_exit(Cond::zero(&a).or(&Cond::zero(&b))) {
        values[i] = divisor - &values[j];
    }
    Some(())
}

fn is_unimodular(steps: &[Term], state: &[Symbol]) -> bool {
    let row = |step: &Term| {
        let mut row = [Term::zero(), Term::zero()];
        for (monomial, factor) in
            step.collect(|atom| atom.as_symbol().is_some_and(|s| state.contains(&s)))
        {
            let column = state
                .iter()
                .position(|&s| monomial.as_atom().and_then(|a| a.as_symbol()) == Some(s))?;
            row[column] = factor.is_integral().then_some(factor)?;
        }
        Some(row)
    };
    let (Some([a, b]), Some([c, d])) = (row(&steps[0]), row(&steps[1])) else {
        return false;
    };
    (a * d - b * c).powi(2) == Term::one()
}

impl Term {
    /// The greatest common divisor of two naturals: Euclid's loop, the same term in either order.
    pub fn gcd(&self, other: &Self) -> Self {
        let [a, b] = [Symbol::fresh(), Symbol::fresh()];
        let mut starts = vec![self.clone(), other.clone()];
        starts.sort_by(|left, right| left.summands().cmp(right.summands()));
        let steps = vec![b.into(), Self::from(a).rem(&b.into())];
        Recurrence {
            state: vec![a, b],
            starts,
            steps,
            end: End::While(Cond::positive(&b.into())),
        }
        .value(0)
    }
}
