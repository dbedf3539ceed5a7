//! Reads a whole imperative file, and settles what only the context can: `;` and a jump's `END`.

use super::blocks::Blocks;
use super::item::{Item, Items, JumpEnd};
use crate::syntax::diagnostic::{Problem, Problems, nearest};
use crate::syntax::link::Linker;
use crate::syntax::text::{Cursor, Keyword, Shape, Token};
use crate::syntax::{FunctionId, ReadOptions, Span};

/// Adds the file's functions to the linker, and returns its main one.
pub(in crate::syntax) fn read(
    cursor: Cursor<'_>,
    options: &ReadOptions,
    linker: &mut Linker<'_>,
) -> Option<FunctionId> {
    let mut reading = Reader::run(cursor, options, JumpEnd::OnSameLine);
    if !reading.blocks.balance() && reading.items.jump_end_matters {
        let mut others = [JumpEnd::None, JumpEnd::OnAnyLine]
            .into_iter()
            .map(|end| Reader::run(cursor, options, end));
        reading = others
            .find(|other| other.blocks.balance())
            .unwrap_or(reading);
    }
    linker.problems.append(reading.problems);
    reading.blocks.into_unit().link(linker)
}

struct Reader<'a> {
    items: Items<'a>,
    blocks: Blocks<'a>,
    problems: Problems,
    /// Whether some `;` ends an instruction, and whether some `;` starts a line.
    has_terminators: bool,
    has_comment_lines: bool,
    /// The text after a `;` in mid-line: the first that was a comment, and the first that was not.
    first_comment: Option<Span>,
    first_instruction: Option<Span>,
}

/// What follows a `;` in mid-line.
enum Sequel {
    Instructions,
    Comment,
}

impl<'a> Reader<'a> {
    fn run(cursor: Cursor<'a>, options: &'a ReadOptions, jump_end: JumpEnd) -> Self {
        let mut reader = Self {
            items: Items {
                cursor,
                jump_end,
                jump_end_matters: false,
                slashes: None,
            },
            blocks: Blocks::new(cursor.span.source, options),
            problems: Problems::default(),
            has_terminators: false,
            has_comment_lines: false,
            first_comment: None,
            first_instruction: None,
        };
        while reader.items.cursor.token != Token::End && !reader.blocks.is_too_deep() {
            match reader.items.cursor.token {
                Token::Newline => reader.items.cursor.bump(),
                Token::Semicolon => reader.semicolon(),
                _ => reader.item(),
            }
        }
        reader.blocks.end_of_file();
        reader.warn_of_mixed_semicolons();
        reader
    }

    fn item(&mut self) {
        let start = self.items.cursor;
        match self.items.item() {
            Ok(item) => {
                let slashes = self.items.slashes.take();
                self.blocks.add(
                    item,
                    self.items.cursor.since(start.span),
                    &self.items.cursor,
                );
                self.blocks.scope().doubt(slashes);
            }
            Err(problem) => {
                self.problems.add(problem);
                if may_shape_blocks(start) {
                    self.blocks.lose_track();
                }
                // An unclosed bracket runs on into lines that may be sound.
                if self.items.cursor.token != Token::UnclosedComment
                    && start.token != Token::UnclosedComment
                {
                    self.items.cursor = start;
                    self.items.cursor.skip_line();
                } else {
                    self.items.cursor.skip_rest();
                }
            }
        }
    }

    fn semicolon(&mut self) {
        let semicolon = self.items.cursor;
        let next = semicolon.next();
        if semicolon.starts_line {
            self.has_comment_lines |= !next.at_line_end();
            return self.items.cursor.skip_line();
        }
        if next.at_separator() {
            self.has_terminators = true;
            self.items.cursor = next;
            return;
        }
        match self.sequel(next) {
            Sequel::Instructions => {
                self.first_instruction.get_or_insert(next.span);
                self.items.cursor = next;
            }
            Sequel::Comment => {
                self.first_comment.get_or_insert(next.span);
                self.items.cursor.skip_line();
            }
        }
    }

    /// Broken instructions count as instructions, so that they are reported and not dropped.
    fn sequel(&self, start: Cursor<'a>) -> Sequel {
        let mut items = Items {
            cursor: start,
            ..self.items
        };
        let mut is_first = true;
        while !items.cursor.at_separator() && items.cursor.span.line == start.span.line {
            let first = items.cursor;
            match items.item() {
                Ok(item) if is_first && self.is_prose(&item, &first, &items.cursor) => {
                    return Sequel::Comment;
                }
                Ok(_) => is_first = false,
                Err(_) if looks_like_code(start) => return Sequel::Instructions,
                Err(_) => return Sequel::Comment,
            }
        }
        Sequel::Instructions
    }

    /// Whether words that parse, such as `loop back` or `done`, cannot be meant as an instruction.
    fn is_prose(&self, item: &Item<'_>, first: &Cursor<'_>, after: &Cursor<'_>) -> bool {
        if !first.spelling().contains(char::is_lowercase) {
            return false;
        }
        match item {
            Item::Close(_) | Item::Else(_) => !self.blocks.is_inside_block(),
            Item::Begin => after.at_line_end(),
            Item::Loop(form, _) | Item::While(form, _) | Item::If(form, _) | Item::Return(form) => {
                let is_bare = after.at_line_end() && after.since(first.span).end == form.span.end;
                let is_unknown =
                    |part: &_| matches!(part, Shape::Name(name) if !self.blocks.knows(name));
                let is_header = !matches!(item, Item::Return(_));
                is_bare
                    && ((is_header && self.blocks.has_only_jumps())
                        || form.parts().any(|part| is_unknown(&part.shape)))
            }
            _ => false,
        }
    }

    fn warn_of_mixed_semicolons(&mut self) {
        if let Some(span) = self.first_comment.filter(|_| self.has_terminators) {
            let problem = Problem::warning(
                span,
                "the text after this `;` is not an instruction, so it is read as a comment",
            );
            self.problems
                .add(problem.help("start it with `#` if it is one"));
        }
        let has_comments = self.has_comment_lines || self.first_comment.is_some();
        if let Some(span) = self
            .first_instruction
            .filter(|_| has_comments && !self.has_terminators)
        {
            let problem = Problem::warning(
                span,
                "the text after this `;` is read as an instruction, not as a comment",
            );
            self.problems
                .add(problem.help("start it with `#` if it is a comment"));
        }
    }
}

/// Whether text that does not parse is more likely a mistyped instruction than a sentence.
fn looks_like_code(start: Cursor<'_>) -> bool {
    let is_plain_word =
        |cursor: &Cursor<'_>| cursor.token == Token::Word && cursor.keyword().is_none();
    let is_sentence = start
        .line()
        .any(|cursor| is_plain_word(&cursor) && is_plain_word(&cursor.next()));
    let in_capitals = start.token == Token::Word && !start.spelling().contains(char::is_lowercase);
    let is_keyword = || {
        start.keyword().is_some()
            || (start.spelling().len() > 3
                && nearest(start.spelling(), Keyword::suggestions()).is_some())
    };
    let is_statement = start.token == Token::Word && start.next().token == Token::Equals;
    let ends_statement = start
        .line()
        .last()
        .is_some_and(|last| last.token == Token::Semicolon);
    start.next().token == Token::Arrow
        || (in_capitals
            && is_keyword()
            && start.line().all(|cursor| {
                !is_plain_word(&cursor)
                    || cursor.spelling().len() < 3
                    || !cursor.spelling().contains(char::is_lowercase)
            }))
        || (!is_sentence
            && (is_statement
                || ends_statement
                || start.line().any(|cursor| cursor.token == Token::Arrow)))
}

/// Whether a line that does not parse may have been meant to open or close a block.
fn may_shape_blocks(start: Cursor<'_>) -> bool {
    let is_simple = matches!(start.next().token, Token::Arrow | Token::Equals)
        || start
            .line()
            .any(|cursor| cursor.keyword() == Some(Keyword::Goto));
    !is_simple
        || start.line().any(|cursor| {
            matches!(cursor.token, Token::Open('{') | Token::Close('{'))
                || cursor.keyword().is_some_and(Keyword::shapes_blocks)
        })
}
