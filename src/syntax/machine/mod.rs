//! The readers of the two register machines.

mod line;
mod minsky;
mod urm;

use rustc_hash::FxHashMap;

use self::line::Line;
use super::ReadOptions;
use super::diagnostic::{Problem, quoted};
use super::link::Linker;
use crate::ir::machine::{Instruction, statements};
use crate::ir::{Body, Function, FunctionId, Language, Origin, Signature, Span, Var};

type Code = Vec<(Instruction, Span)>;

/// The registers that are mentioned, by their numbers.
#[derive(Default)]
struct Registers {
    vars: FxHashMap<usize, Var>,
    names: Vec<String>,
}

/// The machine whose instruction the text starts with.
pub(super) fn recognise(text: &str, hint: Option<Language>) -> Option<Language> {
    let mut lines = Line::all(text, 0);
    let first = lines.next()?;
    if minsky::recognise(first) {
        return Some(Language::Rm);
    }
    if hint == Some(Language::Urm) && urm::starts_instruction(first) {
        return hint;
    }
    // `S(1)` alone is also the formula for 2.
    let is_sure = urm::recognise(first)? || lines.next().is_some();
    is_sure.then_some(Language::Urm)
}

/// Adds the machine's function to the linker.
pub(super) fn read(
    text: &str,
    source: u32,
    language: Language,
    options: &ReadOptions,
    linker: &mut Linker<'_>,
) -> Option<FunctionId> {
    let (mut registers, lines) = (Registers::default(), Line::all(text, source));
    let (code, result) = match language {
        Language::Urm => (urm::read(lines, &mut registers, &mut linker.problems), 1),
        _ => (minsky::read(lines, &mut registers, &mut linker.problems), 0),
    };
    let span = Span {
        source,
        line: 1,
        start: 0,
        end: 0,
    };
    let unknown = |what, name| {
        Problem::error(
            span,
            format!("the {what} {} is not a register such as `R1`", quoted(name)),
        )
    };
    let output = match &options.output {
        Some(name) => registers
            .named(name)
            .or_else(|| linker.refuse(unknown("output", name).about_output()))?,
        None => registers.var(result),
    };
    let mut inputs = Vec::new();
    for name in options.inputs.iter().flatten() {
        let input = registers
            .named(name)
            .or_else(|| linker.refuse(unknown("input", name)))?;
        inputs.push(Some(input));
    }
    if inputs.iter().collect::<rustc_hash::FxHashSet<_>>().len() < inputs.len() {
        return linker.refuse(Problem::error(span, "two of the inputs are one register"));
    }
    if options.inputs.is_none() {
        let highest = registers.vars.keys().max().copied().unwrap_or(0);
        inputs.extend((1..=highest).map(|number| registers.vars.get(&number).copied()));
    }
    let signature = Signature {
        name: linker.stem(source),
        origin: Origin::Own,
        span,
        variables: registers.names,
        inputs,
        output,
    };
    linker.add(
        Function {
            signature,
            body: Body::Block(statements(&code)),
            comment: None,
        },
        false,
    )
}

impl Registers {
    fn var(&mut self, number: usize) -> Var {
        *self.vars.entry(number).or_insert_with(|| {
            self.names.push(format!("R{number}"));
            Var(self.names.len() as u32 - 1)
        })
    }

    fn named(&mut self, name: &str) -> Option<Var> {
        let mut line = Line::all(name, 0).next()?;
        let number = line.register(0).ok().filter(|_| line.is_over())?;
        Some(self.var(number))
    }
}
