//! Names what stands where an instruction should, which is often another tool's syntax.

use crate::ir::Operator;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::text::{Cursor, Keyword, Token};

pub(super) fn not_an_instruction(cursor: &Cursor<'_>) -> Problem {
    let (word, next) = (cursor.spelling(), cursor.next());
    let error = |message: String| Problem::error(cursor.span, message);
    match (cursor.token, next.token) {
        (Token::Word, Token::Colon) => {
            error(format!("declarations such as `{word}:` are not read"))
                .help("name the variables with `--inputs` and `--output`")
        }
        (Token::Word, Token::Open('(')) => {
            error(format!("a call of {} is not an instruction", quoted(word)))
                .help("assign its value, as in `V <- f(a, b)`")
                .suggest(word, ["IF", "LOOP", "WHILE", "RETURN"])
        }
        (Token::Word, Token::Unknown | Token::Operator(_)) => {
            next.expected(&format!("`<-` after {}", quoted(word)))
        }
        (Token::Word, _) => error(format!("{} is not an instruction", quoted(word)))
            .suggest(word, Keyword::suggestions()),
        (Token::Operator(Operator::Add), Token::Operator(Operator::Add)) => {
            error("`++` before its variable is not an instruction".into()).help("write `V++`")
        }
        (Token::Open('{'), _) => {
            let line = quoted(cursor.rest_of_line().trim_end());
            error(format!(
                "the braces of {line} follow no `LOOP`, `WHILE`, `IF` or `DEF`"
            ))
        }
        (Token::Unknown, Token::Newline | Token::End) if word == "\\" => {
            error("a `\\` does not continue a line, and `#define` is only a comment".into())
                .help("write a `DEF`")
        }
        _ => cursor.expected("an instruction"),
    }
}

/// Whether the cursor is at `in: a, b`, which is not a label and an instruction.
pub(super) fn declares_variables(cursor: &Cursor<'_>) -> bool {
    let first = cursor.next().next();
    cursor.at_word(&["in", "input", "inputs", "out", "output", "var"])
        && first.token == Token::Word
        && first.keyword().is_none()
        && (first.next().at_separator() || first.next().token == Token::Comma)
        && !first.next().gap().contains("--")
}
