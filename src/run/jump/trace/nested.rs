//! Jumps within a trace, by which rules come to nest.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::{Abandoned, Traced, Tracer};
use crate::ir::Var;
use crate::run::code::Registers;
use crate::run::jump::guard::effort;
use crate::run::jump::history::mix;
use crate::run::jump::rule::{Change, EARLIER_PASSES, Effect, Passes, Rule};
use crate::run::jump::series::Series;
use crate::run::jump::state::{State, Values};
use crate::term::{Substitution, Symbol, Term};

/// A count below this that has no simple term is traced as a constant.
const SHORT_JUMP: u8 = 8;

/// The real values in a trace: as they were written, or else as they were at the start.
struct Present<'a> {
    written: &'a FxHashMap<Var, Traced>,
    start: Option<&'a Registers>,
}

impl Tracer<'_, '_> {
    /// Applies a rule of the loop, if one applies to the real values.
    pub(super) fn jump(&mut self, index: usize) -> Result<bool, Abandoned> {
        let values = Present {
            written: &self.written,
            start: self.arguments.is_none().then_some(&self.frame.registers),
        };
        let (state, mut work) = (State::new(&values, self.machine.limits), 0);
        let found = self.frame.loops[index].rules.find(state, &mut work)?;
        let (rule, earlier, bound) = match found {
            Some((rule, Passes::Finite { earlier, bound })) => (rule, earlier, bound),
            Some((_, Passes::Forever)) => return Err(Abandoned::Untraceable),
            None => return self.spend(work as usize).map(|()| false),
        };
        let landing = rule.land(state, &earlier, &mut work)?;
        self.spend(work as usize)?;
        self.id = mix(self.id, rule.id);
        self.lengthen(rule.length.saturating_add(100));
        self.level = self.level.max(rule.level + 1);
        self.visit(rule.within);
        let terms = match &rule.effect {
            Effect::Closed(change) => self.closed_jump(&rule, change, &earlier, bound)?,
            _ => {
                self.pin_all_of(&rule);
                self.steps.push(landing.steps.into());
                landing
                    .values
                    .iter()
                    .map(|(_, v)| v.clone().into())
                    .collect()
            }
        };
        for ((var, value), term) in landing.values.into_iter().zip(terms) {
            self.write(var, Traced { term, value })?;
        }
        Ok(true)
    }

    /// Guards a jump, and gives the terms of the new values. Any count of passes would be sound,
    /// since each bound is guarded for all of them, but the true one makes the trace general.
    fn closed_jump(
        &mut self,
        rule: &Rule,
        change: &Change,
        earlier: &BigUint,
        binding: usize,
    ) -> Result<Vec<Term>, Abandoned> {
        let mut now = Substitution::new(self.terms_for(rule));
        self.require(&rule.requires, &mut now)?;
        let bounds = rule.bounds.iter().map(|bound| Series(now.all(&bound.0)));
        let mut bounds: Vec<_> = bounds.collect();
        let earlier = match bounds[binding].0.as_slice() {
            [first, ..] if first.depth() > 1 && *earlier < SHORT_JUMP.into() => {
                earlier.clone().into()
            }
            [first, slope, rest @ ..] if rest.iter().all(Term::is_zero) => {
                self.guards.at_least_zero(first);
                self.guards.at_least_zero(&(-slope - 1));
                let count = first.div(&-slope);
                bounds.swap_remove(binding);
                count
            }
            _ => earlier.clone().into(),
        };
        for bound in bounds {
            self.require_throughout(bound, &earlier)?;
        }
        let mut now = Substitution::new(
            self.terms_for(rule)
                .into_iter()
                .chain([(EARLIER_PASSES, earlier)]),
        );
        let steps = now.apply(&change.steps);
        self.spend(4 * effort(&steps))?;
        self.steps.push(steps);
        Ok(change
            .values
            .iter()
            .map(|(_, term)| now.apply(term))
            .collect())
    }

    /// Guards that a series is not negative up to `last`: at both ends, and monotone in between.
    fn require_throughout(&mut self, mut series: Series, last: &Term) -> Result<(), Abandoned> {
        let mut last = last.clone();
        loop {
            let end = series.at(&last);
            self.spend(4 * effort(&end))?;
            self.guards.at_least_zero(&series.0[0]);
            self.guards.at_least_zero(&end);
            if series.0.iter().skip(2).all(Term::is_zero) {
                return Ok(());
            }
            series.0.remove(0);
            last = last - 1;
            if self
                .start_value(&(&series.0[0] + series.at(&last)))?
                .is_negative()
            {
                series.0.iter_mut().for_each(|term| *term = -&*term);
            }
        }
    }

    /// The present terms of the variables that a rule reads.
    fn terms_for(&self, rule: &Rule) -> Vec<(Symbol, Term)> {
        let term = |&var: &Var| (Symbol::variable(var), self.variable(var).term);
        rule.reads.iter().map(term).collect()
    }

    fn pin_all_of(&mut self, rule: &Rule) {
        for &var in &rule.reads {
            self.pin(&self.variable(var));
        }
    }
}

impl Values for Present<'_> {
    fn value(&self, symbol: Symbol) -> BigInt {
        if let Symbol::Variable(var) = symbol
            && let Some(traced) = self.written.get(&var)
        {
            return traced.value.clone().into();
        }
        self.start.map_or(BigInt::ZERO, |start| start.value(symbol))
    }
}
