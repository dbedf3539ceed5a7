//! `simeq graph`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::{Error, ReadFlags, Result, Status, TimeoutFlag, load, save};
use crate::cfg::Cfg;
use crate::draw::{self, Drawing, MAX_SVG_NODES};
use crate::limit::Deadline;

/// A loop with no closed form can use all the time it is given, and the picture is wanted soon.
const SUMMARY_SHARE: f64 = 0.3;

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
pub(super) enum Format {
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
        let picture = picture(&cfg, format.unwrap_or(Format::Dot), &deadline)?;
        save::to_file_or_stdout(destination, &picture)?;
        Ok(Status::Success)
    }
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
    }
}

pub(super) fn picture(cfg: &Cfg, format: Format, deadline: &Deadline) -> Result<String> {
    let drawing = Drawing::new(cfg, &deadline.share(SUMMARY_SHARE));
    match format {
        Format::Dot => Ok(draw::dot(&drawing)),
        Format::Mermaid => Ok(draw::mermaid(&drawing)),
        Format::Svg => draw::svg(&drawing).ok_or_else(|| {
            Error::bad_input(format!(
                "the graph is over the limit of {MAX_SVG_NODES} nodes for SVG; --format dot has none"
            ))
        }),
    }
}
