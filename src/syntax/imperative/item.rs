//! The grammar of single instructions, labels, block headers and block ends.

use super::refusal::{declares_variables, not_an_instruction};
use crate::ir::{Operator, Span};
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::text::{
    CodeLikeComment, Cursor, Declaration, Expressions, Form, Keyword, Name, Parse, Shape, Token,
    has_glued_operator, label_key, may_hide_operator, starts_with_keyword,
};

#[derive(Debug)]
pub(super) enum Item<'a> {
    Label(Name<'a>),
    Assign(Name<'a>, Form<'a>),
    Goto(Name<'a>),
    IfGoto(Form<'a>, Name<'a>),
    If(Form<'a>, Opener),
    ElseIf(Form<'a>, Opener),
    Else(Opener),
    Loop(Form<'a>, Opener),
    While(Form<'a>, Opener),
    Def(Name<'a>, Vec<Name<'a>>, Opener),
    Begin,
    Close(Closer),
    Skip,
    Halt,
    Return(Form<'a>),
    Declaration(Declaration<'a>),
    /// A line number or a full stop.
    Decoration,
}

/// What stands between a header and its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opener {
    /// `DO`, `THEN` or nothing.
    Plain,
    Begin,
    Brace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Closer {
    End,
    Loop,
    If,
    Def,
    Brace,
}

/// Which `END` or `ELSE` after `IF … THEN GOTO M` belongs to that `IF`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum JumpEnd {
    OnSameLine,
    None,
    OnAnyLine,
    /// As `OnSameLine`, and further instructions on the line of `THEN GOTO M` make it a block.
    AfterInstructions,
}

#[derive(Clone, Copy)]
pub(super) struct Items<'a> {
    pub cursor: Cursor<'a>,
    pub jump_end: JumpEnd,
    /// Whether another [`JumpEnd`] would have read the text differently.
    pub jump_end_matters: bool,
    /// Whether an `ELSE` could stand here.
    pub in_then: bool,
    /// Whether a header has ended in a colon, so that `else:` is no label.
    pub has_colon_headers: bool,
    /// A doubtful comment after the last item's expression.
    pub code_like: Option<CodeLikeComment<'a>>,
}

impl<'a> Items<'a> {
    pub fn item(&mut self) -> Parse<Item<'a>> {
        match self.cursor.token {
            Token::Word => self.worded(),
            Token::Open('[') if self.cursor.follows_word() => {
                Err(Problem::error(self.cursor.span, "there are no arrays")
                    .help("write `x1` for `x[1]`"))
            }
            Token::Open('[') => {
                let label = self.label()?;
                self.cursor.eat(Token::Colon);
                Ok(Item::Label(label))
            }
            Token::Number | Token::Open('(') => self.numbered(),
            Token::Close('{') => {
                self.cursor.bump();
                Ok(Item::Close(Closer::Brace))
            }
            Token::Dot if self.cursor.next().at_line_end() => {
                self.cursor.bump();
                Ok(Item::Decoration)
            }
            _ => Err(not_an_instruction(&self.cursor)),
        }
    }

    fn worded(&mut self) -> Parse<Item<'a>> {
        let mut after = self.cursor.next();
        let mut unglued = self.cursor;
        unglued.unglue();
        if unglued.span != self.cursor.span && self.is_meant_apart(&unglued, &after) {
            self.cursor = unglued;
            after = unglued.next();
        }
        let name = Name {
            text: self.cursor.spelling(),
            span: self.cursor.span,
        };
        if self.at_step(&after) {
            return self.step(name, after);
        }
        match (after.token, self.cursor.keyword()) {
            (Token::Arrow | Token::Equals, _) => self.assignment(name, after),
            (Token::Colon, _) if declares_variables(&self.cursor) => {
                Err(not_an_instruction(&self.cursor))
            }
            (Token::Colon, Some(Keyword::Else)) if self.in_then && self.has_colon_headers => {
                self.cursor = after;
                Ok(Item::Else(self.opener(Keyword::Do)))
            }
            (Token::Colon, _) => {
                self.cursor = after.next();
                Ok(Item::Label(name))
            }
            (Token::Operator(operator @ (Operator::Add | Operator::Sub | Operator::Mul)), None)
                if after.next().token == Token::Equals =>
            {
                self.cursor = after.next().next();
                let mut change = self.expression()?;
                change.bracketed = true;
                Ok(Item::Assign(
                    name,
                    Form::binary(operator, Form::name(name), change)?,
                ))
            }
            _ if Declaration::starts(&self.cursor) => {
                Declaration::read(&mut self.cursor).map(Item::Declaration)
            }
            (_, Some(Keyword::Do)) => self.repetition(),
            (_, Some(keyword)) => self.keyworded(keyword),
            _ if name.text.eq_ignore_ascii_case("go") && after.at_word(&["to"]) => {
                self.keyworded(Keyword::Goto)
            }
            _ if self.cursor.at_word(&["repeat"]) => self.repetition(),
            _ if self.at_bare_label() => Ok(Item::Label(self.cursor.take())),
            _ => Err(not_an_instruction(&self.cursor)),
        }
    }

    /// Whether a line starts like `L1 IF …` or `A X <- …`.
    fn at_bare_label(&self) -> bool {
        let (key, next) = (label_key(self.cursor.spelling()), self.cursor.next());
        let is_label = matches!(key.as_bytes(), [b'A'..=b'W', index @ ..] if !index.is_empty() && index.iter().all(u8::is_ascii_digit));
        let starts_instruction = next.keyword().is_some_and(Keyword::starts_instruction)
            || matches!(next.next().token, Token::Arrow | Token::Equals);
        self.cursor.starts_line && is_label && next.token == Token::Word && starts_instruction
    }

    /// Whether a word such as `loopx` is a keyword and more, and not a variable or a label.
    fn is_meant_apart(&self, unglued: &Cursor<'a>, after: &Cursor<'a>) -> bool {
        let is_header = || unglued.next().next().keyword() == Some(Keyword::Do);
        let ends_branch = self.in_then && unglued.keyword() == Some(Keyword::Else);
        match after.token {
            Token::Colon => false,
            _ if ends_branch || self.cursor.follows_number() => true,
            // `IFX=0GOTOA` is a jump.
            Token::Equals => {
                matches!(unglued.keyword(), Some(Keyword::If | Keyword::While)) || is_header()
            }
            Token::Arrow => is_header(),
            _ => !self.at_step(after) || is_header(),
        }
    }

    fn keyworded(&mut self, keyword: Keyword) -> Parse<Item<'a>> {
        if self.eat_goto() {
            return self.label().map(Item::Goto);
        }
        let start = self.cursor;
        self.cursor.bump();
        Ok(match keyword {
            Keyword::If => return self.conditional(),
            Keyword::ElseIf => Item::ElseIf(self.test()?, self.opener(Keyword::Then)),
            Keyword::Else => Item::Else(self.opener(Keyword::Do)),
            Keyword::Loop => {
                let count = self.expression()?;
                self.cursor
                    .bump_if(self.cursor.at_word(&["times"]) && !self.at_target());
                Item::Loop(count, self.opener(Keyword::Do))
            }
            Keyword::While => Item::While(self.test()?, self.opener(Keyword::Do)),
            Keyword::Def => return self.definition(),
            Keyword::Begin => Item::Begin,
            Keyword::End => Item::Close(self.named_end()),
            Keyword::EndLoop => Item::Close(Closer::Loop),
            Keyword::EndIf => Item::Close(Closer::If),
            Keyword::EndDef => Item::Close(Closer::Def),
            Keyword::Skip => Item::Skip,
            Keyword::Halt => Item::Halt,
            Keyword::Return if self.cursor.at_separator() => Item::Halt,
            Keyword::Return => Item::Return(self.expression()?),
            _ => return Err(start.expected("an instruction")),
        })
    }

    fn assignment(&mut self, target: Name<'a>, sign: Cursor<'a>) -> Parse<Item<'a>> {
        let starts_test = sign.token == Token::Equals
            && has_glued_operator(target.text)
            && ["IF", "WHILE"].iter().any(|word| {
                target
                    .text
                    .get(..word.len())
                    .is_some_and(|start| start.eq_ignore_ascii_case(word))
            });
        if starts_test || (self.cursor.follows_number() && starts_with_keyword(target.text)) {
            return Err(glued_target(&self.cursor));
        }
        self.cursor = sign.next();
        let value = self.expression()?;
        // `Y <- X1 > 0 ANDX2 = 0` is one assignment.
        if (sign.token == Token::Arrow || value.is_predicate())
            && self.cursor.token == Token::Word
            && may_hide_operator(self.cursor.spelling())
            && self.cursor.next().token == Token::Equals
        {
            return Err(glued_target(&self.cursor));
        }
        if let Shape::Binary(Operator::Eq, left, right) = &value.shape
            && sign.token == Token::Equals
            && !value.bracketed
            && !self
                .cursor
                .slice(Span {
                    start: left.span.end,
                    end: right.span.start,
                    ..left.span
                })
                .contains("==")
        {
            let problem = Problem::error(
                value.span,
                "`a = b = c` is ambiguous: it may assign twice, or compare",
            );
            return Err(problem.help("write two assignments, or `a = (b = c)`"));
        }
        Ok(Item::Assign(target, value))
    }

    /// Whether the word at the cursor has `++` or `--` after it.
    fn at_step(&self, after: &Cursor<'a>) -> bool {
        match after.gap().trim_start().strip_prefix("--") {
            // `END -- why` is a comment, but `done--` is not.
            Some(rest) if self.cursor.keyword().is_some() => {
                after.gap().starts_with('-') && Cursor::new(rest, 0).at_separator()
            }
            Some(_) => true,
            None => {
                matches!(after.token, Token::Operator(Operator::Add | Operator::Sub))
                    && after.next().token == after.token
            }
        }
    }

    fn step(&mut self, variable: Name<'a>, after: Cursor<'a>) -> Parse<Item<'a>> {
        let operator = match (after.gap().trim_start().strip_prefix("--"), after.token) {
            (None, Token::Operator(operator)) => {
                self.cursor = after.next().next();
                operator
            }
            (rest, _) => {
                self.cursor
                    .advance(variable.text.len() + after.gap().len() - rest.map_or(0, str::len));
                Operator::Sub
            }
        };
        let one = Form::number(1u32, self.cursor.since(variable.span));
        Ok(Item::Assign(
            variable,
            Form::binary(operator, Form::name(variable), one)?,
        ))
    }

    /// What follows `IF`.
    fn conditional(&mut self) -> Parse<Item<'a>> {
        let condition = self.test()?;
        let mut jump = *self;
        jump.eat_linking(Keyword::Then);
        let has_then = jump.cursor.span != self.cursor.span;
        jump.cursor.unglue();
        if jump.at_target() || !jump.eat_goto() {
            return Ok(Item::If(condition, self.opener(Keyword::Then)));
        }
        let label = jump.label()?;
        let mut next = jump.cursor;
        next.eat(Token::Semicolon);
        let on_same_line = !next.at_line_end();
        let ahead = Self {
            cursor: next.past_lines(),
            ..jump
        };
        let keyword = ahead.cursor.keyword().filter(|_| !ahead.at_target());
        if matches!(
            keyword,
            Some(Keyword::End | Keyword::EndIf | Keyword::Else | Keyword::ElseIf)
        ) {
            (self.jump_end_matters, jump.jump_end_matters) = (true, true);
            if self.jump_end == JumpEnd::OnAnyLine
                || (self.jump_end != JumpEnd::None && on_same_line)
            {
                if matches!(keyword, Some(Keyword::Else | Keyword::ElseIf)) {
                    return Ok(Item::If(condition, self.opener(Keyword::Then)));
                }
                jump.cursor = ahead.cursor.next();
                jump.cursor.bump_if(
                    jump.cursor.keyword() == Some(Keyword::If) && jump.cursor.next().at_separator(),
                );
            }
        } else if has_then && on_same_line {
            jump.jump_end_matters = true;
            if self.jump_end == JumpEnd::AfterInstructions {
                return Ok(Item::If(condition, self.opener(Keyword::Then)));
            }
        }
        *self = jump;
        Ok(Item::IfGoto(condition, label))
    }

    /// `7:`, and at the start of a line `7.`, `7)`, `(7)` or `7`, are labels. `(7)` elsewhere is not.
    fn numbered(&mut self) -> Parse<Item<'a>> {
        let start = self.cursor;
        let starts_line = self.cursor.starts_line;
        let bracketed = self.cursor.eat(Token::Open('('));
        let is_number = self.cursor.token == Token::Number;
        let number = self.cursor.take();
        if !is_number || (bracketed && !self.cursor.eat(Token::Close('('))) {
            Err(not_an_instruction(&start))
        } else if self.cursor.eat(Token::Colon) {
            Ok(Item::Label(number))
        } else if bracketed && (!starts_line || self.cursor.at_separator()) {
            Ok(Item::Decoration)
        } else if starts_line && !self.cursor.at_separator() {
            self.cursor
                .bump_if(matches!(self.cursor.token, Token::Dot | Token::Close('(')));
            Ok(Item::Label(number))
        } else {
            Err(not_an_instruction(&start))
        }
    }

    fn label(&mut self) -> Parse<Name<'a>> {
        let bracketed = self.cursor.eat(Token::Open('['));
        if !matches!(self.cursor.token, Token::Word | Token::Number) {
            return Err(self.cursor.expected("a label"));
        }
        let label = self.cursor.take();
        if bracketed {
            self.cursor.expect(Token::Close('['), "`]`")?;
        }
        Ok(label)
    }

    fn eat_goto(&mut self) -> bool {
        let in_two_words = self.cursor.at_word(&["go"]) && self.cursor.next().at_word(&["to"]);
        self.cursor.bump_if(in_two_words);
        self.cursor
            .bump_if(in_two_words || self.cursor.keyword() == Some(Keyword::Goto))
    }

    /// Whether the word at the cursor is assigned or is a label, and so is no keyword.
    pub(super) fn at_target(&self) -> bool {
        matches!(
            self.cursor.next().token,
            Token::Arrow | Token::Equals | Token::Colon
        )
    }

    pub(super) fn expression(&mut self) -> Parse<Form<'a>> {
        let form = Expressions::in_instruction(&mut self.cursor).expression()?;
        self.code_like = CodeLikeComment::after_expression(&self.cursor);
        Ok(form)
    }

    fn test(&mut self) -> Parse<Form<'a>> {
        let form = self.expression()?;
        self.code_like = CodeLikeComment::after_test(&self.cursor);
        Ok(form)
    }
}

fn glued_target(target: &Cursor<'_>) -> Problem {
    let word = quoted(target.spelling());
    let message = format!("{word} is ambiguous: it may be a variable, or start with a keyword");
    Problem::error(target.span, message)
        .help("write a space after a keyword, or `;` before an assignment")
}
