//! A drawing as SVG. Colours are attributes, which a page's style sheet can override by class.

use super::layout::{Frame, LINE_HEIGHT, Layout, NODE_HEIGHT, Route};
use super::{Drawing, Item, Kind, Shape};

/// Choosing lanes takes quadratic time at worst, and nobody reads a picture this long.
pub(crate) const MAX_SVG_NODES: usize = 20_000;

const ARROWHEAD: &str = r##"<marker id="arrowhead" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z" fill="#5c6675"/></marker>"##;

/// `None` if the drawing has more than [`MAX_SVG_NODES`].
pub(crate) fn svg(drawing: &Drawing) -> Option<String> {
    let items = drawing.sheets.iter().flat_map(|sheet| &sheet.items);
    if items.filter(|item| matches!(item, Item::Node(_))).count() > MAX_SVG_NODES {
        return None;
    }
    let (mut width, mut height) = (0, 0);
    let mut parts = Vec::new();
    for sheet in &drawing.sheets {
        let layout = Layout::new(sheet);
        parts.push(format!(r#"<g transform="translate(0 {height})">"#));
        parts.push(text(
            (8, LINE_HEIGHT + 2),
            r#" font-weight="bold""#,
            &sheet.title,
        ));
        parts.extend(layout.frames.iter().map(|it| frame(it, &layout)));
        parts.extend(layout.routes.iter().map(edge));
        parts.extend(
            layout
                .nodes
                .iter()
                .map(|&(shape, top)| node(shape, top, &layout)),
        );
        parts.push("</g>".to_owned());
        width = layout.width.max(width);
        height += layout.height;
    }
    let body = parts.join("\n");
    Some(format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="12" fill="#1c2330">
<defs>{ARROWHEAD}</defs>
<rect class="paper" width="{width}" height="{height}" fill="#fff"/>
{body}
</svg>
"##
    ))
}

fn frame(
    &Frame {
        caption,
        inset,
        top,
        bottom,
    }: &Frame,
    layout: &Layout,
) -> String {
    let (width, height) = (layout.width - 2 * inset, bottom - top);
    let lines = caption
        .iter()
        .zip(1..)
        .map(|(line, number)| text((layout.captions_left, top + number * LINE_HEIGHT), "", line));
    let lines: String = lines.collect();
    format!(
        r##"<g class="loop" fill="#1d5fc2"><rect x="{inset}" y="{top}" width="{width}" height="{height}" rx="8" fill-opacity="0.06" stroke="#1d5fc2" stroke-opacity="0.5"/>{lines}</g>"##
    )
}

fn edge(
    Route {
        arrow,
        corners,
        label_at,
    }: &Route,
) -> String {
    let corners: Vec<_> = corners.iter().map(|(x, y)| format!("{x} {y}")).collect();
    let path = corners.join("L");
    let dashes = if arrow.is_dead {
        r#" stroke-dasharray="2 3""#
    } else {
        ""
    };
    let label = arrow
        .label
        .map(|label| text(*label_at, r#" font-size="10""#, label));
    let label = label.unwrap_or_default();
    format!(
        r##"<g class="edge" fill="#5c6675"><path d="M{path}" fill="none" stroke="#5c6675"{dashes} marker-end="url(#arrowhead)"/>{label}</g>"##
    )
}

fn node(Shape { id, label, kind }: &Shape, top: usize, layout: &Layout) -> String {
    let (left, width) = layout.column;
    let rounding = match kind {
        Kind::Action => 0,
        Kind::Test => NODE_HEIGHT / 4,
        Kind::Terminal => NODE_HEIGHT / 2,
    };
    let baseline = (left + width / 2, top + NODE_HEIGHT * 2 / 3);
    let label = text(baseline, r#" text-anchor="middle""#, label);
    format!(
        r##"<g class="node" data-node="{id}"><rect x="{left}" y="{top}" width="{width}" height="{NODE_HEIGHT}" rx="{rounding}" fill="#fff" stroke="#5c6675"/>{label}</g>"##
    )
}

fn text((x, y): (usize, usize), attributes: &str, content: &str) -> String {
    let content = content
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    format!(r#"<text x="{x}" y="{y}"{attributes}>{content}</text>"#)
}
