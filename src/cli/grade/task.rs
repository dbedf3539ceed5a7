//! Marking one submission, in the child process.

use std::ffi::OsString;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::confine::Confined;
use crate::cli::Result;
use crate::cli::sheet_file::Setting;
use crate::course::sheet::Work;
use crate::course::{Depth, Mark, Submission};
use crate::limit::Deadline;
use crate::syntax;

#[derive(Debug, Serialize, Deserialize)]
pub(in crate::cli) struct Task {
    pub(super) setting: Setting,
    pub(super) handed: Handed,
    pub(super) depth: Depth,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Handed {
    OnDisk {
        path: OsString,
        has_own_folder: bool,
    },
    InMemory(Work),
}

impl Task {
    pub(super) fn name(&self) -> String {
        match &self.handed {
            Handed::OnDisk { path, .. } => Path::new(path).display().to_string(),
            Handed::InMemory(work) => work.name.clone(),
        }
    }

    pub fn mark(&self, deadline: &Deadline) -> Result<Mark> {
        let (exercise, options) = (
            self.setting.exercise()?,
            self.setting.settings.read_options()?,
        );
        let (name, path, has_own_folder) = match &self.handed {
            Handed::InMemory(work) => {
                return Ok(work.mark(&exercise, &options, self.depth, deadline));
            }
            Handed::OnDisk {
                path,
                has_own_folder,
            } => (self.name(), Path::new(path), *has_own_folder),
        };
        let files = Confined::new(
            &name,
            path,
            self.setting.reference_path.as_ref(),
            has_own_folder,
        );
        let submission = files.submission_text().and_then(|text| {
            let (parsed, options) = syntax::parse_among_others(&name, &text, &options, &files)?;
            Ok(Submission {
                parsed,
                options,
                files: &files,
            })
        });
        Ok(exercise.mark(name, submission, self.depth, deadline))
    }
}
