//! Drawing a program's control-flow graph.

use std::time::Duration;

use super::DEFAULT_TIMEOUT;
use crate::context::Context;
use crate::draw::{self, Drawing, MAX_SVG_NODES};
use crate::error::{Error, Result};
use crate::ir::{Cfg, Program, lower};
use crate::limit::Deadline;

/// A loop with no closed form can use all the time it is given, and the picture is wanted soon.
const SUMMARY_SHARE: f64 = 0.3;

/// The kind of text that a picture is written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// For Graphviz.
    #[default]
    Dot,
    /// A finished picture.
    Svg,
    /// For Markdown pages.
    Mermaid,
}

/// How to draw a graph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DrawOptions {
    /// DOT by default.
    pub format: PictureFormat,
    /// Ten seconds by default. A loop that is not summarised in time is drawn without a formula.
    pub timeout: Duration,
}

/// Draws the control-flow graph, with its loops marked and summarised.
///
/// # Errors
///
/// The graph is too large to lay out as SVG.
///
/// ```
/// use simeq::{DrawOptions, Program};
///
/// let program: Program = "LOOP X1\n Y <- Y + 2\n END".parse()?;
/// let dot = simeq::draw(&program, &DrawOptions::default())?;
/// assert!(dot.starts_with("digraph") && dot.contains("Y <- Y + 2"));
/// # Ok::<(), simeq::Error>(())
/// ```
pub fn draw(program: &Program, options: &DrawOptions) -> Result<String> {
    picture(
        &lower(program),
        options.format,
        &Deadline::after(options.timeout),
    )
}

pub(crate) fn picture(cfg: &Cfg, format: PictureFormat, deadline: &Deadline) -> Result<String> {
    let drawing = Context::ask(deadline, || {
        Drawing::new(cfg, &deadline.share(SUMMARY_SHARE))
    });
    match format {
        PictureFormat::Dot => Ok(draw::dot(&drawing)),
        PictureFormat::Mermaid => Ok(draw::mermaid(&drawing)),
        PictureFormat::Svg => draw::svg(&drawing).ok_or_else(|| {
            Error::bad_input(format!(
                "the graph is over the limit of {MAX_SVG_NODES} nodes for SVG; --format dot has none"
            ))
        }),
    }
}

impl Default for DrawOptions {
    fn default() -> Self {
        Self {
            format: PictureFormat::default(),
            timeout: DEFAULT_TIMEOUT,
        }
    }
}
