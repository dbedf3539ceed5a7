//! Runs, translates and compares programs in S, LOOP, WHILE and primitive-recursive form.
//!
//! | To | Use |
//! |---|---|
//! | read a program | [`parse`], or `text.parse::<`[`Program`]`>()` for a text that stands alone |
//! | run it on numbers of any size | [`run()`] |
//! | write it in another language | [`translate()`] |
//! | compare two | [`check()`] |
//!
//! ```
//! use simeq::{CheckOptions, Outcome, Program, RunOptions, Verdict};
//!
//! let looped: Program = "LOOP X1\n LOOP X2\n Y <- Y + 1\n END\n END".parse()?;
//! let recursive: Program = "f(x, 0) = 0\n f(x, y + 1) = f(x, y) + x".parse()?;
//!
//! let run = simeq::run(&looped, &[6u32.into(), 7u32.into()], &RunOptions::default());
//! assert_eq!(run.outcome, Outcome::Halted(42u32.into()));
//!
//! let report = simeq::check(&looped, &recursive, &CheckOptions::default());
//! assert_eq!(report.verdict, Verdict::Equivalent);
//! # Ok::<(), simeq::Diagnostics>(())
//! ```
//!
//! The library does no I/O. A program reaches other files only through the [`Files`] that
//! [`parse`] is given, and errors come back with their places:
//!
//! ```
//! use simeq::{NoFiles, ReadOptions};
//!
//! let text = "Y <- X\nY <- nonesuch(Y)";
//! let errors = simeq::parse("a.s", text, &ReadOptions::default(), &NoFiles).unwrap_err();
//! assert_eq!(errors.iter().map(|error| error.line).collect::<Vec<_>>(), [2]);
//! ```

#![warn(missing_docs)]

mod api;
mod cfg;
mod check;
mod cli;
mod draw;
mod limit;
mod run;
mod smt;
mod summary;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
mod theory;
mod translate;

pub use num_bigint::BigUint;

pub use api::{
    CheckOptions, Counterexample, Outcome, Report, Run, RunOptions, check, run, translate,
};
pub use check::Verdict;
pub use limit::Limit;
pub use syntax::{
    DecodeError, Diagnostic, Diagnostics, File, Files, Language, NoFiles, Notation, Parsed,
    Program, ReadOptions, Severity, decode, parse,
};
pub use translate::{Refusal, Style, TranslateOptions};

#[doc(hidden)]
pub use cli::run_command_line;
