//! Whether a premise leaves any input to compare. If it does not, every two programs agree.

use num_bigint::BigUint;

use super::{CheckOptions, Report, Verdict, check_at};
use crate::ir::{Cfg, lower_owned};
use crate::kernel::Theorem;
use crate::limit::Deadline;
use crate::syntax::parse_formula;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Admitted {
    /// An input was run that meets the premise. This is the least bound that takes it in.
    Within(BigUint),
    /// It is proved that there is none.
    Nothing,
    NotFound,
}

impl Admitted {
    /// An input is admitted just if, under the premise, 0 and 1 differ on it.
    pub fn find(theorem: Theorem<'_>, options: &CheckOptions, deadline: &Deadline) -> Self {
        if theorem.premise.admits_all() {
            return Self::Within(BigUint::ZERO);
        }
        let zero = match theorem.premise.where_defined {
            true => theorem.programs[0].without_result(),
            false => constant("0"),
        };
        let options = CheckOptions {
            bound: options.bound.clone(),
            premise: theorem.premise.clone(),
            parallel: options.parallel,
            ..CheckOptions::default()
        };
        let report = check_at([&zero, &constant("1")], theorem.arity, &options, deadline);
        match (report.counterexample, report.verdict) {
            (Some(found), _) => Self::Within(found.inputs.into_iter().max().unwrap_or_default()),
            (None, Verdict::Equivalent) => Self::Nothing,
            (None, Verdict::Agree) if options.bound.is_some() => Self::Nothing,
            (None, _) => Self::NotFound,
        }
    }

    /// Why nothing may be said of the inputs up to `bound`, if that is so.
    pub fn objection(
        &self,
        premise: &impl std::fmt::Display,
        bound: Option<&BigUint>,
    ) -> Option<String> {
        let range = bound
            .map(|bound| format!(" up to {bound}"))
            .unwrap_or_default();
        match self {
            Self::Within(least) if bound.is_none_or(|bound| least <= bound) => None,
            Self::Nothing => Some(format!(
                "there is no input{range}{premise}, so nothing was compared"
            )),
            _ => Some(format!(
                "no input{range} was found{premise}, so none is known to have been compared"
            )),
        }
    }

    pub(super) fn withdraw_if_vacuous(&self, report: &mut Report, options: &CheckOptions) {
        let objection = |bound| self.objection(&options.premise, bound);
        report.covered = report
            .covered
            .take()
            .filter(|bound| self.objection(&options.premise, Some(bound)).is_none());
        if report.counterexample.is_none()
            && let Some(method) = objection(report.bound.as_ref())
        {
            *report = Report {
                method,
                obstacles: std::mem::take(&mut report.obstacles),
                warnings: std::mem::take(&mut report.warnings),
                ..Report::unknown(report.arity, options.bound.clone())
            };
        }
    }
}

fn constant(number: &str) -> Cfg {
    lower_owned(
        parse_formula("a constant", number)
            .expect("a number is a formula")
            .program,
    )
}
