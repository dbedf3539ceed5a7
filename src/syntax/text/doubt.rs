//! Comments that another language would read as code, such as `x // 2`.

use super::{Cursor, Keyword, Token};
use crate::syntax::Span;
use crate::syntax::diagnostic::Problem;

/// A comment that reads like the rest of its instruction.
#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct Doubt<'a> {
    /// The comment's first word, if it is code only where that names a variable.
    pub word: Option<&'a str>,
    marker: Marker,
    span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Marker {
    Slashes,
    Hash,
    Dashes,
}

impl<'a> Doubt<'a> {
    /// Looks at the comment between an expression and the cursor.
    pub fn after_expression(cursor: &Cursor<'a>) -> Option<Self> {
        let (doubt, first) = Self::comment(cursor)?;
        let is_operand = matches!(first.token, Token::Word | Token::Number);
        let is_code = match doubt.marker {
            Marker::Slashes => {
                is_operand && (first.next().at_separator() || ends_header(first.next()))
            }
            Marker::Hash => is_operand && ends_header(first.next()),
            Marker::Dashes => {
                let goes_on = first.at_separator()
                    || matches!(first.token, Token::Operator(_) | Token::Equals);
                cursor.gap().starts_with('-') && goes_on && !cursor.gap().starts_with("---")
            }
        };
        is_code.then_some(doubt)
    }

    /// Looks for `--X` where an instruction could stand.
    pub fn alone(cursor: &Cursor<'a>) -> Option<Self> {
        let (doubt, first) = Self::comment(cursor)?;
        let is_decrement =
            doubt.marker == Marker::Dashes && first.token == Token::Word && first.gap().is_empty();
        (is_decrement && first.next().at_separator()).then_some(doubt)
    }

    pub fn problem(self) -> Problem {
        let (marker, other, help) = match self.marker {
            Marker::Slashes => (
                "//",
                "a division",
                "write `/` to divide, rounding down, or `#` for a comment",
            ),
            Marker::Hash => ("#", "`!=`", "write `!=` to compare, or `//` for a comment"),
            Marker::Dashes => (
                "--",
                "a decrement",
                "write `V--` as an instruction of its own, or `#` for a comment",
            ),
        };
        let message = format!("this `{marker}` is ambiguous: it may be {other} or start a comment");
        Problem::error(self.span, message).help(help)
    }

    /// The comment before the cursor, and a cursor at its first token.
    fn comment(cursor: &Cursor<'a>) -> Option<(Self, Cursor<'a>)> {
        let comment = cursor.gap().trim_start();
        let markers = [
            ("//", Marker::Slashes),
            ("#", Marker::Hash),
            ("--", Marker::Dashes),
        ];
        let (text, marker) = markers
            .into_iter()
            .find_map(|(text, marker)| Some((comment.strip_prefix(text)?, marker)))?;
        let end = cursor.span.start;
        let span = Span {
            start: end - comment.len() as u32,
            end,
            ..cursor.span
        };
        let first = Cursor::new(text, 0);
        let word = (first.token == Token::Word).then(|| first.spelling());
        Some((Self { word, marker, span }, first))
    }
}

/// Whether the rest of a header follows, as in `IF x // 2 = 0 THEN`.
fn ends_header(mut cursor: Cursor<'_>) -> bool {
    while matches!(cursor.token, Token::Operator(_) | Token::Equals) {
        cursor = cursor.next().next();
    }
    match cursor.keyword() {
        Some(Keyword::Do | Keyword::Then | Keyword::End) => {
            cursor.is_in_capitals() || cursor.next().at_separator()
        }
        Some(Keyword::Goto) => cursor.next().next().at_separator(),
        _ => false,
    }
}
