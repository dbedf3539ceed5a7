//! A set of runs that have reached the same node, held symbolically.

use std::collections::BTreeMap;

use crate::ir::Var;
use crate::term::{Cond, Facts, Substitution, Symbol, Term};

#[derive(Clone)]
pub(super) struct Flow {
    /// What is known of every run from the start.
    given: Facts,
    /// The conditions met since, each with the facts that hold from there on.
    path: Vec<(Cond, Facts)>,
    values: BTreeMap<Var, Term>,
    unset: Unset,
    pub steps: Term,
}

/// The value of a variable that has not been assigned.
#[derive(Clone, Copy)]
enum Unset {
    Zero,
    Unknown,
}

impl Flow {
    pub fn at_call(arguments: impl Iterator<Item = (Var, Term)>) -> Self {
        let values = arguments.collect();
        Self {
            given: Facts::new(),
            path: Vec::new(),
            values,
            unset: Unset::Zero,
            steps: Term::zero(),
        }
    }

    /// Runs in which each variable is its own [`Symbol::variable`], but for the `constants`.
    pub fn anywhere(constants: BTreeMap<Var, Term>, given: Facts) -> Self {
        Self {
            given,
            path: Vec::new(),
            values: constants,
            unset: Unset::Unknown,
            steps: Term::zero(),
        }
    }

    pub fn facts(&self) -> &Facts {
        self.facts_after(self.path.len())
    }

    pub fn condition(&self) -> Cond {
        self.condition_after(0)
    }

    pub fn value(&self, var: Var) -> Term {
        self.values
            .get(&var)
            .cloned()
            .unwrap_or_else(|| match self.unset {
                Unset::Zero => Term::zero(),
                Unset::Unknown => Symbol::variable(var).into(),
            })
    }

    pub fn set(&mut self, var: Var, value: Term) {
        self.values.insert(var, value);
    }

    /// Puts this flow's values in for the variables of `terms`.
    pub fn substitution<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Substitution {
        Substitution::new(
            terms
                .into_iter()
                .flat_map(Term::symbols)
                .filter_map(|&symbol| {
                    let Symbol::Variable(var) = symbol else {
                        return None;
                    };
                    Some((symbol, self.value(var)))
                }),
        )
    }

    /// The runs in which `condition` holds, unless there are none.
    pub fn where_holds(mut self, condition: &Cond) -> Option<Self> {
        let condition = self.facts().simplify_cond(condition);
        if condition.is_false() {
            return None;
        }
        for part in condition.parts() {
            let facts = self.facts().assume(&part);
            self.path.push((part, facts));
        }
        Some(self)
    }

    /// Adds what is true of these runs anyway, and so is no condition for them.
    pub fn learn(&mut self, truth: &Cond) {
        let facts = self
            .path
            .last_mut()
            .map_or(&mut self.given, |(_, facts)| facts);
        *facts = facts.assume_for_tests(truth);
    }

    /// Joins flows with no run in common, keeping the `needed` variables.
    pub fn merge(mut flows: Vec<Self>, needed: impl Fn(Var) -> bool) -> Option<Self> {
        // Those that parted last are joined first, so that their conditions cancel.
        while flows.len() > 1 {
            let pairs =
                (1..flows.len()).flat_map(|j| (j.saturating_sub(8)..j).map(move |i| (i, j)));
            let (i, j) = pairs.max_by_key(|&(i, j)| flows[i].shared_path(&flows[j]))?;
            let later = flows.remove(j);
            flows[i] = flows[i].join(&later, &needed);
        }
        flows.pop()
    }

    fn facts_after(&self, conditions: usize) -> &Facts {
        self.path[..conditions]
            .last()
            .map_or(&self.given, |(_, facts)| facts)
    }

    fn condition_after(&self, conditions: usize) -> Cond {
        Cond::all(
            self.path[conditions..]
                .iter()
                .map(|(condition, _)| condition.clone()),
        )
    }

    fn shared_path(&self, other: &Self) -> usize {
        self.path
            .iter()
            .zip(&other.path)
            .take_while(|(a, b)| a.0 == b.0)
            .count()
    }

    fn join(&self, other: &Self, needed: impl Fn(Var) -> bool) -> Self {
        let shared = self.shared_path(other);
        let own = self.condition_after(shared);
        let either = own.or(&other.condition_after(shared));
        let is_own = match (self.path.get(shared), other.path.get(shared)) {
            (Some((first, _)), Some((opposite, _))) if *first == !opposite => first.clone(),
            _ => own,
        };
        let mut before = self.clone();
        before.path.truncate(shared);
        let Some(mut joined) = before.where_holds(&either) else {
            return self.clone();
        };
        let facts = joined.facts().clone();
        let choose = |a: &Term, b: &Term| match a == b {
            true => a.clone(),
            false => facts.simplify(&is_own.select(a, b)),
        };
        let assigned = self.values.keys().chain(other.values.keys()).copied();
        let assigned: std::collections::BTreeSet<_> = assigned.filter(|&var| needed(var)).collect();
        let value = |var| (var, choose(&self.value(var), &other.value(var)));
        joined.values = assigned.into_iter().map(value).collect();
        joined.steps = choose(&self.steps, &other.steps);
        joined
    }
}
