//! Printed programs read back as themselves.

use super::{Notation, print, print_latex};
use crate::testing::{program, random};

const NOTATIONS: [Notation; 3] = [Notation::Plain, Notation::Book, Notation::Schoening];

#[test]
fn printing_and_parsing_are_inverse() {
    for seed in 0..300 {
        let source = program(&random::any(&mut random::seeded(seed)));
        let plain = print(&source, Notation::Plain);
        for notation in NOTATIONS {
            let mut again = program(&print(&source, notation));
            again.language = source.language;
            assert_eq!(print(&again, Notation::Plain), plain);
        }
    }
}

#[test]
fn brackets_stay_only_where_they_matter() {
    for (written, printed) in [
        ("(X1 - X2) - (X3 - 1)", "X1 - X2 - (X3 - 1)"),
        ("(X1 ^ 2) ^ (3 ^ 4)", "(X1 ^ 2) ^ 3 ^ 4"),
        ("(X1 < 2) = (X2 * (3 + 4))", "(X1 < 2) = X2 * (3 + 4)"),
        (
            "(not X1) + 1 or (X2 and (X1 or 0))",
            "(not X1) + 1 or X2 and (X1 or 0)",
        ),
    ] {
        let text = print(&program(&format!("Y <- {written}")), Notation::Plain);
        assert_eq!(text, format!("Y <- {printed}\n"));
    }
}

#[test]
fn a_comment_never_becomes_code() {
    let mut commented = program("Y <- 1");
    let comment = "a\rY <- 2\u{2028}Y <- 3\n\\end{tabbing} $%";
    commented.functions[commented.main.index()].comment = Some(comment.to_owned());
    let again = program(&print(&commented, Notation::Plain));
    assert_eq!(print(&again, Notation::Plain), "Y <- 1\n");
    let latex = print_latex(&commented, Notation::Plain);
    assert!(
        latex.contains(r"$\backslash$end$\{$tabbing$\}$ $\$$\%"),
        "{latex}"
    );
}
