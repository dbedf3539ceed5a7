//! Tests of the `simeq` binary, a module for each command.

mod support;

mod census;
mod check;
mod classes;
mod construct;
mod encode;
mod explain;
mod files;
mod grade;
mod graph;
mod hint;
mod latex;
mod limits;
mod manual;
mod notations;
mod oracles;
#[cfg(target_os = "linux")]
mod signals;
mod tour;

mod proofs;
mod run;
mod serve;
mod sheets;
mod specifications;
#[cfg(target_os = "linux")]
mod terminal;
mod test;
mod translate;
