//! Which files a submission may read.
//!
//! It calls no file by its bare name. It may `USE` a file, or call its `S-Function`s, only
//! inside its folder, and only if that
//! folder is its own: one that holds no other submission, at any depth. The reference is barred
//! wherever it lies. Links are judged by where they lead, and the submission may itself be one.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::cli::disk::{self, Disk};
use crate::cli::error::cause;
use crate::error::{Error, Result};
use crate::syntax::{File, Files};

pub(super) struct Confined<'a> {
    submission: &'a Path,
    reference: &'a Path,
    /// Canonical.
    own_folder: Option<PathBuf>,
    disk: Disk,
}

/// For each submission, whether its folder is its own.
pub(super) fn have_own_folders(submissions: &[PathBuf]) -> Vec<bool> {
    let folders: Vec<_> = submissions.iter().map(|path| folder(path)).collect();
    let mut submissions_within = FxHashMap::<&Path, usize>::default();
    for around in folders
        .iter()
        .flatten()
        .flat_map(|folder| folder.ancestors())
    {
        *submissions_within.entry(around).or_default() += 1;
    }
    let is_own = |folder: &Option<PathBuf>| {
        folder
            .as_deref()
            .is_some_and(|it| submissions_within[it] == 1)
    };
    folders.iter().map(is_own).collect()
}

/// Whether two paths name one entry of one folder. A link is not the file that it leads to.
pub(super) fn is_same_entry(one: &Path, other: &Path) -> bool {
    one.file_name() == other.file_name() && folder(one) == folder(other)
}

impl<'a> Confined<'a> {
    pub fn new(
        name: &str,
        submission: &'a Path,
        reference: &'a Path,
        has_own_folder: bool,
    ) -> Self {
        Self {
            submission,
            reference,
            own_folder: folder(submission).filter(|_| has_own_folder),
            disk: Disk::around(name, submission),
        }
    }

    pub fn submission_text(&self) -> Result<String> {
        let path = self.submission;
        if path.is_symlink() && self.permit(path).is_err() {
            return Err(Error::bad_input(
                "it is a link to a file that is not the submission's own",
            ));
        }
        disk::read_regular_file(path).map_err(|error| Error::bad_input(cause(&error)))
    }

    fn permit(&self, path: &Path) -> std::result::Result<(), String> {
        let Some(folder) = &self.own_folder else {
            return Err(
                "a submission that shares its folder with others may use no other file".to_owned(),
            );
        };
        // One message for a missing file and a barred one, so that it tells nothing of the outside.
        if !fs::canonicalize(path).is_ok_and(|real| real.starts_with(folder)) {
            return Err("there is no such file in the submission's own folder".to_owned());
        }
        if identity(path) == identity(self.reference) {
            return Err("a submission may not use the reference".to_owned());
        }
        Ok(())
    }
}

impl Files for Confined<'_> {
    fn open(&self, from: &str, path: &str) -> std::result::Result<File, String> {
        self.permit(&self.disk.resolve(from, path))?;
        self.disk.open(from, path)
    }

    fn siblings(&self, _from: &str) -> Vec<String> {
        Vec::new()
    }

    fn libraries(&self, from: &str) -> Vec<String> {
        let is_own = self.own_folder.is_some();
        if is_own {
            self.disk.siblings(from)
        } else {
            Vec::new()
        }
    }
}

fn folder(file: &Path) -> Option<PathBuf> {
    fs::canonicalize(Path::new(".").join(file.parent()?)).ok()
}

/// The same for every name of a file, hard links included.
fn identity(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
}
