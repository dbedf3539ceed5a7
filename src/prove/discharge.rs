//! Proves the duties that the theorem needs, and drops each guess that turns out not to be kept.
//!
//! Every guess is assumed at first. Only one that some proof really used has its own duties tried,
//! so a useless guess costs nothing, and the certificate holds no more than is needed.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::evaluate::Evaluator;
use super::instances::{Pool, Sample};
use super::traces::{Arrival, Traces};
use crate::kernel::{
    Certificate, Claim, Duty, DutyKind, Instance, LoopId, Math, PASS, Side, Symbol, Theorem,
    duties, script, variable_names,
};
use crate::limit::Deadline;
use crate::smt::{Attempt, Refutation, refute};

const MAX_SAMPLES: usize = 14;

/// One try at a duty. Each linear one but the first comes with more instances.
struct Step {
    multiplies: bool,
    effort: u32,
}

const STEPS: [Step; 8] = {
    const fn step(multiplies: bool, thousands: u32) -> Step {
        Step {
            multiplies,
            effort: 1_000 * thousands,
        }
    }
    [
        step(false, 100),
        step(false, 200),
        step(true, 50),
        step(false, 300),
        step(true, 100),
        step(false, 400),
        step(true, 200),
        step(false, 400),
    ]
};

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
    /// By each duty's place and goal.
    proofs: FxHashMap<(usize, Math), Grounds>,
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
            proofs: FxHashMap::default(),
        }
    }

    /// Finds guesses that prove each other and the theorem, and tries those in `wanted` even if they
    /// are not needed. `rankings` has each loop's next guesses, the best last.
    pub fn settle(
        &mut self,
        mut rankings: BTreeMap<LoopId, Vec<Vec<Math>>>,
        wanted: &[Claim],
        deadline: &Deadline,
    ) -> Option<Uses> {
        self.duties = duties(self.theorem, &self.guesses, deadline).ok()?;
        loop {
            let excluded = self.dropped.keys().copied().collect();
            let (claim, kind) = match self.close(&excluded, wanted, &STEPS, deadline) {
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

    /// Leaves out each invariant that the proof can soon do without, the longest first.
    pub fn shorten(&mut self, mut uses: Uses, wanted: &[Claim], deadline: &Deadline) -> Uses {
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
        let (denial, statements): (_, Vec<_>) = (
            duty.goal.not(),
            facts.iter().map(|fact| &fact.statement).collect(),
        );
        let attempt = |instances: &[(Instance, Math)], step: &Step| {
            let cited = instances.iter().map(|(_, statement)| statement);
            let text = script(statements.iter().copied().chain(cited).chain([&denial])).ok()?;
            let Refutation::Found(core) = refute(
                &text,
                Attempt {
                    multiplies: step.multiplies,
                    effort: step.effort,
                    seed: 0,
                },
                deadline,
            ) else {
                return None;
            };
            let instance =
                |place: &usize| Some(instances.get(place.checked_sub(facts.len())?)?.0.clone());
            Some(Grounds {
                invariants: core
                    .iter()
                    .filter_map(|&place| facts.get(place)?.source)
                    .collect(),
                instances: core.iter().filter_map(instance).collect(),
            })
        };
        let grounds = attempt(&[], &steps[0]).or_else(|| {
            let samples = self.samples(duty);
            let mut pool = Pool::new(
                &duty.goal,
                &statements,
                &self.guesses.definitions,
                samples,
                self.evaluator,
            );
            steps[1..]
                .iter()
                .take_while(|_| !deadline.passed())
                .find_map(|step| {
                    // More effort on the same products may help, but a linear question has been answered.
                    let is_new = step.multiplies || pool.grow();
                    is_new.then(|| attempt(&pool.instances, step))?
                })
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
