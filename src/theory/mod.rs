//! What programs compute, their numberings, and the constructions built on those.

pub(crate) mod census;
pub(crate) mod construct;
mod explain;
mod guess;
mod hierarchy;
pub(crate) mod numbering;
mod partition;
#[cfg(test)]
mod testing;

pub(crate) use explain::{Explanation, Table, Totality, explain};
pub(crate) use hierarchy::{Class, Classes, Shape};
pub(crate) use partition::{Partition, PossibleTwin};

use crate::ir::{Cfg, Language, Program};
use crate::limit::Deadline;
use crate::translate::{Style, TranslateOptions, translate};

/// What `simeq translate` makes of a program.
fn rewritten(
    cfg: &Cfg,
    to: Language,
    style: Style,
    deadline: &Deadline,
) -> crate::error::Result<Program> {
    let mut options = TranslateOptions::new(to);
    (options.style, options.timeout) = (style, deadline.remaining());
    Ok(translate(cfg, &options)?)
}
