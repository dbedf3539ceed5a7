//! Expressions that stand outside any program, as in a certificate.

use super::text::{Cursor, Expressions, Form, Token};

/// Reads expressions with commas between them, in the notation of equations.
pub(crate) fn read_expressions<'a>(
    text: &'a str,
    variables: Vec<&'a str>,
) -> Result<Vec<Form<'a>>, String> {
    let mut cursor = Cursor::new(text, 0);
    let mut forms = Vec::new();
    while forms.is_empty() || cursor.eat(Token::Comma) {
        let form = Expressions::in_equation(&mut cursor, variables.clone()).expression();
        forms.push(form.map_err(|problem| problem.into_message())?);
    }
    match cursor.past_lines().token {
        Token::End => Ok(forms),
        _ => Err(cursor.expected("the end of the line").into_message()),
    }
}
