//! `simeq grade`.

mod args;
mod confine;
mod pool;
mod sheet;
mod task;

use std::path::PathBuf;

use super::sheet_file::{Setting, has_extension};
use super::{Error, Result, Status, backstop, load, output, save};
use crate::course::{Depth, Mark, table};
use crate::ir::lower_owned;
use args::Format;
use pool::Pool;
use task::Handed;

pub(super) use args::Args;
pub(super) use task::Task;

impl Args {
    pub fn run(mut self) -> Result<Status> {
        let format = save::format(self.format, self.destination.as_deref())?;
        if self.formula.is_none() && has_extension(&self.reference, "toml") {
            return self.mark_sheet(format);
        }
        if self.feedback.is_some() || self.worksheet.is_some() || format == Format::Gradescope {
            return Err(Error::bad_input(
                "--feedback, --worksheet and --format gradescope need a sheet, as in `simeq grade SHEET.toml PATH`",
            ));
        }
        if self.formula.is_some() {
            self.paths.insert(0, std::mem::take(&mut self.reference));
        }
        let is_submission = |path: &_| !confine::is_same_entry(path, &self.reference);
        let submissions = load::files_under(&self.paths, is_submission)?;
        self.check_paths(&submissions)?;
        let reference = self.formula.is_none().then(|| self.reference.clone());
        let files: Vec<_> = reference.into_iter().chain(submissions.clone()).collect();
        load::require_mention(&self.read, &files)?;
        // If the reference cannot be read in time here, it cannot be in any child.
        self.allowance.time.start();
        let (setting, arity) = self.setting(&submissions)?;
        backstop::stop();
        let own_folders = confine::have_own_folders(&submissions);
        let task = |it: usize| Task {
            setting: setting.clone(),
            handed: Handed::OnDisk {
                path: submissions[it].clone().into(),
                has_own_folder: own_folders[it],
            },
            depth: Depth::Measured,
        };
        let marks = Pool::new(self.allowance, self.jobs)?.marks(
            submissions.len(),
            task,
            self.allowance.time.duration(),
        );
        let rows: Vec<_> = marks.into_iter().map(Mark::into_row).collect();
        let text = match format {
            Format::Table => table::text(&rows, self.width()),
            Format::Csv => table::csv(&rows),
            Format::Json | Format::Gradescope => table::json(&rows),
        };
        save::to_file_or_stdout(self.destination.as_deref(), &text)?;
        output::remark(table::summary(&rows, arity));
        Ok(Status::Success)
    }

    /// With the arity that it comes to.
    fn setting(&self, submissions: &[PathBuf]) -> Result<(Setting, usize)> {
        let _pause = backstop::while_reading();
        let setting = Setting {
            reference_path: self.reference.clone().into(),
            reference_text: (self.formula.clone())
                .map_or_else(|| load::text(&self.reference), Ok)?,
            settings: self.settings(),
        };
        let reference = setting.reference()?;
        output::diagnostics(&reference.warnings);
        // A submission named `gcd.s` beside the reference would take the place of the prelude's.
        for called in reference.program.sources.iter().skip(1) {
            let name = &called.name;
            if submissions
                .iter()
                .any(|path| confine::is_same_entry(path, name.as_ref()))
            {
                let message = format!(
                    "the reference calls {name}, which is being marked; keep the two in different folders"
                );
                return Err(Error::bad_input(message));
            }
        }
        let arity = setting
            .settings
            .exercise(lower_owned(reference.program))?
            .arity();
        Ok((setting, arity))
    }

    /// Catches the teacher's mistakes before the long part.
    fn check_paths(&self, submissions: &[PathBuf]) -> Result<()> {
        for path in &self.paths {
            let found = path.symlink_metadata();
            found.map_err(|error| Error::file("read", path, &error))?;
        }
        let Some(destination) = &self.destination else {
            return Ok(());
        };
        let mut programs = submissions.iter().chain([&self.reference]);
        if programs.any(|program| confine::is_same_entry(program, destination)) {
            let name = destination.display();
            return Err(Error::bad_input(format!(
                "-o would overwrite {name}, which is being marked"
            )));
        }
        Ok(())
    }
}
