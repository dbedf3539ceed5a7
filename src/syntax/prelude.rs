//! The functions that every program may call.

use std::sync::LazyLock;

use super::diagnostic::Problems;
use super::recursive::Library;
use super::standard::Standard;
use super::text::Cursor;
use crate::ir::{Origin, Program, Span};

pub(super) const NAME: &str = "<prelude>";
pub(super) const TEXT: &str = include_str!("prelude.pr");

/// Each definition starts a line with its name, so the names need no parsing.
static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let heads = TEXT
        .lines()
        .filter(|line| line.starts_with(char::is_alphabetic));
    let mut names: Vec<_> = heads
        .filter_map(|line| Some(line.split_once('(')?.0))
        .collect();
    names.dedup();
    names
});

pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
    NAMES.iter().copied()
}

/// The one name for all that a function goes by.
pub(crate) fn chief_name(name: &str) -> Option<&'static str> {
    match (
        names().find(|known| known.eq_ignore_ascii_case(name)),
        Standard::of(name),
    ) {
        (Some("p"), _) => Some("nthprime"),
        (Some(name), _) | (None, Some(Standard::Prelude(name))) => Some(name),
        _ => None,
    }
}

pub(super) fn defines(name: &str) -> bool {
    names().any(|known| known.eq_ignore_ascii_case(name))
}

pub(super) fn library(source: u32) -> Library<'static> {
    Library::read(
        Cursor::new(TEXT, source),
        Origin::Prelude,
        &mut Problems::default(),
    )
}

/// Each call of the prelude from outside it, also one that is written as an operator.
pub(crate) fn calls(program: &Program) -> impl Iterator<Item = (&str, Span)> {
    let is_outside = |span: Span| program.sources[span.source as usize].name != NAME;
    let callers = program
        .functions
        .iter()
        .filter(move |it| is_outside(it.signature.span));
    let calls = callers.flat_map(|caller| caller.calls());
    let main = (program.main, Span::default());
    calls.chain([main]).filter_map(|(callee, span)| {
        let signature = &program.functions[callee.index()].signature;
        (signature.origin == Origin::Prelude).then_some((&*signature.name, span))
    })
}
