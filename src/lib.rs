//! Runs, translates and compares programs in S, LOOP, WHILE and primitive-recursive form.

#![allow(dead_code, unused_imports)]

mod limit;

mod syntax;

mod cfg;

mod term;

mod smt;
mod summary;

mod run;

mod check;
mod translate;

mod theory;

mod cli;
#[cfg(test)]
mod testing;

#[doc(hidden)]
pub use cli::run_command_line;
