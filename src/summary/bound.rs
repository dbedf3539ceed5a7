//! Upper bounds on terms that a LOOP program can compute.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

use super::search::last_chance;
use crate::ir::{Expr, Operator};
use crate::term::{Atom, AtomKind, Facts, Symbol, Term};

/// An expression of sums, products and powers of variables that is never below the term.
pub(super) fn upper_bound(term: &Term) -> Option<Expr> {
    expression(&Bounds::default().above(term)?)
}

/// Bounds are polynomials with natural coefficients in variables and powers.
#[derive(Default)]
struct Bounds(FxHashMap<Atom, Option<Term>>);

impl Bounds {
    fn above(&mut self, term: &Term) -> Option<Term> {
        if let Some((_, then, otherwise)) = term.as_if().filter(|_| term.depth() < 12) {
            return Some(larger(&self.above(&then)?, &self.above(&otherwise)?));
        }
        let mut sum = Term::zero();
        for (monomial, coefficient) in term.summands() {
            if coefficient.is_positive() || !monomial.is_natural() {
                let mut product = Term::from(coefficient.abs().div_ceil(term.denominator()));
                for (atom, power) in monomial.factors() {
                    product = product * self.of_size(atom)?.powi(*power);
                }
                sum = sum + product;
            }
        }
        Some(sum)
    }

    fn either_sign(&mut self, term: &Term) -> Option<Term> {
        Some(larger(&self.above(term)?, &self.above(&-term)?))
    }

    /// A bound on the atom's absolute value.
    fn of_size(&mut self, atom: &Atom) -> Option<Term> {
        if !self.0.contains_key(atom) {
            let bound = self.by_kind(atom);
            self.0.insert(atom.clone(), bound);
        }
        self.0[atom].clone()
    }

    fn by_kind(&mut self, atom: &Atom) -> Option<Term> {
        match atom.kind() {
            AtomKind::Symbol(_) => Some(atom.clone().into()),
            AtomKind::If(_, then, otherwise) if atom.is_natural() => {
                Some(larger(&self.above(then)?, &self.above(otherwise)?))
            }
            AtomKind::If(_, then, otherwise) => Some(larger(
                &self.either_sign(then)?,
                &self.either_sign(otherwise)?,
            )),
            AtomKind::Div(dividend, _) => self.either_sign(dividend),
            AtomKind::Pow(base, exponent) => {
                let base = self.either_sign(base)?;
                Some(larger(&base, &Term::one()).pow(&self.above(exponent)?))
            }
            AtomKind::Product(left, right) => {
                Some(self.either_sign(left)? * self.either_sign(right)?)
            }
            AtomKind::Halts(_) => Some(Term::one()),
            AtomKind::Loop(looped) if atom.is_natural() => match looped.shrinking_room() {
                Some(room) => {
                    let start = looped.operands().next()?;
                    Some(self.above(&room(start))? + self.above(start)? + 1)
                }
                None => self.above(&last_chance(&looped.open(&Facts::new()))?),
            },
            AtomKind::Loop(_) | AtomKind::Oracle(..) => None,
        }
    }
}

/// A bound on two bounds: the larger coefficient of each monomial.
fn larger(left: &Term, right: &Term) -> Term {
    let mut summands = BTreeMap::<_, BigInt>::new();
    for (monomial, coefficient) in left.summands().iter().chain(right.summands()) {
        let known = summands.entry(monomial.clone()).or_default();
        *known = coefficient.max(known).clone();
    }
    Term::from_summands(summands.into_iter().collect(), BigInt::one())
}

fn expression(bound: &Term) -> Option<Expr> {
    let join = |operator| move |left, right| Expr::binary(operator, left, right);
    let mut summands = Vec::new();
    for (monomial, coefficient) in bound.summands() {
        let mut factors = Vec::new();
        if monomial.is_one() || !coefficient.is_one() {
            factors.push(Expr::Number(coefficient.to_biguint()?));
        }
        for (atom, power) in monomial.factors() {
            let factor = match atom.kind() {
                AtomKind::Symbol(Symbol::Variable(var)) => Expr::Var(*var),
                AtomKind::Pow(base, exponent) => {
                    join(Operator::Pow)(expression(base)?, expression(exponent)?)
                }
                AtomKind::Product(left, right) => {
                    join(Operator::Mul)(expression(left)?, expression(right)?)
                }
                _ => return None,
            };
            factors.extend(std::iter::repeat_n(factor, *power as usize));
        }
        summands.extend(factors.into_iter().reduce(join(Operator::Mul)));
    }
    Some(
        summands
            .into_iter()
            .reduce(join(Operator::Add))
            .unwrap_or(Expr::number(0u32)),
    )
}
