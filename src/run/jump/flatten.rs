//! Makes a path polynomial in the variables that change, by adding guards to it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::guard::Guards;
use super::series::varies;
use super::state::State;
use crate::limit::deeper;
use crate::term::{Atom, AtomKind, Relation, Symbol, Term, Test};

/// Replaces each atom that varies by what it does over the next two passes, and guards that it
/// keeps doing so.
pub(super) struct Flattener<'a> {
    changed: &'a [Symbol],
    before: State<'a>,
    after: State<'a>,
    done: FxHashMap<Atom, Term>,
    /// To hold before every pass.
    pub guards: Guards,
    /// Terms that are to be integers before every pass.
    pub whole: Vec<Term>,
    /// Symbols for the values that some atoms have before the first pass.
    pub constants: Vec<(Symbol, Term)>,
}

impl<'a> Flattener<'a> {
    pub fn new(changed: &'a [Symbol], before: State<'a>, after: State<'a>) -> Self {
        Self {
            changed,
            before,
            after,
            done: FxHashMap::default(),
            guards: Guards::default(),
            whole: Vec::new(),
            constants: Vec::new(),
        }
    }

    pub fn term(&mut self, term: &Term) -> Option<Term> {
        for atom in term.atoms() {
            if varies(atom, self.changed)
                && atom.as_symbol().is_none()
                && !self.done.contains_key(atom)
            {
                let flat = deeper(|| self.atom(atom))?;
                self.done.insert(atom.clone(), flat);
            }
        }
        Some(term.map_atoms(|atom| self.done.get(atom).cloned()))
    }

    fn atom(&mut self, atom: &Atom) -> Option<Term> {
        match atom.kind() {
            AtomKind::Div(dividend, divisor) => self.quotient(atom, dividend, divisor),
            AtomKind::If(test, then, otherwise) => {
                let holds = self.decide(test)?;
                self.term(if holds { then } else { otherwise })
            }
            kind => {
                for operand in kind.operands() {
                    let value = self.before.value(&operand.numerator()).ok()?;
                    let flat = self.term(&operand.numerator())?;
                    self.guards.zero(&(flat - value));
                }
                Some(self.before.value(&atom.clone().into()).ok()?.into())
            }
        }
    }

    fn decide(&mut self, test: &Test) -> Option<bool> {
        let value = self.before.value(&test.value).ok()?;
        let flat = self.term(&test.value)?;
        match test.relation {
            _ if value.is_negative() => self.guards.at_least_zero(&(-flat - 1)),
            Relation::Zero if value.is_positive() => self.guards.at_least_zero(&(flat - 1)),
            relation => {
                self.guards.add(relation, &flat);
                return Some(true);
            }
        }
        Some(false)
    }

    /// Either the quotient stays the same, or the remainder does.
    fn quotient(&mut self, atom: &Atom, dividend: &Term, divisor: &Term) -> Option<Term> {
        let divide = |state: State| -> Option<(BigInt, BigInt, BigInt)> {
            let by = state.value(divisor).ok().filter(Signed::is_positive)?;
            let (quotient, remainder) = state.value(dividend).ok()?.div_mod_floor(&by);
            Some((quotient, remainder, by))
        };
        let (quotient, remainder, by) = divide(self.before)?;
        let next = divide(self.after)?;
        let (dividend, divisor) = (self.term(dividend)?, self.term(divisor)?);
        if quotient == next.0 {
            let symbol = match atom.is_natural() {
                true => Symbol::fresh(),
                false => Symbol::fresh_signed(),
            };
            self.constants.push((symbol, atom.clone().into()));
            let left_over = dividend - &divisor * symbol;
            self.guards.at_least_zero(&left_over);
            self.guards.at_least_zero(&(divisor - left_over - 1));
            return Some(symbol.into());
        }
        if (&remainder, &by) != (&next.1, &next.2) {
            return None;
        }
        self.guards.zero(&(divisor - by.clone()));
        let exact = (dividend - remainder).over(&by.into());
        self.whole.push(exact.clone());
        Some(exact)
    }
}
