//! The programs of `corpora/`, embedded in the binary. None of them calls another file.

#[cfg(test)]
mod tests;

use serde::Serialize;

#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Example {
    /// Such as `corpora/mul/mul.s`.
    pub path: &'static str,
    pub text: &'static str,
}

macro_rules! embed {
    ($path:literal) => {
        Example {
            path: $path,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $path)),
        }
    };
}

/// In the order of their paths.
pub(super) const EXAMPLES: &[Example] = &include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

/// The examples in groups that each compute one function.
pub(super) fn functions() -> impl Iterator<Item = &'static [Example]> {
    EXAMPLES.chunk_by(|one, other| one.function() == other.function())
}

impl Example {
    /// The name of the function, which is that of the folder.
    pub fn function(&self) -> &'static str {
        self.path.split('/').nth(1).unwrap_or_default()
    }
}
