//! The values of terms in a state of the run.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::guard::{Guard, SmallLinear};
use crate::limit::Limit;
use crate::run::Limits;
use crate::run::code::Registers;
use crate::term::{Atom, AtomKind, Evaluator, Relation, Symbol, Term};

/// Evaluation on words computes a shared part once for each use, so it gives up after this many.
const MAX_WORD_PARTS: u32 = 200;

/// Gives each symbol a value.
pub(in crate::run) trait Values {
    fn value(&self, symbol: Symbol) -> BigInt;

    fn word(&self, symbol: Symbol) -> Option<i64> {
        self.value(symbol).to_i64()
    }
}

/// The arguments of a call.
pub(super) struct Inputs<'a>(pub &'a [BigUint]);

/// Some values that stand in front of others.
pub(super) struct Overlay<'a>(pub &'a [(Symbol, BigInt)], pub &'a dyn Values);

#[derive(Clone, Copy)]
pub(in crate::run) struct State<'a> {
    pub values: &'a dyn Values,
    pub limits: &'a Limits,
}

impl<'a> State<'a> {
    pub fn new(values: &'a dyn Values, limits: &'a Limits) -> Self {
        Self { values, limits }
    }

    pub fn value(self, term: &Term) -> Result<BigInt, Limit> {
        self.word(term)
            .map_or_else(|| self.large(term), |word| Ok(word.into()))
    }

    /// The value of a term that stands for a variable or a count. It adds its cost to `work`.
    pub fn natural(self, term: &Term, work: &mut u64) -> Result<BigUint, Limit> {
        if let Some(word) = self.word(term).and_then(|word| word.to_u64()) {
            *work += cost(term);
            return Ok(word.into());
        }
        let value = self.large(term)?;
        *work += cost(term) * (8 + value.bits() / 256);
        debug_assert!(value >= BigInt::ZERO, "{term:?} is {value}");
        value.try_into().map_err(|_| Limit::Size)
    }

    /// Whether all the guards hold. It adds its cost to `work`.
    pub(super) fn satisfies(self, guards: &[Guard], work: &mut u64) -> Result<bool, Limit> {
        for guard in guards {
            *work += cost(&guard.value);
            let word = match &guard.linear {
                Some(linear) => self.linear(linear),
                None => self.word(&guard.value),
            };
            let sign = match word {
                Some(word) => word.cmp(&0),
                None => self.large(&guard.value)?.cmp(&BigInt::ZERO),
            };
            if sign.is_lt() || sign.is_gt() && guard.relation == Relation::Zero {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn large(self, term: &Term) -> Result<BigInt, Limit> {
        // An unsolved loop is run faster as code than as a term.
        let evaluator = Evaluator::new(&self.limits.deadline).with_passes(0);
        let mut evaluator = evaluator.with_max_bits(self.limits.max_bits);
        evaluator.value(term, &|symbol| self.values.value(symbol))
    }

    /// The value, if machine words are enough to find it. That is many times faster.
    fn word(self, term: &Term) -> Option<i64> {
        self.polynomial(term, &mut { MAX_WORD_PARTS })
    }

    fn linear(self, term: &SmallLinear) -> Option<i64> {
        term.slopes
            .iter()
            .try_fold(term.constant, |sum, &(symbol, slope)| {
                sum.checked_add(self.values.word(symbol)?.checked_mul(slope)?)
            })
    }

    fn polynomial(self, term: &Term, parts: &mut u32) -> Option<i64> {
        *parts = parts.checked_sub(1)?;
        let mut sum = 0i64;
        for (monomial, coefficient) in term.summands() {
            let mut product = coefficient.to_i64()?;
            for (atom, power) in monomial.factors() {
                let factor = self.atom(atom, parts)?;
                for _ in 0..*power {
                    product = product.checked_mul(factor)?;
                }
            }
            sum = sum.checked_add(product)?;
        }
        match term.denominator().to_i64()? {
            1 => Some(sum),
            denominator => Some(sum.div_euclid(denominator)),
        }
    }

    fn atom(self, atom: &Atom, parts: &mut u32) -> Option<i64> {
        match atom.kind() {
            AtomKind::Symbol(symbol) => self.values.word(*symbol),
            AtomKind::Div(dividend, divisor) => match self.polynomial(divisor, parts)? {
                ..=0 => Some(0),
                divisor => Some(self.polynomial(dividend, parts)?.div_euclid(divisor)),
            },
            AtomKind::If(test, then, otherwise) => {
                let value = self.polynomial(&test.value, parts)?;
                let holds = value == 0 || value > 0 && test.relation == Relation::AtLeastZero;
                self.polynomial(if holds { then } else { otherwise }, parts)
            }
            _ => None,
        }
    }
}

impl Values for Registers {
    fn value(&self, symbol: Symbol) -> BigInt {
        self.value_of(symbol)
    }

    fn word(&self, symbol: Symbol) -> Option<i64> {
        match symbol {
            Symbol::Variable(var) => self.words[var.index()].to_i64(),
            _ => Some(0),
        }
    }
}

impl Values for Inputs<'_> {
    fn value(&self, symbol: Symbol) -> BigInt {
        match symbol {
            Symbol::Input(position) => self.0[position].clone().into(),
            _ => BigInt::ZERO,
        }
    }

    fn word(&self, symbol: Symbol) -> Option<i64> {
        match symbol {
            Symbol::Input(position) => {
                let mut digits = self.0[position].iter_u64_digits();
                digits
                    .next()
                    .unwrap_or(0)
                    .to_i64()
                    .filter(|_| digits.len() == 0)
            }
            _ => Some(0),
        }
    }
}

impl Overlay<'_> {
    fn get(&self, symbol: Symbol) -> Option<&BigInt> {
        let (_, value) = self.0.iter().find(|(known, _)| *known == symbol)?;
        Some(value)
    }
}

impl Values for Overlay<'_> {
    fn value(&self, symbol: Symbol) -> BigInt {
        self.get(symbol)
            .cloned()
            .unwrap_or_else(|| self.1.value(symbol))
    }

    fn word(&self, symbol: Symbol) -> Option<i64> {
        self.get(symbol)
            .map_or_else(|| self.1.word(symbol), BigInt::to_i64)
    }
}

/// The work of evaluating a term on words.
pub(super) fn cost(term: &Term) -> u64 {
    8 * term.summands().len() as u64 * u64::from(term.depth().max(1))
}
