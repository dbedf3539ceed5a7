//! A text's symbols with their places, for those who edit it.

use std::ops::Range;

use super::{Cursor, Keyword, Token};
use crate::ir::Operator;

#[derive(Clone, Debug)]
pub(crate) struct Lexeme {
    pub kind: LexemeKind,
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LexemeKind {
    Number,
    Name,
    Quoted,
    Goto,
    /// `IF` or `WHILE`.
    Test,
    /// Any other keyword.
    Keyword,
    /// `<-`, or a symbol that only defines.
    Arrow,
    /// `=`, which assigns, defines or compares.
    Equals,
    Operator(Operator),
    Not,
    Open(char),
    Close,
    Colon,
    Other,
}

/// Leaves out blanks and comments.
pub(crate) fn lexemes(text: &str) -> Vec<Lexeme> {
    let (mut cursor, mut all) = (Cursor::new(text, 0).past_lines(), Vec::new());
    while cursor.token != Token::End {
        cursor.unglue();
        all.push(Lexeme {
            kind: kind(&cursor),
            range: cursor.span.start as usize..cursor.span.end as usize,
        });
        cursor = cursor.next().past_lines();
    }
    all
}

fn kind(cursor: &Cursor<'_>) -> LexemeKind {
    use LexemeKind::*;
    match (cursor.token, cursor.keyword()) {
        (_, Some(self::Keyword::Goto)) => Goto,
        (_, Some(self::Keyword::If | self::Keyword::ElseIf | self::Keyword::While)) => Test,
        (_, Some(self::Keyword::And)) => Operator(self::Operator::And),
        (_, Some(self::Keyword::Or)) => Operator(self::Operator::Or),
        (_, Some(self::Keyword::Div)) => Operator(self::Operator::Div),
        (_, Some(self::Keyword::Mod)) => Operator(self::Operator::Rem),
        (Token::Not, _) | (_, Some(self::Keyword::Not)) => Not,
        (_, Some(_)) => Keyword,
        (Token::Word, _) => Name,
        (Token::Number, _) => Number,
        (Token::Quoted, _) => Quoted,
        (Token::Arrow | Token::Defines, _) => Arrow,
        (Token::Equals, _) => Equals,
        (Token::Operator(operator), _) => Operator(operator),
        (Token::Open(bracket), _) => Open(bracket),
        (Token::Close(_), _) => Close,
        (Token::Colon, _) => Colon,
        _ => Other,
    }
}
