//! What kind of file something is, and its text as it was typed.

use super::{docx, html, rtf};
use crate::syntax::decode;

const PICTURE: Kind = Kind::ForAPerson("a picture");
const OTHER_ARCHIVE: Kind = Kind::ForAPerson("an archive that is no zip");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    Zip,
    Docx,
    Rtf,
    Html,
    ForAPerson(&'static str),
}

impl Kind {
    /// By its first bytes, and else by its name.
    pub fn of(name: &str, head: &[u8]) -> Self {
        let extension = name
            .rsplit_once('.')
            .map(|it| it.1.to_lowercase())
            .unwrap_or_default();
        let start = String::from_utf8_lossy(head)
            .trim_start_matches(['\u{FEFF}', ' ', '\r', '\n'])
            .to_lowercase();
        match (head, &*extension) {
            ([b'%', b'P', b'D', b'F', b'-', ..], _) => Self::ForAPerson("a PDF"),
            (
                [0x89, b'P', b'N', b'G', ..]
                | [0xFF, 0xD8, 0xFF, ..]
                | [b'G', b'I', b'F', b'8', ..],
                _,
            ) => PICTURE,
            _ if start.starts_with("{\\rtf") => Self::Rtf,
            ([b'P', b'K', 3, 4, ..], "docx" | "docm") => Self::Docx,
            (_, "odt" | "pages" | "doc" | "pptx" | "xlsx" | "one") => {
                Self::ForAPerson("a document in a format that simeq does not read")
            }
            ([b'P', b'K', 3 | 5, 4 | 6, ..], _) | (_, "zip") => Self::Zip,
            (_, "pdf") => Self::ForAPerson("a PDF"),
            (
                _,
                "png" | "jpg" | "jpeg" | "gif" | "heic" | "webp" | "bmp" | "tif" | "tiff" | "svg",
            ) => PICTURE,
            (_, "rar" | "7z" | "gz" | "tgz" | "tar" | "xz") => OTHER_ARCHIVE,
            (_, "html" | "htm") => Self::Html,
            _ if start.starts_with("<!doctype html") || start.starts_with("<html") => Self::Html,
            _ => Self::Plain,
        }
    }

    /// With whether there are pictures beside it, or why there is none.
    pub fn text(self, bytes: &[u8]) -> Result<(String, bool), String> {
        let decoded = || decode(bytes).map_err(|error| error.to_string());
        let (text, has_pictures) = match self {
            Self::Docx => docx::text(bytes)?,
            Self::Rtf => rtf::text(bytes),
            Self::Html => html::text(&decoded()?),
            _ => return Ok((decoded()?.replace("\r\n", "\n").replace('\r', "\n"), false)),
        };
        if has_pictures && !text.contains(['=', '<', '←', '\u{F0DF}', '(']) {
            return Err("it has a picture and no program, for a person to read".to_owned());
        }
        Ok((
            text.lines().map(|line| as_typed(line) + "\n").collect(),
            has_pictures,
        ))
    }
}

/// Undoes what a word processor makes of hyphens, quotes, arrows and spaces.
fn as_typed(line: &str) -> String {
    const DASHES: [char; 2] = ['–', '—'];
    let mut typed = String::new();
    for (at, c) in line.char_indices() {
        let (before, after) = (&line[..at], &line[at + c.len_utf8()..]);
        // Two hyphens start a comment, or count a variable down.
        let is_double = || {
            let is_words = after
                .split_whitespace()
                .take(2)
                .filter(|it| it.len() > 1 && it.chars().all(char::is_alphabetic))
                .count()
                == 2
                && !after.trim_end_matches([' ', ';']).ends_with("END");
            before.trim().is_empty()
                || after.trim_end_matches([' ', ';']).is_empty()
                || is_words
                    && !before.trim_end().ends_with('<')
                    && !after.contains(|c: char| "(+*/=".contains(c))
        };
        match c {
            _ if DASHES.contains(&c) && is_double() => typed += "--",
            '–' | '—' | '−' | '‐' | '‑' => typed.push('-'),
            '“' | '”' | '„' | '«' | '»' => typed.push('"'),
            '‘' | '’' | '‚' => typed.push('\''),
            // Word's arrows are in the font Wingdings.
            '\u{F0DF}' | '\u{F0E7}' => typed.push('←'),
            '\u{F0E0}' | '\u{F0E8}' => typed += "->",
            '\u{A0}' | '\u{202F}' => typed.push(' '),
            '\u{AD}' => {}
            _ => typed.push(c),
        }
    }
    typed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_processors_dashes_and_quotes_are_undone() {
        for (shown, typed) in [
            ("X <– X – 1", "X <- X - 1"),
            ("X \u{F0DF} X\u{A0}— Z", "X ← X - Z"),
            ("— a comment", "-- a comment"),
            (
                "Y <- 0 – start from nothing",
                "Y <- 0 -- start from nothing",
            ),
            ("X–", "X--"),
            ("USE “mul.loop” AS f", "USE \"mul.loop\" AS f"),
        ] {
            assert_eq!(as_typed(shown), typed);
        }
    }

    #[test]
    fn markup_is_taken_out_and_keeps_what_it_means() {
        let html = "<!DOCTYPE html><html><head><title>T</title><style>p{}</style></head><body>\
            <p>LOOP&nbsp;X<sub>1</sub><br>Y &lt;- Y +\n X<sup>2</sup><s> + 1</s><span style='text-decoration: line-through'><span>+</span> 2</span></p><!-- <p>no</p> --><pre>END\nZ <- 0</pre>";
        let rtf = r"{\rtf1\ansi{\fonttbl{\f0 Arial;}}{\*\generator x}\f0 LOOP\~X{\sub 1}\line Y \u8592? Y + X{\super 2}{\strike  + 1}\par END\
Z <\'96 0}";
        for (kind, text) in [(Kind::Html, html), (Kind::Rtf, rtf)] {
            assert_eq!(Kind::of("a.txt", text.as_bytes()), kind);
            let found = kind.text(text.as_bytes()).unwrap().0.replace('←', "<-");
            assert_eq!(found.trim(), "LOOP X1\nY <- Y + X^2\nEND\nZ <- 0");
        }
    }
}
