//! What a program computes, and where it is defined.

use std::time::Duration;

use super::guess::guess;
use super::hierarchy::{Classes, Known, classes};
use crate::check::{CheckOptions, Domain, Point, Report, Value, Verdict, check};
use crate::error::Fault;
use crate::formula::Formula;
use crate::ir::{Cfg, Language, lower};
use crate::limit::Deadline;
use crate::run::{Engine, Limits, Outcome};
use crate::self_check;
use crate::summary::{Analysis, Steps};
use crate::syntax::{NoFiles, ReadOptions, parse};
use crate::translate::loop_depth;

/// Each part's share of the time that is left when it starts.
const SUMMARY_SHARE: f64 = 0.2;
const FIRST_TOTALITY_SHARE: f64 = 0.1;
const GUESS_SHARE: f64 = 0.7;
const SECOND_TOTALITY_SHARE: f64 = 0.85;
const DEPTH_SHARE: f64 = 0.5;
const CLASSES_SHARE: f64 = 0.3;

const ALL_LOOPS_END: &str = "every loop is proved to end";

/// No guess is shorter than a formula of this size by enough to matter.
const SHORT_FORMULA: usize = 9;
const TIME_PER_VALUE: Duration = Duration::from_millis(200);
/// Computing or printing a much larger value could not be stopped at the deadline.
const BITS_PER_VALUE: u64 = 1 << 16;
const TABLE_ROWS: usize = 16;
const GRID_BOUND: u8 = 5;

pub(crate) struct Explanation {
    pub arity: usize,
    pub function: Option<Formula>,
    /// What the function is called, if it is a standard one.
    pub words: Option<String>,
    pub totality: Totality,
    /// The nesting of the strict LOOP form, if there is one.
    pub loop_depth: Option<usize>,
    pub classes: Classes,
    /// Given unless the formula says it all, or the values depend on an oracle.
    pub table: Option<Table>,
}

pub(crate) enum Totality {
    /// It always halts, for this reason.
    Total(String),
    /// It is undefined on this input, for this reason.
    Partial { inputs: Point, reason: String },
    /// What is known short of that.
    Unknown(String),
}

/// The first values of a function, in order. With two inputs that matter, they fill a square.
pub(crate) struct Table {
    /// The inputs that matter, counted from 0.
    pub positions: Vec<usize>,
    pub rows: Vec<(Point, Outcome)>,
}

pub(crate) fn explain(cfg: &Cfg, deadline: &Deadline) -> Result<Explanation, Fault> {
    let (simplified, engine) = (cfg.simplified(), Engine::new(cfg));
    let mut analysis = Analysis::new(&simplified, Steps::Ignore, &deadline.share(SUMMARY_SHARE));
    let summary = analysis.function(cfg.main);
    let mut halting = totality(cfg, &engine, &deadline.share(FIRST_TOTALITY_SHARE));
    let oracles = cfg.oracle_names();
    let describe = |halting: &Totality| match halting {
        Totality::Total(_) => Formula::of_total_function(summary.as_ref()?, &oracles, deadline),
        _ => Formula::of_function(summary.as_ref()?, &oracles, deadline),
    };
    let (mut function, mut words) = (describe(&halting), None);

    let is_plain = |formula: &Formula| formula.is_closed() && formula.size() <= SHORT_FORMULA;
    let may_be_total = !matches!(halting, Totality::Partial { .. });
    if may_be_total
        && !function.as_ref().is_some_and(is_plain)
        && let Some(guessed) = guess(cfg, function.as_ref(), &deadline.share(GUESS_SHARE))
    {
        (function, words) = (Some(guessed.0), guessed.1);
        if matches!(halting, Totality::Unknown(_)) {
            halting = Totality::Total(ALL_LOOPS_END.to_owned());
        }
    }
    if matches!(halting, Totality::Unknown(_)) {
        halting = totality(cfg, &engine, &deadline.share(SECOND_TOTALITY_SHARE));
        function = describe(&halting).or(function);
    }
    let (is_total, totality) = (matches!(halting, Totality::Total(_)), halting);
    let (domain, has_oracles) = (Domain::needed_by(&[&simplified], None), !oracles.is_empty());
    let checked = function.map(|formula| self_check::formula(formula, cfg, deadline));
    let function = checked.transpose()?;
    let needs_table = !has_oracles && !function.as_ref().is_some_and(Formula::is_closed);
    let loop_depth = is_total
        .then(|| loop_depth(cfg, &deadline.share(DEPTH_SHARE)))
        .flatten();
    let known = Known {
        formula: function.as_ref(),
        totality: &totality,
        loop_depth,
    };
    Ok(Explanation {
        arity: cfg.arity(),
        classes: classes(cfg, &known, &deadline.share(CLASSES_SHARE)),
        function,
        words,
        loop_depth,
        totality,
        table: needs_table.then(|| table(&engine, domain, deadline)),
    })
}

/// Compares a program with one that is written here.
pub(super) fn compare(cfg: &Cfg, text: &str, deadline: &Deadline) -> Report {
    let parsed = parse("formula", text, &ReadOptions::default(), &NoFiles);
    let other = lower(&parsed.expect("simeq wrote this program").program);
    let options = CheckOptions {
        arity: Some(cfg.arity()),
        timeout: deadline.remaining(),
        ..CheckOptions::default()
    };
    check(cfg, &other, &options)
}

/// A program is total just when, with its result replaced by 0, it computes 0.
fn totality(cfg: &Cfg, engine: &Engine, deadline: &Deadline) -> Totality {
    match cfg.language {
        Language::Loop => return Totality::Total("every LOOP program halts".to_owned()),
        Language::Pr => {
            return Totality::Total("every primitive recursive function is total".to_owned());
        }
        _ => {}
    }
    let report = compare(&cfg.without_result(), "", deadline);
    if let Some(example) = report
        .counterexample
        .filter(|found| found.left == Value::Undefined)
    {
        let limits = Limits::until(deadline.clone());
        let reason = match engine.run(&example.inputs, &limits).outcome {
            Outcome::Undefined(endless) if example.oracles.is_empty() => endless.to_string(),
            _ if example.oracles.is_empty() => "a loop never ends".to_owned(),
            _ => "for some oracles, a loop never ends".to_owned(),
        };
        return Totality::Partial {
            inputs: Point(example.inputs),
            reason,
        };
    }
    match (report.verdict, report.bound) {
        (Verdict::Equivalent, _) => Totality::Total(ALL_LOOPS_END.to_owned()),
        (_, Some(bound)) => Totality::Unknown(format!(
            "it halts on all inputs up to {bound}, but no proof was found for the rest"
        )),
        _ => Totality::Unknown("neither a proof nor an endless run was found".to_owned()),
    }
}

fn table(engine: &Engine, mut domain: Domain, deadline: &Deadline) -> Table {
    let is_square = domain.positions.len() == 2;
    domain.bound = is_square.then(|| GRID_BOUND.into());
    let points = domain
        .points()
        .take(if is_square { usize::MAX } else { TABLE_ROWS });
    let rows = points.map(|point| {
        let limits = Limits {
            max_bits: BITS_PER_VALUE,
            ..Limits::until(deadline.within(TIME_PER_VALUE))
        };
        let outcome = engine.run(&point.0, &limits).outcome;
        (point, outcome)
    });
    Table {
        rows: rows.collect(),
        positions: domain.positions,
    }
}
