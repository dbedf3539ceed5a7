//! Whatever simeq is about to print as a translation or a formula, it first reads back and runs
//! beside the source on a few small inputs.
//!
//! This proves nothing. It turns a fault in simeq from a wrong answer into a refusal.

use std::cell::OnceCell;
use std::hash::BuildHasher;
use std::sync::Arc;
use std::time::Duration;

use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;

use crate::error::Fault;
use crate::formula::Formula;
use crate::ir::{Cfg, Program, lower};
use crate::limit::Deadline;
use crate::run::{Engine, Limits, Oracles, Outcome, Run, Stepper, Stop};
use crate::syntax::{MAX_ARITY, NoFiles, Notation, ReadOptions, parse, print};

/// Each gives the first three inputs, and is repeated for any later ones.
const POINTS: [[u8; 3]; 12] = [
    [0, 0, 0],
    [1, 0, 2],
    [0, 1, 1],
    [2, 3, 1],
    [1, 1, 0],
    [3, 2, 4],
    [2, 0, 1],
    [0, 5, 3],
    [4, 1, 0],
    [2, 2, 2],
    [5, 3, 7],
    [7, 4, 2],
];

/// The instructions that the stepper gets for one run, beyond a few for each in the program.
const STEPPER_WORK: u64 = 2_000;
const WORK_PER_NODE: u64 = 2;
/// A large program gets fewer inputs, so that all its runs together stay near this.
const TOTAL_WORK: u64 = 200_000;
/// Where only one side has finished, the fast engine gets a turn at the other, since it can also
/// prove a run endless. Only small programs are worth compiling for that.
const ENGINE_WORK: u64 = 20_000;
const ENGINE_TURNS: usize = 2;
const MAX_ENGINE_NODES: u64 = 2_000;
const MAX_BITS: u64 = 1 << 12;

const MAX_TIME: Duration = Duration::from_millis(300);

/// A translation with more instructions or steps is run as it is, since printing and reading it
/// would take about as long as making it did.
const MAX_READ_BACK: usize = 10_000;
/// Reading and lowering cannot be interrupted, so a translation that is not small is left unchecked
/// unless there is this much time for each instruction.
const TIME_PER_INSTRUCTION: Duration = Duration::from_micros(10);
const ALWAYS_CHECKED: usize = 1_000;

/// What a text has to compute.
pub(crate) struct Original<'a> {
    cfg: &'a Cfg,
    arity: usize,
    /// If given, the source is cut off after this many steps, and then gives 0.
    clock: Option<&'a Cfg>,
}

/// A program that is run cheaply.
struct Runner<'a> {
    cfg: &'a Cfg,
    nodes: u64,
    engine: OnceCell<Engine>,
}

/// Oracles with small values that depend on the name and on every argument.
struct Scrambled;

/// The formula, unless its text is seen to differ from the program.
pub(crate) fn formula(formula: Formula, cfg: &Cfg, deadline: &Deadline) -> Result<Formula, Fault> {
    let original = Original::new(cfg, cfg.arity());
    if original.arity <= MAX_ARITY {
        let copy = read_back("formula", &formula.program(cfg, original.arity));
        original.compare("formula", copy, deadline)?;
    }
    Ok(formula)
}

/// The translation, unless its text in this notation is seen to differ from the original.
pub(crate) fn translation(
    program: Program,
    notation: Notation,
    original: &Original<'_>,
    deadline: &Deadline,
) -> Result<Program, Fault> {
    let size = program.size();
    let is_late = TIME_PER_INSTRUCTION.mul_f64(size as f64) > deadline.remaining();
    let copy = match size {
        _ if size > ALWAYS_CHECKED && is_late => Ok(None),
        ..=MAX_READ_BACK => read_back("translation", &print(&program, notation)),
        _ => Ok(Some(lower(&program))),
    };
    original.compare("translation", copy, deadline)?;
    Ok(program)
}

impl<'a> Original<'a> {
    pub fn new(cfg: &'a Cfg, arity: usize) -> Self {
        Self {
            cfg,
            arity,
            clock: None,
        }
    }

    #[must_use]
    pub fn with_clock(self, clock: Option<&'a Cfg>) -> Self {
        Self {
            arity: self.arity.max(clock.map_or(0, Cfg::arity)),
            clock,
            ..self
        }
    }

    /// Runs what came of reading a `what` back, if anything did, beside the source.
    fn compare(
        &self,
        what: &str,
        copy: Result<Option<Cfg>, Fault>,
        deadline: &Deadline,
    ) -> Result<(), Fault> {
        let agreements = |copy: Cfg| self.agreements(what, &copy, deadline);
        match copy.and_then(|copy| copy.map_or(Ok(0), agreements)) {
            Ok(count) => tracing::info!("self-check: the {what} agrees on {count} inputs"),
            // A test that allows for a refusal must not let this one pass.
            Err(fault) if cfg!(test) => panic!("{fault}, for:\n{}", self.text()),
            Err(fault) => return Err(fault),
        }
        Ok(())
    }

    /// On how many inputs both runs were settled. One that is not settled proves nothing.
    fn agreements(&self, what: &str, copy: &Cfg, deadline: &Deadline) -> Result<usize, Fault> {
        let mut limits = Limits::until(deadline.within(MAX_TIME)).with_oracles(Arc::new(Scrambled));
        limits.max_bits = MAX_BITS;
        let (source, copy) = (Runner::new(self.cfg), Runner::new(copy));
        let affordable = TOTAL_WORK / (source.work() + copy.work() + self.arity as u64);
        let (mut agreements, mut turns) = (0, 0..ENGINE_TURNS);
        for inputs in self.points().take(affordable.max(2) as usize) {
            let (mut run, mut found) = (source.step(&inputs, &limits), copy.step(&inputs, &limits));
            match (is_settled(&run), is_settled(&found)) {
                (true, false) if turns.next().is_some() => copy.hurry(&inputs, &limits, &mut found),
                (false, true) if turns.next().is_some() => source.hurry(&inputs, &limits, &mut run),
                _ => {}
            }
            let allowed = self.allowed(&run, &inputs, &limits);
            if allowed.is_empty() || !is_settled(&found) {
                continue;
            }
            if !allowed.contains(&found.outcome.value().cloned()) {
                return Err(mismatch(what, &inputs, &found.outcome, allowed[0].as_ref()));
            }
            agreements += 1;
        }
        Ok(agreements)
    }

    fn points(&self) -> impl Iterator<Item = Vec<BigUint>> {
        let mut points: Vec<&[u8]> = Vec::new();
        for point in POINTS.iter().map(|point| &point[..self.arity.min(3)]) {
            points.extend((!points.contains(&point)).then_some(point));
        }
        let repeated = |point: &[u8]| {
            let values = point.iter().cycle().take(self.arity);
            values.map(|&value| value.into()).collect()
        };
        points.into_iter().map(repeated)
    }

    /// The results that would be right, with `None` for undefined. Empty if they are not known.
    fn allowed(&self, run: &Run, inputs: &[BigUint], limits: &Limits) -> Vec<Option<BigUint>> {
        if !is_settled(run) {
            return Vec::new();
        }
        let (value, cut_off) = (run.outcome.value().cloned(), Some(BigUint::ZERO));
        let Some(clock) = self.clock else {
            return vec![value];
        };
        let Outcome::Halted(time) = Runner::new(clock).step(inputs, limits).outcome else {
            return Vec::new();
        };
        match &run.steps {
            _ if value.is_none() => vec![cut_off],
            // A clock may count the steps inside a call, which a run does not.
            Some(steps) if self.cfg.routines.len() == 1 => {
                vec![if *steps <= time { value } else { cut_off }]
            }
            _ => vec![value, cut_off],
        }
    }

    fn text(&self) -> &str {
        self.cfg.sources.first().map_or("", |source| &source.text)
    }
}

impl<'a> Runner<'a> {
    fn new(cfg: &'a Cfg) -> Self {
        let nodes = cfg.routines.iter().map(|r| r.graph.node_count() as u64);
        Self {
            cfg,
            nodes: nodes.sum(),
            engine: OnceCell::new(),
        }
    }

    fn work(&self) -> u64 {
        STEPPER_WORK + WORK_PER_NODE * self.nodes
    }

    fn step(&self, inputs: &[BigUint], limits: &Limits) -> Run {
        Stepper::new(self.cfg, inputs, &limits.clone().with_max_work(self.work())).run()
    }

    /// Tries again with the fast engine.
    fn hurry(&self, inputs: &[BigUint], limits: &Limits, run: &mut Run) {
        if self.nodes <= MAX_ENGINE_NODES && !limits.deadline.passed() {
            let engine = self.engine.get_or_init(|| Engine::new(self.cfg));
            *run = engine.run(inputs, &limits.clone().with_max_work(ENGINE_WORK));
        }
    }
}

impl Oracles for Scrambled {
    fn ask(&self, name: &str, arguments: &[BigUint], _: &Deadline) -> Result<BigUint, Stop> {
        Ok(((FxBuildHasher.hash_one((name, arguments)) >> 16) % 5).into())
    }
}

fn is_settled(run: &Run) -> bool {
    !matches!(run.outcome, Outcome::Unknown(_))
}

/// `None` for a text that may be right, but is too large or too deep for the reader.
fn read_back(what: &str, text: &str) -> Result<Option<Cfg>, Fault> {
    match parse(what, text, &ReadOptions::default(), &NoFiles) {
        Ok(parsed) => Ok(Some(lower(&parsed.program))),
        Err(errors) if errors.iter().any(|e| e.message.contains(" limit")) => Ok(None),
        Err(errors) => {
            let first = errors.iter().next().map_or("", |error| &error.message);
            Err(Fault(format!("the {what} cannot be read back ({first})")))
        }
    }
}

fn mismatch(what: &str, inputs: &[BigUint], found: &Outcome, right: Option<&BigUint>) -> Fault {
    const MOST_SHOWN: usize = 12;
    let mut shown: Vec<_> = inputs
        .iter()
        .take(MOST_SHOWN)
        .map(BigUint::to_string)
        .collect();
    shown.extend(inputs.get(MOST_SHOWN).map(|_| "…".to_owned()));
    let right = right.map_or("undefined".to_owned(), BigUint::to_string);
    Fault(format!(
        "on the input ({}) the {what} is {found} instead of {right}",
        shown.join(", ")
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;
    use crate::testing::{graph, program};
    use crate::translate::Refusal;

    fn agreements(source: &str, clock: Option<&str>, text: &str) -> Result<usize, Fault> {
        let (cfg, clock) = (graph(source), clock.map(graph));
        let original = Original::new(&cfg, cfg.arity()).with_clock(clock.as_ref());
        let copy = read_back("translation", text)?.unwrap();
        original.agreements("translation", &copy, &Deadline::after(Duration::MAX))
    }

    #[test]
    fn a_wrong_value_is_a_fault_and_the_answer_is_unknown() {
        assert_eq!(agreements("Y <- X2 + X1", None, "Y <- X1 + X2"), Ok(12));
        let fault = agreements("Y <- X2", None, "Y <- X2 - 1").unwrap_err();
        let error = Error::from(Refusal::Fault(fault));
        assert!(error.is_unknown());
        assert_eq!(
            error.to_string(),
            "a fault in simeq: on the input (0, 1) the translation is 0 instead of 1, \
             so it is withheld"
        );
    }

    #[test]
    #[should_panic(
        expected = "a fault in simeq: on the input (0, 1) the formula is 0 instead of 1"
    )]
    fn a_wrong_formula_is_withheld() {
        let deadline = Deadline::after(Duration::MAX);
        _ = formula(Formula::input(0), &graph("Y <- X1 + X2"), &deadline);
    }

    #[test]
    #[should_panic(
        expected = "a fault in simeq: on the input (1) the translation is 2 instead of 1"
    )]
    fn a_wrong_translation_is_withheld() {
        withheld("Y <- 2 * X");
    }

    #[test]
    #[should_panic(
        expected = "a fault in simeq: on the input (0) the translation is 1 instead of 0"
    )]
    fn a_translation_too_long_to_read_back_is_run_all_the_same() {
        withheld(&format!("Y++\nHALT\n{}", "Y++\n".repeat(MAX_READ_BACK)));
    }

    /// Offers the text as a translation of the identity.
    fn withheld(text: &str) {
        let (source, deadline) = (graph("Y <- X"), Deadline::after(Duration::MAX));
        _ = translation(
            program(text),
            Notation::Plain,
            &Original::new(&source, 1),
            &deadline,
        );
    }

    #[test]
    fn halting_and_oracles_and_readability_are_compared() {
        for (source, wrong) in [
            ("Y <- 0", "WHILE X = 2 DO\nSKIP\nEND"),
            ("WHILE X = 2 DO\nSKIP\nEND", "Y <- 0"),
            ("Y <- 0", "f(x) = 0 * mu t [t + x = 0]"),
            ("ORACLE g(2)\nY <- g(X1, X2)", "ORACLE g(2)\nY <- g(X2, X1)"),
            ("ORACLE g(1)\nY <- g(X)", "ORACLE h(1)\nY <- h(X)"),
            ("Y <- 0", "Y <- ("),
        ] {
            assert!(agreements(source, None, wrong).is_err(), "{wrong}");
        }
    }

    #[test]
    fn a_run_that_does_not_finish_proves_nothing() {
        assert_eq!(agreements("Y <- 2 ^ 2 ^ (X + 40)", None, "Y <- 0"), Ok(0));
    }

    #[test]
    fn a_clock_is_held_to_the_exact_step() {
        let clocked = |text| agreements("Y++\nY++", Some("Y <- X"), text);
        assert_eq!(clocked("Y <- 2 * (X >= 2)"), Ok(7));
        assert!(clocked("Y <- 2 * (X >= 3)").is_err());
        assert!(clocked("Y <- 2").is_err());
    }
}
