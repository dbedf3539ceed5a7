//! The one parser for recursive functions: derivations, terms and equations.
//!
//! [`clause`] reads the text, and [`library`] finds what depends on what. A function is then built
//! when it is first wanted, by [`derivation`] or by [`equations`].

mod body;
mod by_cases;
mod clause;
mod combinator;
mod derivation;
mod equations;
mod formula;
mod library;
mod local;
mod loops;
mod scheme;
mod search_body;
mod whole_file;
mod working;

pub(super) use formula::starts_with_equation;
pub(super) use library::{Library, read, read_formula};
