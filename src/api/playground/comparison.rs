//! The page's questions about two programs, or about a program and an exercise.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Job;
use super::source::{Source, naturals};
use crate::api::{ProofText, ReportText};
use crate::check::{CheckOptions, Report, Verdict, check};
use crate::course::{Depth, Exercise, Feedback, Hint, Submission, Suspect, check_for_a_hint};
use crate::error::{Error, Result};
use crate::ir::{Cfg, lower_owned};
use crate::kernel::Side;
use crate::run::{Engine, Limits, Outcome};
use crate::syntax::{NoFiles, parse_formula};

const PLOT_POINTS: u32 = 12;
/// A larger value is plotted as unknown, since its digits would take long to write out.
const MAX_PLOT_BITS: u64 = 1 << 16;

/// What an exercise link holds besides its settings.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct LinkedExercise {
    pub name: String,
    pub task: String,
    pub formula: Option<String>,
    pub reference: Option<Source>,
    pub feedback: Feedback,
}

impl Job<'_> {
    /// The second is held to the restrictions.
    fn graphs(&self, [left, right]: [&Source; 2]) -> Result<[Cfg; 2]> {
        let (left, right) = (self.graph(left)?, self.parse(right)?.0.program);
        self.settings
            .restrictions()?
            .enforce(&right, self.deadline)?;
        Ok([left, lower_owned(right)])
    }

    fn question(&self) -> Result<CheckOptions> {
        Ok(CheckOptions {
            timeout: self.deadline.remaining(),
            ..self.settings.question()?
        })
    }

    pub(super) fn check(&self, sources: [&Source; 2], wants_proof: bool) -> Result<Value> {
        let [left, right] = &self.graphs(sources)?;
        let options = CheckOptions {
            wants_certificate: wants_proof,
            ..self.question()?
        };
        let report = check(left, right, &options);
        let mut answer = verdict(&report, sources, &options);
        if let Some(certificate) = &report.certificate {
            let proof = ProofText::new(
                report.theorem([left, right]),
                certificate,
                sources.map(|it| &*it.name),
            );
            let notes = proof
                .notes
                .iter()
                .map(|it| note(it.side, it.line as usize, &it.text));
            (answer["proof"], answer["notes"]) = (proof.to_string().into(), notes.collect());
        } else if wants_proof && report.verdict == Verdict::Equivalent {
            answer["settled"] = false.into();
        }
        Ok(answer)
    }

    pub(super) fn hint(&self, sources: [&Source; 2]) -> Result<Value> {
        let ([left, right], options) = (self.graphs(sources)?, self.question()?);
        let report = check_for_a_hint(&left, &right, &options);
        let mut answer = verdict(&report, sources, &options);
        let exercise = Exercise::new(
            left,
            CheckOptions {
                arity: Some(report.arity),
                ..options
            },
            self.settings.restrictions()?,
        );
        let suspect = Suspect {
            cfg: &right,
            options: &self.parse(sources[1])?.1,
            files: &NoFiles,
        };
        if report.verdict == Verdict::Different {
            let hint = Hint::find(&exercise, &suspect, &report, &self.deadline.share(0.95));
            answer["hint"] = hint.in_words(false).into();
            add_repair(&mut answer, &hint, true);
        }
        Ok(answer)
    }

    /// By the rules of `grade`. Nothing in the answer shows the reference.
    pub(super) fn mark(
        &self,
        linked: &LinkedExercise,
        source: &Source,
        wants_hint: bool,
    ) -> Result<Value> {
        let reference = match (&linked.formula, &linked.reference) {
            (Some(formula), _) => parse_formula("formula", formula).ok(),
            (None, reference) => reference
                .as_ref()
                .and_then(|it| Some(self.parse(it).ok()?.0)),
        };
        let reference = reference.ok_or_else(|| {
            Error::bad_input("the exercise's reference cannot be read; ask for a new link")
        })?;
        let exercise = self.settings.exercise(lower_owned(reference.program))?;
        let level = if wants_hint {
            linked.feedback
        } else {
            linked.feedback.min(Feedback::Counterexample)
        };
        let submission = self.parse(source).map(|(parsed, options)| Submission {
            parsed,
            options,
            files: &NoFiles,
        });
        let mark = exercise.mark(
            source.name.clone(),
            submission.map_err(Into::into),
            Depth::For(level),
            &self.deadline.share(0.95),
        );
        let is_open = mark.row.is(Verdict::Unknown)
            || mark.row.is(Verdict::Agree) && exercise.question.bound.is_none();
        let inputs = mark
            .row
            .counterexample
            .as_ref()
            .filter(|_| level >= Feedback::Counterexample)
            .map(|it| &it.inputs);
        let mut answer = json!({"verdict": mark.row.verdict, "text": level.on(&mark), "inputs": inputs, "settled": !is_open});
        if level.has_hints() && mark.row.is(Verdict::Different) {
            add_repair(&mut answer, &mark.hint, level == Feedback::Fix);
        }
        Ok(answer)
    }

    /// Both results as input `axis` varies around its given value.
    pub(super) fn plot(
        &self,
        [left, right]: [&Source; 2],
        inputs: &[String],
        axis: usize,
    ) -> Result<Value> {
        let (left, right) = (
            &Engine::new(&self.runnable(left)?),
            &Engine::new(&self.runnable(right)?),
        );
        let (mut inputs, deadline) = (naturals(inputs)?, self.deadline);
        let premise = self.settings.question()?.premise;
        let condition = premise.assumption.map(|it| Engine::new(&it.cfg));
        let centre = inputs
            .get(axis)
            .ok_or_else(|| Error::bad_input("no such input"))?;
        let before = BigUint::from(PLOT_POINTS / 2);
        let first = centre.max(&before) - &before;
        // All the runs together take a quarter of the time at most.
        let time = deadline.remaining() / (4 * 2 * PLOT_POINTS);
        let value = |engine: &Engine, inputs: &[BigUint]| match engine
            .run(inputs, &Limits::until(deadline.within(time)))
            .outcome
        {
            Outcome::Halted(value) if value.bits() > MAX_PLOT_BITS => "unknown".to_owned(),
            outcome => outcome.to_string(),
        };
        let points = (0..PLOT_POINTS).map(|offset| {
        inputs[axis] = &first + offset;
        let [left, right] = [left, right].map(|engine| value(engine, &inputs));
            let is_left_out = condition.as_ref().is_some_and(|it| value(it, &inputs) == "0") || premise.where_defined && left == "undefined";
            json!({"input": inputs[axis].to_string(), "left": left, "right": right, "left_out": is_left_out})
    });
        Ok(json!({"points": points.collect::<Value>()}))
    }
}

fn verdict(report: &Report, sources: [&Source; 2], options: &CheckOptions) -> Value {
    let text = ReportText {
        report,
        names: sources.map(|it| &*it.name),
    };
    let is_settled = match report.verdict {
        Verdict::Equivalent => true,
        Verdict::Agree => options.bound.is_some(),
        Verdict::Different => report.counterexample.as_ref().is_some_and(|it| it.least),
        Verdict::Unknown => false,
    };
    let warnings = report.warnings.iter().map(|it| {
        format!(
            "Line {} of {}: {}.\n",
            it.line, sources[it.side as usize].name, it.message
        )
    });
    json!({"report": report, "text": text.to_string() + &warnings.collect::<String>(), "settled": is_settled})
}

/// Something to show beside a line of one of the programs.
fn note(side: Side, line: usize, text: &str) -> Value {
    json!({"side": if side == Side::Left { "left" } else { "right" }, "line": line, "text": text})
}

fn add_repair(answer: &mut Value, hint: &Hint, with_fix: bool) {
    let changes = hint.repair.iter().flat_map(|it| &it.changes);
    let words = |is_changed| {
        if is_changed {
            "look at this line"
        } else {
            "something is missing above this line"
        }
    };
    answer["notes"] = changes
        .map(|it| note(Side::Right, it.line, words(it.old.is_some())))
        .collect();
    answer["settled"] = hint
        .repair
        .as_ref()
        .is_some_and(|it| it.verdict() == Verdict::Equivalent)
        .into();
    answer["has_repair"] = hint.repair.is_some().into();
    answer["fix"] = json!(
        hint.repair
            .as_ref()
            .filter(|_| with_fix)
            .map(|it| json!({"program": it.program, "text": it.differences()}))
    );
}
