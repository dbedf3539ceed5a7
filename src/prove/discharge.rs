//! Proves the duties that the theorem needs, and drops each guess that turns out not to be kept.
//!
//! Every guess is assumed at first. Only one that some proof really used has its own duties tried,
//! so a useless guess costs nothing, and the certificate holds no more than is needed.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::evaluate::Evaluator;
use super::instances::{Pool, Sample};
use super::scaling::scalings;
use super::tidy::{is_binder, is_function};
use super::traces::{Arrival, Traces};
use crate::ir::{Op, Operator};
use crate::kernel::{
    Binder, Certificate, Claim, Duty, DutyKind, Fact, Head, Instance, LoopId, Math, PASS, Side,
    Symbol, Theorem, duties, preamble, script, variable_names,
};
use crate::limit::Deadline;
use crate::smt::{Attempt, Refutation, refute};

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
/// The whole search is made with this many steps for each duty, and then with more. So a useless
/// guess that is hard to prove is soon dropped, and a useful one gets its turn.
const DEPTHS: [usize; 3] = [2, 5, STEPS.len()];

/// Whether a duty's proof will use a fact.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Likely,
    Possible,
    Unlikely,
}

/// What one duty was proved from.
#[derive(Clone, Default)]
struct Grounds {
    invariants: Vec<Claim>,
    instances: Vec<Instance>,
}

type Uses = BTreeMap<Claim, Vec<Instance>>;

pub(super) struct Discharger<'a, 'e> {
    theorem: Theorem<'a>,
    traces: &'a Traces,
    evaluator: &'a mut Evaluator<'e>,
    guesses: Certificate,
    duties: Vec<Duty>,
    /// The guesses that could not be proved, each with the duty that failed.
    pub dropped: BTreeMap<Claim, DutyKind>,
    /// The guesses that are not to be used.
    barred: BTreeSet<Claim>,
    /// By each duty's place and goal.
    proofs: FxHashMap<(usize, Math), Grounds>,
    /// How many steps have failed, by the goal and the facts.
    failures: FxHashMap<Vec<Math>, usize>,
}

impl<'a, 'e> Discharger<'a, 'e> {
    pub fn new(
        theorem: Theorem<'a>,
        traces: &'a Traces,
        evaluator: &'a mut Evaluator<'e>,
        guesses: Certificate,
    ) -> Self {
        Self {
            theorem,
            traces,
            evaluator,
            guesses,
            duties: Vec::new(),
            dropped: BTreeMap::new(),
            barred: BTreeSet::new(),
            proofs: FxHashMap::default(),
            failures: FxHashMap::default(),
        }
    }

    /// Finds guesses that prove each other and the theorem, and tries those in `wanted` even if they
    /// are not needed. `rankings` has each loop's guesses, the best last.
    pub fn settle(
        &mut self,
        rankings: &BTreeMap<LoopId, Vec<Vec<Math>>>,
        wanted: &[Claim],
        deadline: &Deadline,
    ) -> Option<Uses> {
        // What a person has asked for must not be reported as unproved after a glance.
        let depths = if wanted.is_empty() {
            &DEPTHS[..]
        } else {
            &DEPTHS[DEPTHS.len() - 1..]
        };
        depths.iter().find_map(|&depth| {
            self.settle_with(rankings.clone(), wanted, &STEPS[..depth], deadline)
        })
    }

    fn settle_with(
        &mut self,
        mut rankings: BTreeMap<LoopId, Vec<Vec<Math>>>,
        wanted: &[Claim],
        steps: &[Step],
        deadline: &Deadline,
    ) -> Option<Uses> {
        deadline.check().ok()?;
        self.dropped.clear();
        for (id, claims) in &mut self.guesses.loops {
            claims.decreases = rankings.get_mut(id).and_then(Vec::pop).unwrap_or_default();
        }
        self.duties = duties(self.theorem, &self.guesses, deadline).ok()?;
        loop {
            let excluded = self.dropped.keys().chain(&self.barred).copied().collect();
            let (claim, kind) = match self.close(&excluded, wanted, steps, deadline) {
                Ok(uses) => return Some(uses),
                Err(failure) => failure,
            };
            deadline.check().ok()?;
            self.dropped.insert(claim, kind);
            match claim {
                Claim::Invariant(..) => {}
                Claim::Decreases(id) => {
                    self.guesses.loops.get_mut(&id)?.decreases = rankings.get_mut(&id)?.pop()?;
                    self.duties = duties(self.theorem, &self.guesses, deadline).ok()?;
                }
                Claim::Contract(_) | Claim::Conclusion => return None,
            }
        }
    }

    /// The proof with as few invariants as can soon be found, and if possible with no `pass` in
    /// those of loops that have no count.
    pub fn for_reading(
        &mut self,
        uses: Uses,
        rankings: &BTreeMap<LoopId, Vec<Vec<Math>>>,
        wanted: &[Claim],
        deadline: &Deadline,
    ) -> Certificate {
        let (guesses, duties) = (self.guesses.clone(), self.duties.clone());
        let open = guesses.loops.iter().filter(|(id, _)| {
            !matches!(
                self.theorem.routine(id.0).graph[id.1].op,
                Op::LoopTest { .. }
            )
        });
        let invariants = open.flat_map(|(&id, claims)| {
            (0..)
                .map(move |index| Claim::Invariant(id, index))
                .zip(&claims.invariants)
        });
        let counting = invariants.filter(|(claim, it)| {
            !wanted.contains(claim) && it.symbols().any(|it| *it == Symbol::Pass)
        });
        self.barred = counting.map(|(claim, _)| claim).collect();
        let counts = uses.keys().any(|it| self.barred.contains(it));
        let plainer = counts
            .then(|| {
                self.settle_with(
                    rankings.clone(),
                    wanted,
                    &STEPS[..DEPTHS[1]],
                    &deadline.share(0.5),
                )
            })
            .flatten();
        if plainer.is_none() {
            (self.guesses, self.duties) = (guesses, duties);
        }
        let uses = self.shorten(plainer.unwrap_or(uses), wanted, deadline);
        self.certificate(uses)
    }

    /// Leaves out each invariant that the proof can soon do without, the longest first.
    fn shorten(&mut self, mut uses: Uses, wanted: &[Claim], deadline: &Deadline) -> Uses {
        let loops = self.guesses.loops.iter();
        let mut all: Vec<_> = loops
            .flat_map(|(&id, claims)| {
                (0..)
                    .zip(&claims.invariants)
                    .map(move |(index, it)| (it.size(), Claim::Invariant(id, index)))
            })
            .collect();
        all.sort();
        for &(_, spare) in all
            .iter()
            .rev()
            .filter(|(_, claim)| !wanted.contains(claim))
        {
            if uses.contains_key(&spare) && !deadline.passed() {
                let excluded = all
                    .iter()
                    .map(|&(_, claim)| claim)
                    .filter(|it| *it == spare || !uses.contains_key(it))
                    .collect();
                uses = self
                    .close(&excluded, wanted, &STEPS[..4], deadline)
                    .unwrap_or(uses);
            }
        }
        uses
    }

    pub fn certificate(&self, mut uses: Uses) -> Certificate {
        let mut certificate = self.guesses.clone();
        for (&id, claims) in &mut certificate.loops {
            for (index, invariant) in std::mem::take(&mut claims.invariants)
                .into_iter()
                .enumerate()
            {
                if let Some(cited) = uses.remove(&Claim::Invariant(id, index)) {
                    certificate
                        .uses
                        .insert(Claim::Invariant(id, claims.invariants.len()), cited);
                    claims.invariants.push(invariant);
                }
            }
        }
        certificate.uses.append(&mut uses);
        certificate
    }

    /// Proves what is needed, and whatever those proofs rest on, up to the first duty that fails.
    fn close(
        &mut self,
        excluded: &BTreeSet<Claim>,
        wanted: &[Claim],
        steps: &[Step],
        deadline: &Deadline,
    ) -> Result<Uses, (Claim, DutyKind)> {
        let roots = self
            .duties
            .iter()
            .map(|duty| duty.claim)
            .filter(|it| !matches!(it, Claim::Invariant(..)));
        let mut needed = Vec::from_iter(roots.collect::<BTreeSet<_>>());
        needed.extend(wanted.iter().filter(|it| !excluded.contains(it)));
        let mut uses: Uses = needed.iter().map(|&claim| (claim, Vec::new())).collect();
        while let Some(claim) = needed.pop() {
            for place in (0..self.duties.len())
                .filter(|&place| self.duties[place].claim == claim)
                .collect::<Vec<_>>()
            {
                let duty = self.duties[place].clone();
                let key = (place, duty.goal.clone());
                let known = self
                    .proofs
                    .get(&key)
                    .filter(|it| !it.invariants.iter().any(|it| excluded.contains(it)));
                let grounds = known
                    .cloned()
                    .or_else(|| self.prove(&duty, excluded, steps, deadline))
                    .ok_or((claim, duty.kind))?;
                for &invariant in &grounds.invariants {
                    uses.entry(invariant).or_insert_with(|| {
                        needed.push(invariant);
                        Vec::new()
                    });
                }
                let cited = uses.entry(claim).or_default();
                for instance in &grounds.instances {
                    if !cited.contains(instance) {
                        cited.push(instance.clone());
                    }
                }
                self.proofs.insert(key, grounds);
            }
        }
        Ok(uses)
    }

    fn prove(
        &mut self,
        duty: &Duty,
        excluded: &BTreeSet<Claim>,
        steps: &[Step],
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
            rounds.push((facts, &steps[..steps.len().min(length)]));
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
        deadline,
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
