//! From the paths on the command line to programs.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use super::disk::{self, Disk};
use super::{Error, ReadFlags, Result, backstop, output};
use crate::ir::{self, Cfg, Program};
use crate::syntax::{self, Parsed};

/// Files with these extensions often lie among programs, and are none.
const DOCUMENTS: [&str; 8] = ["md", "pdf", "tex", "csv", "tsv", "json", "jsonl", "toml"];

/// Reads a file, or stdin for `-`, and prints its warnings.
pub(super) fn program(path: &Path, flags: &ReadFlags) -> Result<Program> {
    let Parsed {
        program, warnings, ..
    } = parsed(path, flags)?;
    output::diagnostics(&warnings);
    Ok(program)
}

pub(super) fn graph(path: &Path, flags: &ReadFlags) -> Result<Cfg> {
    let _pause = backstop::while_reading();
    Ok(ir::lower_owned(program(path, flags)?))
}

/// Reads the text of `--formula`, and prints its warnings.
pub(super) fn formula(text: &str) -> Result<Cfg> {
    let parsed = syntax::parse_formula("--formula", text)?;
    output::diagnostics(&parsed.warnings);
    Ok(ir::lower_owned(parsed.program))
}

/// Like [`program`], but prints nothing.
pub(super) fn parsed(path: &Path, flags: &ReadFlags) -> Result<Parsed> {
    parse(path, &text(path)?, flags)
}

/// Parses the text of the file at `path`, beside which are the files that it may call.
pub(super) fn parse(path: &Path, text: &str, flags: &ReadFlags) -> Result<Parsed> {
    let _pause = backstop::while_reading();
    let name = name(path);
    let files = Disk::around(&name, path);
    Ok(syntax::parse(&name, text, &flags.options(), &files)?)
}

/// Like [`parse`], for one of several files. Says whether it has the output, if one is named.
pub(super) fn parse_among_others(
    path: &Path,
    text: &str,
    flags: &ReadFlags,
) -> Result<(Parsed, bool)> {
    let _pause = backstop::while_reading();
    let name = name(path);
    let files = Disk::around(&name, path);
    let (parsed, used) = syntax::parse_among_others(&name, text, &flags.options(), &files)?;
    Ok((parsed, used.output.is_some()))
}

/// Catches an `--output` that none of many files so much as mentions, without parsing them.
pub(super) fn require_mention(flags: &ReadFlags, paths: &[PathBuf]) -> Result<()> {
    let Some(name) = &flags.output else {
        return Ok(());
    };
    let key = ir::variable_key(name.trim());
    let mentions = |path: &PathBuf| {
        let text = disk::read_regular_file(path).unwrap_or_default();
        let mut words = text.split(|c: char| !c.is_alphanumeric() && !"_{}'".contains(c));
        is_stream(path) || words.any(|word| ir::variable_key(word) == key)
    };
    match ir::names::is_conventional(&key) || paths.iter().any(mentions) {
        true => Ok(()),
        false => Err(no_such_output(name)),
    }
}

pub(super) fn no_such_output(name: &str) -> Error {
    Error::bad_input(format!(
        "the output `{name}` is not a variable or a function of any of the files"
    ))
}

/// The text of a file, or of stdin for `-`, in any of the encodings that simeq reads.
pub(super) fn text(path: &Path) -> Result<String> {
    static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    let _pause = match is_stream(path) {
        true => Some(backstop::pause()),
        false => backstop::while_reading(),
    };
    let text = if !is_stdin(path) {
        File::open(path).and_then(disk::read_text)
    } else if STDIN_TAKEN.swap(true, Ordering::Relaxed) {
        // A second reading would give the empty program.
        return Err(Error::bad_input("only one file can be `-`"));
    } else {
        disk::read_text(io::stdin().lock())
    };
    text.map_err(|error| Error::file("read", Path::new(&name(path)), &error))
}

/// What messages call the file.
pub(super) fn name(path: &Path) -> String {
    if is_stdin(path) {
        "<stdin>".to_owned()
    } else {
        path.display().to_string()
    }
}

pub(super) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether reading it takes as long as whoever is at its other end.
pub(super) fn is_stream(path: &Path) -> bool {
    is_stdin(path) || !path.is_file()
}

/// The paths, with each folder replaced by the files in it that may be programs.
pub(super) fn programs_under(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let is_document = |path: &Path| {
        let extension = path.extension().unwrap_or_default();
        DOCUMENTS
            .iter()
            .any(|kind| extension.eq_ignore_ascii_case(kind))
    };
    files_under(paths, |path| path.is_file() && !is_document(path))
}

/// The paths, with each folder replaced by what `keep` accepts in it at any depth, in order of
/// name. Inside a folder, hidden files are left out and links to folders are not followed.
pub(super) fn files_under(paths: &[PathBuf], keep: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if is_stdin(path) || !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let before = files.len();
        let mut folders = vec![path.clone()];
        while let Some(folder) = folders.pop() {
            let entries = disk::entries(&folder);
            for entry in entries.map_err(|error| Error::file("read", &folder, &error))? {
                if fs::symlink_metadata(&entry).is_ok_and(|found| found.is_dir()) {
                    folders.push(entry);
                } else if keep(&entry) {
                    files.push(entry);
                }
            }
        }
        files[before..].sort();
    }
    if files.is_empty() {
        let folders: Vec<_> = paths.iter().map(|path| name(path)).collect();
        return Err(Error::bad_input(format!(
            "there are no programs in {}",
            folders.join(", ")
        )));
    }
    Ok(files)
}
