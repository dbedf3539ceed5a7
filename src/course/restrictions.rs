//! The rules of an exercise: its language, its macros, and how deep its loops may nest.

use std::time::Duration;

use super::measure;
use crate::error::{Error, Result};
use crate::ir::{Language, Program, Span};
use crate::limit::Deadline;
use crate::syntax::{Macro, name_in_prelude, prelude_calls, strictness};

/// What a list of macros or of functions takes besides their names.
const ALL: &str = "all";
const NONE: &str = "none";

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
    /// The only functions of the prelude that it may call, itself or through another file.
    pub prelude: Option<Vec<String>>,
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
        self.enforce_prelude(program)?;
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

    fn enforce_prelude(&self, program: &Program) -> Result<()> {
        let Some(allowed) = &self.prelude else {
            return Ok(());
        };
        let barred = prelude_calls(program).filter(|(name, _)| {
            !allowed
                .iter()
                .any(|it| name_in_prelude(it) == name_in_prelude(name))
        });
        match barred.min_by_key(|(_, span)| (span.source, span.start)) {
            Some((name, span)) if span.source == 0 => Err(breach(
                span,
                format!("calls the prelude's `{name}`, which is not allowed"),
            )),
            Some((name, span)) => Err(Error::BadInput(format!(
                "line {} of {} calls the prelude's `{name}`, which is not allowed",
                span.line, program.sources[span.source as usize].name
            ))),
            None => Ok(()),
        }
    }

    fn allows(&self, kind: Macro) -> bool {
        self.allow.iter().flatten().any(|&allowed| allowed == kind)
    }
}

/// The macros that `--allow` names.
pub(crate) fn macros_named(names: &[String]) -> std::result::Result<Vec<Macro>, String> {
    let mut macros = Vec::new();
    for name in names {
        match &*name.trim().to_lowercase() {
            ALL => macros.extend(Macro::all()),
            NONE => {}
            name => macros.push(name.parse()?),
        }
    }
    Ok(macros)
}

/// The functions that `--prelude` names.
pub(crate) fn prelude_named(names: &[String]) -> std::result::Result<Vec<String>, String> {
    let names = names
        .iter()
        .map(|name| name.trim())
        .filter(|name| !name.eq_ignore_ascii_case(NONE));
    let known = |name: &str| match name_in_prelude(name) {
        Some(_) => Ok(name.to_owned()),
        None => Err(format!("`{name}` is not a function of the prelude")),
    };
    names.map(known).collect()
}

fn breach(span: Span, what: String) -> Error {
    Error::BadInput(format!(
        "line {} of the submission {what}",
        span.line.max(1)
    ))
}
