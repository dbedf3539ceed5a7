//! The one parser for recursive functions: derivations, terms and equations.
//!
//! [`clause`] reads the text, and [`library`] finds what depends on what. A function is then built
//! when it is first wanted, by [`derivation`] or by [`equations`].

mod body;
mod clause;
mod combinator;
mod derivation;
mod equations;
mod library;
mod loops;
mod scheme;

pub(super) use library::{Library, read};
