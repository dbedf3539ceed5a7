//! A student's files, as the texts that may each answer one exercise.

use std::collections::BTreeSet;

use super::Sheet;
use super::naming::Upload;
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

    fn text(&self) -> Option<&str> {
        match &self.content {
            Content::Text(text) => Some(text),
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
        // Without an exercise to go by, `answer-1` and `answer-2` may be two answers.
        let is_later = |(other, its_exercise, its_upload): &&(&HandedFile, _, Upload)| {
            let is_version = its_upload.original == upload.original && its_exercise == exercise;
            is_version && other.time() > file.time() && (exercise.is_some() || upload.copy == 0)
        };
        match all.iter().filter(is_later).max_by_key(|it| it.0.time()) {
            Some(later) => replaced.push((*file, later.0)),
            None => files.push((*file, *exercise)),
        }
    }
    let mut pieces = Vec::new();
    for &(file, exercise) in &files {
        let text = match &file.content {
            Content::Text(text) => text,
            Content::Unread(why) => {
                pieces.push(Piece {
                    file,
                    exercise,
                    work: Err(why),
                });
                continue;
            }
            Content::Folder => continue,
        };
        let whole = Work {
            name: file.program_name().to_owned(),
            text: text.clone(),
            with_earlier_parts: None,
            helpers: helpers(file, text, &files),
        };
        let parts = parts(text, sheet);
        let headed = BTreeSet::from_iter(parts.iter().filter_map(|it| it.exercise));
        // A file for one exercise may quote another's answer under its heading.
        let is_answered_elsewhere = |it: &usize| {
            exercise == Some(*it) || files.iter().any(|(_, other)| *other == Some(*it))
        };
        if headed.is_empty()
            || exercise.is_some() && (headed.len() == 1 || headed.iter().all(is_answered_elsewhere))
        {
            pieces.push(Piece {
                file,
                exercise,
                work: Ok(whole),
            });
        } else if headed.len() == 1 && parts.len() > 1 {
            pieces.push(Piece {
                file,
                exercise: headed.first().copied(),
                work: Ok(whole),
            });
        } else {
            pieces.extend(parts.into_iter().map(
                |Part {
                     exercise,
                     text,
                     with_earlier,
                 }| {
                    Piece {
                        file,
                        exercise,
                        work: Ok(Work {
                            text,
                            with_earlier_parts: with_earlier,
                            ..whole.clone()
                        }),
                    }
                },
            ));
        }
    }
    (pieces, replaced)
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
    /// `None` for a program above the first heading.
    exercise: Option<usize>,
    /// With an empty line for each that is before it in the file.
    text: String,
    with_earlier: Option<String>,
}

fn parts(text: &str, sheet: &Sheet) -> Vec<Part> {
    const MAX_PARTS: usize = 100;
    let mut sections: Vec<(Option<usize>, Vec<&str>)> = vec![(None, Vec::new())];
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
        let (current, count) = (sections[sections.len() - 1].0, sections.len());
        match sheet
            .exercise_of_heading(title)
            .filter(|&it| !is_instruction && count < MAX_PARTS && Some(it) != current)
        {
            Some(exercise) => sections.push((Some(exercise), vec![program])),
            None => sections[count - 1].1.push(line),
        }
    }
    let (mut parts, mut earlier) = (Vec::new(), Vec::new());
    for (exercise, lines) in sections {
        let is_program = lines.iter().any(|it| has_code(it));
        let text = "\n".repeat(earlier.len()) + &lines.join("\n");
        let has_earlier = !parts.is_empty();
        let with_earlier = has_earlier.then(|| [&earlier[..], &lines].concat().join("\n"));
        earlier.extend(lines.iter().map(|it| if is_prose(it) { "" } else { *it }));
        let is_blank = lines.iter().all(|it| lexemes(it).is_empty());
        parts.extend(
            (is_program || exercise.is_some() && !is_blank).then_some(Part {
                exercise,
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
