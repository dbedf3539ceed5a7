//! An exercise's flags as data, as a sheet, a link or another process gives them.

use serde::{Deserialize, Serialize};

use super::{Exercise, Restrictions, macros_named, prelude_named};
use crate::check::CheckOptions;
use crate::error::{Error, Result};
use crate::ir::names::natural;
use crate::ir::{Cfg, Language};
use crate::kernel::Premise;
use crate::syntax::{MAX_INPUT_INDEX, ReadOptions};

/// Each field means what the flag of its name does.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assume: Option<String>,
    #[serde(alias = "where-defined")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub where_defined: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arity: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<Natural>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub language: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub allow: Option<Names>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prelude: Option<Names>,
    #[serde(alias = "max-depth")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_depth: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inputs: Option<Names>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub convention: Option<Names>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a list of names, or one text with commas between them"
)]
pub(crate) enum Names {
    List(Vec<String>),
    WithCommas(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a natural number")]
pub(crate) enum Natural {
    Small(u64),
    Digits(String),
}

impl Names {
    pub fn to_vec(&self) -> Vec<String> {
        match self {
            Self::List(names) => names.clone(),
            Self::WithCommas(text) => text.split(',').map(|it| it.trim().to_owned()).collect(),
        }
    }
}

impl Settings {
    /// With each gap filled from `defaults`.
    pub fn or(self, defaults: Self) -> Self {
        Self {
            assume: self.assume.or(defaults.assume),
            where_defined: self.where_defined.or(defaults.where_defined),
            arity: self.arity.or(defaults.arity),
            bound: self.bound.or(defaults.bound),
            language: self.language.or(defaults.language),
            allow: self.allow.or(defaults.allow),
            prelude: self.prelude.or(defaults.prelude),
            max_depth: self.max_depth.or(defaults.max_depth),
            from: self.from.or(defaults.from),
            inputs: self.inputs.or(defaults.inputs),
            output: self.output.or(defaults.output),
            convention: self.convention.or(defaults.convention),
        }
    }

    pub fn read_options(&self) -> Result<ReadOptions> {
        let conventions = self.convention.iter().flat_map(Names::to_vec);
        let conventions: std::result::Result<_, String> =
            conventions.map(|name| name.parse()).collect();
        Ok(ReadOptions {
            from: self.from.as_deref().map(language).transpose()?,
            inputs: self.inputs.as_ref().map(Names::to_vec),
            output: self.output.clone(),
            conventions: conventions.map_err(Error::bad_input)?,
        })
    }

    pub fn restrictions(&self) -> Result<Restrictions> {
        let allow = self
            .allow
            .as_ref()
            .map(|names| macros_named(&names.to_vec()));
        let prelude = self
            .prelude
            .as_ref()
            .map(|names| prelude_named(&names.to_vec()));
        Ok(Restrictions {
            language: self.language.as_deref().map(language).transpose()?,
            allow: allow.transpose().map_err(Error::bad_input)?,
            prelude: prelude.transpose().map_err(Error::bad_input)?,
            max_depth: self.max_depth,
        })
    }

    pub fn question(&self) -> Result<CheckOptions> {
        let bound = self.bound.as_ref().map(|bound| match bound {
            Natural::Small(number) => Ok((*number).into()),
            Natural::Digits(text) => natural(text)
                .map_err(|expected| Error::bad_input(format!("the bound `{text}`: {expected}"))),
        });
        if self
            .arity
            .is_some_and(|arity| !(1..=MAX_INPUT_INDEX).contains(&arity))
        {
            return Err(Error::bad_input(format!(
                "the arity must be from 1 to {MAX_INPUT_INDEX}"
            )));
        }
        Ok(CheckOptions {
            bound: bound.transpose()?,
            arity: self.arity,
            premise: Premise {
                assumption: self.assume.as_deref().map(str::parse).transpose()?,
                where_defined: self.where_defined == Some(true),
            },
            ..CheckOptions::default()
        })
    }

    pub fn exercise(&self, reference: Cfg) -> Result<Exercise> {
        Ok(Exercise::new(
            reference,
            self.question()?,
            self.restrictions()?,
        ))
    }
}

fn language(name: &str) -> Result<Language> {
    Language::of_keyword(name.trim()).ok_or_else(|| {
        let names: Vec<_> = Language::all().map(Language::keyword).collect();
        Error::bad_input(format!(
            "`{name}` is not a language; these are: {}",
            names.join(", ")
        ))
    })
}
