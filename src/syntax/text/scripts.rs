//! Functions named by a superscript and a subscript, such as `U^3_1`.

use super::Cursor;
use crate::ir::names::subscript_digit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Indexed {
    /// The index counts from 1, and has not been checked against the arity.
    Projection {
        arity: usize,
        index: usize,
    },
    Constant {
        arity: usize,
        value: usize,
    },
}

impl Indexed {
    pub fn names_projection(letters: &str) -> bool {
        let names = ["u", "id", "i", "p", "pi", "π", "proj"];
        names.iter().any(|name| name.eq_ignore_ascii_case(letters))
    }

    /// Reads one, in either order of its scripts, if the cursor is at one.
    pub(in crate::syntax) fn read(cursor: &mut Cursor<'_>) -> Option<Self> {
        let text = cursor.rest();
        let letters = cursor
            .spelling()
            .find(|c: char| !c.is_alphabetic())
            .unwrap_or(cursor.spelling().len());
        let (name, scripts) = text.split_at(letters);
        let upper_first = || {
            let (upper, rest) = superscript(scripts)?;
            subscript(rest).map(|(lower, rest)| (upper, lower, rest))
        };
        let lower_first = || {
            let (lower, rest) = subscript(scripts)?;
            superscript(rest).map(|(upper, rest)| (upper, lower, rest))
        };
        // Whichever comes first in `I_{3,2}`, the index cannot be the larger.
        let side_by_side = || {
            let (one, other, rest) =
                two_subscripts(scripts).filter(|_| Self::names_projection(name))?;
            Some((one.max(other), one.min(other), rest))
        };
        let (arity, lower, rest) = upper_first().or_else(lower_first).or_else(side_by_side)?;
        let indexed = match name.to_lowercase().as_str() {
            _ if Self::names_projection(name) => Self::Projection {
                arity,
                index: lower,
            },
            "c" | "const" if lower < usize::MAX => Self::Constant {
                arity,
                value: lower,
            },
            _ => return None,
        };
        cursor.advance(text.len() - rest.len());
        Some(indexed)
    }
}

fn superscript(text: &str) -> Option<(usize, &str)> {
    let digit = |c| {
        char::from_digit(
            "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == c)? as u32,
            10,
        )
    };
    marked(text, '^').or_else(|| digits(text, digit))
}

fn subscript(text: &str) -> Option<(usize, &str)> {
    marked(text, '_').or_else(|| digits(text, subscript_digit))
}

/// `_{3,2}`.
fn two_subscripts(text: &str) -> Option<(usize, usize, &str)> {
    let plain = |c: char| c.is_ascii_digit().then_some(c);
    let (one, rest) = digits(text.strip_prefix("_{")?, plain)?;
    let (other, rest) = digits(rest.strip_prefix(',')?.trim_start_matches(' '), plain)?;
    Some((one, other, rest.strip_prefix('}')?))
}

/// `^3` or `^{3}`.
fn marked(text: &str, mark: char) -> Option<(usize, &str)> {
    let plain = |c: char| c.is_ascii_digit().then_some(c);
    let text = text
        .trim_start_matches(' ')
        .strip_prefix(mark)?
        .trim_start_matches(' ');
    match text.strip_prefix(['{', '(']) {
        Some(inside) => digits(inside, plain)
            .and_then(|(value, rest)| Some((value, rest.strip_prefix(['}', ')'])?))),
        None => digits(text, plain),
    }
}

fn digits(text: &str, digit: impl Fn(char) -> Option<char>) -> Option<(usize, &str)> {
    let plain: String = text.chars().map_while(&digit).collect();
    let rest = text.trim_start_matches(|c| digit(c).is_some());
    (!plain.is_empty()).then(|| (plain.parse().unwrap_or(usize::MAX), rest))
}
