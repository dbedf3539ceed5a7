//! Makes a random program that fails a property as small as it can, so that the fault shows.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::syntax::{NoFiles, ReadOptions, parse};

/// Each try runs the whole property again.
const MAX_TRIES: usize = 400;

/// Runs `property`. If that panics, it panics in turn with a smaller program that also fails.
#[track_caller]
pub(crate) fn shrinking<T>(program: &str, property: impl Fn(&str) -> T) -> T {
    let attempt = |text: &str| catch_unwind(AssertUnwindSafe(|| property(text)));
    attempt(program).unwrap_or_else(|_| {
        let least = shrink(program, |text| attempt(text).is_err());
        // The last message before this one is then that of the smallest program.
        drop(attempt(&least));
        panic!("the property fails on:\n{least}\nwhich was shrunk from:\n{program}")
    })
}

fn shrink(program: &str, fails: impl Fn(&str) -> bool) -> String {
    let is_program = |text: &String| parse("", text, &ReadOptions::default(), &NoFiles).is_ok();
    let (mut least, mut tries) = (program.to_owned(), 0..MAX_TRIES);
    loop {
        let candidates = shorter(&least).into_iter().filter(is_program);
        match candidates.zip(&mut tries).find(|(text, _)| fails(text)) {
            Some((smaller, _)) => least = smaller,
            None => return least,
        }
    }
}

/// The text without some lines or one pair of them, or with a part in place of a bracket, the
/// shortest first. Many of these are no programs.
fn shorter(text: &str) -> Vec<String> {
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let mut found = Vec::new();
    for first in 0..lines.len() {
        for last in first..lines.len() {
            let (before, after) = (lines[..first].concat(), lines[last + 1..].concat());
            found.push(format!("{before}{after}"));
            if last > first && lines[last].trim() == "END" {
                found.push(format!(
                    "{before}{}{after}",
                    lines[first + 1..last].concat()
                ));
            }
        }
    }
    let mut open = Vec::new();
    let mut brackets = Vec::new();
    for (at, c) in text.char_indices() {
        match c {
            '(' => open.push(at),
            ')' => brackets.extend(open.pop().map(|start| start..at + 1)),
            _ => {}
        }
    }
    for outer in &brackets {
        let inner = brackets
            .iter()
            .filter(|b| outer.start < b.start && b.end < outer.end);
        let words = text[outer.clone()].split(|c: char| !c.is_alphanumeric());
        for part in inner
            .map(|b| &text[b.clone()])
            .chain(words)
            .chain(["0", "1"])
        {
            found.push(format!(
                "{}{part}{}",
                &text[..outer.start],
                &text[outer.end..]
            ));
        }
    }
    found.retain(|candidate| candidate.len() < text.len());
    found.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    found.dedup();
    found
}

#[test]
#[should_panic(expected = "the property fails on:\nY <- (X2 % 3)\n\nwhich")]
fn a_failure_is_shrunk_to_what_causes_it() {
    let program = "Z <- 1\nLOOP X1\nY++\nY <- (X1 + ((X2 % 3) * 2))\nEND\nY--\n";
    shrinking(program, |text| assert!(!text.contains('%')));
}
