//! What the textbooks disagree on, as a table.

use std::fmt;
use std::str::FromStr;

use super::diagnostic::quoted;
use super::standard::Standard;

/// One book's way of writing. It prints and parses as its name after `--convention`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Convention {
    /// `p(x)` is the predecessor, `n(x)` is 0 and `α(x)` tests for 0. `ρ` recurses on the last argument.
    Davis,
    /// Projections count from 0, and `zero(x)` is 0.
    OpenLogic,
    /// `ρ(g, h)` recurses on the first argument, and `μ(g)` searches over it.
    Wikipedia,
    /// A program's result is `X1`.
    Kfoury,
    /// In `f(…) = a = b`, the last member is the definition.
    Working,
}

/// The argument that a recursion operator works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Argument {
    First,
    Last,
}

/// How a file is read. What is left at its default is as with no convention.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rules {
    /// Names whose meaning comes before the prelude's.
    names: &'static [(&'static str, Standard)],
    pub counts_from_zero: bool,
    pub operators_on: Option<Argument>,
    pub result: Option<&'static str>,
    pub shows_working: bool,
}

const USUAL: Rules = Rules {
    names: &[],
    counts_from_zero: false,
    operators_on: None,
    result: None,
    shows_working: false,
};

const DAVIS_NAMES: &[(&str, Standard)] = &[
    ("p", Standard::Prelude("pd")),
    ("n", Standard::Constant(0)),
    ("α", Standard::Prelude("zero")),
    ("alpha", Standard::Prelude("zero")),
];

#[rustfmt::skip]
const TABLE: [(Convention, &str, Rules); 5] = [
    (Convention::Davis, "davis", Rules { names: DAVIS_NAMES, operators_on: Some(Argument::Last), ..USUAL }),
    (Convention::OpenLogic, "open-logic", Rules { names: &[("zero", Standard::Constant(0))], counts_from_zero: true, ..USUAL }),
    (Convention::Wikipedia, "wikipedia", Rules { operators_on: Some(Argument::First), ..USUAL }),
    (Convention::Kfoury, "kfoury", Rules { result: Some("X1"), ..USUAL }),
    (Convention::Working, "working", Rules { shows_working: true, ..USUAL }),
];

impl Convention {
    /// Every convention. Later versions may add some.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    /// What it makes of a function's name, in any letter case.
    pub(super) fn meaning(self, name: &str) -> Option<Standard> {
        let mut names = self.row().2.names.iter();
        Some(names.find(|row| row.0.eq_ignore_ascii_case(name))?.1)
    }

    fn row(self) -> &'static (Self, &'static str, Rules) {
        let row = TABLE.iter().find(|row| row.0 == self);
        row.expect("every convention has a row")
    }
}

impl Rules {
    /// The rules of all these conventions. Where two disagree, the later one wins.
    pub fn of(conventions: &[Convention]) -> Self {
        let rows = conventions.iter().map(|convention| convention.row().2);
        rows.fold(USUAL, |all, row| Self {
            names: &[],
            counts_from_zero: row.counts_from_zero || all.counts_from_zero,
            operators_on: row.operators_on.or(all.operators_on),
            result: row.result.or(all.result),
            shows_working: row.shows_working || all.shows_working,
        })
    }
}

impl fmt::Display for Convention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.row().1)
    }
}

impl FromStr for Convention {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::all().find(|it| it.row().1.eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| {
            let names = TABLE.map(|row| row.1).join(", ");
            format!("{} is not a convention; these are: {names}", quoted(name))
        })
    }
}
