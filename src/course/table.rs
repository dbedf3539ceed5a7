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

pub(crate) fn text(rows: &[Row]) -> String {
    // A file's name could otherwise move the cursor, or forge a row.
    let printable = |cell: String| cell.replace(char::is_control, "\u{fffd}");
    let mut lines = vec![COLUMNS.map(str::to_owned)];
    lines.extend(
        rows.iter()
            .map(|row| cells(row, |it| shortened(it)).map(printable)),
    );
    let is_used = |&column: &usize| lines[1..].iter().any(|cells| !cells[column].is_empty());
    let width = |column: usize| {
        lines
            .iter()
            .map(|cells| cells[column].width())
            .max()
            .unwrap_or(0)
    };
    let columns: Vec<_> = (0..COLUMNS.len())
        .filter(is_used)
        .map(|column| (column, width(column)))
        .collect();
    let line = |cells: &Cells| {
        let padded = columns.iter().map(|&(column, width)| {
            cells[column].clone() + &" ".repeat(width + 2 - cells[column].width())
        });
        padded.collect::<String>().trim_end().to_owned() + "\n"
    };
    lines.iter().map(line).collect()
}

fn shortened(number: &str) -> String {
    match number.len() {
        0..=MAX_TABLE_DIGITS => number.to_owned(),
        digits => format!("{}…({digits} digits)", &number[..10]),
    }
}

pub(crate) fn csv(rows: &[Row]) -> String {
    const IN_MEMORY: &str = "writing text to memory cannot fail";
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(COLUMNS).expect(IN_MEMORY);
    for row in rows {
        writer
            .write_record(cells(row, String::clone).map(as_text))
            .expect(IN_MEMORY);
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
