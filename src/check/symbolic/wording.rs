//! Words for a proof, found once it is complete. Nothing else in `check` knows of formulas.

use crate::check::proof::Method;
use crate::error::Fault;
use crate::formula::Formula;
use crate::ir::Cfg;
use crate::limit::Deadline;
use crate::self_check;
use crate::summary::FunctionSummary;

const MAX_SHOWN_FORMULA: usize = 30;

pub(super) fn of_method(method: &Method, deadline: &Deadline) -> String {
    method.in_words(&|term, names| Some(Formula::of_term(term, names, deadline)?.to_string()))
}

/// `method`, after the shorter of the programs' formulas if that fits in a report.
pub(super) fn with_shared_formula(
    method: String,
    programs: [&Cfg; 2],
    summaries: &[FunctionSummary],
    deadline: &Deadline,
) -> Result<String, Fault> {
    let oracles = programs.map(Cfg::oracle_names).concat();
    let formulas = summaries.iter().zip(programs).filter_map(|(summary, cfg)| {
        Some((Formula::of_function(summary, &oracles, deadline)?, cfg))
    });
    let shortest = formulas
        .filter(|(formula, _)| formula.size() <= MAX_SHOWN_FORMULA)
        .min_by_key(|(formula, _)| formula.size());
    let checked = shortest.map(|(formula, cfg)| self_check::formula(formula, cfg, deadline));
    Ok(match checked.transpose()? {
        Some(formula) if formula.is_undefined() => "neither halts on any of them".to_owned(),
        Some(formula) => format!("both compute {formula}; {method}"),
        None => method,
    })
}
