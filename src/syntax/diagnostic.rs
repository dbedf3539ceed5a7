//! Errors and warnings, and how they are shown.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::ir::{Source, Span};

/// More findings of one severity than this are only counted.
const MAX_SHOWN: usize = 100;

/// The bytes of a long line that are shown on each side of a finding.
const CONTEXT: usize = 200;

/// Everything that was found in a program's text, in the order of the text.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    shown: Vec<Diagnostic>,
    omitted: usize,
}

/// One finding, and where it is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How serious it is.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to do about it, where that is clear.
    pub help: Option<String>,
    /// The name of the file.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
    /// The bytes of the text that are meant.
    pub range: Range<usize>,
    source: Arc<Source>,
    /// Whether it says that the output which was asked for is not in the file.
    pub(crate) is_about_output: bool,
}

/// How serious a finding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program cannot be read.
    Error,
    /// Legal, but probably a slip.
    Warning,
    /// Worth knowing.
    Note,
}

/// A finding whose place has not been looked up yet.
#[derive(Clone, Debug)]
pub(super) struct Problem {
    severity: Severity,
    span: Span,
    message: String,
    help: Option<String>,
    is_about_output: bool,
}

/// The findings so far.
#[derive(Debug, Default)]
pub(super) struct Problems {
    errors: Capped,
    others: Capped,
}

#[derive(Debug, Default)]
struct Capped {
    kept: Vec<Problem>,
    omitted: usize,
}

impl Diagnostics {
    /// Whether nothing was found.
    pub fn is_empty(&self) -> bool {
        self.shown.is_empty()
    }

    /// The findings, up to the first hundred.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.shown.iter()
    }

    /// The findings with their source lines, for a terminal. There is no final line break.
    pub fn render(&self, colour: bool) -> String {
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        let mut parts: Vec<_> = self.iter().map(|found| found.render(&renderer)).collect();
        if self.omitted > 0 {
            parts.push(format!("… and {} more", self.omitted));
        }
        parts.join("\n")
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostics {}

impl Diagnostic {
    fn render(&self, renderer: &Renderer) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => {
                return format!("note: {}:{}: {}", self.file, self.line, self.message);
            }
        };
        let text = &self.source.text;
        let line = line_around(text, self.range.start);
        let shown = boundary(text, self.range.start.saturating_sub(CONTEXT)).max(line.start)
            ..boundary(text, self.range.start + CONTEXT).min(line.end);
        let marked = self.range.start.min(shown.end) - shown.start
            ..self.range.end.min(shown.end) - shown.start;
        let snippet = Snippet::source(&text[shown.clone()])
            .line_start(self.line)
            .annotation(AnnotationKind::Primary.span(marked));
        let group = Group::with_title(level.primary_title(&self.message));
        let group = if shown.start == line.start {
            group.element(snippet.path(&self.file))
        } else {
            let origin = Origin::path(&self.file)
                .line(self.line)
                .char_column(self.column);
            group.element(origin).element(snippet)
        };
        let help = self
            .help
            .iter()
            .map(|help| Level::HELP.message(printable(help)));
        renderer.render(&[group.elements(help)])
    }
}

impl Problem {
    pub fn into_message(self) -> String {
        self.message
    }

    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            span,
            message: message.into(),
            help: None,
            is_about_output: false,
        }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(span, message)
        }
    }

    pub fn note(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Note,
            ..Self::error(span, message)
        }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    pub fn about_output(self) -> Self {
        Self {
            is_about_output: true,
            ..self
        }
    }

    /// Adds "did you mean", if one of the `known` names is clearly nearest to `name`.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, known) {
            Some(meant) => self.help(format!("did you mean `{meant}`?")),
            None => self,
        }
    }

    fn locate(self, sources: &[Arc<Source>]) -> Diagnostic {
        let source = Arc::clone(&sources[self.span.source as usize]);
        let range = self.span.start as usize..self.span.end as usize;
        let before = &source.text[line_around(&source.text, range.start).start..range.start];
        Diagnostic {
            severity: self.severity,
            message: self.message,
            help: self.help,
            file: source.name.clone(),
            line: self.span.line.max(1) as usize,
            column: before.chars().count() + 1,
            range,
            is_about_output: self.is_about_output,
            source,
        }
    }
}

impl Problems {
    pub fn add(&mut self, problem: Problem) {
        match problem.severity {
            Severity::Error => self.errors.add(|| problem),
            // Warnings are about the user's own file, not about those that it calls.
            _ if problem.span.source != 0 => {}
            Severity::Warning => self.others.add(|| problem),
            Severity::Note => self.others.kept.push(problem),
        }
    }

    /// Adds an error that is slow to word, without wording it if it will not be shown.
    pub fn add_error_with(&mut self, word: impl FnOnce() -> Problem) {
        self.errors.add(word);
    }

    /// Whether a further warning would be shown, and so is worth a search for a suggestion.
    pub fn shows_warnings(&self) -> bool {
        self.others.kept.len() < MAX_SHOWN
    }

    pub fn append(&mut self, more: Self) {
        self.errors.omitted += more.errors.omitted;
        self.others.omitted += more.others.omitted;
        for problem in more.errors.kept.into_iter().chain(more.others.kept) {
            self.add(problem);
        }
    }

    pub fn error_spans(&self) -> impl Iterator<Item = Span> {
        self.errors.kept.iter().map(|problem| problem.span)
    }

    pub fn error_count(&self) -> usize {
        self.errors.kept.len() + self.errors.omitted
    }

    /// The errors if there are any, since warnings about half-read text mislead, or else the rest.
    pub fn into_diagnostics(self, sources: &[Arc<Source>]) -> Diagnostics {
        let Capped { mut kept, omitted } = if self.error_count() > 0 {
            self.errors
        } else {
            self.others
        };
        kept.sort_by_key(|problem| (problem.span.source, problem.span.start));
        kept.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        let shown = kept
            .into_iter()
            .map(|problem| problem.locate(sources))
            .collect();
        Diagnostics { shown, omitted }
    }
}

impl Capped {
    fn add(&mut self, problem: impl FnOnce() -> Problem) {
        if self.kept.len() < MAX_SHOWN {
            self.kept.push(problem());
        } else {
            self.omitted += 1;
        }
    }
}

/// A user's text in backquotes, cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown = &text[..boundary(text, LONGEST)];
    let cut = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{cut}`", printable(shown))
}

/// "1 argument" or "2 arguments".
pub(super) fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}

/// The one known name that a slip of the finger would turn into `name`.
pub(super) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 40;
    const MOST_COMPARED: usize = 2_000;
    let name = name.to_lowercase();
    let allowed = match name.chars().count() {
        0..=1 => 0,
        2..=5 => 1,
        6..=LONGEST => 2,
        _ => return None,
    };
    let mut near: Vec<_> = (known.into_iter().take(MOST_COMPARED))
        .filter(|other| other.len().abs_diff(name.len()) <= allowed)
        .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed)
        .collect();
    near.sort_unstable();
    near.dedup();
    match near[..] {
        [(best, _), (second, _), ..] if best == second => None,
        _ => near.first().map(|&(_, other)| other),
    }
}

fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn line_around(text: &str, at: usize) -> Range<usize> {
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    start
        ..text[at..]
            .find(['\r', '\n'])
            .map_or(text.len(), |end| at + end)
}

/// The last character boundary at or before `at`.
fn boundary(text: &str, at: usize) -> usize {
    (0..=at.min(text.len()))
        .rfind(|&at| text.is_char_boundary(at))
        .unwrap_or(0)
}
