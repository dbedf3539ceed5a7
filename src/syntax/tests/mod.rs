//! Each test reads a text and runs it on the reference stepper.

mod classes;
mod collisions;
mod errors;
mod files;
mod formulas;
mod limits;
mod manual;
mod notations;
mod prelude;
mod random;
mod recursive;
mod spellings;
mod xml;

use std::time::Duration;

use num_bigint::BigUint;

use super::{Diagnostics, File, Files, NoFiles, Parsed, ReadOptions, parse};
use crate::ir::{Program, lower};
use crate::limit::Deadline;
use crate::run::{Limits, Run, Stepper};
use crate::testing::program;

/// A folder of files, each a name and a text.
struct Folder<'a>(&'a [(&'a str, &'a str)]);

impl Files for Folder<'_> {
    fn open(&self, _: &str, path: &str) -> Result<File, String> {
        let (name, text) = self
            .0
            .iter()
            .find(|(name, _)| *name == path)
            .ok_or("no such file")?;
        Ok(File {
            name: (*name).to_owned(),
            text: (*text).to_owned(),
        })
    }

    fn siblings(&self, _: &str) -> Vec<String> {
        self.0.iter().map(|(name, _)| (*name).to_owned()).collect()
    }
}

fn read(text: &str) -> Result<Parsed, Diagnostics> {
    parse("test", text, &ReadOptions::default(), &NoFiles)
}

fn run(program: &Program, inputs: &[u64]) -> Run {
    let inputs: Vec<_> = inputs.iter().copied().map(BigUint::from).collect();
    let limits = Limits::until(Deadline::after(Duration::from_secs(600))).with_max_work(5_000_000);
    Stepper::new(&lower(program), &inputs, &limits).run()
}

fn value(program: &Program, inputs: &[u64]) -> String {
    run(program, inputs).outcome.to_string()
}

/// Each text gives `expected` on `inputs`.
#[track_caller]
fn all_give(inputs: &[u64], expected: &str, texts: &[&str]) {
    for text in texts {
        assert_eq!(
            value(&program(text), inputs),
            expected,
            "on {inputs:?}:\n{text}"
        );
    }
}

/// Each text is refused with a message that has those words.
#[track_caller]
fn all_refused(cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let start: String = text.chars().take(200).collect();
        let Err(errors) = read(text) else {
            panic!("not refused:\n{start}")
        };
        assert!(
            errors.to_string().contains(words),
            "no {words:?} in:\n{errors}\nfor:\n{start}"
        );
    }
}
