//! Notations that are known but not read. One message names each, in place of an error on every line.

use super::diagnostic::{Problem, Problems};

/// How much of a line is searched on each side of an error.
const CONTEXT: usize = 200;

struct Foreign {
    name: &'static str,
    /// A line with an error gives it away if it has all the parts of one sign, in lower case.
    signs: &'static [&'static [&'static str]],
    help: &'static str,
}

#[rustfmt::skip]
const TABLE: [Foreign; 8] = [
    Foreign { name: "Hofstadter's BlooP or FlooP", signs: &[&["define procedure"]], help: "write `LOOP n` … `END`, with `<-` for `⇐` and the result in `Y`" },
    Foreign { name: "a program for the Norma machine", signs: &[&["if zero ", "goto"], &["do inc ", "goto"], &["do dec ", "goto"], &["se zero", "vá"]], help: "write `IF X = 0 GOTO L`, `X <- X - 1` and `Y <- Y + 1`" },
    Foreign { name: "the `<g|h>` notation for recursion", signs: &[&["<π", "|"], &["<θ", "|"], &["⟨π", "|"]], help: "write `Pr[g, h]` and `Cn[g, h]`" },
    Foreign { name: "the `PROGRAM … IN … OUT` dialect of LOOP", signs: &[&["program ", " in ", " do"]], help: "write `DEF f(a)` … `END`, and call it as `f(x1)`" },
    Foreign { name: "LaTeX's layout", signs: &[&["\\text"], &["\\begin{"], &["\\mathtt"], &["\\mathrm"], &["\\mathbf"], &["\\quad"], &["\\qquad"], &["\\state"]], help: "keep the instructions, one a line; symbols such as `\\leftarrow` are read" },
    Foreign { name: "the definition of an infix operator", signs: &[&["⊖", "="], &["⊕", "="], &["⊗", "="], &["⊙", "="]], help: "give the function a name, as in `f(a, 0) = a`" },
    Foreign { name: "the λ-calculus", signs: &[&["λ", "."]], help: "write equations, as in `f(x, 0) = x`" },
    Foreign { name: "C or Java", signs: &[&["int main"], &["public static"], &["public class"]], help: "keep the function's body, without types, and leave the result in `Y`" },
];

/// The one error that stands for all those of a text in such a notation.
pub(super) fn recognise(text: &str, source: u32, problems: &Problems) -> Option<Problem> {
    let mut spans = problems.error_spans().filter(|span| span.source == source);
    spans.find_map(|span| {
        let (before, after) = text.split_at_checked(span.start as usize)?;
        let start = before
            .chars()
            .rev()
            .take(CONTEXT)
            .take_while(|&c| c != '\n');
        let start = before.len() - start.map(char::len_utf8).sum::<usize>();
        let length = before[start..].chars().count() + after.chars().take(CONTEXT).count();
        let code = text[start..].chars().take(length);
        let line = String::from_iter(code.take_while(|&c| c != '\n' && c != '#')).to_lowercase();
        let shows = |sign: &&[&str]| sign.iter().all(|part| line.contains(part));
        let found = TABLE.iter().find(|row| row.signs.iter().any(shows))?;
        let message = format!("this looks like {}, which simeq does not read", found.name);
        Some(Problem::error(span, message).help(found.help))
    })
}
