//! The list of commands. Help, the man pages and the completions all come from it.

use std::sync::LazyLock;

use clap::{CommandFactory, Parser, Subcommand};

use super::{Result, Status};
use crate::smt;

const EXIT_STATUSES: &str = "\
Exit status:
  0  a value, `equivalent` or `agree`, or the thing asked for
  1  a proved no: `different`, `undefined`, or no such translation exists
  2  bad usage or bad input
  3  `unknown`: a limit was reached first";

static VERSION: LazyLock<String> = LazyLock::new(|| {
    let (simeq, z3) = (env!("CARGO_PKG_VERSION"), smt::version());
    format!(
        "{simeq} ({})",
        z3.complaint().unwrap_or_else(|| z3.to_string())
    )
});

/// Run, translate and compare programs in S, LOOP, WHILE and primitive-recursive form
#[derive(Debug, Parser)]
#[command(name = "simeq", version = VERSION.as_str(), after_help = EXIT_STATUSES)]
pub(super) struct CommandLine {
    #[command(subcommand)]
    pub command: Command,

    /// Say on stderr which strategy had the time, and why it stopped
    #[arg(short, long, global = true, display_order = 100)]
    pub verbose: bool,
}

/// Each command's help is the documentation of its `Args`.
#[derive(Debug, Subcommand)]
pub(super) enum Command {
    Run(super::run::Args),
    Check(super::check::Args),
    Hint(super::check::HintArgs),
    Verify(super::verify::Args),
    Translate(super::translate::Args),
    Demo(super::demo::Args),
    Explain(super::explain::Args),
    Graph(super::graph::Args),
    Test(super::test::Args),
    Grade(super::grade::Args),
    Link(super::link::Args),
    Serve(super::serve::Args),
    Encode(super::encode::EncodeArgs),
    Decode(super::encode::DecodeArgs),
    Construct(super::construct::Args),
    Classes(super::classes::Args),
    Census(super::census::Args),
    Completions(super::manual::CompletionsArgs),
    Man(super::manual::ManArgs),
    #[command(hide = true)]
    Worker(super::worker::Args),
}

impl Command {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::Run(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Hint(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Translate(args) => args.run(),
            Self::Demo(args) => args.run(),
            Self::Explain(args) => args.run(),
            Self::Graph(args) => args.run(),
            Self::Test(args) => args.run(),
            Self::Grade(args) => args.run(),
            Self::Link(args) => args.run(),
            Self::Serve(args) => args.run(),
            Self::Encode(args) => args.run(),
            Self::Decode(args) => args.run(),
            Self::Construct(args) => args.run(),
            Self::Classes(args) => args.run(),
            Self::Census(args) => args.run(),
            Self::Completions(args) => args.run(CommandLine::command()),
            Self::Man(args) => args.run(CommandLine::command()),
            Self::Worker(args) => args.run(),
        }
    }
}
