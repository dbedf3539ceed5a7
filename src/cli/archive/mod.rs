//! The files of a folder or a zip, and of the zips inside it, read into memory. Nothing is unpacked
//! onto the disk, so no name in an archive can lead anywhere.

mod document;
mod docx;
mod gradescope;
mod html;
mod rtf;
mod styled;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use zip::ZipArchive;

use super::error::cause;
use super::{Error, Result};
use crate::course::sheet::{Content, Entry};
use document::Kind;

pub(super) use gradescope::submitters;

/// How many zips may lie one inside the other, below the one that is given.
const MAX_NESTING: usize = 3;
const MAX_TEXT_BYTES: u64 = 1 << 20;
/// Gradescope's list has every autograder's output in it.
const MAX_METADATA_BYTES: u64 = 64 << 20;
/// For a zip or a document, which may hold pictures.
const MAX_CONTAINER_BYTES: u64 = 64 << 20;

const WHOLE: Room = Room {
    files: 100_000,
    bytes: 4 << 30,
    text: 512 << 20,
};
/// What a zip inside it may hold, so that one student's cannot stop the marking of the others.
const INNER: Room = Room {
    files: 200,
    bytes: 128 << 20,
    text: 4 << 20,
};

/// What may still be read: files, bytes once unpacked, and bytes of text that are kept.
#[derive(Clone, Copy)]
struct Room {
    files: u64,
    bytes: u64,
    text: u64,
}

/// The limit that was passed, in words.
struct Overflow(String);

struct Reader {
    entries: Vec<Entry>,
    limits: Room,
    room: Room,
    nesting: usize,
}

/// Leaves out the files in `own`, which are given by their canonical paths.
pub(super) fn read(path: &Path, own: &[PathBuf]) -> Result<Vec<Entry>> {
    let unreadable = |error: io::Error| Error::file("read", path, &error);
    let mut reader = Reader::within(WHOLE, 0);
    let found = fs::metadata(path).map_err(unreadable)?;
    let outcome = if found.is_dir() {
        reader.folder(&fs::canonicalize(path).map_err(unreadable)?, own)?
    } else if !found.is_file() {
        return Err(unreadable(io::Error::other(
            "it is neither a folder nor a regular file",
        )));
    } else {
        let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        match Kind::of(&name, io::BufRead::fill_buf(&mut file).map_err(unreadable)?) {
            Kind::Zip => reader.zip(
                ZipArchive::new(file).map_err(|error| unreadable(error.into()))?,
                &[],
            ),
            _ => reader.file(vec![name], 0, file),
        }
    };
    outcome.map_err(|Overflow(limit)| {
        unreadable(io::Error::other(format!("it holds more than {limit}")))
    })?;
    reader.entries.sort_by(|a, b| a.path.cmp(&b.path));
    // An editor's backup counts only where it is all that is left.
    let paths = BTreeSet::from_iter(reader.entries.iter().map(|it| it.path.join("/")));
    reader.entries.retain(|it| {
        !it.path
            .join("/")
            .strip_suffix('~')
            .is_some_and(|it| paths.contains(it))
    });
    Ok(reader.entries)
}

/// What systems and editors leave behind, and nobody hands in.
fn is_litter(name: &str) -> bool {
    const NAMES: [&str; 8] = [
        "__MACOSX",
        ".DS_Store",
        "Thumbs.db",
        "desktop.ini",
        ".idea",
        ".vscode",
        ".keep",
        ".directory",
    ];
    NAMES.contains(&name)
        || ["._", ".git", "~$", ".~lock"]
            .iter()
            .any(|it| name.starts_with(it))
}

/// `None` for litter.
fn path_in(above: &[String], name: &str) -> Option<Vec<String>> {
    let own = name
        .split(['/', '\\'])
        .filter(|it| !matches!(*it, "" | "." | ".."));
    let own = Vec::from_iter(own.map(str::to_owned));
    (!own.is_empty() && !own.iter().any(|it| is_litter(it))).then(|| [above, &own].concat())
}

/// The zip reader shows only one file of each name, so this walks the zip's own list.
fn repeated_names(mut zip: impl Read + Seek, start: u64) -> io::Result<Vec<String>> {
    let (mut header, mut seen, mut repeated) = ([0; 46], BTreeSet::new(), Vec::new());
    zip.seek(SeekFrom::Start(start))?;
    while zip.read_exact(&mut header).is_ok() && header.starts_with(b"PK\x01\x02") {
        let [name, extra, comment] =
            [28, 30, 32].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        let mut rest = vec![0; name + extra + comment];
        zip.read_exact(&mut rest)?;
        rest.truncate(name);
        repeated.extend(
            seen.replace(rest)
                .map(|it| String::from_utf8_lossy(&it).into_owned()),
        );
    }
    Ok(repeated)
}

fn unread(why: impl Into<String>) -> Content {
    Content::Unread(why.into())
}

type Progress = std::result::Result<(), Overflow>;

impl Reader {
    fn within(limits: Room, nesting: usize) -> Self {
        Self {
            entries: Vec::new(),
            limits,
            room: limits,
            nesting,
        }
    }

    fn add(&mut self, path: Vec<String>, modified: u64, content: Content) -> Progress {
        let Room { files, text, .. } = self.limits;
        self.room.files = self
            .room
            .files
            .checked_sub(1)
            .ok_or_else(|| Overflow(format!("{files} files")))?;
        if let Content::Text { text: kept, .. } = &content {
            self.room.text = self
                .room
                .text
                .checked_sub(kept.len() as u64)
                .ok_or_else(|| Overflow(format!("{} MiB of text", text >> 20)))?;
        }
        self.entries.push(Entry {
            path,
            modified,
            content,
        });
        Ok(())
    }

    fn spend(&mut self, bytes: u64) -> Progress {
        self.room.bytes =
            self.room.bytes.checked_sub(bytes).ok_or_else(|| {
                Overflow(format!("{} MiB once unpacked", self.limits.bytes >> 20))
            })?;
        Ok(())
    }

    fn folder(&mut self, root: &Path, own: &[PathBuf]) -> Result<Progress> {
        let mut pending = vec![(root.to_owned(), Vec::new())];
        while let Some((folder, above)) = pending.pop() {
            let listing = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
            for entry in listing.map_err(|error| Error::file("read", &folder, &error))? {
                let name = entry.file_name().to_string_lossy().into_owned();
                if is_litter(&name) || own.contains(&entry.path()) {
                    continue;
                }
                let path = [&above[..], &[name]].concat();
                let progress = match entry.metadata() {
                    Ok(found) if found.is_dir() => {
                        pending.push((entry.path(), path.clone()));
                        self.add(path, 0, Content::Folder)
                    }
                    Ok(found) if !found.is_file() => self.add(
                        path,
                        0,
                        unread("it is a link or a device, and was not followed"),
                    ),
                    found => {
                        match found.and_then(|it| Ok((it.modified()?, File::open(entry.path())?))) {
                            Ok((time, file)) => self.file(
                                path,
                                time.duration_since(UNIX_EPOCH).map_or(0, |it| it.as_secs()),
                                file,
                            ),
                            Err(error) => self.add(
                                path,
                                0,
                                unread(format!("it cannot be read: {}", cause(&error))),
                            ),
                        }
                    }
                };
                if progress.is_err() {
                    return Ok(progress);
                }
            }
        }
        Ok(Ok(()))
    }

    fn zip(&mut self, mut archive: ZipArchive<impl Read + Seek>, above: &[String]) -> Progress {
        for index in 0..archive.len() {
            let listed = archive
                .name_for_index(index)
                .and_then(std::result::Result::ok)
                .unwrap_or_default()
                .into_owned();
            // Many programs write UTF-8 without saying so.
            let raw = archive
                .by_index_raw(index)
                .ok()
                .and_then(|it| String::from_utf8(it.name_raw().to_vec()).ok());
            let name = raw.unwrap_or(listed);
            let Some(path) = path_in(above, &name) else {
                continue;
            };
            match archive.by_index(index) {
                _ if name.ends_with(['/', '\\']) => self.add(path, 0, Content::Folder)?,
                Ok(file) if file.is_symlink() => {
                    self.add(path, 0, unread("it is a link, and was not followed"))?
                }
                Ok(file) => {
                    let modified = file.last_modified().map_or(0, |it| {
                        u64::from(it.datepart()) << 16 | u64::from(it.timepart())
                    });
                    self.file(path, modified, file)?;
                }
                Err(error) => {
                    self.add(path, 0, unread(format!("it cannot be unpacked: {error}")))?
                }
            }
        }
        let start = archive.central_directory_start();
        let hidden = repeated_names(archive.into_inner(), start).unwrap_or_default();
        let mut paths = hidden
            .iter()
            .filter(|it| !it.ends_with('/'))
            .filter_map(|it| path_in(above, it));
        paths.try_for_each(|it| self.add(it, 0, unread("the zip has another file of this name")))
    }

    fn file(&mut self, path: Vec<String>, modified: u64, mut source: impl Read) -> Progress {
        const HEAD_BYTES: u64 = 512;
        let (name, mut bytes) = (path.last().cloned().unwrap_or_default(), Vec::new());
        let head = source.by_ref().take(HEAD_BYTES).read_to_end(&mut bytes);
        let kind = Kind::of(&name, &bytes);
        let most = match kind {
            Kind::ForAPerson(what) => {
                return self.add(
                    path,
                    modified,
                    unread(format!("it is {what}, for a person to read")),
                );
            }
            Kind::Zip if self.nesting == MAX_NESTING => {
                return self.add(
                    path,
                    modified,
                    unread(format!("it is a zip inside {MAX_NESTING} others")),
                );
            }
            Kind::Plain if name == "submission_metadata.yml" && self.nesting == 0 => {
                MAX_METADATA_BYTES
            }
            Kind::Plain => MAX_TEXT_BYTES,
            Kind::Zip | Kind::Docx | Kind::Rtf | Kind::Html => MAX_CONTAINER_BYTES,
        };
        let read = head.and_then(|_| source.take(most).read_to_end(&mut bytes));
        self.spend(bytes.len() as u64)?;
        let content = match read {
            Err(error) => unread(format!("it cannot be read: {}", cause(&error))),
            Ok(_) if bytes.len() as u64 > most => {
                unread(format!("it is over the limit of {} MiB", most >> 20))
            }
            Ok(_) if kind == Kind::Zip => return self.inner_zip(path, modified, bytes),
            Ok(_) => match kind.text(&bytes) {
                Ok((text, _)) if text.len() as u64 > MAX_TEXT_BYTES && kind != Kind::Plain => {
                    unread("its text is over the limit of 1 MiB")
                }
                Ok((text, has_pictures)) => Content::Text { text, has_pictures },
                Err(why) => unread(why),
            },
        };
        self.add(path, modified, content)
    }

    fn inner_zip(&mut self, path: Vec<String>, modified: u64, bytes: Vec<u8>) -> Progress {
        let mut inner = Self::within(
            if self.nesting == 0 { INNER } else { self.room },
            self.nesting + 1,
        );
        let outcome = ZipArchive::new(Cursor::new(bytes)).map(|archive| inner.zip(archive, &path));
        // One that is refused is not held against the others.
        let why = match outcome {
            Ok(Ok(())) if inner.entries.is_empty() => "it is an empty zip".to_owned(),
            Ok(Ok(())) => {
                self.spend(inner.limits.bytes - inner.room.bytes)?;
                return inner
                    .entries
                    .into_iter()
                    .try_for_each(|it| self.add(it.path, it.modified, it.content));
            }
            Ok(Err(overflow)) if self.nesting > 0 => return Err(overflow),
            Ok(Err(Overflow(limit))) => format!("it is a zip of more than {limit}"),
            Err(error) => format!("it is a damaged zip: {error}"),
        };
        self.add(path, modified, unread(why))
    }
}
