//! What the strategies have established so far, shared between their threads.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use num_bigint::BigUint;

use super::compare::{Difference, Unsettled};
use super::domain::Point;
use crate::error::Fault;
use crate::kernel::Certificate;
use crate::limit::Deadline;
use crate::smt::Obligation;

pub(super) struct Board {
    findings: Mutex<Findings>,
    changed: Condvar,
    /// Passes when time is up, or when nothing is left to find out.
    pub deadline: Deadline,
    /// Also passes once a difference is found, which makes looking for a proof pointless.
    pub while_undecided: Deadline,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Findings {
    /// The argument that each value of a point here belongs to.
    pub positions: Vec<usize>,
    /// How it is known that the programs agree on the whole domain.
    pub proof: Option<Proof>,
    /// The least difference found.
    pub witness: Option<Witness>,
    /// Runs show that the programs agree on every point before this one.
    pub frontier: Option<Point>,
    /// Why the frontier cannot move on.
    pub unsettled: Option<Unsettled>,
    /// The largest bound under which the programs are known to agree, and how.
    pub covered: Option<(BigUint, &'static str)>,
    /// The loops that kept the programs from being compared as formulas.
    pub obstacles: Vec<String>,
    /// Whether there is no input left that is worth running.
    pub has_run_all: bool,
    /// Whether a difference settles the question even if it is not the least.
    pub takes_any_difference: bool,
    /// Whether every strategy has stopped.
    pub is_final: bool,
    /// Why no verdict may be given.
    pub fault: Option<Fault>,
}

#[derive(Clone, Debug)]
pub(super) struct Proof {
    pub method: String,
    /// Z3's part in it, if that is being recorded.
    pub obligations: Vec<Obligation>,
    /// What the kernel accepted, if the proof went through it.
    pub certificate: Option<Arc<Certificate>>,
}

impl Proof {
    pub fn without_solver(method: impl Into<String>) -> Self {
        Self {
            method: method.into(),
            obligations: Vec::new(),
            certificate: None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Witness {
    pub difference: Difference,
    pub found_by: &'static str,
    pub is_least: bool,
}

impl Board {
    pub fn new(deadline: &Deadline) -> Self {
        let deadline = deadline.share(1.0);
        Self {
            findings: Mutex::default(),
            changed: Condvar::new(),
            while_undecided: deadline.share(1.0),
            deadline,
        }
    }

    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The least point known at which the programs differ.
    pub fn best(&self) -> Option<Point> {
        Some(self.findings().witness.as_ref()?.difference.point.clone())
    }

    pub fn proved(&self, proof: Proof) {
        self.update(|findings| _ = findings.proof.get_or_insert(proof));
    }

    pub fn withdraw(&self, fault: Fault) {
        self.update(|findings| (findings.fault, findings.is_final) = (Some(fault), true));
    }

    pub fn found(&self, difference: Difference, found_by: &'static str) {
        self.update(|findings| {
            let best = findings.witness.as_ref();
            if best.is_none_or(|best| difference.point < best.difference.point) {
                findings.witness = Some(Witness {
                    difference,
                    found_by,
                    is_least: false,
                });
            }
        });
    }

    /// The programs agree on every point before this one.
    pub fn agree_before(&self, point: &Point) {
        self.update(|findings| {
            if let Some(witness) = &mut findings.witness {
                witness.is_least |= witness.difference.point <= *point;
            }
        });
    }

    pub fn agree_up_to(&self, bound: BigUint, method: &'static str) {
        let covered = &mut self.findings().covered;
        if covered.as_ref().is_none_or(|(known, _)| *known < bound) {
            *covered = Some((bound, method));
        }
    }

    pub fn stop_running(&self) {
        self.update(|findings| findings.has_run_all = true);
    }

    pub fn finish(&self) {
        self.update(|findings| findings.is_final = true);
    }

    /// Blocks until `is_ready`, or until the deadline passes.
    pub fn wait(&self, is_ready: impl Fn(&Findings) -> bool) {
        let is_early = |findings: &mut Findings| !is_ready(findings) && !self.deadline.passed();
        let time = self.deadline.remaining();
        drop(
            self.changed
                .wait_timeout_while(self.findings(), time, is_early),
        );
    }

    fn update(&self, change: impl FnOnce(&mut Findings)) {
        let mut findings = self.findings();
        change(&mut findings);
        if findings.witness.is_some() {
            self.while_undecided.cancel();
        }
        if findings.is_settled() {
            self.deadline.cancel();
        }
        self.changed.notify_all();
    }
}

impl Findings {
    /// All the arguments for one of the points here.
    pub fn inputs_at(&self, point: &Point, arity: usize) -> Point {
        let mut inputs = vec![BigUint::ZERO; arity];
        for (&position, value) in self.positions.iter().zip(&point.0) {
            inputs[position].clone_from(value);
        }
        Point(inputs)
    }

    pub fn is_settled(&self) -> bool {
        let is_answered = match &self.witness {
            Some(witness) => witness.is_least || self.takes_any_difference,
            None => self.proof.is_some(),
        };
        is_answered || self.is_final
    }
}
