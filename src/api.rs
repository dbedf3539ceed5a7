//! The library's operations on whole programs. Its types are kept apart from the inner layers',
//! which are free to change.

use std::str::FromStr;
use std::time::Duration;

use num_bigint::BigUint;

use crate::cfg::lower;
use crate::check::{self, Value, Verdict};
use crate::limit::{Deadline, Limit};
use crate::run::{self, Engine, Limits};
use crate::syntax::{self, Diagnostics, Language, NoFiles, Program, ReadOptions};
use crate::translate::{self, Refusal, TranslateOptions};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// What a run may use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// Ten seconds by default.
    pub timeout: Duration,
    /// The most steps that the program may take. A derivation has no steps, and ignores it.
    pub max_steps: Option<BigUint>,
}

/// The result of running a program on one input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub outcome: Outcome,
    /// The steps taken. A derivation has none, and neither has a run that never ends.
    pub steps: Option<BigUint>,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It halted with this value.
    Halted(BigUint),
    /// It is proved never to halt, for this reason.
    Undefined(String),
    /// This limit was reached first, which says nothing about halting.
    Unknown(Limit),
}

/// What to ask about two programs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// Asks only about inputs that are each at most this.
    pub bound: Option<BigUint>,
    /// Leaves later inputs at 0. By default it is the larger of the programs' arities.
    pub arity: Option<usize>,
    /// Ten seconds by default.
    pub timeout: Duration,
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
}

/// An input on which both programs were run, with different results.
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

/// Runs a program. Missing inputs are 0, extra ones are ignored, and any oracle is 0 everywhere.
///
/// ```
/// use simeq::{Outcome, Program, RunOptions};
///
/// let stuck: Program = "[A] IF X != 0 GOTO A".parse()?;
/// let on = |x: u32| simeq::run(&stuck, &[x.into()], &RunOptions::default()).outcome;
/// assert_eq!(on(0), Outcome::Halted(0u32.into()));
/// assert!(matches!(on(1), Outcome::Undefined(_)));
/// # Ok::<(), simeq::Diagnostics>(())
/// ```
pub fn run(program: &Program, inputs: &[BigUint], options: &RunOptions) -> Run {
    let mut limits = Limits::until(Deadline::after(options.timeout));
    limits.max_steps.clone_from(&options.max_steps);
    let run::Run { outcome, steps } = Engine::new(&lower(program)).run(inputs, &limits);
    let outcome = match outcome {
        run::Outcome::Halted(value) => Outcome::Halted(value),
        run::Outcome::Undefined(endless) => Outcome::Undefined(endless.to_string()),
        run::Outcome::Unknown(limit) => Outcome::Unknown(limit),
    };
    Run { outcome, steps }
}

/// The text of a program in another language, or in its own with the macros expanded.
///
/// # Errors
///
/// Why there is no translation, or none was found in time.
///
/// ```
/// use simeq::{Language, Program, TranslateOptions};
///
/// let double: Program = "Y <- 2 * X".parse()?;
/// let text = simeq::translate(&double, &TranslateOptions::new(Language::S))?;
/// assert_eq!(text.parse::<Program>()?.language(), Language::S);
///
/// let partial: Program = "[A] IF X != 0 GOTO A".parse()?;
/// assert!(simeq::translate(&partial, &TranslateOptions::new(Language::Loop)).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn translate(program: &Program, options: &TranslateOptions) -> Result<String, Refusal> {
    let translation = translate::translate(&lower(program), options)?;
    Ok(syntax::print(&translation, options.notation))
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
    let options = check::CheckOptions {
        bound: options.bound.clone(),
        arity: options
            .arity
            .or_else(|| Some(left.arity().max(right.arity()))),
        timeout: options.timeout,
        ..check::CheckOptions::default()
    };
    let report = check::check(&left, &right, &options);
    Report {
        verdict: report.verdict,
        arity: report.arity,
        bound: report.bound,
        method: report.method,
        counterexample: report.counterexample.map(counterexample),
        obstacles: report.obstacles,
    }
}

impl Program {
    /// The language that it is written in.
    pub fn language(&self) -> Language {
        self.language
    }
}

/// Reads a program that calls no other file, and drops the warnings. See [`parse`](crate::parse).
impl FromStr for Program {
    type Err = Diagnostics;

    fn from_str(text: &str) -> Result<Self, Diagnostics> {
        Ok(syntax::parse("program", text, &ReadOptions::default(), &NoFiles)?.program)
    }
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            timeout: DEFAULT_TIMEOUT,
            max_steps: None,
        }
    }
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            bound: None,
            arity: None,
            timeout: DEFAULT_TIMEOUT,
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
