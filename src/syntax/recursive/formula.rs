//! A text that is only an expression in `x1`, `x2`, …, below any declarations.

use super::body::is_undefined;
use super::clause::{Clause, Equation, starts_definition};
use super::local::with_locals;
use crate::ir::Span;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::limits::MAX_ARITY;
use crate::syntax::text::{
    Cursor, Declaration, Keyword, Name, Parse, Token, input_index, variable_key,
};

/// Whether the text starts like `f(x1) = …`. That is an equation, even where it is a faulty one
/// that could also be read as a comparison.
pub(in crate::syntax) fn starts_with_equation(mut cursor: Cursor<'_>) -> bool {
    declarations(&mut cursor).is_ok()
        && cursor.next().token == Token::Open('(')
        && starts_definition(cursor)
}

/// `x1` to the highest input that the text mentions. Past the limit, one more than is allowed.
pub(super) fn inputs(start: Cursor<'_>) -> Vec<String> {
    let tokens = std::iter::successors(Some(start), |cursor| Some(cursor.next()));
    let words = tokens
        .take_while(|cursor| cursor.token != Token::End)
        .filter(|cursor| cursor.token == Token::Word);
    let highest = words.filter_map(|word| index(word.spelling())).max();
    let count = highest.unwrap_or(1).min(MAX_ARITY + 1);
    (1..=count).map(|index| format!("x{index}")).collect()
}

/// The clauses of a file that defines the function, with these names for its arguments.
pub(super) fn clauses<'a>(mut cursor: Cursor<'a>, inputs: &[&'a str]) -> Parse<Vec<Clause<'a>>> {
    let mut clauses = declarations(&mut cursor)?;
    let name = Name {
        text: "formula",
        span: Span {
            end: cursor.span.start,
            ..cursor.span
        },
    };
    let whole = Equation::of_value(name, inputs, &mut cursor)?;
    let is_known = |name: &str| {
        let is_truth = matches!(Keyword::of(name), Some(Keyword::True | Keyword::False));
        index(name).is_some() || is_undefined(name) || is_truth
    };
    if let Some(other) = whole.value.free_names().iter().find(|name| !is_known(name)) {
        let problem = Problem::error(whole.span(), format!("{} is no input", quoted(other)));
        return Err(problem.help("the inputs are `x1`, `x2` and so on"));
    }
    clauses.push(Clause::Equations(with_locals(whole, &mut cursor)?));
    match cursor.past_lines() {
        end if end.token == Token::End => Ok(clauses),
        rest => Err(rest.expected("an operator or the end of the expression")),
    }
}

fn declarations<'a>(cursor: &mut Cursor<'a>) -> Parse<Vec<Clause<'a>>> {
    let mut clauses = Vec::new();
    *cursor = cursor.past_lines();
    while Declaration::starts(cursor) {
        clauses.push(Clause::Declaration(Declaration::read(cursor)?));
        cursor.eat(Token::Semicolon);
        *cursor = cursor.past_lines();
    }
    Ok(clauses)
}

fn index(name: &str) -> Option<usize> {
    input_index(&variable_key(name)).filter(|&index| index > 0)
}
