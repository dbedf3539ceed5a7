//! `x // 2`, which is a division in some languages and a comment here.

use super::{Cursor, Keyword, Token};
use crate::syntax::Span;
use crate::syntax::diagnostic::Problem;

/// A `//` comment that follows an expression and reads like a divisor.
#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct Slashes<'a> {
    /// The comment's one word, which is a divisor only if it names a variable.
    pub word: Option<&'a str>,
    span: Span,
}

impl<'a> Slashes<'a> {
    /// Looks at the comment before the cursor, which is just past an expression.
    pub fn before(cursor: &Cursor<'a>) -> Option<Self> {
        let comment = cursor.gap().trim_start().strip_prefix("//")?;
        let end = cursor.span.start;
        let span = Span {
            start: end - comment.len() as u32 - 2,
            end,
            ..cursor.span
        };
        let first = Cursor::new(comment, 0);
        let word = match first.token {
            Token::Number => None,
            Token::Word => Some(first.spelling()),
            _ => return None,
        };
        (first.next().at_separator() || ends_as_code(first.next())).then_some(Self { word, span })
    }

    pub fn problem(self) -> Problem {
        Problem::error(
            self.span,
            "this `//` is ambiguous: it may be a division or start a comment",
        )
        .help("write `/` to divide, rounding down, or `#` for a comment")
    }
}

/// Whether the rest of a header follows, as in `IF x // 2 = 0 THEN`.
fn ends_as_code(mut cursor: Cursor<'_>) -> bool {
    while matches!(cursor.token, Token::Operator(_) | Token::Equals) {
        cursor = cursor.next().next();
    }
    let in_capitals = !cursor.spelling().contains(char::is_lowercase);
    match cursor.keyword() {
        Some(Keyword::Do | Keyword::Then | Keyword::End) => {
            in_capitals || cursor.next().at_separator()
        }
        Some(Keyword::Goto) => cursor.next().next().at_separator(),
        _ => false,
    }
}
