//! The rules of an exercise: its language, its macros, and how deep its loops may nest.

use serde::{Deserialize, Serialize};

use super::{Error, Result, flags, measure};
use crate::limit::Deadline;
use crate::syntax::{Language, Macro, Program, Span, strictness};

const ALL: &str = "all";
const NONE: &str = "none";

#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
pub(super) struct Restrictions {
    /// Refuse a submission (in `check`, B) that is not in this language, or uses a macro that --allow does not name
    #[arg(long, value_parser = flags::language(), ignore_case = true)]
    #[serde(with = "flags::language_by_name")]
    language: Option<Language>,

    /// Refuse a submission that uses any macro but these, such as `goto,copy`, `all` or `none`
    #[arg(long, value_name = "MACROS", value_delimiter = ',', value_parser = macro_name)]
    allow: Option<Vec<String>>,

    /// Refuse a submission whose loops nest deeper than this
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,
}

impl Restrictions {
    /// The error names the first line that breaks a rule.
    pub fn enforce(&self, program: &Program, deadline: &Deadline) -> Result<()> {
        if self.language.is_some() || self.allow.is_some() {
            self.enforce_language(program)?;
        }
        let Some(most) = self.max_depth else {
            return Ok(());
        };
        match measure::deeper_than(most, program, deadline)? {
            Some(span) => Err(breach(
                span,
                format!("nests loops deeper than --max-depth {most}"),
            )),
            None => Ok(()),
        }
    }

    fn enforce_language(&self, program: &Program) -> Result<()> {
        let language = self.language.unwrap_or(program.language);
        let found = strictness(program, language);
        if let Some((span, what)) = found.foreign {
            return Err(breach(
                span,
                format!("has {what}, so the program is not in {language}"),
            ));
        }
        match found
            .macros
            .into_iter()
            .find(|&(kind, _)| !self.allows(kind))
        {
            Some((kind, span)) => Err(breach(
                span,
                format!("uses the macro `{kind}`, which is not allowed"),
            )),
            None => Ok(()),
        }
    }

    fn allows(&self, kind: Macro) -> bool {
        let mut names = self.allow.iter().flatten();
        names.any(|name| name == ALL || name.parse() == Ok(kind))
    }
}

fn macro_name(text: &str) -> std::result::Result<String, String> {
    let name = text.trim().to_lowercase();
    if name != ALL && name != NONE {
        name.parse::<Macro>()?;
    }
    Ok(name)
}

fn breach(span: Span, what: String) -> Error {
    Error::BadInput(format!(
        "line {} of the submission {what}",
        span.line.max(1)
    ))
}
