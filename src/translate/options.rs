//! What to translate into, and why that may be refused.

use std::fmt;
use std::time::Duration;

use num_bigint::BigUint;

use crate::error::{Error, Fault};
use crate::ir::{Language, Program};
use crate::limit::Limit;
use crate::syntax::{Macro, Notation};

/// What a translation should look like.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TranslateOptions {
    /// The target language.
    pub to: Language,
    /// Whether macros and names are kept.
    pub style: Style,
    /// The macros that the strict style may keep.
    pub allow: Vec<Macro>,
    /// The spelling. Schöning's also calls the output `x0`.
    pub notation: Notation,
    /// Asks for exactly one `WHILE`, or exactly one μ.
    pub normal_form: bool,
    /// Runs the source for as many steps as this program gives, with 0 if it has not halted.
    pub clock: Option<Program>,
    /// How long the translation, with the proof of its bounds, may take.
    pub timeout: Duration,
}

/// How much of the source's vocabulary a translation keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Only the textbook's instructions.
    #[default]
    Strict,
    /// Macros, functions and names, and equations in place of a derivation.
    Readable,
    /// A derivation as nested terms: `Cn[…]`, `Pr[…]` and `Mn[…]`.
    Terms,
}

/// Why there is no translation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The target has only total functions, and the program is proved not to halt on an input.
    #[non_exhaustive]
    Partial {
        /// An input on which it is undefined.
        inputs: Vec<BigUint>,
        /// How that is known.
        reason: String,
    },
    /// The target needs a bound on every loop, and none was proved for one of them.
    #[non_exhaustive]
    NoBound {
        /// The loop, as in "the loop at line 4".
        place: String,
    },
    /// Only WHILE and μPR have a normal form.
    NoNormalForm,
    /// Only PR and μPR can be written as terms.
    NoTerms,
    /// A register machine has no instruction that asks an oracle.
    NoOracles,
    /// A limit was reached first.
    Limit(Limit),
    /// The translation was seen to be wrong, and is withheld.
    Fault(Fault),
}

impl TranslateOptions {
    /// The strict form in plain notation, within ten seconds.
    pub fn new(to: Language) -> Self {
        Self {
            to,
            style: Style::default(),
            allow: Vec::new(),
            notation: Notation::default(),
            normal_form: false,
            clock: None,
            timeout: Duration::from_secs(10),
        }
    }
}

impl From<Limit> for Refusal {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Limit(limit) => Self::Limit(limit),
            Refusal::Fault(fault) => Self::Fault(fault),
            other => Self::bad_input(other),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Partial { inputs, reason } => {
                let inputs: Vec<_> = inputs.iter().map(BigUint::to_string).collect();
                write!(
                    f,
                    "LOOP and PR compute only total functions, and this program is undefined \
                     on the input ({}): {reason}",
                    inputs.join(", ")
                )
            }
            Self::NoBound { place } => write!(f, "no bound was proved for {place}"),
            Self::NoNormalForm => f.write_str("only WHILE and μPR have a normal form"),
            Self::NoTerms => f.write_str("only PR and μPR can be written as terms"),
            Self::NoOracles => {
                f.write_str("a register machine has no instruction that asks an oracle")
            }
            Self::Limit(limit) => limit.fmt(f),
            Self::Fault(fault) => fault.fmt(f),
        }
    }
}

impl std::error::Error for Refusal {}
