//! Flags and argument types that several commands share.

use std::ops::RangeInclusive;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use crate::limit::Deadline;
use crate::syntax::{Language, MAX_INPUT_INDEX, ReadOptions};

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
#[derive(Clone, Debug, Default, Serialize, Deserialize, clap::Args)]
pub(super) struct ReadFlags {
    /// Read the text as this language, whatever it looks like
    #[arg(long, value_name = "LANGUAGE", value_parser = language(), ignore_case = true)]
    #[serde(with = "language_by_name")]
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
        let flags = [
            ("--from", self.from.and_then(name_of).map(str::to_owned)),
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

fn name_of(language: Language) -> Option<&'static str> {
    let (name, _) = LANGUAGES.into_iter().find(|&(_, it)| it == language)?;
    Some(name)
}

/// Carries a language flag to a child process, without making serde part of the library's API.
pub(super) mod language_by_name {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Language, language_named, name_of};

    pub fn serialize<S: Serializer>(language: &Option<Language>, to: S) -> Result<S::Ok, S::Error> {
        language.and_then(name_of).serialize(to)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<Option<Language>, D::Error> {
        Ok(Option::<String>::deserialize(from)?
            .as_deref()
            .and_then(language_named))
    }
}

pub(super) fn arity() -> RangedU64ValueParser<usize> {
    count(1..=MAX_INPUT_INDEX)
}

/// Reads a number in this range.
pub(super) fn count(range: RangeInclusive<usize>) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(*range.start() as u64..=*range.end() as u64)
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
