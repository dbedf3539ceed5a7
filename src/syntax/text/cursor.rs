//! A place in a text. Tokens are read on demand, and looking ahead is copying the cursor.

use num_bigint::BigUint;

use super::keyword::{first_piece, has_glued_operator, is_glued};
use super::{Keyword, Token, lexer};
use crate::ir::Span;
use crate::ir::names;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::limits::MAX_DIGITS;

pub(in crate::syntax) type Parse<T> = Result<T, Problem>;

/// A name as it is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct Cursor<'a> {
    text: &'a str,
    pub token: Token,
    pub span: Span,
    /// Whether no token stands before this one on its line.
    pub starts_line: bool,
    previous_end: usize,
    /// Of the line, or of the one that it continues.
    line_start: usize,
    /// Line breaks inside brackets are blanks.
    open_brackets: u32,
    /// The end of a word such as `IFX1` that is being read piece by piece.
    glued_until: usize,
    /// Whether words such as `X1DIV2` and `notX` are expressions, and not names.
    splits_operators: bool,
    /// Whether `Z'` is a name, and not a successor.
    primes_are_letters: bool,
    /// Whether a further `=` on the right of an equation starts another member, and no comparison.
    pub shows_working: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, source: u32) -> Self {
        let mut cursor = Self {
            text,
            token: Token::Newline,
            span: Span {
                source,
                line: 0,
                start: 0,
                end: 0,
            },
            starts_line: true,
            previous_end: 0,
            line_start: 0,
            open_brackets: 0,
            glued_until: 0,
            splits_operators: false,
            primes_are_letters: false,
            shows_working: false,
        };
        cursor.bump();
        cursor
    }

    /// The same place, in a reading that splits words such as `X1DIV2`, if the text has any.
    pub fn splitting_operators(mut self) -> Option<Self> {
        let has_any = std::iter::successors(Some(self), |cursor| Some(cursor.next()))
            .take_while(|cursor| cursor.token != Token::End)
            .any(|cursor| cursor.at_glued_expression());
        self.splits_operators = true;
        self.split_expression();
        has_any.then_some(self)
    }

    /// The same place, in a reading where a name may end in primes.
    pub fn with_primed_names(mut self) -> Self {
        self.primes_are_letters = true;
        self.join_primes();
        self
    }

    /// Makes the primes after the current word a part of it, unless they are apostrophes.
    pub fn join_primes(&mut self) {
        let rest = self.past_primes();
        if self.token == Token::Word && !rest.starts_with(char::is_lowercase) {
            self.span.end = (self.text.len() - rest.len()) as u32;
        }
    }

    fn past_primes(&self) -> &'a str {
        self.text[self.span.end as usize..].trim_start_matches(['\'', '′', '’'])
    }

    /// The current token as it is written.
    pub fn spelling(&self) -> &'a str {
        self.slice(self.span)
    }

    pub fn slice(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The text from the current token on.
    pub fn rest(&self) -> &'a str {
        &self.text[self.span.start as usize..]
    }

    pub fn rest_of_line(&self) -> &'a str {
        &self.rest()[..lexer::line_length(self.rest())]
    }

    /// The blanks and comments before the current token.
    pub fn gap(&self) -> &'a str {
        &self.text[self.previous_end..self.span.start as usize]
    }

    /// From the start of `first` to the end of the last token that was read.
    pub fn since(&self, first: Span) -> Span {
        Span {
            end: first.start.max(self.previous_end as u32),
            ..first
        }
    }

    pub fn keyword(&self) -> Option<Keyword> {
        (self.token == Token::Word).then(|| Keyword::of(self.spelling()))?
    }

    pub fn at_word(&self, words: &[&str]) -> bool {
        self.token == Token::Word
            && words
                .iter()
                .any(|word| word.eq_ignore_ascii_case(self.spelling()))
    }

    /// Whether a letter stands directly before this token.
    pub fn follows_word(&self) -> bool {
        self.text[..self.span.start as usize].ends_with(char::is_alphabetic)
    }

    /// Whether a digit stands directly before this token.
    pub fn follows_number(&self) -> bool {
        self.text[..self.span.start as usize].ends_with(|c: char| c.is_ascii_digit())
    }

    pub fn is_in_capitals(&self) -> bool {
        !self.spelling().contains(char::is_lowercase)
    }

    /// Whether `(3)` is here, with nothing after it on its line.
    pub fn at_line_number(&self) -> bool {
        let mut ahead = *self;
        [Token::Open('('), Token::Number, Token::Close('(')]
            .into_iter()
            .all(|token| ahead.eat(token))
            && ahead.at_separator()
    }

    pub fn at_line_end(&self) -> bool {
        matches!(self.token, Token::Newline | Token::End)
    }

    pub fn at_separator(&self) -> bool {
        self.at_line_end() || self.token == Token::Semicolon
    }

    /// The cursor one token on.
    pub fn next(mut self) -> Self {
        self.bump();
        self
    }

    /// The cursor at each token from here to the end of the line.
    pub fn line(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |cursor| Some(cursor.next()))
            .take_while(|cursor| !cursor.at_line_end())
    }

    /// The cursor at the next token that is not a line break or a comment that starts with `;`.
    pub fn past_lines(mut self) -> Self {
        loop {
            match self.token {
                Token::Newline => self.bump(),
                Token::Semicolon if self.starts_line => self.skip_line(),
                _ => return self,
            }
        }
    }

    pub fn bump(&mut self) {
        self.previous_end = self.span.end as usize;
        self.scan();
        while self.token == Token::Newline && self.open_brackets > 0 {
            self.scan();
        }
    }

    /// Moves on by `length` bytes of this line, which the caller has read for itself.
    pub fn advance(&mut self, length: usize) {
        self.span.end = self.span.start + length as u32;
        self.bump();
    }

    /// Moves to the end of the line, whatever stands before it.
    pub fn skip_line(&mut self) {
        self.open_brackets = 0;
        if !self.at_line_end() {
            self.glued_until = 0;
            self.advance(self.rest_of_line().len());
        }
    }

    /// Moves from an error to the end of a line, from where reading can go on.
    pub fn recover(&mut self, start: Self) {
        // An unclosed bracket runs on into lines that may be sound.
        const MOST_LINES_READ_AGAIN: u32 = 10;
        if self.token == Token::UnclosedComment {
            self.bump();
        } else if self.span.line - start.span.line <= MOST_LINES_READ_AGAIN {
            *self = start;
        }
        self.skip_line();
    }

    /// Moves to the next line if it is indented further, and so continues this one.
    pub fn continue_line(&mut self) {
        if self.token == Token::Newline {
            let next = self.past_lines();
            if next.token != Token::End && next.indentation() > self.indentation() {
                *self = Self {
                    line_start: self.line_start,
                    ..next
                };
            }
        }
    }

    /// Splits the current word if it is several with no spaces between them.
    pub fn unglue(&mut self) {
        if self.token == Token::Word && self.keyword().is_none() && is_glued(self.spelling()) {
            self.glued_until = self.span.end as usize;
            self.cut_piece();
        }
    }

    pub fn eat(&mut self, token: Token) -> bool {
        self.bump_if(self.token == token)
    }

    pub fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        self.bump_if(self.keyword() == Some(keyword))
    }

    pub fn bump_if(&mut self, wanted: bool) -> bool {
        if wanted {
            self.bump();
        }
        wanted
    }

    pub fn expect(&mut self, token: Token, what: &str) -> Parse<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(what))
        }
    }

    /// Reads the bracket that the cursor is at.
    pub fn open(&mut self) -> Name<'a> {
        self.open_brackets += 1;
        self.take()
    }

    /// Reads the partner of a bracket from [`Self::open`].
    pub fn close(&mut self, opening: Name<'_>) -> Parse<()> {
        self.open_brackets = self.open_brackets.saturating_sub(1);
        if matches!(self.token, Token::Close(bracket) if opening.text.starts_with(bracket)) {
            self.bump();
            Ok(())
        } else if self.span.line == opening.span.line && !self.at_line_end() {
            Err(self.expected(&format!("the bracket that closes `{}`", opening.text)))
        } else {
            Err(Problem::error(
                opening.span,
                format!("this `{}` is never closed", opening.text),
            ))
        }
    }

    /// Reads whatever token the cursor is at.
    pub fn take(&mut self) -> Name<'a> {
        let name = Name {
            text: self.spelling(),
            span: self.span,
        };
        self.bump();
        name
    }

    pub fn name(&mut self, what: &str) -> Parse<Name<'a>> {
        if self.token == Token::Word {
            Ok(self.take())
        } else {
            Err(self.expected(what))
        }
    }

    pub fn number(&mut self) -> Parse<BigUint> {
        if self.token == Token::Number && self.spelling().len() > MAX_DIGITS {
            let message = format!("this number is past the size limit of {MAX_DIGITS} digits");
            return Err(Problem::error(self.span, message));
        }
        let value = names::number(self.spelling()).ok_or_else(|| self.expected("a number"))?;
        self.bump();
        Ok(value)
    }

    /// A number that counts something. One too large for that is `usize::MAX`.
    pub fn count(&mut self) -> Parse<usize> {
        Ok(usize::try_from(self.number()?).unwrap_or(usize::MAX))
    }

    pub fn expected(&self, what: &str) -> Problem {
        let found = match self.token {
            Token::UnclosedComment => {
                return Problem::error(self.span, "this comment has no closing `*/`");
            }
            Token::Newline | Token::End => {
                let end = Span {
                    start: self.span.start,
                    end: self.span.start,
                    ..self.span
                };
                return Problem::error(end, format!("expected {what}, but the line ends"));
            }
            _ => quoted(self.spelling()),
        };
        let problem = Problem::error(self.span, format!("expected {what}, found {found}"));
        match self.spelling() {
            "?" | "\u{FFFD}" | "â" => {
                problem.help("if a symbol such as `←` stood here, it was lost in saving: use UTF-8")
            }
            _ => problem,
        }
    }

    pub fn indentation(&self) -> usize {
        self.text[self.line_start..]
            .chars()
            .take_while(|&c| lexer::is_blank(c))
            .count()
    }

    fn scan(&mut self) {
        let from = self.span.end as usize;
        self.starts_line = self.token == Token::Newline;
        if self.starts_line {
            self.span.line += 1;
            self.line_start = from;
        }
        let start = from + lexer::gap(&self.text[from..]);
        self.span.line += self.text[from..start]
            .bytes()
            .filter(|&byte| byte == b'\n')
            .count() as u32;
        self.span.start = start as u32;
        if start < self.glued_until {
            self.span.end = self.glued_until as u32;
            return self.cut_piece();
        }
        let (token, length) = lexer::token(&self.text[start..]);
        self.token = token;
        self.span.end = (start + length) as u32;
        if token == Token::Word && (self.primes_are_letters || self.past_primes().starts_with('('))
        {
            self.join_primes();
        }
        if matches!(
            self.spelling().as_bytes(),
            [b'X' | b'x', b'0'..=b'9', .., b'A'..=b'Z']
        ) {
            self.unglue();
        }
        self.split_expression();
    }

    /// Whether this word may be an expression and more: `X1DIV2`, `ORX2`, `x1ELSEx0`.
    fn at_glued_expression(&self) -> bool {
        let word = self.spelling();
        let starts_with_input = matches!(word.as_bytes(), [b'X' | b'x', b'0'..=b'9', ..]);
        self.token == Token::Word
            && (has_glued_operator(word) || (starts_with_input && is_glued(word)))
    }

    fn split_expression(&mut self) {
        if self.splits_operators && self.at_glued_expression() {
            self.glued_until = self.span.end as usize;
            self.cut_piece();
        }
    }

    fn cut_piece(&mut self) {
        let word = self.spelling();
        self.token = if word.starts_with(|c: char| c.is_ascii_digit()) {
            Token::Number
        } else {
            Token::Word
        };
        self.span.end = self.span.start + first_piece(word).unwrap_or(word.len()) as u32;
    }
}
