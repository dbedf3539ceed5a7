//! The files that a program calls, as they lie on disk.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::error::cause;
use crate::syntax::{self, Files, MAX_FILE_BYTES};

/// Gives each file one name, however it is reached, so that the parser sees cycles.
#[derive(Default)]
pub(super) struct Disk {
    /// By canonical path.
    names: RefCell<FxHashMap<PathBuf, String>>,
    /// By name. A name is not always a path, since a path need not be Unicode.
    folders: RefCell<FxHashMap<String, PathBuf>>,
}

impl Disk {
    /// For the program called `name`, which was read from `path`.
    pub fn around(name: &str, path: &Path) -> Self {
        let disk = Self::default();
        disk.register(name.to_owned(), path);
        disk
    }

    /// Where `path` leads when the file called `from` names it.
    pub fn resolve(&self, from: &str, path: &str) -> PathBuf {
        let folder = self.folders.borrow().get(from).cloned();
        folder.unwrap_or_default().join(path)
    }

    /// Gives the name that the file already has, or else `name`.
    fn register(&self, name: String, path: &Path) -> String {
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let name = self.names.borrow_mut().entry(real).or_insert(name).clone();
        let folder = path.parent().unwrap_or(path).to_owned();
        self.folders
            .borrow_mut()
            .entry(name.clone())
            .or_insert(folder);
        name
    }
}

impl Files for Disk {
    fn open(&self, from: &str, path: &str) -> Result<syntax::File, String> {
        let path = self.resolve(from, path);
        let text = read_regular_file(&path).map_err(|error| cause(&error))?;
        let name = self.register(path.display().to_string(), &path);
        Ok(syntax::File { name, text })
    }

    fn siblings(&self, from: &str) -> Vec<String> {
        let entries = entries(&self.resolve(from, ".")).unwrap_or_default();
        let files = entries.iter().filter(|path| path.is_file());
        let names = files.filter_map(|path| path.file_name()?.to_str());
        names.map(str::to_owned).collect()
    }
}

/// What a folder holds, in order of name, without hidden files and editors' backups.
pub(super) fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().into_encoded_bytes();
        if !name.starts_with(b".") && !name.ends_with(b"~") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

/// Refuses a pipe or a device, which could keep the reader waiting for ever.
pub(super) fn read_regular_file(path: &Path) -> io::Result<String> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    read_text(File::open(path)?)
}

pub(super) fn read_text(reader: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    reader
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(io::Error::other(format!(
            "it is over the file size limit of {limit} MiB"
        )));
    }
    syntax::decode(&bytes).map_err(|error| io::Error::other(error.to_string()))
}
