//! Comments that another language would read as code, such as `x // 2`.

use super::{Cursor, Expressions, Keyword, Shape, Token};
use crate::ir::{Operator, Span};
use crate::syntax::diagnostic::Problem;

/// A comment that reads like the rest of its instruction.
#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct CodeLikeComment<'a> {
    /// The part of the comment that is code only if its words name variables.
    operands: &'a str,
    marker: Marker,
    span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Marker {
    Slashes,
    Hash,
    Dashes,
}

impl<'a> CodeLikeComment<'a> {
    /// Looks at the comment between an expression and the cursor.
    pub fn after_expression(cursor: &Cursor<'a>) -> Option<Self> {
        Self::after(cursor, false)
    }

    /// The same after a test, which a comparison may complete: `WHILE X // 2 > 0`.
    pub fn after_test(cursor: &Cursor<'a>) -> Option<Self> {
        Self::after(cursor, true)
    }

    /// Whether the comment reads as code, given which words are variables.
    pub fn holds(&self, is_variable: impl Fn(&str) -> bool) -> bool {
        Cursor::new(self.operands, 0).line().all(|cursor| {
            let is_no_operand = cursor.keyword().is_some_and(Keyword::is_operator)
                || cursor.next().token == Token::Open('(');
            cursor.token != Token::Word
                || (is_no_operand && !cursor.starts_line)
                || is_variable(cursor.spelling())
        })
    }

    /// Looks for `--X` where an instruction could stand.
    pub fn alone(cursor: &Cursor<'a>) -> Option<Self> {
        let (code_like, first) = Self::comment(cursor)?;
        let is_decrement = code_like.marker == Marker::Dashes
            && first.token == Token::Word
            && first.gap().is_empty();
        (is_decrement && first.next().at_separator()).then_some(code_like)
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

    fn after(cursor: &Cursor<'a>, is_test: bool) -> Option<Self> {
        let (code_like, first) = Self::comment(cursor)?;
        let is_operand = matches!(first.token, Token::Word | Token::Number);
        let touches_code = !cursor.gap().starts_with(char::is_whitespace);
        let is_glued = touches_code && first.gap().is_empty();
        let operands = match code_like.marker {
            Marker::Slashes | Marker::Hash if is_operand && ends_header(first.next()) => {
                code_like.operands
            }
            Marker::Slashes if is_operand && first.next().at_separator() => code_like.operands,
            Marker::Slashes if is_glued || first.token == Token::Number => {
                whole_expression(first, is_test || is_glued)?
            }
            Marker::Dashes if touches_code && !cursor.gap().starts_with("---") => {
                let goes_on = first.at_separator()
                    || matches!(first.token, Token::Operator(_) | Token::Equals)
                    || ends_header(first);
                if goes_on {
                    ""
                } else {
                    whole_expression(first, true).filter(|_| is_glued)?
                }
            }
            _ => return None,
        };
        Some(Self {
            operands,
            ..code_like
        })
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
        let operands = first.spelling();
        Some((
            Self {
                operands,
                marker,
                span,
            },
            first,
        ))
    }
}

/// The expression at `first`, if an instruction could end with it.
fn whole_expression<'a>(first: Cursor<'a>, may_compare: bool) -> Option<&'a str> {
    let mut end = first;
    let form = Expressions::in_instruction(&mut end).plain().ok()?;
    let text = end.slice(end.since(first.span));
    let is_date = text.split(['-', '/']).count() == 3
        && text.chars().all(|c| matches!(c, '0'..='9' | '-' | '/'));
    let is_remark = match &form.shape {
        // As in `// 0 or 1`.
        Shape::Binary(Operator::And | Operator::Or, left, _) if !left.is_predicate() => true,
        _ => is_date || (form.is_predicate() && !may_compare),
    };
    let is_whole = end.at_separator() || end.at_line_number() || ends_header(end);
    (is_whole && !is_remark).then_some(text)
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
