//! `simeq encode` and `simeq decode`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde_json::json;

use super::{Error, ReadFlags, Result, Status, TimeoutFlag, backstop, load, output};
use crate::limit::Deadline;
use crate::syntax::MAX_DIGITS;
use crate::theory::numbering::{Change, Listing, ProgramNumber, compact};

/// A longer number is printed in factored form.
const DECIMAL_DIGITS: usize = 10_000;
const RENAMINGS_SHOWN: usize = 12;

/// Print the number of a program
///
/// The number is Davis's: `[#I1, …, #Ik] - 1`, where `[a, b, …]` is 2^a * 3^b * …. It is printed in
/// decimal up to 10,000 digits, and beyond that in this factored form. A program that is not strict
/// S is translated first.
#[derive(Debug, clap::Args)]
pub(super) struct EncodeArgs {
    /// The program, or `-` for stdin
    file: PathBuf,

    /// Print the factored form, however short the number is
    #[arg(long, conflicts_with_all = ["decimal", "json", "numbering"])]
    factored: bool,

    /// Print the number in decimal, up to a million digits
    #[arg(long)]
    decimal: bool,

    /// Print both forms as JSON
    #[arg(long, conflicts_with_all = ["working", "numbering"])]
    json: bool,

    #[command(flatten)]
    flags: NumberingFlags,

    #[command(flatten)]
    read: ReadFlags,
}

/// Print the program that has a number
#[derive(Debug, clap::Args)]
pub(super) struct DecodeArgs {
    /// In decimal, as `[21, 46] - 1` or as `2^21 * 3^46 - 1`; `-` reads it from stdin
    #[arg(value_name = "N", required = true, allow_negative_numbers = true)]
    words: Vec<String>,

    #[command(flatten)]
    flags: NumberingFlags,
}

#[derive(Debug, clap::Args)]
struct NumberingFlags {
    /// Show the number of each instruction, and how they make up the whole
    #[arg(long, conflicts_with = "numbering")]
    working: bool,

    /// Use another numbering than Davis's
    #[arg(long, value_enum, ignore_case = true)]
    numbering: Option<Numbering>,

    #[command(flatten)]
    timeout: TimeoutFlag,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Numbering {
    /// The bytes of the text as digits in base 256, which `construct fixpoint` uses
    Compact,
}

impl EncodeArgs {
    pub fn run(self) -> Result<Status> {
        self.flags.timeout.start();
        match self.flags.numbering {
            Some(Numbering::Compact) => self.print_compact(),
            None => self.print_davis(),
        }?;
        Ok(Status::Success)
    }

    fn print_compact(&self) -> Result<()> {
        if !self.read.arguments().is_empty() {
            return Err(Error::bad_input(
                "a compact number holds only the text, and no flag for reading it",
            ));
        }
        let text = load::text(&self.file)?;
        output::diagnostics(&load::parse(&self.file, &text, &self.read)?.warnings);
        output::line(compact::encode(&text)?.to_string())
    }

    fn print_davis(&self) -> Result<()> {
        let listing = listing(&self.file, &self.read)?;
        let deadline = &backstop::deadline();
        let number = ProgramNumber::of(&listing)?;
        if number.instructions() < listing.0.len() {
            output::note(
                "an unlabelled `Y <- Y` has the number 0, so at the end of a program it leaves no \
                 trace. The book therefore lets no program end in one, and this is the number of \
                 the program without it, which computes the same.",
            );
        }
        if self.flags.working {
            output::print(working(&listing, &number, deadline)?)?;
        }
        let digits = if self.decimal {
            MAX_DIGITS
        } else {
            DECIMAL_DIGITS
        };
        let decimal = if self.factored {
            None
        } else {
            number.decimal(digits, deadline)?
        };
        match decimal {
            _ if self.json => {
                output::json(&json!({"number": decimal, "factored": number.factored(deadline)?}))
            }
            Some(decimal) => output::line(decimal),
            None if self.decimal => Err(crate::Error::TooLarge(format!(
                "the number is past the limit of {MAX_DIGITS} digits; without --decimal it is printed in factored form"
            )).into()),
            None => output::line(number.factored(deadline)?),
        }
    }
}

impl DecodeArgs {
    pub fn run(self) -> Result<Status> {
        self.flags.timeout.start();
        let text = match self.words.join(" ") {
            dash if dash == "-" => load::text(Path::new(&dash))?,
            typed => typed,
        };
        let deadline = backstop::deadline();
        let program = match self.flags.numbering {
            Some(Numbering::Compact) => compact::decode(&text)?,
            None => {
                let number = ProgramNumber::read(&text, &deadline)?;
                let listing = number.listing();
                if self.flags.working {
                    working(&listing, &number, &deadline)?
                } else {
                    listing.to_string()
                }
            }
        };
        if program.is_empty() {
            output::note("this is the empty program, which computes 0");
        }
        output::print(program)?;
        Ok(Status::Success)
    }
}

/// Reads a program as strict S, and says on stderr what that took.
pub(super) fn listing(path: &Path, flags: &ReadFlags) -> Result<Listing> {
    let program = load::program(path, flags)?;
    let (listing, change) = Listing::of(&program, &backstop::deadline())?;
    let name = load::name(path);
    match change {
        Change::Translated => output::note(format_args!(
            "{name} is not strict S, so what `simeq translate --to s` makes of it is used"
        )),
        Change::Renamed(names) if !names.is_empty() => {
            let shown = names.iter().take(RENAMINGS_SHOWN);
            let shown: Vec<_> = shown.map(|(old, new)| format!("{old} is {new}")).collect();
            let more = if names.len() > shown.len() {
                ", …"
            } else {
                ""
            };
            output::note(format_args!(
                "{name} is given the book's names: {}{more}",
                shown.join(", ")
            ));
        }
        Change::Renamed(_) => {}
    }
    Ok(listing)
}

/// The program, with the working in comments.
fn working(listing: &Listing, number: &ProgramNumber, deadline: &Deadline) -> Result<String> {
    let width = listing.lines().map(|line| line.len()).max().unwrap_or(0);
    let mut text =
        "# An instruction is <label, <kind, variable>>, where <x, y> = 2^x * (2y + 1) - 1.\n"
            .to_owned();
    for (line, instruction) in listing.lines().zip(&listing.0) {
        deadline.check()?;
        text += &format!("{line:width$}  # {}\n", instruction.working()?);
    }
    Ok(text
        + &format!(
            "# {} = {}\n",
            number.factored(deadline)?,
            number.powers(deadline)?
        ))
}
