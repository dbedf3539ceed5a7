//! Reading a student's text among the student's other files, and past a name above it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::course::{Depth, Exercise, Mark, Submission};
use crate::ir::names::{is_conventional, variable_key};
use crate::limit::Deadline;
use crate::syntax::{File, Files, LexemeKind, ReadOptions, lexemes, parse_among_others};

/// One text to mark. It holds nothing but its own student's work.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Work {
    /// The file's name. Lines are numbered as in that file.
    pub name: String,
    pub text: String,
    /// For a part of a file: the text with the parts before it, whose functions it may call.
    pub with_earlier_parts: Option<String>,
    /// The student's other files by name, if the text may call one.
    pub helpers: Vec<(String, String)>,
}

impl Work {
    pub fn mark(
        &self,
        exercise: &Exercise,
        options: &ReadOptions,
        depth: Depth,
        deadline: &Deadline,
    ) -> Mark {
        let read = |text: &str| parse_among_others(&self.name, text, options, self);
        let past_prose = |text: &str| {
            read(text).map(|it| (it, Vec::new())).or_else(|errors| {
                let (text, lines) = without_prose(text);
                if lines.is_empty() {
                    Err(errors)
                } else {
                    read(&text).map(|it| (it, lines))
                }
            })
        };
        let alone = past_prose(&self.text);
        // The student's own `add` comes before the prelude's.
        let calls_earlier = self.with_earlier_parts.as_ref().is_some_and(|all| {
            let (own, everywhere) = (defined_in(&self.text), defined_in(all));
            called_in(&self.text).any(|it| !own.contains(&it) && everywhere.contains(&it))
        });
        let longer = self
            .with_earlier_parts
            .as_deref()
            .filter(|_| alone.is_err() || calls_earlier)
            .and_then(|it| past_prose(it).ok());
        // Instructions would run one part after the other.
        let longer = longer.filter(|((parsed, _), _)| !parsed.program.language.is_imperative());
        let (needs_earlier, mut prose) = (longer.is_some(), Vec::new());
        let submission = longer.map_or(alone, Ok).map(|((parsed, options), lines)| {
            prose = lines;
            Submission {
                parsed,
                options,
                files: self,
            }
        });
        let mut mark = exercise.mark(
            self.name.clone(),
            submission.map_err(Into::into),
            depth,
            deadline,
        );
        if needs_earlier {
            mark.doubt("it was read together with the answers above it".to_owned());
        } else if calls_earlier {
            mark.doubt(
                "it calls a function of an answer above it, but could not be read with that"
                    .to_owned(),
            );
        }
        for (line, is_above) in prose {
            mark.remarks.push(format!(
                "line {line} was taken to be no part of the program"
            ));
            mark.is_in_doubt |= !is_above;
        }
        mark
    }
}

fn called_in(text: &str) -> impl Iterator<Item = &str> {
    let all = lexemes(text);
    let calls = all
        .windows(2)
        .filter(|it| it[0].kind == LexemeKind::Name && it[1].kind == LexemeKind::Open('('));
    Vec::from_iter(calls.map(|it| &text[it[0].range.clone()])).into_iter()
}

/// The functions that start a line.
fn defined_in(text: &str) -> BTreeSet<&str> {
    text.lines()
        .filter_map(|line| {
            called_in(line)
                .next()
                .filter(|it| line.trim_start().starts_with(it))
        })
        .collect()
}

/// Whether a line could not be meant as an instruction or an equation, even a faulty one.
pub(super) fn is_prose(line: &str) -> bool {
    use LexemeKind::*;
    let all = lexemes(line);
    let is_code = |(place, it): (usize, &crate::syntax::Lexeme)| {
        let word = &line[it.range.clone()];
        let is_initial = line[it.range.end..].starts_with('.');
        match it.kind {
            Arrow | Equals => true,
            Goto | Test | Keyword => place == 0 || !word.contains(char::is_lowercase),
            Open(_) => line[..it.range.start].ends_with(char::is_alphanumeric) || place == 0,
            Name => {
                is_conventional(&variable_key(word))
                    && !is_initial
                    && (all.len() <= 4 || word.len() > 1)
            }
            Operator(_) => {
                line[it.range.end..].starts_with(['+', '>'])
                    || line[it.range.end..].trim().is_empty()
            }
            _ => false,
        }
    };
    let is_rule = !line.contains(char::is_alphanumeric) && line.trim().len() > 2;
    !all.is_empty()
        && (is_rule
            || all.iter().any(|it| it.kind == Name || it.range.len() > 3)
                && !all.iter().enumerate().any(is_code))
}

/// The text with the prose above and below its program blanked, and each such line with whether it
/// is above. If all is prose, none is.
fn without_prose(text: &str) -> (String, Vec<(usize, bool)>) {
    let mut lines: Vec<_> = text.split('\n').collect();
    let is_code = |line: &&str| !lexemes(line).is_empty() && !is_prose(line);
    let (Some(first), Some(last)) = (
        lines.iter().position(is_code),
        lines.iter().rposition(is_code),
    ) else {
        return (String::new(), Vec::new());
    };
    let outside = (0..first).chain(last + 1..lines.len());
    let blanked: Vec<_> = outside
        .filter(|&it| is_prose(lines[it]) && !lines[it].contains("*/"))
        .collect();
    blanked.iter().for_each(|&it| lines[it] = "");
    (
        lines.join("\n"),
        blanked.into_iter().map(|it| (it + 1, it < first)).collect(),
    )
}

/// With its last slash.
fn folder(name: &str) -> &str {
    &name[..name.rfind('/').map_or(0, |it| it + 1)]
}

impl Files for Work {
    fn open(&self, from: &str, path: &str) -> Result<File, String> {
        let (joined, mut parts) = (format!("{}{path}", folder(from)), Vec::new());
        for part in joined.split('/').filter(|it| !matches!(*it, "" | ".")) {
            if part != ".." || parts.pop().is_none() {
                parts.push(part);
            }
        }
        let found = self
            .helpers
            .iter()
            .find(|(name, _)| *name == parts.join("/"));
        let (name, text) = found
            .cloned()
            .ok_or("there is no such file among those handed in")?;
        Ok(File { name, text })
    }

    fn siblings(&self, from: &str) -> Vec<String> {
        let beside = self
            .helpers
            .iter()
            .filter(|(name, _)| folder(name) == folder(from));
        beside
            .map(|(name, _)| name[folder(name).len()..].to_owned())
            .collect()
    }
}
