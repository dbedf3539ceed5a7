//! A student's files, as the texts that may each answer one exercise.

use std::collections::BTreeSet;

use super::Sheet;
use super::naming::{Heading, Upload};
use super::reading::{Work, is_prose};
use super::roster::{Content, HandedFile, Student, System};
use crate::ir::Language;
use crate::syntax::lexemes;

const MAX_HELPER_BYTES: usize = 1 << 20;

/// A file, or its part under one heading.
pub(super) struct Piece<'a> {
    pub file: &'a HandedFile,
    /// The exercise that its name or its heading gives.
    pub exercise: Option<usize>,
    /// Or why it has no text.
    pub work: Result<Work, &'a str>,
    /// Why its file may have been meant to be cut in another way.
    pub doubt: Option<&'static str>,
}

/// A file that was handed in again, and the later one.
pub(super) type Replaced<'a> = (&'a HandedFile, &'a HandedFile);

impl Piece<'_> {
    pub fn is_blank(&self) -> bool {
        self.work.as_ref().is_ok_and(|it| it.text.trim().is_empty())
    }
}

impl HandedFile {
    /// Larger for a later upload.
    pub(super) fn time(&self) -> (u64, u64, u64) {
        (self.upload, Upload::of(&self.name).copy, self.modified)
    }

    pub(super) fn text(&self) -> Option<&str> {
        match &self.content {
            Content::Text { text, .. } => Some(text),
            _ => None,
        }
    }

    /// `ex1.loop.txt` is what an editor makes of `ex1.loop`.
    pub(super) fn program_name(&self) -> &str {
        let shorter = self.name.rsplit_once('.').map(|it| it.0);
        shorter
            .filter(|it| Language::of_file_name(it).is_some())
            .unwrap_or(&self.name)
    }
}

pub(super) fn pieces<'a>(
    student: &'a Student,
    sheet: &Sheet,
    system: System,
) -> (Vec<Piece<'a>>, Vec<Replaced<'a>>) {
    let named = |file: &'a HandedFile| {
        (
            file,
            sheet.exercise_of_file(&file.name, system == System::Canvas),
            Upload::of(&file.name),
        )
    };
    let all: Vec<_> = student.files.iter().map(named).collect();
    let (mut files, mut replaced) = (Vec::new(), Vec::new());
    for (file, exercise, upload) in &all {
        // `answer-1` and `answer-2` may be two answers, and so may `ex1-1` and `ex1-2` with no `ex1`.
        let has_first = system == System::Canvas
            || all
                .iter()
                .any(|it| it.2.original == upload.original && it.2.copy == 0);
        let is_later = |(other, its_exercise, its_upload): &&(&HandedFile, _, Upload)| {
            let is_version = its_upload.original == upload.original && its_exercise == exercise;
            is_version
                && other.time() > file.time()
                && (exercise.is_some() && has_first || upload.copy == 0)
        };
        match all.iter().filter(is_later).max_by_key(|it| it.0.time()) {
            Some(later) => replaced.push((*file, later.0)),
            None => files.push((*file, *exercise)),
        }
    }
    let pieces = files
        .iter()
        .flat_map(|&(file, exercise)| pieces_of(file, exercise, &files, sheet));
    (pieces.collect(), replaced)
}

/// `named` is the exercise that the file's name gives.
fn pieces_of<'a>(
    file: &'a HandedFile,
    named: Option<usize>,
    files: &[(&HandedFile, Option<usize>)],
    sheet: &Sheet,
) -> Vec<Piece<'a>> {
    let piece = |exercise, work, doubt| Piece {
        file,
        exercise,
        work,
        doubt,
    };
    let text = match &file.content {
        Content::Text { text, .. } => text,
        Content::Unread(why) => return vec![piece(named, Err(why), None)],
        Content::Folder => return Vec::new(),
    };
    let whole = Work {
        name: file.program_name().to_owned(),
        text: text.clone(),
        with_earlier_parts: None,
        helpers: helpers(file, text, files),
    };
    let parts = parts(text, sheet);
    let headings = || parts.iter().filter_map(|it| it.heading.as_ref());
    let headed = BTreeSet::from_iter(headings().filter_map(|it| it.exercise));
    // A file for one exercise may quote another's answer under its heading.
    let is_answered = |it: &usize| files.iter().any(|(_, other)| *other == Some(*it));
    let has_foreign_part =
        parts.len() > 1 && headings().any(|it| it.is_sure && it.exercise.is_none());
    let is_sure = headings().any(|it| it.is_sure);
    let doubt = match named {
        _ if headings().count() == 0 => return vec![piece(named, Ok(whole), None)],
        Some(_) if parts.len() == 1 || headed.iter().all(is_answered) && !has_foreign_part => {
            return vec![piece(named, Ok(whole), None)];
        }
        Some(_) if !is_sure => {
            return vec![piece(
                named,
                Ok(whole),
                Some("it was read as one program, though a comment in it may be a heading"),
            )];
        }
        Some(_) => Some("its file is named for one exercise, but was cut at its headings"),
        None => (!is_sure && parts.len() > 1)
            .then_some("its file was cut at comments that may be no headings"),
    };
    let cut = parts.into_iter().map(
        |Part {
             heading,
             text,
             with_earlier,
         }| {
            let exercise =
                heading.map_or(named.filter(|it| !headed.contains(it)), |it| it.exercise);
            piece(
                exercise,
                Ok(Work {
                    text,
                    with_earlier_parts: with_earlier,
                    ..whole.clone()
                }),
                doubt,
            )
        },
    );
    cut.collect()
}

/// The student's other texts, if this one has the name of any in it.
fn helpers(
    file: &HandedFile,
    text: &str,
    files: &[(&HandedFile, Option<usize>)],
) -> Vec<(String, String)> {
    let others = files
        .iter()
        .filter(|(other, _)| !std::ptr::eq(*other, file));
    let others: Vec<_> = others
        .filter_map(|(other, _)| Some((other.program_name(), other.text()?)))
        .collect();
    let lower = text.to_lowercase();
    let is_called = |&(name, _): &(&str, &str)| {
        let stem = name.rsplit('/').next().and_then(|it| it.split('.').next());
        lower.contains(&stem.unwrap_or(name).to_lowercase()) || lower.contains("<s-program")
    };
    let is_wanted = others.iter().any(is_called)
        && others.iter().map(|it| it.1.len()).sum::<usize>() <= MAX_HELPER_BYTES;
    others
        .iter()
        .filter(|_| is_wanted)
        .map(|&(name, text)| (name.to_owned(), text.to_owned()))
        .collect()
}

struct Part {
    /// `None` for a program above the first.
    heading: Option<Heading>,
    /// With an empty line for each that is before it in the file.
    text: String,
    with_earlier: Option<String>,
}

fn parts(text: &str, sheet: &Sheet) -> Vec<Part> {
    const MAX_PARTS: usize = 100;
    let mut sections: Vec<(Option<Heading>, Vec<&str>)> = vec![(None, Vec::new())];
    for line in text.lines() {
        // A program may start on the line of its heading.
        let (title, program) = line
            .split_once(':')
            .filter(|(_, rest)| {
                !rest.starts_with('=') && has_code(rest) && !lexemes(line).is_empty()
            })
            .unwrap_or((line, ""));
        let is_instruction =
            ["<-", ":=", "←"].iter().any(|it| title.contains(it)) && !lexemes(line).is_empty();
        let (current, count) = (&sections[sections.len() - 1].0, sections.len());
        // A comment may repeat the heading above it.
        let is_new = |it: &Heading| {
            current.as_ref().is_none_or(|old| {
                old.exercise != it.exercise
                    || it.is_sure
                        && !it.numbers.is_empty()
                        && !old.numbers.is_empty()
                        && old.numbers != it.numbers
            })
        };
        // Under `Exercise 2`, a `# Part 1` is a part of that.
        let is_as_sure =
            |it: &Heading| it.is_sure || current.as_ref().is_none_or(|old| !old.is_sure);
        match sheet
            .heading(title)
            .filter(|it| !is_instruction && count < MAX_PARTS && is_new(it) && is_as_sure(it))
        {
            Some(heading) => sections.push((Some(heading), vec![program])),
            None => sections[count - 1].1.push(line),
        }
    }
    let (mut parts, mut earlier) = (Vec::new(), Vec::new());
    for (heading, lines) in sections {
        let is_program = lines.iter().any(|it| has_code(it));
        let text = "\n".repeat(earlier.len()) + &lines.join("\n");
        let has_earlier = !parts.is_empty();
        let with_earlier = has_earlier.then(|| [&earlier[..], &lines].concat().join("\n"));
        earlier.extend(lines.iter().map(|it| if is_prose(it) { "" } else { *it }));
        let is_blank = lines.iter().all(|it| lexemes(it).is_empty());
        parts.extend(
            (is_program || heading.is_some() && !is_blank).then_some(Part {
                heading,
                text,
                with_earlier,
            }),
        );
    }
    parts
}

fn has_code(line: &str) -> bool {
    !lexemes(line).is_empty() && !is_prose(line)
}
