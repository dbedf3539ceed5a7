//! Products of atoms.

use std::cmp::Ordering;

use super::Atom;

/// Atoms with their powers, sorted by atom. The empty product is 1.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Monomial(Vec<(Atom, u32)>);

impl Monomial {
    pub fn factors(&self) -> &[(Atom, u32)] {
        &self.0
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.0.iter().map(|(atom, _)| atom)
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        match self.factors() {
            [(atom, 1)] => Some(atom),
            _ => None,
        }
    }

    pub fn degree(&self) -> u32 {
        self.0.iter().map(|(_, power)| power).sum()
    }

    pub fn is_natural(&self) -> bool {
        self.0
            .iter()
            .all(|(atom, power)| atom.is_natural() || power % 2 == 0)
    }

    /// The factors that `chosen` picks, and the others.
    pub fn partition(&self, chosen: impl Fn(&Atom) -> bool) -> (Self, Self) {
        let (picked, rest) = self.0.iter().cloned().partition(|(atom, _)| chosen(atom));
        (Self(picked), Self(rest))
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut factors = self.0.clone();
        for (atom, power) in &other.0 {
            match factors.binary_search_by(|(known, _)| known.cmp(atom)) {
                Ok(place) => factors[place].1 += power,
                Err(place) => factors.insert(place, (atom.clone(), *power)),
            }
        }
        Self(factors)
    }

    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        if !divisor
            .atoms()
            .all(|atom| self.atoms().any(|known| known == atom))
        {
            return None;
        }
        let mut factors = self.0.clone();
        for (atom, power) in &divisor.0 {
            let (_, left) = factors.iter_mut().find(|(known, _)| known == atom)?;
            *left = left.checked_sub(*power)?;
        }
        factors.retain(|(_, power)| *power > 0);
        Some(Self(factors))
    }
}

impl From<Atom> for Monomial {
    fn from(atom: Atom) -> Self {
        Self(vec![(atom, 1)])
    }
}

/// Graded lexicographic order, leading monomial first, and so 1 last.
impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        other.degree().cmp(&self.degree()).then_with(|| {
            let pairs = self.0.iter().zip(&other.0);
            let mut orders = pairs.map(|((a, m), (b, n))| a.cmp(b).then(n.cmp(m)));
            orders
                .find(|order| order.is_ne())
                .unwrap_or(Ordering::Equal)
        })
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
