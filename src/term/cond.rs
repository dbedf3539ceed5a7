//! Conditions, and choosing between terms by them.

use std::ops::Not;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use super::{Atom, AtomKind, Symbol, Term};
use crate::limit::deeper;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    AtLeastZero,
    Zero,
}

/// One comparison with 0. The value has integer coefficients, the leading one positive.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Test {
    pub relation: Relation,
    pub value: Term,
}

/// A test and how it came out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub test: Test,
    pub holds: bool,
}

/// A truth value, held as a decision diagram: 0, 1, or an `If` atom over two more.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Cond(Term);

impl Cond {
    pub fn always() -> Self {
        Self::from(true)
    }

    pub fn never() -> Self {
        Self::from(false)
    }

    /// `value >= 0`.
    pub fn nonnegative(value: &Term) -> Self {
        let value = value.numerator();
        let value = if value.is_natural() {
            value
        } else {
            with_plain_halves(value).numerator()
        };
        if value.is_natural() {
            return Self::always();
        }
        let opposite = -&value - 1;
        if opposite.is_natural() {
            return Self::never();
        }
        let leads = value.summands()[0].1.is_positive();
        let value = if leads { value } else { opposite };
        let (content, constant) = (value.content(), value.constant_summand());
        let value = (value - constant.mod_floor(&content)).scaled(&BigInt::one(), &content);
        if let Some(cleared) = without_quotient(&value) {
            return if leads {
                Self::nonnegative(&cleared)
            } else {
                !Self::nonnegative(&cleared)
            };
        }
        Literal {
            test: Test {
                relation: Relation::AtLeastZero,
                value,
            },
            holds: leads,
        }
        .into()
    }

    /// `value = 0`.
    pub fn zero(value: &Term) -> Self {
        if value.is_constant() {
            return value.is_zero().into();
        }
        let value = value.numerator();
        let content = value.content() * value.summands()[0].1.signum();
        if !value.constant_summand().is_multiple_of(&content) {
            return Self::never();
        }
        let value = value.scaled(&BigInt::one(), &content);
        if value.is_natural() {
            return Self::nonnegative(&-value);
        }
        Literal {
            test: Test {
                relation: Relation::Zero,
                value,
            },
            holds: true,
        }
        .into()
    }

    pub fn equal(left: &Term, right: &Term) -> Self {
        Self::zero(&(left - right))
    }

    pub fn at_most(left: &Term, right: &Term) -> Self {
        Self::nonnegative(&(right - left))
    }

    pub fn less(left: &Term, right: &Term) -> Self {
        !Self::at_most(right, left)
    }

    /// `value > 0`, which for a natural is how programs take it as true.
    pub fn positive(value: &Term) -> Self {
        if value.is_truth_value() {
            return Self(value.clone());
        }
        !Self::nonnegative(&-value)
    }

    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        let conditions: Vec<_> = conditions.into_iter().collect();
        conditions
            .iter()
            .rfold(Self::always(), |rest, condition| condition.and(&rest))
    }

    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        !Self::all(conditions.into_iter().map(Not::not))
    }

    pub fn and(&self, other: &Self) -> Self {
        self.choose(other, &Self::never())
    }

    pub fn or(&self, other: &Self) -> Self {
        self.choose(&Self::always(), other)
    }

    pub fn implies(&self, other: &Self) -> Self {
        self.choose(other, &Self::always())
    }

    pub fn iff(&self, other: &Self) -> Self {
        if self == other {
            Self::always()
        } else {
            self.choose(other, &!other)
        }
    }

    pub fn choose(&self, then: &Self, otherwise: &Self) -> Self {
        Self(self.select(&then.0, &otherwise.0))
    }

    /// `then` where the condition holds, and `otherwise` elsewhere.
    pub fn select(&self, then: &Term, otherwise: &Term) -> Term {
        if then == otherwise {
            return then.clone();
        }
        let mut done = FxHashMap::from_iter([
            (Self::always(), then.clone()),
            (Self::never(), otherwise.clone()),
        ]);
        self.graft(&mut done)
    }

    fn graft(&self, done: &mut FxHashMap<Self, Term>) -> Term {
        if let Some(term) = done.get(self) {
            return term.clone();
        }
        let (test, then, otherwise) = self.as_if().expect("both leaves are in the table");
        let term = deeper(|| test.select(&then.graft(done), &otherwise.graft(done)));
        done.insert(self.clone(), term.clone());
        term
    }

    pub fn is_true(&self) -> bool {
        self.0.is_constant() && !self.0.is_zero()
    }

    pub fn is_false(&self) -> bool {
        self.0.is_zero()
    }

    /// The first test, and the condition after each outcome. `None` for a constant.
    pub fn as_if(&self) -> Option<(Test, Self, Self)> {
        let (test, then, otherwise) = self.0.as_if()?;
        Some((test, Self(then), Self(otherwise)))
    }

    pub fn as_literal(&self) -> Option<Literal> {
        let (test, then, otherwise) = self.as_if()?;
        (then.0.is_constant() && otherwise.0.is_constant()).then(|| Literal {
            test,
            holds: then.is_true(),
        })
    }

    /// The literals that it plainly implies: all of it, if it is a conjunction.
    pub fn conjuncts(&self) -> Vec<Literal> {
        let (mut literals, mut rest) = (Vec::new(), self.clone());
        while let Some((test, then, otherwise)) = rest.as_if()
            && (then.is_false() || otherwise.is_false())
        {
            literals.push(test.outcome(otherwise.is_false()));
            rest = if otherwise.is_false() {
                then
            } else {
                otherwise
            };
        }
        literals
    }

    /// Conditions that all hold exactly when this one does: its literals if it is a conjunction,
    /// and else itself.
    pub fn parts(&self) -> Vec<Self> {
        let literals: Vec<_> = self.conjuncts().into_iter().map(Self::from).collect();
        if Self::all(literals.clone()) == *self {
            literals
        } else {
            vec![self.clone()]
        }
    }

    /// 1 where it holds, and 0 elsewhere.
    pub fn term(&self) -> &Term {
        &self.0
    }

    pub fn mentions(&self, symbol: Symbol) -> bool {
        self.0.mentions(symbol)
    }

    pub fn is_closed(&self) -> bool {
        self.0.is_closed()
    }

    /// Applies a change that keeps the value 0 or 1, such as a substitution.
    pub fn map(&self, change: impl FnOnce(&Term) -> Term) -> Self {
        Self::positive(&change(&self.0))
    }
}

/// Writes `(p + 1) / 2` as `p - p / 2`, so that there is one way to test parity.
fn with_plain_halves(value: Term) -> Term {
    value.map_atoms(|atom| match atom.kind() {
        AtomKind::Div(dividend, divisor)
            if divisor.as_usize() == Some(2) && dividend.constant_summand().is_one() =>
        {
            let is_parity = value
                .summands()
                .iter()
                .any(|(m, c)| m.as_atom() == Some(atom) && c.is_even());
            is_parity.then(|| dividend - 1 - (dividend - 1).div(divisor))
        }
        _ => None,
    })
}

/// A term that is at least 0 exactly when `value` is, and has multiplied out its one quotient.
fn without_quotient(value: &Term) -> Option<Term> {
    let mut quotients = value
        .atoms()
        .filter(|atom| matches!(atom.kind(), AtomKind::Div(..)));
    let quotient = quotients.next().filter(|_| quotients.next().is_none())?;
    let AtomKind::Div(dividend, divisor) = quotient.kind() else {
        return None;
    };
    let (_, sign) = value
        .summands()
        .iter()
        .find(|(monomial, _)| monomial.as_atom() == Some(quotient))?;
    let is_positive =
        |atom: &Atom| matches!(atom.kind(), AtomKind::Pow(base, _) if (base - 1).is_natural());
    let divides = divisor.is_natural() && divisor.atoms().all(is_positive);
    (divides && sign.magnitude().is_one()).then(|| {
        let rest = (value - Term::from(quotient.clone()) * sign.clone()) * divisor;
        if sign.is_positive() {
            rest + dividend
        } else {
            rest + divisor - 1 - dividend
        }
    })
}

impl Test {
    pub fn select(&self, then: &Term, otherwise: &Term) -> Term {
        let settled = |branch: &Term, holds: bool| match branch.as_if() {
            Some((test, then, otherwise)) if test == *self => {
                if holds {
                    then
                } else {
                    otherwise
                }
            }
            _ => branch.clone(),
        };
        let (then, otherwise) = (settled(then, true), settled(otherwise, false));
        if then == otherwise {
            return then;
        }
        let (scale, one) = (
            then.denominator().lcm(otherwise.denominator()),
            BigInt::one(),
        );
        let choice = AtomKind::If(
            self.clone(),
            then.scaled(&scale, &one),
            otherwise.scaled(&scale, &one),
        );
        Term::from(Atom::new(choice)).scaled(&one, &scale)
    }

    pub fn outcome(&self, holds: bool) -> Literal {
        Literal {
            test: self.clone(),
            holds,
        }
    }

    /// The same comparison of another value.
    pub fn of(&self, value: &Term) -> Cond {
        match self.relation {
            Relation::AtLeastZero => Cond::nonnegative(value),
            Relation::Zero => Cond::zero(value),
        }
    }

    pub(super) fn holds_of(&self, value: &BigInt) -> bool {
        match self.relation {
            Relation::AtLeastZero => !value.is_negative(),
            Relation::Zero => value.is_zero(),
        }
    }
}

impl Literal {
    /// Terms that are all at least 0 exactly when the literal holds. `None` for a disequality.
    pub fn bounds(&self) -> Option<Vec<Term>> {
        let value = &self.test.value;
        match (self.test.relation, self.holds) {
            (Relation::AtLeastZero, true) => Some(vec![value.clone()]),
            (Relation::AtLeastZero, false) => Some(vec![-value - 1]),
            (Relation::Zero, true) => Some(vec![value.clone(), -value]),
            (Relation::Zero, false) => None,
        }
    }
}

impl Term {
    /// The test and both branches, if the term is a multiple of one `If` atom.
    pub fn as_if(&self) -> Option<(Test, Self, Self)> {
        let [(monomial, coefficient)] = self.summands() else {
            return None;
        };
        let AtomKind::If(test, then, otherwise) = monomial.as_atom()?.kind() else {
            return None;
        };
        let scale = |branch: &Self| branch.scaled(coefficient, self.denominator());
        Some((test.clone(), scale(then), scale(otherwise)))
    }

    pub fn min(&self, other: &Self) -> Self {
        Cond::at_most(self, other).select(self, other)
    }

    pub fn max(&self, other: &Self) -> Self {
        Cond::at_most(self, other).select(other, self)
    }

    /// Subtraction truncated at 0.
    pub fn monus(&self, other: &Self) -> Self {
        let difference = self - other;
        Cond::nonnegative(&difference).select(&difference, &Self::zero())
    }

    /// Whether it has the form of a [`Cond`].
    fn is_truth_value(&self) -> bool {
        match self.as_atom() {
            Some(atom) => atom.outline().is_diagram,
            None => self.as_usize().is_some_and(|value| value <= 1),
        }
    }
}

impl AtomKind {
    pub(super) fn is_diagram(&self) -> bool {
        matches!(self, Self::If(_, then, otherwise) if then.is_truth_value() && otherwise.is_truth_value())
    }
}

impl From<bool> for Cond {
    fn from(holds: bool) -> Self {
        Self(i32::from(holds).into())
    }
}

impl From<Literal> for Cond {
    fn from(Literal { test, holds }: Literal) -> Self {
        Self(test.select(&Self::from(holds).0, &Self::from(!holds).0))
    }
}

impl Not for &Cond {
    type Output = Cond;

    fn not(self) -> Cond {
        self.choose(&Cond::never(), &Cond::always())
    }
}

impl Not for Cond {
    type Output = Cond;

    fn not(self) -> Cond {
        !&self
    }
}
