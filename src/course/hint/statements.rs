//! The changes that take out, put in or move a whole line.

use super::edit::{Cost, Edit, Splice, SpliceKind};
use super::text::{Line, Role, Text};
use crate::ir::Operator::{Add, Eq, Gt, Ne, Sub};
use crate::syntax::LexemeKind;

/// A line moves past no more than this many others.
const MAX_DISTANCE: usize = 12;

/// A line that may be missing.
struct Addition {
    cost: Cost,
    statement: String,
    /// What it sets. It is likeliest to be missing next to a use of that.
    variable: Option<String>,
}

/// The place in front of one of the lines that have symbols, or after the last.
#[derive(Clone, Copy)]
struct Gap<'a> {
    text: &'a Text<'a>,
    above: &'a [&'a Line<'a>],
    below: &'a [&'a Line<'a>],
}

pub(super) fn add_edits(text: &Text<'_>, edits: &mut Vec<Edit>) {
    let lines: Vec<_> = text
        .lines
        .iter()
        .filter(|it| !it.symbols.is_empty())
        .collect();
    for line in &lines {
        edits.push(Edit::new(17, [deletion(line)]));
    }
    if !text.language.is_imperative() || lines.is_empty() {
        return;
    }
    let gap = |place: usize| Gap {
        text,
        above: &lines[..place],
        below: &lines[place..],
    };
    let additions = additions(text, &lines);
    for place in 0..=lines.len() {
        for addition in &additions {
            let cost = addition.cost
                + addition
                    .variable
                    .as_ref()
                    .map_or(0, |it| gap(place).distance_to(it));
            edits.push(Edit::new(cost, [gap(place).insertion(&addition.statement)]));
            edits.extend(
                gap(place)
                    .insertion_at_label(&addition.statement)
                    .map(|it| Edit::new(cost + 2, [it])),
            );
        }
    }
    for (from, line) in lines.iter().enumerate() {
        for to in from.saturating_sub(MAX_DISTANCE)..=lines.len().min(from + MAX_DISTANCE) {
            let cost = 16 + from.abs_diff(to).min(6) as Cost;
            if to != from && to != from + 1 {
                edits.push(Edit::new(
                    cost,
                    [deletion(line), gap(to).insertion(statement(text, line))],
                ));
            }
            if let Some(other) = lines.get(to).filter(|_| to != from) {
                edits.extend(
                    label_moved(text, line, other).map(|splices| Edit::new(cost - 2, splices)),
                );
                let exchange =
                    |a: &Line<'_>, b| a.change(a.span(0..a.symbols.len()), statement(text, b));
                edits.extend(
                    (to > from)
                        .then(|| Edit::new(cost, [exchange(line, other), exchange(other, line)])),
                );
            }
            if to > from && text.targets.is_empty() && !text.language.is_machine() {
                guard(gap(from), gap(to), edits);
            }
        }
    }
}

/// Only what moves a value about or counts, so that no addition can be the whole answer.
fn additions(text: &Text<'_>, lines: &[&Line<'_>]) -> Vec<Addition> {
    let mut all = Vec::new();
    let mut add = |cost, statement, variable: Option<&String>| {
        all.push(Addition {
            cost,
            statement,
            variable: variable.cloned(),
        })
    };
    let has_arrow = |line: &Line<'_>| line.symbols.iter().any(|it| it.role == Role::Arrow);
    let ends_in_semicolon = lines.iter().any(|it| statement(text, it).ends_with(';'));
    let (arrow, end) = (
        text.spelling(Role::Arrow, "<-"),
        if ends_in_semicolon { ";" } else { "" },
    );
    let [plus, minus, eq, ne] = [Add, Sub, Eq, Ne].map(|it| text.operator(it));
    let goto = text.spelling(Role::Plain(LexemeKind::Goto), "GOTO");
    for name in text
        .variables
        .iter()
        .filter(|_| !text.language.is_machine())
    {
        let mut assign =
            |cost, value: String| add(cost, format!("{name} {arrow} {value}{end}"), Some(name));
        assign(16, "0".to_owned());
        assign(18, format!("{name} {plus} 1"));
        assign(18, format!("{name} {minus} 1"));
        assign(19, "1".to_owned());
        assign(23, "2".to_owned());
        for other in &text.variables {
            assign(20, other.clone());
            assign(27, format!("{name} {plus} {other}"));
            assign(28, format!("{name} {minus} {other}"));
        }
        for (target, test) in text.targets.iter().flat_map(|it| [(it, eq), (it, ne)]) {
            add(22, format!("IF {name} {test} 0 {goto} {target}{end}"), None);
        }
    }
    for target in text.targets.iter().filter(|_| !text.language.is_machine()) {
        add(20, format!("{goto} {target}{end}"), None);
    }
    for line in lines
        .iter()
        .filter(|it| has_arrow(it) || !text.targets.is_empty() || text.language.is_machine())
    {
        add(24, statement(text, line).to_owned(), None);
    }
    all
}

/// Puts the lines between two gaps under a test of an input.
fn guard(start: Gap<'_>, end: Gap<'_>, edits: &mut Vec<Edit>) {
    let text = start.text;
    for input in &text.inputs {
        for (operator, number) in [(Ne, 0), (Gt, 1)] {
            let test = format!("IF {input} {} {number} THEN", text.operator(operator));
            edits.push(Edit::new(
                32,
                [
                    start.insertion(&test),
                    end.insertion_like("END", start.below[0]),
                ],
            ));
        }
    }
}

fn statement<'a>(text: &Text<'a>, line: &Line<'_>) -> &'a str {
    &text.whole[line.span(0..line.symbols.len())]
}

/// A label stays, and so passes to the next instruction.
fn deletion(line: &Line<'_>) -> Splice {
    let range = match &line.label {
        Some((_, label)) => label.end..line.span(0..line.symbols.len()).end,
        None => line.range.clone(),
    };
    Splice {
        kind: SpliceKind::Deletion,
        ..line.change(range, "")
    }
}

fn label_moved(text: &Text<'_>, from: &Line<'_>, to: &Line<'_>) -> Option<[Splice; 2]> {
    let (_, label) = from.label.as_ref().filter(|_| to.label.is_none())?;
    let (written, front) = (
        &text.whole[label.clone()],
        to.range.start..to.symbols[0].range.start,
    );
    let padded = format!("{:1$}", format!("{written} "), front.len());
    Some([
        from.change(label.clone(), " ".repeat(written.chars().count())),
        to.change(front, padded),
    ])
}

impl Gap<'_> {
    fn distance_to(&self, variable: &str) -> Cost {
        let down = self
            .below
            .iter()
            .position(|it| it.mentions(variable))
            .map(|it| it.min(2));
        let up = self
            .above
            .iter()
            .rev()
            .position(|it| it.mentions(variable))
            .map(|it| it + 2);
        down.into_iter().chain(up).min().unwrap_or(4).min(4) as Cost
    }

    fn line_break(&self) -> &'static str {
        if self.text.whole.contains("\r\n") {
            "\r\n"
        } else {
            "\n"
        }
    }

    fn indentation(&self, line: &Line<'_>) -> String {
        let front = &self.text.whole[line.range.start..line.symbols[0].range.start];
        front
            .chars()
            .map(|c| if c == '\t' { c } else { ' ' })
            .collect()
    }

    /// Indented like the deeper of its neighbours.
    fn insertion(&self, statement: &str) -> Splice {
        let neighbours = self.above.last().into_iter().chain(self.below.first());
        let deeper = neighbours.max_by_key(|it| self.indentation(it).len());
        self.insertion_like(statement, deeper.expect("the text has a line"))
    }

    fn insertion_like(&self, statement: &str, model: &Line<'_>) -> Splice {
        let (whole, end) = (self.text.whole, self.line_break());
        let (line, at) = match (self.below.first(), self.above.last()) {
            (Some(next), _) => (next.number, next.range.start),
            (None, last) => last.map_or((1, 0), |it| (it.number + 1, it.range.end)),
        };
        let start = if at == 0 || whole[..at].ends_with('\n') {
            ""
        } else {
            end
        };
        Splice {
            line,
            range: at..at,
            text: format!("{start}{}{statement}{end}", self.indentation(model)),
            kind: SpliceKind::Insertion,
        }
    }

    /// The new line takes over the label of the next, so that jumps reach it too.
    fn insertion_at_label(&self, statement: &str) -> Option<Splice> {
        let next = self.below.first().filter(|it| it.label.is_some())?;
        let (at, text) = (
            next.symbols[0].range.start,
            format!("{statement}{}{}", self.line_break(), self.indentation(next)),
        );
        Some(Splice {
            kind: SpliceKind::Insertion,
            ..next.change(at..at, text)
        })
    }
}
