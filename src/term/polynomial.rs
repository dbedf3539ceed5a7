//! [`Term`] and its ring arithmetic.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashSet;

use super::atom::Outline;
use super::{Atom, AtomKind, Monomial, Symbol};
use crate::context::spend;

/// Past any of these sizes a product is kept as an atom instead of being multiplied out.
const MAX_PRODUCT_SUMMANDS: usize = 4096;
pub(super) const MAX_DEGREE: u32 = 128;
pub(super) const MAX_COEFFICIENT_BITS: u64 = 1 << 17;

/// A sum of integer multiples of monomials, over a common denominator. Cheap to clone, and equal
/// to another exactly when their normal forms are.
#[derive(Clone)]
pub(crate) struct Term(Arc<Polynomial>);

struct Polynomial {
    /// Sorted by monomial, with no zero coefficient.
    summands: Vec<(Monomial, BigInt)>,
    /// Positive, and with no factor common to all the coefficients.
    denominator: BigInt,
    outline: Outline,
}

impl Term {
    pub fn zero() -> Self {
        Self::from(0)
    }

    pub fn one() -> Self {
        Self::from(1)
    }

    /// The sum of `summands`, divided by the non-zero `denominator`.
    pub fn from_summands(mut summands: Vec<(Monomial, BigInt)>, mut denominator: BigInt) -> Self {
        spend(summands.len() + 1);
        summands.sort_by(|a, b| a.0.cmp(&b.0));
        summands.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        summands.retain(|(_, coefficient)| !coefficient.is_zero());
        if !denominator.is_one() {
            let common = summands
                .iter()
                .fold(denominator.abs(), |gcd, (_, c)| gcd.gcd(c));
            let common = common * denominator.signum();
            summands
                .iter_mut()
                .for_each(|(_, coefficient)| *coefficient /= &common);
            denominator /= common;
        }
        let atoms = summands.iter().flat_map(|(monomial, _)| monomial.atoms());
        let mut outline = Outline::of((&summands, &denominator), atoms.map(Atom::outline));
        outline.natural = summands
            .iter()
            .all(|(m, c)| c.is_positive() && m.is_natural());
        Self(Arc::new(Polynomial {
            summands,
            denominator,
            outline,
        }))
    }

    pub fn summands(&self) -> &[(Monomial, BigInt)] {
        &self.0.summands
    }

    pub fn denominator(&self) -> &BigInt {
        &self.0.denominator
    }

    /// The term times its denominator.
    pub fn numerator(&self) -> Self {
        self.scaled(self.denominator(), &BigInt::one())
    }

    pub fn is_zero(&self) -> bool {
        self.summands().is_empty()
    }

    /// Whether it has no atom. It may still be a fraction.
    pub fn is_constant(&self) -> bool {
        self.summands()
            .iter()
            .all(|(monomial, _)| monomial.is_one())
    }

    pub fn as_integer(&self) -> Option<BigInt> {
        (self.is_constant() && self.denominator().is_one()).then(|| self.constant_summand())
    }

    pub fn as_usize(&self) -> Option<usize> {
        self.as_integer()?.to_usize()
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        match self.summands() {
            [(monomial, c)] if c.is_one() && self.denominator().is_one() => monomial.as_atom(),
            _ => None,
        }
    }

    pub fn as_symbol(&self) -> Option<Symbol> {
        self.as_atom()?.as_symbol()
    }

    /// The numerator's constant.
    pub fn constant_summand(&self) -> BigInt {
        let last = self
            .summands()
            .last()
            .filter(|(monomial, _)| monomial.is_one());
        last.map(|(_, coefficient)| coefficient.clone())
            .unwrap_or_default()
    }

    /// The greatest common divisor of the numerator's coefficients, leaving out the constant.
    pub fn content(&self) -> BigInt {
        let varying = self
            .summands()
            .iter()
            .filter(|(monomial, _)| !monomial.is_one());
        if varying
            .clone()
            .any(|(_, coefficient)| coefficient.magnitude().is_one())
        {
            return BigInt::one();
        }
        varying.fold(BigInt::zero(), |gcd, (_, coefficient)| gcd.gcd(coefficient))
    }

    pub fn degree(&self) -> u32 {
        self.summands()
            .first()
            .map_or(0, |(monomial, _)| monomial.degree())
    }

    /// How deeply its atoms nest.
    pub fn depth(&self) -> u32 {
        self.outline().depth
    }

    /// Its free symbols, sorted.
    pub fn symbols(&self) -> &[Symbol] {
        &self.outline().symbols
    }

    pub fn mentions(&self, symbol: Symbol) -> bool {
        self.symbols().binary_search(&symbol).is_ok()
    }

    pub fn mentions_any(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().any(|&symbol| self.mentions(symbol))
    }

    /// Whether its form alone shows that it is never negative.
    pub fn is_natural(&self) -> bool {
        self.outline().natural
    }

    /// Whether it holds no unsolved loop.
    pub fn is_closed(&self) -> bool {
        !self.outline().has_loop
    }

    pub fn has_cases(&self) -> bool {
        self.outline().has_if
    }

    /// Whether it multiplies and divides only by constants. Z3 decides all about such terms.
    pub fn is_linear(&self) -> bool {
        let is_linear = |atom: &Atom| match atom.kind() {
            AtomKind::Symbol(_) => true,
            AtomKind::Div(dividend, divisor) => dividend.degree() <= 1 && divisor.is_constant(),
            kind @ AtomKind::If(..) => kind.operands().iter().all(|term| term.degree() <= 1),
            _ => false,
        };
        self.degree() <= 1 && self.all_atoms().iter().all(is_linear)
    }

    /// The atoms that it is a polynomial in, with repeats.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.summands()
            .iter()
            .flat_map(|(monomial, _)| monomial.atoms())
    }

    /// The distinct atoms at any depth outside loop bodies, each after those inside it.
    pub fn all_atoms(&self) -> Vec<Atom> {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<_> = self.atoms().collect();
        while let Some(atom) = pending.pop() {
            if seen.insert(atom) {
                pending.extend(atom.kind().operands().into_iter().flat_map(Self::atoms));
            }
        }
        let mut atoms: Vec<_> = seen.into_iter().cloned().collect();
        atoms.sort();
        atoms
    }

    /// The term as a polynomial in the `chosen` atoms alone: the coefficient of each monomial.
    pub fn collect(&self, chosen: impl Fn(&Atom) -> bool) -> BTreeMap<Monomial, Self> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (monomial, coefficient) in self.summands() {
            let (key, rest) = monomial.partition(&chosen);
            groups
                .entry(key)
                .or_default()
                .push((rest, coefficient.clone()));
        }
        let sum = |summands| Self::from_summands(summands, self.denominator().clone());
        groups
            .into_iter()
            .map(|(key, summands)| (key, sum(summands)))
            .collect()
    }

    /// `(a, b)` such that the term is `a * symbol + b` and neither mentions `symbol`.
    pub fn linear_in(&self, symbol: Symbol) -> Option<(Self, Self)> {
        let (mut slope, mut offset) = (Self::zero(), Self::zero());
        for (monomial, coefficient) in self.collect(|atom| atom.mentions(symbol)) {
            if monomial.is_one() {
                offset = coefficient;
            } else if monomial.as_atom()?.as_symbol().is_some() {
                slope = coefficient;
            } else {
                return None;
            }
        }
        Some((slope, offset))
    }

    /// The term times `numerator / denominator`, exactly. The denominator is not 0.
    pub fn scaled(&self, numerator: &BigInt, denominator: &BigInt) -> Self {
        if numerator == denominator {
            return self.clone();
        }
        let summands = self
            .summands()
            .iter()
            .map(|(m, c)| (m.clone(), c * numerator));
        Self::from_summands(summands.collect(), self.denominator() * denominator)
    }

    /// The exact quotient by a non-zero constant.
    pub fn over(&self, constant: &Self) -> Self {
        self.scaled(constant.denominator(), &constant.constant_summand())
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().filter(|term| !term.is_zero()).collect();
        if terms.len() == 1 {
            return terms.swap_remove(0);
        }
        let denominator = terms.iter().fold(BigInt::one(), |lcm, term| {
            if term.denominator().is_one() {
                lcm
            } else {
                lcm.lcm(term.denominator())
            }
        });
        let mut summands = Vec::new();
        for term in &terms {
            let scale = &denominator / term.denominator();
            summands.extend(term.summands().iter().map(|(m, c)| (m.clone(), c * &scale)));
        }
        Self::from_summands(summands, denominator)
    }

    fn plus(&self, other: &Self) -> Self {
        if self.is_zero() {
            other.clone()
        } else {
            self.plus_multiple(other, 1)
        }
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus_multiple(other, -1)
    }

    fn plus_multiple(&self, other: &Self, sign: i32) -> Self {
        if other.is_zero() {
            return self.clone();
        }
        let own = self
            .summands()
            .iter()
            .map(|(m, c)| (m.clone(), c * other.denominator()));
        let scale = self.denominator() * sign;
        let others = other
            .summands()
            .iter()
            .map(|(m, c)| (m.clone(), c * &scale));
        Self::from_summands(
            own.chain(others).collect(),
            self.denominator() * other.denominator(),
        )
    }

    fn times(&self, other: &Self) -> Self {
        let denominator = self.denominator() * other.denominator();
        if self.is_too_large_with(other) {
            let mut factors = [self.numerator(), other.numerator()];
            factors.sort_by_key(|factor| factor.outline().id);
            let [left, right] = factors;
            let product = Self::from(Atom::new(AtomKind::Product(left, right)));
            return product.scaled(&BigInt::one(), &denominator);
        }
        let pairs = self.summands().iter().flat_map(|(m, c)| {
            other
                .summands()
                .iter()
                .map(move |(n, d)| (m.times(n), c * d))
        });
        Self::from_summands(pairs.collect(), denominator)
    }

    fn is_too_large_with(&self, other: &Self) -> bool {
        let bits = |term: &Self| {
            term.summands()
                .iter()
                .map(|(_, c)| c.bits())
                .max()
                .unwrap_or(0)
        };
        let sizes = [self.summands().len(), other.summands().len()];
        let only_scales = [self, other]
            .iter()
            .any(|t| t.is_constant() && bits(t) <= 64);
        !only_scales
            && (sizes[0] * sizes[1] > MAX_PRODUCT_SUMMANDS
                || self.degree() + other.degree() > MAX_DEGREE
                || bits(self) + bits(other) > MAX_COEFFICIENT_BITS)
    }

    pub(super) fn outline(&self) -> &Outline {
        &self.0.outline
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.outline().id == other.outline().id
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.outline().id);
    }
}

impl From<BigInt> for Term {
    fn from(value: BigInt) -> Self {
        fn build(value: BigInt) -> Term {
            Term::from_summands(vec![(Monomial::default(), value)], BigInt::one())
        }
        thread_local! {
            static BITS: [Term; 2] = [0, 1].map(|bit| build(bit.into()));
        }
        match value.to_usize() {
            Some(bit @ ..2) => BITS.with(|bits| bits[bit].clone()),
            _ => build(value),
        }
    }
}

impl From<Monomial> for Term {
    fn from(monomial: Monomial) -> Self {
        Self::from_summands(vec![(monomial, BigInt::one())], BigInt::one())
    }
}

impl From<Atom> for Term {
    fn from(atom: Atom) -> Self {
        Monomial::from(atom).into()
    }
}

impl From<Symbol> for Term {
    fn from(symbol: Symbol) -> Self {
        Atom::new(AtomKind::Symbol(symbol)).into()
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Self {
        term.clone()
    }
}

macro_rules! from_number {
    ($($number:ty),*) => {$(
        impl From<$number> for Term {
            fn from(value: $number) -> Self {
                BigInt::from(value).into()
            }
        }
    )*};
}
from_number!(i32, usize, BigUint);

macro_rules! ring_operator {
    ($($operator:ident $method:ident $body:ident),*) => {$(
        impl<T: Into<Term>> $operator<T> for &Term {
            type Output = Term;

            fn $method(self, other: T) -> Term {
                self.$body(&other.into())
            }
        }

        impl<T: Into<Term>> $operator<T> for Term {
            type Output = Term;

            fn $method(self, other: T) -> Term {
                self.$body(&other.into())
            }
        }
    )*};
}
ring_operator!(Add add plus, Sub sub minus, Mul mul times);

impl Neg for &Term {
    type Output = Term;

    fn neg(self) -> Term {
        self.scaled(&BigInt::from(-1), &BigInt::one())
    }
}

impl Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        -&self
    }
}
