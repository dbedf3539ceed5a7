//! What programs compute, their numberings, and the constructions built on those.

pub(crate) mod census;
pub(crate) mod construct;
mod error;
mod explain;
mod guess;
mod hierarchy;
pub(crate) mod numbering;
mod partition;
#[cfg(test)]
mod testing;

pub(crate) use error::Failure;
pub(crate) use explain::{Explanation, Table, Totality, explain};
pub(crate) use hierarchy::{Class, Classes, Shape};
pub(crate) use partition::{Doubt, Partition};

use crate::cfg::Cfg;
use crate::limit::Deadline;
use crate::syntax::{Language, Program};
use crate::translate::{Style, TranslateOptions, translate};

/// What `simeq translate` makes of a program.
fn rewritten(cfg: &Cfg, to: Language, style: Style, deadline: &Deadline) -> error::Result<Program> {
    let mut options = TranslateOptions::new(to);
    (options.style, options.timeout) = (style, deadline.remaining());
    Ok(translate(cfg, &options)?)
}
