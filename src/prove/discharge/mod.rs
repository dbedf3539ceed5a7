//! Proves the duties that the theorem needs, and drops each guess that turns out not to be kept.
//!
//! Every guess is assumed at first. Only one that some proof really used has its own duties tried,
//! so a useless guess costs nothing, and the certificate holds no more than is needed.

mod duty;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::evaluate::Evaluator;
use super::traces::Traces;
use crate::ir::Op;
use crate::kernel::{
    Certificate, Claim, Duty, DutyKind, Instance, LoopId, Math, Symbol, Theorem, duties,
};
use crate::limit::Deadline;
use duty::{ALL_STEPS, Grounds};

/// A claim's duties first get this many steps each, and more only if the proof fails without it. So
/// a useless guess that is hard to prove is soon dropped.
const DEPTHS: [usize; 3] = [2, 5, ALL_STEPS];

type Uses = BTreeMap<Claim, Vec<Instance>>;

pub(super) struct Discharger<'a, 'e> {
    theorem: Theorem<'a>,
    traces: &'a Traces,
    evaluator: &'a mut Evaluator<'e>,
    guesses: Certificate,
    duties: Vec<Duty>,
    /// The guesses that could not be proved, each with the duty that failed.
    pub dropped: Vec<(Claim, DutyKind)>,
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
            dropped: Vec::new(),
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
        self.settle_within(DEPTHS.len(), rankings, wanted, deadline)
    }

    /// Uses only so many of the [`DEPTHS`].
    fn settle_within(
        &mut self,
        levels: usize,
        rankings: &BTreeMap<LoopId, Vec<Vec<Math>>>,
        wanted: &[Claim],
        deadline: &Deadline,
    ) -> Option<Uses> {
        // What a person has asked for must not be reported as unproved after a glance.
        let mut level: BTreeMap<Claim, usize> =
            wanted.iter().map(|&claim| (claim, levels - 1)).collect();
        let mut untried = rankings.clone();
        for (id, claims) in &mut self.guesses.loops {
            claims.decreases = untried.get_mut(id).and_then(Vec::pop).unwrap_or_default();
        }
        self.dropped.clear();
        self.duties = duties(self.theorem, &self.guesses, deadline).ok()?;
        loop {
            let excluded = self
                .dropped
                .iter()
                .map(|(claim, _)| claim)
                .filter(|it| matches!(it, Claim::Invariant(..)))
                .chain(&self.barred)
                .copied()
                .collect();
            let level_of = |claim: Claim| level.get(&claim).copied().unwrap_or(0);
            let (claim, kind) = match self.close(
                &excluded,
                wanted,
                &|claim| DEPTHS[level_of(claim)],
                deadline,
            ) {
                Ok(uses) => return Some(uses),
                Err(failure) => failure,
            };
            deadline.check().ok()?;
            let mut is_stuck = !matches!(claim, Claim::Invariant(..));
            if let Claim::Decreases(id) = claim {
                let left = untried.get_mut(&id)?;
                is_stuck = left.is_empty();
                if is_stuck {
                    left.clone_from(&rankings[&id]);
                }
                self.guesses.loops.get_mut(&id)?.decreases = left.pop()?;
                self.duties = duties(self.theorem, &self.guesses, deadline).ok()?;
            }
            if !is_stuck {
                self.dropped.push((claim, kind));
                continue;
            }
            // The guess that was dropped last is the likeliest to be missed. It gets more steps, and
            // those that may have failed for want of it get another try.
            let dropped = self
                .dropped
                .iter()
                .map(|&(claim, _)| claim)
                .enumerate()
                .rev();
            let dropped = dropped.filter(|(_, claim)| matches!(claim, Claim::Invariant(..)));
            let suspects = dropped.chain([(self.dropped.len(), claim)]);
            let (place, suspect) = suspects
                .filter(|&(_, it)| level_of(it) + 1 < levels)
                .min_by_key(|&(_, it)| level_of(it))?;
            level.insert(suspect, level_of(suspect) + 1);
            self.dropped.truncate(place);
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
            .then(|| self.settle_within(2, rankings, wanted, &deadline.share(0.5)))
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
                    .close(&excluded, wanted, &|_| DEPTHS[1], deadline)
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
        depth: &dyn Fn(Claim) -> usize,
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
                    .or_else(|| self.prove(&duty, excluded, depth(claim), deadline))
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
}
