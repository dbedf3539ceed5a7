//! Text to and from [`Program`](crate::Program).

mod classify;
mod diagnostic;
mod encoding;
mod family;
mod files;
mod imperative;
mod limits;
mod link;
mod macros;
mod prelude;
mod print;
mod read;
mod recursive;
#[cfg(test)]
mod strict;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use classify::{own_functions, own_statements};
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use encoding::{DecodeError, decode};
pub use files::{File, Files, NoFiles};
pub(crate) use limits::{MAX_ARITY, MAX_DIGITS, MAX_FILE_BYTES, MAX_INPUT_INDEX, MAX_NESTING};
pub use macros::Macro;
pub(crate) use macros::strictness;
pub use print::Notation;
pub(crate) use print::{print, print_latex};
pub(crate) use read::parse_formula;
pub use read::{Parsed, ReadOptions, parse};
#[cfg(test)]
pub(crate) use strict::is_strict;
pub(crate) use text::{is_keyword, is_reserved};
