//! The expressions that certificates and duties are written in. Each is a natural number, whatever
//! its symbols stand for, and as a statement it is true unless it is 0.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxBuildHasher;

use crate::ir::arithmetic::apply;
use crate::ir::{Operator, Var};

/// Larger numbers are left as they are written, so that building an expression is always quick.
const FOLDED_BITS: u64 = 128;

#[derive(Clone, Debug)]
pub(crate) struct Math(Arc<Node>);

#[derive(Debug)]
struct Node {
    head: Head,
    operands: Vec<Math>,
    hash: u64,
    size: u32,
    /// How many binders must stand around it to bind all its indices.
    loose: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Number(BigUint),
    Symbol(Symbol),
    /// The variable of a binder, counting the binders from the nearest outwards.
    Index(u32),
    Operator(Operator),
    /// A condition, the value if it holds, and the value if not.
    If,
    Call(Function),
    /// A bound, and a body in which the index takes each value below the bound.
    Binder(Binder),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binder {
    Sum,
    Product,
    Exists,
    /// The least index at which the body holds, or 0 if there is none.
    Least,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Prelude(&'static str),
    Oracle(Arc<str>),
    /// One of the certificate's definitions.
    Defined(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Side {
    Left,
    Right,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    /// An argument of the function, the lemma or the definition, counted from 0.
    Argument(usize),
    /// In a loop's claims: a variable now, the variable when the loop was entered, and the passes
    /// so far.
    Now(Var),
    Entry(Var),
    Pass,
    /// In a duty: a variable, or `pass`, at the head of the n-th loop on the way there.
    Visit(Side, usize, Arc<str>),
    /// Stands for an index until its binder is made.
    Local(usize),
}

impl Math {
    pub fn new(head: Head, operands: Vec<Self>) -> Self {
        let numbers: Option<Vec<_>> = operands.iter().map(Self::as_number).collect();
        if let (Head::Operator(operator), Some(&[a, b])) = (&head, numbers.as_deref())
            && a.bits().max(b.bits()) <= FOLDED_BITS
            && (*operator != Operator::Pow || b.bits() <= 7)
            && let Ok(value) = apply(*operator, a, b)
        {
            return Self::number(value);
        }
        if matches!((&head, &operands[..]), (Head::Operator(Operator::Pow), [base, exponent]) if base.is_closed() && exponent.is_zero())
        {
            return Self::one();
        }
        let loose = match (&head, &operands[..]) {
            (Head::Index(index), _) => index + 1,
            (Head::Binder(_), [bound, body]) => bound.0.loose.max(body.0.loose.saturating_sub(1)),
            _ => operands.iter().map(|it| it.0.loose).max().unwrap_or(0),
        };
        Self(Arc::new(Node {
            hash: FxBuildHasher.hash_one((&head, &operands)),
            size: operands
                .iter()
                .map(|it| it.0.size)
                .fold(1, u32::saturating_add),
            loose,
            head,
            operands,
        }))
    }

    pub fn number(value: impl Into<BigUint>) -> Self {
        Self::new(Head::Number(value.into()), Vec::new())
    }

    pub fn zero() -> Self {
        Self::number(0u8)
    }

    pub fn one() -> Self {
        Self::number(1u8)
    }

    pub fn call(function: Function, arguments: Vec<Self>) -> Self {
        Self::new(Head::Call(function), arguments)
    }

    pub fn with(&self, operator: Operator, other: &Self) -> Self {
        Self::new(Head::Operator(operator), vec![self.clone(), other.clone()])
    }

    pub fn not(&self) -> Self {
        self.with(Operator::Eq, &Self::zero())
    }

    pub fn implies(&self, other: &Self) -> Self {
        self.not().with(Operator::Or, other)
    }

    pub fn choose(&self, then: &Self, otherwise: &Self) -> Self {
        Self::new(
            Head::If,
            vec![self.clone(), then.clone(), otherwise.clone()],
        )
    }

    /// The binder whose index is what `index` stands for in the body.
    pub fn bind(binder: Binder, bound: &Self, index: &Symbol, body: &Self) -> Self {
        let body = body.replace(0, &mut |part, depth| {
            (part.as_symbol() == Some(index)).then(|| Self::new(Head::Index(depth), Vec::new()))
        });
        Self::new(Head::Binder(binder), vec![bound.clone(), body])
    }

    /// A binder's body at one value of its index. The binder and the value must be closed.
    pub fn body_at(&self, index: &Self) -> Self {
        self.operands()[1].replace(0, &mut |part, depth| match part.head() {
            _ if part.0.loose <= depth => Some(part.clone()),
            Head::Index(_) => Some(index.clone()),
            _ => None,
        })
    }

    /// The same body under another binder and bound.
    pub fn rebound(&self, binder: Binder, bound: &Self) -> Self {
        Self::new(
            Head::Binder(binder),
            vec![bound.clone(), self.operands()[1].clone()],
        )
    }

    /// A binder's body with 0 in place of each largest closed part, and those parts. Binders of
    /// one pattern are one function of their bound and their parts.
    pub fn pattern(&self) -> (Self, Vec<Self>) {
        let mut parts = Vec::new();
        let pattern = self.operands()[1].replace(0, &mut |part, _| {
            part.is_closed().then(|| {
                parts.push(part.clone());
                Self::zero()
            })
        });
        (pattern, parts)
    }

    /// The values must be closed.
    pub fn substitute(&self, value: impl Fn(&Symbol) -> Option<Self>) -> Self {
        self.replace(0, &mut |part, _| value(part.as_symbol()?))
    }

    /// The value on these arguments. Missing ones are 0, and so is any other symbol.
    pub fn on(&self, arguments: &[Self]) -> Self {
        self.substitute(|symbol| match symbol {
            Symbol::Argument(position) if *position < arguments.len() => {
                Some(arguments[*position].clone())
            }
            _ => Some(Self::zero()),
        })
    }

    /// Replaces parts from the outside in. `change` also gets the number of binders around each.
    pub fn replace(&self, depth: u32, change: &mut impl FnMut(&Self, u32) -> Option<Self>) -> Self {
        change(self, depth).unwrap_or_else(|| {
            if self.operands().is_empty() {
                return self.clone();
            }
            let binds = matches!(self.head(), Head::Binder(_));
            let operands = (0..).zip(self.operands());
            let operands = operands
                .map(|(place, it)| it.replace(depth + u32::from(binds && place == 1), change));
            Self::new(self.head().clone(), operands.collect())
        })
    }

    pub fn head(&self) -> &Head {
        &self.0.head
    }

    pub fn operands(&self) -> &[Self] {
        &self.0.operands
    }

    /// The number of parts, counting a shared one each time that it is used.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// Whether it has no index of a binder around it.
    pub fn is_closed(&self) -> bool {
        self.0.loose == 0
    }

    pub fn as_number(&self) -> Option<&BigUint> {
        match self.head() {
            Head::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_symbol(&self) -> Option<&Symbol> {
        match self.head() {
            Head::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub fn as_operation(&self) -> Option<(Operator, &Self, &Self)> {
        match (self.head(), self.operands()) {
            (Head::Operator(operator), [left, right]) => Some((*operator, left, right)),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.as_number().is_some_and(Zero::is_zero)
    }

    /// Whether its form shows that it is 0 or 1.
    pub fn is_statement(&self) -> bool {
        use Operator::*;
        matches!(
            self.head(),
            Head::Operator(Eq | Ne | Lt | Le | Gt | Ge | And | Or) | Head::Binder(Binder::Exists)
        )
    }

    /// This expression and all those inside it, parents first.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            pending.extend(part.operands().iter().rev());
            Some(part)
        })
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.parts().filter_map(Self::as_symbol)
    }
}

impl From<Symbol> for Math {
    fn from(symbol: Symbol) -> Self {
        Self::new(Head::Symbol(symbol), Vec::new())
    }
}

impl PartialEq for Math {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.0.hash == other.0.hash
                && self.head() == other.head()
                && self.operands() == other.operands())
    }
}

impl Eq for Math {}

impl Hash for Math {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
