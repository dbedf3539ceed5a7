//! The conditions under which a path is taken, and their values in a state.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use crate::limit::{Deadline, Limit};
use crate::term::{Evaluator, Relation, Symbol, Term};

/// A comparison with 0, of a value with integer coefficients.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Guard {
    pub relation: Relation,
    pub value: Term,
}

/// A conjunction, which keeps only the strongest of the guards that differ in a constant.
#[derive(Default)]
pub(super) struct Guards {
    list: Vec<Guard>,
    /// Where the guard is that has this value, leaving out its constant.
    places: FxHashMap<(Relation, Term), usize>,
}

/// The values of the symbols.
#[derive(Clone, Copy)]
pub(super) struct State<'a> {
    pub symbols: &'a dyn Fn(Symbol) -> BigInt,
    pub deadline: &'a Deadline,
}

impl Guard {
    /// The symbol whose value this guard fixes, and that value.
    pub fn as_pin(&self) -> Option<(Symbol, Term)> {
        let (Relation::Zero, &[symbol]) = (self.relation, self.value.symbols()) else {
            return None;
        };
        let (slope, offset) = self.value.linear_in(symbol)?;
        let value = slope.is_constant().then(|| (-offset).over(&slope))?;
        (value.as_integer()?.sign() != num_bigint::Sign::Minus).then_some((symbol, value))
    }
}

impl Guards {
    pub fn at_least_zero(&mut self, value: &Term) {
        self.add(Relation::AtLeastZero, value);
    }

    pub fn zero(&mut self, value: &Term) {
        self.add(Relation::Zero, value);
    }

    pub fn whole(&mut self, value: &Term) {
        self.zero(&(value - value.floor()));
    }

    pub fn add(&mut self, relation: Relation, value: &Term) {
        if value.is_zero() || relation == Relation::AtLeastZero && value.is_natural() {
            return;
        }
        let value = value.numerator();
        let constant = value.constant_summand();
        let varying = &value - constant.clone();
        let mut guard = Guard { relation, value };
        if relation == Relation::AtLeastZero && self.is_at_most_zero(&guard.value, &varying) {
            guard.relation = Relation::Zero;
        }
        let key = (guard.relation, varying);
        match self.places.get(&key).map(|&place| &mut self.list[place]) {
            Some(known) if known.value == guard.value => {}
            Some(known) if guard.relation == Relation::AtLeastZero => {
                if constant < known.value.constant_summand() {
                    *known = guard;
                }
            }
            _ => {
                self.places.insert(key, self.list.len());
                self.list.push(guard);
            }
        }
    }

    /// Short equations come first, since they are the likeliest to fail.
    pub fn finish(mut self) -> Vec<Guard> {
        let order = |guard: &Guard| {
            (
                guard.relation != Relation::Zero,
                guard.value.symbols().len(),
            )
        };
        self.list.sort_by_key(order);
        self.list
    }

    fn is_at_most_zero(&self, value: &Term, varying: &Term) -> bool {
        let opposite = self.places.get(&(Relation::AtLeastZero, -varying));
        let negated = -value;
        negated.is_natural() || opposite.is_some_and(|&place| self.list[place].value == negated)
    }
}

impl State<'_> {
    pub fn value(self, term: &Term) -> Result<BigInt, Limit> {
        Evaluator::new(self.deadline).value(term, self.symbols)
    }

    /// The value of a term that stands for a variable or a count.
    pub fn natural(self, term: &Term) -> Result<BigUint, Limit> {
        let value = self.value(term)?;
        debug_assert!(!value.is_negative(), "{term:?} is {value}");
        Ok(value.into_parts().1)
    }

    /// Whether all the guards hold. It adds the work of finding out to `work`.
    pub fn satisfies(self, guards: &[Guard], work: &mut u64) -> Result<bool, Limit> {
        for guard in guards {
            *work += cost(&guard.value);
            let value = self.value(&guard.value)?;
            if value.is_negative() || guard.relation == Relation::Zero && !value.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The work of evaluating a term on small numbers.
pub(super) fn cost(term: &Term) -> u64 {
    25 * term.summands().len() as u64 * u64::from(term.depth().max(1))
}

/// The work of building a term, or of substituting into it.
pub(super) fn effort(term: &Term) -> usize {
    let summands = term.summands().iter();
    400 + summands
        .map(|(_, c)| 200 + c.bits() as usize / 8)
        .sum::<usize>()
}
