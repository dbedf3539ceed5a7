//! `USE` and `ORACLE`, which every language reads.

use super::{Cursor, Keyword, Name, Parse, Token};
use crate::ir::Span;

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) enum Declaration<'a> {
    Use {
        name: Name<'a>,
        path: &'a str,
        span: Span,
    },
    Oracle {
        name: Name<'a>,
        arity: usize,
    },
}

impl<'a> Declaration<'a> {
    /// Whether the cursor is at a declaration, and not at something called `use` or `oracle`.
    pub fn starts(cursor: &Cursor<'_>) -> bool {
        matches!(cursor.keyword(), Some(Keyword::Use | Keyword::Oracle))
            && matches!(cursor.next().token, Token::Word | Token::Quoted)
    }

    pub fn read(cursor: &mut Cursor<'a>) -> Parse<Self> {
        if cursor.eat_keyword(Keyword::Oracle) {
            let name = cursor.name("the oracle's name")?;
            cursor.expect(
                Token::Open('('),
                "the oracle's number of arguments, as in `ORACLE g(2)`",
            )?;
            let arity = cursor.count()?;
            cursor.expect(Token::Close('('), "`)`")?;
            return Ok(Self::Oracle { name, arity });
        }
        cursor.bump();
        let file = *cursor;
        cursor.expect(Token::Quoted, "a file name in quotation marks")?;
        let mut inside = file.spelling().chars();
        inside.next();
        inside.next_back();
        if !cursor.eat_keyword(Keyword::As) {
            return Err(cursor.expected("`AS` and a name for the function"));
        }
        let name = cursor.name("a name for the function")?;
        Ok(Self::Use {
            name,
            path: inside.as_str(),
            span: file.span,
        })
    }

    pub fn name(&self) -> Name<'a> {
        match *self {
            Self::Use { name, .. } | Self::Oracle { name, .. } => name,
        }
    }
}
