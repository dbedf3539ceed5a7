//! Rebuilding a term with some of its atoms changed.

use rustc_hash::FxHashMap;

use super::{Atom, AtomKind, Cond, Symbol, Term};
use crate::limit::deeper;

/// Replaces symbols by terms, all at once. It remembers its work, so apply one to many terms.
///
/// A term may have been simplified on the ground that a symbol is natural, so the result keeps its
/// meaning only where the replacement for such a symbol is natural too.
#[derive(Default)]
pub(crate) struct Substitution {
    values: FxHashMap<Symbol, Term>,
    done: FxHashMap<Atom, Term>,
}

impl Substitution {
    pub fn new(pairs: impl IntoIterator<Item = (Symbol, Term)>) -> Self {
        let changes = pairs
            .into_iter()
            .filter(|(symbol, term)| term.as_symbol() != Some(*symbol));
        Self {
            values: changes.collect(),
            done: FxHashMap::default(),
        }
    }

    pub fn zip(symbols: &[Symbol], terms: &[Term]) -> Self {
        Self::new(symbols.iter().copied().zip(terms.iter().cloned()))
    }

    pub fn apply(&mut self, term: &Term) -> Term {
        if !self.touches(term.symbols()) {
            return term.clone();
        }
        term.map_atoms(|atom| self.atom(atom))
    }

    pub fn all(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.apply(term)).collect()
    }

    pub fn cond(&mut self, condition: &Cond) -> Cond {
        condition.map(|term| self.apply(term))
    }

    fn touches(&self, symbols: &[Symbol]) -> bool {
        symbols
            .iter()
            .any(|symbol| self.values.contains_key(symbol))
    }

    fn atom(&mut self, atom: &Atom) -> Option<Term> {
        if !self.touches(atom.symbols()) {
            return None;
        }
        if let Some(symbol) = atom.as_symbol() {
            return self.values.get(&symbol).cloned();
        }
        if !self.done.contains_key(atom) {
            let rebuilt = atom.map_operands(|operand| self.apply(operand));
            self.done.insert(atom.clone(), rebuilt);
        }
        self.done.get(atom).cloned()
    }
}

impl Term {
    /// The term with `value` for `symbol`; see [`Substitution`].
    pub fn with(&self, symbol: Symbol, value: impl Into<Self>) -> Self {
        Substitution::new([(symbol, value.into())]).apply(self)
    }

    /// The term with `value` for `atom`, at any depth outside loop bodies.
    pub fn replace(&self, atom: &Atom, value: &Self) -> Self {
        self.rewrite(&mut |found| (found == atom).then(|| value.clone()))
    }

    /// Replaces the outermost atoms for which `rule` has an answer, outside loop bodies.
    pub fn rewrite(&self, rule: &mut dyn FnMut(&Atom) -> Option<Self>) -> Self {
        self.rewrite_once(rule, &mut FxHashMap::default())
    }

    fn rewrite_once(
        &self,
        rule: &mut dyn FnMut(&Atom) -> Option<Self>,
        done: &mut FxHashMap<Atom, Self>,
    ) -> Self {
        self.map_atoms(|atom| {
            if !done.contains_key(atom) {
                let value = rule(atom)
                    .unwrap_or_else(|| atom.map_operands(|term| term.rewrite_once(rule, done)));
                done.insert(atom.clone(), value);
            }
            done.get(atom).cloned()
        })
    }

    /// The same polynomial in other values. An atom for which `change` gives `None` stays.
    pub fn map_atoms(&self, mut change: impl FnMut(&Atom) -> Option<Self>) -> Self {
        if let Some(atom) = self.as_atom() {
            return change(atom).unwrap_or_else(|| self.clone());
        }
        let mut changed = FxHashMap::default();
        for atom in self.atoms() {
            if !changed.contains_key(atom) {
                changed.insert(
                    atom,
                    change(atom).filter(|value| value.as_atom() != Some(atom)),
                );
            }
        }
        if changed.values().all(Option::is_none) {
            return self.clone();
        }
        let mut powers = FxHashMap::default();
        let groups = self.collect(|atom| changed[atom].is_some());
        Self::sum(groups.into_iter().map(|(monomial, coefficient)| {
            monomial
                .factors()
                .iter()
                .fold(coefficient, |product, (atom, power)| {
                    let raise = || {
                        changed[atom]
                            .as_ref()
                            .map_or_else(Self::one, |v| v.powi(*power))
                    };
                    product * &*powers.entry((atom.clone(), *power)).or_insert_with(raise)
                })
        }))
    }
}

impl Atom {
    /// The same operation on other operands. The branch that an `If` cannot take is skipped.
    pub fn map_operands(&self, mut change: impl FnMut(&Term) -> Term) -> Term {
        deeper(|| {
            if let AtomKind::If(test, then, otherwise) = self.kind() {
                let condition = test.of(&change(&test.value));
                return if condition.is_true() {
                    change(then)
                } else if condition.is_false() {
                    change(otherwise)
                } else {
                    condition.select(&change(then), &change(otherwise))
                };
            }
            let before = self.kind().operands();
            let after: Vec<_> = before.iter().map(|operand| change(operand)).collect();
            match self.kind() {
                _ if after.iter().eq(before) => self.clone().into(),
                AtomKind::Symbol(_) | AtomKind::If(..) => self.clone().into(),
                AtomKind::Div(..) => after[0].div(&after[1]),
                AtomKind::Pow(..) => after[0].pow(&after[1]),
                AtomKind::Product(..) => &after[0] * &after[1],
                AtomKind::Oracle(name, _) => Term::oracle(name, after),
                AtomKind::Loop(looped) => looped.with_operands(after).value(),
                AtomKind::Halts(looped) => looped.with_operands(after).halts().term().clone(),
            }
        })
    }
}
