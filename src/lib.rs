//! Runs, translates and compares programs in S, LOOP, WHILE and primitive-recursive form.
//!
//! | To | Use |
//! |---|---|
//! | read a program | [`parse`], or `text.parse::<`[`Program`]`>()` for a text that stands alone |
//! | run it on numbers of any size | [`run()`] |
//! | write it in another language | [`translate()`] |
//! | compare two | [`check()`] |
//! | check a proof of that | [`verify()`] |
//! | find the slip in a wrong one | [`hint()`] |
//! | say what it computes | [`explain()`] |
//! | draw its graph | [`draw()`] |
//! | follow a run step by step | [`debug()`] |
//! | hold it to an exercise's rules | [`Restrictions`] |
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
//!
//! Two features are on by default. Without `z3` no solver is linked, so fewer things are proved
//! and none wrongly. Without `cli` there is no `simeq` command.

#![warn(missing_docs)]
#![cfg_attr(
    not(all(feature = "cli", feature = "z3")),
    allow(
        dead_code,
        unused_imports,
        reason = "some parts serve only the commands or the solver"
    )
)]

mod api;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod context;
mod course;
mod draw;
mod error;
mod formula;
mod ir;
mod kernel;
mod limit;
mod prove;
mod run;
mod self_check;
mod smt;
mod summary;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
mod theory;
mod translate;
#[cfg(target_arch = "wasm32")]
mod wasm;

pub use num_bigint::BigUint;

pub use api::{
    CheckOptions, Counterexample, DebugOptions, DrawOptions, ExplainOptions, Explanation, Goal,
    Hint, HintOptions, Outcome, PictureFormat, Repair, Report, Run, RunOptions, Snapshot,
    Verification, check, debug, draw, explain, hint, run, translate, verify,
};
pub use check::Verdict;
pub use course::Restrictions;
pub use error::{Error, Fault};
pub use ir::{Language, Program};
pub use kernel::Assumption;
pub use limit::Limit;
pub use syntax::{
    Convention, DecodeError, Diagnostic, Diagnostics, File, Files, Macro, NoFiles, Notation,
    Parsed, ReadOptions, Severity, decode, parse,
};
pub use translate::{Refusal, Style, TranslateOptions};

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Allocator, run_command_line};
