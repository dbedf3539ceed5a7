//! What is assumed on a path, and the comparisons that follow from it.

use std::cell::RefCell;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{One, Signed};
use rustc_hash::{FxHashMap, FxHashSet};

use super::linear::System;
use super::{Atom, AtomKind, Cond, Literal, Monomial, Relation, Symbol, Term, Test};
use crate::context::is_out_of_time;

/// The most products of a known bound and a monomial that one question may use.
const MAX_PRODUCTS: usize = 24;
/// The most atoms whose own properties one question may use.
const MAX_EXPLAINED_ATOMS: usize = 24;

/// A set of assumed literals. Every answer is true wherever they all hold; a negative answer
/// only means "not shown". Cheap to clone and to extend.
#[derive(Clone, Default)]
pub(crate) struct Facts(Rc<Assumed>);

#[derive(Default)]
struct Assumed {
    literals: Vec<Literal>,
    /// Terms that are at least 0.
    bounds: Vec<Term>,
    /// Symbols and other atoms known to equal a term that holds none of these atoms.
    equal: Vec<(Atom, Term)>,
    refuted: RefCell<FxHashMap<Term, bool>>,
    extended: RefCell<FxHashMap<Literal, Facts>>,
    reduced: RefCell<FxHashMap<Atom, Term>>,
}

impl Facts {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn literals(&self) -> &[Literal] {
        &self.0.literals
    }

    /// Adds the literals that `condition` plainly implies: all of it, if it is a conjunction.
    pub fn assume(&self, condition: &Cond) -> Self {
        condition
            .conjuncts()
            .into_iter()
            .fold(self.clone(), |facts, literal| facts.with(literal))
    }

    pub fn with(&self, literal: Literal) -> Self {
        if self.literals().contains(&literal) {
            return self.clone();
        }
        if let Some(known) = self.0.extended.borrow().get(&literal) {
            return known.clone();
        }
        let mut literals = self.0.literals.clone();
        literals.push(literal.clone());
        let mut facts = Self(Rc::new(Assumed {
            literals,
            bounds: self.0.bounds.clone(),
            equal: self.0.equal.clone(),
            ..Assumed::default()
        }));
        for bound in literal.bounds().unwrap_or_default() {
            facts = facts.with_bound(bound);
        }
        facts = facts.with_sides_of_disequalities();
        self.0.extended.borrow_mut().insert(literal, facts.clone());
        facts
    }

    /// Only the facts that bear on `symbols`, directly or through other facts.
    pub fn about(&self, symbols: &[Symbol]) -> Self {
        let mut symbols = symbols.to_vec();
        // A literal with no symbol, such as one about an oracle at 0, may bear on anything.
        let mut bears: Vec<_> = self
            .literals()
            .iter()
            .map(|l| l.test.value.symbols().is_empty())
            .collect();
        while let Some(index) = (0..bears.len()).find(|&index| {
            !bears[index] && self.literals()[index].test.value.mentions_any(&symbols)
        }) {
            bears[index] = true;
            symbols.extend(self.literals()[index].test.value.symbols());
        }
        if bears.iter().all(|&bears| bears) {
            return self.clone();
        }
        let kept = self
            .literals()
            .iter()
            .zip(bears)
            .filter(|(_, bears)| *bears);
        let facts = kept.fold(Self::new(), |facts, (literal, _)| {
            facts.with(literal.clone())
        });
        let Assumed {
            literals, bounds, ..
        } = &*facts.0;
        let (literals, bounds, mut equal) =
            (literals.clone(), bounds.clone(), self.0.equal.clone());
        equal.retain(|(atom, _)| symbols.iter().any(|&symbol| atom.mentions(symbol)));
        Self(Rc::new(Assumed {
            literals,
            bounds,
            equal,
            ..Assumed::default()
        }))
    }

    /// How the test comes out, if that follows.
    pub fn decide(&self, test: &Test) -> Option<bool> {
        if let Some(known) = self.literals().iter().find(|literal| literal.test == *test) {
            return Some(known.holds);
        }
        let value = &test.value;
        if self.refutes(value) {
            return Some(false);
        }
        match test.relation {
            Relation::AtLeastZero => self.refutes(&(-value - 1)).then_some(true),
            Relation::Zero if self.refutes(&-value) => Some(false),
            Relation::Zero if self.is_pinned_to_zero(value) => Some(true),
            Relation::Zero => self.refutes_all(&[value.clone(), -value]).then_some(false),
        }
    }

    pub fn is_nonnegative(&self, term: &Term) -> bool {
        term.is_natural() || self.implies(&Cond::nonnegative(term))
    }

    pub fn is_positive(&self, term: &Term) -> bool {
        self.implies(&Cond::positive(term))
    }

    /// The bounds that follow for an atom.
    pub fn range(&self, atom: &Atom) -> (Option<BigInt>, Option<BigInt>) {
        self.system(&[], &[atom.clone().into()])
            .range(&atom.clone().into())
    }

    /// The term with decided tests removed and known values put in. It splits no cases.
    pub fn reduce(&self, term: &Term) -> Term {
        term.map_atoms(|atom| {
            if let Some((_, value)) = self.0.equal.iter().find(|(known, _)| known == atom) {
                return Some(value.clone());
            }
            if atom.as_symbol().is_some() {
                return None;
            }
            let known = self.0.reduced.borrow().get(atom).cloned();
            known.or_else(|| {
                let value = self.reduce_atom(atom);
                self.0
                    .reduced
                    .borrow_mut()
                    .insert(atom.clone(), value.clone());
                Some(value)
            })
        })
    }

    /// Like [`Self::assume`], but the condition puts no values in. So its symbols cannot stray
    /// into terms that did not have them.
    pub fn assume_for_tests(&self, condition: &Cond) -> Self {
        let Assumed {
            literals, bounds, ..
        } = &*self.assume(condition).0;
        let (literals, bounds, equal) = (literals.clone(), bounds.clone(), self.0.equal.clone());
        Self(Rc::new(Assumed {
            literals,
            bounds,
            equal,
            ..Assumed::default()
        }))
    }

    pub(super) fn is_pinned_to_zero(&self, term: &Term) -> bool {
        let term = term.numerator();
        term.is_zero() || self.refutes(&(&term - 1)) && self.refutes(&(-term - 1))
    }

    fn reduce_atom(&self, atom: &Atom) -> Term {
        if let AtomKind::If(test, then, otherwise) = atom.kind() {
            let known = self.literals().iter().find(|literal| literal.test == *test);
            let holds = known.map(|literal| literal.holds).or_else(|| {
                let condition = crate::limit::deeper(|| test.of(&self.reduce(&test.value)));
                match condition.as_literal() {
                    Some(literal) => self
                        .decide(&literal.test)
                        .map(|holds| holds == literal.holds),
                    None => Some(condition.is_true()),
                }
            });
            if let Some(holds) = holds {
                return crate::limit::deeper(|| self.reduce(if holds { then } else { otherwise }));
            }
        }
        let rebuilt = atom.map_operands(|operand| self.reduce(operand));
        if matches!(atom.kind(), AtomKind::If(..)) {
            return self.with_equation_as_bound(rebuilt);
        }
        rebuilt.map_atoms(|part| self.value_in_context(part))
    }

    /// A test for 0 of a value with a known sign is a bound, which is the one spelling kept.
    fn with_equation_as_bound(&self, choice: Term) -> Term {
        let Some((
            Test {
                relation: Relation::Zero,
                value,
            },
            then,
            otherwise,
        )) = choice.as_if()
        else {
            return choice;
        };
        let at_most_zero = [-&value, value]
            .into_iter()
            .find(|side| self.refutes(&(side - 1)));
        at_most_zero.map_or(choice, |side| {
            Cond::nonnegative(&side).select(&then, &otherwise)
        })
    }

    fn value_in_context(&self, atom: &Atom) -> Option<Term> {
        if let Some((_, value)) = self.0.equal.iter().find(|(known, _)| known == atom) {
            return Some(value.clone());
        }
        match atom.kind() {
            AtomKind::Div(_, divisor) if divisor.is_constant() && !self.constrains(atom) => None,
            AtomKind::Div(dividend, divisor) => match self.range(atom) {
                (Some(low), Some(high)) if low == high => Some(low.into()),
                _ => (!divisor.is_constant()
                    && self.refutes(&(dividend - divisor))
                    && self.refutes(&(-dividend - 1)))
                .then(Term::zero),
            },
            // `2 ^ (x - 1)` is half of `2 ^ x` where `x >= 1`.
            AtomKind::Pow(base, exponent)
                if base.is_constant() && exponent.denominator().is_one() =>
            {
                let short = Term::from(-exponent.constant_summand());
                let (whole, divisor) = (exponent + &short, base.pow(&short));
                let applies = short.is_natural() && !short.is_zero() && whole.is_natural();
                (applies && divisor.is_constant() && self.refutes(&(-exponent - 1)))
                    .then(|| base.pow(&whole).over(&divisor))
            }
            _ => None,
        }
    }

    fn constrains(&self, atom: &Atom) -> bool {
        self.0
            .bounds
            .iter()
            .any(|bound| bound.mentions_any(atom.symbols()))
    }

    fn with_bound(&self, bound: Term) -> Self {
        let Assumed {
            literals,
            bounds,
            equal,
            ..
        } = &*self.0;
        let (mut bounds, mut equal) = (bounds.clone(), equal.clone());
        if self.refutes(&(&bound - 1)) {
            add_equation(&mut equal, &bound);
        }
        bounds.push(bound);
        Self(Rc::new(Assumed {
            literals: literals.clone(),
            bounds,
            equal,
            ..Assumed::default()
        }))
    }

    /// Turns `p != 0` into `p >= 1` where `p >= 0` is known, and likewise below 0.
    fn with_sides_of_disequalities(mut self) -> Self {
        for literal in self
            .literals()
            .to_vec()
            .iter()
            .filter(|literal| literal.bounds().is_none())
        {
            let sides = [&literal.test.value - 1, -&literal.test.value - 1];
            if !sides.iter().any(|side| self.0.bounds.contains(side))
                && let Some(closed) = sides.iter().position(|side| self.refutes(side))
            {
                self = self.with_bound(sides[1 - closed].clone());
            }
        }
        self
    }

    /// Whether `nonnegative >= 0` contradicts the facts.
    fn refutes(&self, nonnegative: &Term) -> bool {
        if nonnegative.is_constant() {
            return !nonnegative.is_natural();
        }
        if let Some(&known) = self.0.refuted.borrow().get(nonnegative) {
            return known;
        }
        if is_out_of_time() {
            return false;
        }
        let refuted = self.refutes_all(std::slice::from_ref(nonnegative));
        self.0
            .refuted
            .borrow_mut()
            .insert(nonnegative.clone(), refuted);
        refuted
    }

    fn refutes_all(&self, nonnegative: &[Term]) -> bool {
        self.system(nonnegative, &[]).finds_contradiction()
    }

    /// `extra` with the bounds that bear on it or on `subjects`, and what is true of their atoms.
    fn system(&self, extra: &[Term], subjects: &[Term]) -> System {
        let mut rows = self.related_bounds(extra.iter().chain(subjects));
        let mut seen = FxHashSet::default();
        let mut pending: Vec<Term> = rows.iter().chain(extra).chain(subjects).cloned().collect();
        while let Some(term) = pending.pop() {
            for atom in term.atoms().filter(|atom| atom.as_symbol().is_none()) {
                if seen.len() < MAX_EXPLAINED_ATOMS && seen.insert(atom.clone()) {
                    let own = self.bounds_of(atom);
                    pending.extend(own.iter().cloned());
                    rows.extend(own);
                }
            }
        }
        rows.extend(extra.iter().cloned());
        let products = products(&rows);
        let mut system = System::default();
        rows.iter().chain(&products).for_each(|row| system.add(row));
        system
    }

    fn related_bounds<'a>(&self, terms: impl Iterator<Item = &'a Term>) -> Vec<Term> {
        let mut symbols: Vec<Symbol> = terms.flat_map(Term::symbols).copied().collect();
        let (mut related, mut others) = (Vec::new(), self.0.bounds.clone());
        loop {
            let before = related.len();
            let bears =
                |bound: &mut Term| bound.symbols().is_empty() || bound.mentions_any(&symbols);
            related.extend(others.extract_if(.., bears));
            if related.len() == before {
                return related;
            }
            symbols.extend(related[before..].iter().flat_map(Term::symbols));
        }
    }

    /// Terms that are at least 0 by the meaning of `atom`.
    fn bounds_of(&self, atom: &Atom) -> Vec<Term> {
        let value = Term::from(atom.clone());
        let at_least = |term: &Term, low: i32| self.plainly_nonnegative(&(term - low));
        let mut bounds = Vec::new();
        match atom.kind() {
            AtomKind::Div(dividend, divisor) => {
                let remainder = dividend - divisor * &value;
                let (divides, natural) = (at_least(divisor, 1), at_least(dividend, 0));
                bounds.extend(divides.then(|| divisor - &remainder - 1));
                bounds.extend((divides || natural).then_some(remainder));
                if natural && !divisor.is_constant() {
                    bounds.extend([dividend - &value, value]);
                }
            }
            AtomKind::Pow(base, exponent) if at_least(base, 1) => {
                bounds.extend(at_least(base, 2).then(|| &value - exponent - 1));
                bounds.push(value - 1);
            }
            AtomKind::Halts(_) => bounds.push(Term::one() - value),
            AtomKind::Loop(looped) if looped.is_positive() => bounds.push(value - 1),
            AtomKind::Loop(looped) if looped.starts.iter().all(|start| at_least(start, 0)) => {
                if let Some(room) = looped.shrinking_room() {
                    let start = looped.starts[0].floor();
                    bounds.extend([&value - &start, -room(&value) - 1]);
                    bounds.extend(at_least(&room(&(start - 1)), 0).then(|| room(&(value - 1))));
                }
            }
            _ => {}
        }
        bounds
    }

    /// A test that needs no knowledge of atoms, and so cannot come back to the one that asks.
    fn plainly_nonnegative(&self, term: &Term) -> bool {
        if term.is_constant() || term.is_natural() {
            return term.is_natural();
        }
        let mut system = System::default();
        system.add(&(-term.numerator() - 1));
        self.related_bounds(std::iter::once(term))
            .iter()
            .for_each(|bound| system.add(bound));
        for atom in term.atoms() {
            let is_positive = match atom.kind() {
                AtomKind::Pow(base, _) => (base - 1).is_natural(),
                AtomKind::Loop(looped) => looped.is_positive(),
                _ => false,
            };
            if is_positive {
                system.add(&(Term::from(atom.clone()) - 1));
            }
        }
        system.finds_contradiction()
    }
}

/// Solves `zero = 0` for one atom, or for all if it is a sum of naturals.
fn add_equation(equal: &mut Vec<(Atom, Term)>, zero: &Term) {
    let zero = equal.iter().fold(zero.clone(), |term, (atom, value)| {
        term.replace(atom, value)
    });
    let mut solutions = Vec::new();
    for (monomial, coefficient) in zero.summands().iter().rev() {
        let Some(atom) = monomial.as_atom() else {
            continue;
        };
        if zero.is_natural() || (-&zero).is_natural() {
            solutions.push((atom.clone(), Term::zero()));
        } else if coefficient.abs().is_one() && solutions.is_empty() {
            let value = Term::from(atom.clone()) - &zero * coefficient.clone();
            // A symbol replaced by something deeper would only hide it.
            let simpler = value.depth() <= atom.outline().depth && value.degree() <= 1;
            if simpler && !value.all_atoms().contains(atom) {
                solutions.push((atom.clone(), value));
            }
        }
    }
    for (atom, value) in solutions {
        equal
            .iter_mut()
            .for_each(|(_, known)| *known = known.replace(&atom, &value));
        equal.push((atom, value));
    }
}

/// Bounds times natural monomials, chosen to reach the nonlinear monomials in use.
fn products(rows: &[Term]) -> Vec<Term> {
    let monomials = rows
        .iter()
        .rev()
        .flat_map(Term::summands)
        .map(|(monomial, _)| monomial);
    let mut targets: Vec<&Monomial> = Vec::new();
    for monomial in monomials.filter(|monomial| monomial.degree() > 1) {
        if targets.len() < MAX_PRODUCTS && !targets.contains(&monomial) {
            targets.push(monomial);
        }
    }
    let mut found = Vec::new();
    for target in targets {
        // An integer's square is at least the integer.
        for (atom, _) in target.factors().iter().filter(|(_, power)| *power > 1) {
            let lower = target.divided_by(&atom.clone().into());
            let rest = lower
                .as_ref()
                .and_then(|lower| lower.divided_by(&atom.clone().into()));
            if let Some(lower) = lower.filter(|_| rest.is_some_and(|rest| rest.is_natural())) {
                found.push(Term::from(target.clone()) - lower);
            }
        }
        for row in rows.iter().filter(|row| row.degree() < target.degree()) {
            for (part, _) in row.summands().iter().filter(|(part, _)| !part.is_one()) {
                if found.len() < MAX_PRODUCTS
                    && let Some(factor) = target.divided_by(part).filter(Monomial::is_natural)
                {
                    found.push(row * factor);
                }
            }
        }
    }
    found
}
