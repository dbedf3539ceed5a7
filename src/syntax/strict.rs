//! The exact spelling of the strict forms, checked without the parser's help.

use super::{NoFiles, ReadOptions, parse, strictness};
use crate::ir::Language;

/// Whether a text is a program of the strict language, down to its spaces.
pub(crate) fn is_strict(text: &str, language: Language) -> bool {
    let options = ReadOptions {
        from: Some(language),
        ..ReadOptions::default()
    };
    let Ok(parsed) = parse("strict", text, &options, &NoFiles) else {
        return false;
    };
    let found = strictness(&parsed.program, language);
    let mut lines = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or(line).trim());
    found.foreign.is_none()
        && found.macros.is_empty()
        && (language.is_machine() || lines.all(|line| is_strict_line(line, language)))
}

fn is_strict_line(line: &str, language: Language) -> bool {
    // A label may be padded, so that the instructions line up.
    let line = match language {
        Language::S => without_label(line, "] ", |label| {
            label.strip_prefix('[').is_some_and(is_label)
        }),
        Language::Goto => {
            without_label(line, ": ", |label| is_indexed(label, &['M'])).trim_end_matches(';')
        }
        _ => line,
    };
    let words: Vec<_> = line.split(' ').collect();
    match (language, &words[..]) {
        (_, [""] | ["ORACLE", _]) => true,
        (Language::Pr | Language::Mu, [_, "<-", step @ ..]) => is_step(step),
        (Language::Goto, words) => is_goto_instruction(words),
        (Language::S, ["IF", v, "!=", "0", "GOTO", label]) => is_variable(v) && is_label(label),
        (Language::Loop, ["LOOP", v]) | (Language::While, ["WHILE", v, "!=", "0", "DO"]) => {
            is_variable(v)
        }
        (Language::Loop | Language::While, ["END"]) => true,
        (_, [v, "<-", call, ..]) if call.contains('(') && line.ends_with(')') => is_variable(v),
        (_, [v, "<-", w] | [v, "<-", w, "+" | "-", "1"]) => {
            is_variable(v) && (is_variable(w) || *w == "0")
        }
        _ => false,
    }
}

fn without_label<'a>(line: &'a str, end: &str, is_label: impl Fn(&str) -> bool) -> &'a str {
    line.split_once(end)
        .filter(|(label, _)| is_label(label))
        .map_or(line, |(_, rest)| rest.trim_start())
}

fn is_step(words: &[&str]) -> bool {
    match words {
        ["Z" | "S"] | [_, "(mu)"] => true,
        [projection] => projection.starts_with("U^") && !projection.contains('{'),
        [operands @ .., _, "(compos:", _, _] | [operands @ .., _, "(rec:", _] => {
            operands.iter().all(|name| name.ends_with(','))
        }
        _ => false,
    }
}

fn is_goto_instruction(words: &[&str]) -> bool {
    let is_register = |name: &str| is_indexed(name, &['x']);
    match words {
        ["HALT"] | ["GOTO", _] => true,
        ["IF", v, "=", _, "THEN", "GOTO", _] => is_register(v),
        [v, ":=", w, "+" | "-", _] => is_register(v) && is_register(w),
        [v, ":=", call, ..] => is_register(v) && call.contains('('),
        _ => false,
    }
}

fn is_variable(name: &str) -> bool {
    name == "Y" || is_indexed(name, &['X', 'Z'])
}

fn is_label(name: &str) -> bool {
    is_indexed(name, &['A', 'B', 'C', 'D', 'E'])
}

fn is_indexed(name: &str, letters: &[char]) -> bool {
    name.strip_prefix(letters)
        .is_some_and(|index| index.bytes().all(|byte| byte.is_ascii_digit()))
}
