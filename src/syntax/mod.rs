//! Text to and from [`Program`](crate::Program).

mod classify;
mod convention;
mod diagnostic;
mod encoding;
mod family;
mod files;
mod flag_comment;
mod foreign;
mod homonyms;
mod imperative;
mod limits;
mod link;
mod machine;
mod macros;
mod prelude;
mod print;
mod read;
mod recursive;
mod standalone;
mod standard;
#[cfg(test)]
mod strict;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use classify::{own_functions, own_statements};
pub use convention::Convention;
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use encoding::{DecodeError, decode};
pub use files::{File, Files, NoFiles};
pub(crate) use limits::{MAX_ARITY, MAX_DIGITS, MAX_FILE_BYTES, MAX_INPUT_INDEX, MAX_NESTING};
pub use macros::Macro;
pub(crate) use macros::{macro_of, strictness};
pub(crate) use prelude::{calls as prelude_calls, chief_name as name_in_prelude};
pub use print::Notation;
pub(crate) use print::{expression_in_latex, print, print_latex, text_in_latex};
pub use read::{Parsed, ReadOptions, parse};
pub(crate) use read::{parse_among_others, parse_condition, parse_formula};
pub(crate) use standalone::read_expressions;
#[cfg(test)]
pub(crate) use strict::is_strict;
pub(crate) use text::{
    BinderKind, Callee, Form, Lexeme, LexemeKind, Shape, is_keyword, is_reserved, lexemes,
};
