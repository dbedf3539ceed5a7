//! The course system's own table of grades, filled in. Every other cell stays as it was.

use super::roster::{Class, System};
use super::{Results, Sheet};
use crate::course::table::written;

const DELIMITERS: [u8; 3] = *b",;\t";

pub(crate) struct Worksheet {
    rows: Vec<Vec<String>>,
    delimiter: u8,
    ends_lines_with_cr: bool,
    system: System,
    id_column: usize,
    grade_column: usize,
    /// The most points that the system expects, as it writes them.
    maximum: Option<String>,
}

pub(crate) struct Filled {
    pub text: String,
    /// Whether a grade that was there has been replaced by another.
    pub replaces_grades: bool,
    pub warnings: Vec<String>,
}

fn decimal(cell: &str) -> Option<f64> {
    let is_plain = cell
        .trim()
        .bytes()
        .all(|it| it.is_ascii_digit() || b".,".contains(&it));
    cell.trim()
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|_| is_plain)
}

impl Worksheet {
    /// `column` is the header of the grades, where the worksheet itself does not show it.
    pub fn read(
        text: &str,
        column: Option<&str>,
        sheet: &Sheet,
        class: &Class,
    ) -> Result<Self, String> {
        let header = text.lines().next().unwrap_or_default();
        let delimiter = DELIMITERS
            .into_iter()
            .rev()
            .max_by_key(|&it| header.matches(char::from(it)).count())
            .unwrap_or(b',');
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(text.as_bytes());
        let rows: Result<Vec<_>, _> = reader
            .into_records()
            .map(|row| row.map(|row| row.iter().map(str::to_owned).collect()))
            .collect();
        let mut worksheet = Self {
            rows: rows.map_err(|error| error.to_string())?,
            delimiter,
            ends_lines_with_cr: text[header.len()..].starts_with('\r'),
            system: class.system,
            id_column: 0,
            grade_column: 0,
            maximum: None,
        };
        let width = worksheet.rows.first().ok_or("it is empty")?.len();
        let known = |column: usize| {
            worksheet.rows[1..]
                .iter()
                .filter(|row| {
                    class
                        .students
                        .iter()
                        .any(|it| worksheet.id_in(row, column) == it.person.id)
                })
                .count()
        };
        let id_column = match class.system {
            System::Moodle => Some(0),
            System::Canvas => worksheet.column_called("ID").or(Some(1)),
            System::Gradescope | System::Plain => (0..width).rev().max_by_key(|&it| known(it)),
        };
        worksheet.id_column = id_column
            .filter(|&it| known(it) > 0)
            .ok_or("it has none of the students who handed in")?;
        (worksheet.grade_column, worksheet.maximum) = match (column, class.system) {
            (Some(name), _) => {
                let column = worksheet
                    .column_called(name)
                    .ok_or(format!("it has no column `{name}`"))?;
                if column == worksheet.id_column {
                    return Err(format!("the column `{name}` says who the students are"));
                }
                let maximum = match class.system {
                    System::Moodle => worksheet
                        .moodle_grades()
                        .ok()
                        .filter(|it| it.0 == column)
                        .and_then(|it| it.1),
                    System::Canvas => worksheet.canvas_maximum(column),
                    _ => None,
                };
                (column, maximum)
            }
            (None, System::Moodle) => worksheet.moodle_grades()?,
            (None, System::Canvas) => worksheet.canvas_grades(sheet)?,
            (None, _) => return Err("name the column of the grades with --column".to_owned()),
        };
        Ok(worksheet)
    }

    /// Moodle writes `Participant 123` in the site's language.
    fn id_in<'a>(&self, row: &'a [String], column: usize) -> &'a str {
        let cell = row.get(column).map_or("", |it| it.trim());
        match self.system {
            System::Moodle => &cell[cell.trim_end_matches(|c: char| c.is_ascii_digit()).len()..],
            _ => cell,
        }
    }

    /// Canvas adds the assignment's number to its name, as in `Sheet 3 (4711)`.
    fn column_called(&self, name: &str) -> Option<usize> {
        let (header, name) = (&self.rows[0], name.trim().to_lowercase());
        let fits = |full: bool| {
            header.iter().position(|it| {
                if full {
                    it.trim()
                } else {
                    assignment(it).unwrap_or_default()
                }
                .to_lowercase()
                    == name
            })
        };
        fits(true).or_else(|| fits(false))
    }

    /// The headers are in the site's language, but the grade always stands before its maximum, and
    /// that is the last column with one number in every row.
    fn moodle_grades(&self) -> Result<(usize, Option<String>), String> {
        let cells = |column: usize| {
            self.rows[1..]
                .iter()
                .map(move |row| row.get(column).map_or("", |it| it.trim()))
        };
        let first = |column: usize| cells(column).next().unwrap_or_default();
        let is_maximum = |&column: &usize| {
            decimal(first(column)).is_some()
                && cells(column).all(|it| it == first(column))
                && cells(column - 1).all(|it| it.is_empty() || it == "-" || decimal(it).is_some())
        };
        let column = (2..self.rows[0].len())
            .rfind(is_maximum)
            .ok_or("no column holds the maximum grade; name that of the grades with --column")?;
        Ok((column - 1, Some(first(column).to_owned())))
    }

    /// It stands in a row that is no student's.
    fn canvas_maximum(&self, column: usize) -> Option<String> {
        let preamble = self.rows[1..]
            .iter()
            .filter(|row| self.id_in(row, self.id_column).is_empty());
        preamble
            .filter_map(|row| row.get(column))
            .find(|it| decimal(it).is_some())
            .cloned()
    }

    /// The only assignment, or else the one with the sheet's title, or else the only one that is
    /// worth the sheet's points and has no grades yet.
    fn canvas_grades(&self, sheet: &Sheet) -> Result<(usize, Option<String>), String> {
        let header = &self.rows[0];
        let all: Vec<_> = (0..header.len())
            .filter(|&it| assignment(&header[it]).is_some())
            .collect();
        let students = Vec::from_iter(
            self.rows[1..]
                .iter()
                .filter(|row| !self.id_in(row, self.id_column).is_empty()),
        );
        let maximum = |column| self.canvas_maximum(column);
        let is_open = |&&column: &&usize| {
            let is_empty = students
                .iter()
                .all(|row| row.get(column).is_none_or(|it| it.trim().is_empty()));
            is_empty && maximum(column).and_then(|it| decimal(&it)) == Some(sheet.points())
        };
        let only = |columns: Vec<&usize>| {
            columns
                .first()
                .map(|it| **it)
                .filter(|_| columns.len() == 1)
        };
        let titled = || self.column_called(sheet.title.as_ref()?);
        let column = only(all.iter().collect())
            .or_else(titled)
            .or_else(|| only(all.iter().filter(is_open).collect()));
        let column = column.ok_or_else(|| {
            let names: Vec<_> = all.iter().map(|&it| format!("`{}`", header[it])).collect();
            format!(
                "name the assignment's column with --column; it has: {}",
                names.join(", ")
            )
        })?;
        Ok((column, maximum(column)))
    }

    pub fn fill(mut self, results: &Results<'_>) -> Filled {
        let (mut replaces_grades, mut warnings, sheet) = (false, Vec::new(), results.sheet);
        let has_decimal_comma = self.maximum.as_ref().is_some_and(|it| it.contains(','));
        let ids: Vec<_> = self
            .rows
            .iter()
            .map(|row| self.id_in(row, self.id_column).to_owned())
            .collect();
        let mut filled = 0;
        for marked in &results.students {
            let (person, points) = (&marked.student.person, marked.points(sheet));
            let Some(row) = (1..ids.len())
                .find(|&it| ids[it] == person.id)
                .map(|it| &mut self.rows[it])
            else {
                warnings.push(format!(
                    "the worksheet has no row for {} ({})",
                    person.name, person.id
                ));
                continue;
            };
            row.resize(row.len().max(self.grade_column + 1), String::new());
            let cell = &mut row[self.grade_column];
            filled += 1;
            if cell.trim().eq_ignore_ascii_case("EX") {
                warnings.push(format!(
                    "{} is excused in the worksheet, and stays so",
                    person.name
                ));
                continue;
            }
            replaces_grades |= !matches!(cell.trim(), "" | "-") && decimal(cell) != Some(points);
            *cell = points
                .to_string()
                .replace('.', if has_decimal_comma { "," } else { "." });
        }
        let others = ids[1..]
            .iter()
            .filter(|it| !it.is_empty())
            .count()
            .saturating_sub(filled);
        warnings.extend((others > 0).then(|| {
            format!(
                "{others} in the worksheet handed in nothing; their grades are left as they were"
            )
        }));
        if let Some(maximum) = self
            .maximum
            .filter(|it| decimal(it) != Some(sheet.points()))
        {
            warnings.push(format!("the worksheet's maximum is {maximum}, but the sheet has {} points; they are not scaled", sheet.points()));
        }
        let ending = if self.ends_lines_with_cr {
            csv::Terminator::CRLF
        } else {
            csv::Terminator::Any(b'\n')
        };
        let text = written(
            csv::WriterBuilder::new()
                .delimiter(self.delimiter)
                .terminator(ending),
            self.rows.into_iter(),
        );
        Filled {
            text,
            replaces_grades,
            warnings,
        }
    }
}

/// The name in `Sheet 3 (4711)`.
fn assignment(header: &str) -> Option<&str> {
    let (name, number) = header.trim().strip_suffix(')')?.rsplit_once(" (")?;
    number.parse::<u64>().is_ok().then_some(name)
}
