//! A sheet of exercises, from what a class hands in to the marks that go back.

mod choice;
mod job;
mod marking;
mod naming;
mod pieces;
mod reading;
mod results;
mod roster;
mod worksheet;

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{Feedback, Names, Settings};
use crate::error::{Error, Result};

pub(crate) use job::Job;
pub(crate) use marking::{Pace, mark_class};
pub(crate) use reading::Work;
pub(crate) use results::Results;
pub(crate) use roster::{Class, Content, Entry, Person};
pub(crate) use worksheet::Worksheet;

/// The version of the format, which a sheet need not state.
const VERSION: u32 = 1;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Sheet {
    #[serde(default, rename = "version")]
    _version: Option<u32>,
    pub title: Option<String>,
    #[serde(default, rename = "exercise")]
    pub exercises: Vec<SheetExercise>,
}

/// All that is read of a sheet before its version is known.
#[derive(Deserialize)]
pub(crate) struct Stamp {
    version: Option<u32>,
}

#[derive(Debug, Deserialize)]
pub(crate) struct SheetExercise {
    pub name: String,
    /// What the student is asked to do.
    pub task: Option<String>,
    pub formula: Option<String>,
    /// A file, relative to the sheet.
    pub reference: Option<String>,
    #[serde(default = "one_point")]
    pub points: f64,
    /// Patterns for the names of the files that answer it.
    files: Option<Names>,
    pub feedback: Option<Feedback>,
    #[serde(flatten)]
    pub settings: Settings,
    #[serde(flatten)]
    unknown: BTreeMap<String, IgnoredAny>,
}

fn one_point() -> f64 {
    1.0
}

impl Stamp {
    pub fn require_known(&self) -> Result<()> {
        match self.version {
            None | Some(VERSION) => Ok(()),
            Some(other) => Err(Error::bad_input(format!(
                "it is a sheet of version {other}, and this simeq reads version {VERSION}"
            ))),
        }
    }
}

impl Sheet {
    /// Catches the slips that need no file to be seen.
    pub fn validate(&self) -> Result<()> {
        if self.exercises.is_empty() {
            return Err(Error::bad_input("it has no `[[exercise]]`"));
        }
        for (place, exercise) in self.exercises.iter().enumerate() {
            let is_repeated = self.exercises[..place]
                .iter()
                .any(|it| it.name.to_lowercase() == exercise.name.to_lowercase());
            let slip = match exercise.unknown.keys().next() {
                Some(key) => format!("has `{key}`, which is not a key of an exercise"),
                None if exercise.name.trim().is_empty() => "needs a name".to_owned(),
                None if is_repeated => "stands twice".to_owned(),
                None if exercise.formula.is_some() == exercise.reference.is_some() => {
                    "needs either `formula` or `reference`".to_owned()
                }
                None if !(0.0..=1e6).contains(&exercise.points) => {
                    "needs points from 0 to a million".to_owned()
                }
                None => continue,
            };
            return Err(Error::bad_input(format!(
                "the exercise `{}` {slip}",
                exercise.name
            )));
        }
        Ok(())
    }

    pub fn points(&self) -> f64 {
        sum(self.exercises.iter().map(|it| it.points))
    }
}

/// Rounded, so that 0.1 and 0.2 make 0.3.
fn sum(points: impl Iterator<Item = f64>) -> f64 {
    (points.fold(0.0, |sum, it| sum + it) * 1e6).round() / 1e6
}
