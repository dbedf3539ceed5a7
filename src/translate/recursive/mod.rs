//! Structured programs as recursive functions.
//!
//! Each function is executed on symbols, which leaves its result as a term. A loop becomes one
//! recursion for each variable, and variables share a recursion only where they feed each other.
//! The readable style writes those as a simultaneous recursion, and the strict one pairs them.
//! The terms are written out as equations, and for the strict style those become a derivation.

mod derive;
mod equations;
mod execute;
mod library;
mod loops;
mod sharing;
mod simplify;
mod term;
mod trajectory;

use super::Style;
use crate::ir::{Program, Var};
use crate::limit::{Deadline, Limit};

/// The main function cuts its loops off after `passes`, and sets `cut_off` if one had more to do.
#[derive(Clone, Copy)]
pub(super) struct PassLimit {
    pub passes: Var,
    pub cut_off: Var,
}

/// With a `pass_limit`, the result searches for a number of passes that is enough.
pub(super) fn translate(
    program: &Program,
    style: Style,
    pass_limit: Option<PassLimit>,
    deadline: &Deadline,
) -> Result<Program, Limit> {
    let mut terms = term::Terms::new(style, deadline.clone());
    let (main, oracles) = execute::define_all(&mut terms, program, pass_limit)?;
    let functions = equations::write(&mut terms, main, &oracles)?;
    let functions = match style {
        Style::Readable => functions,
        Style::Strict | Style::Terms => derive::derive(&functions)?,
    };
    Ok(Program {
        language: program.language,
        main: crate::ir::FunctionId(functions.len() as u32 - 1),
        functions,
        sources: program.sources.clone(),
    })
}
