//! A sheet as it lies on disk, with its references.

use std::ffi::OsString;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::disk::Disk;
use super::{Error, Result, load, output};
use crate::course::sheet::{Sheet, Stamp};
use crate::course::{Exercise, Settings};
use crate::ir::lower_owned;
use crate::syntax::{self, Parsed};

/// An [`Exercise`] in a form that can be sent to a child. The path travels as `OsString`, since
/// serde refuses a `PathBuf` that is not Unicode.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Setting {
    /// Empty if the reference is a formula.
    pub reference_path: OsString,
    pub reference_text: String,
    pub settings: Settings,
}

impl Setting {
    pub fn reference(&self) -> Result<Parsed> {
        let (path, text) = (Path::new(&self.reference_path), &self.reference_text);
        if self.reference_path.is_empty() {
            return Ok(syntax::parse_formula("--formula", text)?);
        }
        let (name, options) = (load::name(path), self.settings.read_options()?);
        Ok(syntax::parse_among_others(&name, text, &options, &Disk::around(&name, path))?.0)
    }

    pub fn exercise(&self) -> Result<Exercise> {
        Ok(self
            .settings
            .exercise(lower_owned(self.reference()?.program))?)
    }
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

/// The sheet, and the setting of each exercise. `defaults` holds for those that do not say otherwise.
pub(super) fn read(path: &Path, defaults: &Settings) -> Result<(Sheet, Vec<Setting>)> {
    let text = load::text(path)?;
    let refuse = |why: &dyn std::fmt::Display| {
        Error::bad_input(format!(
            "{}: {}",
            load::name(path),
            why.to_string().trim_end()
        ))
    };
    let stamp: Stamp = toml::from_str(&text).map_err(|it| refuse(&it))?;
    stamp.require_known().map_err(|it| refuse(&it))?;
    let mut sheet: Sheet = toml::from_str(&text).map_err(|it| refuse(&it))?;
    sheet.validate().map_err(|it| refuse(&it))?;
    let mut settings = Vec::new();
    for exercise in &mut sheet.exercises {
        exercise.settings = std::mem::take(&mut exercise.settings).or(defaults.clone());
        let setting = || {
            let reference = exercise
                .reference
                .as_ref()
                .map(|it| path.parent().unwrap_or(path).join(it));
            let setting = Setting {
                reference_text: reference
                    .as_deref()
                    .map(load::text)
                    .transpose()?
                    .or(exercise.formula.clone())
                    .unwrap_or_default(),
                reference_path: reference.unwrap_or_default().into(),
                settings: exercise.settings.clone(),
            };
            output::diagnostics(&setting.reference()?.warnings);
            setting.settings.read_options()?;
            setting.exercise().map(|_| setting)
        };
        settings.push(setting().map_err(|error| match error {
            Error::NoAnswer(why) => refuse(&format!("in the exercise `{}`: {why}", exercise.name)),
            other => other,
        })?);
    }
    Ok((sheet, settings))
}
