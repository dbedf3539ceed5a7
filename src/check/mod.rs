//! Decides whether two programs compute the same partial function.

mod admitted;
mod compare;
mod domain;
mod findings;
mod identical;
mod inquiry;
mod invariants;
mod probe;
mod proof;
mod report;
mod schedule;
mod scratch;
mod stand_in;
mod sweep;
mod symbolic;

#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;
use num_traits::Zero;

use crate::ir::Cfg;
use crate::kernel::{Premise, Theorem};
use crate::limit::{Deadline, Limit};
use crate::prove::{Purpose, may_have_hints};
use crate::smt::{self, Solver};
use findings::{Board, Findings, Proof, Witness};
use inquiry::Inquiry;

pub(crate) use admitted::Admitted;
pub(crate) use domain::{Domain, Point};
pub(crate) use inquiry::with_arity;
pub use report::Verdict;
pub(crate) use report::{Counterexample, Report, SmallerArity, Value, decimals};

/// The verdict is known by then, so looking for a smaller arity must not keep the user waiting.
const SMALLER_ARITY_TIME: Duration = Duration::from_secs(1);

/// The share of the time that goes to a proof by the programs' own hints.
const HINTED_SHARE: f64 = 0.6;

/// The share of the time that first goes to finding an input which the premise admits.
const ADMISSION_SHARE: f64 = 0.15;

#[derive(Clone, Debug)]
pub(crate) struct CheckOptions {
    /// Asks only about inputs that are each at most this.
    pub bound: Option<BigUint>,
    /// Later inputs are 0. Without it, the larger of the programs' arities is taken, and a
    /// difference comes with [`Report::agrees_at`].
    pub arity: Option<usize>,
    pub premise: Premise,
    pub timeout: Duration,
    /// Whether to go on after a difference, to find the least.
    pub wants_least: bool,
    pub record_obligations: bool,
    /// Whether to look for a short certificate even after another strategy has found a proof.
    pub wants_certificate: bool,
    /// Whether strategies run side by side, or take turns on the caller's thread.
    pub parallel: bool,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            bound: None,
            arity: None,
            premise: Premise::default(),
            wants_least: true,
            timeout: Duration::from_secs(10),
            record_obligations: false,
            wants_certificate: false,
            parallel: true,
        }
    }
}

/// Returns within the timeout, even if a strategy does not.
pub(crate) fn check(left: &Cfg, right: &Cfg, options: &CheckOptions) -> Report {
    let deadline = Deadline::after(options.timeout);
    let theorem = Theorem::new([left, right], options.arity, &options.premise);
    let admitted = |deadline: &Deadline| Admitted::find(theorem, options, deadline);
    let mut first = admitted(&deadline.share(ADMISSION_SHARE));
    let mut report = match first {
        Admitted::Nothing => Report::unknown(theorem.arity, options.bound.clone()),
        _ => decide(theorem, options, &deadline),
    };
    if first == Admitted::NotFound && report.counterexample.is_none() {
        first = admitted(&deadline);
    }
    first.withdraw_if_vacuous(&mut report, options);
    report.premise = options.premise.clone();
    report
}

fn decide(theorem: Theorem<'_>, options: &CheckOptions, deadline: &Deadline) -> Report {
    let (
        Theorem {
            programs, arity, ..
        },
        mut warnings,
    ) = (theorem, Vec::new());
    let certify = |warnings: &mut _, deadline: &Deadline| {
        let purpose = if options.wants_certificate {
            Purpose::Reading
        } else {
            Purpose::Verdict
        };
        invariants::by_invariants(theorem, purpose, warnings, deadline)
    };
    // Hints come first, so that they are judged whichever strategy would have answered.
    let is_hinted = may_have_hints(theorem);
    let hinted = is_hinted
        .then(|| certify(&mut warnings, &deadline.share(HINTED_SHARE)))
        .flatten();
    let mut report = match hinted {
        Some(proof) => conclude(
            Findings {
                proof: Some(proof),
                ..Findings::default()
            },
            arity,
            options.bound.clone(),
        ),
        None => check_at(programs, arity, options, deadline),
    };
    if options.wants_certificate && report.verdict == Verdict::Equivalent && !is_hinted {
        let shorter = certify(&mut warnings, deadline).and_then(|proof| proof.certificate);
        report.certificate = shorter.or(report.certificate);
    }
    report.warnings = warnings;
    if let (None, Some(counterexample)) = (options.arity, &report.counterexample)
        && options.premise.admits_all()
    {
        let deadline = deadline.within(SMALLER_ARITY_TIME);
        report.agrees_at = smaller_arity(programs, &counterexample.inputs, options, &deadline);
    }
    report
}

fn check_at(
    programs: [&Cfg; 2],
    arity: usize,
    options: &CheckOptions,
    deadline: &Deadline,
) -> Report {
    let board = Arc::new(Board::new(deadline));
    board.findings().takes_any_difference = !options.wants_least;
    let solver = Arc::new(if options.record_obligations {
        Solver::recording()
    } else {
        Solver::new()
    });
    if identical::identical(programs[0], programs[1]) {
        board.proved(Proof::without_solver(
            "both have the same control-flow graph",
        ));
    } else {
        let (programs, asked) = (programs.map(|cfg| with_arity(cfg, arity)), options.clone());
        let investigate = {
            let (board, solver) = (board.clone(), solver.clone());
            Arc::new(move |schedule: fn(&Inquiry<'_>)| {
                let theorem = Theorem::new(programs.each_ref(), Some(arity), &asked.premise);
                inquiry::open(theorem, asked.bound.clone(), &solver, &board, schedule);
                board.finish();
            })
        };
        let elsewhere = investigate.clone();
        let spawn = || schedule::large_thread().spawn(move || elsewhere(schedule::side_by_side));
        if options.parallel && spawn().is_ok() {
            board.wait(Findings::is_settled);
        } else {
            investigate(schedule::in_turns);
        }
    }
    let mut findings = board.findings().clone();
    findings.is_final &= !deadline.passed();
    board.finish();
    let mut report = conclude(findings, arity, options.bound.clone());
    if report
        .counterexample
        .as_ref()
        .is_some_and(|found| found.least)
    {
        report.obligations = solver.obligations();
    }
    report
}

fn conclude(findings: Findings, arity: usize, bound: Option<BigUint>) -> Report {
    let mut report = Report::unknown(arity, bound);
    if let Some(fault) = &findings.fault {
        report.method = fault.to_string();
        report.obstacles.push(fault.to_string());
    } else if let Some(witness) = findings.witness.clone() {
        report.verdict = Verdict::Different;
        report.method = format!("found by {}", witness.found_by);
        report.counterexample = Some(counterexample(witness, &findings, arity));
    } else if let Some(proof) = findings.proof {
        report.verdict = if report.bound.is_some() {
            Verdict::Agree
        } else {
            Verdict::Equivalent
        };
        (report.method, report.obligations) = (proof.method, proof.obligations);
        report.certificate = proof.certificate;
    } else {
        report.obstacles = obstacles(&findings, arity);
        match findings.covered {
            Some((covered, method)) if report.bound.is_none() => {
                report.verdict = Verdict::Agree;
                report.bound = Some(covered);
                report.method = method.to_owned();
            }
            covered => report.covered = covered.map(|(bound, _)| bound),
        }
    }
    report
}

fn counterexample(
    Witness {
        difference,
        is_least,
        ..
    }: Witness,
    findings: &Findings,
    arity: usize,
) -> Counterexample {
    let [left, right] = difference.values;
    let inputs = findings.inputs_at(&difference.point, arity).0;
    Counterexample {
        inputs,
        left,
        right,
        least: is_least,
        oracles: difference.oracles,
    }
}

fn obstacles(findings: &Findings, arity: usize) -> Vec<String> {
    let mut obstacles = findings.obstacles.clone();
    if let (Some(point), Some(unsettled)) = (&findings.frontier, findings.unsettled) {
        let inputs = findings.inputs_at(point, arity);
        obstacles.push(format!("on input {inputs}, {unsettled}"));
    }
    obstacles.extend(smt::version().complaint());
    if !findings.is_final {
        obstacles.push(Limit::Time.to_string());
    }
    obstacles
}

/// The largest arity at which the programs agree, given inputs on which they differ.
fn smaller_arity(
    programs: [&Cfg; 2],
    inputs: &[BigUint],
    options: &CheckOptions,
    deadline: &Deadline,
) -> Option<SmallerArity> {
    let options = CheckOptions {
        record_obligations: false,
        ..options.clone()
    };
    let before_last_nonzero =
        |inputs: &[BigUint]| inputs.iter().rposition(|input| !input.is_zero());
    let mut arity = before_last_nonzero(inputs)?;
    while arity > 0
        && programs
            .iter()
            .all(|cfg| scratch::has_only_scratch_past(cfg, arity))
    {
        let report = check_at(programs, arity, &options, deadline);
        match report.counterexample {
            Some(counterexample) => arity = before_last_nonzero(&counterexample.inputs)?,
            None if report.verdict == Verdict::Unknown => break,
            None => {
                return Some(SmallerArity {
                    arity,
                    bound: report.bound,
                });
            }
        }
    }
    None
}
