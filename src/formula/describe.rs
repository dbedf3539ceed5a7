//! Turns terms into formulas. A term may be negative and a formula may not, so a term whose sign
//! is in doubt becomes two formulas: what is added, and what is taken away.

use rustc_hash::FxHashMap;

use super::names::Names;
use super::recurrences::Definitions;
use super::{Formula, Op};
use crate::ir::Operator;
use crate::limit::Deadline;
use crate::term::{Atom, AtomKind, Cond, Facts, Symbol, Term};

/// Nobody reads a formula that is larger or deeper.
const MAX_SIZE: usize = 150;
const MAX_DEPTH: u32 = 24;
/// Alternatives are tried at every level, so the work is bounded apart from the size.
const MAX_ATOMS: usize = 3000;

pub(super) struct Describer<'a> {
    symbol_name: &'a dyn Fn(Symbol) -> String,
    pub names: Names,
    /// Where the function that is being described is defined.
    pub halts: Cond,
    deadline: &'a Deadline,
    atoms: usize,
    /// Symbols that stand for a bound variable or for part of a formula.
    pub stand_ins: FxHashMap<Symbol, Formula>,
    /// How many sums, products and searches surround the term at hand.
    pub binders: usize,
    pub definitions: Definitions,
}

impl<'a> Describer<'a> {
    pub fn new(
        symbol_name: &'a dyn Fn(Symbol) -> String,
        names: Names,
        deadline: &'a Deadline,
    ) -> Self {
        Self {
            symbol_name,
            names,
            halts: Cond::always(),
            deadline,
            atoms: 0,
            stand_ins: FxHashMap::default(),
            binders: 0,
            definitions: Definitions::default(),
        }
    }

    /// Builds a formula, shortens it, and adds the equations that it needs.
    pub fn describe(mut self, build: impl FnOnce(&mut Self) -> Option<Formula>) -> Option<Formula> {
        let formula = build(&mut self).filter(|formula| formula.size() <= 4 * MAX_SIZE)?;
        let formula = formula.shortened(self.deadline);
        let whole = self
            .definitions
            .close(formula, &self.names, self.deadline)?;
        let fits = |formula: &Formula| formula.size() <= MAX_SIZE;
        Some(self.names.unshadowed(Some(whole).filter(fits)?)).filter(fits)
    }

    /// Like [`Self::natural`], but it also tries ways of splitting the whole term into cases.
    pub fn value(&mut self, term: &Term, facts: &Facts) -> Option<Formula> {
        if term.depth() > MAX_DEPTH || term.symbols().len() > 4 * MAX_SIZE {
            return None;
        }
        let tree = facts.simplify(term);
        let as_written = (tree != *term).then(|| self.natural(term, facts));
        let by_residue = self.by_residue(&tree, facts);
        let best = shortest([self.natural(&tree, facts), as_written.flatten(), by_residue])?;
        if best.op == Op::Binary(Operator::Rem) {
            return Some(best);
        }
        self.predicate(&tree, facts).or(Some(best))
    }

    /// The term rounded down, or 0 where that is negative, wherever the facts hold.
    pub fn natural(&mut self, term: &Term, facts: &Facts) -> Option<Formula> {
        if let Some(choice) = term.as_if().filter(|_| term.depth() <= MAX_DEPTH) {
            return self.cases(term, &choice, facts);
        }
        let numerator = self.polynomial(&term.numerator(), facts)?;
        let denominator = Formula::number(term.denominator().magnitude().clone());
        Some(if denominator.is_number(1) {
            numerator
        } else {
            Formula::binary(Operator::Div, numerator, denominator)
        })
    }

    /// The atom as what is added and what is taken away.
    pub fn atom(&mut self, atom: &Atom, facts: &Facts) -> Option<(Formula, Formula)> {
        self.atoms += 1;
        let term = Term::from(atom.clone());
        if self.atoms > MAX_ATOMS || term.depth() > MAX_DEPTH || self.deadline.passed() {
            return None;
        }
        let added = match atom.kind() {
            AtomKind::Symbol(symbol) => self.symbol(*symbol, facts),
            AtomKind::If(..) if facts.is_nonnegative(&term) => self.natural(&term, facts),
            AtomKind::If(..) => {
                return Some((self.natural(&term, facts)?, self.natural(&-term, facts)?));
            }
            AtomKind::Div(dividend, divisor) => return self.quotient(dividend, divisor, facts),
            AtomKind::Pow(base, exponent) => self.nonnegative(base, facts).and_then(|base| {
                Some(Formula::binary(
                    Operator::Pow,
                    base,
                    self.natural(exponent, facts)?,
                ))
            }),
            AtomKind::Product(left, right) => Some(times(
                self.nonnegative(left, facts)?,
                self.nonnegative(right, facts)?,
            )),
            AtomKind::Oracle(name, arguments) => {
                self.names.note(name);
                let arguments = arguments.iter().map(|term| self.nonnegative(term, facts));
                Some(Formula::call(name, arguments.collect::<Option<Vec<_>>>()?))
            }
            AtomKind::Loop(looped) => self.looped(&term, looped, facts),
            AtomKind::Halts(_) => None,
        };
        Some((added?, Formula::number(0u8)))
    }

    /// The term itself, if it is known not to be negative.
    pub fn nonnegative(&mut self, term: &Term, facts: &Facts) -> Option<Formula> {
        facts
            .is_nonnegative(term)
            .then(|| self.natural(term, facts))?
    }

    /// A new natural symbol that is written as `formula`.
    pub fn stand_in(&mut self, formula: Formula) -> Term {
        let symbol = Symbol::fresh();
        self.stand_ins.insert(symbol, formula);
        symbol.into()
    }

    fn symbol(&self, symbol: Symbol, facts: &Facts) -> Option<Formula> {
        let named = || Formula::name((self.symbol_name)(symbol));
        let is_natural = facts.is_nonnegative(&symbol.into());
        is_natural.then(|| self.stand_ins.get(&symbol).cloned().unwrap_or_else(named))
    }

    /// Rounding a negative quotient down rounds its size up.
    fn quotient(
        &mut self,
        dividend: &Term,
        divisor: &Term,
        facts: &Facts,
    ) -> Option<(Formula, Formula)> {
        let by = self.natural(divisor, facts)?;
        let added = Formula::binary(Operator::Div, self.natural(dividend, facts)?, by.clone());
        if facts.is_nonnegative(dividend) {
            return Some((added, Formula::number(0u8)));
        }
        let rounded_up = self.natural(&(divisor - dividend - 1), facts)?;
        Some((added, Formula::binary(Operator::Div, rounded_up, by)))
    }
}

/// The first of the shortest.
pub(super) fn shortest(candidates: impl IntoIterator<Item = Option<Formula>>) -> Option<Formula> {
    candidates.into_iter().flatten().min_by_key(Formula::size)
}

pub(super) fn plus(left: Formula, right: Formula) -> Formula {
    match (left.is_number(0), right.is_number(0)) {
        (_, true) => left,
        (true, _) => right,
        _ => Formula::binary(Operator::Add, left, right),
    }
}

pub(super) fn minus(left: Formula, right: Formula) -> Formula {
    if left.is_number(0) || right.is_number(0) {
        left
    } else {
        Formula::binary(Operator::Sub, left, right)
    }
}

pub(super) fn times(left: Formula, right: Formula) -> Formula {
    if left.is_number(0) || right.is_number(1) {
        left
    } else if right.is_number(0) || left.is_number(1) {
        right
    } else {
        Formula::binary(Operator::Mul, left, right)
    }
}

pub(super) fn power(base: Formula, exponent: u32) -> Formula {
    if exponent == 1 {
        base
    } else {
        Formula::binary(Operator::Pow, base, Formula::number(exponent))
    }
}
