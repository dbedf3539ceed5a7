//! The labels and jumps of one function.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::ir::{Span, Statement};
use crate::syntax::diagnostic::{Problem, Problems, quoted};
use crate::syntax::text::{Name, label_key};

#[derive(Default)]
pub(super) struct Labels<'a> {
    /// The first place of each label.
    defined: FxHashMap<String, Target<'a>>,
    repeated: Vec<(Name<'a>, u32)>,
    last_defined: Span,
    jumps: Vec<Name<'a>>,
    /// The bytes that each `LOOP` covers, and which loops are open.
    loops: Vec<Range<u32>>,
    open_loops: Vec<usize>,
}

struct Target<'a> {
    name: Name<'a>,
    innermost_loop: Option<usize>,
}

/// What a jump to a label that is nowhere means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Missing {
    Halts,
    IsError,
}

impl<'a> Labels<'a> {
    /// Records a label and returns its normal spelling.
    pub fn define(&mut self, name: Name<'a>) -> String {
        let key = label_key(name.text);
        self.last_defined = name.span;
        match self.defined.entry(key.clone()) {
            Entry::Occupied(first) => self.repeated.push((name, first.get().name.span.line)),
            Entry::Vacant(free) => {
                free.insert(Target {
                    name,
                    innermost_loop: self.open_loops.last().copied(),
                });
            }
        }
        key
    }

    /// Records a jump and returns the normal spelling of its label.
    pub fn jump(&mut self, name: Name<'a>) -> String {
        self.jumps.push(name);
        label_key(name.text)
    }

    pub fn enter_loop(&mut self, start: u32) {
        self.open_loops.push(self.loops.len());
        self.loops.push(start..u32::MAX);
    }

    pub fn leave_loop(&mut self, end: u32) {
        if let Some(innermost) = self.open_loops.pop() {
            self.loops[innermost].end = end;
        }
    }

    pub fn last_defined(&self) -> Span {
        self.last_defined
    }

    pub fn is_empty(&self) -> bool {
        self.defined.is_empty() && self.jumps.is_empty()
    }

    /// Lets `GOTO 5` mean `M5`, if every such label is also on the instruction with that number.
    pub fn number_lines(&mut self, body: &mut [Statement]) {
        let is_number = |label: &str| label.starts_with(|c: char| c.is_ascii_digit());
        let mut numbered = self
            .jumps
            .iter()
            .filter(|jump| is_number(jump.text))
            .peekable();
        if numbered.peek().is_none() || self.defined.keys().any(|label| is_number(label)) {
            return;
        }
        let place = |jump: &Name<'a>| {
            let key = label_key(jump.text);
            let index = key.parse::<usize>().ok()?.checked_sub(1)?;
            let fits = |label: &String| label.trim_start_matches(char::is_alphabetic) == key;
            body.get(index)?
                .labels
                .iter()
                .any(fits)
                .then_some((*jump, key, index))
        };
        for (name, key, index) in numbered
            .map(place)
            .collect::<Option<Vec<_>>>()
            .unwrap_or_default()
        {
            if let Entry::Vacant(free) = self.defined.entry(key.clone()) {
                free.insert(Target {
                    name,
                    innermost_loop: None,
                });
                body[index].labels.push(key);
            }
        }
    }

    pub fn check(&self, missing: Missing, problems: &mut Problems) {
        for &(name, first) in &self.repeated {
            let problem = Problem::warning(
                name.span,
                format!("the label {} is repeated", quoted(name.text)),
            );
            problems.add(problem.help(format!("jumps go to the first one, on line {first}")));
        }
        let is_number = |label: &str| label.starts_with(|c: char| c.is_ascii_digit());
        let has_numbers = self.defined.keys().any(|label| is_number(label));
        for &jump in &self.jumps {
            let key = label_key(jump.text);
            let absent = || format!("no instruction has the label {}", quoted(jump.text));
            match self.defined.get(&key) {
                Some(target) => self.check_entry(jump, target, problems),
                None if key == "EXIT" || (key == "E1" && missing == Missing::Halts) => {}
                None if missing == Missing::IsError => {
                    problems
                        .add_error_with(|| self.suggest(Problem::error(jump.span, absent()), jump));
                }
                // Halting here would misread every program that jumps to line numbers.
                None if is_number(&key) && !has_numbers => {
                    let help = format!(
                        "a jump does not count lines: write `{key}:` before the instruction that is meant"
                    );
                    problems.add(Problem::error(jump.span, absent()).help(help));
                }
                None => {
                    let problem = Problem::warning(jump.span, absent() + ", so this jump halts");
                    problems.add(if problems.shows_warnings() {
                        self.suggest(problem, jump)
                    } else {
                        problem
                    });
                }
            }
        }
    }

    fn check_entry(&self, jump: Name<'_>, target: &Target<'_>, problems: &mut Problems) {
        if target
            .innermost_loop
            .is_some_and(|index| !self.loops[index].contains(&jump.span.start))
        {
            let message = format!(
                "this jump leads into the body of a `LOOP`, at line {}",
                target.name.span.line
            );
            problems.add(
                Problem::error(jump.span, message)
                    .help("a loop is entered at its top, where its count is read"),
            );
        }
    }

    fn suggest(&self, problem: Problem, jump: Name<'_>) -> Problem {
        problem.suggest(
            jump.text,
            self.defined.values().map(|target| target.name.text),
        )
    }
}
