//! `simeq grade SHEET.toml PATH`.

mod contents;
mod systems;

use std::io::{Cursor, Read, Write};

use serde_json::Value;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::support::Folder;

const SHEET: &str = r#"
[[exercise]]
name = "ex1"
reference = "secret.pr"
points = 1.5

[[exercise]]
name = "ex2"
formula = "x1 / x2"
assume = "x2 > 0"
points = 2
files = ["*div*"]
feedback = "fix"
"#;
const MUL: &str = "LOOP X1\nY <- Y + X2\nEND\n";
const WRONG_MUL: &str = "LOOP X1\nY <- Y + X1\nEND\n";
const DIV: &str = "WHILE X1 >= X2 DO\nX1 <- X1 - X2\nY <- Y + 1\nEND\n";

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn unzip(folder: &Folder, name: &str) -> Vec<(String, String)> {
    let mut archive = ZipArchive::new(std::fs::File::open(folder.path(name)).unwrap()).unwrap();
    let count = archive.len();
    let entry = |index| {
        let (mut file, mut text) = (archive.by_index(index).unwrap(), String::new());
        file.read_to_string(&mut text).unwrap();
        (file.name().unwrap().into_owned(), text)
    };
    (0..count).map(entry).collect()
}

/// A folder with the sheet, and these files in `class.zip`.
fn course(files: &[(&str, &[u8])]) -> Folder {
    let folder = Folder::with(&[("sheet.toml", SHEET), ("secret.pr", "model(a, b) = a * b")]);
    folder.write("class.zip", zip(files));
    folder
}

fn grade(folder: &Folder, rest: &str) -> Value {
    folder
        .simeq(&format!(
            "grade sheet.toml {rest} --format json --timeout 300"
        ))
        .exits(0)
        .json()
}

/// Each student as `id: verdicts points`, and then `late` and `review` where they hold.
fn outline(rows: &Value) -> Vec<String> {
    let line = |row: &Value| {
        let verdicts = row["exercises"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["verdict"].as_str().unwrap());
        let flags = ["late", "review"]
            .into_iter()
            .filter(|it| row[it] == true)
            .map(|it| format!(" {it}"));
        format!(
            "{}: {} {}{}",
            row["student"].as_str().unwrap(),
            Vec::from_iter(verdicts).join(" "),
            row["points"],
            String::from_iter(flags)
        )
    };
    rows.as_array().unwrap().iter().map(line).collect()
}

#[test]
fn a_faulty_sheet_is_refused_with_its_place() {
    let folder = course(&[("a/ex1.loop", MUL.as_bytes())]);
    let exercise = |rest: &str| format!("[[exercise]]\nname = 'ex1'\n{rest}");
    for (sheet, why) in [
        (String::new(), "no `[[exercise]]`"),
        ("version = 2\nnew = 1".to_owned(), "version 2"),
        (exercise("formula = "), "line 3"),
        (exercise(""), "either `formula` or `reference`"),
        (exercise("formula = '1'\nasume = 'x1'"), "`asume`"),
        (exercise("formula = '1'\npoints = -1"), "points"),
        (
            exercise("formula = '1'\nlanguage = 'lop'"),
            "`lop` is not a language",
        ),
        (
            exercise("formula = '1'\nfeedback = 'all'"),
            "counterexample",
        ),
        (exercise("formula = 'x1 +'"), "exercise `ex1`"),
        (exercise("reference = 'gone.pr'"), "gone.pr"),
        (exercise("formula = '1'\n").repeat(2), "twice"),
    ] {
        folder.write("sheet.toml", sheet);
        folder
            .simeq("grade sheet.toml class.zip")
            .exits(2)
            .stderr_has("sheet.toml")
            .stderr_has(why);
    }
}

#[test]
fn no_output_takes_the_place_of_an_input() {
    let folder = course(&[("a/ex1.loop", MUL.as_bytes())]);
    folder.write("in/a/ex1.loop", MUL);
    folder.write("in/b.loop", MUL);
    for rest in [
        "class.zip --feedback ./class.zip",
        "class.zip -o secret.pr",
        "in --feedback in",
        "in -o in/a/ex1.loop",
        "in -o in/b.loop",
        "in --feedback in/a",
        "in -o x.zip --feedback x.zip",
    ] {
        folder
            .simeq(&format!("grade sheet.toml {rest}"))
            .exits(2)
            .stderr_has("overwrite");
    }
    folder
        .simeq("grade secret.pr in --feedback out")
        .exits(2)
        .stderr_has("need a sheet");
}

#[test]
fn a_link_cannot_carry_a_reference_that_calls_a_file() {
    let folder = course(&[]);
    let links = folder
        .simeq("link sheet.toml --site https://example.org/p/")
        .exits(0)
        .stdout;
    assert!(
        links.starts_with("ex1\thttps://example.org/p/#v1.") && links.lines().count() == 2,
        "{links}"
    );
    folder.write("secret.pr", "f(a, b) = gcd(a, b)");
    folder.write("gcd.loop", MUL);
    folder
        .simeq("link sheet.toml")
        .exits(2)
        .stderr_has("calls another file");
}
