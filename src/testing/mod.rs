//! Helpers that the tests of every module share.

pub(crate) mod random;
mod shrink;

pub(crate) use shrink::shrinking;

use crate::ir::{Cfg, Program, lower};
use crate::syntax::{NoFiles, ReadOptions, parse};

/// Parses a text that must have no error.
#[track_caller]
pub(crate) fn program(text: &str) -> Program {
    match parse("test", text, &ReadOptions::default(), &NoFiles) {
        Ok(parsed) => parsed.program,
        Err(errors) => panic!("{errors}\nin:\n{text}"),
    }
}

#[track_caller]
pub(crate) fn graph(text: &str) -> Cfg {
    lower(&program(text))
}
