//! Expands macros and calls into the strict form of S, LOOP, WHILE or GOTO, or a register machine.
//!
//! All start from the same counter code. It is cleaned, rewritten with just the target's
//! instructions, and cleaned again.

mod arithmetic;
mod calls;
mod clean;
mod code;
mod emit;
mod expand;
mod flow;
mod keep;
mod lower;
mod machine;

use super::Refusal;
use crate::ir::{Language, Program};
use crate::limit::{Deadline, Limit};
use crate::syntax::Macro;

/// The program's statements must be of kinds that the target has, or has as macros.
pub(super) fn expand(
    program: &Program,
    target: Language,
    allow: &[Macro],
    deadline: &Deadline,
) -> Result<Program, Limit> {
    let mut code = expand::expand(program, target, allow, deadline)?;
    clean::drop_dead_code(&mut code, deadline)?;
    clean::merge_copies(&mut code);
    lower::lower(&mut code, target, deadline)?;
    clean::drop_work_on_zeros(&mut code, deadline)?;
    Ok(emit::emit(code, program, target))
}

/// Both machines jump as S does. A URM also copies, and counts a loop's passes upwards.
pub(super) fn machine(
    program: &Program,
    target: Language,
    deadline: &Deadline,
) -> Result<Program, Refusal> {
    let mut code = expand::expand(program, Language::S, &[], deadline)?;
    clean::drop_dead_code(&mut code, deadline)?;
    clean::merge_copies(&mut code);
    if code.ops().any(|op| matches!(op, code::Op::Oracle(..))) {
        return Err(Refusal::NoOracles);
    }
    if target == Language::Rm {
        lower::lower(&mut code, Language::S, deadline)?;
    }
    clean::drop_work_on_zeros(&mut code, deadline)?;
    Ok(machine::emit(code, program, target)?)
}
