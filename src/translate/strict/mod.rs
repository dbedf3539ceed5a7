//! Expands macros and calls into the strict form of S, LOOP, WHILE or GOTO.
//!
//! All four start from the same counter code. It is cleaned, rewritten with just the target's
//! instructions, and cleaned again.

mod arithmetic;
mod calls;
mod clean;
mod code;
mod emit;
mod expand;
mod flow;
mod lower;

use crate::ir::{Language, Program};
use crate::limit::{Deadline, Limit};

/// The program's statements must be of kinds that the target has, or has as macros.
pub(super) fn expand(
    program: &Program,
    target: Language,
    deadline: &Deadline,
) -> Result<Program, Limit> {
    let mut code = expand::expand(program, target, deadline)?;
    clean::drop_dead_code(&mut code, deadline)?;
    clean::merge_copies(&mut code);
    lower::lower(&mut code, target, deadline)?;
    clean::drop_work_on_zeros(&mut code, deadline)?;
    Ok(emit::emit(code, program, target))
}
