//! How large a program may be. Below these limits, reading takes linear time and memory.

/// The size of one file, in bytes.
pub(crate) const MAX_FILE_BYTES: usize = 128 << 20;

/// How deep blocks may nest, and how deep an expression may be.
pub(crate) const MAX_NESTING: usize = 2_000;

/// The highest `n` of an input `Xn`.
pub(crate) const MAX_INPUT_INDEX: usize = 1_000_000;

/// The number of arguments of a recursive function or an oracle.
pub(crate) const MAX_ARITY: usize = 10_000;

/// The digits of one number in the text.
pub(crate) const MAX_DIGITS: usize = 1_000_000;

/// The argument places and operands that a program's shorthands may stand for, in all.
pub(super) const MAX_EXPANSION: usize = 4_000_000;

/// How long a chain of files that call one another may be.
pub(super) const MAX_IMPORT_DEPTH: usize = 100;
