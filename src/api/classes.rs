//! The classes that `simeq explain` reports, in words and as JSON.

use std::fmt;

use serde_json::{Value, json};

use crate::theory::{Class, Classes, Shape};

/// As wide as the labels of the other lines of an explanation.
const LABEL_WIDTH: usize = 12;

pub(super) fn to_json(classes: &Classes) -> Value {
    json!({
        "text": shape_words(classes.shape).0,
        "function": name(classes.function),
        "evidence": classes.evidence,
        "bounds": classes.bounds,
    })
}

pub(super) fn write(f: &mut fmt::Formatter<'_>, classes: &Classes) -> fmt::Result {
    let mut line = |label: &str, text: &str| writeln!(f, "{label:LABEL_WIDTH$}{text}");
    let (shape, meaning) = shape_words(classes.shape);
    let is_qualified = classes.hides_loops && classes.shape != Shape::Unbounded;
    let macros = if is_qualified {
        ", but for what its macros stand for"
    } else {
        ""
    };
    line("Text:", &format!("{shape}: {meaning}{macros}"))?;
    line(
        "Class:",
        &format!("{}: {}", name(classes.function), classes.evidence),
    )?;
    if let Class::Level(level) = classes.function {
        line(
            "",
            &format!("L{level} is the part of PR that {}", level_meaning(level)),
        )?;
    }
    let labels = ["Bounds:"].into_iter().chain(std::iter::repeat(""));
    labels
        .zip(&classes.bounds)
        .try_for_each(|(label, bound)| line(label, bound))
}

fn shape_words(shape: Shape) -> (&'static str, &'static str) {
    match shape {
        Shape::StraightLine => ("straight-line", "it has no jump and no loop"),
        Shape::ForwardBranching => ("forward-branching", "every jump goes forward"),
        Shape::Counted => ("LOOP", "every loop has its count fixed on entry"),
        Shape::Derivation => ("PR", "it has no unbounded search"),
        Shape::Unbounded => (
            "unbounded",
            "it has a loop or search that the text does not bound",
        ),
    }
}

fn name(class: Class) -> String {
    match class {
        Class::Level(level) => format!("L{level}"),
        Class::PrimitiveRecursive => "PR".to_owned(),
        Class::Total => "total".to_owned(),
        Class::Partial => "partial".to_owned(),
        Class::Unknown => "unknown".to_owned(),
    }
}

fn level_meaning(level: usize) -> String {
    match level {
        0 => "needs no loop: a constant, or an input plus a constant".to_owned(),
        1 => "needs no nested loop: sums, and -, *, /, % and tests with a constant".to_owned(),
        2 => "needs loops at most two deep: the elementary functions, bounded by a fixed tower of powers".to_owned(),
        _ => format!("needs loops at most {level} deep: each level allows faster growth than the last"),
    }
}
