//! Proves one duty, with ever more facts, instances and effort.

use std::collections::BTreeSet;

use super::Discharger;
use crate::ir::Operator;
use crate::kernel::{
    Binder, Claim, Duty, Fact, Head, Instance, Math, PASS, Side, Symbol, preamble, script,
    variable_names,
};
use crate::limit::Deadline;
use crate::prove::instances::{Pool, Sample};
use crate::prove::scaling::scalings;
use crate::prove::tidy::{is_binder, is_function};
use crate::prove::traces::Arrival;
use crate::smt::{Attempt, Refutation, refute};

pub(super) const ALL_STEPS: usize = STEPS.len();
const MAX_SAMPLES: usize = 14;

/// One try at a duty, with Z3's allowance in thousands.
#[derive(Clone, Copy)]
enum Step {
    /// After a further round of instances, with each product taken as an unknown.
    Grow(u32),
    /// The same with multiples of the equations instead.
    Scale(u32),
    /// Z3 reasons about the products itself.
    Multiply(u32),
}

/// Some of Z3's work on products is not counted as effort, so the time is limited too.
const ATTEMPT_SHARE: f64 = 0.25;
const BARE_EFFORT: u32 = 200;
const STEPS: [Step; 10] = {
    use Step::*;
    [
        Grow(600),
        Scale(800),
        Multiply(40),
        Grow(1_200),
        Scale(1_500),
        Multiply(100),
        Grow(2_000),
        Multiply(400),
        Grow(2_000),
        Scale(2_000),
    ]
};
/// How many of the steps are tried with the facts of each [`Need`].
const ROUND_LENGTHS: [usize; 3] = [6, 8, STEPS.len()];

/// Whether a duty's proof will use a fact.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Likely,
    Possible,
    Unlikely,
}

/// What one duty was proved from.
#[derive(Clone, Default)]
pub(super) struct Grounds {
    pub invariants: Vec<Claim>,
    pub instances: Vec<Instance>,
}

impl Discharger<'_, '_> {
    /// Tries the first `depth` steps.
    pub(super) fn prove(
        &mut self,
        duty: &Duty,
        excluded: &BTreeSet<Claim>,
        depth: usize,
        deadline: &Deadline,
    ) -> Option<Grounds> {
        let facts: Vec<_> = duty
            .facts
            .iter()
            .filter(|fact| fact.source.is_none_or(|it| !excluded.contains(&it)))
            .collect();
        // Facts that are not needed bring in instances and products, which slow the solver down.
        let mut rounds: Vec<(Vec<_>, &[Step])> = Vec::new();
        for (need, length) in [Need::Likely, Need::Possible, Need::Unlikely]
            .into_iter()
            .zip(ROUND_LENGTHS)
        {
            let facts: Vec<_> = facts
                .iter()
                .copied()
                .filter(|fact| Need::of(fact, duty) <= need)
                .collect();
            rounds.pop_if(|(fewer, _)| fewer.len() == facts.len());
            rounds.push((facts, &STEPS[..depth.min(length)]));
        }
        let rounds = || rounds.iter();
        let bare = rounds().find_map(|(facts, _)| {
            let is_new = !self.failures.contains_key(&question(duty, facts));
            is_new.then(|| attempt(duty, facts, &[], Step::Grow(BARE_EFFORT), deadline))?
        });
        let grounds = bare.or_else(|| {
            rounds().find_map(|(facts, steps)| self.with_instances(duty, facts, steps, deadline))
        });
        tracing::debug!(
            "{} {:?} of {}{}",
            if grounds.is_some() {
                "proved"
            } else {
                "did not prove"
            },
            duty.kind,
            self.describe(duty.claim),
            grounds.as_ref().map_or(String::new(), |it| {
                let cited = it.instances.iter().map(|it| it.name.to_owned());
                let all: Vec<_> = it
                    .invariants
                    .iter()
                    .map(|&it| self.describe(it))
                    .chain(cited)
                    .collect();
                format!(" from [{}]", all.join("; "))
            })
        );
        grounds
    }

    fn with_instances(
        &mut self,
        duty: &Duty,
        facts: &[&Fact],
        steps: &[Step],
        deadline: &Deadline,
    ) -> Option<Grounds> {
        let failed = self
            .failures
            .get(&question(duty, facts))
            .copied()
            .unwrap_or(0);
        if failed >= steps.len() {
            return None;
        }
        let statements: Vec<_> = facts.iter().map(|fact| &fact.statement).collect();
        let samples = self.samples(duty);
        let mut pool = Pool::new(
            &duty.goal,
            &statements,
            &self.guesses.definitions,
            samples,
            self.evaluator,
        );
        let grounds = (0..)
            .zip(steps)
            .take_while(|_| !deadline.passed())
            .find_map(|(place, &step)| {
                let is_new = !matches!(step, Step::Grow(_)) || pool.grow();
                let multiples = match step {
                    _ if place < failed || !is_new => return None,
                    Step::Scale(_) => Some(scalings(&duty.goal, &statements, &mut pool))
                        .filter(|it| !it.is_empty())?,
                    Step::Grow(_) | Step::Multiply(_) => Vec::new(),
                };
                let stated = multiples
                    .into_iter()
                    .filter_map(|it| Some((it.clone(), it.statement(&[])?)));
                let instances: Vec<_> = pool.instances.iter().cloned().chain(stated).collect();
                attempt(duty, facts, &instances, step, deadline)
            });
        if grounds.is_none() {
            self.failures.insert(question(duty, facts), steps.len());
        }
        grounds
    }

    fn describe(&self, claim: Claim) -> String {
        let scope = self.guesses.scope_of(self.theorem, claim);
        match claim {
            Claim::Invariant(id, index) => scope.write(&self.guesses.loops[&id].invariants[index]),
            Claim::Decreases(id) => self
                .guesses
                .loops
                .get(&id)
                .map_or(String::new(), |it| scope.write_list(&it.decreases)),
            Claim::Contract(_) => "a contract".to_owned(),
            Claim::Conclusion => "the conclusion".to_owned(),
        }
    }

    /// The values of a duty's symbols in runs that take its path.
    fn samples(&mut self, duty: &Duty) -> Vec<Sample> {
        let arrivals = match duty.visits.last() {
            Some(last) if duty.claim != Claim::Conclusion => self.traces.at(*last),
            _ => &self.traces.ends,
        };
        let names: Vec<_> = duty
            .visits
            .iter()
            .map(|id| variable_names(self.theorem.routine(id.0)))
            .collect();
        let is_on_path = |arrival: &&Arrival| {
            duty.visits.is_empty() || arrival.visits.iter().map(|it| &it.id).eq(&duty.visits)
        };
        let sample = |arrival: &Arrival| {
            let mut sample: Sample = (0..)
                .map(Symbol::Argument)
                .zip(arrival.inputs.iter().copied())
                .collect();
            for side in Side::BOTH {
                for (visit, (state, names)) in (1..).zip(
                    arrival
                        .visits
                        .iter()
                        .zip(&names)
                        .filter(|(it, _)| it.id.0.0 == side),
                ) {
                    let values = names
                        .iter()
                        .cloned()
                        .zip(state.now.iter().copied())
                        .chain([(PASS.into(), state.pass)]);
                    sample.extend(
                        values.map(|(name, value)| (Symbol::Visit(side, visit, name), value)),
                    );
                }
            }
            sample
        };
        let passes_tests = |sample: &Sample| {
            let mut tests = duty.facts.iter().filter(|fact| fact.source.is_none());
            tests.all(|test| {
                self.evaluator
                    .value(&test.statement, &|symbol| sample.get(symbol).copied())
                    > Some(0)
            })
        };
        let mut arrivals: Vec<_> = arrivals.iter().filter(is_on_path).take(400).collect();
        // Nested searches can be evaluated only on small inputs.
        let (some, rest) = (arrivals.len().min(MAX_SAMPLES / 2), |it: &&Arrival| {
            !(3..30).contains(&it.size())
        });
        arrivals[some..].sort_by_key(rest);
        arrivals
            .into_iter()
            .map(sample)
            .filter(passes_tests)
            .take(MAX_SAMPLES)
            .collect()
    }
}

fn attempt(
    duty: &Duty,
    facts: &[&Fact],
    instances: &[(Instance, Math)],
    step: Step,
    deadline: &Deadline,
) -> Option<Grounds> {
    let (Step::Grow(effort) | Step::Scale(effort) | Step::Multiply(effort)) = step;
    let given = facts
        .iter()
        .map(|fact| &fact.statement)
        .chain(instances.iter().map(|(_, statement)| statement));
    let text = script(given.chain([&duty.goal.not()])).ok()?;
    let attempt = Attempt {
        multiplies: matches!(step, Step::Multiply(_)),
        effort: 1_000 * effort,
        seed: 0,
    };
    let Refutation::Found(core) = refute(
        &format!("{}{text}", preamble(attempt.multiplies)),
        attempt,
        &deadline.share(ATTEMPT_SHARE),
    ) else {
        return None;
    };
    let instance = |place: &usize| Some(instances.get(place.checked_sub(facts.len())?)?.0.clone());
    Some(Grounds {
        invariants: core
            .iter()
            .filter_map(|&place| facts.get(place)?.source)
            .collect(),
        instances: core.iter().filter_map(instance).collect(),
    })
}

impl Need {
    fn of(fact: &Fact, duty: &Duty) -> Self {
        let bends = |part: &Math| match part.as_operation() {
            Some((Operator::Mul, a, b)) => a.as_number().is_none() && b.as_number().is_none(),
            Some((Operator::Div | Operator::Rem, _, divisor)) => divisor.as_number().is_none(),
            Some((Operator::Pow, ..)) => true,
            _ => is_function(part),
        };
        let is_own = matches!((fact.source, duty.claim), (Some(Claim::Invariant(id, _)), Claim::Invariant(own, _) | Claim::Decreases(own)) if id == own);
        match fact.statement.as_operation() {
            _ if fact.source.is_none_or(|it| it == duty.claim)
                || !fact.statement.parts().any(bends) =>
            {
                Self::Likely
            }
            Some((Operator::Eq, ..)) if !is_own => Self::Likely,
            Some((Operator::Eq, _, value))
                if !value.is_zero() && !fact.statement.parts().any(is_binder) =>
            {
                Self::Possible
            }
            Some((Operator::Le | Operator::Lt, ..))
                if fact.statement.operands().iter().all(|it| {
                    it.as_symbol().is_some() || *it.head() == Head::Binder(Binder::Least)
                }) =>
            {
                Self::Possible
            }
            _ => Self::Unlikely,
        }
    }
}

fn question(duty: &Duty, facts: &[&Fact]) -> Vec<Math> {
    facts
        .iter()
        .map(|fact| &fact.statement)
        .chain([&duty.goal])
        .cloned()
        .collect()
}
