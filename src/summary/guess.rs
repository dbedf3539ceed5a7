//! Closed forms guessed from the first values of a block, and then proved by induction.

use num_bigint::BigInt;
use num_traits::Zero;

use super::Solver;
use super::period::interleave;
use crate::term::{Cond, Evaluator, Facts, Recurrence, Substitution, Symbol, Term};

const SAMPLES: usize = 100;
const MAX_SAMPLE_BITS: u64 = 100;
const MAX_PERIOD: usize = 30;
const MAX_DEGREE: usize = 6;
const MAX_DELAY: usize = 8;

impl Solver {
    /// Solves a block with constant starts and no parameters whose values, after a few passes,
    /// are a polynomial for each residue of the pass number. A finite state is one such.
    pub(super) fn guessed(
        &mut self,
        block: &Recurrence,
        pass: Symbol,
        facts: &Facts,
    ) -> Option<Vec<Term>> {
        let states = self.sample(block, pass)?;
        let round = Symbol::fresh();
        let shapes =
            (1..=MAX_PERIOD).flat_map(|period| (0..=MAX_DELAY).map(move |delay| (period, delay)));
        let (delay, mut forms) = shapes.into_iter().find_map(|(period, delay)| {
            let residue = |r: usize| {
                let column = |i: usize| {
                    states[delay + r..]
                        .iter()
                        .step_by(period)
                        .map(|s| s[i].clone())
                        .collect()
                };
                (0..block.state.len())
                    .map(|i| polynomial_through(column(i), round))
                    .collect()
            };
            Some((
                delay,
                (0..period)
                    .map(residue)
                    .collect::<Option<Vec<Vec<Term>>>>()?,
            ))
        })?;
        let period = forms.len();
        let next_round = Substitution::new([(round, Term::from(round) + 1)]).all(&forms[0]);
        forms.push(next_round);
        for (residue, pair) in forms.windows(2).enumerate() {
            let mut at = Substitution::new([(pass, Term::from(round) * period + delay + residue)]);
            let steps = Recurrence {
                steps: at.all(&block.steps),
                ..block.clone()
            };
            // The forms start right, so by induction they are natural wherever the state is.
            let stepped = self.pass_from(&steps, &pair[0], &Facts::new());
            if !stepped
                .iter()
                .zip(&pair[1])
                .all(|(found, wanted)| Facts::new().are_equal(found, wanted))
            {
                return None;
            }
        }
        let form = |index: usize| {
            let by_residue: Vec<_> = forms[..period]
                .iter()
                .map(|forms| forms[index].clone())
                .collect();
            let regular = interleave(&by_residue, round, &(Term::from(pass) - delay));
            let whole = (0..delay).rfold(regular, |later, early| {
                Cond::less(&early.into(), &pass.into())
                    .select(&later, &states[early][index].clone().into())
            });
            facts.simplify(&whole)
        };
        Some((0..block.state.len()).map(form).collect())
    }

    fn sample(&self, block: &Recurrence, pass: Symbol) -> Option<Vec<Vec<BigInt>>> {
        let is_own = |symbol: &Symbol| *symbol == pass || block.state.contains(symbol);
        block
            .steps
            .iter()
            .flat_map(Term::symbols)
            .all(is_own)
            .then_some(())?;
        let mut states = vec![
            block
                .starts
                .iter()
                .map(Term::as_integer)
                .collect::<Option<Vec<_>>>()?,
        ];
        let mut evaluator = Evaluator::new(self.deadline())
            .with_passes(20_000)
            .with_max_bits(MAX_SAMPLE_BITS);
        for made in 0..SAMPLES {
            let at = |symbol| match block.state.iter().position(|&own| own == symbol) {
                Some(index) => states[made][index].clone(),
                None => made.into(),
            };
            let next = evaluator.values(&block.steps, &at).ok()?;
            states.push(next);
        }
        Some(states)
    }
}

/// The polynomial of low degree that takes these values at 0, 1, 2, ..., by Newton's differences.
fn polynomial_through(mut values: Vec<BigInt>, at: Symbol) -> Option<Term> {
    let mut leading = Vec::new();
    while !values.iter().all(Zero::is_zero) {
        if leading.len() > MAX_DEGREE || values.len() < 3 {
            return None;
        }
        leading.push(values[0].clone());
        values = values.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
    }
    let horner = |rest: Term, (order, difference): (usize, BigInt)| {
        (rest * (Term::from(at) - order)).over(&(order + 1).into()) + difference
    };
    Some(leading.into_iter().enumerate().rfold(Term::zero(), horner))
}
