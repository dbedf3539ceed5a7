//! Splitting terms into the cases that can occur, and joining those that agree.

use rustc_hash::FxHashSet;

use super::{Atom, AtomKind, Cond, Facts, Literal, Symbol, Term, Test};
use crate::limit::deeper;

/// The most splits for writing a term as one decision tree.
const TREE_SPLITS: usize = 48;
/// The most splits for showing that a term is 0.
const PROOF_SPLITS: usize = 400;
/// The most splits for showing that one branch can stand in for the other.
const MERGE_SPLITS: usize = 16;

/// One feasible way for the tests in some terms to come out.
#[derive(Clone)]
pub(crate) struct Case {
    /// The outcomes, beyond the facts that the split started from.
    pub literals: Vec<Literal>,
    pub facts: Facts,
    pub terms: Vec<Term>,
}

impl Facts {
    /// The term as a decision tree with no needless test, or as near to that as is affordable.
    pub fn simplify(&self, term: &Term) -> Term {
        let term = self.reduce(term);
        if !term.has_cases() {
            return term;
        }
        self.tree(&term, &mut { TREE_SPLITS }).unwrap_or_else(|| {
            let mut splits = TREE_SPLITS;
            match term.as_atom() {
                Some(_) => term,
                None => term.map_atoms(|atom| self.tree(&atom.clone().into(), &mut splits)),
            }
        })
    }

    pub fn simplify_cond(&self, condition: &Cond) -> Cond {
        condition.map(|term| self.simplify(term))
    }

    pub fn implies(&self, condition: &Cond) -> bool {
        condition.is_true() || self.is_zero((!condition).term())
    }

    pub fn excludes(&self, condition: &Cond) -> bool {
        self.is_zero(condition.term())
    }

    pub fn are_equal(&self, left: &Term, right: &Term) -> bool {
        left == right || self.is_zero(&(left - right))
    }

    pub fn is_zero(&self, term: &Term) -> bool {
        self.vanishes(term, &mut { PROOF_SPLITS })
    }

    /// The cases in which `condition` holds, split until `terms` have no tests left outside loops.
    /// `None` if there are more than `most`.
    pub fn cases(&self, condition: &Cond, terms: &[Term], most: usize) -> Option<Vec<Case>> {
        let mut found = Vec::new();
        let start = Case {
            literals: Vec::new(),
            facts: self.clone(),
            terms: terms.to_vec(),
        };
        let mut pending = vec![(condition.term().clone(), start)];
        for _ in 0..most * 16 {
            let Some((condition, mut case)) = pending.pop() else {
                break;
            };
            let condition = case.facts.reduce(&condition);
            if condition.is_zero() {
                continue;
            }
            case.terms = case
                .terms
                .iter()
                .map(|term| case.facts.reduce(term))
                .collect();
            match std::iter::once(&condition)
                .chain(&case.terms)
                .find_map(Term::first_test)
            {
                Some(test) => pending.extend([false, true].map(|holds| {
                    let mut case = case.clone();
                    case.literals.push(test.outcome(holds));
                    case.facts = case.facts.with(test.outcome(holds));
                    (condition.clone(), case)
                })),
                None => found.push(case),
            }
        }
        (pending.is_empty() && found.len() <= most).then_some(found)
    }

    fn tree(&self, term: &Term, splits: &mut usize) -> Option<Term> {
        let term = self.reduce(term);
        let Some(test) = term.first_test() else {
            return Some(self.simplify_loop_operands(&term));
        };
        *splits = splits.checked_sub(1)?;
        let [holding, failing] = [true, false].map(|holds| self.with(test.outcome(holds)));
        let then = deeper(|| holding.tree(&term, splits))?;
        let otherwise = deeper(|| failing.tree(&term, splits))?;
        let difference = &then - &otherwise;
        let mut stand_ins = [(&failing, &then), (&holding, &otherwise)];
        stand_ins.sort_by_key(|(_, branch)| branch.depth());
        let stand_in = stand_ins
            .into_iter()
            .find(|(elsewhere, _)| elsewhere.vanishes(&difference, &mut { MERGE_SPLITS }));
        Some(stand_in.map_or_else(
            || test.select(&then, &otherwise),
            |(_, branch)| branch.clone(),
        ))
    }

    fn simplify_loop_operands(&self, term: &Term) -> Term {
        if !term.has_cases() {
            return term.clone();
        }
        term.rewrite(&mut |atom| {
            let skipped = matches!(atom.kind(), AtomKind::Loop(_) | AtomKind::Halts(_));
            skipped.then(|| atom.map_operands(|operand| self.simplify(operand)))
        })
    }

    fn vanishes(&self, term: &Term, splits: &mut usize) -> bool {
        let term = self.reduce(term);
        let Some(test) = term.first_test() else {
            return self.is_pinned_to_zero(&term);
        };
        let Some(left) = splits.checked_sub(1) else {
            return false;
        };
        *splits = left;
        let in_case = |holds| deeper(|| self.with(test.outcome(holds)).vanishes(&term, splits));
        [true, false].into_iter().all(in_case)
    }
}

impl Term {
    /// A test to split on: one that is reached first, and compares a value with no test in it.
    /// Tests in the operands of loops are left alone.
    pub fn first_test(&self) -> Option<Test> {
        self.has_cases()
            .then(|| self.find_test(&mut FxHashSet::default()))?
    }

    /// Whether some atom that mentions one of `symbols` has a test to split on.
    pub fn branches_on(&self, symbols: &[Symbol]) -> bool {
        let mut branching = self.atoms().filter(|atom| atom.outline().has_if);
        branching.any(|atom| {
            symbols.iter().any(|&symbol| atom.mentions(symbol))
                && Self::from(atom.clone()).first_test().is_some()
        })
    }

    fn find_test(&self, seen: &mut FxHashSet<Atom>) -> Option<Test> {
        self.atoms()
            .filter(|atom| atom.outline().has_if)
            .find_map(|atom| {
                seen.insert(atom.clone()).then_some(())?;
                deeper(|| match atom.kind() {
                    AtomKind::If(test, ..) => {
                        test.value.find_test(seen).or_else(|| Some(test.clone()))
                    }
                    AtomKind::Loop(_) | AtomKind::Halts(_) => None,
                    kind => kind
                        .operands()
                        .into_iter()
                        .find_map(|operand| operand.find_test(seen)),
                })
            })
    }
}
