//! Functions of the prelude whose names mean something else in some books.

use super::diagnostic::{Problem, quoted};
use super::text::{Cursor, Indexed, Name, Token};
use crate::ir::Operator;

/// How much text on each side of a name is looked at.
const CONTEXT: usize = 200;

pub(super) struct Homonym {
    name: &'static str,
    meaning: &'static str,
    help: &'static str,
    /// Words that show, anywhere in a file, that the prelude's function is meant.
    company: &'static [&'static str],
    /// Whether the text before and after one use shows it.
    is_clear: fn(&str, Cursor<'_>) -> bool,
}

const TABLE: [Homonym; 2] = [
    Homonym {
        name: "zero",
        meaning: "tests for 0 here, but is the constant 0 in many books",
        help: "for the constant, write `Z` or use `--convention open-logic`; `iszero` is always the test",
        company: &[],
        is_clear: is_used_as_test,
    },
    Homonym {
        name: "p",
        meaning: "is the n-th prime here, but is the predecessor in Davis's book",
        help: "for the predecessor, write `pred` or use `--convention davis`; `nthprime` is always the prime",
        company: &["prime", "nthprime", "elem", "Lt", "divides", "pd", "pred"],
        is_clear: is_used_as_factor,
    },
];

impl Homonym {
    pub fn of(name: &str) -> Option<&'static Self> {
        TABLE.iter().find(|row| row.name.eq_ignore_ascii_case(name))
    }

    pub fn is_clear_at(&self, name: Name<'_>, text: &str) -> bool {
        let (before, after) = (
            &text[..name.span.start as usize],
            &text[name.span.end as usize..],
        );
        let end = after
            .char_indices()
            .nth(CONTEXT)
            .map_or(after.len(), |c| c.0);
        (self.is_clear)(
            before.trim_end_matches([' ', '\t']),
            Cursor::new(&after[..end], 0),
        )
    }

    pub fn is_clear_in(&self, text: &str) -> bool {
        std::iter::successors(Some(Cursor::new(text, 0)), |cursor| Some(cursor.next()))
            .take_while(|cursor| cursor.token != Token::End)
            .any(|cursor| cursor.at_word(self.company))
    }

    pub fn warning(&self, name: Name<'_>) -> Problem {
        let message = format!("{} {}", quoted(name.text), self.meaning);
        Problem::warning(name.span, message).help(self.help)
    }
}

/// Nobody tests a constant, multiplies by 0, or works out an argument only to drop it.
fn is_used_as_test(before: &str, after: Cursor<'_>) -> bool {
    const LEADS: [&str; 14] = [
        "if", "while", "when", "not", "and", "or", "*", "·", "×", "¬", "~", "∧", "∨", "-",
    ];
    let follows = |lead: &str| {
        let start = before.len().saturating_sub(lead.len());
        (before.get(start..)).is_some_and(|end| end.eq_ignore_ascii_case(lead))
    };
    let mut operand = after.next();
    let is_projection = Indexed::read(&mut { operand }).is_some();
    if after.token != Token::Open('(') {
        return (follows("Cn[") || follows("Comp[")) && !is_projection;
    }
    operand.bump();
    let is_plain = is_projection || operand.token == Token::Close('(');
    let is_factor = past_call(after).is_some_and(|next| {
        matches!(
            next.token,
            Token::Operator(Operator::Mul | Operator::And | Operator::Or)
        )
    });
    !is_plain || is_factor || (LEADS.into_iter().any(follows) && !follows("<-"))
}

/// Primes are raised to powers and tried as divisors.
fn is_used_as_factor(_: &str, after: Cursor<'_>) -> bool {
    past_call(after)
        .is_some_and(|next| matches!(next.token, Token::Operator(Operator::Pow) | Token::Bar))
}

fn past_call(opening: Cursor<'_>) -> Option<Cursor<'_>> {
    let mut depth = 0;
    let closing = opening.line().find(|cursor| {
        depth += i32::from(cursor.token == Token::Open('('));
        depth -= i32::from(cursor.token == Token::Close('('));
        depth <= 0
    });
    closing.map(Cursor::next)
}
