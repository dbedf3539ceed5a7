//! Whose each file of an archive is, by the system that handed the archive out.

use std::collections::{BTreeMap, BTreeSet};

use super::Sheet;
use crate::ir::Language;

const FEEDBACK_FILE: &str = "feedback.txt";
const MOODLE_MARK: &str = "_assignsubmission_";
const GRADESCOPE_FOLDER: &str = "submission_";
const GRADESCOPE_METADATA: &str = "submission_metadata.yml";

/// A file of a folder or an archive. One inside a further archive has that in its path.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub path: Vec<String>,
    /// Larger for a later file.
    pub modified: u64,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Text {
        text: String,
        has_pictures: bool,
    },
    /// Why it has no text, as in "it is a PDF, for a person to read".
    Unread(String),
    /// It shows that its student exists, even if it is empty.
    Folder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    Moodle,
    Canvas,
    Gradescope,
    /// A folder for each student.
    Plain,
}

#[derive(Clone, Debug)]
pub(crate) struct Person {
    pub id: String,
    pub name: String,
}

pub(crate) struct Class {
    pub system: System,
    pub students: Vec<Student>,
    /// The files that belong to nobody.
    pub strays: Vec<String>,
}

pub(crate) struct Student {
    pub person: Person,
    pub is_late: bool,
    /// Where the system looks for feedback. No part of it leads out of a folder.
    pub feedback_path: String,
    pub(super) files: Vec<HandedFile>,
}

pub(super) struct HandedFile {
    /// In the archive.
    pub path: String,
    /// As its student called it, with the student's own folders.
    pub name: String,
    /// The system's number for the upload, which grows with time.
    pub upload: u64,
    pub modified: u64,
    pub content: Content,
}

/// What the first part of a path says.
struct Claim {
    person: Person,
    is_late: bool,
    upload: u64,
    /// The student's own name for the file, if that is in this part.
    name: Option<String>,
    feedback_path: Vec<String>,
}

impl Class {
    /// `submitters` reads Gradescope's list of who handed in each folder. Files that are in no
    /// folder are those of a student called `own_name`, as all are if `is_one_student` and no system
    /// says otherwise.
    pub fn of(
        entries: Vec<Entry>,
        sheet: &Sheet,
        own_name: &str,
        is_one_student: bool,
        submitters: impl FnOnce(&str) -> Result<BTreeMap<String, Vec<Person>>, String>,
    ) -> Result<Self, String> {
        let (system, root) = recognise(&entries, sheet, is_one_student)
            .unwrap_or_else(|| (System::Plain, plain_root(&entries, sheet, is_one_student)));
        let is_metadata = |it: &Entry| {
            system == System::Gradescope
                && it.path == [&root[..], &[GRADESCOPE_METADATA.to_owned()]].concat()
        };
        let (metadata, entries): (Vec<_>, Vec<_>) = entries.into_iter().partition(is_metadata);
        let people = match metadata.first().map(|it| &it.content) {
            Some(Content::Text { text, .. }) => submitters(text)
                .map_err(|why| format!("cannot read {GRADESCOPE_METADATA}: {why}"))?,
            Some(Content::Unread(why)) => {
                return Err(format!("cannot read {GRADESCOPE_METADATA}: {why}"));
            }
            _ => BTreeMap::new(),
        };
        let level = Level::below(&entries, &root);
        let is_one_student =
            system == System::Plain && (is_one_student || level.is_one_students_work(sheet));
        let own_name = root.last().map_or(own_name, |it| stem(it));
        let (mut students, mut strays) = (BTreeMap::new(), Vec::new());
        for entry in &entries {
            let (first, rest) = match entry
                .path
                .strip_prefix(&root[..])
                .and_then(<[_]>::split_first)
            {
                Some((first, rest)) => (&**first, rest),
                None => ("", &[][..]),
            };
            let claims = match system {
                _ if first.is_empty() => Vec::new(),
                System::Moodle => Vec::from_iter(moodle(first)),
                System::Canvas => Vec::from_iter(canvas(first)),
                System::Gradescope => gradescope(first, &people),
                System::Plain if is_one_student => vec![plain(own_name, Some(first))],
                System::Plain if level.folders.contains(first) => {
                    vec![plain(first.trim_end_matches(".zip"), None)]
                }
                System::Plain
                    if level.folders.is_empty() || Language::of_file_name(first).is_some() =>
                {
                    vec![plain(
                        sheet.owner_in(stem(first)).unwrap_or(stem(first)),
                        Some(first),
                    )]
                }
                System::Plain => Vec::new(),
            };
            let is_file = !matches!(entry.content, Content::Folder);
            strays.extend((claims.is_empty() && is_file).then(|| entry.path.join("/")));
            for claim in claims {
                let student = students
                    .entry((
                        claim.person.id.len(),
                        claim.person.id.clone(),
                        claim.person.name.clone(),
                    ))
                    .or_insert_with(|| Student {
                        person: claim.person,
                        is_late: false,
                        feedback_path: Vec::from_iter(
                            claim.feedback_path.iter().map(|it| harmless(it)),
                        )
                        .join("/"),
                        files: Vec::new(),
                    });
                student.is_late |= claim.is_late;
                let own_path = Vec::from_iter(claim.name.into_iter().chain(rest.iter().cloned()));
                student.files.extend(is_file.then(|| HandedFile {
                    path: entry.path.join("/"),
                    name: if own_path.is_empty() {
                        first.to_owned()
                    } else {
                        own_path.join("/")
                    },
                    upload: claim.upload,
                    modified: entry.modified,
                    content: entry.content.clone(),
                }));
            }
        }
        let mut students: Vec<_> = students.into_values().collect();
        if system == System::Plain {
            students.sort_by(|a, b| a.person.id.cmp(&b.person.id));
        }
        keep_feedback_apart(&mut students);
        Ok(Self {
            system,
            students,
            strays,
        })
    }
}

/// The names directly below some folder.
struct Level<'a> {
    folders: BTreeSet<&'a str>,
    files: BTreeSet<&'a str>,
}

impl<'a> Level<'a> {
    fn below(entries: &'a [Entry], root: &[String]) -> Self {
        let mut level = Self {
            folders: BTreeSet::new(),
            files: BTreeSet::new(),
        };
        for entry in entries {
            match (
                entry.path.strip_prefix(root).unwrap_or_default(),
                &entry.content,
            ) {
                ([], _) => false,
                ([name], Content::Folder) | ([name, _, ..], _) => level.folders.insert(name),
                ([name], _) if name.ends_with(".zip") => level.folders.insert(name),
                ([name], _) => level.files.insert(name),
            };
        }
        level
    }

    fn only_folder(&self) -> Option<&'a str> {
        self.folders
            .first()
            .copied()
            .filter(|_| self.folders.len() == 1)
    }

    /// Whether its names are those of different exercises, and not of students.
    fn is_one_students_work(&self, sheet: &Sheet) -> bool {
        let are_folders = !self.folders.is_empty();
        let names = if are_folders {
            &self.folders
        } else {
            &self.files
        };
        // Students may be numbered too.
        let is_telling = |it: &&&str| !are_folders || it.starts_with(char::is_alphabetic);
        let named: Vec<_> = names
            .iter()
            .filter(is_telling)
            .filter_map(|it| sheet.exercise_of_name(it, true, are_folders))
            .collect();
        let distinct = BTreeSet::from_iter(&named).len();
        let owners = BTreeSet::from_iter(names.iter().filter_map(|it| sheet.owner_in(stem(it))));
        names.len() == 1 && !are_folders
            || owners.len() < 2
                && 2 * distinct > names.len()
                && (!are_folders || distinct == names.len())
    }
}

/// The system that named most of what lies in the outermost folder with more than one thing in it.
/// What a student's own folder has can have no say in that.
fn recognise(
    entries: &[Entry],
    sheet: &Sheet,
    is_one_student: bool,
) -> Option<(System, Vec<String>)> {
    let mut root = Vec::new();
    loop {
        let level = Level::below(entries, &root);
        let names = || level.folders.iter().chain(&level.files);
        let is_most = |fits: &dyn Fn(&str) -> bool| {
            2 * names().filter(|it| fits(it)).count() >= names().count().max(1)
        };
        if names().any(|it| moodle(it).is_some()) {
            return Some((System::Moodle, root));
        } else if is_most(&|it| submission_number(it).is_some()) {
            return Some((System::Gradescope, root));
        } else if !is_one_student && is_most(&|it| it.contains('.') && canvas(it).is_some()) {
            return Some((System::Canvas, root));
        } else if level.files.iter().any(|it| {
            Language::of_file_name(it).is_some()
                && sheet.exercise_of_name(it, true, false).is_some()
        }) {
            return None;
        }
        root.push(level.only_folder()?.to_owned());
    }
}

/// The folder that holds the students' folders, where an archive wraps them in one.
fn plain_root(entries: &[Entry], sheet: &Sheet, is_one_student: bool) -> Vec<String> {
    let mut root = Vec::new();
    loop {
        let level = Level::below(entries, &root);
        let Some(only) = level.only_folder().filter(|_| {
            level.files.is_empty() && !is_one_student && !level.is_one_students_work(sheet)
        }) else {
            return root;
        };
        root.push(only.to_owned());
        let inner = Level::below(entries, &root);
        if inner.folders.is_empty() && inner.files.len() <= 2 * sheet.exercises.len() {
            root.pop();
            return root;
        }
    }
}

fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |it| it.0)
}

fn number(text: &str) -> Option<u64> {
    let is_digits = !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    is_digits.then(|| text.parse().unwrap_or(u64::MAX))
}

/// `Full Name_ID_assignsubmission_file`, perhaps with `_` and a file's name after it.
fn moodle(part: &str) -> Option<Claim> {
    let (front, back) = part.split_once(MOODLE_MARK)?;
    let (name, id) = front
        .rsplit_once('_')
        .filter(|(_, id)| number(id).is_some())?;
    let (plugin, file) = back.split_once('_').unwrap_or((back, ""));
    let folder = if file.is_empty() {
        part.to_owned()
    } else {
        format!("{front}{MOODLE_MARK}{plugin}")
    };
    Some(Claim {
        person: Person {
            id: id.to_owned(),
            name: name.to_owned(),
        },
        is_late: false,
        upload: 0,
        name: (!file.is_empty()).then(|| file.to_owned()),
        feedback_path: vec![folder, FEEDBACK_FILE.to_owned()],
    })
}

/// `name_[LATE_]userid_fileid_original`, or `name_[LATE_]userid_text.html`. In anonymous marking
/// there is no name, and the user's id is `anon_` with a code.
fn canvas(part: &str) -> Option<Claim> {
    let pieces: Vec<_> = part.split('_').collect();
    let at = (1..pieces.len()).find(|&it| {
        number(pieces[it]).is_some() || pieces[..it] == ["anon"] || pieces[..it] == ["LATE", "anon"]
    })?;
    let (upload, own) = match pieces[at + 1..] {
        ["text.html" | "link.html"] => (0, at + 1),
        [file, _, ..] => (number(file)?, at + 2),
        _ => return None,
    };
    let name: Vec<_> = pieces[..at]
        .iter()
        .copied()
        .filter(|it| *it != "LATE")
        .collect();
    Some(Claim {
        person: Person {
            id: pieces[at].to_owned(),
            name: name.join("_"),
        },
        is_late: name.len() < at,
        upload,
        name: Some(pieces[own..].join("_")),
        feedback_path: vec![format!("{}_{FEEDBACK_FILE}", pieces[..own].join("_"))],
    })
}

fn submission_number(part: &str) -> Option<u64> {
    number(part.strip_prefix(GRADESCOPE_FOLDER)?)
}

/// Each member of a group has all its files.
fn gradescope(part: &str, people: &BTreeMap<String, Vec<Person>>) -> Vec<Claim> {
    let Some(upload) = submission_number(part) else {
        return Vec::new();
    };
    let nameless = [Person {
        id: upload.to_string(),
        name: part.to_owned(),
    }];
    let members = people
        .get(part)
        .filter(|it| !it.is_empty())
        .map_or(&nameless[..], |it| it);
    members
        .iter()
        .map(|it| Claim {
            person: it.clone(),
            upload,
            ..plain(&it.id, None)
        })
        .collect()
}

fn plain(student: &str, file: Option<&str>) -> Claim {
    Claim {
        person: Person {
            id: student.to_owned(),
            name: student.to_owned(),
        },
        is_late: false,
        upload: 0,
        name: file.map(str::to_owned),
        feedback_path: vec![student.to_owned(), FEEDBACK_FILE.to_owned()],
    }
}

/// A name that every system takes as one file or folder, inside the one that it is put in.
fn harmless(name: &str) -> String {
    const MAX_BYTES: usize = 240;
    let name = name.replace(|c: char| c.is_control() || "/\\:*?\"<>|".contains(c), "_");
    let start = name
        .char_indices()
        .map(|(at, _)| at)
        .find(|at| name.len() - at <= MAX_BYTES);
    match &name[start.unwrap_or(0)..] {
        name if name.is_empty() || name.starts_with(['.', '~']) => format!("-{name}"),
        name => name.to_owned(),
    }
}

/// Two names may differ only in what [`harmless`] or a file system ignores.
fn keep_feedback_apart(students: &mut [Student]) {
    let mut taken = BTreeSet::new();
    for Student { feedback_path, .. } in students {
        let paths = (1..).map(|it| {
            if it == 1 {
                feedback_path.clone()
            } else {
                format!("{it}-{feedback_path}")
            }
        });
        *feedback_path = paths
            .into_iter()
            .find(|it| taken.insert(it.to_lowercase()))
            .unwrap_or_default();
    }
}
