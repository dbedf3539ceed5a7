//! The report of a check, in words.

use std::fmt::{self, Display};

use crate::check::{Counterexample, Point, Report, SmallerArity, Verdict};

/// A report in words, with what to call the two programs.
pub(crate) struct ReportText<'a> {
    pub report: &'a Report,
    pub names: [&'a str; 2],
}

/// Everything after the verdict's word.
impl Display for ReportText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (report, premise) = (self.report, &self.report.premise);
        let scope = match (&report.counterexample, &report.bound) {
            (Some(example), _) => format!("on input {}", Point(example.inputs.clone())),
            (None, Some(bound)) => format!("on all inputs up to {bound}{premise}"),
            (None, None) => format!("on all inputs{premise}"),
        };
        let whether = if report.verdict == Verdict::Unknown {
            "whether they agree "
        } else {
            ""
        };
        writeln!(f, "{whether}{scope} (arity {})", report.arity)?;
        if let Some(counterexample) = &report.counterexample {
            self.write_results(f, counterexample)?;
        }
        let label = if report.verdict == Verdict::Unknown {
            "Why"
        } else {
            "How"
        };
        writeln!(f, "{label}: {}.", report.method)?;
        if let Some(covered) = &report.covered {
            writeln!(f, "They do agree on all inputs up to {covered}{premise}.")?;
        }
        if !report.obstacles.is_empty() {
            writeln!(f, "In the way of a proof:")?;
            report
                .obstacles
                .iter()
                .try_for_each(|obstacle| writeln!(f, "  {obstacle}"))?;
        }
        report
            .agrees_at
            .iter()
            .try_for_each(|smaller| write_smaller_arity(f, smaller))
    }
}

impl ReportText<'_> {
    fn write_results(&self, f: &mut fmt::Formatter<'_>, example: &Counterexample) -> fmt::Result {
        let width = self
            .names
            .iter()
            .map(|name| name.chars().count())
            .max()
            .unwrap_or(0);
        for (name, value) in self.names.iter().zip([&example.left, &example.right]) {
            writeln!(f, "  {name:width$}  {}", abridged(value))?;
        }
        if !example.oracles.is_empty() {
            let answers: Vec<_> = example.oracles.iter().map(ToString::to_string).collect();
            writeln!(f, "This is for any oracle with {}.", answers.join(", "))?;
        }
        let premise = &self.report.premise;
        match example.least {
            true => writeln!(f, "This is the least such input{premise}."),
            false => writeln!(
                f,
                "A smaller such input{premise} could not be ruled out in time."
            ),
        }
    }
}

fn write_smaller_arity(
    f: &mut fmt::Formatter<'_>,
    SmallerArity { arity, bound }: &SmallerArity,
) -> fmt::Result {
    let verdict = match bound {
        Some(bound) => format!("they agree on all inputs up to {bound}"),
        None => "they are equivalent".to_owned(),
    };
    writeln!(
        f,
        "With --arity {arity}, which starts x{} and any later input at 0, {verdict}.",
        arity + 1
    )
}

/// A value, with the middle left out if it is too long for a line.
pub(crate) fn abridged(value: impl Display) -> String {
    const KEPT: usize = 30;
    let text = value.to_string();
    match text.len() {
        digits if digits > 3 * KEPT => format!(
            "{}…{} ({digits} digits)",
            &text[..KEPT],
            &text[digits - KEPT..]
        ),
        _ => text,
    }
}
