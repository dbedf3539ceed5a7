//! Which grammar a text is written in.

use super::ReadOptions;
use super::text::{Cursor, Declaration, Indexed, Keyword, Token, is_conventional, variable_key};
use crate::ir::Language;

/// If this many lines could be either, so could the rest.
const LINES_LOOKED_AT: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Imperative,
    Recursive,
    Xml,
    Machine(Language),
}

/// What one line says about its file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    Sure(Family),
    /// `f <- S` could also copy a variable called `S`.
    Initial,
    /// `g <- f` could name a function or copy a variable.
    Alias,
    None,
}

impl Family {
    /// The first line that only one grammar can read decides, and failing that the extension.
    pub fn of(name: &str, start: Cursor<'_>, options: &ReadOptions) -> Self {
        let start = start.past_lines();
        // An empty text is a program, but an empty XML file is a failed export.
        let is_empty_xml = start.token == Token::End && name.to_ascii_lowercase().ends_with(".xml");
        if start.rest().starts_with('<') || is_empty_xml {
            return Self::Xml;
        }
        if let Some(language) = options.from {
            return Self::of_language(language);
        }
        let hint = Language::of_file_name(name);
        if let Some(machine) = super::machine::recognise(start.rest(), hint) {
            return Self::Machine(machine);
        }
        let hint = hint.filter(|language| !language.is_machine());
        let hint = hint.map_or(Self::Imperative, Self::of_language);
        let lines = std::iter::successors(Some(start), |&line| Some(next_line(line)));
        let lines = lines
            .take_while(|line| line.token != Token::End)
            .filter(|line| !Declaration::starts(line));
        let mut all_initial = None;
        for line in lines.take(LINES_LOOKED_AT) {
            match evidence(line, hint) {
                Evidence::Sure(family) => return family,
                Evidence::Alias => {}
                other => *all_initial.get_or_insert(true) &= other == Evidence::Initial,
            }
        }
        if all_initial == Some(true) && options.output.is_none() {
            Self::Recursive
        } else {
            hint
        }
    }

    fn of_language(language: Language) -> Self {
        if language.is_machine() {
            Self::Machine(language)
        } else if language.is_imperative() {
            Self::Imperative
        } else {
            Self::Recursive
        }
    }
}

fn evidence(first: Cursor<'_>, hint: Family) -> Evidence {
    let second = first.next();
    let is_assigned = matches!(second.token, Token::Arrow | Token::Equals);
    let is_variable = is_conventional(&variable_key(first.spelling()));
    // `loop(x) = 0` may define a function, but `IF (x) = 0` does not.
    let is_keyword = first.keyword().is_some_and(Keyword::starts_instruction) && !is_assigned;
    let may_be_equation = is_equation(second) && (hint == Family::Recursive || !is_keyword);
    if may_be_equation
        || (!is_keyword && code(first).any(|cursor| marks_derivation(cursor, is_variable)))
    {
        Evidence::Sure(Family::Recursive)
    } else if is_keyword || first.token == Token::Open('[') || second.token == Token::Colon {
        Evidence::Sure(Family::Imperative)
    } else if is_initial(if is_assigned { second.next() } else { first }) {
        if is_variable {
            Evidence::None
        } else {
            Evidence::Initial
        }
    } else if is_variable && second.token != Token::Open('(') {
        Evidence::Sure(Family::Imperative)
    } else if is_assigned
        && second.next().token == Token::Word
        && second.next().next().at_separator()
    {
        Evidence::Alias
    } else {
        Evidence::None
    }
}

/// The tokens of a line, up to what may be a comment.
fn code(start: Cursor<'_>) -> impl Iterator<Item = Cursor<'_>> {
    start
        .line()
        .take_while(|cursor| cursor.token != Token::Semicolon)
}

fn next_line(start: Cursor<'_>) -> Cursor<'_> {
    let mut end = code(start).last().map_or(start, Cursor::next);
    end.skip_line();
    end.past_lines()
}

/// Whether `(…) =` starts here.
fn is_equation(bracket: Cursor<'_>) -> bool {
    let ends_head = |cursor: Cursor<'_>| {
        cursor.token == Token::Close('(')
            && matches!(
                cursor.next().token,
                Token::Equals | Token::Arrow | Token::Defines
            )
    };
    bracket.token == Token::Open('(') && code(bracket).any(ends_head)
}

fn marks_derivation(cursor: Cursor<'_>, assigns_variable: bool) -> bool {
    let next = cursor.next();
    match cursor.token {
        Token::Compose => true,
        Token::Word if cursor.at_word(&["Cn", "Pr", "Mn", "Rec", "Comp"]) => {
            next.token == Token::Open('[')
        }
        // Only `U^3_1` is sure: `u_1^3` is also a cube.
        Token::Word => {
            cursor.spelling().chars().all(char::is_alphabetic)
                && Indexed::read(&mut { cursor }).is_some()
        }
        Token::Open('(') if next.at_word(&["mu", "μ", "µ"]) => {
            !assigns_variable && !cursor.gap().is_empty()
        }
        Token::Open('(') => {
            next.at_word(&["compos", "comp", "rec"]) && next.next().token == Token::Colon
        }
        _ => false,
    }
}

fn is_initial(mut value: Cursor<'_>) -> bool {
    (Indexed::read(&mut value).is_some() || value.bump_if(value.at_word(&["Z", "S"])))
        && value.at_separator()
}
