//! The functions that every program may call.

use std::sync::LazyLock;

use super::diagnostic::Problems;
use super::recursive::Library;
use super::text::Cursor;
use crate::ir::Origin;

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
