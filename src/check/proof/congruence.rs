//! Replaces an atom deep in a goal by simpler ones that it is proved to equal, so that the atoms
//! around it become alike.

use num_bigint::BigInt;

use super::prover::{Goal, Prover};
use super::relations;
use super::samples::Samples;
use crate::prove::span::Span;
use crate::term::{Atom, AtomKind, Cond, Facts, Term};

const SAMPLES: usize = 40;
const MIN_SAMPLES: usize = 6;
const MAX_ATOMS: usize = 40;

impl Prover<'_> {
    /// The goal's term with one atom fewer.
    pub(super) fn with_congruent_atoms_joined(&mut self, goal: &Goal) -> Option<Term> {
        let mut atoms = goal.term.all_atoms();
        atoms.retain(|atom| !matches!(atom.kind(), AtomKind::If(..)));
        atoms.truncate(MAX_ATOMS);
        let samples = Samples::new(goal.term.symbols(), &goal.facts, SAMPLES, &self.deadline);
        let values: Vec<_> = atoms
            .iter()
            .map(|atom| samples.values(&atom.clone().into()))
            .collect();
        for (later, atom) in atoms
            .iter()
            .enumerate()
            .filter(|(_, atom)| atom.as_symbol().is_none())
        {
            for (earlier, other) in atoms[..later].iter().enumerate() {
                if !differ(&values[earlier], &values[later])
                    && self.have_equal_operands(atom, other, &goal.facts)
                {
                    return Some(goal.term.replace(atom, &other.clone().into()));
                }
            }
            let guess = matches!(atom.kind(), AtomKind::Loop(_) | AtomKind::Div(..))
                .then(|| combination(&atoms[..later], &values[..later], &values[later]))
                .flatten();
            if let Some(guess) = guess
                && self.is_lemma(&(Term::from(atom.clone()) - &guess), goal)
            {
                return Some(goal.term.replace(atom, &guess));
            }
        }
        self.with_like_quotients_joined(goal, &atoms, &samples)
    }

    /// Proves an equation between atoms, unless it would be no easier than the goal itself.
    fn is_lemma(&mut self, zero: &Term, goal: &Goal) -> bool {
        zero.all_atoms().len() < goal.term.all_atoms().len()
            && !zero.is_closed()
            && self.briefly(0.5, |prover| prover.is_zero(zero, &goal.facts))
    }

    fn have_equal_operands(&mut self, atom: &Atom, other: &Atom, facts: &Facts) -> bool {
        let alike = match (atom.kind(), other.kind()) {
            (AtomKind::Loop(a), AtomKind::Loop(b)) | (AtomKind::Halts(a), AtomKind::Halts(b)) => {
                a.body_id() == b.body_id()
            }
            (AtomKind::Oracle(a, _), AtomKind::Oracle(b, _)) => a == b,
            (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
        };
        let (own, others) = (atom.kind().operands(), other.kind().operands());
        alike
            && own.len() == others.len()
            && self.briefly(0.6, |prover| {
                own.iter()
                    .zip(others)
                    .all(|(a, b)| prover.are_equal(a, b, facts))
            })
    }

    /// Two quotients differ by a whole number if their fractions do. The normal form takes whole
    /// parts out of a dividend, so equal dividends may well end up like that.
    fn with_like_quotients_joined(
        &mut self,
        goal: &Goal,
        atoms: &[Atom],
        samples: &Samples,
    ) -> Option<Term> {
        let quotients: Vec<_> = atoms
            .iter()
            .filter_map(|atom| match atom.kind() {
                AtomKind::Div(dividend, divisor) if !dividend.is_closed() => {
                    Some((atom, dividend, divisor))
                }
                _ => None,
            })
            .collect();
        for (later, &(atom, dividend, divisor)) in quotients.iter().enumerate() {
            for &(other, other_dividend, other_divisor) in &quotients[..later] {
                let rest = goal.term.replace(atom, &other.clone().into());
                let offsets = goal
                    .term
                    .collect(|known| known == atom)
                    .remove(&atom.clone().into());
                let offset = offsets
                    .filter(Term::is_constant)
                    .map(|weight| -rest.over(&weight));
                for offset in [Some(Term::zero()), offset]
                    .into_iter()
                    .flatten()
                    .filter(Term::is_integral)
                {
                    let cross = dividend * other_divisor
                        - (other_dividend + &offset * other_divisor) * divisor;
                    let divides = Cond::positive(divisor).and(&Cond::positive(other_divisor));
                    let is_plausible = samples
                        .values(&cross)
                        .iter()
                        .flatten()
                        .all(|value| value.bits() == 0);
                    if is_plausible
                        && !offset.all_atoms().contains(atom)
                        && self.briefly(0.6, |prover| {
                            prover.is_zero(&cross, &goal.facts)
                                && prover.holds(&divides, &goal.facts)
                        })
                    {
                        return Some(goal.term.replace(atom, &(offset + other.clone())));
                    }
                }
            }
        }
        None
    }
}

fn differ(left: &[Option<BigInt>], right: &[Option<BigInt>]) -> bool {
    left.iter()
        .zip(right)
        .any(|pair| matches!(pair, (Some(a), Some(b)) if a != b))
}

/// A polynomial of low degree in the atoms that has the wanted values.
fn combination(
    atoms: &[Atom],
    values: &[Vec<Option<BigInt>>],
    wanted: &[Option<BigInt>],
) -> Option<Term> {
    let known = |values: &[Option<BigInt>]| values.iter().flatten().count();
    let usable: Vec<_> = (0..atoms.len())
        .filter(|&i| known(&values[i]) >= known(wanted).min(2 * MIN_SAMPLES))
        .collect();
    let points: Vec<_> = (0..wanted.len())
        .filter(|&point| {
            wanted[point].is_some() && usable.iter().all(|&i| values[i][point].is_some())
        })
        .collect();
    if points.len() < MIN_SAMPLES {
        return None;
    }
    let column = |values: &[Option<BigInt>]| {
        relations::column(points.iter().flat_map(|&point| &values[point]))
    };
    let wanted = column(wanted);
    let linear: Vec<_> = usable
        .iter()
        .map(|&i| (Term::from(atoms[i].clone()), column(&values[i])))
        .collect();
    let mut layer = vec![(
        Term::one(),
        relations::column(&vec![1.into(); points.len()]),
    )];
    let mut span = Span::default();
    for _ in 0..=3 {
        layer
            .iter()
            .for_each(|(term, column)| _ = span.add(term.clone(), column));
        if let Some(found) = relations::combination(&span, &wanted) {
            return Some(found);
        }
        let products = layer
            .iter()
            .flat_map(|(a, c)| linear.iter().map(move |(b, d)| (a * b, c.times(d))));
        layer = products.take(4 * SAMPLES).collect();
    }
    None
}
