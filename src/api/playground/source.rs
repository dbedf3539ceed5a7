//! The page's programs and numbers, as it sends them.

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Job;
use crate::api::without_oracles;
use crate::error::{Error, Result};
use crate::ir::{self, Cfg};
use crate::syntax::{self, Diagnostic, Diagnostics, NoFiles, Parsed, ReadOptions, Severity};

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
}

impl Job<'_> {
    /// With the options that were used, since the output may be only the other program's.
    pub(super) fn parse(
        &self,
        source: &Source,
    ) -> std::result::Result<(Parsed, ReadOptions), Diagnostics> {
        syntax::parse_among_others(&source.name, &source.text, &self.read, &NoFiles)
    }

    pub(super) fn graph(&self, source: &Source) -> Result<Cfg> {
        Ok(ir::lower_owned(self.parse(source)?.0.program))
    }

    pub(super) fn runnable(&self, source: &Source) -> Result<Cfg> {
        without_oracles(self.graph(source)?, &source.name)
    }

    pub(super) fn lint(&self, source: &Source) -> Value {
        let (language, found) = match self.parse(source) {
            Ok((parsed, _)) => (Some(parsed.program.language.to_string()), parsed.warnings),
            Err(errors) => (None, errors),
        };
        let problems: Vec<_> = found.iter().map(|found| source.problem(found)).collect();
        json!({"language": language, "problems": problems})
    }
}

impl Source {
    /// A finding as CodeMirror wants it, with places counted in UTF-16.
    fn problem(&self, found: &Diagnostic) -> Value {
        let place = |byte: usize| {
            self.text
                .get(..byte)
                .map_or(0, |text| text.encode_utf16().count())
        };
        let help = found.help.as_ref().map(|help| format!("\n{help}"));
        json!({
            "severity": match found.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Note => "info",
            },
            "from": place(found.range.start),
            "to": place(found.range.end),
            "message": found.message.clone() + &help.unwrap_or_default(),
        })
    }
}

pub(super) fn naturals(texts: &[String]) -> Result<Vec<BigUint>> {
    let natural = |text: &String| {
        ir::names::natural(text)
            .map_err(|expected| Error::bad_input(format!("`{text}`: {expected}")))
    };
    texts.iter().map(natural).collect()
}
