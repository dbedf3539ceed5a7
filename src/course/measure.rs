//! How large and how deep a submission is.

use crate::ir::{self, Language, LoopForest, Origin, Program, Span, StatementKind, surely_halting};
use crate::limit::{Deadline, Limit};
use crate::syntax::{own_functions, own_statements, strictness};
use crate::translate::{self, Refusal, TranslateOptions};

/// The instructions in the program's own file, or for a derivation its definitions.
pub(super) fn size(program: &Program) -> usize {
    if program.language.is_machine() {
        program.size()
    } else if program.language.is_imperative() {
        own_statements(program)
            .filter(|it| !matches!(it.kind, StatementKind::Mark))
            .count()
    } else {
        own_functions(program)
            .filter(|it| it.signature.origin == Origin::Own)
            .count()
    }
}

/// The nesting of the strict LOOP form, where the text alone shows that there is one.
pub(super) fn loop_depth(program: &Program, deadline: &Deadline) -> Option<usize> {
    let has_loop_form = surely_halting(program)[program.main.index()];
    has_loop_form.then(|| translate::loop_depth(&ir::lower(program), deadline))?
}

/// The first place where loops nest deeper than `most`: as written, or else with macros and calls
/// expanded.
pub(super) fn deeper_than(
    most: usize,
    program: &Program,
    deadline: &Deadline,
) -> Result<Option<Span>, Limit> {
    if let Some(span) = first_loop_within(most, program) {
        return Ok(Some(span));
    }
    if program.language.is_imperative() && strictness(program, program.language).macros.is_empty() {
        return Ok(None);
    }
    let mut options = TranslateOptions::new(match program.language {
        Language::Loop | Language::Pr => Language::Loop,
        Language::While | Language::Mu => Language::While,
        Language::S | Language::Goto | Language::Urm | Language::Rm => Language::S,
    });
    options.timeout = deadline.remaining();
    match translate::translate(&ir::lower(program), &options) {
        Ok(strict) => Ok(first_loop_within(most, &strict)),
        Err(Refusal::Limit(limit)) => Err(limit),
        Err(_) => Err(Limit::Time),
    }
}

/// The first loop of the main function that has at least `around` others around it.
fn first_loop_within(around: usize, program: &Program) -> Option<Span> {
    let simplified = ir::lower(program).simplified();
    let main = simplified.main();
    let forest = LoopForest::new(main);
    let is_deep = |&header: &_| forest.loops_around(header).nth(around).is_some();
    let header = forest.headers().filter(is_deep).min()?;
    // An expanded macro has its line on its first instruction only.
    let mut earlier = main.graph.raw_nodes()[..=header.index()]
        .iter()
        .rev()
        .map(|node| node.weight.span);
    Some(
        earlier
            .find(|span| span.source == 0 && span.line > 0)
            .unwrap_or_default(),
    )
}
