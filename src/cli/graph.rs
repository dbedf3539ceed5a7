//! `simeq graph`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::{ReadFlags, Result, Status, TimeoutFlag, load, save};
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

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    /// For Graphviz
    Dot,
    /// A finished picture
    Svg,
    /// For Markdown pages
    #[value(alias = "mmd")]
    Mermaid,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let deadline = self.time.deadline();
        let cfg = load::graph(&self.file, &self.read)?;
        let destination = self.destination.as_deref();
        let format = self.format.or_else(|| Format::of(destination?));
        let picture = picture(&cfg, format.unwrap_or(Format::Dot).into(), &deadline)?;
        save::to_file_or_stdout(destination, &picture)?;
        Ok(Status::Success)
    }
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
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
