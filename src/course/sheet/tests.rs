//! Names, headings and prose. Whole archives are tested through the command.

use serde_json::json;

use super::naming::Upload;
use super::reading::is_prose;
use super::*;

fn sheet(names: &[&str]) -> Sheet {
    let exercises: Vec<_> = names
        .iter()
        .map(|name| json!({"name": name, "formula": "0"}))
        .collect();
    serde_json::from_value(json!({"exercise": exercises})).unwrap()
}

#[test]
fn a_files_name_gives_its_exercise() {
    let numbered = sheet(&["ex1", "ex2", "ex10"]);
    for (name, exercise) in [
        ("ex1.loop.txt", Some(0)),
        ("EX_01.s", Some(0)),
        ("Aufgabe 2.txt", Some(1)),
        ("U\u{308}bung2.docx", Some(1)),
        ("ex10.loop", Some(2)),
        ("ex1-2.loop", Some(0)),
        ("aufgabe-2-1.txt", Some(1)),
        ("sheet1_2.while", Some(1)),
        ("blatt2_a1.txt", Some(0)),
        ("2 (1).txt", Some(1)),
        ("answer-2.loop", Some(1)),
        ("hw1.zip/ex2/main.loop", Some(1)),
        ("hw1.txt", None),
        ("answer (1).txt", None),
        ("answer_v2.txt", None),
        ("ex1_ex2.txt", None),
        ("Abgabe_1.zip/answer.loop", None),
        ("exercise 7.txt", None),
    ] {
        assert_eq!(numbered.exercise_of_file(name, false), exercise, "{name}");
    }
    assert_eq!(numbered.exercise_of_file("answer-2.loop", true), None);

    let named = sheet(&["prime", "prime count", "log2"]);
    for (name, exercise) in [
        ("isprime.s", 0),
        ("prime_count.s", 1),
        ("log2.s", 2),
        ("ex2.s", 1),
        ("3.s", 2),
    ] {
        assert_eq!(
            named.exercise_of_file(name, false),
            Some(exercise),
            "{name}"
        );
    }
}

#[test]
fn a_second_upload_has_the_name_of_the_first() {
    for (name, original, copy) in [
        ("ex1-1.loop", "ex1.loop", 1),
        ("ex1.loop-2.txt", "ex1.loop.txt", 2),
        ("Work (3).zip/a.s", "work.zip/a.s", 3),
        ("ex-1.loop", "ex-1.loop", 0),
    ] {
        assert_eq!(
            Upload::of(name),
            Upload {
                original: original.to_owned(),
                copy
            }
        );
    }
}

#[test]
fn a_heading_is_told_from_a_label_and_from_a_definition() {
    let sheet = sheet(&["ex1", "mul", "ex3"]);
    for (line, exercise) in [
        ("Exercise 1", Some(0)),
        ("# Aufgabe 3: Division", Some(2)),
        ("=== ex3 ===", Some(2)),
        ("// mul", Some(1)),
        ("2)", Some(1)),
        ("1. Aufgabe", Some(0)),
        ("# 2nd exercise", Some(1)),
        ("# Q3", Some(2)),
        ("Problem 2.", Some(1)),
        ("[A1] Y <- Y + 1", None),
        ("[E1]", None),
        ("1: X1 <- X1 - 1", None),
        ("mul(x, 0) = 0", None),
        ("ex1(x) = x", None),
        ("# as in exercise 1", None),
    ] {
        assert_eq!(
            sheet.heading(line).and_then(|it| it.exercise),
            exercise,
            "{line}"
        );
    }
}

#[test]
fn a_faulty_instruction_is_never_taken_for_prose() {
    for line in [
        "Student A, 7001",
        "Name: X. Student-Ä (group 2)",
        "1234567",
        "=====",
        "a@example.org",
        "My answer to the first one:",
    ] {
        assert!(is_prose(line), "{line}");
    }
    for line in [
        "LOPP X1",
        "Y - 1",
        "INC Z2",
        "f(x, 0) 1",
        "[A] SKIP",
        "END",
        "n <-",
        "count++",
        "S(1)",
        "}",
        "loop n",
    ] {
        assert!(!is_prose(line), "{line}");
    }
}
