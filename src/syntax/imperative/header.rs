//! The words around a block: its header, what opens it and what ends it.

use super::item::{Closer, Item, Items, Opener};
use super::refusal::not_an_instruction;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::text::{Keyword, Parse, Token};

impl<'a> Items<'a> {
    pub(super) fn definition(&mut self) -> Parse<Item<'a>> {
        let name = self.cursor.name("the function's name")?;
        self.cursor.expect(
            Token::Open('('),
            "the function's parameters, as in `DEF f(a, b)`",
        )?;
        let mut parameters = Vec::new();
        while !self.cursor.eat(Token::Close('(')) {
            if !parameters.is_empty() {
                self.cursor.expect(Token::Comma, "`,` or `)`")?;
            }
            parameters.push(self.cursor.name("a parameter")?);
        }
        if matches!(
            self.cursor.token,
            Token::Colon | Token::Equals | Token::Operator(_)
        ) {
            let rest = quoted(self.cursor.rest_of_line().trim_end());
            let problem = Problem::error(
                self.cursor.span,
                format!("the header of a `DEF` cannot go on with {rest}"),
            );
            return Err(problem.help(
                "write `DEF f(a, b)`, then instructions that leave the result in `Y`, then `END`",
            ));
        }
        Ok(Item::Def(name, parameters, self.opener(Keyword::Do)))
    }

    /// `repeat n times` or `do n times`.
    pub(super) fn repetition(&mut self) -> Parse<Item<'a>> {
        let start = self.cursor;
        self.cursor.bump();
        match self.expression() {
            Ok(count) if self.cursor.bump_if(self.cursor.at_word(&["times"])) => {
                Ok(Item::Loop(count, self.opener(Keyword::Do)))
            }
            _ if start.keyword().is_some() => Err(start.expected("an instruction")),
            _ => Err(not_an_instruction(&start)),
        }
    }

    /// The second word of `END LOOP`, unless it starts a loop of its own.
    pub(super) fn named_end(&mut self) -> Closer {
        let closer = match self.cursor.keyword() {
            Some(Keyword::Loop | Keyword::While | Keyword::Do) => Closer::Loop,
            Some(Keyword::If) => Closer::If,
            Some(Keyword::Def) => Closer::Def,
            _ if self.cursor.at_word(&["repeat"]) && !self.cursor.next().gap().contains("--") => {
                Closer::Loop
            }
            _ => return Closer::End,
        };
        let next = self.cursor.next();
        let is_last = next.at_separator()
            || next.at_line_number()
            || next.keyword().is_some_and(Keyword::closes_block);
        if self.cursor.bump_if(is_last) {
            closer
        } else {
            Closer::End
        }
    }

    pub(super) fn opener(&mut self, linking: Keyword) -> Opener {
        if self.cursor.keyword() == Some(Keyword::Do) && linking == Keyword::Then {
            self.eat_linking(Keyword::Do);
        }
        self.eat_linking(linking);
        self.has_colon_headers |= self.cursor.eat(Token::Colon);
        let ahead = Self {
            cursor: self.cursor.past_lines(),
            ..*self
        };
        let opener = match ahead.cursor.token {
            Token::Open('{') => Opener::Brace,
            _ if ahead.cursor.keyword() == Some(Keyword::Begin) && !ahead.at_target() => {
                Opener::Begin
            }
            _ => return Opener::Plain,
        };
        self.cursor = ahead.cursor.next();
        opener
    }

    /// The optional `DO` or `THEN`, which may stand on the next line.
    pub(super) fn eat_linking(&mut self, keyword: Keyword) {
        let mut ahead = Self {
            cursor: self.cursor.past_lines(),
            ..*self
        };
        if !self.cursor.at_line_end() || keyword == Keyword::Then {
            ahead.cursor.unglue();
        }
        if !ahead.at_target() && ahead.cursor.eat_keyword(keyword) {
            self.cursor = ahead.cursor;
        } else if ahead.cursor.keyword() == Some(keyword)
            && !self.cursor.at_line_end()
            && ahead.cursor.next().token == Token::Colon
        {
            self.cursor = ahead.cursor.next().next();
        }
    }
}
