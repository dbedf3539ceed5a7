//! Results go to stdout; notes, errors and progress go to stderr.

use std::env;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::backstop::{self, Pause};
use super::{Error, Result, Status};
use crate::syntax::Diagnostics;

/// Prints a result. A closed pipe is no error here, so the exit status still tells the verdict.
pub(super) fn print(text: impl Display) -> Result<()> {
    backstop::stop();
    let mut out = stream();
    let written = write!(out, "{text}").and_then(|()| out.flush());
    match written.map_err(Error::from) {
        Err(Error::ClosedPipe) => Ok(()),
        other => other,
    }
}

pub(super) fn line(text: impl Display) -> Result<()> {
    print(format_args!("{text}\n"))
}

/// Prints a value as one line of JSON.
pub(super) fn json(value: &impl Serialize) -> Result<()> {
    line(serde_json::to_string(value).map_err(io::Error::from)?)
}

/// Buffered stdout for part of a long output, to be flushed. The command's clock stands still
/// meanwhile. `?` on a write ends the command quietly if the pipe is closed.
pub(super) fn stream() -> impl Write {
    struct Stream {
        out: BufWriter<io::Stdout>,
        _pause: Pause,
    }
    impl Write for Stream {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.out.write(bytes)
        }

        fn flush(&mut self) -> io::Result<()> {
            self.out.flush()
        }
    }
    Stream {
        out: BufWriter::new(io::stdout()),
        _pause: backstop::pause(),
    }
}

/// Writes a line to stderr, as it is.
pub(super) fn remark(text: impl Display) {
    let _pause = backstop::pause();
    // There is nowhere left to report a failure of stderr.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

pub(super) fn note(text: impl Display) {
    labelled("note", AnsiColor::Cyan, text);
}

pub(super) fn warning(text: impl Display) {
    labelled("warning", AnsiColor::Yellow, text);
}

pub(super) fn error(text: impl Display) {
    labelled("error", AnsiColor::Red, text);
}

pub(super) fn diagnostics(found: &Diagnostics) {
    if !found.is_empty() {
        remark(found.render(has_colour(&io::stderr())));
    }
}

/// Tells the user why a command failed, and gives the status to exit with.
pub(super) fn failure(failure: Error) -> Status {
    match failure {
        Error::ClosedPipe => return Status::Success,
        Error::NoAnswer(reason) if reason.is_unknown() => {
            remark(format_args!("unknown: {reason}"));
            return Status::Unknown;
        }
        Error::NoAnswer(crate::Error::Unreadable(errors)) => diagnostics(&errors),
        Error::NoAnswer(reason) => error(reason),
    }
    Status::BadInput
}

/// A verdict's word for stdout, in the colour of the status that it stands for.
pub(super) fn verdict(word: impl Display, status: Status) -> String {
    let colour = match status {
        Status::Success => AnsiColor::Green,
        Status::No | Status::BadInput => AnsiColor::Red,
        Status::Unknown => AnsiColor::Yellow,
    };
    paint(word, colour, &io::stdout())
}

/// A bar on stderr that counts up to `total`. Only a terminal shows it.
pub(super) fn progress_bar(total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} {elapsed} {wide_msg}");
    ProgressBar::new(total as u64).with_style(style.expect("the template is well formed"))
}

/// A line on stderr that shows how long work has taken, until it is dropped. Only a terminal shows it.
pub(super) struct Spinner(Option<(Sender<()>, JoinHandle<()>)>);

impl Spinner {
    pub fn start(doing: &'static str, most: Duration) -> Self {
        Self::saying(move |seconds| {
            format!(
                "{doing}: {seconds} s of at most {:.0} s",
                most.as_secs_f64()
            )
        })
    }

    /// `message` gets the seconds so far, from the first on.
    pub fn saying(message: impl Fn(u64) -> String + Send + 'static) -> Self {
        const TICK: Duration = Duration::from_millis(200);
        let (working, finished) = mpsc::channel();
        let show = move || {
            let (start, spinner) = (Instant::now(), ProgressBar::new_spinner());
            while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if let seconds @ 1.. = start.elapsed().as_secs() {
                    spinner.set_message(message(seconds));
                    spinner.tick();
                }
            }
            spinner.finish_and_clear();
        };
        // The work matters more than its spinner.
        let thread = io::stderr()
            .is_terminal()
            .then(|| thread::Builder::new().spawn(show).ok());
        Self(thread.flatten().map(|thread| (working, thread)))
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        if let Some((working, thread)) = self.0.take() {
            drop(working);
            let _ = thread.join();
        }
    }
}

/// The width of stdout, if that is a terminal.
pub(super) fn width() -> Option<usize> {
    let size = console::Term::stdout()
        .size_checked()
        .filter(|_| io::stdout().is_terminal());
    size.map(|(_, columns)| columns.into())
}

pub(super) fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}

fn labelled(label: &str, colour: AnsiColor, text: impl Display) {
    let label = paint(label, colour, &io::stderr());
    remark(format_args!("{label}: {text}"));
}

fn paint(text: impl Display, colour: AnsiColor, stream: &impl IsTerminal) -> String {
    let style = if has_colour(stream) {
        colour.on_default().bold()
    } else {
        Style::new()
    };
    format!("{style}{text}{style:#}")
}
