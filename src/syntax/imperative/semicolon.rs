//! Whether a `;` ends an instruction or starts a comment.

use super::blocks::Blocks;
use super::item::{Item, Items};
use crate::ir::Span;
use crate::syntax::diagnostic::{Problem, Problems, nearest};
use crate::syntax::text::{Cursor, Form, Keyword, Shape, Token};

/// How a file has used `;` so far.
#[derive(Default)]
pub(super) struct Semicolons {
    /// Whether one stands at the end of a line.
    terminates: bool,
    comments: bool,
    /// Whether the first assignment has `<-` or `:=`, which makes `; y = x` look like a remark.
    assigns_by_arrow: Option<bool>,
    /// The first text after one in mid-line that was a comment, was an instruction, or was an
    /// instruction that looks like a remark.
    first_comment: Option<Span>,
    first_instruction: Option<Span>,
    first_remark: Option<Span>,
    /// The first comment after one in mid-line that has no English in it, such as `x0 + 1`.
    first_formula: Option<Span>,
    /// The first `; x := …` that starts a line, where some languages put their separators.
    first_hidden: Option<Span>,
}

impl Semicolons {
    /// Moves past the `;` at the cursor, and past the rest of the line if that is a comment.
    pub fn read<'a>(&mut self, items: &mut Items<'a>, blocks: &Blocks<'a>) {
        let next = items.cursor.next();
        if items.cursor.starts_line {
            self.comments |= !next.at_line_end();
            if next.next().spelling() == ":=" {
                self.first_hidden.get_or_insert(next.span);
            }
            return items.cursor.skip_line();
        }
        if next.at_separator() {
            self.terminates = true;
        } else if self.are_instructions(
            Items {
                cursor: next,
                ..*items
            },
            blocks,
        ) {
            self.first_instruction.get_or_insert(next.span);
            let is_lone_word =
                !next.is_in_capitals() && next.next().at_line_end() && blocks.has_only_jumps();
            if is_lone_word || self.is_equation(next) {
                self.first_remark.get_or_insert(next.span);
            }
        } else {
            self.comments = true;
            self.first_comment.get_or_insert(next.span);
            if self.first_formula.is_none() && is_formula(next, blocks) {
                self.first_formula = Some(next.span);
            }
            return items.cursor.skip_line();
        }
        items.cursor = next;
    }

    /// Takes note of an item that starts at `start`.
    pub fn observe(&mut self, item: &Item<'_>, start: &Cursor<'_>) {
        if matches!(item, Item::Assign(..)) {
            self.assigns_by_arrow
                .get_or_insert_with(|| start.next().token == Token::Arrow);
        }
    }

    /// Warns where a `;` was read against the habit of its file.
    pub fn warn(&self, problems: &mut Problems) {
        let instruction = self.first_instruction.filter(|_| self.comments);
        let comment = self.first_comment.filter(|_| self.terminates);
        let readings = [
            (
                self.first_hidden,
                "a comment, since the `;` starts its line",
            ),
            (
                self.first_formula.or(comment),
                "a comment, since it is not an instruction",
            ),
            (
                self.first_remark
                    .or(instruction)
                    .filter(|_| !self.terminates),
                "an instruction, not as a comment",
            ),
        ];
        for (span, reading) in readings {
            let Some(span) = span else { continue };
            let problem = Problem::warning(
                span,
                format!("the text after this `;` is read as {reading}"),
            );
            problems.add(problem.help("start it with `#` if it is a comment"));
        }
    }

    /// Mistyped instructions count, so that they are reported and not dropped.
    fn are_instructions<'a>(&self, mut items: Items<'a>, blocks: &Blocks<'a>) -> bool {
        let start = items.cursor;
        let is_mistyped = || !self.is_equation(start) && looks_like_code(start, blocks);
        if has_prosy_spelling(start, blocks) {
            return is_mistyped();
        }
        while !items.cursor.at_separator() && items.cursor.span.line == start.span.line {
            let is_first = items.cursor.span == start.span;
            match items.item() {
                Ok(item) if is_first && is_prose(&item, &start, &items.cursor, blocks) => {
                    return false;
                }
                Ok(_) => {}
                Err(_) => return is_mistyped(),
            }
        }
        true
    }

    fn is_equation(&self, start: Cursor<'_>) -> bool {
        self.assigns_by_arrow == Some(true) && start.next().token == Token::Equals
    }
}

/// Whether the line has a spelling that comments use too, such as `repeat x times`. Here it parses
/// by chance, so parsing is no sign of an instruction.
fn has_prosy_spelling(start: Cursor<'_>, blocks: &Blocks<'_>) -> bool {
    let is_header = start.at_word(&["loop", "while", "if", "else"]);
    let is_prosy = |it: Cursor<'_>| {
        (it.at_word(&["times", "repeat"])
            && !blocks.knows(it.spelling())
            && it.next().token != Token::Arrow)
            || ["&", "~", "∼", "~=", "¬=", "⌈"].contains(&it.spelling())
            || (it.spelling() == "+" && it.next().spelling() == "-")
            || (start.at_word(&["if"]) && it.at_word(&["do"]))
            || (is_header && it.token == Token::Colon && it.next().at_line_end())
    };
    start
        .line()
        .take_while(|it| it.token != Token::Semicolon)
        .any(is_prosy)
}

/// Whether words that parse, such as `loop back` or `done`, cannot be meant as an instruction.
/// Taking a real header or block end for prose leaves the blocks unbalanced, which is an error.
fn is_prose(item: &Item<'_>, first: &Cursor<'_>, after: &Cursor<'_>, blocks: &Blocks<'_>) -> bool {
    let ends_line =
        |form: &Form<'_>| after.at_line_end() && after.since(first.span).end == form.span.end;
    let has_unknown = |form: &Form<'_>| {
        form.parts()
            .any(|part| matches!(part.shape, Shape::Name(name) if !blocks.knows(name)))
    };
    match item {
        _ if first.is_in_capitals() => false,
        Item::Close(_) | Item::Else(_) => {
            !blocks.is_inside_block() && (blocks.has_only_jumps() || first.at_word(&["done"]))
        }
        Item::Begin => after.at_line_end(),
        Item::Loop(form, _) | Item::While(form, _) | Item::If(form, _) => {
            ends_line(form) && (blocks.has_only_jumps() || has_unknown(form))
        }
        Item::Return(form) => ends_line(form) && has_unknown(form),
        _ => false,
    }
}

/// Whether a comment works on a variable and has no English in it: `++Y`, `INC Y`, `Y == 2`.
fn is_formula(start: Cursor<'_>, blocks: &Blocks<'_>) -> bool {
    let words = || start.line().filter(|cursor| cursor.token == Token::Word);
    let is_symbol = |word: Cursor<'_>| {
        word.is_in_capitals() || word.spelling().len() == 1 || blocks.knows(word.spelling())
    };
    let has_operator = start
        .line()
        .any(|cursor| matches!(cursor.token, Token::Operator(_)));
    (has_operator || start.line().count() == 2)
        && words().any(|word| blocks.knows(word.spelling()))
        && words().all(is_symbol)
}

/// Whether text that does not parse is more likely a mistyped instruction than a sentence.
fn looks_like_code(start: Cursor<'_>, blocks: &Blocks<'_>) -> bool {
    let is_english = |word: &Cursor<'_>| {
        word.token == Token::Word
            && word.keyword().is_none()
            && !word.is_in_capitals()
            && !blocks.knows(word.spelling())
    };
    let is_sentence = start.line().any(|first| {
        let second = first.next();
        let are_adjacent = [first, second]
            .iter()
            .all(|cursor| matches!(cursor.token, Token::Word | Token::Number));
        are_adjacent && (is_english(&first) || is_english(&second))
    });
    let is_shouted =
        start.token == Token::Word && start.is_in_capitals() && start.spelling().len() > 1;
    let resembles_keyword = is_shouted
        && (start.keyword().is_some()
            || nearest(start.spelling(), Keyword::suggestions()).is_some());
    let has_arrow = start.line().any(|cursor| cursor.token == Token::Arrow);
    let is_terminated = start
        .line()
        .last()
        .is_some_and(|last| last.token == Token::Semicolon);
    // `notx = 1` is an assignment even in a reading that splits `notx`.
    match Cursor::new(start.rest(), 0).next().token {
        Token::Arrow => true,
        Token::Equals => !is_sentence,
        _ => {
            (start.keyword().is_some() && has_arrow)
                || (!is_sentence && (resembles_keyword || has_arrow || is_terminated))
        }
    }
}
