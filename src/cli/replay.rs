//! The shell commands that repeat the runs of a counterexample.

use std::path::Path;

use super::{ReadFlags, load};
use crate::check::{Counterexample, decimals};
use crate::ir::Cfg;

pub(super) fn trace_command(
    path: &Path,
    cfg: &Cfg,
    counterexample: &Counterexample,
    flags: &ReadFlags,
) -> String {
    let is_like_flag = !load::is_stdin(path) && path.to_string_lossy().starts_with('-');
    let path = if is_like_flag {
        &Path::new(".").join(path)
    } else {
        path
    };
    let mut words = vec![
        "simeq".to_owned(),
        "run".to_owned(),
        path.display().to_string(),
    ];
    words.extend(decimals(&counterexample.inputs));
    words.push("--trace".to_owned());
    words.extend(flags.arguments());
    for name in cfg.oracle_names() {
        words.extend([
            "--oracle".to_owned(),
            format!("{name}={}", oracle_file(name)),
        ]);
    }
    words
        .iter()
        .map(|word| quoted(word))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Writes a program that answers as the oracle did, and gives 0 elsewhere.
pub(super) fn oracle_command(name: &str, counterexample: &Counterexample) -> String {
    let mut program = "Y <- 0".to_owned();
    for answer in counterexample
        .oracles
        .iter()
        .filter(|answer| answer.name == name)
    {
        let tests = (1..)
            .zip(&answer.arguments)
            .map(|(n, value)| format!(" * (X{n} = {value})"));
        program += &format!(" + {}{}", answer.value, tests.collect::<String>());
    }
    format!("echo {} > {}", quoted(&program), quoted(&oracle_file(name)))
}

fn oracle_file(name: &str) -> String {
    format!("counterexample-{name}.loop")
}

/// The word as a POSIX shell must be given it.
fn quoted(word: &str) -> String {
    if word
        .chars()
        .all(|c| c.is_alphanumeric() || "-_./,+=:@".contains(c))
    {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}
