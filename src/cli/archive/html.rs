//! The text of a page, as a course's system stores what was typed into its editor.

use super::styled::{Style, Styled};

const BLOCKS: [&str; 15] = [
    "p",
    "div",
    "li",
    "tr",
    "pre",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "blockquote",
    "table",
    "ol",
    "ul",
];
const UNSEEN: [&str; 7] = ["head", "title", "script", "style", "s", "del", "strike"];

pub(super) fn text(page: &str) -> (String, bool) {
    // Text with no markup at all was typed into a plain field, where a line break is one.
    let keeps_breaks = !["<p", "<br", "<div", "<li"]
        .iter()
        .any(|it| page.contains(it) || page.contains(&it.to_uppercase()));
    let (mut text, mut rest) = (Styled::default(), page);
    // How many of each are open.
    let (mut unseen, mut raised, mut lowered, mut preformatted) =
        (0u32, 0u32, 0u32, u32::from(keeps_breaks));
    // The element whose style hides its text, and how many of its kind are open from there on.
    let (mut hider, mut hidden) = (String::new(), 0u32);
    while !rest.is_empty() {
        let starts_tag = |&(at, _): &(usize, &str)| {
            rest[at + 1..].starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c))
        };
        let (words, tag) = rest.split_at(
            rest.match_indices('<')
                .find(starts_tag)
                .map_or(rest.len(), |it| it.0),
        );
        let styles = [
            (unseen + hidden, Style::Unseen),
            (raised, Style::Raised),
            (lowered, Style::Lowered),
        ];
        let style = styles
            .iter()
            .find(|it| it.0 > 0)
            .map_or(Style::Plain, |it| it.1);
        let words = if preformatted > 0 {
            words.to_owned()
        } else {
            collapsed(words, text.is_at_line_start())
        };
        text.push(&html_escape::decode_html_entities(&words), style);
        let (inside, after) = tag
            .split_once(if tag.starts_with("<!--") { "-->" } else { ">" })
            .unwrap_or((tag, ""));
        let (name, is_end) = (
            inside.trim_start_matches(['<', '/']),
            inside.starts_with("</"),
        );
        let name = name
            .split(|c: char| !c.is_ascii_alphanumeric())
            .next()
            .unwrap_or_default()
            .to_lowercase();
        let count = |open: &mut u32| {
            *open = if is_end {
                open.saturating_sub(1)
            } else {
                *open + 1
            }
        };
        let style = inside.to_lowercase().replace(' ', "");
        if hidden == 0
            && !["img", "br", "hr", ""].contains(&&*name)
            && ["line-through", "display:none"]
                .iter()
                .any(|it| style.contains(it))
        {
            (hider, hidden) = (name.clone(), 1);
        } else if hidden > 0 && name == hider {
            count(&mut hidden);
        }
        match &*name {
            "br" => text.break_line(),
            "td" => text.push(" ", Style::Plain),
            "img" => text.has_pictures = true,
            "sup" => count(&mut raised),
            "sub" => count(&mut lowered),
            "pre" => count(&mut preformatted),
            name if UNSEEN.contains(&name) => count(&mut unseen),
            _ => {}
        }
        if BLOCKS.contains(&&*name) && !text.is_at_line_start() {
            text.break_line();
        }
        rest = after;
    }
    text.finish()
}

/// With one space for each stretch of white space, as a browser shows it.
fn collapsed(words: &str, is_at_line_start: bool) -> String {
    let mut text = String::new();
    for c in words.chars() {
        if !c.is_ascii_whitespace() {
            text.push(c);
        } else if !(text.ends_with(' ') || text.is_empty() && is_at_line_start) {
            text.push(' ');
        }
    }
    text
}
