//! No proof may depend on presentation.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::root;

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| {
        if path.is_dir() {
            sources(&path)
        } else {
            vec![path]
        }
    });
    files.collect()
}

#[test]
fn what_proves_uses_formulas_only_to_word_a_finished_proof() {
    let folders = ["check", "ir", "run", "smt", "summary", "term", "translate"];
    let files = folders.map(|name| sources(&root().join("src").join(name)));
    let uses_formulas = |path: &PathBuf| {
        let text = fs::read_to_string(path).unwrap();
        text.contains("crate::formula") || text.contains("formula::")
    };
    let users: Vec<_> = files.into_iter().flatten().filter(uses_formulas).collect();
    let wording = ["src/check/symbolic/wording.rs", "src/run/wording.rs"];
    assert_eq!(users, wording.map(|path| root().join(path)));
}
