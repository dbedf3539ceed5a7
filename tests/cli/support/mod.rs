//! Runs the binary in a folder of the test's own files.

mod examples;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub use examples::assert_examples;

/// A temporary folder in which commands run.
pub struct Folder(TempDir);

/// What a command did. The checks return `self`, so they chain.
#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command line in the repository's root, where `corpora/` is. Words are split at spaces.
pub fn simeq(line: &str) -> Outcome {
    finish(command_in(root()).args(line.split_whitespace()), "")
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

impl Folder {
    /// A new folder that holds these files, given by name and text.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a command line here. Words are split at spaces.
    pub fn simeq(&self, line: &str) -> Outcome {
        self.pipe("", line)
    }

    /// Runs a command whose arguments may hold spaces.
    pub fn simeq_args(&self, arguments: &[&str]) -> Outcome {
        finish(self.command().args(arguments), "")
    }

    /// Runs a command line with `input` on its stdin.
    pub fn pipe(&self, input: &str, line: &str) -> Outcome {
        finish(self.command().args(line.split_whitespace()), input)
    }

    /// Runs a command line after the shell has done `setup`, such as a `ulimit`.
    pub fn simeq_after(&self, setup: &str, line: &str) -> Outcome {
        let script = format!("{setup}; exec \"$0\" {line}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_simeq")]);
        finish(shell.current_dir(self.0.path()), "")
    }

    /// The binary, for a test that drives the process itself.
    pub fn command(&self) -> Command {
        command_in(self.0.path())
    }
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{self:#?}");
        self
    }

    /// Stdout is exactly `text`, apart from the last line's end.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert_eq!(self.stdout.trim_end(), text.trim_end(), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn stdout_has(self, part: &str) -> Self {
        assert!(self.stdout.contains(part), "no {part:?} in {self:#?}");
        self
    }

    #[track_caller]
    pub fn stderr_has(self, part: &str) -> Self {
        assert!(self.stderr.contains(part), "no {part:?} in {self:#?}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:#?}"))
    }
}

fn command_in(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_simeq"));
    command.current_dir(folder);
    command
}

fn finish(command: &mut Command, input: &str) -> Outcome {
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    // The command may end without reading its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    let everything = format!("{}{stderr}", String::from_utf8_lossy(&output.stdout));
    assert!(
        !everything.contains("a fault in simeq:"),
        "{command:?}:\n{everything}"
    );
    match output.status.code() {
        Some(status @ 0..=3) => Outcome {
            status,
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr,
        },
        _ => panic!("{command:?} crashed with {}:\n{stderr}", output.status),
    }
}

/// Whether a tool that only the tests need is installed. In CI it has to be.
pub fn has_tool(name: &str, package: &str) -> bool {
    let is_there = std::process::Command::new(name)
        .arg("--version")
        .output()
        .is_ok();
    let is_ci = std::env::var("CI").is_ok_and(|value| value == "true");
    assert!(is_there || !is_ci, "CI needs {name}, from {package}");
    if !is_there {
        // Unlike `eprintln!`, this is shown for a test that passes.
        let note = format!("skipped what needs {name}, which is not installed\n");
        std::io::Write::write_all(&mut std::io::stderr(), note.as_bytes()).unwrap();
    }
    is_there
}
