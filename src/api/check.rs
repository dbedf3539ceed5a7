//! Comparing two programs.

use std::time::Duration;

use num_bigint::BigUint;

use super::{DEFAULT_TIMEOUT, ReportText};
use crate::check::{self, Value, Verdict};
use crate::ir::{Cfg, Program, lower};
use crate::kernel::{Assumption, Premise, Theorem};

/// What to ask about two programs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Asks only about inputs that are each at most this.
    pub bound: Option<BigUint>,
    /// Leaves later inputs at 0. By default it is the larger of the programs' arities.
    pub arity: Option<usize>,
    /// Asks only about inputs that meet this. Without an input that does, the verdict is
    /// [`Verdict::Unknown`].
    pub assume: Option<Assumption>,
    /// Asks only about inputs on which the first program halts, and likewise needs one.
    pub where_defined: bool,
    /// Ten seconds by default.
    pub timeout: Duration,
    /// Whether the strategies run side by side, as they do by default, or take turns on the
    /// caller's thread.
    pub parallel: bool,
    /// Whether to go on after a proof, to find one that has a certificate. False by default.
    pub certificate: bool,
}

/// A verdict on two programs, with its evidence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// What was established.
    pub verdict: Verdict,
    /// The number of inputs that the verdict is about.
    pub arity: usize,
    /// The bound that was asked for, or else the one that [`Verdict::Agree`] reached.
    pub bound: Option<BigUint>,
    /// How the verdict is known, in words that may change between versions.
    pub method: String,
    /// Given just when the verdict is [`Verdict::Different`].
    pub counterexample: Option<Counterexample>,
    /// What kept the question from being settled.
    pub obstacles: Vec<String>,
    /// The proof as text for [`verify()`](crate::verify()), if the one that was found has that form.
    pub certificate: Option<String>,
    whole: check::Report,
}

/// An input on which the programs have different results.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// One value for each input.
    pub inputs: Vec<BigUint>,
    /// The first program's value, or `None` if it is proved not to halt.
    pub left: Option<BigUint>,
    /// The same for the second program.
    pub right: Option<BigUint>,
    /// Whether it is proved to be the least, by sum and then lexicographically.
    pub least: bool,
}

/// Decides whether two programs compute the same partial function.
///
/// It returns within the timeout. A solver thread that overruns is left to finish by itself, so a
/// service that checks strangers' programs should do it in a process that it can kill.
///
/// ```
/// use simeq::{CheckOptions, Program, Verdict};
///
/// let square: Program = "Y <- X * X".parse()?;
/// let copy: Program = "Y <- X".parse()?;
/// let report = simeq::check(&square, &copy, &CheckOptions::default());
/// assert_eq!(report.counterexample.unwrap().inputs, [2u32.into()]);
///
/// let mut options = CheckOptions::default();
/// options.bound = Some(1u32.into());
/// assert_eq!(simeq::check(&square, &copy, &options).verdict, Verdict::Agree);
/// # Ok::<(), simeq::Diagnostics>(())
/// ```
pub fn check(left: &Program, right: &Program, options: &CheckOptions) -> Report {
    let (left, right) = (lower(left), lower(right));
    let options = options.between([&left, &right]);
    Report::of(check::check(&left, &right, &options), [&left, &right])
}

impl CheckOptions {
    pub(super) fn between(&self, programs: [&Cfg; 2]) -> check::CheckOptions {
        let premise = Premise {
            assumption: self.assume.clone(),
            where_defined: self.where_defined,
        };
        check::CheckOptions {
            bound: self.bound.clone(),
            arity: Some(Theorem::new(programs, self.arity, &premise).arity),
            premise,
            timeout: self.timeout,
            parallel: self.parallel,
            wants_certificate: self.certificate,
            ..check::CheckOptions::default()
        }
    }
}

impl Report {
    pub(super) fn of(report: check::Report, programs: [&Cfg; 2]) -> Self {
        let theorem = report.theorem(programs);
        Self {
            certificate: report.certificate.as_ref().map(|it| it.write(theorem)),
            whole: report.clone(),
            verdict: report.verdict,
            arity: report.arity,
            bound: report.bound,
            method: report.method,
            counterexample: report.counterexample.map(counterexample),
            obstacles: report.obstacles,
        }
    }

    /// The report as `simeq check` prints it, with these names for the two programs.
    pub fn describe(&self, left: &str, right: &str) -> String {
        let (report, names) = (&self.whole, [left, right]);
        format!("{} {}", report.verdict, ReportText { report, names })
    }
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            bound: None,
            arity: None,
            assume: None,
            where_defined: false,
            timeout: DEFAULT_TIMEOUT,
            parallel: true,
            certificate: false,
        }
    }
}

fn counterexample(found: check::Counterexample) -> Counterexample {
    let number = |value| match value {
        Value::Number(number) => Some(number),
        Value::Undefined => None,
    };
    Counterexample {
        inputs: found.inputs,
        left: number(found.left),
        right: number(found.right),
        least: found.least,
    }
}
