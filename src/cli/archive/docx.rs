//! The text of a Word document.

use std::io::{Cursor, Read};

use roxmltree::{Document, Node, ParsingOptions};
use zip::ZipArchive;

use super::styled::{Style, Styled};
use crate::limit::deeper;

const MAX_XML_BYTES: u64 = 16 << 20;
const MAX_NODES: u32 = 500_000;
/// Parts of an equation whose layout has a meaning that plain text would lose.
const UNREAD_MATHS: [&str; 8] = ["nary", "rad", "m", "limLow", "limUpp", "acc", "bar", "sPre"];

pub(super) fn text(bytes: &[u8]) -> Result<(String, bool), String> {
    let damaged = |why: &dyn std::fmt::Display| format!("it is a damaged Word document: {why}");
    let (mut archive, mut xml) = (
        ZipArchive::new(Cursor::new(bytes)).map_err(|it| damaged(&it))?,
        String::new(),
    );
    let part = archive
        .by_name("word/document.xml")
        .map_err(|it| damaged(&it))?;
    part.take(MAX_XML_BYTES)
        .read_to_string(&mut xml)
        .map_err(|it| damaged(&it))?;
    // The XML reader goes one call deeper for each element that is open.
    if nesting(&xml) > 200 {
        return Err(damaged(&"its parts nest too deeply"));
    }
    let options = ParsingOptions {
        nodes_limit: MAX_NODES,
        ..ParsingOptions::default()
    };
    let (document, mut text) = (
        Document::parse_with_options(&xml, options).map_err(|it| damaged(&it))?,
        Styled::default(),
    );
    read(document.root_element(), Style::Plain, &mut text)?;
    Ok(text.finish())
}

/// At least the depth of the elements.
fn nesting(xml: &str) -> usize {
    let tags = xml
        .split('<')
        .skip(1)
        .map(|it| it.split('>').next().unwrap_or(it));
    let depths = tags.scan(0usize, |depth, tag| {
        match tag.starts_with('/') {
            true => *depth = depth.saturating_sub(1),
            false => {
                *depth += usize::from(!tag.ends_with('/') || tag.matches('"').count() % 2 == 1)
            }
        }
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}

/// The value of one of the properties of a run or a bracket, which is empty if it only names it.
fn property<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let lists = node
        .children()
        .filter(|it| it.tag_name().name().ends_with("Pr"));
    let found = lists
        .flat_map(|it| it.children())
        .find(|it| it.tag_name().name() == name)?;
    Some(attribute(found, "val").unwrap_or_default())
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes()
        .find(|it| it.name() == name)
        .map(|it| it.value())
}

fn read(node: Node<'_, '_>, mut style: Style, text: &mut Styled) -> Result<(), String> {
    let is_on = |name| property(node, name).is_some_and(|it| !matches!(it, "0" | "false"));
    let (mut before, mut after) = ("", "");
    match node.tag_name().name() {
        "del" | "moveFrom" | "Fallback" => return Ok(()),
        name if name.ends_with("Pr") => return Ok(()),
        name if UNREAD_MATHS.contains(&name) => {
            return Err("it has a typeset formula, for a person to read".to_owned());
        }
        "drawing" | "pict" | "object" => text.has_pictures = true,
        "t" => before = node.text().unwrap_or_default(),
        "tab" => before = "\t",
        "noBreakHyphen" => before = "-",
        "br" | "cr" => text.break_line(),
        "sym" => {
            let code = attribute(node, "char").and_then(|it| u32::from_str_radix(it, 16).ok());
            text.push(
                &code
                    .and_then(char::from_u32)
                    .unwrap_or(char::REPLACEMENT_CHARACTER)
                    .to_string(),
                style,
            );
        }
        "r" if is_on("strike") || is_on("dstrike") || is_on("vanish") => return Ok(()),
        "r" if property(node, "vertAlign") == Some("superscript") => style = Style::Raised,
        "r" if property(node, "vertAlign") == Some("subscript") => style = Style::Lowered,
        "sup" => (before, after) = ("^(", ")"),
        "sub" => style = Style::Lowered,
        "f" | "den" => (before, after) = ("(", ")"),
        "num" => (before, after) = ("(", ")/"),
        "d" => {
            (before, after) = (
                property(node, "begChr").unwrap_or("("),
                property(node, "endChr").unwrap_or(")"),
            )
        }
        "e" if node.parent().is_some_and(|it| it.tag_name().name() == "d")
            && node
                .prev_sibling_element()
                .is_some_and(|it| it.tag_name().name() == "e") =>
        {
            before = ", "
        }
        _ => {}
    }
    text.push(before, style);
    node.children()
        .filter(Node::is_element)
        .try_for_each(|child| deeper(|| read(child, style, text)))?;
    text.push(after, style);
    if node.tag_name().name() == "p" {
        text.break_line();
    }
    Ok(())
}
