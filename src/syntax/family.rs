//! Which of the three grammars a text is written in.

use super::text::{Cursor, Declaration, Indexed, Token, is_conventional, variable_key};
use super::{Language, ReadOptions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Imperative,
    Recursive,
    Xml,
}

/// What one line says about its file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    Sure(Family),
    /// `f <- S` could also copy a variable called `S`.
    Initial,
    None,
}

impl Family {
    /// The first line that only one grammar can read decides, and failing that the extension.
    pub fn of(name: &str, start: Cursor<'_>, options: &ReadOptions) -> Self {
        let of_language = |language: Language| {
            if language.is_imperative() {
                Self::Imperative
            } else {
                Self::Recursive
            }
        };
        let mut cursor = start.past_lines();
        if cursor.rest().starts_with('<') {
            return Self::Xml;
        }
        if let Some(language) = options.from {
            return of_language(language);
        }
        let mut all_initial = cursor.token != Token::End && options.output.is_none();
        while cursor.token != Token::End {
            if !Declaration::starts(&cursor) {
                match evidence(cursor) {
                    Evidence::Sure(family) => return family,
                    other => all_initial &= other == Evidence::Initial,
                }
            }
            cursor.skip_line();
            cursor = cursor.past_lines();
        }
        match Language::of_file_name(name) {
            _ if all_initial && start.past_lines().keyword().is_none() => Self::Recursive,
            hint => hint.map_or(Self::Imperative, of_language),
        }
    }
}

fn evidence(first: Cursor<'_>) -> Evidence {
    let second = first.next();
    let is_assigned = matches!(second.token, Token::Arrow | Token::Equals);
    if first.token != Token::Word
        || second.token == Token::Colon
        || (first
            .keyword()
            .is_some_and(|word| word.starts_instruction())
            && !is_assigned)
    {
        return Evidence::Sure(Family::Imperative);
    }
    let is_variable = is_conventional(&variable_key(first.spelling()));
    let value = second.next();
    if is_equation(second)
        || first
            .line()
            .any(|cursor| marks_derivation(cursor, is_variable))
    {
        Evidence::Sure(Family::Recursive)
    } else if is_assigned && is_initial(value) {
        if is_variable {
            Evidence::None
        } else {
            Evidence::Initial
        }
    } else if is_variable && second.token != Token::Open('(') {
        Evidence::Sure(Family::Imperative)
    } else if is_initial(first) {
        Evidence::Initial
    } else {
        Evidence::None
    }
}

/// Whether `(…) =` starts here.
fn is_equation(bracket: Cursor<'_>) -> bool {
    bracket.token == Token::Open('(')
        && bracket.line().any(|cursor| {
            cursor.token == Token::Close('(')
                && matches!(
                    cursor.next().token,
                    Token::Equals | Token::Arrow | Token::Defines
                )
        })
}

fn marks_derivation(cursor: Cursor<'_>, assigns_variable: bool) -> bool {
    let next = cursor.next();
    let mut past_projection = cursor;
    // Only `U^3_1` is sure: `u_1^3` is also a cube.
    let is_projection =
        !cursor.spelling().contains('_') && Indexed::read(&mut past_projection).is_some();
    is_projection
        || (cursor.at_word(&["Cn", "Pr", "Mn"]) && next.token == Token::Open('['))
        || (cursor.token == Token::Open('(')
            && next.at_word(&["compos", "comp", "rec"])
            && next.next().token == Token::Colon)
        || (cursor.token == Token::Open('(')
            && next.at_word(&["mu", "μ", "µ"])
            && !assigns_variable
            && !cursor.gap().is_empty())
}

fn is_initial(mut value: Cursor<'_>) -> bool {
    (Indexed::read(&mut value).is_some() || value.bump_if(value.at_word(&["Z", "S"])))
        && value.at_separator()
}
