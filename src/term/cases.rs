//! Splitting terms into the cases that can occur, and joining those that agree.

use rustc_hash::FxHashSet;

use super::{Atom, AtomKind, Cond, Effort, Facts, Literal, Symbol, Term, Test};
use crate::limit::deeper;

/// The most splits for writing a term as one decision tree.
const TREE_SPLITS: u64 = 48;
/// The most splits for showing that a term is 0.
const PROOF_SPLITS: u64 = 400;
/// The most splits for showing that one branch can stand in for the other.
const MERGE_SPLITS: u64 = 16;
/// The work that each split allowed may take on average, so that large terms get fewer.
const WORK_PER_SPLIT: u64 = 1500;

/// How much more splitting is allowed.
struct Splits {
    left: u64,
    effort: Effort,
}

impl Splits {
    fn at_most(left: u64) -> Self {
        Self {
            left,
            effort: Effort::of(left.min(100) * WORK_PER_SPLIT),
        }
    }

    fn take(&mut self) -> Option<()> {
        self.left = self
            .left
            .checked_sub(1)
            .filter(|_| !self.effort.is_spent())?;
        Some(())
    }
}

/// One feasible way for the tests in some terms to come out.
#[derive(Clone)]
pub(crate) struct Case {
    /// The outcomes, beyond the facts that the split started from.
    pub literals: Vec<Literal>,
    pub facts: Facts,
    pub terms: Vec<Term>,
}

impl Case {
    /// That the tests come out this way.
    pub fn condition(&self) -> Cond {
        Cond::all(self.literals.iter().cloned().map(Cond::from))
    }
}

impl Facts {
    /// The term as a decision tree with no needless test, or as near to that as is affordable.
    pub fn simplify(&self, term: &Term) -> Term {
        let term = self.reduce(term);
        if !term.has_cases() {
            return term;
        }
        self.tree(&term, &mut Splits::at_most(TREE_SPLITS))
            .unwrap_or_else(|| {
                let mut splits = Splits::at_most(TREE_SPLITS);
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
        self.vanishes(term, &mut Splits::at_most(PROOF_SPLITS))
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
        let mut splits = Splits::at_most(most as u64 * 16);
        while let Some((condition, mut case)) = pending.pop() {
            splits.take()?;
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
        (found.len() <= most).then_some(found)
    }

    fn tree(&self, term: &Term, splits: &mut Splits) -> Option<Term> {
        let term = self.reduce(term);
        let Some(test) = term.first_test() else {
            return Some(self.simplify_loop_operands(&term));
        };
        splits.take()?;
        let [holding, failing] = [true, false].map(|holds| self.with(test.outcome(holds)));
        let then = deeper(|| holding.tree(&term, splits))?;
        let otherwise = deeper(|| failing.tree(&term, splits))?;
        let difference = &then - &otherwise;
        let mut stand_ins = [(&failing, &then), (&holding, &otherwise)];
        stand_ins.sort_by_key(|(_, branch)| branch.depth());
        let stand_in = stand_ins.into_iter().find(|(elsewhere, _)| {
            elsewhere.vanishes(&difference, &mut Splits::at_most(MERGE_SPLITS))
        });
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

    fn vanishes(&self, term: &Term, splits: &mut Splits) -> bool {
        let term = self.reduce(term);
        let Some(test) = term.first_test() else {
            return self.is_pinned_to_zero(&term);
        };
        let can_split = splits.take().is_some();
        let in_case = |holds| deeper(|| self.with(test.outcome(holds)).vanishes(&term, splits));
        can_split && [true, false].into_iter().all(in_case)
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
