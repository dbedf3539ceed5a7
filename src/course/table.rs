//! The rows as a table, CSV or JSON.

use unicode_width::UnicodeWidthStr;

use super::mark::{ERROR, Row};

const COLUMNS: [&str; 9] = [
    "file",
    "verdict",
    "bound",
    "inputs",
    "expected",
    "got",
    "size",
    "loop_depth",
    "note",
];

/// A longer number is cut short in the table, though not in CSV or JSON.
const MAX_TABLE_DIGITS: usize = 30;

const GAP: usize = 2;
/// A column is made narrower only while it is this wide.
const MIN_WIDTH: usize = 6;

type Cells = [String; COLUMNS.len()];

pub(crate) fn json(rows: &[Row]) -> String {
    format!("{:#}\n", serde_json::json!(rows))
}

pub(crate) fn summary(rows: &[Row], arity: usize) -> String {
    let verdicts = ["equivalent", "agree", "different", "unknown", ERROR];
    let counts = verdicts.iter().filter_map(|verdict| {
        let count = rows.iter().filter(|row| row.verdict == *verdict).count();
        (count > 0).then(|| format!("{count} {verdict}"))
    });
    format!(
        "{} marked at arity {arity}: {}",
        rows.len(),
        counts.collect::<Vec<_>>().join(", ")
    )
}

fn cells(row: &Row, number: impl Fn(&String) -> String) -> Cells {
    let count = |count: Option<usize>| count.map(|count| count.to_string());
    let difference = row.counterexample.as_ref();
    [
        Some(row.file.clone()),
        Some(row.verdict.clone()),
        row.bound.as_ref().map(&number),
        difference.map(|it| it.inputs.iter().map(&number).collect::<Vec<_>>().join(" ")),
        difference.map(|it| number(&it.left)),
        difference.map(|it| number(&it.right)),
        count(row.size),
        count(row.loop_depth),
        Some(row.note.clone()),
    ]
    .map(Option::unwrap_or_default)
}

pub(crate) fn text(rows: &[Row], width: Option<usize>) -> String {
    let lines = rows
        .iter()
        .map(|row| cells(row, |it| shortened(it)).to_vec());
    layout(COLUMNS.map(str::to_owned).into(), lines.collect(), width)
}

/// A text with nothing in it that could move the cursor, or forge a row.
pub(crate) fn printable(text: &str) -> String {
    let turns_text = |c: char| matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace(|c: char| c.is_control() || turns_text(c), "\u{fffd}")
}

/// Columns that line up, without those that are empty. If they are wider than `width`, a last
/// column of notes goes below each row, and then the widest lose their beginnings.
pub(super) fn layout(
    mut header: Vec<String>,
    mut rows: Vec<Vec<String>>,
    width: Option<usize>,
) -> String {
    for cell in header.iter_mut().chain(rows.iter_mut().flatten()) {
        *cell = printable(cell);
    }
    let is_used = |&column: &usize| rows.iter().any(|cells| !cells[column].is_empty());
    let lines = || [&header].into_iter().chain(&rows);
    let widest = |column: usize| {
        (
            column,
            lines()
                .map(|cells| cells[column].width())
                .max()
                .unwrap_or(0),
        )
    };
    let mut columns: Vec<_> = (0..header.len()).filter(is_used).map(widest).collect();
    let most = width.unwrap_or(usize::MAX);
    let is_too_wide = |columns: &[(usize, usize)]| {
        columns.iter().map(|(_, width)| width + GAP).sum::<usize>() > most.saturating_add(GAP)
    };
    let has_notes_below = is_too_wide(&columns);
    let below = columns.pop_if(|(column, _)| has_notes_below && header[*column] == "note");
    while is_too_wide(&columns)
        && let Some((_, width @ MIN_WIDTH..)) = columns.iter_mut().max_by_key(|(_, width)| *width)
    {
        *width -= 1;
    }
    let mut text = String::new();
    for (number, cells) in lines().enumerate() {
        let padded = columns.iter().map(|&(column, width)| {
            let cell = ending(&cells[column], width);
            let padding = " ".repeat(width + GAP - cell.width());
            cell + &padding
        });
        text += padded.collect::<String>().trim_end();
        text.push('\n');
        if let Some((column, _)) = below.filter(|_| number > 0) {
            text += &wrapped("    ", &cells[column], width);
        }
    }
    text
}

/// Whole lines, of which all but the first are indented further.
pub(super) fn wrapped(indent: &str, words: &str, width: Option<usize>) -> String {
    let (mut text, mut used) = (String::new(), 0);
    for word in words.split(' ').filter(|word| !word.is_empty()) {
        let gap = match used {
            0 => indent.to_owned(),
            _ if used + 1 + word.width() <= width.unwrap_or(usize::MAX) => " ".to_owned(),
            _ => {
                text.push('\n');
                used = 0;
                format!("{indent}  ")
            }
        };
        used += gap.len() + word.width();
        text += &(gap + word);
    }
    if text.is_empty() { text } else { text + "\n" }
}

/// As much of the end of a cell as fits.
fn ending(cell: &str, width: usize) -> String {
    if cell.width() <= width {
        return cell.to_owned();
    }
    let endings = cell.char_indices().rev().map(|(at, _)| &cell[at..]);
    format!(
        "…{}",
        endings
            .take_while(|it| it.width() < width)
            .last()
            .unwrap_or_default()
    )
}

pub(super) fn shortened(number: &str) -> String {
    match number.len() {
        0..=MAX_TABLE_DIGITS => number.to_owned(),
        digits => format!("{}…({digits} digits)", &number[..10]),
    }
}

pub(crate) fn csv(rows: &[Row]) -> String {
    let lines = rows.iter().map(|row| cells(row, String::clone).to_vec());
    as_csv(
        [COLUMNS.map(str::to_owned).to_vec()]
            .into_iter()
            .chain(lines),
    )
}

pub(super) fn as_csv(lines: impl Iterator<Item = Vec<String>>) -> String {
    let lines = lines.map(|cells| cells.into_iter().map(as_text).collect());
    written(&mut csv::WriterBuilder::new(), lines)
}

pub(super) fn written(
    style: &mut csv::WriterBuilder,
    lines: impl Iterator<Item = Vec<String>>,
) -> String {
    const IN_MEMORY: &str = "writing text to memory cannot fail";
    let mut writer = style.flexible(true).from_writer(Vec::new());
    for cells in lines {
        writer.write_record(cells).expect(IN_MEMORY);
    }
    String::from_utf8(writer.into_inner().expect(IN_MEMORY)).expect(IN_MEMORY)
}

/// Keeps a spreadsheet from reading a cell as a formula. Some also end a cell at a semicolon, a
/// tab or a line break.
fn as_text(cell: String) -> String {
    let pieces = cell.split_inclusive([';', '\t', '\r', '\n']).map(|piece| {
        let is_formula = piece
            .trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@']);
        format!("{}{piece}", if is_formula { "'" } else { "" })
    });
    pieces.collect()
}
