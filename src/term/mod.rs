//! Arithmetic in a normal form: polynomials with rational coefficients over [`Atom`]s.
//!
//! Every term is a total function of its symbols, and every constructor is an identity: it
//! assumes nothing but that the natural symbols are natural. What holds only under a condition is
//! done by [`Facts`].

mod atom;
mod cases;
mod cond;
mod debug;
mod dependency;
mod division;
mod evaluate;
mod facts;
mod integral;
pub(crate) mod laws;
mod lemma;
mod linear;
mod monomial;
mod operator;
mod polynomial;
mod power;
mod recurrence;
mod substitute;
mod symbol;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use crate::context::Effort;
pub(crate) use atom::{Atom, AtomKind};
pub(crate) use cases::Case;
pub(crate) use cond::{Cond, Literal, Relation, Test};
pub(crate) use dependency::dependencies;
pub(crate) use evaluate::Evaluator;
pub(crate) use facts::Facts;
pub(crate) use monomial::Monomial;
pub(crate) use polynomial::Term;
pub(crate) use recurrence::{End, Loop, Recurrence};
pub(crate) use substitute::Substitution;
pub(crate) use symbol::{Place, Symbol};
