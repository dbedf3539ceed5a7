//! A drawing in Graphviz's DOT language.

use super::{Arrow, Drawing, Item, Kind, Shape};

const HEAD: &str = r#"digraph program {
  graph [newrank=true, fontname="Courier", fontsize=11, labeljust=l, style=rounded];
  node [fontname="Courier", fontsize=12, shape=box, height=0.3];
  edge [fontname="Courier", fontsize=10];"#;

pub(crate) fn dot(drawing: &Drawing) -> String {
    let mut lines = vec![HEAD.to_owned()];
    for sheet in &drawing.sheets {
        lines.push(cluster(
            lines.len(),
            std::slice::from_ref(&sheet.title),
            "gray",
        ));
        for item in &sheet.items {
            lines.push(match item {
                Item::Node(shape) => node(shape),
                Item::LoopBegins(caption) => cluster(lines.len(), caption, "royalblue"),
                Item::LoopEnds => "  }".to_owned(),
            });
        }
        lines.push("  }".to_owned());
        lines.extend(sheet.arrows.iter().map(edge));
    }
    lines.join("\n") + "\n}\n"
}

fn cluster(number: usize, caption: &[String], colour: &str) -> String {
    let label: String = caption.iter().map(|line| escape(line) + "\\l").collect();
    format!("  subgraph cluster_{number} {{\n    label=\"{label}\"; color={colour};")
}

fn node(Shape { id, label, kind }: &Shape) -> String {
    let style = match kind {
        Kind::Terminal => ", style=rounded",
        Kind::Action => "",
        Kind::Test => ", shape=hexagon",
    };
    format!("    {id} [label=\"{}\"{style}];", escape(label))
}

fn edge(arrow: &Arrow) -> String {
    let style = if arrow.is_dead { ", style=dashed" } else { "" };
    let attributes = arrow.label.map(|label| format!(" [label={label}{style}]"));
    format!(
        "  {} -> {}{};",
        arrow.from,
        arrow.to,
        attributes.unwrap_or_default()
    )
}

/// Graphviz reads both backslashes and HTML entities in a quoted label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
