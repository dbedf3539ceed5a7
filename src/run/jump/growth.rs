//! Shows that a guard holds for ever, where the variables grow faster than any polynomial.

use num_bigint::BigInt;

use super::guard::Guards;
use super::series::Update;
use super::state::State;
use crate::term::{Substitution, Symbol, Term};

/// Lower bounds on the variables, which every pass keeps.
pub(super) struct Floors {
    bounds: Vec<(Symbol, BigInt)>,
    /// Rewrites each variable as its bound plus a natural.
    shift: Substitution,
}

impl Floors {
    /// Starts from the present values, cut down to `cap`, and lowers those that a pass may break.
    pub fn new(symbols: &[Symbol], update: &mut Update, now: State, cap: Option<&BigInt>) -> Self {
        let bound = |&symbol: &Symbol| {
            let value = now.values.value(symbol);
            (symbol, cap.map_or(&value, |cap| cap.min(&value)).clone())
        };
        let mut floors = Self::of(symbols.iter().map(bound).collect());
        loop {
            let mut kept = floors.bounds.clone();
            for (symbol, bound) in &mut kept {
                let next = update.substitution.apply(&(*symbol).into());
                if !floors.implies(&(next - bound.clone())) {
                    // A variable is never negative, so a bound of 0 needs no proof.
                    *bound = (&*bound).min(&BigInt::from(4)) / 2u8;
                }
            }
            if kept == floors.bounds {
                return floors;
            }
            floors = Self::of(kept);
        }
    }

    /// Whether `value`, if it starts at 0 or more, stays so.
    pub fn keeps(&mut self, value: &Term, update: &mut Update) -> bool {
        let next = update.substitution.apply(value);
        self.implies(&next) || self.implies(&(next - value))
    }

    pub fn require(&self, start: &mut Guards) {
        for (symbol, bound) in &self.bounds {
            start.at_least_zero(&(Term::from(*symbol) - bound.clone()));
        }
    }

    fn of(bounds: Vec<(Symbol, BigInt)>) -> Self {
        let shifted =
            |(symbol, bound): &(Symbol, BigInt)| (*symbol, Term::from(bound.clone()) + *symbol);
        let shift = Substitution::new(bounds.iter().map(shifted));
        Self { bounds, shift }
    }

    fn implies(&mut self, at_least_zero: &Term) -> bool {
        self.shift.apply(at_least_zero).is_natural()
    }
}
