//! Every spelling of every symbol, and what lies between symbols.

use crate::ir::Operator;
use crate::ir::names::subscript_digit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Token {
    Word,
    Number,
    /// Text in quotation marks.
    Quoted,
    /// `<-` or `:=`.
    Arrow,
    /// `=`, which assigns, defines or compares.
    Equals,
    /// `≃` or `⇔`, which only define.
    Defines,
    Operator(Operator),
    /// `∘`.
    Compose,
    Not,
    Bang,
    Prime,
    Bar,
    Underscore,
    /// One of `( [ { ⟨ ⌊ ⌈`.
    Open(char),
    /// The partner of that opening bracket.
    Close(char),
    Comma,
    Colon,
    Semicolon,
    Dot,
    DotDot,
    Newline,
    End,
    UnclosedComment,
    Unknown,
}

const MINUS: [char; 6] = ['-', '−', '–', '‐', '‑', '—'];

/// The token that `text` starts with, and its length.
pub(super) fn token(text: &str) -> (Token, usize) {
    let Some(first) = text.chars().next() else {
        return (Token::End, 0);
    };
    let after = &text[first.len_utf8()..];
    match first {
        '0'..='9' => (Token::Number, digits(text)),
        'μ' | 'µ' | 'Σ' | '∑' | 'Π' | '∏' | '∃' | '∀' | '↑' | '⊥' => {
            (Token::Word, first.len_utf8())
        }
        '_' if !after.starts_with(|c: char| c.is_alphanumeric() || c == '_') => {
            (Token::Underscore, 1)
        }
        _ if first.is_alphabetic() || first == '_' => (Token::Word, word(text)),
        '"' | '“' | '„' => match after
            .find(['"', '”', '“', '\n'])
            .map(|at| after.split_at(at))
        {
            Some((inside, rest)) if !rest.starts_with('\n') => {
                let closing = rest.chars().next().map_or(0, char::len_utf8);
                (Token::Quoted, first.len_utf8() + inside.len() + closing)
            }
            _ => (Token::Unknown, first.len_utf8()),
        },
        '\\' => latex(text),
        _ => match compound(first, after) {
            Some((token, rest)) => (token, text.len() - rest.len()),
            None => (symbol(first), first.len_utf8()),
        },
    }
}

/// The length of the blanks and comments that `text` starts with. `;` is left to the parsers.
pub(super) fn gap(text: &str) -> usize {
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(is_blank);
        rest = match rest.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] | [b'-', b'-', ..] => &rest[line_length(rest)..],
            [b'/', b'*', ..] => match rest[2..].split_once("*/") {
                Some((_, after)) => after,
                None => break,
            },
            // LaTeX's dollar signs, but not a register such as `$1`.
            [b'$', next @ ..] if !next.first().is_some_and(u8::is_ascii_digit) => &rest[1..],
            _ => break,
        };
    }
    text.len() - rest.len()
}

pub(super) fn is_blank(c: char) -> bool {
    c != '\n'
        && (c.is_whitespace() || matches!(c, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}'))
}

pub(super) fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn word(text: &str) -> usize {
    let in_word = |c: char| {
        c.is_ascii_digit() || c == '_' || c.is_alphabetic() || subscript_digit(c).is_some()
    };
    let (word, rest) = text.split_at(text.find(|c| !in_word(c)).unwrap_or(text.len()));
    match rest.strip_prefix('{').filter(|_| word.ends_with('_')) {
        Some(index) if digits(index) > 0 && index[digits(index)..].starts_with('}') => {
            word.len() + digits(index) + 2
        }
        // The underscore of `sum_{z < y}` is no part of the word.
        Some(_) => word.len() - 1,
        None => word.len(),
    }
}

/// A symbol of several characters, and the text after it.
fn compound(first: char, after: &str) -> Option<(Token, &str)> {
    let operator = |operator, tail| Some((Token::Operator(operator), after.strip_prefix(tail)?));
    let spaced = after.trim_start_matches(is_blank);
    match first {
        '<' => match spaced.strip_prefix(MINUS) {
            Some(rest) => Some((Token::Arrow, rest.strip_prefix('-').unwrap_or(rest))),
            None => operator(Operator::Le, "=").or_else(|| operator(Operator::Ne, ">")),
        },
        '>' => operator(Operator::Ge, "="),
        ':' => Some((Token::Arrow, spaced.strip_prefix('=')?)),
        '=' => (operator(Operator::Ne, "/="))
            .or_else(|| operator(Operator::Ne, "\u{338}"))
            .or_else(|| operator(Operator::Eq, "=")),
        '!' | '~' | '¬' => operator(Operator::Ne, "="),
        '/' if after.starts_with('*') => Some((Token::UnclosedComment, "")),
        '/' => operator(Operator::Ne, "="),
        '*' => operator(Operator::Pow, "*"),
        '&' => operator(Operator::And, "&"),
        '|' => operator(Operator::Or, "|"),
        '.' => Some((Token::DotDot, after.strip_prefix('.')?)),
        _ if MINUS.contains(&first) => Some((
            Token::Operator(Operator::Sub),
            after.strip_prefix(['·', '.', '\u{307}'])?,
        )),
        _ => None,
    }
}

fn symbol(symbol: char) -> Token {
    Token::Operator(match symbol {
        '+' => Operator::Add,
        '∸' => Operator::Sub,
        '*' | '×' | '·' | '⋅' | '∗' => Operator::Mul,
        '/' | '÷' => Operator::Div,
        '%' => Operator::Rem,
        '^' => Operator::Pow,
        '≠' => Operator::Ne,
        '<' => Operator::Lt,
        '≤' | '⩽' => Operator::Le,
        '>' => Operator::Gt,
        '≥' | '⩾' => Operator::Ge,
        '∧' | '&' => Operator::And,
        '∨' => Operator::Or,
        _ if MINUS.contains(&symbol) => Operator::Sub,
        _ => return punctuation(symbol),
    })
}

fn punctuation(symbol: char) -> Token {
    match symbol {
        '\n' => Token::Newline,
        '←' | '⟵' | '≔' => Token::Arrow,
        '=' => Token::Equals,
        '≃' | '⇔' | '⟺' => Token::Defines,
        '¬' | '~' | '∼' => Token::Not,
        '∘' | '○' | '◦' => Token::Compose,
        '!' => Token::Bang,
        '\'' | '′' | '’' => Token::Prime,
        '|' | '∣' => Token::Bar,
        '(' | '[' | '{' | '⟨' | '⌊' | '⌈' => Token::Open(symbol),
        ')' => Token::Close('('),
        ']' => Token::Close('['),
        '}' => Token::Close('{'),
        '⟩' => Token::Close('⟨'),
        '⌋' => Token::Close('⌊'),
        '⌉' => Token::Close('⌈'),
        ',' => Token::Comma,
        ':' => Token::Colon,
        ';' => Token::Semicolon,
        '.' => Token::Dot,
        '…' => Token::DotDot,
        _ => Token::Unknown,
    }
}

/// A LaTeX command. One that begins a longer one comes after it.
fn latex(text: &str) -> (Token, usize) {
    const SYMBOLS: &[(&str, char)] = &[
        ("leftarrow", '←'),
        ("gets", '←'),
        ("coloneqq", '≔'),
        ("neq", '≠'),
        ("not=", '≠'),
        ("neg", '¬'),
        ("ne", '≠'),
        ("leq", '≤'),
        ("le", '≤'),
        ("geq", '≥'),
        ("ge", '≥'),
        ("dot{-}", '∸'),
        ("dot-", '∸'),
        ("dotminus", '∸'),
        ("dotdiv", '∸'),
        ("cdot", '·'),
        ("times", '×'),
        ("land", '∧'),
        ("wedge", '∧'),
        ("lor", '∨'),
        ("vee", '∨'),
        ("lnot", '¬'),
        ("simeq", '≃'),
        ("langle", '⟨'),
        ("rangle", '⟩'),
        ("lfloor", '⌊'),
        ("rfloor", '⌋'),
        ("lceil", '⌈'),
        ("rceil", '⌉'),
        ("circ", '∘'),
    ];
    const WORDS: [&str; 6] = ["mu", "min", "sum", "prod", "exists", "forall"];
    // `\leftarrowX` is an arrow and a variable, but `\left` is not `\le`.
    let is_command = |name: &str| {
        let rest = text[1..].strip_prefix(name);
        rest.is_some_and(|rest| {
            !rest.starts_with(|c: char| matches!(c, 'a'..='w')) || name.ends_with(['}', '-', '='])
        })
    };
    if let Some(&(name, meant)) = SYMBOLS.iter().find(|(name, _)| is_command(name)) {
        (symbol(meant), 1 + name.len())
    } else if let Some(name) = WORDS.into_iter().find(|name| is_command(name)) {
        (Token::Word, 1 + name.len())
    } else {
        (
            Token::Unknown,
            1 + text[1..]
                .bytes()
                .take_while(u8::is_ascii_alphabetic)
                .count(),
        )
    }
}
