//! Splitting a goal into cases that together cover it.

use num_traits::{Signed, ToPrimitive};

use super::method::Step;
use super::prover::{Goal, Prover};
use crate::term::{Atom, AtomKind, Cond, Facts, Relation, Substitution, Symbol, Term};

/// The largest prime by whose residues a symbol is split.
const MAX_MODULUS: usize = 31;
/// The largest lower bound below which values are tried one by one.
const MAX_ENUMERATED: usize = 16;

impl Goal {
    /// The goal at the values of `symbol` that `value` takes, unless the facts exclude them all.
    pub fn at(&self, symbol: Symbol, value: Term) -> Option<Self> {
        let mut replace = Substitution::new([(symbol, value)]);
        let mut facts = Facts::new();
        for literal in self.facts.literals() {
            let assumed = facts.simplify_cond(&replace.cond(&literal.clone().into()));
            if assumed.is_false() {
                return None;
            }
            facts = facts.assume(&assumed);
        }
        Some(Self {
            term: replace.apply(&self.term),
            facts,
        })
    }

    /// The cases `symbol = modulus * n + r`, with `n` written as the same symbol.
    pub fn by_residue(&self, symbol: Symbol, modulus: usize) -> Vec<Self> {
        (0..modulus)
            .filter_map(|residue| self.at(symbol, Term::from(symbol) * modulus + residue))
            .collect()
    }

    /// Each value of a natural symbol below `bound`, and then the rest.
    pub fn shifted_by(&self, symbol: Symbol, bound: usize) -> Vec<Self> {
        let values = (0..bound)
            .map(Term::from)
            .chain([Term::from(symbol) + bound]);
        values.filter_map(|value| self.at(symbol, value)).collect()
    }
}

impl Prover<'_> {
    pub(super) fn in_each_case(&mut self, cases: Vec<Goal>, step: Step) -> bool {
        self.method.add(step);
        cases
            .iter()
            .all(|case| self.is_zero(&case.term, &case.facts))
    }

    /// Cases by the remainder of a symbol that is divided by a constant, one prime at a time.
    pub(super) fn residue_split(&self, goal: &Goal) -> Option<Vec<Goal>> {
        let assumed = goal
            .facts
            .literals()
            .iter()
            .flat_map(|literal| literal.test.value.all_atoms());
        let (symbol, prime) =
            goal.term
                .all_atoms()
                .into_iter()
                .chain(assumed)
                .find_map(|atom| {
                    let AtomKind::Div(dividend, divisor) = atom.kind() else {
                        return None;
                    };
                    let divisor = divisor.as_usize()?;
                    dividend
                        .atoms()
                        .all(|atom| atom.as_symbol().is_some())
                        .then_some(())?;
                    let prime = (2..=MAX_MODULUS).find(|prime| divisor.is_multiple_of(*prime))?;
                    // A summand that is already a multiple of the prime gains nothing by the split.
                    let mut summands = dividend.summands().iter();
                    let (monomial, _) =
                        summands.find(|(m, c)| !m.is_one() && (c % prime).is_positive())?;
                    Some((monomial.atoms().next()?.as_symbol()?, prime))
                })?;
        Some(goal.by_residue(symbol, prime))
    }

    /// Cases by a test, in the operands of loops too. A small bound on a symbol, tested or
    /// assumed, is removed by shifting the symbol, since induction needs it to start at 0.
    pub(super) fn test_split(&self, goal: &Goal) -> Option<Vec<Goal>> {
        let atoms = goal.term.all_atoms().into_iter();
        let mut tests = atoms.filter_map(|atom| Some(Term::from(atom).as_if()?.0));
        // A test on a loop comes last, as it hides that loop from the other tactics.
        let plain = tests
            .clone()
            .find(|test| test.value.is_closed() && !test.value.has_cases());
        let outermost = goal.term.first_test();
        let test = outermost
            .clone()
            .filter(|test| test.value.is_closed())
            .or(plain)
            .or(outermost)
            .or_else(|| tests.next());
        let assumed = goal.facts.literals().iter().map(|literal| &literal.test);
        let small_bound = assumed.chain(&test).find_map(|test| {
            let bound = -test.value.constant_summand();
            let symbol = (&test.value + bound.clone())
                .as_symbol()
                .filter(|s| s.is_natural())?;
            let bound = bound.to_usize()? + usize::from(test.relation == Relation::Zero);
            let is_needed = !goal.term.is_closed() || has_power(&goal.term);
            (is_needed && (1..=MAX_ENUMERATED).contains(&bound)).then_some((symbol, bound))
        });
        if let Some((symbol, bound)) = small_bound {
            return Some(goal.shifted_by(symbol, bound));
        }
        let test = test?;
        let case = |holds| Goal {
            term: goal.term.clone(),
            facts: goal.facts.with(test.outcome(holds)),
        };
        let feasible = |holds: &bool| !goal.facts.excludes(&Cond::from(test.outcome(*holds)));
        Some(
            [false, true]
                .into_iter()
                .filter(feasible)
                .map(case)
                .collect(),
        )
    }

    /// Treats 0 apart, which lets loops, powers and divisors show their first pass.
    pub(super) fn by_successor_split(&mut self, goal: &Goal) -> bool {
        let counts = |atom: &Atom| match atom.kind() {
            AtomKind::Loop(looped) => looped.count().cloned(),
            AtomKind::Pow(_, operand) | AtomKind::Div(_, operand) => Some(operand.clone()),
            _ => None,
        };
        let counts: Vec<_> = goal.term.all_atoms().iter().filter_map(counts).collect();
        let symbol = counts
            .iter()
            .flat_map(Term::symbols)
            .copied()
            .find(|symbol| symbol.is_natural());
        let Some(symbol) = symbol.filter(|_| self.successor_splits > 0) else {
            return false;
        };
        self.successor_splits -= 1;
        let proved = self.in_each_case(goal.shifted_by(symbol, 1), Step::Cases);
        self.successor_splits += 1;
        proved
    }
}

fn has_power(term: &Term) -> bool {
    term.all_atoms()
        .iter()
        .any(|atom| matches!(atom.kind(), AtomKind::Pow(..)))
}
