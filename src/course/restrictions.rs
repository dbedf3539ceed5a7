//! The rules of an exercise: its language, its macros, and how deep its loops may nest.

use std::time::Duration;

use super::measure;
use crate::error::{Error, Result};
use crate::ir::{Language, Program, Span};
use crate::limit::Deadline;
use crate::syntax::{Macro, strictness};

/// What an answer to an exercise may use. The default allows everything.
///
/// ```
/// use std::time::Duration;
/// use simeq::{Language, Macro, Program, Restrictions};
///
/// let program: Program = "LOOP X1\n Y <- Y + X2\n END".parse()?;
/// let mut rules = Restrictions::default();
/// rules.language = Some(Language::Loop);
/// let breach = rules.judge(&program, Duration::from_secs(10)).unwrap_err();
/// assert!(breach.to_string().starts_with("line 2 "));
///
/// rules.allow = Some(vec![Macro::Add]);
/// rules.judge(&program, Duration::from_secs(10))?;
/// # Ok::<(), simeq::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Restrictions {
    /// The language that it must be in, with no macro but those of `allow`.
    pub language: Option<Language>,
    /// The only macros that it may use.
    pub allow: Option<Vec<Macro>>,
    /// How deep its loops may nest, with macros and calls expanded.
    pub max_depth: Option<usize>,
}

impl Restrictions {
    /// Holds a program to the rules.
    ///
    /// # Errors
    ///
    /// [`Error::BadInput`] names the first line that breaks a rule. Finding the depth may reach
    /// a limit.
    pub fn judge(&self, program: &Program, timeout: Duration) -> Result<()> {
        self.enforce(program, &Deadline::after(timeout))
    }

    pub(crate) fn enforce(&self, program: &Program, deadline: &Deadline) -> Result<()> {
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
        self.allow.iter().flatten().any(|&allowed| allowed == kind)
    }
}

fn breach(span: Span, what: String) -> Error {
    Error::BadInput(format!(
        "line {} of the submission {what}",
        span.line.max(1)
    ))
}
