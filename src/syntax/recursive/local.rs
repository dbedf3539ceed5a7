//! `where`: equations that may use the arguments of the equation that they follow.
//!
//! Each becomes an equation of the file, which takes those arguments after its own.

use super::clause::{Equation, equation, starts_definition};
use crate::ir::Span;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::text::{Callee, Cursor, Form, Name, Parse, Shape, Token, variable_key};

/// Whether `where` and an equation start here, and not something called `where`.
pub(super) fn starts_where(cursor: Cursor<'_>) -> bool {
    cursor.at_word(&["where"]) && starts_definition(cursor.next().past_lines())
}

/// The equations of the `where` that follows `owner`, if one does, and last `owner` itself.
pub(super) fn with_locals<'a>(
    mut owner: Equation<'a>,
    cursor: &mut Cursor<'a>,
) -> Parse<Vec<Equation<'a>>> {
    let mut ahead = *cursor;
    ahead.eat(Token::Comma);
    if !starts_where(ahead.past_lines()) {
        return Ok(vec![owner]);
    }
    *cursor = ahead.past_lines().next().past_lines();
    let outer: Vec<_> = owner.parameters().collect();
    let mut equations = vec![equation(cursor, &outer)?];
    while let Some(next) = next_local(*cursor, &equations) {
        *cursor = next;
        equations.push(equation(cursor, &outer)?);
    }
    let functions: Vec<_> = equations.iter().map(|local| local.name.text).collect();
    let is_shared = |name: &&str| equations.iter().any(|local| uses_outer(local, name));
    let shared: Vec<_> = outer.iter().copied().filter(is_shared).collect();
    check_not_hidden(&shared, binders(&owner))?;
    for local in &mut equations {
        let head = local.head.span;
        let parameters = local.parameters().map(|text| Name { text, span: head });
        check_not_hidden(&shared, parameters.chain(binders(local)))?;
        local.patterns.extend(variables(&shared, head));
        pass_on(&shared, &functions, &mut local.value);
    }
    pass_on(&shared, &functions, &mut owner.value);
    equations.push(owner);
    Ok(equations)
}

/// A further equation follows a comma, is indented further, or goes on with the same function.
fn next_local<'a>(mut cursor: Cursor<'a>, earlier: &[Equation<'a>]) -> Option<Cursor<'a>> {
    let has_comma = cursor.eat(Token::Comma);
    let (next, mut indented) = (cursor.past_lines(), cursor);
    indented.continue_line();
    let goes_on = earlier.iter().any(|e| e.name.text == next.spelling());
    let is_local = has_comma || cursor.at_line_end() && (!indented.at_line_end() || goes_on);
    (is_local && starts_definition(next)).then_some(next)
}

/// Whether the equation has a spelling of `outer` that is none of its own variables.
fn uses_outer(local: &Equation<'_>, outer: &str) -> bool {
    let key = variable_key(outer);
    let mut names = local.value.free_names().into_iter();
    names.any(|name| variable_key(name) == key && local.parameters().all(|own| own != name))
}

fn binders<'a>(equation: &Equation<'a>) -> impl Iterator<Item = Name<'a>> {
    equation.value.parts().filter_map(|part| match &part.shape {
        Shape::Binder(binder) => Some(binder.variable),
        _ => None,
    })
}

/// A variable with the name of a shared argument would be passed on in its place.
fn check_not_hidden<'a>(shared: &[&str], mut own: impl Iterator<Item = Name<'a>>) -> Parse<()> {
    match own.find(|name| shared.contains(&name.text)) {
        Some(name) => {
            let message = format!(
                "{} hides the argument that an equation after `where` uses",
                quoted(name.text)
            );
            Err(Problem::error(name.span, message).help("give it another name"))
        }
        None => Ok(()),
    }
}

fn pass_on<'a>(shared: &[&'a str], functions: &[&str], value: &mut Form<'a>) {
    value.for_each_mut(|part| {
        if let Shape::Call(Callee::Named(callee), arguments) = &mut part.shape
            && functions
                .iter()
                .any(|f| f.eq_ignore_ascii_case(callee.text))
        {
            arguments.extend(variables(shared, callee.span));
        }
    });
}

pub(super) fn variables<'a>(names: &[&'a str], span: Span) -> impl Iterator<Item = Form<'a>> {
    names
        .iter()
        .map(move |&text| Form::name(Name { text, span }))
}
