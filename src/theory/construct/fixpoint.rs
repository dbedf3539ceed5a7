//! The recursion theorem (Zucker and Pretorius §16), under the compact numbering.
//!
//! A fixed point's text is some text T, then the decimal digits of T's number, then a short
//! ending. From those digits it can work out the number of the whole.

use super::inputs;
use crate::check::with_arity;
use crate::error::Result;
use crate::ir::{Body, Cfg, FunctionId, Language, Program};
use crate::limit::Deadline;
use crate::syntax::{Notation, print};
use crate::theory::numbering::compact;
use crate::theory::rewritten;
use crate::translate::Style;

/// The program with the compact number e that computes g(x…, e), where g has this arity.
pub(crate) fn fixpoint(g: &Cfg, arity: usize, deadline: &Deadline) -> Result<String> {
    let language = match g.language {
        Language::Loop | Language::Pr => Language::Loop,
        _ => Language::While,
    };
    let mut program = rewritten(&with_arity(g, arity), language, Style::Readable, deadline)?;
    let [g, helper] = ["g", "own_number"].map(|name| unused_name(&program, name));
    main_into_definition(&mut program, &g, arity);
    let others: String = inputs(arity - 1).map(|input| input + ", ").collect();
    let opening = format!(
        "# A fixed point: with e the compact number of this very text, it computes {g}({others}e).\n\n{}\n\n",
        print(&program, Notation::Plain).trim()
    );
    knowing_itself(
        &opening,
        &helper,
        &format!("Y <- {g}({others}{helper}("),
        "))\n",
    )
}

/// The program that outputs its own compact number.
pub(crate) fn quine() -> Result<String> {
    let opening = "# A quine: it outputs the compact number of this very text.\n\n";
    knowing_itself(opening, "own_number", "Y <- own_number(", ")\n")
}

fn knowing_itself(opening: &str, helper: &str, call: &str, ending: &str) -> Result<String> {
    let (ending_number, ending_bytes) = (compact::of_bytes(ending)?, ending.len());
    let before = format!(
        "\
{opening}\
# d is the number of this text up to d's own digits, in the last line. What follows is put
# together from the end: first the brackets, and then a byte for each digit.
DEF {helper}(d)
  tail <- {ending_number}
  place <- 256 ^ {ending_bytes}
  rest <- d
  WHILE rest != 0 DO
    tail <- (48 + rest % 10) * place + tail
    place <- 256 * place
    rest <- rest / 10
  END
  Y <- d * place + tail
END

{call}"
    );
    let digits = compact::of_bytes(&before)?;
    Ok(format!("{before}{digits}{ending}"))
}

fn unused_name(program: &Program, wanted: &str) -> String {
    let mut name = wanted.to_owned();
    let mut taken: Vec<_> = program
        .functions
        .iter()
        .map(|function| &function.signature.name)
        .collect();
    taken.remove(program.main.index());
    while taken.iter().any(|other| other.eq_ignore_ascii_case(&name)) {
        name.push('0');
    }
    name
}

/// Leaves the program with an empty main function, so that the old one is printed as a `DEF`.
fn main_into_definition(program: &mut Program, name: &str, arity: usize) {
    let main = &mut program.functions[program.main.index()];
    let mut empty = main.clone();
    (empty.body, empty.comment) = (Body::Block(Vec::new()), None);
    name.clone_into(&mut main.signature.name);
    main.signature.inputs.resize(arity, None);
    program.main = FunctionId(program.functions.len() as u32);
    program.functions.push(empty);
}
