//! Marking one submission, in the child process.

use std::ffi::OsString;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::confine::Confined;
use super::row::Row;
use crate::check::{CheckOptions, check};
use crate::cli::restrictions::Restrictions;
use crate::cli::{Error, ReadFlags, Result, flags, load, measure};
use crate::limit::Deadline;
use crate::{cfg, syntax};

// Paths travel as `OsString`, since serde refuses a `PathBuf` that is not Unicode.

/// What all the submissions are held to.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Exercise {
    pub reference_path: OsString,
    pub reference_text: String,
    pub arity: usize,
    /// In decimal.
    pub bound: Option<String>,
    pub read: ReadFlags,
    pub restrictions: Restrictions,
}

#[derive(Debug, Serialize, Deserialize)]
pub(in crate::cli) struct Task {
    pub(super) exercise: Exercise,
    pub(super) submission: OsString,
    pub(super) has_own_folder: bool,
}

impl Task {
    pub fn mark(&self, deadline: &Deadline) -> Row {
        let mut row = Row::new(self.submission.as_ref());
        if let Err(error) = self.fill(&mut row, deadline) {
            row.refuse(&error);
        }
        row
    }

    fn fill(&self, row: &mut Row, deadline: &Deadline) -> Result<()> {
        let Exercise {
            reference_path,
            reference_text,
            arity,
            bound,
            read,
            restrictions,
        } = &self.exercise;
        let reference_path = Path::new(reference_path);
        let files = Confined::new(
            &row.file,
            self.submission.as_ref(),
            reference_path,
            self.has_own_folder,
        );
        let program = syntax::parse(
            &row.file,
            &files.submission_text()?,
            &read.options(),
            &files,
        )?
        .program;
        let submission = cfg::lower(&program);
        row.size = Some(measure::size(&program));
        row.loop_depth = measure::loop_depth(&program, &deadline.share(0.2));
        restrictions.enforce(&program, deadline)?;

        let reference = cfg::lower(&load::parse(reference_path, reference_text, read)?.program);
        let options = CheckOptions {
            bound: bound
                .as_deref()
                .map(flags::natural)
                .transpose()
                .map_err(Error::BadInput)?,
            arity: Some(*arity),
            timeout: deadline.remaining(),
            ..CheckOptions::default()
        };
        row.record(check(&reference, &submission, &options));
        Ok(())
    }
}
