//! The value of a term at a point.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::recurrence::Body;
use super::{Atom, AtomKind, Cond, Loop, Symbol, Term};
use crate::limit::{Deadline, Limit, MAX_NUMBER_BITS, deeper};

/// A linear loop longer than this is evaluated by squaring its matrix.
const LONGEST_ITERATED_LINEAR_LOOP: u32 = 256;

type Oracles<'a> = &'a dyn Fn(&str, &[BigUint]) -> Result<BigUint, Limit>;
type Matrix = Vec<Vec<BigInt>>;

/// Computes values, rounded down, within limits.
pub(crate) struct Evaluator<'a> {
    deadline: &'a Deadline,
    /// The passes of unsolved loops that are still allowed.
    passes: u64,
    max_bits: u64,
    oracles: Option<Oracles<'a>>,
}

/// The values of the symbols, and of the atoms computed from them so far.
struct Point<'a> {
    symbols: &'a dyn Fn(Symbol) -> BigInt,
    atoms: FxHashMap<Atom, BigInt>,
}

impl<'a> Evaluator<'a> {
    pub fn new(deadline: &'a Deadline) -> Self {
        Self {
            deadline,
            passes: u64::MAX,
            max_bits: MAX_NUMBER_BITS,
            oracles: None,
        }
    }

    /// Gives [`Limit::Steps`] once unsolved loops have taken this many passes in all.
    pub fn with_passes(self, passes: u64) -> Self {
        Self { passes, ..self }
    }

    pub fn with_max_bits(self, max_bits: u64) -> Self {
        Self { max_bits, ..self }
    }

    /// Without this, a term that asks an oracle gives [`Limit::Steps`].
    pub fn with_oracles(self, oracles: Oracles<'a>) -> Self {
        Self {
            oracles: Some(oracles),
            ..self
        }
    }

    pub fn value(&mut self, term: &Term, at: &dyn Fn(Symbol) -> BigInt) -> Result<BigInt, Limit> {
        self.term(
            term,
            &mut Point {
                symbols: at,
                atoms: FxHashMap::default(),
            },
        )
    }

    /// Like [`Self::value`] for each term, computing what they share once.
    pub fn values<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Term>,
        at: &dyn Fn(Symbol) -> BigInt,
    ) -> Result<Vec<BigInt>, Limit> {
        let mut point = Point {
            symbols: at,
            atoms: FxHashMap::default(),
        };
        terms
            .into_iter()
            .map(|term| self.term(term, &mut point))
            .collect()
    }

    pub fn holds(&mut self, cond: &Cond, at: &dyn Fn(Symbol) -> BigInt) -> Result<bool, Limit> {
        Ok(!self.value(cond.term(), at)?.is_zero())
    }

    fn term(&mut self, term: &Term, point: &mut Point) -> Result<BigInt, Limit> {
        let mut sum = BigInt::zero();
        for (monomial, coefficient) in term.summands() {
            let mut product = coefficient.clone();
            for (atom, power) in monomial.factors() {
                let mut factor = self.atom(atom, point)?;
                if *power > 1 {
                    factor = self.power(&factor, &(*power).into())?;
                }
                product = self.product(&product, &factor)?;
            }
            sum += product;
        }
        Ok(if term.denominator().is_one() {
            sum
        } else {
            sum.div_floor(term.denominator())
        })
    }

    fn atom(&mut self, atom: &Atom, point: &mut Point) -> Result<BigInt, Limit> {
        if let Some(symbol) = atom.as_symbol() {
            return Ok((point.symbols)(symbol));
        }
        if let Some(value) = point.atoms.get(atom) {
            return Ok(value.clone());
        }
        let value = deeper(|| self.operation(atom.kind(), point))?;
        point.atoms.insert(atom.clone(), value.clone());
        Ok(value)
    }

    fn operation(&mut self, kind: &AtomKind, point: &mut Point) -> Result<BigInt, Limit> {
        let mut operands = |this: &mut Self| -> Result<Vec<_>, Limit> {
            kind.operands()
                .into_iter()
                .map(|operand| this.term(operand, point))
                .collect()
        };
        match kind {
            AtomKind::Symbol(symbol) => Ok((point.symbols)(*symbol)),
            AtomKind::If(test, then, otherwise) => {
                let holds = test.holds_of(&self.term(&test.value, point)?);
                self.term(if holds { then } else { otherwise }, point)
            }
            AtomKind::Div(..) => {
                let values = operands(self)?;
                self.before_costly_work(values[0].bits())?;
                let defined = values[1].is_positive();
                Ok(if defined {
                    values[0].div_floor(&values[1])
                } else {
                    BigInt::zero()
                })
            }
            AtomKind::Pow(..) => operands(self).and_then(|v| self.power(&v[0], &v[1])),
            AtomKind::Product(..) => operands(self).and_then(|v| self.product(&v[0], &v[1])),
            AtomKind::Oracle(name, _) => {
                let natural = |value: &BigInt| value.to_biguint().unwrap_or_default();
                let arguments: Vec<_> = operands(self)?.iter().map(natural).collect();
                Ok(self.oracles.ok_or(Limit::Steps)?(name, &arguments)?.into())
            }
            AtomKind::Loop(looped) => {
                let starts = operands(self)?;
                Ok(self.run(looped, starts)?.swap_remove(0))
            }
            AtomKind::Halts(looped) => {
                let starts = operands(self)?;
                self.run(looped, starts).map(|_| BigInt::one())
            }
        }
    }

    fn before_costly_work(&self, bits: u64) -> Result<(), Limit> {
        match bits {
            _ if bits > self.max_bits => Err(Limit::NumberSize),
            ..4096 => Ok(()),
            _ => self.deadline.check(),
        }
    }

    fn product(&self, left: &BigInt, right: &BigInt) -> Result<BigInt, Limit> {
        self.before_costly_work(left.bits() + right.bits())?;
        Ok(left * right)
    }

    fn power(&self, base: &BigInt, exponent: &BigInt) -> Result<BigInt, Limit> {
        if !exponent.is_positive() {
            return Ok(BigInt::one());
        }
        if base.bits() <= 1 {
            return Ok(if exponent.is_even() {
                base.abs()
            } else {
                base.clone()
            });
        }
        let exponent = exponent.to_u32().ok_or(Limit::NumberSize)?;
        self.before_costly_work((base.bits() - 1).saturating_mul(exponent.into()))?;
        Ok(base.pow(exponent))
    }

    /// The last value of every slot.
    fn run(&mut self, looped: &Loop, mut slots: Vec<BigInt>) -> Result<Vec<BigInt>, Limit> {
        let body = &*looped.body;
        if let Some(guard) = &body.guard {
            if body.is_monotone_search && !slots.iter().any(Signed::is_negative) {
                return self.bisect(guard, slots);
            }
            while self.holds(guard, &lookup(&slots))? {
                self.pass(body, &mut slots)?;
            }
            return Ok(slots);
        }
        let mut count = slots.pop().unwrap_or_default();
        if count > LONGEST_ITERATED_LINEAR_LOOP.into()
            && let Some(matrix) = self.matrix(body, &slots)?
        {
            return self.apply_power(matrix, count.magnitude(), &slots[..body.steps.len()]);
        }
        while count.is_positive() && self.pass(body, &mut slots)? {
            count -= 1;
        }
        Ok(slots)
    }

    fn spend_pass(&mut self) -> Result<(), Limit> {
        self.passes = self.passes.checked_sub(1).ok_or(Limit::Steps)?;
        if self.passes.is_multiple_of(64) {
            self.deadline.check()
        } else {
            Ok(())
        }
    }

    /// Returns whether the pass changed anything.
    fn pass(&mut self, body: &Body, slots: &mut [BigInt]) -> Result<bool, Limit> {
        self.spend_pass()?;
        let mut next = self.values(&body.steps, &lookup(slots))?;
        let state = &mut slots[..next.len()];
        state.swap_with_slice(&mut next);
        Ok(*state != next)
    }

    fn bisect(&mut self, guard: &Cond, mut slots: Vec<BigInt>) -> Result<Vec<BigInt>, Limit> {
        // The guard holds below `low`; the stride doubles until it fails, and then halves.
        let (mut low, mut stride, mut growing) = (slots[0].clone(), BigInt::one(), true);
        while !stride.is_zero() {
            self.spend_pass()?;
            slots[0] = &low + &stride - 1;
            if self.holds(guard, &lookup(&slots))? {
                low += &stride;
            } else {
                growing = false;
            }
            stride = if growing { stride << 1 } else { stride >> 1 };
        }
        slots[0] = low;
        Ok(slots)
    }

    /// The matrix that takes the state, with a 1 after it, one pass on, if the body is linear.
    fn matrix(&mut self, body: &Body, slots: &[BigInt]) -> Result<Option<Matrix>, Limit> {
        let size = body.steps.len();
        let state: Vec<_> = (0..size).map(Symbol::Slot).collect();
        let mut rows = vec![vec![BigInt::zero(); size + 1]; size + 1];
        rows[size][size] = BigInt::one();
        for (row, step) in rows.iter_mut().zip(&body.steps) {
            for (monomial, factor) in step.collect(|atom| state.iter().any(|&s| atom.mentions(s))) {
                let column = match monomial.as_atom().and_then(Atom::as_symbol) {
                    _ if monomial.is_one() => size,
                    Some(Symbol::Slot(slot)) if factor.denominator().is_one() => slot,
                    _ => return Ok(None),
                };
                row[column] = self.value(&factor, &lookup(slots))?;
            }
        }
        Ok(Some(rows))
    }

    fn apply_power(
        &mut self,
        mut matrix: Matrix,
        count: &BigUint,
        state: &[BigInt],
    ) -> Result<Vec<BigInt>, Limit> {
        let mut column: Matrix = state
            .iter()
            .chain([&BigInt::one()])
            .map(|v| vec![v.clone()])
            .collect();
        for bit in 0..count.bits() {
            self.spend_pass()?;
            if bit > 0 {
                matrix = self.multiply(&matrix, &matrix)?;
            }
            if count.bit(bit) {
                column = self.multiply(&matrix, &column)?;
            }
        }
        Ok(column.concat())
    }

    fn multiply(&self, left: &Matrix, right: &Matrix) -> Result<Matrix, Limit> {
        let entry = |row: &Vec<BigInt>, column: usize| {
            row.iter()
                .zip(right)
                .map(|(a, other)| self.product(a, &other[column]))
                .sum()
        };
        left.iter()
            .map(|row| (0..right[0].len()).map(|c| entry(row, c)).collect())
            .collect()
    }
}

fn lookup(slots: &[BigInt]) -> impl Fn(Symbol) -> BigInt {
    |symbol| match symbol {
        Symbol::Slot(slot) => slots[slot].clone(),
        _ => unreachable!("a loop's body has no symbols but its slots"),
    }
}
