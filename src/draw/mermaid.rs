//! A drawing as a Mermaid flowchart.

use super::{Arrow, Drawing, Item, Kind, Shape};

pub(crate) fn mermaid(drawing: &Drawing) -> String {
    let mut lines = vec!["flowchart TD".to_owned()];
    for sheet in &drawing.sheets {
        lines.push(subgraph(lines.len(), &sheet.title));
        for item in &sheet.items {
            match item {
                Item::Node(shape) => lines.push(node(shape)),
                Item::LoopBegins(caption) => lines.extend(frame(lines.len(), caption)),
                Item::LoopEnds => lines.push("  end".to_owned()),
            }
        }
        lines.push("  end".to_owned());
        lines.extend(sheet.arrows.iter().map(edge));
    }
    lines.join("\n") + "\n"
}

fn subgraph(number: usize, title: &str) -> String {
    format!(
        "  subgraph group{number} [\"{}\"]\n    direction TB",
        escape(title)
    )
}

/// Mermaid leaves room for one line of title, so the rest of the caption is a node of its own.
fn frame(number: usize, caption: &[String]) -> Vec<String> {
    let mut lines = vec![subgraph(number, &caption[0])];
    let summary: Vec<_> = caption[1..].iter().map(|line| escape(line)).collect();
    if !summary.is_empty() {
        lines.push(format!("    note{number}[\"{}\"]", summary.join("<br>")));
        lines.push(format!("    style note{number} fill:none,stroke:none"));
    }
    lines
}

fn node(Shape { id, label, kind }: &Shape) -> String {
    let (open, close) = match kind {
        Kind::Terminal => ("([", "])"),
        Kind::Action => ("[", "]"),
        Kind::Test => ("{{", "}}"),
    };
    format!("    {id}{open}\"{}\"{close}", escape(label))
}

fn edge(arrow: &Arrow) -> String {
    let line = if arrow.is_dead { "-.->" } else { "-->" };
    let label = arrow.label.map(|label| format!("|{label}|"));
    format!(
        "  {} {line}{} {}",
        arrow.from,
        label.unwrap_or_default(),
        arrow.to
    )
}

/// A label may hold HTML, Markdown and directives, so all but a few signs become entity codes.
fn escape(text: &str) -> String {
    let escape = |c: char| {
        if c.is_alphanumeric() || " +-=!?(),./^".contains(c) {
            c.to_string()
        } else {
            format!("#{};", u32::from(c))
        }
    };
    text.chars().map(escape).collect()
}
