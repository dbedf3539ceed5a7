//! Registers that hold machine words, and overflow into numbers of any size.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::{Code, Operand};
use crate::ir::Var;
use crate::limit::{Limit, MAX_NUMBER_BITS};
use crate::term::Symbol;

/// The sign bit is kept free, so that one test finds both an overflow and [`LARGE`].
pub(super) const LARGEST_WORD: u64 = i64::MAX as u64;

/// The word of a register whose value is too large for one.
const LARGE: u64 = u64::MAX;

/// What one routine's numbers may take together: 256 MiB.
const MAX_HELD_BITS: u64 = 128 * MAX_NUMBER_BITS;

#[derive(Clone)]
pub(in crate::run) struct Registers {
    pub words: Vec<u64>,
    /// The value of each register whose word is [`LARGE`]. The other entries are stale.
    large: Vec<BigUint>,
    held_bits: u64,
}

impl Registers {
    pub fn new(count: usize) -> Self {
        Self {
            words: vec![0; count],
            large: Vec::new(),
            held_bits: 0,
        }
    }

    pub fn clear(&mut self) {
        self.words.fill(0);
        if self.held_bits > MAX_NUMBER_BITS {
            self.large.clear();
            self.held_bits = 0;
        }
    }

    /// The size of the numbers that are too large for a word.
    pub fn held_bits(&self) -> u64 {
        self.held_bits
    }

    pub fn get(&self, register: Var) -> Cow<'_, BigUint> {
        match self.words[register.index()] {
            LARGE => Cow::Borrowed(&self.large[register.index()]),
            word => Cow::Owned(word.into()),
        }
    }

    /// The value of a variable's symbol. Any other symbol is 0.
    pub fn value_of(&self, symbol: Symbol) -> BigInt {
        match symbol {
            Symbol::Variable(var) => self.get(var).into_owned().into(),
            _ => BigInt::ZERO,
        }
    }

    pub fn read<'a>(&'a self, operand: Operand, code: &'a Code) -> Cow<'a, BigUint> {
        match operand {
            Operand::Register(register) => self.get(register),
            Operand::Word(word) => Cow::Owned(word.into()),
            Operand::Large(index) => Cow::Borrowed(&code.constants[index]),
        }
    }

    pub fn set(&mut self, register: Var, value: BigUint) -> Result<(), Limit> {
        let index = register.index();
        if let Some(word) = as_word(&value) {
            self.words[index] = word;
            return Ok(());
        }
        if self.large.len() <= index {
            self.large.resize(index + 1, BigUint::ZERO);
        }
        let held_bits = self.held_bits - self.large[index].bits() + value.bits();
        if value.bits() > MAX_NUMBER_BITS || held_bits > MAX_HELD_BITS {
            return Err(Limit::NumberSize);
        }
        (self.words[index], self.large[index], self.held_bits) = (LARGE, value, held_bits);
        Ok(())
    }
}

pub(super) fn as_word(number: &BigUint) -> Option<u64> {
    number.to_u64().filter(|&word| word <= LARGEST_WORD)
}
