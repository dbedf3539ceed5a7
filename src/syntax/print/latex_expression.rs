//! The plain text of any expression, in LaTeX's maths mode.

use std::iter::Peekable;

use super::latex::escape;
use super::spelling::Spelling;

const SIGNS: [(&str, &str); 13] = [
    ("<=", r"\leq "),
    (">=", r"\geq "),
    ("!=", r"\neq "),
    ("*", r"\cdot "),
    ("%", r"\bmod "),
    ("and", r"\land "),
    ("or", r"\lor "),
    ("not", r"\lnot "),
    ("if", r"\ \mbox{if}\ "),
    ("else", r"\ \mbox{else}\ "),
    ("exists", r"\exists "),
    ("mu", r"\mu "),
    ("sum", r"\Sigma\,"),
];

/// The text is simeq's own, so its brackets match and its operators have spaces around them.
pub(crate) fn expression_in_latex(text: &str) -> String {
    let (mut tokens, mut latex) = (tokens(text).peekable(), String::new());
    while tokens.peek().is_some() {
        latex += &operand(&mut tokens);
    }
    latex
}

fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let first = text.chars().next()?;
        let length = match first {
            '<' | '>' | '!' if text[1..].starts_with('=') => 2,
            _ if first.is_alphanumeric() => text
                .find(|c: char| !c.is_alphanumeric() && c != '_')
                .unwrap_or(text.len()),
            _ => first.len_utf8(),
        };
        let token;
        (token, text) = text.split_at(length);
        Some(token)
    })
}

/// One token, with all that belongs to it if it is to be an exponent.
fn operand<'a>(tokens: &mut Peekable<impl Iterator<Item = &'a str>>) -> String {
    let Some(token) = tokens.next() else {
        return String::new();
    };
    if let Some((_, sign)) = SIGNS.iter().find(|(plain, _)| *plain == token) {
        return (*sign).to_owned();
    }
    let mut text = match token {
        "(" => {
            let mut text = "(".to_owned();
            while tokens.peek().is_some_and(|&next| next != ")") {
                text += &operand(tokens);
            }
            text + tokens.next().unwrap_or_default()
        }
        _ if token.starts_with(char::is_alphanumeric) => {
            let name = Spelling {
                latex: true,
                ..Spelling::default()
            }
            .name(token)
            .into_owned();
            let arguments = (tokens.peek() == Some(&"(")).then(|| operand(tokens));
            format!("{name}{} ", arguments.unwrap_or_default())
        }
        _ if "+-/=<>[],)".contains(token) => token.to_owned(),
        _ => format!(r"\mbox{{{}}}", escape(token)),
    };
    if tokens.next_if_eq(&"^").is_some() {
        text = format!("{{{text}}}^{{{}}}", operand(tokens));
    }
    text
}
