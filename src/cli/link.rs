//! `simeq link`.

use std::path::PathBuf;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::json;

use super::{Error, Result, Status, output, sheet_file};
use crate::api::{LinkedExercise, Source};
use crate::course::{Feedback, Settings};
use crate::syntax::{NoFiles, Parsed, parse_among_others};

/// The page refuses a longer fragment. Its half of the format is `playground/src/link.ts`.
const MAX_FRAGMENT_BYTES: usize = 100_000;
const VERSION: &str = "v1.";

/// Print a link to the playground for each exercise of a sheet
///
/// A student who opens one sees the task, and is checked by the rules of `grade`. The page keeps the
/// reference out of sight, but the link holds it, so it is no secret.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The sheet
    #[arg(value_name = "SHEET.toml")]
    sheet: PathBuf,

    /// The address of the playground
    #[arg(long, value_name = "URL", default_value = "http://127.0.0.1:7460/")]
    site: String,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let (sheet, settings) = sheet_file::read(&self.sheet, &Settings::default())?;
        let mut lines = String::new();
        for (exercise, setting) in sheet.exercises.iter().zip(settings) {
            let refuse = |why: &str| {
                Error::bad_input(format!(
                    "the exercise `{}` fits in no link: {why}",
                    exercise.name
                ))
            };
            // Only the extension says something of the language.
            let extension = exercise
                .reference
                .as_ref()
                .map(|it| it.rsplit_once('.').map_or("", |it| it.1));
            let reference = extension.map(|it| Source {
                name: format!("reference.{it}"),
                text: setting.reference_text.clone(),
            });
            if let Some(Source { name, text }) = &reference {
                let alone =
                    parse_among_others(name, text, &setting.settings.read_options()?, &NoFiles);
                let called = |parsed: Parsed| {
                    Vec::from_iter(parsed.program.sources[1..].iter().map(|it| it.name.clone()))
                };
                if alone.ok().map(|it| called(it.0)) != Some(called(setting.reference()?)) {
                    return Err(refuse("its reference calls another file"));
                }
            }
            let linked = LinkedExercise {
                name: exercise.name.clone(),
                task: exercise.task.clone().unwrap_or_default(),
                formula: exercise.formula.clone(),
                reference,
                feedback: exercise.feedback.unwrap_or(Feedback::Lines),
            };
            let fragment = URL_SAFE_NO_PAD
                .encode(json!({"exercise": linked, "settings": setting.settings}).to_string());
            if fragment.len() + VERSION.len() > MAX_FRAGMENT_BYTES {
                return Err(refuse("it is too long"));
            }
            lines += &format!(
                "{}\t{}#{VERSION}{fragment}\n",
                exercise.name,
                self.site.split('#').next().unwrap_or_default()
            );
        }
        output::print(lines)?;
        Ok(Status::Success)
    }
}
