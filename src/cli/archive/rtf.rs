//! The text of a document in Rich Text Format.

use encoding_rs::{Encoding, WINDOWS_1252};

use super::styled::{Style, Styled};

/// Groups that hold no part of the text.
const HIDDEN: [&str; 11] = [
    "*",
    "fonttbl",
    "colortbl",
    "stylesheet",
    "info",
    "pict",
    "object",
    "header",
    "footer",
    "listtext",
    "deleted",
];

/// What holds within a pair of braces.
#[derive(Clone, Copy, Default)]
struct Group {
    style: Style,
    is_struck: bool,
    is_hidden: bool,
    /// How many characters follow a `\u` for readers that do not know it.
    fallback: usize,
}

pub(super) fn text(bytes: &[u8]) -> (String, bool) {
    let (mut text, mut around, mut encoding) = (Styled::default(), Vec::new(), WINDOWS_1252);
    let (mut group, mut skipped, mut rest) = (
        Group {
            fallback: 1,
            ..Group::default()
        },
        0,
        bytes,
    );
    while let Some((&first, after)) = rest.split_first() {
        rest = after;
        let of_byte = |byte: u8| encoding.decode_without_bom_handling(&[byte]).0.into_owned();
        let shown = match first {
            b'{' => {
                around.push(group);
                continue;
            }
            b'}' => {
                (group, skipped) = (around.pop().unwrap_or(group), 0);
                continue;
            }
            b'\r' | b'\n' => continue,
            b'\\' => {
                let (word, number);
                (word, number, rest) = control(rest);
                match (word, number) {
                    ("'", Some(byte)) => of_byte(byte as u8),
                    ("u", Some(code)) => {
                        let unit = char::from_u32(u32::from(code as u16))
                            .unwrap_or(char::REPLACEMENT_CHARACTER);
                        text.push(&unit.to_string(), group.shown_style());
                        skipped = group.fallback;
                        continue;
                    }
                    ("ansicpg", Some(page)) => {
                        encoding = Encoding::for_label(format!("windows-{page}").as_bytes())
                            .unwrap_or(encoding);
                        continue;
                    }
                    ("par" | "line" | "row" | "\n" | "\r", _) if !group.is_hidden => {
                        text.break_line();
                        continue;
                    }
                    _ => match symbol(word) {
                        Some(symbol) => symbol.to_owned(),
                        None => {
                            text.has_pictures |= word == "pict";
                            group.follow(word, number);
                            continue;
                        }
                    },
                }
            }
            byte => of_byte(byte),
        };
        match skipped {
            0 => text.push(&shown, group.shown_style()),
            _ => skipped -= 1,
        }
    }
    text.finish()
}

/// The word after a backslash, its number, and what follows them.
fn control(bytes: &[u8]) -> (&str, Option<i32>, &[u8]) {
    let ascii = |part| str::from_utf8(part).unwrap_or_default();
    let letters = bytes
        .iter()
        .take_while(|it| it.is_ascii_alphabetic())
        .count();
    match bytes {
        [b'\'', _, _, rest @ ..] => ("'", i32::from_str_radix(ascii(&bytes[1..3]), 16).ok(), rest),
        [_, rest @ ..] if letters == 0 => (ascii(&bytes[..1]), None, rest),
        _ => {
            let (word, rest) = bytes.split_at(letters);
            let sign = usize::from(matches!(rest, [b'-', b'0'..=b'9', ..]));
            let (number, rest) = rest.split_at(
                sign + rest[sign..]
                    .iter()
                    .take_while(|it| it.is_ascii_digit())
                    .count(),
            );
            (
                ascii(word),
                ascii(number).parse().ok(),
                rest.strip_prefix(b" ").unwrap_or(rest),
            )
        }
    }
}

fn symbol(word: &str) -> Option<&str> {
    Some(match word {
        "\\" | "{" | "}" => word,
        "~" | "cell" => " ",
        "tab" => "\t",
        "_" => "-",
        "endash" => "–",
        "emdash" => "—",
        "lquote" | "rquote" => "'",
        "ldblquote" | "rdblquote" => "\"",
        _ => return None,
    })
}

impl Group {
    fn follow(&mut self, word: &str, number: Option<i32>) {
        match word {
            "super" => self.style = Style::Raised,
            "sub" => self.style = Style::Lowered,
            "nosupersub" => self.style = Style::Plain,
            "plain" => (self.style, self.is_struck) = (Style::Plain, false),
            "strike" | "striked" => self.is_struck = number != Some(0),
            "uc" => self.fallback = number.unwrap_or(1).clamp(0, 8) as usize,
            _ => self.is_hidden |= HIDDEN.contains(&word),
        }
    }

    fn shown_style(self) -> Style {
        if self.is_hidden || self.is_struck {
            Style::Unseen
        } else {
            self.style
        }
    }
}
