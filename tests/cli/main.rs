//! Tests of the `simeq` binary, a module for each command.

#![allow(dead_code)]

mod support;

mod check;
mod explain;
mod files;
mod grade;
mod graph;
mod manual;

mod run;
mod serve;
mod test;
