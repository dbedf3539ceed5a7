//! The values under which Z3 found some conditions true.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use rustc_hash::FxHashMap;

use super::encode::Encoder;
use crate::term::Symbol;

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    symbols: BTreeMap<Symbol, BigInt>,
    /// The answer for each oracle's name and arguments.
    pub oracles: BTreeMap<(String, Vec<BigUint>), BigUint>,
}

impl Model {
    /// A symbol that the conditions did not mention is 0.
    pub fn value(&self, symbol: Symbol) -> BigInt {
        self.symbols.get(&symbol).cloned().unwrap_or_default()
    }

    pub fn input(&self, position: usize) -> BigUint {
        self.value(Symbol::input(position)).into_parts().1
    }

    /// The constants whose values [`Self::read`] needs.
    pub(super) fn wanted(encoder: &Encoder<'_>) -> Vec<String> {
        let calls = encoder.oracle_calls.iter();
        let in_calls = calls.flat_map(|call| call.arguments.iter().chain([&call.value]));
        encoder.symbols.values().chain(in_calls).cloned().collect()
    }

    pub(super) fn read(encoder: &Encoder<'_>, values: &[String]) -> Option<Self> {
        let values = values
            .iter()
            .map(|value| integer(value))
            .collect::<Option<Vec<_>>>()?;
        let values: FxHashMap<_, _> = Self::wanted(encoder).into_iter().zip(values).collect();
        let natural = |name: &String| values[name].to_biguint();
        let oracles = encoder.oracle_calls.iter().filter_map(|call| {
            let arguments = call.arguments.iter().map(natural).collect::<Option<_>>()?;
            Some(((call.name.to_string(), arguments), natural(&call.value)?))
        });
        let symbols = encoder
            .symbols
            .iter()
            .map(|(symbol, name)| (*symbol, values[name].clone()));
        Some(Self {
            symbols: symbols.collect(),
            oracles: oracles.collect(),
        })
    }
}

/// Reads `5` or `(- 5)`.
fn integer(text: &str) -> Option<BigInt> {
    match text.strip_prefix("(-") {
        Some(rest) => Some(-integer(rest.strip_suffix(')')?.trim())?),
        None => text.parse().ok(),
    }
}
