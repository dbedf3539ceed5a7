//! Files that one command reads with the same flags. `--output` need fit only one of them.

use std::path::{Path, PathBuf};

use super::disk::Disk;
use super::{ReadFlags, Result, backstop, load, output};
use crate::check::Report;
use crate::course::Suspect;
use crate::ir::{Cfg, Program, lower_owned};
use crate::limit::Deadline;

pub(super) struct Together<'a> {
    flags: &'a ReadFlags,
    /// Each file so far, and whether it has the output.
    files: Vec<(PathBuf, bool)>,
}

impl<'a> Together<'a> {
    pub fn new(flags: &'a ReadFlags) -> Self {
        Self {
            flags,
            files: Vec::new(),
        }
    }

    /// Reads a file, and prints its warnings.
    pub fn program(&mut self, path: &Path) -> Result<Program> {
        let _pause = backstop::while_reading();
        let (parsed, has_output) = load::parse_among_others(path, &load::text(path)?, self.flags)?;
        output::diagnostics(&parsed.warnings);
        self.files.push((path.to_owned(), has_output));
        Ok(parsed.program)
    }

    pub fn graph(&mut self, path: &Path) -> Result<Cfg> {
        let _pause = backstop::while_reading();
        self.program(path).map(lower_owned)
    }

    /// Call this once all are read.
    pub fn require_output(&self) -> Result<()> {
        match &self.flags.output {
            Some(name) if !self.files.iter().any(|file| file.1) => Err(load::no_such_output(name)),
            _ => Ok(()),
        }
    }

    /// The flags that read this file by itself in the same way.
    pub fn flags_for(&self, path: &Path) -> ReadFlags {
        let mut flags = self.flags.clone();
        flags
            .output
            .take_if(|_| self.files.contains(&(path.to_owned(), false)));
        flags
    }

    /// Hands `work` one of the files, with all that is needed to read it again.
    pub fn as_suspect<T>(&self, path: &Path, cfg: &Cfg, work: impl FnOnce(&Suspect<'_>) -> T) -> T {
        let (options, files) = (
            &self.flags_for(path).options(),
            &Disk::around(&load::name(path), path),
        );
        work(&Suspect {
            cfg,
            options,
            files,
        })
    }

    /// Says how one of two programs that differ could be read so that they do not.
    pub fn show_other_reading(
        &self,
        programs: [&Cfg; 2],
        report: &Report,
        beside_json: bool,
        deadline: &Deadline,
    ) -> Result<()> {
        let [left, right] = programs;
        let mut suspects = self.files.iter().rev().zip([(right, left), (left, right)]);
        let found = suspects.find_map(|((path, _), (cfg, reference))| {
            let reading = self.as_suspect(path, cfg, |it| {
                it.other_reading(reference, report, deadline)
            })?;
            Some(format!("If {} is {reading}.", load::name(path)))
        });
        match found {
            Some(text) if beside_json => output::note(text),
            Some(text) => output::line(text)?,
            None => {}
        }
        Ok(())
    }
}
