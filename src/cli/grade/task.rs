//! Marking one submission, in the child process.

use std::ffi::OsString;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::confine::Confined;
use crate::cli::flags::{self, RestrictionFlags};
use crate::cli::{Error, ReadFlags, Result, load};
use crate::course::{Exercise, Row, Submission};
use crate::limit::Deadline;
use crate::{ir, syntax};

// Paths travel as `OsString`, since serde refuses a `PathBuf` that is not Unicode.

/// An [`Exercise`] in a form that can be sent to a child.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Setting {
    /// Empty if the reference is a formula.
    pub reference_path: OsString,
    pub reference_text: String,
    pub arity: usize,
    /// In decimal.
    pub bound: Option<String>,
    pub read: ReadFlags,
    pub restrictions: RestrictionFlags,
}

#[derive(Debug, Serialize, Deserialize)]
pub(in crate::cli) struct Task {
    pub(super) setting: Setting,
    pub(super) submission: OsString,
    pub(super) has_own_folder: bool,
}

impl Task {
    pub fn mark(&self, deadline: &Deadline) -> Result<Row> {
        let (setting, path) = (&self.setting, Path::new(&self.submission));
        let name = path.display().to_string();
        let files = Confined::new(
            &name,
            path,
            setting.reference_path.as_ref(),
            self.has_own_folder,
        );
        let submission = files.submission_text().and_then(|text| {
            let (parsed, options) =
                syntax::parse_among_others(&name, &text, &setting.read.options(), &files)?;
            Ok(Submission {
                parsed,
                options,
                files: &files,
            })
        });
        Ok(setting.exercise()?.mark(name, submission, deadline))
    }
}

impl Setting {
    fn exercise(&self) -> Result<Exercise> {
        let reference = reference(
            self.reference_path.as_ref(),
            &self.reference_text,
            &self.read,
        )?;
        let bound = self.bound.as_deref().map(flags::natural).transpose();
        Ok(Exercise {
            reference: ir::lower_owned(reference.program),
            arity: self.arity,
            bound: bound.map_err(Error::bad_input)?,
            restrictions: self.restrictions.rules(),
        })
    }
}

/// Reads the reference, which is a formula if it has no path.
pub(super) fn reference(path: &Path, text: &str, flags: &ReadFlags) -> Result<syntax::Parsed> {
    match path.as_os_str().is_empty() {
        true => Ok(syntax::parse_formula("--formula", text)?),
        false => Ok(load::parse_among_others(path, text, flags)?.0),
    }
}
