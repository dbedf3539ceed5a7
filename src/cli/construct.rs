//! `simeq construct`.

use std::path::PathBuf;

use clap::Subcommand;
use num_bigint::BigUint;

use super::encode::listing;
use super::translate::Format;
use super::{ReadFlags, Result, Status, TimeoutFlag, backstop, flags, load, save};
use crate::ir::lower;
use crate::syntax::{MAX_ARITY, MAX_NESTING};
use crate::theory::construct::{self, Winner};

/// Print a program from the proofs: the universal program, a fixed point, and others
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    construction: Construction,

    /// Write to this file, whole or not at all
    #[arg(short = 'o', value_name = "FILE", global = true)]
    out: Option<PathBuf>,
}

#[derive(Debug, Subcommand)]
enum Construction {
    /// The S program that takes (x…, y), and runs the program with the number y on x…
    Universal(Simulated),

    /// The LOOP program that takes (x…, y, t), and says whether program y halts on x… within t steps
    Stp(Simulated),

    /// A program with its last inputs fixed
    Smn {
        /// The program, or `-` for stdin
        file: PathBuf,

        /// The values of its last inputs
        #[arg(value_name = "N", required = true, value_parser = flags::natural, allow_negative_numbers = true)]
        values: Vec<BigUint>,

        #[command(flatten)]
        source: Source,
    },

    /// The WHILE program that runs two programs by turns, and gives the value of the first to halt
    ///
    /// Each takes one step of its strict S form in turn, and A wins a tie.
    Dovetail {
        #[arg(value_name = "A", help = "The first program, or `-` for stdin")]
        first: PathBuf,

        #[arg(value_name = "B", help = "The second program")]
        second: PathBuf,

        /// Give 1 if A halts first and 0 if B does, instead of the value
        #[arg(long)]
        which: bool,

        #[command(flatten)]
        read: ReadFlags,

        #[command(flatten)]
        timeout: TimeoutFlag,
    },

    /// The LOOP program for f_N(x, y): y + 1, x + y, x * y, x ^ y, … for N = 0, 1, 2, 3, …
    Hyper {
        /// The level, which is also the depth of the program
        #[arg(value_name = "N", value_parser = flags::count(0..=MAX_NESTING - 1))]
        level: usize,
    },

    /// The WHILE program for Ackermann's function A(z, x, y) = f_z(x, y)
    Ackermann,

    /// The program that computes g(x…, e), where e is its own compact number
    ///
    /// `simeq encode --numbering compact` prints that number. Without a file, g(e) = e, and the
    /// result is a quine.
    #[command(visible_alias = "quine")]
    Fixpoint {
        /// A program for g, or `-` for stdin
        file: Option<PathBuf>,

        #[command(flatten)]
        source: Source,
    },
}

#[derive(Debug, clap::Args)]
struct Simulated {
    /// How many inputs x… there are
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = flags::count(0..=MAX_ARITY))]
    arity: usize,
}

#[derive(Debug, clap::Args)]
struct Source {
    /// How many inputs FILE has, if not just those that it reads
    #[arg(long, value_name = "N", requires = "file", value_parser = flags::count(1..=MAX_ARITY))]
    arity: Option<usize>,

    #[command(flatten)]
    read: ReadFlags,

    #[command(flatten)]
    timeout: TimeoutFlag,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let format = save::format::<Format>(None, self.out.as_deref())?;
        let text = format.apply(self.construction.text()?)?;
        save::to_file_or_stdout(self.out.as_deref(), &text)?;
        Ok(Status::Success)
    }
}

impl Construction {
    fn text(self) -> Result<String> {
        Ok(match self {
            Self::Universal(Simulated { arity }) => construct::universal(arity),
            Self::Stp(Simulated { arity }) => construct::step_counter(arity),
            Self::Hyper { level } => construct::hyper(level),
            Self::Ackermann => construct::ACKERMANN.to_owned(),
            Self::Smn {
                file,
                values,
                source,
            } => {
                source.timeout.start();
                let program = load::program(&file, &source.read)?;
                let arity = source.arity.unwrap_or_else(|| lower(&program).arity());
                construct::smn(&program, arity, &values, &backstop::deadline())?
            }
            Self::Dovetail {
                first,
                second,
                which,
                read,
                timeout,
            } => {
                timeout.start();
                let listings = [listing(&first, &read)?, listing(&second, &read)?];
                construct::dovetail(
                    listings.each_ref(),
                    if which {
                        Winner::Identity
                    } else {
                        Winner::Value
                    },
                )
            }
            Self::Fixpoint { file: None, .. } => construct::quine()?,
            Self::Fixpoint {
                file: Some(file),
                source,
            } => {
                source.timeout.start();
                let g = load::graph(&file, &source.read)?;
                construct::fixpoint(
                    &g,
                    source.arity.unwrap_or_else(|| g.arity()),
                    &backstop::deadline(),
                )?
            }
        })
    }
}
