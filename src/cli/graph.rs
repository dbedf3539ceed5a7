//! `simeq graph`.

use std::path::PathBuf;

use clap::ValueEnum;

use super::{ReadFlags, Result, Status, TimeoutFlag, backstop, load, save};
use crate::api::{PictureFormat, picture};

/// Draw a program's control-flow graph, with its loops marked and summarised
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The program, or `-` for stdin
    file: PathBuf,

    /// [default: by the extension of -o, and else dot]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,

    /// Write to this file instead of stdout
    #[arg(short = 'o', value_name = "FILE")]
    destination: Option<PathBuf>,

    #[command(flatten)]
    read: ReadFlags,

    #[command(flatten)]
    time: TimeoutFlag,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Format {
    /// For Graphviz
    #[default]
    Dot,
    /// A finished picture
    Svg,
    /// For Markdown pages
    #[value(alias = "mmd")]
    Mermaid,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let destination = self.destination.as_deref();
        let format = save::format(self.format, destination)?;
        self.time.start();
        let cfg = load::graph(&self.file, &self.read)?;
        let picture = picture(&cfg, format.into(), &backstop::deadline())?;
        save::to_file_or_stdout(destination, &picture)?;
        Ok(Status::Success)
    }
}

impl From<Format> for PictureFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::Dot => Self::Dot,
            Format::Svg => Self::Svg,
            Format::Mermaid => Self::Mermaid,
        }
    }
}
