//! Runs, translates and compares programs in S, LOOP, WHILE and primitive-recursive form.

#![allow(dead_code, unused_imports)]

mod limit;

mod syntax;

mod cfg;

mod run;

#[cfg(test)]
mod testing;
mod cli;

#[doc(hidden)]
pub use cli::run_command_line;
