//! `# simeq: --inputs n,k --output total`: reading flags that a file gives for itself.

use super::ReadOptions;
use super::diagnostic::{Problem, quoted};
use super::text::Parse;
use crate::ir::{Language, Span};

const MARK: &str = "simeq:";
const COMMENT_STARTS: [&str; 7] = ["<!--", "#", "//", "--", ";", "/*", "%"];

/// The options with the gaps filled from the text's comments, and the flags that filled them.
pub(super) fn apply(
    text: &str,
    source: u32,
    given: &ReadOptions,
) -> Parse<(ReadOptions, Vec<String>)> {
    let (mut options, mut followed) = (given.clone(), Vec::new());
    let mut seen = Vec::new();
    for (at, _) in text.match_indices(MARK) {
        if !starts_comment(&text[..at]) {
            continue;
        }
        let line = text[at + MARK.len()..].lines().next().unwrap_or_default();
        // A word processor makes a dash of two hyphens.
        let line_as_typed = line.replace(['—', '–'], "--");
        if !line_as_typed.trim_start().starts_with("--") {
            continue;
        }
        let refuse = |message: String| {
            let span = Span {
                source,
                line: text[..at].matches('\n').count() as u32 + 1,
                start: at as u32,
                end: (at + MARK.len() + line.len()) as u32,
            };
            let help =
                "a `simeq:` comment may give `--from`, `--inputs`, `--output` and `--convention`";
            Problem::error(span, message).help(help)
        };
        let flags = line_as_typed.split("-->").next().unwrap_or(line);
        let flags = flags.split("*/").next().unwrap_or(flags);
        let flags = flags.replace('=', " ").replace(", ", ",");
        let mut words = flags.split_whitespace();
        while let Some(flag) = words.next() {
            let value = words.next().filter(|value| !value.starts_with("--"));
            if set(&mut options, flag, value).map_err(refuse)? {
                followed.push(format!("{flag} {}", value.unwrap_or_default()));
            }
            if seen.iter().any(|earlier| earlier == flag) {
                return Err(refuse(format!("{} is given twice", quoted(flag))));
            }
            seen.push(flag.to_owned());
        }
    }
    Ok((options, followed))
}

/// Whether the text ends with the start of a comment that has its line to itself.
fn starts_comment(before: &str) -> bool {
    let is_blank = |c: char| c != '\n' && (c.is_whitespace() || c == '\u{FEFF}');
    let before = before.trim_end_matches(is_blank);
    let mut rests = COMMENT_STARTS
        .iter()
        .filter_map(|it| before.strip_suffix(it));
    rests.any(|rest| {
        matches!(
            rest.trim_end_matches(['#', '/', ';', '%'])
                .trim_end_matches(is_blank)
                .chars()
                .last(),
            None | Some('\n')
        )
    })
}

/// Says whether the flag had not been given yet.
fn set(options: &mut ReadOptions, flag: &str, value: Option<&str>) -> Result<bool, String> {
    fn fill<T>(place: &mut Option<T>, value: T) -> bool {
        let is_free = place.is_none();
        place.get_or_insert(value);
        is_free
    }
    let value = value.ok_or_else(|| format!("{} needs a value", quoted(flag)));
    Ok(match flag {
        "--from" => {
            let value = value?;
            let unknown = || format!("{} is not a language", quoted(value));
            fill(
                &mut options.from,
                Language::of_keyword(value).ok_or_else(unknown)?,
            )
        }
        "--inputs" => fill(
            &mut options.inputs,
            value?.split(',').map(str::to_owned).collect(),
        ),
        "--output" => fill(&mut options.output, value?.to_owned()),
        "--convention" => {
            let named = value?
                .split(',')
                .map(str::parse)
                .collect::<Result<_, _>>()?;
            let is_free = options.conventions.is_empty();
            if is_free {
                options.conventions = named;
            }
            is_free
        }
        _ => return Err(format!("{} is not a reading flag", quoted(flag))),
    })
}
