//! [`Program`] to text.
//!
//! Printing changes only spelling and layout: names are written as they stand, so the main
//! function's inputs and output should have the conventional ones. Functions of the prelude are
//! left to be found by name.

mod block;
mod equation;
mod expr;
mod latex;
mod latex_expression;
mod machine;
mod page;
mod spelling;
mod term;
#[cfg(test)]
mod tests;

pub(crate) use latex::escape as text_in_latex;
pub(crate) use latex_expression::expression_in_latex;

use crate::ir::{Body, Derivation, Function, FunctionId, Language, Origin, Program, Shorthand};
use page::Page;
use spelling::Spelling;

/// How instructions are spelt. simeq reads all of them back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// ASCII: `V <- V + 1` and `!=`.
    #[default]
    Plain,
    /// As Davis, Sigal and Weyuker print it: `V ← V + 1` and `≠`.
    Book,
    /// As Schöning prints it: `x0 := x1 + 1;` and `LOOP x1 DO`.
    Schoening,
}

pub(crate) fn print(program: &Program, notation: Notation) -> String {
    Printer::new(program, notation, false).page().text()
}

/// The program as a `tabbing` environment, which needs no LaTeX package.
pub(crate) fn print_latex(program: &Program, notation: Notation) -> String {
    Printer::new(program, notation, true).page().latex()
}

struct Printer<'a> {
    program: &'a Program,
    spelling: Spelling,
    page: Page,
    /// Among equations, a minimisation is written as one too.
    has_equations: bool,
    /// The names of the functions. If the main one has none, a derivation is written as terms.
    names: rustc_hash::FxHashSet<&'a str>,
}

impl<'a> Printer<'a> {
    fn new(program: &'a Program, notation: Notation, latex: bool) -> Self {
        let spelling = Spelling {
            symbols: notation == Notation::Book,
            schoening: notation == Notation::Schoening || program.language == Language::Goto,
            latex,
        };
        Self {
            program,
            spelling,
            page: Page::default(),
            names: program
                .functions
                .iter()
                .map(|it| &*it.signature.name)
                .collect(),
            has_equations: program.functions.iter().any(|function| {
                matches!(
                    function.body,
                    Body::Explicit(_) | Body::Recursive { .. } | Body::Shorthand(_)
                )
            }),
        }
    }

    fn page(mut self) -> Page {
        let program = self.program;
        let main = &program.functions[program.main.index()];
        for function in &program.functions[..program.main.index()] {
            let is_in_place = matches!(function.body, Body::Shorthand(Shorthand::Cases { .. }));
            if function.signature.origin != Origin::Prelude && !is_in_place {
                self.function(function, false);
            }
        }
        self.function(main, true);
        self.page
    }

    fn function(&mut self, function: &Function, is_main: bool) {
        let signature = &function.signature;
        if let Body::Derived(step) = &function.body
            && !(self.has_equations && matches!(step, Derivation::Minimisation(_)))
        {
            return match self.function_name(self.program.main) {
                "" => self.term_definition(function, step, is_main),
                _ => self.derivation_step(function, step),
            };
        }
        self.page.paragraph();
        self.page.comment(0, function.comment.as_deref());
        match &function.body {
            Body::Block(body) if self.program.language.is_machine() => {
                self.machine(signature, body)
            }
            Body::Block(body) if is_main => self.block(signature, body, 0),
            Body::Block(body) => self.definition(signature, body),
            Body::Explicit(value) => self.explicit(signature, value),
            Body::Recursive { on, base, step } => self.recursive(signature, *on, base, step),
            Body::Shorthand(Shorthand::BoundedSearch(test)) => self.bounded_search(signature, test),
            Body::Shorthand(Shorthand::Simultaneous(strands)) => self.strand(signature, strands),
            Body::Oracle => {
                let keyword = self.spelling.keyword("ORACLE");
                let name = self.spelling.name(&signature.name);
                let arity = signature.inputs.len();
                self.page.line(0, format!("{keyword} {name}({arity})"));
            }
            Body::Derived(Derivation::Minimisation(test)) => self.search(signature, *test),
            Body::Derived(_) | Body::Shorthand(Shorthand::Cases { .. }) => {}
        }
    }

    fn function_name(&self, function: FunctionId) -> &'a str {
        &self.program.functions[function.index()].signature.name
    }
}
