//! What may be searched for.

use crate::syntax::diagnostic::{Problem, Problems};
use crate::syntax::text::{Form, Parse, Shape};

/// Books differ on whether `mu y [g(y)]` looks for a zero or for a truth.
pub(super) fn check(body: &Form<'_>, problems: &mut Problems) -> Parse<()> {
    let help = "compare it, as in `mu y [g(x, y) = 0]`";
    match body.shape {
        _ if body.is_predicate() => {}
        Shape::Call(..) => {
            let message = "this search stops where the value is not 0";
            problems.add(Problem::warning(body.span, message).help(help));
        }
        _ => {
            let message = "a search needs a condition, and this is a number";
            return Err(Problem::error(body.span, message).help(help));
        }
    }
    Ok(())
}
