//! Helpers that the tests of every module share.

pub(crate) mod random;
