//! What is known of a cycle: from any state, how often it repeats, and with what effect.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use super::guard::Guard;
use super::linear::Linear;
use super::series::{Sequence, Series};
use super::state::{Overlay, State, cost};
use crate::ir::Var;
use crate::limit::Limit;
use crate::term::{Symbol, Term};

/// Stands for the number of passes before the last one.
pub(super) const EARLIER_PASSES: Symbol = Symbol::Input(0);

/// Fewer passes than this are quicker to run than a matrix is to square.
const SHORTEST_LINEAR_JUMP: u8 = 32;

/// A dispatch loop has all the cycles of its program at one head.
const MAX_RULES: usize = 256;

/// Its terms are over the variables before the first pass.
pub(super) struct Rule {
    /// Tells it from the other rules of its loop.
    pub id: u64,
    /// The instructions in one pass.
    pub length: u64,
    /// How deeply rules nest in it.
    pub level: u32,
    /// The innermost loop that holds the whole cycle.
    pub within: usize,
    /// The variables that a pass reads.
    pub reads: Vec<Var>,
    pub one_pass: Change,
    /// To hold before the first pass.
    pub requires: Vec<Guard>,
    /// The passes go on for as long as none of these is negative. They have integer coefficients.
    pub bounds: Vec<Series>,
    pub effect: Effect,
}

pub(super) enum Effect {
    /// The new values, and the steps taken, in terms of [`EARLIER_PASSES`].
    Closed(Change),
    /// The earlier passes by a matrix, and then the last pass.
    Linear(Linear),
    /// Good only for finding that the cycle never ends.
    Unknown,
}

pub(super) struct Change {
    pub values: Vec<(Var, Term)>,
    pub steps: Term,
}

/// How often a rule's cycle is taken from some state: at least once.
pub(super) enum Passes {
    Forever,
    Finite {
        earlier: BigUint,
        /// The index of the bound that ends it.
        bound: usize,
    },
}

/// The result of a jump.
pub(super) struct Landing {
    pub values: Vec<(Var, BigUint)>,
    pub steps: BigUint,
}

/// The rules of one loop, the longest cycle first, since it holds the shorter ones.
#[derive(Default)]
pub(in crate::run) struct Rules {
    /// Each with the work that it has saved lately.
    known: Vec<(Arc<Rule>, u64)>,
}

impl Rule {
    /// `None` unless the cycle is taken, and a jump is possible. It adds its cost to `work`.
    pub fn passes(&self, state: State, work: &mut u64) -> Result<Option<Passes>, Limit> {
        if !state.satisfies(&self.requires, work)? {
            return Ok(None);
        }
        let mut least: Option<(BigInt, usize)> = None;
        for (index, bound) in self.bounds.iter().enumerate() {
            *work += (20 + bound.0.iter().map(cost).sum::<u64>()) << (bound.0.len() - 1);
            let end =
                sequence(bound, state)?.first_negative(BigInt::ZERO, &state.limits.deadline)?;
            match end {
                Some(end) if end.is_zero() => return Ok(None),
                Some(end) if least.as_ref().is_none_or(|(known, _)| end < *known) => {
                    least = Some((end, index));
                }
                _ => {}
            }
        }
        let Some((count, bound)) = least else {
            return Ok(Some(Passes::Forever));
        };
        let earlier = count.into_parts().1 - 1u8;
        let possible = match self.effect {
            Effect::Closed(_) => true,
            Effect::Linear(..) => earlier >= SHORTEST_LINEAR_JUMP.into(),
            Effect::Unknown => false,
        };
        Ok(possible.then_some(Passes::Finite { earlier, bound }))
    }

    /// Takes the passes that [`Self::passes`] allowed.
    pub fn land(&self, state: State, earlier: &BigUint, work: &mut u64) -> Result<Landing, Limit> {
        let mut known = vec![(EARLIER_PASSES, earlier.clone().into())];
        let (change, steps) = match &self.effect {
            Effect::Closed(change) => (change, BigUint::ZERO),
            Effect::Linear(linear) => {
                *work += 20 * linear.increments.len().pow(3) as u64 * earlier.bits();
                let mut gains = linear.gains(state, earlier)?;
                let steps = gains.pop().unwrap_or_default().into_parts().1;
                let moved = linear.variables.iter().zip(gains);
                known.extend(
                    moved.map(|(&symbol, gain)| (symbol, state.values.value(symbol) + gain)),
                );
                (&self.one_pass, steps)
            }
            Effect::Unknown => unreachable!("such a rule allows no passes"),
        };
        let values = Overlay(&known, state.values);
        let mut value = |term| State::new(&values, state.limits).natural(term, work);
        let steps = steps + value(&change.steps)?;
        let values = change
            .values
            .iter()
            .map(|(var, term)| Ok((*var, value(term)?)));
        let values = values.collect::<Result<_, Limit>>()?;
        Ok(Landing { values, steps })
    }

    /// The work that plain running would take for these passes.
    pub fn saving(&self, earlier: &BigUint) -> u64 {
        earlier
            .to_u64()
            .map_or(u64::MAX, |n| n.saturating_mul(self.length))
    }

    /// The variables that the next pass makes larger.
    pub fn growing(&self, state: State) -> Vec<Var> {
        let grows = |(var, term): &&(Var, Term)| {
            let before = state.values.value(Symbol::variable(*var));
            state.value(term).is_ok_and(|after| after > before)
        };
        let values = self.one_pass.values.iter();
        values.filter(grows).map(|(var, _)| *var).collect()
    }
}

impl Rules {
    pub(super) fn find(
        &mut self,
        state: State,
        work: &mut u64,
    ) -> Result<Option<(Arc<Rule>, Passes)>, Limit> {
        for (rule, saved) in &mut self.known {
            if let Some(passes) = rule.passes(state, work)? {
                if let Passes::Finite { earlier, .. } = &passes {
                    *saved = saved.saturating_add(rule.saving(earlier).min(1 << 20));
                }
                return Ok(Some((rule.clone(), passes)));
            }
        }
        Ok(None)
    }

    pub(super) fn add(&mut self, rule: Rule) {
        if self.known.len() >= MAX_RULES {
            self.known
                .sort_by_key(|(_, saved)| std::cmp::Reverse(*saved));
            self.known.truncate(MAX_RULES / 2);
            self.known.iter_mut().for_each(|(_, saved)| *saved /= 2);
        }
        self.known.insert(0, (Arc::new(rule), 0));
        self.known
            .sort_by_key(|(rule, _)| std::cmp::Reverse(rule.length));
    }
}

fn sequence(series: &Series, state: State) -> Result<Sequence, Limit> {
    let differences = series.0.iter().map(|term| state.value(term));
    Ok(Sequence::new(differences.collect::<Result<_, _>>()?))
}
