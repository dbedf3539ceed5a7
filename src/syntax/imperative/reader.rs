//! Reads a whole imperative file, item by item.

use super::blocks::Blocks;
use super::item::{Item, Items, JumpEnd};
use super::semicolon::Semicolons;
use super::unit::Unit;
use crate::ir::FunctionId;
use crate::syntax::ReadOptions;
use crate::syntax::diagnostic::Problems;
use crate::syntax::link::Linker;
use crate::syntax::text::{CodeLikeComment, Cursor, Keyword, Token, has_glued_operator};

/// Adds the file's functions to the linker, and returns its main one.
pub(in crate::syntax) fn read(
    cursor: Cursor<'_>,
    options: &ReadOptions,
    linker: &mut Linker<'_>,
) -> Option<FunctionId> {
    let cursor = cursor.with_primed_names();
    let mut unit = read_unit(cursor, options);
    // A word such as `notx` is a name in every text that can be read that way.
    if unit.problems.error_count() > 0
        && !options
            .inputs
            .iter()
            .flatten()
            .any(|name| has_glued_operator(name))
        && let Some(splitting) = cursor.splitting_operators()
    {
        let split = read_unit(splitting, options);
        if split.problems.error_count() == 0 {
            unit = split;
        }
    }
    unit.link(linker)
}

fn read_unit<'a>(cursor: Cursor<'a>, options: &'a ReadOptions) -> Unit<'a> {
    let mut reading = Reader::run(cursor, options, JumpEnd::OnSameLine, false);
    // The readings close different numbers of blocks, so the balance chooses among them.
    if !reading.blocks.balance() && reading.items.jump_end_matters {
        let mut others = [
            JumpEnd::None,
            JumpEnd::OnAnyLine,
            JumpEnd::AfterInstructions,
        ]
        .into_iter()
        .map(|end| Reader::run(cursor, options, end, false));
        reading = others
            .find(|other| other.blocks.balance())
            .unwrap_or(reading);
    }
    if !reading.blocks.balance() && reading.blocks.has_had_begin() {
        let pascal = Reader::run(cursor, options, JumpEnd::None, true);
        if pascal.blocks.balance() {
            reading = pascal;
        }
    }
    let mut unit = reading.blocks.into_unit();
    unit.problems.append(reading.problems);
    unit
}

struct Reader<'a> {
    items: Items<'a>,
    blocks: Blocks<'a>,
    semicolons: Semicolons,
    problems: Problems,
}

impl<'a> Reader<'a> {
    fn run(
        cursor: Cursor<'a>,
        options: &'a ReadOptions,
        jump_end: JumpEnd,
        is_pascal: bool,
    ) -> Self {
        let mut reader = Self {
            items: Items {
                cursor,
                jump_end,
                jump_end_matters: false,
                in_then: false,
                has_colon_headers: false,
                code_like: None,
            },
            blocks: Blocks::new(cursor.span.source, options, is_pascal),
            semicolons: Semicolons::default(),
            problems: Problems::default(),
        };
        while !reader.blocks.is_too_deep() {
            reader.items.in_then = reader.blocks.in_then();
            let cursor = &mut reader.items.cursor;
            if cursor.starts_line {
                reader
                    .blocks
                    .scope()
                    .code_like(CodeLikeComment::alone(cursor));
            }
            match cursor.token {
                Token::End => break,
                Token::Newline => cursor.bump(),
                Token::Semicolon => reader.semicolons.read(&mut reader.items, &reader.blocks),
                _ => reader.item(),
            }
        }
        reader.blocks.end_of_file();
        reader.semicolons.warn(&mut reader.problems);
        reader
    }

    fn item(&mut self) {
        let start = self.items.cursor;
        match self.items.item() {
            Ok(item) => {
                let after = &self.items.cursor;
                let code_like = match item {
                    Item::Label(_) => CodeLikeComment::alone(after),
                    _ => self.items.code_like.take(),
                };
                self.semicolons.observe(&item, &start);
                self.blocks.starts_at(&start);
                self.blocks.add(item, after.since(start.span), after);
                self.blocks.scope().code_like(code_like);
            }
            Err(problem) => {
                self.problems.add(problem);
                if may_shape_blocks(start) {
                    self.blocks.lose_track();
                }
                self.items.cursor.recover(start);
            }
        }
    }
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
