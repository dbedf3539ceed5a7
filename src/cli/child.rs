//! Work done in a child process, which can be stopped whatever the program or the solver does.
//!
//! The parent starts `simeq worker`, writes a job as JSON to its stdin, and reads the answer from
//! its stdout.

use std::fmt;
use std::io::{self, Read, Write};
use std::os::unix::process::parent_id;
use std::path::PathBuf;
use std::process::{self, Child, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, thread};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::backstop::{NO_MEMORY, grace};
use super::status::exit_at_once;
use super::{Error, Result, Status, TimeoutFlag};
use crate::limit::Limit;

/// How long a child that should have stopped itself is left before it is killed.
const PATIENCE: Duration = Duration::from_secs(2);
const WATCH_INTERVAL: Duration = Duration::from_millis(5);

/// The exit statuses of a child that has stopped itself.
const OUT_OF_TIME: i32 = 124;
const OUT_OF_MEMORY: i32 = 125;
const REFUSED_MEMORY: i32 = Status::Unknown as i32;

// What each child may use.
#[derive(Clone, Copy, Debug, clap::Args)]
pub(super) struct Allowance {
    #[command(flatten)]
    pub time: TimeoutFlag,

    /// Give up with `unknown` on a program that needs more memory than this
    #[arg(long, value_name = "MIB", default_value_t = 1024, value_parser = clap::value_parser!(u32).range(64..))]
    memory: u32,
}

/// Starts children for one kind of job.
#[derive(Clone)]
pub(super) struct Workers {
    binary: PathBuf,
    job: &'static str,
    allowance: Allowance,
}

/// Why a child gave no answer.
#[derive(Debug)]
pub(super) enum Failure {
    Time,
    Memory(u32),
    /// The system refused memory before the allowance was used.
    Refused,
    Crash(ExitStatus),
    System(io::Error),
}

impl Workers {
    /// `job` is the word after `simeq worker`.
    pub fn new(job: &'static str, allowance: Allowance) -> Result<Self> {
        let binary = env::current_exe()
            .map_err(|error| Error::bad_input(format!("cannot find simeq's own file: {error}")))?;
        Ok(Self {
            binary,
            job,
            allowance,
        })
    }

    /// The same, with this long for each job.
    pub fn within(&self, timeout: Duration) -> Self {
        let mut workers = self.clone();
        workers.allowance.time = TimeoutFlag::of(timeout);
        workers
    }

    pub fn ask<Answer: DeserializeOwned>(
        &self,
        job: &impl Serialize,
    ) -> std::result::Result<Answer, Failure> {
        let job = serde_json::to_vec(job).map_err(io::Error::from)?;
        let mut child = self.start()?;
        let patience = self.allowance.longest().saturating_add(PATIENCE);
        let answer = converse(&mut child, &job, patience);
        let status = child.wait()?;
        match (answer, status.code()) {
            (None, _) | (_, Some(OUT_OF_TIME)) => Err(Failure::Time),
            (_, Some(OUT_OF_MEMORY)) => Err(Failure::Memory(self.allowance.memory)),
            (_, Some(REFUSED_MEMORY)) => Err(Failure::Refused),
            (Some(answer), Some(0)) => {
                Ok(serde_json::from_slice(&answer?).map_err(io::Error::from)?)
            }
            _ => Err(Failure::Crash(status)),
        }
    }

    fn start(&self) -> io::Result<Child> {
        let Allowance { time, memory } = self.allowance;
        Command::new(&self.binary)
            .args(["worker", self.job])
            .arg(format!("--timeout={}", time.duration().as_secs_f64()))
            .arg(format!("--parent={}", process::id()))
            .arg(format!("--memory={memory}"))
            // Children run side by side, so none should take a thread for every core.
            .env("RAYON_NUM_THREADS", "2")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
    }
}

impl Allowance {
    /// Ends this process when it oversteps, or when its parent is gone, however that ended.
    ///
    /// This watches the memory really in use. `setrlimit` would count the large stacks that are
    /// only reserved, and macOS ignores it.
    pub fn enforce(self, parent: u32) {
        let start = Instant::now();
        // On Linux a child starts with the peak of its parent.
        let most = (u64::from(self.memory) << 20).max(peak_memory());
        thread::spawn(move || {
            while start.elapsed() < self.longest() && parent_id() == parent {
                if peak_memory() > most {
                    exit_at_once(OUT_OF_MEMORY);
                }
                thread::sleep(WATCH_INTERVAL);
            }
            exit_at_once(OUT_OF_TIME)
        });
    }

    fn longest(self) -> Duration {
        let timeout = self.time.duration();
        timeout.saturating_add(grace(timeout))
    }
}

/// Sends the job and reads the answer, or kills the child and gives `None` if that takes too long.
fn converse(child: &mut Child, job: &[u8], patience: Duration) -> Option<io::Result<Vec<u8>>> {
    let (mut input, mut output) = (child.stdin.take()?, child.stdout.take()?);
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        scope.spawn(move || {
            let sent = input.write_all(job);
            drop(input);
            let mut answer = Vec::new();
            let read = sent.and_then(|()| output.read_to_end(&mut answer));
            let _ = sender.send(read.map(|_| answer));
        });
        let answer = receiver.recv_timeout(patience).ok();
        if answer.is_none() {
            let _ = child.kill();
        }
        answer
    })
}

/// The most memory that this process has had resident, in bytes.
fn peak_memory() -> u64 {
    // SAFETY: `rusage` is plain numbers, for which zero is valid, and `getrusage` only fills it in.
    let usage = unsafe {
        let mut usage = std::mem::zeroed::<libc::rusage>();
        libc::getrusage(libc::RUSAGE_SELF, &raw mut usage);
        usage
    };
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    u64::try_from(usage.ru_maxrss).unwrap_or(0) * unit
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::System(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time => Limit::Time.fmt(f),
            Self::Memory(most) => {
                write!(
                    f,
                    "the memory limit of {most} MiB was reached (raise it with --memory)"
                )
            }
            Self::Refused => f.write_str(NO_MEMORY),
            Self::Crash(status) => write!(f, "simeq's worker process failed ({status})"),
            Self::System(error) => write!(f, "cannot run simeq's worker process: {error}"),
        }
    }
}
