//! Ends a command that overstays its `--timeout` or finds no more memory.
//!
//! The library keeps its own deadlines, but reading a file or one operation on huge numbers cannot
//! be interrupted. So the main thread only watches, and answers `unknown` for a command that is
//! late. Its clock stands still while the command waits for a person or a pipe, and stops for good
//! when the answer begins.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::status::{Status, exit_at_once};
use crate::limit::{Deadline, Limit};

pub(super) const NO_MEMORY: &str = "the system has no more memory or threads for simeq";

/// Nothing is allocated under this lock, so the allocator may take it.
static WATCH: Mutex<Watch> = Mutex::new(Watch {
    clock: None,
    pauses: 0,
    words: None,
});
static CHANGED: Condvar = Condvar::new();

struct Watch {
    clock: Option<Clock>,
    pauses: usize,
    words: Option<LastWords>,
}

struct Clock {
    timeout: Duration,
    counts_reading: bool,
    /// The time used before the last pause began or ended, and when that was.
    used: Duration,
    since: Instant,
}

/// What stdout and stderr get for each cause. They are made early, while there is memory for them.
struct LastWords {
    time: [String; 2],
    memory: [String; 2],
}

/// The clock stands still until this is dropped.
#[must_use]
pub(super) struct Pause(());

/// How long after its timeout a command may take to report what it has found.
pub(super) fn grace(timeout: Duration) -> Duration {
    Duration::from_millis(500) + timeout / 20
}

/// Starts the command's clock.
pub(super) fn start(timeout: Duration, counts_reading: bool) {
    let clock = Clock {
        timeout,
        counts_reading,
        used: Duration::ZERO,
        since: Instant::now(),
    };
    watch().clock = Some(clock);
    CHANGED.notify_all();
}

/// The deadline by the command's clock.
pub(super) fn deadline() -> Deadline {
    let left = watch().left(|clock| clock.timeout);
    Deadline::after(left.unwrap_or(Duration::MAX))
}

/// Has stdout get what `answer` makes of the reason, if the command is cut short.
pub(super) fn answer_with(answer: impl Fn(&str) -> String) {
    let words = LastWords::new("note", answer);
    watch().words = Some(words);
}

/// From here on the command is not timed, and nothing is added to its output.
pub(super) fn stop() {
    let mut watch = watch();
    (watch.clock, watch.words) = (None, None);
}

pub(super) fn pause() -> Pause {
    watch().change_pauses(1);
    Pause(())
}

/// A pause, unless reading counts against the timeout.
pub(super) fn while_reading() -> Option<Pause> {
    let counts = watch().clock.as_ref().is_some_and(|it| it.counts_reading);
    (!counts).then(pause)
}

/// Waits until the command is late, and ends the process.
pub(super) fn keep_watch() -> ! {
    let plain = LastWords::new("unknown", |_| String::new());
    let mut watch = watch();
    loop {
        let left = watch.left(|clock| clock.timeout.saturating_add(grace(clock.timeout)));
        let wait = match left.filter(|_| watch.pauses == 0) {
            Some(Duration::ZERO) => {
                let [stdout, stderr] = &watch.words.as_ref().unwrap_or(&plain).time;
                give_up(stdout, &[stderr])
            }
            left => left.unwrap_or(Duration::MAX),
        };
        let woken = CHANGED.wait_timeout(watch, wait.min(Duration::from_secs(3600)));
        watch = woken.unwrap_or_else(PoisonError::into_inner).0;
    }
}

/// Ends the process from any thread, and allocates nothing.
pub(super) fn out_of_memory() -> ! {
    // Another thread may be writing, and should get to the end of its file or its line.
    let patience = Duration::from_millis(500);
    let waited = CHANGED.wait_timeout_while(watch(), patience, |watch| watch.pauses > 0);
    let (watch, _) = waited.unwrap_or_else(PoisonError::into_inner);
    match watch.words.as_ref().map(|words| &words.memory) {
        Some([stdout, stderr]) => give_up(stdout, &[stderr]),
        None => give_up("", &["unknown: ", NO_MEMORY, "\n"]),
    }
}

/// Bypasses Rust's streams, whose locks may be held by a thread that will never go on.
fn give_up(stdout: &str, stderr: &[&str]) -> ! {
    let write = |stream, text: &str| {
        let mut rest = text.as_bytes();
        while !rest.is_empty() {
            // SAFETY: the pointer and the length are those of a live slice.
            let written = unsafe { libc::write(stream, rest.as_ptr().cast(), rest.len()) };
            let Ok(written @ 1..) = usize::try_from(written) else {
                break;
            };
            rest = &rest[written..];
        }
    };
    // SAFETY: `isatty` has no preconditions.
    if unsafe { libc::isatty(libc::STDERR_FILENO) } == 1 {
        // Clears a line of progress.
        write(libc::STDERR_FILENO, "\r\x1b[K");
    }
    write(libc::STDOUT_FILENO, stdout);
    for text in stderr {
        write(libc::STDERR_FILENO, text);
    }
    exit_at_once(Status::Unknown as i32)
}

fn watch() -> MutexGuard<'static, Watch> {
    WATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watch {
    fn left(&self, of: impl Fn(&Clock) -> Duration) -> Option<Duration> {
        let clock = self.clock.as_ref()?;
        let running = (self.pauses == 0).then(|| clock.since.elapsed());
        Some(of(clock).saturating_sub(clock.used + running.unwrap_or_default()))
    }

    fn change_pauses(&mut self, change: isize) {
        if let Some(clock) = &mut self.clock {
            if self.pauses == 0 {
                clock.used += clock.since.elapsed();
            }
            clock.since = Instant::now();
        }
        self.pauses = self.pauses.saturating_add_signed(change);
        CHANGED.notify_all();
    }
}

impl LastWords {
    fn new(label: &str, answer: impl Fn(&str) -> String) -> Self {
        let words = |reason: &str| [answer(reason), format!("{label}: {reason}\n")];
        Self {
            time: words(&Limit::Time.to_string()),
            memory: words(NO_MEMORY),
        }
    }
}

impl Drop for Pause {
    fn drop(&mut self) {
        watch().change_pauses(-1);
    }
}
