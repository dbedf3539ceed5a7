//! Removes the division of a sequence by a constant, by proving what the remainder is.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::method::Step;
use super::prover::{Goal, Prover};
use super::samples::Samples;
use super::sequence::facts_without;
use crate::term::{Atom, AtomKind, Facts, Symbol, Term, dependencies};

const SAMPLES: usize = 80;
const MAX_PERIOD: usize = 24;
const MAX_DELAY: usize = 8;
const MAX_ORDER: usize = 24;

impl Prover<'_> {
    pub(super) fn by_known_remainder(&mut self, goal: &Goal) -> bool {
        let atoms = goal.term.all_atoms();
        let Some((atom, index, remainders)) = atoms.iter().find_map(|atom| self.remainders(atom))
        else {
            return false;
        };
        let repeats = |(delay, period): &(usize, usize)| {
            remainders.len() >= delay + 2 * period + 4
                && remainders[*delay..]
                    .iter()
                    .zip(&remainders[delay + period..])
                    .all(|(a, b)| a == b)
        };
        let mut shapes =
            (1..=MAX_PERIOD).flat_map(|period| (0..=MAX_DELAY).map(move |delay| (delay, period)));
        match shapes.find(repeats) {
            None => false,
            Some((0, 1)) => self.with_remainder(goal, atom, index, &remainders[0]),
            Some((0, period)) => self.in_each_case(goal.by_residue(index, period), Step::Residues),
            Some((delay, _)) => self.in_each_case(goal.shifted_by(index, delay), Step::Cases),
        }
    }

    /// The first remainders of a division by a constant of a term in one symbol.
    fn remainders<'a>(&self, atom: &'a Atom) -> Option<(&'a Atom, Symbol, Vec<BigInt>)> {
        let (AtomKind::Div(dividend, divisor), &[index]) = (atom.kind(), atom.symbols()) else {
            return None;
        };
        let divisor = divisor.as_integer().filter(|_| index.is_natural())?;
        let values =
            Samples::new(&[index], &Facts::new(), SAMPLES, &self.deadline).values(dividend);
        Some((
            atom,
            index,
            values
                .into_iter()
                .map_while(|value| Some(value?.mod_floor(&divisor)))
                .collect(),
        ))
    }

    fn with_remainder(
        &mut self,
        goal: &Goal,
        atom: &Atom,
        index: Symbol,
        remainder: &BigInt,
    ) -> bool {
        let AtomKind::Div(dividend, divisor) = atom.kind() else {
            return false;
        };
        let quotient = (dividend - remainder.clone()).over(divisor);
        self.method.add(Step::Divisibility);
        self.is_whole(&quotient, index, &facts_without(index, &goal.facts))
            .is_some()
            && self.is_zero(&goal.term.replace(atom, &quotient), &goal.facts)
    }

    /// Shows that a sequence is always an integer: its first terms are, and each later one is a
    /// sum of integer multiples of those before it and of what is plainly an integer.
    fn is_whole(&mut self, sequence: &Term, index: Symbol, facts: &Facts) -> Option<()> {
        let mut shifts = vec![vec![sequence.clone()]];
        let order = loop {
            let next = self
                .shifted(&shifts.last()?[0], index, facts)
                .filter(|_| shifts.len() <= MAX_ORDER)?;
            if (&next - sequence).is_integral() {
                break shifts.len();
            }
            shifts.push(vec![next]);
            if let Some(weights) = dependencies(&shifts).pop() {
                let leading = weights.last().filter(|leading| !leading.is_zero())?;
                weights
                    .iter()
                    .all(|weight| weight.is_multiple_of(leading))
                    .then_some(())?;
                break shifts.len() - 1;
            }
        };
        (0..order)
            .all(|n| {
                self.normalised(&sequence.with(index, n), facts)
                    .is_integral()
            })
            .then_some(())
    }
}
