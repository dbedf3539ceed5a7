//! Any bytes give a program or errors that can be shown.

#![no_main]

use simeq::{Convention, Diagnostics, File, Files, ReadOptions, Severity};

/// A folder whose one other file is `g`.
struct Folder<'a>(&'a str);

impl Files for Folder<'_> {
    fn open(&self, _: &str, _: &str) -> Result<File, String> {
        Ok(File {
            name: "g".to_owned(),
            text: self.0.to_owned(),
        })
    }

    fn siblings(&self, _: &str) -> Vec<String> {
        vec!["g".to_owned()]
    }

    fn libraries(&self, _: &str) -> Vec<String> {
        vec!["g.xml".to_owned()]
    }
}

fn has_errors(found: &Diagnostics) -> bool {
    assert_eq!(found.to_string().is_empty(), found.is_empty());
    found.iter().any(|one| one.severity == Severity::Error)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = simeq::decode(bytes) else {
        return;
    };
    let (own, other) = text.split_once('`').unwrap_or((&text, ""));
    // The text chooses the conventions, so that a finding is a plain file.
    let choice: usize = bytes.iter().copied().map(usize::from).sum();
    let chosen = Convention::all().enumerate();
    let chosen = chosen.filter(|(bit, _)| choice >> bit & 1 == 1);
    let mut other_books = ReadOptions::default();
    other_books.conventions = chosen.map(|(_, convention)| convention).collect();
    let usual = ReadOptions::default();
    for (name, options) in [("f.s", &usual), ("f.pr", &usual), ("f.urm", &other_books)] {
        match simeq::parse(name, own, options, &Folder(other)) {
            Ok(parsed) => assert!(!has_errors(&parsed.warnings)),
            Err(errors) => assert!(has_errors(&errors)),
        }
    }
});
