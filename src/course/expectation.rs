//! Expected values in a file's comments: `# test: 3, 4 -> 12;  2, 5 -> undefined`.

use std::fmt;

use num_bigint::BigUint;

use crate::ir::names::natural;
use crate::run::{Outcome, Run};

/// `*` opens the inner lines of a block comment.
const COMMENT_OPENERS: [&str; 7] = ["#", "//", "--", ";", "/*", "*", "<!--"];

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Expectation {
    pub line: usize,
    pub inputs: Vec<BigUint>,
    /// `None` for `undefined`.
    pub value: Option<BigUint>,
    pub steps: Option<BigUint>,
}

/// A `test:` comment that cannot be read.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Malformed {
    pub line: usize,
    pub case: String,
}

pub(crate) fn read(text: &str) -> Result<Vec<Expectation>, Malformed> {
    let mut expectations = Vec::new();
    let lines = text.lines().flat_map(|line| line.split('\r'));
    for (line, content) in (1..).zip(lines) {
        let cases = cases(content).unwrap_or_default().split(';').map(str::trim);
        for case in cases.filter(|case| !case.is_empty()) {
            let malformed = || Malformed {
                line,
                case: case.to_owned(),
            };
            expectations.push(expectation(line, case).ok_or_else(malformed)?);
        }
    }
    Ok(expectations)
}

impl Expectation {
    /// `None` if the run reached a limit.
    pub fn is_met_by(&self, run: &Run) -> Option<bool> {
        let steps_match = self.steps.is_none() || self.steps == run.steps;
        match run.outcome {
            Outcome::Unknown(_) => None,
            _ => Some(run.outcome.value() == self.value.as_ref() && steps_match),
        }
    }
}

/// What follows `test:`, if a comment starts with that.
fn cases(line: &str) -> Option<&str> {
    let mut words = line.as_bytes().windows("test:".len());
    let start = words.position(|word| word.eq_ignore_ascii_case(b"test:"))?;
    let before = line[..start].trim_end();
    let rest = line[start + "test:".len()..].trim_end();
    let is_comment = COMMENT_OPENERS
        .iter()
        .any(|opener| before.ends_with(opener));
    is_comment.then(|| rest.trim_end_matches("*/").trim_end_matches("-->"))
}

fn expectation(line: usize, case: &str) -> Option<Expectation> {
    let mut arrows = ["->", "=>", "→"].into_iter();
    let (inputs, result) = arrows.find_map(|arrow| case.split_once(arrow))?;
    let number = |word: &str| natural(word).ok();
    let words = inputs.split(|c: char| c == ',' || c.is_whitespace());
    let inputs = words
        .filter(|word| !word.is_empty())
        .map(number)
        .collect::<Option<_>>()?;
    let (value, steps) = match result.split_whitespace().collect::<Vec<_>>()[..] {
        ["undefined" | "↑"] => (None, None),
        [value] => (Some(number(value)?), None),
        [value, "in", steps, "steps" | "step"] => (Some(number(value)?), Some(number(steps)?)),
        _ => return None,
    };
    Some(Expectation {
        line,
        inputs,
        value,
        steps,
    })
}

/// The expected result, as it is written after the arrow.
impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.value, &self.steps) {
            (None, _) => f.write_str("undefined"),
            (Some(value), None) => value.fmt(f),
            (Some(value), Some(steps)) => write!(f, "{value} in {steps} steps"),
        }
    }
}

impl fmt::Display for Malformed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "cannot read the test {:?}; write `3, 4 -> 12`, `2 -> 2 in 13 steps` or `1 -> undefined`",
            self.case
        )
    }
}
