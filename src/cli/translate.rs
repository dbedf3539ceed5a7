//! `simeq translate`.

use std::path::PathBuf;

use clap::ValueEnum;

use super::check::status_of;
use super::{Error, ReadFlags, Result, Status, TimeoutFlag, backstop, flags, load, output, save};
use crate::api::ReportText;
use crate::check::{CheckOptions, check};
use crate::ir::{self, Cfg, Language, Program};
use crate::limit::Deadline;
use crate::syntax::{self, NoFiles, Notation, ReadOptions};
use crate::translate::{Refusal, Style, TranslateOptions, translate};

/// Translate a program into another language, or expand its macros
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The program, or `-` for stdin
    file: PathBuf,

    /// The target language; `pr` never contains μ, and `mu` may
    #[arg(long, value_name = "LANGUAGE", value_parser = flags::language(), ignore_case = true)]
    to: Language,

    /// How much of the source's vocabulary to keep
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    style: StyleFlag,

    /// Expand every macro but these, such as `goto,copy`
    #[arg(long, value_name = "MACROS", value_delimiter = ',', value_parser = flags::macro_name, conflicts_with = "normal_form")]
    allow: Vec<String>,

    /// How to spell the instructions
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    notation: NotationFlag,

    /// What kind of text to print [default: by the extension of -o, and else text]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,

    /// Use exactly one WHILE (with `--to while`) or one μ (with `--to mu`)
    #[arg(long, conflicts_with = "clock")]
    normal_form: bool,

    /// Run the source for this many steps, and give 0 if it has not halted
    #[arg(long, value_name = "EXPR")]
    clock: Option<String>,

    /// Read the translation back, and check it against the source
    #[arg(long)]
    verify: bool,

    /// Write to this file, whole or not at all
    #[arg(short = 'o', value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    read: ReadFlags,

    #[command(flatten)]
    timeout: TimeoutFlag,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum StyleFlag {
    /// Only the textbook's instructions
    #[default]
    Strict,
    /// Macros, functions and names, and PR as equations
    Readable,
    /// PR and μPR as `Cn[…]`, `Pr[…]` and `Mn[…]`
    Terms,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum NotationFlag {
    /// `Y <- Y + 1` and `!=`
    #[default]
    Plain,
    /// `Y ← Y + 1` and `≠`
    Book,
    /// `x0 := x0 + 1;` and `LOOP x1 DO`
    #[value(alias = "schöning", alias = "schoning")]
    Schoening,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(super) enum Format {
    /// A program that simeq reads
    #[default]
    Text,
    /// A `tabbing` environment for a handout
    #[value(alias = "tex")]
    Latex,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let format = save::format(self.format, self.out.as_deref())?;
        if !self.allow.is_empty() && !matches!(self.style, StyleFlag::Strict) {
            return Err(Error::bad_input(
                "`--allow` goes only with `--style strict`",
            ));
        }
        self.timeout.start();
        let source = load::graph(&self.file, &self.read)?;
        let deadline = backstop::deadline();
        let options = self.options(&deadline)?;
        let program = match translate(&source, &options) {
            Ok(program) => program,
            Err(refusal) => return refuse(refusal),
        };
        let text = match format {
            Format::Text => syntax::print(&program, options.notation),
            Format::Latex => syntax::print_latex(&program, options.notation),
        };
        let status = match self.verify {
            true => self.verify(
                &source,
                &syntax::print(&program, options.notation),
                &deadline,
            )?,
            false => Status::Success,
        };
        // A clock that is too short differs from the source, and is still what was asked for.
        if status != Status::No || self.clock.is_some() {
            save::to_file_or_stdout(self.out.as_deref(), &text)?;
        }
        Ok(status)
    }

    fn verify(&self, source: &Cfg, text: &str, deadline: &Deadline) -> Result<Status> {
        let translation = read_back(text)?;
        let options = CheckOptions {
            timeout: deadline.remaining(),
            ..CheckOptions::default()
        };
        let report = check(source, &translation, &options);
        let details = ReportText {
            report: &report,
            names: [&load::name(&self.file), "the translation"],
        };
        output::remark(format!("{} {details}", report.verdict).trim_end());
        Ok(status_of(report.verdict))
    }

    fn options(&self, deadline: &Deadline) -> Result<TranslateOptions> {
        let clock = self.clock.as_deref().map(|clock| self.read_clock(clock));
        Ok(TranslateOptions {
            to: self.to,
            style: match self.style {
                StyleFlag::Strict => Style::Strict,
                StyleFlag::Readable => Style::Readable,
                StyleFlag::Terms => Style::Terms,
            },
            allow: flags::macros(&self.allow),
            notation: match self.notation {
                NotationFlag::Plain => Notation::Plain,
                NotationFlag::Book => Notation::Book,
                NotationFlag::Schoening => Notation::Schoening,
            },
            normal_form: self.normal_form,
            clock: clock.transpose()?,
            timeout: deadline.remaining(),
        })
    }

    /// The clock is read as a program of one line, over the same inputs as the source.
    fn read_clock(&self, expression: &str) -> Result<Program> {
        let options = ReadOptions {
            inputs: self.read.inputs.clone(),
            output: Some("steps".to_owned()),
            ..ReadOptions::default()
        };
        let text = format!("steps <- {expression}");
        let parsed = syntax::parse("--clock", &text, &options, &NoFiles)?;
        output::diagnostics(&parsed.warnings);
        Ok(parsed.program)
    }
}

/// The graph of a printed translation, which needs no other file.
pub(super) fn read_back(text: &str) -> Result<Cfg> {
    let parsed = syntax::parse("the translation", text, &ReadOptions::default(), &NoFiles)?;
    Ok(ir::lower_owned(parsed.program))
}

impl Format {
    /// A program that simeq has written as text, in this format.
    pub fn apply(self, text: String) -> Result<String> {
        Ok(match self {
            Self::Text => text,
            Self::Latex => syntax::print_latex(&text.parse()?, Notation::Plain),
        })
    }
}

fn refuse(refusal: Refusal) -> Result<Status> {
    const CLOCK: &str = "`--clock EXPR` gives the LOOP program that runs it for EXPR steps";
    let (word, status) = match refusal {
        Refusal::Limit(limit) => return Err(limit.into()),
        Refusal::Fault(fault) => return Err(fault.into()),
        Refusal::NoNormalForm => {
            return Err(Error::bad_input(
                "`--normal-form` needs `--to while` or `--to mu`",
            ));
        }
        Refusal::NoTerms => {
            return Err(Error::bad_input(
                "`--style terms` needs `--to pr` or `--to mu`",
            ));
        }
        Refusal::NoOracles => return Err(Error::bad_input(refusal)),
        Refusal::Partial { .. } => ("no translation", Status::No),
        Refusal::NoBound { .. } => ("unknown", Status::Unknown),
    };
    output::remark(format_args!("{word}: {refusal}"));
    output::note(CLOCK);
    Ok(status)
}
