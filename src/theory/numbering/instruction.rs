//! One instruction of strict S, and its number `<a, <b, c>>`.

use std::fmt;
use std::num::NonZeroU64;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use crate::limit::Limit;
use crate::run::sequence::{pair, unpair};

const LETTERS: [char; 5] = ['A', 'B', 'C', 'D', 'E'];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Instruction {
    pub label: Option<Label>,
    pub action: Action,
    pub variable: Variable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Keep,
    Increment,
    Decrement,
    JumpUnlessZero(Label),
}

/// A place in the order `A1 B1 C1 D1 E1 A2 …`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label(NonZeroU64);

/// A place in the order `Y X1 Z1 X2 Z2 …`, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Variable(BigUint);

impl Instruction {
    /// The unlabelled `Y <- Y`, whose number is 0.
    pub const IDLE: Self = Self {
        label: None,
        action: Action::Keep,
        variable: Variable::OUTPUT,
    };

    pub fn from_number(number: &BigUint) -> Self {
        let (label, rest) = unpair(number);
        let (action, variable) = unpair(&rest);
        let action = match (action, NonZeroU64::new(action.saturating_sub(2))) {
            (_, Some(target)) => Action::JumpUnlessZero(Label(target)),
            (0, _) => Action::Keep,
            (1, _) => Action::Increment,
            _ => Action::Decrement,
        };
        Self {
            label: NonZeroU64::new(label).map(Label),
            action,
            variable: Variable(variable),
        }
    }

    pub fn number(&self) -> Result<BigUint, Limit> {
        let (a, b, c) = self.parts();
        pair(a, &pair(b, c)?)
    }

    /// How the number comes about: `<1, <1, 1>> = <1, 5> = 21`.
    pub fn working(&self) -> Result<String, Limit> {
        let (a, b, c) = self.parts();
        Ok(format!(
            "<{a}, <{b}, {c}>> = <{a}, {}> = {}",
            pair(b, c)?,
            self.number()?
        ))
    }

    /// The instruction without its label.
    pub fn statement(&self) -> String {
        let variable = &self.variable;
        match self.action {
            Action::Keep => format!("{variable} <- {variable}"),
            Action::Increment => format!("{variable} <- {variable} + 1"),
            Action::Decrement => format!("{variable} <- {variable} - 1"),
            Action::JumpUnlessZero(target) => format!("IF {variable} != 0 GOTO {target}"),
        }
    }

    fn parts(&self) -> (u64, u64, &BigUint) {
        let action = match self.action {
            Action::Keep => 0,
            Action::Increment => 1,
            Action::Decrement => 2,
            Action::JumpUnlessZero(target) => target.0.get().saturating_add(2),
        };
        (
            self.label.map_or(0, |label| label.0.get()),
            action,
            &self.variable.0,
        )
    }
}

impl Label {
    /// `E1`, which by custom no instruction has.
    pub const EXIT: Self = Self(NonZeroU64::MIN.saturating_add(4));

    /// Every label but [`Self::EXIT`], in order.
    pub fn all() -> impl Iterator<Item = Self> {
        let labels = (1..).filter_map(NonZeroU64::new).map(Self);
        labels.filter(|&label| label != Self::EXIT)
    }

    /// The label with this normal spelling, if it is one of the book's.
    pub fn named(key: &str) -> Option<Self> {
        let letter = LETTERS.iter().position(|&letter| key.starts_with(letter))?;
        let round = key[1..].parse::<u32>().ok()?.checked_sub(1)?;
        let before = u64::from(round) * LETTERS.len() as u64 + letter as u64;
        Some(Self(NonZeroU64::MIN.saturating_add(before)))
    }
}

impl Variable {
    pub const OUTPUT: Self = Self(BigUint::ZERO);

    /// `X1` for the position 0.
    pub fn input(position: usize) -> Self {
        Self(BigUint::from(position) * 2u8 + 1u8)
    }

    /// `Z1` for the position 0.
    pub fn local(position: impl Into<BigUint>) -> Self {
        Self((position.into() + 1u8) * 2u8)
    }

    /// The local variable with this normal spelling, if it is one of the book's.
    pub fn local_named(key: &str) -> Option<Self> {
        let digits = key
            .strip_prefix('Z')
            .filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))?;
        let index: BigUint = digits.parse().ok()?;
        (!index.is_zero()).then(|| Self::local(index - 1u8))
    }

    pub fn is_input(&self) -> bool {
        self.0.is_odd()
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (round, letter) = (self.0.get() - 1).div_rem(&(LETTERS.len() as u64));
        write!(f, "{}{}", LETTERS[letter as usize], round + 1)
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::OUTPUT {
            return f.write_str("Y");
        }
        let letter = if self.is_input() { 'X' } else { 'Z' };
        write!(f, "{letter}{}", (&self.0 + 1u8) >> 1)
    }
}
