//! The conditions under which a path is taken.

use num_traits::{Signed, ToPrimitive};
use rustc_hash::FxHashMap;

use crate::term::{Relation, Symbol, Term};

/// A comparison with 0, of a value with integer coefficients.
pub(super) struct Guard {
    pub relation: Relation,
    pub value: Term,
    /// The value again, if it has this form, which is the quickest to evaluate.
    pub linear: Option<SmallLinear>,
}

/// A linear term whose coefficients are machine words.
pub(super) struct SmallLinear {
    pub constant: i64,
    pub slopes: Box<[(Symbol, i64)]>,
}

/// A conjunction, which keeps only the strongest of the guards that differ in a constant.
#[derive(Default)]
pub(super) struct Guards {
    list: Vec<Guard>,
    /// Where the guard is that has this value, leaving out its constant.
    places: FxHashMap<(Relation, Term), usize>,
}

impl Guard {
    /// The symbol whose value this guard fixes, and that value.
    pub fn as_pin(&self) -> Option<(Symbol, Term)> {
        let (Relation::Zero, &[symbol]) = (self.relation, self.value.symbols()) else {
            return None;
        };
        let (slope, offset) = self.value.linear_in(symbol)?;
        let value = slope.is_constant().then(|| (-offset).over(&slope))?;
        (!value.as_integer()?.is_negative()).then_some((symbol, value))
    }
}

impl SmallLinear {
    fn of(term: &Term) -> Option<Self> {
        let varying = term
            .summands()
            .iter()
            .filter(|(monomial, _)| !monomial.is_one());
        let slopes = varying.map(|(monomial, coefficient)| {
            Some((monomial.as_atom()?.as_symbol()?, coefficient.to_i64()?))
        });
        Some(Self {
            constant: term.constant_summand().to_i64()?,
            slopes: slopes.collect::<Option<_>>()?,
        })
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
        let mut guard = Guard {
            relation,
            value,
            linear: None,
        };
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
        for guard in &mut self.list {
            guard.linear = SmallLinear::of(&guard.value);
        }
        self.list
    }

    fn is_at_most_zero(&self, value: &Term, varying: &Term) -> bool {
        let opposite = self.places.get(&(Relation::AtLeastZero, -varying));
        let negated = -value;
        negated.is_natural() || opposite.is_some_and(|&place| self.list[place].value == negated)
    }
}

/// The work of building a term, or of substituting into it.
pub(super) fn effort(term: &Term) -> usize {
    let summands = term.summands().iter();
    400 + summands
        .map(|(_, c)| 200 + c.bits() as usize / 8)
        .sum::<usize>()
}
