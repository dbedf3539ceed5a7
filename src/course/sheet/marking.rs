//! Marks a class: finds each student's answer to each exercise, and checks each different one once.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::Sheet;
use super::choice::{Choice, choose, has_text_for, other_fit};
use super::job::{Job, Marks, job};
use super::pieces::{Piece, pieces};
use super::results::{Answer, Aside, Marked, Results};
use super::roster::{Class, Content, HandedFile, Student};
use crate::check::Verdict;
use crate::course::mark::{ERROR, MISSING};
use crate::course::{Depth, Feedback, Mark, Row};

const GLANCE_TIME: Duration = Duration::from_secs(3);
/// Without `--timeout`, each of two rounds shares out this much for each process, within limits.
const ROUND_TIME: Duration = Duration::from_secs(35);
const SHORTEST_TIME: Duration = Duration::from_secs(1);

/// How the jobs get done.
pub(crate) struct Pace<'a> {
    /// Does each job within the time, and gives their marks in order.
    pub run: &'a dyn Fn(&[Job<'_>], Duration) -> Vec<Mark>,
    /// How many it does at once.
    pub at_once: usize,
    pub timeout: Duration,
    /// Whether an answer gets less than the timeout if there are many.
    pub may_hurry: bool,
    /// Whether anyone will read the students' feedback.
    pub wants_hints: bool,
}

pub(crate) fn mark_class<'a>(sheet: &'a Sheet, class: &'a Class, pace: &Pace<'_>) -> Results<'a> {
    let (pieces, replaced): (Vec<_>, Vec<_>) = class
        .students
        .iter()
        .map(|it| pieces(it, sheet, class.system))
        .unzip();
    let glance_jobs = pieces.iter().flat_map(|own| {
        own.iter().flat_map(move |piece| {
            let open = (0..sheet.exercises.len())
                .filter(move |&it| piece.exercise == Some(it) || !has_text_for(own, it));
            open.filter_map(move |exercise| job(piece, exercise, Depth::Glance))
        })
    });
    let glances = pace.marks(glance_jobs, GLANCE_TIME.min(pace.timeout));
    let choices: Vec<_> = pieces
        .iter()
        .map(|own| choose(own, sheet, &glances))
        .collect();
    let chosen = choices.iter().flat_map(|own| own.iter().enumerate());
    let chosen: Vec<_> = chosen
        .filter_map(|(exercise, it)| job(it.as_ref()?.piece, exercise, Depth::Glance))
        .collect();
    let marks = settle(&chosen, glances, sheet, pace);
    let students = class
        .students
        .iter()
        .zip(&pieces)
        .zip(&choices)
        .zip(&replaced);
    let marked = students.map(|(((student, pieces), choices), replaced)| {
        marked(student, pieces, choices, replaced, sheet, &marks)
    });
    Results {
        sheet,
        students: marked.collect(),
    }
}

impl Pace<'_> {
    fn marks<'a>(&self, jobs: impl Iterator<Item = Job<'a>>, time: Duration) -> Marks<'a> {
        let jobs = distinct(jobs);
        jobs.iter().copied().zip((self.run)(&jobs, time)).collect()
    }

    fn time_for_each_of(&self, count: usize) -> Duration {
        let share = ROUND_TIME.mul_f64(self.at_once as f64 / count.max(1) as f64);
        if self.may_hurry {
            share.max(SHORTEST_TIME).min(self.timeout)
        } else {
            self.timeout
        }
    }
}

fn distinct<'a>(jobs: impl Iterator<Item = Job<'a>>) -> Vec<Job<'a>> {
    let mut seen = rustc_hash::FxHashSet::default();
    jobs.filter(|it| seen.insert(*it)).collect()
}

/// Gives each glance its verdict. Programs of one shape that seem right are checked as one.
fn settle<'a>(
    chosen: &[Job<'a>],
    mut marks: Marks<'a>,
    sheet: &Sheet,
    pace: &Pace<'_>,
) -> Marks<'a> {
    let (mut leaders, mut led) = (FxHashMap::default(), Vec::new());
    for own in distinct(chosen.iter().copied())
        .into_iter()
        .filter(|it| marks[it].row.verdict != ERROR)
    {
        let shape = marks[&own]
            .glance
            .as_ref()
            .filter(|it| it.wrong == 0)
            .and_then(|it| it.shape.clone());
        let leader = shape.map_or(own, |shape| {
            *leaders.entry((own.exercise, shape)).or_insert(own)
        });
        led.push((
            own,
            Job {
                depth: Depth::For(Feedback::Verdict),
                ..leader
            },
        ));
    }
    let first = distinct(led.iter().map(|it| it.1));
    let time = pace.time_for_each_of(first.len());
    let mut verdicts = pace.marks(first.iter().copied(), time);
    let is_open = |job: &Job<'a>| {
        verdicts[job].row.is(Verdict::Unknown)
            || verdicts[job].row.is(Verdict::Agree)
                && sheet.exercises[job.exercise].settings.bound.is_none()
    };
    let open: Vec<_> = first.into_iter().filter(is_open).collect();
    if pace.time_for_each_of(open.len()) >= time.saturating_mul(2) {
        let again = pace.marks(open.iter().copied(), pace.time_for_each_of(open.len()));
        verdicts.extend(
            again
                .into_iter()
                .filter(|(_, it)| !it.row.is(Verdict::Unknown)),
        );
    }
    let hint_job = |&(own, leader): &(Job<'a>, Job<'a>)| {
        let level = sheet.exercises[own.exercise].feedback.unwrap_or_default();
        (pace.wants_hints && level.has_hints() && verdicts[&leader].row.is(Verdict::Different))
            .then_some(Job {
                depth: Depth::For(level),
                ..own
            })
    };
    let hints = pace.marks(led.iter().filter_map(hint_job), pace.timeout);
    for pair @ &(own, leader) in &led {
        let (verdict, mark) = (verdicts[&leader].clone(), marks.entry(own).or_default());
        // Remarks and hints speak of one text, so they are never shared.
        if own.work == leader.work && !verdict.remarks.is_empty() {
            (mark.remarks, mark.is_in_doubt) = (verdict.remarks, verdict.is_in_doubt);
        }
        mark.row = verdict.row;
        mark.hint = hint_job(pair)
            .map(|it| hints[&it].hint.clone())
            .unwrap_or_default();
    }
    marks
}

fn marked<'a>(
    student: &'a Student,
    pieces: &[Piece<'a>],
    choices: &[Option<Choice<'_>>],
    replaced: &[(&'a HandedFile, &'a HandedFile)],
    sheet: &Sheet,
    marks: &Marks<'_>,
) -> Marked<'a> {
    let answer = |(exercise, choice): (usize, &Option<Choice<'_>>)| {
        let unchecked = |verdict: &str, note: &str| {
            Mark::from(Row {
                verdict: verdict.to_owned(),
                note: note.to_owned(),
                ..Row::default()
            })
        };
        let Some(Choice { piece, is_guess }) = choice else {
            return Answer {
                file: None,
                mark: unchecked(MISSING, ""),
            };
        };
        let mut mark = match &piece.work {
            Ok(work) => marks[&Job {
                exercise,
                work,
                depth: Depth::Glance,
            }]
                .clone(),
            Err(why) => unchecked(ERROR, why),
        };
        if *is_guess {
            mark.doubt(
                "its name does not give this exercise, so it was matched by a guess".to_owned(),
            );
        } else if let Some(other) =
            other_fit(piece, pieces, sheet, marks).filter(|&it| choices[it].is_none())
        {
            mark.doubt(format!(
                "it may be meant for {}",
                sheet.exercises[other].name
            ));
        }
        if let Some(doubt) = piece.doubt {
            mark.doubt(doubt.to_owned());
        }
        let settings = &sheet.exercises[exercise].settings;
        let is_helper = |name: &&String| student.files.iter().any(|it| it.program_name() == *name);
        let helper = mark
            .glance
            .iter()
            .flat_map(|it| &it.uses)
            .find(is_helper)
            .cloned();
        if let Some(helper) =
            helper.filter(|_| settings.language.is_some() || settings.allow.is_some())
        {
            mark.doubt(format!(
                "it calls {helper}, whose language and macros were not judged"
            ));
        }
        Answer {
            file: Some((piece.file.path.clone(), piece.file.name.clone())),
            mark,
        }
    };
    let answers: Vec<_> = choices.iter().enumerate().map(answer).collect();
    let aside = |file: &HandedFile, why: String, needs_review| Aside {
        path: file.path.clone(),
        name: file.name.clone(),
        why,
        needs_review,
    };
    let mut asides: Vec<_> = replaced
        .iter()
        .map(|(file, later)| {
            let is_in_doubt = file.text().is_none()
                || later.text().is_some_and(|it| it.trim().is_empty())
                || later.upload == file.upload && later.modified < file.modified;
            let name = if later.name == file.name {
                &later.path
            } else {
                &later.name
            };
            aside(file, format!("{name} is later"), is_in_doubt)
        })
        .collect();
    let illustrated = student.files.iter().filter(|it| {
        matches!(
            it.content,
            Content::Text {
                has_pictures: true,
                ..
            }
        )
    });
    asides.extend(
        illustrated.map(|it| aside(it, "its pictures are for a person to read".to_owned(), true)),
    );
    for piece in pieces.iter().filter(|&piece| {
        !choices
            .iter()
            .flatten()
            .any(|it| std::ptr::eq(it.piece, piece))
    }) {
        let mut used = answers
            .iter()
            .flat_map(|it| &it.mark.glance)
            .flat_map(|it| &it.uses);
        let is_helper = used.any(|it| it == piece.file.program_name());
        let other = piece
            .exercise
            .and_then(|it| Some((&sheet.exercises[it].name, choices[it]?.piece)));
        let why = match (&piece.work, other) {
            _ if is_helper => "another file calls it".to_owned(),
            _ if piece.is_blank() => "it is empty".to_owned(),
            (Err(why), _) => (*why).to_owned(),
            (_, Some((exercise, other))) if std::ptr::eq(other.file, piece.file) => {
                format!("it has two answers to {exercise}, of which one was marked")
            }
            (_, Some((exercise, other))) => {
                format!("{} was marked for {exercise}", other.file.name)
            }
            (_, None) => "it has text that was matched to no exercise".to_owned(),
        };
        asides.push(aside(piece.file, why, !is_helper && !piece.is_blank()));
    }
    Marked {
        student,
        answers,
        asides,
    }
}
