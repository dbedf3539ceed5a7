//! Flags and argument types that several commands share.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use num_bigint::BigUint;

use crate::limit::Deadline;
use crate::syntax::{Language, ReadOptions};

const LANGUAGES: [(&str, Language); 6] = [
    ("s", Language::S),
    ("loop", Language::Loop),
    ("while", Language::While),
    ("goto", Language::Goto),
    ("pr", Language::Pr),
    ("mu", Language::Mu),
];

// Flag groups have plain comments, since clap would show a doc comment as the command's help.

// How to read a file that follows no convention.
#[derive(Clone, Debug, Default, clap::Args)]
pub(super) struct ReadFlags {
    /// Read the text as this language, whatever it looks like
    #[arg(long, value_name = "LANGUAGE", value_parser = language(), ignore_case = true)]
    pub from: Option<Language>,

    /// The variables that receive the inputs, in order
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub inputs: Option<Vec<String>>,

    /// The variable that holds the result
    #[arg(long, value_name = "R")]
    pub output: Option<String>,
}

#[derive(Clone, Copy, Debug, clap::Args)]
pub(super) struct TimeoutFlag {
    /// Give up with `unknown` after this long
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
}

impl ReadFlags {
    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            from: self.from,
            inputs: self.inputs.clone(),
            output: self.output.clone(),
        }
    }

    /// The flags as they would be typed.
    pub fn arguments(&self) -> Vec<String> {
        let from = LANGUAGES
            .iter()
            .find(|(_, language)| Some(*language) == self.from);
        let flags = [
            ("--from", from.map(|(name, _)| (*name).to_owned())),
            (
                "--inputs",
                self.inputs.as_ref().map(|names| names.join(",")),
            ),
            ("--output", self.output.clone()),
        ];
        let given = flags
            .into_iter()
            .filter_map(|(flag, value)| Some([flag.to_owned(), value?]));
        given.flatten().collect()
    }
}

impl TimeoutFlag {
    /// The deadline of work that starts now.
    pub fn deadline(self) -> Deadline {
        Deadline::after(self.timeout)
    }
}

/// Reads a language's name. Use it with `ignore_case = true`.
pub(super) fn language() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(LANGUAGES.map(|(name, _)| name))
        .try_map(|name| language_named(&name).ok_or("no such language"))
}

pub(super) fn language_named(name: &str) -> Option<Language> {
    let mut languages = LANGUAGES.into_iter();
    let (_, language) = languages.find(|(known, _)| known.eq_ignore_ascii_case(name))?;
    Some(language)
}

/// Reads a natural number of any size.
pub(super) fn natural(text: &str) -> Result<BigUint, String> {
    let is_decimal = text.bytes().all(|byte| byte.is_ascii_digit());
    let number = text.parse().ok().filter(|_| is_decimal);
    number.ok_or_else(|| "expected a natural number: 0, 1, 2, …".to_owned())
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err("expected a number of seconds above 0".to_owned()),
    }
}
