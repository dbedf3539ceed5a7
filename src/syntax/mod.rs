//! Text to and from [`Program`].

mod classify;
mod diagnostic;
mod encoding;
mod expr;
mod family;
mod files;
mod imperative;
mod limits;
mod link;
mod macros;
mod prelude;
mod print;
mod program;
mod read;
mod recursive;
#[cfg(test)]
mod strict;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use classify::{own_functions, own_statements, surely_halting};
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use encoding::{DecodeError, decode};
pub(crate) use expr::*;
pub use files::{File, Files, NoFiles};
pub(crate) use limits::{MAX_ARITY, MAX_DIGITS, MAX_FILE_BYTES, MAX_INPUT_INDEX, MAX_NESTING};
pub(crate) use macros::{Macro, strictness};
pub use print::Notation;
pub(crate) use print::{print, print_latex};
pub(crate) use program::*;
pub use program::{Language, Program};
pub use read::{Parsed, ReadOptions, parse};
#[cfg(test)]
pub(crate) use strict::is_strict;
pub(crate) use text::{is_reserved, label_key, variable_key};
