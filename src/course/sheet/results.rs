//! A class's marks, for the teacher, the students and the course's system.

use std::cmp::Reverse;
use std::fmt::Write;

use serde_json::{Value, json};

use super::roster::Student;
use super::{Sheet, SheetExercise, sum};
use crate::check::Verdict;
use crate::course::Mark;
use crate::course::mark::{Difference, MISSING};
use crate::course::table::{as_csv, layout, printable, wrapped};

/// Without it, Excel takes UTF-8 for the system's old encoding.
const BYTE_ORDER_MARK: char = '\u{FEFF}';
/// A spreadsheet keeps no more digits of a number than this.
const SPREADSHEET_DIGITS: usize = 15;
const MAX_NAMES: usize = 8;

pub(crate) struct Results<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) students: Vec<Marked<'a>>,
}

pub(super) struct Marked<'a> {
    pub student: &'a Student,
    /// One for each exercise.
    pub answers: Vec<Answer>,
    pub asides: Vec<Aside>,
}

pub(super) struct Answer {
    /// Its path in the archive, and its student's name for it.
    pub file: Option<(String, String)>,
    pub mark: Mark,
}

/// A file that was not marked as an answer.
pub(super) struct Aside {
    pub path: String,
    pub name: String,
    pub why: String,
    pub needs_review: bool,
}

impl Answer {
    fn points(&self, exercise: &SheetExercise) -> f64 {
        let is_right = self.mark.row.is(Verdict::Equivalent) || self.mark.row.is(Verdict::Agree);
        if is_right { exercise.points } else { 0.0 }
    }

    fn is_settled(&self) -> bool {
        let row = &self.mark.row;
        row.is(Verdict::Equivalent) || row.is(Verdict::Different) || row.verdict == MISSING
    }

    fn needs_review(&self) -> bool {
        !self.is_settled() || self.mark.is_in_doubt
    }

    /// For the teacher.
    fn note(&self) -> String {
        let row = &self.mark.row;
        let first = match (&row.counterexample, &row.bound) {
            (Some(difference), _) => Some(difference.to_string()),
            (_, Some(bound)) if row.is(Verdict::Agree) => {
                Some(format!("right on the inputs up to {bound}"))
            }
            _ => (!self.is_settled()).then(|| row.note.clone()),
        };
        Vec::from_iter(first.into_iter().chain(self.mark.remarks.iter().cloned())).join("; ")
    }
}

impl Marked<'_> {
    pub fn points(&self, sheet: &Sheet) -> f64 {
        sum(self
            .answers
            .iter()
            .zip(&sheet.exercises)
            .map(|(answer, exercise)| answer.points(exercise)))
    }

    fn needs_review(&self) -> bool {
        self.answers.iter().any(Answer::needs_review)
            || self.asides.iter().any(|it| it.needs_review)
    }

    fn unmarked(&self) -> impl Iterator<Item = String> {
        self.asides
            .iter()
            .map(|it| format!("{} was not marked: {}", it.name, it.why))
    }
}

/// A whole number has no decimal point.
fn number(points: f64) -> Value {
    if points.fract() == 0.0 {
        json!(points as u64)
    } else {
        json!(points)
    }
}

fn yes(is_so: bool) -> String {
    if is_so { "yes" } else { "" }.to_owned()
}

impl Results<'_> {
    pub fn json(&self) -> String {
        let student = |marked: &Marked<'_>| {
            let answers =
                marked
                    .answers
                    .iter()
                    .zip(&self.sheet.exercises)
                    .map(|(answer, exercise)| {
                        let row = &answer.mark.row;
                        let mut fields = json!({
                            "name": exercise.name,
                            "file": answer.file.as_ref().map(|it| &it.0),
                            "verdict": row.verdict,
                            "points": number(answer.points(exercise)),
                            "review": answer.needs_review(),
                            "bound": row.bound,
                            "counterexample": row.counterexample,
                            "note": answer.note(),
                        });
                        if !answer.mark.hint.is_empty() {
                            answer.mark.hint.add_to(&mut fields);
                        }
                        fields
                    });
            json!({
                "student": marked.student.person.id,
                "name": marked.student.person.name,
                "late": marked.student.is_late,
                "points": number(marked.points(self.sheet)),
                "review": marked.needs_review(),
                "exercises": answers.collect::<Value>(),
                "unmarked": marked.asides.iter().map(|it| json!({"file": it.path, "why": it.why})).collect::<Value>(),
            })
        };
        format!(
            "{:#}\n",
            self.students.iter().map(student).collect::<Value>()
        )
    }

    pub fn csv(&self) -> String {
        let own = self.sheet.exercises.iter().flat_map(|it| {
            ["points", "verdict", "file", "note"].map(|column| format!("{} {column}", it.name))
        });
        let header = ["student", "name", "late", "points", "review"]
            .map(str::to_owned)
            .into_iter()
            .chain(own)
            .chain(["unmarked".to_owned()]);
        // A spreadsheet would round a long number, and drop leading zeros.
        let kept = |text: &String| {
            let is_lossy =
                text.len() > SPREADSHEET_DIGITS || text.len() > 1 && text.starts_with('0');
            format!(
                "{}{text}",
                if is_lossy && text.bytes().all(|it| it.is_ascii_digit()) {
                    "'"
                } else {
                    ""
                }
            )
        };
        let line = |marked: &Marked<'_>| {
            let Student {
                person, is_late, ..
            } = marked.student;
            let mut cells = vec![
                kept(&person.id),
                kept(&person.name),
                is_late.to_string(),
                marked.points(self.sheet).to_string(),
                marked.needs_review().to_string(),
            ];
            for (answer, exercise) in marked.answers.iter().zip(&self.sheet.exercises) {
                let file = answer
                    .file
                    .as_ref()
                    .map(|it| kept(&it.1))
                    .unwrap_or_default();
                cells.extend([
                    answer.points(exercise).to_string(),
                    answer.mark.row.verdict.clone(),
                    file,
                    answer.note(),
                ]);
            }
            cells.push(Vec::from_iter(marked.unmarked()).join("; "));
            cells
        };
        format!(
            "{BYTE_ORDER_MARK}{}",
            as_csv(
                [header.collect()]
                    .into_iter()
                    .chain(self.students.iter().map(line))
            )
        )
    }

    /// The marks, then what needs a person's eye, then the commonest mistakes.
    pub fn table(&self, width: Option<usize>) -> String {
        let names = self.sheet.exercises.iter().map(|it| &*it.name);
        let header = ["student", "name"]
            .into_iter()
            .chain(names)
            .chain(["points", "late", "review"]);
        let line = |marked: &Marked<'_>| {
            let Student {
                person, is_late, ..
            } = marked.student;
            let name = if person.name == person.id {
                String::new()
            } else {
                person.name.clone()
            };
            let verdicts = marked.answers.iter().map(|it| it.mark.row.verdict.clone());
            let totals = [
                marked.points(self.sheet).to_string(),
                yes(*is_late),
                yes(marked.needs_review()),
            ];
            [person.id.clone(), name]
                .into_iter()
                .chain(verdicts)
                .chain(totals)
                .collect()
        };
        let mut text = layout(
            header.map(str::to_owned).collect(),
            self.students.iter().map(line).collect(),
            width,
        );
        for (title, items) in [
            ("For review", self.doubts(true)),
            ("Not marked", self.doubts(false)),
            ("Mistakes, the commonest first", self.mistakes()),
        ] {
            if !items.is_empty() {
                let _ = writeln!(text, "\n{title}:");
                text.extend(items.iter().map(|it| wrapped("  ", &printable(it), width)));
            }
        }
        text
    }

    fn doubts(&self, for_review: bool) -> Vec<String> {
        let mut items = Vec::new();
        for marked in &self.students {
            let name = &marked.student.person.name;
            for (answer, exercise) in marked.answers.iter().zip(&self.sheet.exercises) {
                if let Some((_, file)) = answer
                    .file
                    .as_ref()
                    .filter(|_| for_review && answer.needs_review())
                {
                    items.push(format!(
                        "{name}, {} in {file}: {}",
                        exercise.name,
                        answer.note()
                    ));
                }
            }
            let asides = marked
                .asides
                .iter()
                .filter(|it| it.needs_review == for_review);
            items.extend(asides.map(|it| format!("{name}, {}: {}", it.name, it.why)));
        }
        items
    }

    /// Wrong answers are alike if they have one counterexample, and the same values on the samples.
    fn mistakes(&self) -> Vec<String> {
        type Group<'a> = (
            (usize, Option<u64>, &'a Difference),
            Vec<(&'a str, Option<&'a str>)>,
        );
        let mut groups: Vec<Group<'_>> = Vec::new();
        for marked in &self.students {
            for (exercise, Answer { mark, .. }) in marked.answers.iter().enumerate() {
                let Some(difference) = &mark.row.counterexample else {
                    continue;
                };
                let key = (
                    exercise,
                    mark.glance.as_ref().map(|it| it.values),
                    difference,
                );
                let member = (
                    &*marked.student.person.name,
                    mark.glance.as_ref().and_then(|it| it.formula.as_deref()),
                );
                match groups.iter_mut().find(|it| it.0 == key) {
                    Some((_, members)) => members.push(member),
                    None => groups.push((key, vec![member])),
                }
            }
        }
        groups.sort_by_key(|((exercise, ..), members)| (Reverse(members.len()), *exercise));
        let in_words = |((exercise, _, difference), members): &Group<'_>| {
            let formula = members.iter().find_map(|it| it.1).map(|formula| {
                match members.iter().all(|it| it.1 == Some(formula)) {
                    true => format!(" It computes {formula}."),
                    false => format!(" One computes {formula}."),
                }
            });
            let names = members
                .iter()
                .take(MAX_NAMES)
                .map(|it| it.0)
                .chain((members.len() > MAX_NAMES).then_some("…"));
            let (count, name) = (members.len(), &self.sheet.exercises[*exercise].name);
            format!(
                "{count} in {name}: {difference}.{} ({})",
                formula.unwrap_or_default(),
                Vec::from_iter(names).join(", ")
            )
        };
        groups.iter().map(in_words).collect()
    }

    /// Gradescope's `results.json`, for the first student.
    pub fn gradescope(&self) -> String {
        let first = self.students.first();
        let test = |(place, exercise): (usize, &SheetExercise)| {
            let answer = first.map(|it| &it.answers[place]);
            json!({
                "name": exercise.name,
                "score": number(answer.map_or(0.0, |it| it.points(exercise))),
                "max_score": number(exercise.points),
                "output": answer.map_or("Nothing was handed in.\n".to_owned(), |it| lines(&exercise.feedback.unwrap_or_default().on(&it.mark), "")),
                "output_format": "text",
                "extra_data": {"verdict": answer.map_or(MISSING, |it| &it.mark.row.verdict), "review": answer.is_some_and(Answer::needs_review)},
            })
        };
        let unmarked = Vec::from_iter(first.iter().flat_map(|it| it.unmarked())).join("\n");
        let results = json!({
            "score": number(first.map_or(0.0, |it| it.points(self.sheet))),
            "output": lines(&unmarked, ""),
            "output_format": "text",
            "tests": self.sheet.exercises.iter().enumerate().map(test).collect::<Value>(),
        });
        format!("{results:#}\n")
    }

    /// Each student's file, by its path in the folder or the archive that goes back.
    pub fn feedback(&self) -> impl Iterator<Item = (&str, String)> {
        self.students.iter().map(|marked| {
            let title = self
                .sheet
                .title
                .as_ref()
                .map(|it| format!("{it}\n"))
                .unwrap_or_default();
            let (name, points) = (
                printable(&marked.student.person.name),
                marked.points(self.sheet),
            );
            let mut text = format!(
                "{title}{name}: {points} of {} points\n",
                self.sheet.points()
            );
            for (answer, exercise) in marked.answers.iter().zip(&self.sheet.exercises) {
                let file = answer
                    .file
                    .as_ref()
                    .map(|it| format!(" ({})", printable(&it.1)))
                    .unwrap_or_default();
                let _ = writeln!(
                    text,
                    "\n{}{file}: {} of {}",
                    exercise.name,
                    answer.points(exercise),
                    exercise.points
                );
                text += &lines(
                    &exercise.feedback.unwrap_or_default().on(&answer.mark),
                    "  ",
                );
            }
            text.extend(
                marked
                    .unmarked()
                    .map(|it| format!("\n{}.\n", printable(&it))),
            );
            (&*marked.student.feedback_path, text)
        })
    }

    pub fn summary(&self) -> String {
        let count = self.students.iter().filter(|it| it.needs_review()).count();
        let plural = if self.students.len() == 1 { "" } else { "s" };
        format!(
            "{} student{plural} marked, {count} for review",
            self.students.len()
        )
    }
}

fn lines(text: &str, indent: &str) -> String {
    text.lines()
        .map(|line| format!("{indent}{}\n", printable(&line.replace('\t', "    "))))
        .collect()
}
