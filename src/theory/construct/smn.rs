//! A program with its last inputs fixed (Zucker and Pretorius §15).

use num_bigint::BigUint;

use crate::check::decimals;
use crate::error::{Error, Result};
use crate::ir::{
    Body, Expr, Function, FunctionId, Origin, Program, Signature, Span, Statement, StatementKind,
    Var, lower,
};
use crate::limit::Deadline;
use crate::syntax::{Notation, print, strictness};
use crate::theory::rewritten;
use crate::translate::Style;

/// Of the first `arity` inputs, the last get these values. The result is in the program's own
/// language, and is strict if the program is.
pub(crate) fn smn(
    program: &Program,
    arity: usize,
    values: &[BigUint],
    deadline: &Deadline,
) -> Result<String> {
    let kept = arity.checked_sub(values.len()).ok_or_else(|| {
        Error::bad_input(format!(
            "{} values were given, but the program's arity is {arity} (`--arity` sets another)",
            values.len()
        ))
    })?;
    let is_strict = strictness(program, program.language).macros.is_empty();
    let style = if is_strict {
        Style::Strict
    } else {
        Style::Readable
    };
    let fixed = with_values(program.clone(), kept, values);
    let result = rewritten(&lower(&fixed), program.language, style, deadline)?;
    let settings = decimals(values).into_iter().zip(kept + 1..);
    let settings: Vec<_> = settings
        .map(|(value, index)| format!("X{index} = {value}"))
        .collect();
    Ok(format!(
        "# The source with {}.\n{}",
        settings.join(", "),
        print(&result, Notation::Plain)
    ))
}

fn with_values(mut program: Program, kept: usize, values: &[BigUint]) -> Program {
    let main = &mut program.functions[program.main.index()];
    match &mut main.body {
        Body::Block(block) if program.language.is_imperative() => {
            let inputs = &mut main.signature.inputs;
            let settings = inputs
                .iter()
                .skip(kept)
                .zip(values)
                .filter_map(|(input, value)| {
                    let setting = StatementKind::Assign((*input)?, Expr::Number(value.clone()));
                    Some(Statement::at(Span::default(), setting))
                });
            block.splice(..0, settings);
            inputs.truncate(kept);
        }
        _ => {
            let caller = caller(&main.signature, program.main, kept, values);
            program.main = FunctionId(program.functions.len() as u32);
            program.functions.push(caller);
        }
    }
    program
}

/// `g(x1, …) = f(x1, …, values)`. A derivation has at least one argument, even if it is not used.
fn caller(callee: &Signature, id: FunctionId, kept: usize, values: &[BigUint]) -> Function {
    let parameters = (0..kept.max(1) as u32).map(Var);
    let arguments = parameters.clone().take(kept).map(Expr::Var);
    let arguments = arguments.chain(values.iter().cloned().map(Expr::Number));
    let names = parameters.clone().map(|var| format!("x{}", var.0 + 1));
    Function {
        signature: Signature {
            name: format!("{}_fixed", callee.name),
            origin: Origin::Own,
            span: Span::default(),
            variables: names.chain(["value".to_owned()]).collect(),
            output: Var(parameters.len() as u32),
            inputs: parameters.map(Some).collect(),
        },
        body: Body::Explicit(Expr::Call(id, arguments.collect())),
        comment: None,
    }
}
