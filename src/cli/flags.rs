//! Flags and argument types that several commands share.

use std::ops::RangeInclusive;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use num_bigint::BigUint;

use super::backstop;
use crate::api::ProofText;
use crate::course::{Names, Natural, Settings, macros_named, prelude_named};
use crate::ir::Language;
pub(super) use crate::ir::names::natural;
use crate::kernel::{Certificate, Theorem};
use crate::limit::Deadline;
use crate::syntax::{Convention, MAX_INPUT_INDEX, Macro, ReadOptions};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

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

    /// The variable that holds the result, or the function of a PR or XML file
    #[arg(long, value_name = "R")]
    pub output: Option<String>,

    /// Follow a book where they disagree: davis, open-logic, wikipedia, kfoury or working
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = convention_name)]
    convention: Vec<String>,
}

#[derive(Clone, Copy, Debug, clap::Args)]
pub(super) struct TimeoutFlag {
    /// Give up with `unknown` after this long [default: 10, from when the files have been read]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

#[derive(Clone, Debug, Default, clap::Args)]
pub(super) struct RestrictionFlags {
    /// Refuse a submission (in `check`, B) that is not in this language, or uses a macro that --allow does not name
    #[arg(long, value_parser = language(), ignore_case = true)]
    language: Option<Language>,

    /// Refuse a submission that uses any macro but these, such as `goto,copy`, `all` or `none`
    #[arg(long, value_name = "MACROS", value_delimiter = ',', value_parser = macro_name)]
    allow: Option<Vec<String>>,

    /// Refuse a submission that calls any function of the prelude but these, such as `rem,quot` or `none`
    #[arg(long, value_name = "FUNCTIONS", value_delimiter = ',', value_parser = prelude_name)]
    prelude: Option<Vec<String>>,

    /// Refuse a submission whose loops nest deeper than this
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,
}

#[derive(Clone, Debug, clap::Args)]
pub(super) struct PremiseFlags {
    /// Compare only inputs that meet this condition in x1, x2, …, such as "x2 > 0"
    #[arg(long, value_name = "CONDITION")]
    pub assume: Option<String>,

    /// Compare only inputs on which the first program halts
    #[arg(long)]
    pub where_defined: bool,
}

/// The flags of a comparison, in the form that a sheet gives them too.
pub(super) fn settings(
    arity: Option<usize>,
    bound: Option<&BigUint>,
    premise: &PremiseFlags,
    restrictions: &RestrictionFlags,
    read: &ReadFlags,
) -> Settings {
    let keyword = |language: Language| language.keyword().to_owned();
    Settings {
        assume: premise.assume.clone(),
        where_defined: Some(premise.where_defined),
        arity,
        bound: bound.map(|it| Natural::Digits(it.to_string())),
        language: restrictions.language.map(keyword),
        allow: restrictions.allow.clone().map(Names::List),
        prelude: restrictions.prelude.clone().map(Names::List),
        max_depth: restrictions.max_depth,
        from: read.from.map(keyword),
        inputs: read.inputs.clone().map(Names::List),
        output: read.output.clone(),
        convention: (!read.convention.is_empty()).then(|| Names::List(read.convention.clone())),
    }
}

impl ReadFlags {
    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            from: self.from,
            inputs: self.inputs.clone(),
            output: self.output.clone(),
            conventions: self
                .convention
                .iter()
                .flat_map(|name| name.parse())
                .collect(),
        }
    }

    /// The flags as they would be typed.
    pub fn arguments(&self) -> Vec<String> {
        let flags = [
            (
                "--from",
                self.from.map(Language::keyword).map(str::to_owned),
            ),
            (
                "--inputs",
                self.inputs.as_ref().map(|names| names.join(",")),
            ),
            ("--output", self.output.clone()),
            (
                "--convention",
                Some(self.convention.join(",")).filter(|names| !names.is_empty()),
            ),
        ];
        let given = flags
            .into_iter()
            .filter_map(|(flag, value)| Some([flag.to_owned(), value?]));
        given.flatten().collect()
    }
}

impl TimeoutFlag {
    pub fn duration(self) -> Duration {
        self.timeout.unwrap_or(DEFAULT_TIMEOUT)
    }

    pub fn of(timeout: Duration) -> Self {
        Self {
            timeout: Some(timeout),
        }
    }

    pub fn given(self) -> Option<Duration> {
        self.timeout
    }

    pub fn counts_reading(self) -> bool {
        self.timeout.is_some()
    }

    /// Starts the command's clock. Once the files are read, [`backstop::deadline`] has what is left.
    pub fn start(self) {
        backstop::start(self.duration(), self.counts_reading());
    }

    /// The deadline of one of many jobs, which starts now.
    pub fn deadline(self) -> Deadline {
        Deadline::after(self.duration())
    }
}

/// Reads a language's name. Use it with `ignore_case = true`.
pub(super) fn language() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::all().map(Language::keyword))
        .try_map(|name| Language::of_keyword(&name).ok_or("no such language"))
}

pub(super) fn arity() -> RangedU64ValueParser<usize> {
    count(1..=MAX_INPUT_INDEX)
}

/// Reads a number in this range.
pub(super) fn count(range: RangeInclusive<usize>) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(*range.start() as u64..=*range.end() as u64)
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err("expected a number of seconds above 0".to_owned()),
    }
}

/// The macros that `--allow` names, each of which has passed [`macro_name`].
pub(super) fn macros(names: &[String]) -> Vec<Macro> {
    macros_named(names).unwrap_or_default()
}

fn convention_name(text: &str) -> Result<String, String> {
    Ok(text.parse::<Convention>()?.to_string())
}

pub(super) fn macro_name(text: &str) -> Result<String, String> {
    macros_named(&[text.to_owned()]).map(|_| text.to_owned())
}

fn prelude_name(text: &str) -> Result<String, String> {
    prelude_named(&[text.to_owned()]).map(|_| text.to_owned())
}

#[derive(Debug, clap::Args)]
pub(super) struct ProofFlags {
    /// Also print the proof, in the programs' own variables and lines
    #[arg(long)]
    pub proof: bool,

    /// Print only the proof, as LaTeX that needs no package
    #[arg(long, requires = "proof")]
    pub latex: bool,
}

impl ProofFlags {
    pub fn text(
        &self,
        theorem: Theorem<'_>,
        certificate: &Certificate,
        names: [&str; 2],
    ) -> String {
        let proof = ProofText::new(theorem, certificate, names);
        if self.latex {
            proof.latex()
        } else {
            proof.to_string()
        }
    }
}
