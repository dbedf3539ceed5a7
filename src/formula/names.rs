//! Names that read back as what they stand for, below the `ORACLE` lines of a program.

use std::sync::Arc;

use super::describe::minus;
use super::{Formula, Op};
use crate::ir::Operator;
use crate::ir::names::{input_index, variable_key};
use crate::syntax::is_keyword;
use crate::term::{AtomKind, Term};

/// What a formula is called when it is read back.
pub(super) const HEAD: &str = "formula";

const BOUND_NAMES: [&str; 6] = ["t", "u", "v", "w", "i", "j"];
const PASS_NAMES: [&str; 3] = ["n", "m", "c"];
const FUNCTION_NAMES: [&str; 6] = ["f", "g", "h", "k", "a", "b"];

/// The oracles, whose names nothing else may have in any letter case.
#[derive(Default)]
pub(super) struct Names {
    oracles: Vec<Arc<str>>,
}

impl Names {
    pub fn beside(oracles: &[&str]) -> Self {
        Self {
            oracles: oracles.iter().map(|&name| name.into()).collect(),
        }
    }

    pub fn in_term(term: &Term) -> Self {
        let atoms = term.all_atoms();
        let oracles = atoms.iter().filter_map(|atom| match atom.kind() {
            AtomKind::Oracle(name, _) => Some(name.clone()),
            _ => None,
        });
        Self {
            oracles: oracles.collect(),
        }
    }

    /// For an oracle inside a loop's body, which [`Self::in_term`] does not see.
    pub fn note(&mut self, oracle: &Arc<str>) {
        if !self.oracles.contains(oracle) {
            self.oracles.push(oracle.clone());
        }
    }

    pub fn is_free(&self, name: &str) -> bool {
        !self.oracles.iter().any(|o| o.eq_ignore_ascii_case(name))
    }

    /// Whether no oracle has a name that formulas cannot do without.
    pub fn allow_formulas(&self) -> bool {
        self.oracles.iter().all(|name| {
            let is_input = name.len() > 1 && input_index(&variable_key(name)).is_some();
            !(is_input || is_keyword(name) || [HEAD, "undefined"].contains(&&**name))
        })
    }

    /// The variable of a sum, product or search inside this many others.
    pub fn bound(&self, depth: usize) -> Option<&'static str> {
        self.free(&BOUND_NAMES).nth(depth)
    }

    /// The argument of a recurrence.
    pub fn pass(&self) -> Option<&'static str> {
        self.free(&PASS_NAMES).next()
    }

    pub fn functions(&self) -> impl Iterator<Item = &'static str> {
        self.free(&FUNCTION_NAMES)
    }

    /// The formula with `min` and `max` written out where an oracle has taken the name.
    pub fn unshadowed(&self, Formula { op, operands }: Formula) -> Formula {
        let operands: Vec<_> = operands.into_iter().map(|f| self.unshadowed(f)).collect();
        match (&op, &operands[..]) {
            (Op::Min, [a, b]) if !self.is_free("min") => {
                minus(a.clone(), minus(a.clone(), b.clone()))
            }
            (Op::Max, [a, b]) if !self.is_free("max") => {
                Formula::binary(Operator::Add, a.clone(), minus(b.clone(), a.clone()))
            }
            _ => Formula { op, operands },
        }
    }

    fn free(&self, names: &'static [&'static str]) -> impl Iterator<Item = &'static str> {
        names.iter().copied().filter(|name| self.is_free(name))
    }
}
