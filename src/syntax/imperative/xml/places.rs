//! Elements, attributes and their places in the text.

use roxmltree::{Document, Node};

use crate::ir::Span;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::text::{Name, Parse};

/// The XML parser recurses on elements, and the format needs seven levels.
const MAX_ELEMENT_DEPTH: usize = 100;

/// Turns positions in the XML into spans.
pub(super) struct Places<'a> {
    text: &'a str,
    source: u32,
    /// Where the document starts: XML allows nothing before its declaration, but people do.
    offset: usize,
    line_starts: Vec<usize>,
}

impl<'a> Places<'a> {
    pub fn new(text: &'a str, source: u32) -> Self {
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let offset = text.find('<').unwrap_or(0);
        Self {
            text,
            source,
            offset,
            line_starts: std::iter::once(0).chain(breaks).collect(),
        }
    }

    pub fn document(&self) -> Parse<Document<'a>> {
        self.check_depth()?;
        Document::parse(&self.text[self.offset..]).map_err(|error| {
            let skipped = self
                .line_starts
                .partition_point(|&start| start <= self.offset)
                - 1;
            let start = self
                .line_starts
                .get(skipped + error.pos().row as usize - 1)
                .copied()
                .unwrap_or(0);
            let column = self.text[start..]
                .char_indices()
                .nth(error.pos().col as usize - 1);
            let at = start + column.map_or(0, |(at, _)| at);
            Problem::error(
                self.span(at, at),
                format!("this is not well-formed XML: {error}"),
            )
        })
    }

    fn check_depth(&self) -> Parse<()> {
        let (mut depth, mut at) = (0usize, 0);
        while let Some(found) = self.text[at..].find('<') {
            at += found;
            let (length, change) = tag(&self.text[at..]);
            depth = depth.saturating_add_signed(change);
            if depth > MAX_ELEMENT_DEPTH {
                let message =
                    format!("this element is past the nesting limit of {MAX_ELEMENT_DEPTH} levels");
                return Err(Problem::error(self.span(at, at + 1), message));
            }
            at += length;
        }
        Ok(())
    }

    fn span(&self, start: usize, end: usize) -> Span {
        let line = self.line_starts.partition_point(|&line| line <= start) as u32;
        Span {
            source: self.source,
            line,
            start: start as u32,
            end: end as u32,
        }
    }

    /// The element's opening tag.
    pub fn of(&self, node: Node<'_, '_>) -> Span {
        let start = self.offset + node.range().start;
        self.span(start, start + tag(&self.text[start..]).0)
    }

    pub fn attribute(&self, node: Node<'a, 'a>, name: &str) -> Parse<Name<'a>> {
        let span = self.of(node);
        let text = node
            .attribute(name)
            .ok_or_else(|| Problem::error(span, format!("this element needs a `{name}`")))?;
        Ok(Name {
            text: text.trim(),
            span,
        })
    }

    pub fn content(&self, node: Node<'a, 'a>) -> Parse<Name<'a>> {
        let span = self.of(node);
        let texts = node
            .children()
            .filter(Node::is_text)
            .filter_map(|child| child.text());
        let mut texts = texts.map(str::trim).filter(|text| !text.is_empty());
        match (texts.next(), texts.next()) {
            (text, None) => Ok(Name {
                text: text.unwrap_or(""),
                span,
            }),
            _ => Err(Problem::error(span, "expected one name in this element")),
        }
    }

    pub fn optional(&self, parent: Node<'a, 'a>, name: &str) -> Parse<Option<Node<'a, 'a>>> {
        let mut found = parent.children().filter(|&child| is(child, name));
        match (found.next(), found.next()) {
            (_, Some(second)) => Err(Problem::error(
                self.of(second),
                format!("`{name}` is given twice"),
            )),
            (first, None) => Ok(first),
        }
    }

    pub fn required(&self, parent: Node<'a, 'a>, name: &str) -> Parse<Node<'a, 'a>> {
        let missing = || Problem::error(self.of(parent), format!("this element needs an `{name}`"));
        self.optional(parent, name)?.ok_or_else(missing)
    }

    pub fn unexpected(&self, node: Node<'_, '_>, allowed: &[&str]) -> Problem {
        let found = node.tag_name().name();
        let message = format!(
            "expected the element `{}`, found {}",
            allowed.join("` or `"),
            quoted(found)
        );
        Problem::error(self.of(node), message).suggest(found, allowed.iter().copied())
    }
}

/// The length of the markup that `text` starts with, and how it changes the depth.
fn tag(text: &str) -> (usize, isize) {
    for (open, close) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
        if let Some(inside) = text.strip_prefix(open) {
            return (
                inside
                    .find(close)
                    .map_or(text.len(), |at| open.len() + at + close.len()),
                0,
            );
        }
    }
    let mut quote = None;
    let end = text.find(|c| {
        if quote == Some(c) {
            quote = None;
        } else if quote.is_none() && matches!(c, '"' | '\'') {
            quote = Some(c);
        }
        c == '>' && quote.is_none()
    });
    let tag = &text[..end.map_or(text.len(), |end| end + 1)];
    (
        tag.len(),
        if tag.starts_with("</") {
            -1
        } else {
            isize::from(!tag.ends_with("/>"))
        },
    )
}

pub(super) fn is(node: Node<'_, '_>, name: &str) -> bool {
    node.tag_name().name().eq_ignore_ascii_case(name)
}
