//! A signal ends a command, and its workers with it. The processes are observed through `/proc`.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Stdio};
use std::time::Duration;
use std::{fs, thread};

use libc::{SIGINT, SIGKILL, SIGTERM};
use serde_json::json;

use crate::support::Folder;

/// Z3 works on this for as long as it is allowed.
const FERMAT: &str = "Y <- X1^3 + X2^3 = X3^3 and X1 * X2 > 0";
const ZERO: &str = "Y <- 0";

/// Each signal, and whether it goes to the whole group, as a terminal's Ctrl-C does.
const SIGNALS: [(i32, bool); 4] = [
    (SIGINT, true),
    (SIGINT, false),
    (SIGTERM, false),
    (SIGKILL, false),
];

/// A command in a process group of its own, none of which outlives the test.
struct Group {
    leader: Child,
    _folder: Folder,
}

impl Group {
    fn start(line: &str) -> Self {
        let folder = Folder::with(&[("fermat.loop", FERMAT), ("zero.loop", ZERO)]);
        let mut command = folder.command();
        command.args(line.split(' ')).args(["--timeout", "3600"]);
        command.stdout(Stdio::piped()).stderr(Stdio::null());
        // SAFETY: `signal` may be called after a fork. Tests run in the background ignore SIGINT.
        unsafe {
            command.pre_exec(|| {
                libc::signal(SIGINT, libc::SIG_DFL);
                Ok(())
            });
        }
        Self {
            leader: command.process_group(0).spawn().unwrap(),
            _folder: folder,
        }
    }

    /// The name and the CPU ticks of each live thread in the group.
    fn threads(&self) -> Vec<(String, u64)> {
        let entries = |folder| fs::read_dir(folder).into_iter().flatten().flatten();
        let processes = entries("/proc".into());
        let tasks = processes.flat_map(|process| entries(process.path().join("task")));
        let thread = |task: fs::DirEntry| {
            let stat = fs::read_to_string(task.path().join("stat")).ok()?;
            let (name, rest) = stat.split_once('(')?.1.rsplit_once(") ")?;
            let fields: Vec<_> = rest.split(' ').collect();
            let is_ours = fields[0] != "Z" && fields[2] == self.leader.id().to_string();
            is_ours.then(|| (name.to_owned(), fields[11].parse().unwrap()))
        };
        tasks.filter_map(thread).collect()
    }

    fn ends_by(mut self, (signal, to_group): (i32, bool)) {
        let is_solving = |(name, ticks): &(String, u64)| name == "z3" && *ticks >= 10;
        eventually("Z3 is at work", || self.threads().iter().any(is_solving));
        self.send(signal, to_group);
        eventually("every process has ended", || self.threads().is_empty());
        assert_eq!(self.leader.wait().unwrap().signal(), Some(signal));
    }

    fn send(&self, signal: i32, to_group: bool) {
        let id = self.leader.id() as i32;
        // SAFETY: `kill` has no preconditions.
        unsafe { libc::kill(if to_group { -id } else { id }, signal) };
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        if !self.threads().is_empty() {
            self.send(SIGKILL, true);
        }
        let _ = self.leader.wait();
    }
}

fn eventually(what: &str, holds: impl Fn() -> bool) {
    for _ in 0..2400 {
        if holds() {
            return;
        }
        thread::sleep(Duration::from_millis(50));
    }
    panic!("it never came true that {what}");
}

#[test]
fn ctrl_c_ends_a_check_while_z3_works() {
    Group::start("check fermat.loop zero.loop").ends_by((SIGINT, true));
}

#[test]
fn grade_leaves_no_worker() {
    for signal in SIGNALS {
        Group::start("grade fermat.loop zero.loop").ends_by(signal);
    }
}

#[test]
fn serve_leaves_no_worker() {
    let [left, right] = [FERMAT, ZERO].map(|text| json!({"name": "A", "text": text}));
    let body = json!({"action": "check", "left": left, "right": right}).to_string();
    for signal in SIGNALS {
        let (mut group, mut address) = (Group::start("serve --port 0"), String::new());
        let mut stdout = BufReader::new(group.leader.stdout.take().unwrap());
        stdout.read_line(&mut address).unwrap();
        let (host, length) = (address.split('/').nth(2).unwrap(), body.len());
        let mut stream = TcpStream::connect(host).unwrap();
        let head = format!("POST /api HTTP/1.1\r\nHost: {host}\r\nContent-Length: {length}");
        write!(stream, "{head}\r\n\r\n{body}").unwrap();
        group.ends_by(signal);
    }
}
