//! What each system hands out, and what it takes back.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use super::{DIV, MUL, WRONG_MUL, course, grade, outline, unzip};
use crate::support::root;

#[test]
fn moodle_gets_its_folders_and_its_worksheet_back() {
    let page = "<html><body><p>Aufgabe 2</p><p>WHILE X1 &gt; X2 DO<br>X1 &lt;- X1 – X2<br>Y &lt;- Y + 1<br>END</p></body></html>";
    let folder = course(&[
        (
            "Student Ä_11_assignsubmission_file/ex1.loop.txt",
            MUL.as_bytes(),
        ),
        (
            "Student Ä_11_assignsubmission_file/my division.txt",
            DIV.as_bytes(),
        ),
        (
            "Student B_12_assignsubmission_file_/ex1.loop",
            MUL.as_bytes(),
        ),
        (
            "Student B_12_assignsubmission_onlinetext_/onlinetext.html",
            page.as_bytes(),
        ),
        (
            "Student C_13_assignsubmission_file_ex1.loop",
            WRONG_MUL.as_bytes(),
        ),
        (
            "__MACOSX/Student C_13_assignsubmission_file/._ex1.loop",
            b"\0\x05",
        ),
    ]);
    let worksheet = |grades: [&str; 4]| {
        let row = |(id, grade): (u32, &str)| {
            format!("Teilnehmer/in{id},\"Name, {id}\",100,,{grade},\"3,50\",Ja,-\r\n")
        };
        "\u{FEFF}ID,Name,Nummer,Gruppe,Bewertung,Bestwertung,Änderbar,Zuletzt\r\n".to_owned()
            + &String::from_iter((11..).zip(grades).map(row))
    };
    folder.write("grades.csv", worksheet(["", "", "2", ""]));
    let rows = grade(
        &folder,
        "class.zip --feedback back.zip --worksheet grades.csv",
    );
    assert_eq!(
        outline(&rows),
        [
            "11: equivalent equivalent 3.5",
            "12: equivalent different 1.5",
            "13: different missing 0"
        ]
    );
    assert_eq!(
        (&rows[0]["name"], &rows[2]["exercises"][1]["file"]),
        (&json!("Student Ä"), &Value::Null)
    );
    assert_eq!(
        folder.read("grades.csv"),
        worksheet(["\"3,5\"", "\"1,5\"", "0", ""])
    );
    assert_eq!(folder.read("grades.1.bak"), worksheet(["", "", "2", ""]));

    let (names, texts): (Vec<_>, Vec<_>) = unzip(&folder, "back.zip").into_iter().unzip();
    let folders = [
        "Student Ä_11_assignsubmission_file",
        "Student B_12_assignsubmission_file_",
        "Student C_13_assignsubmission_file",
    ];
    assert_eq!(names, folders.map(|it| format!("{it}/feedback.txt")));
    assert!(texts[1].contains("2 + WHILE X1 >= X2 DO"), "{}", texts[1]);
    assert!(
        texts[2].contains("on input (1, 0) it gives 1, and should give 0"),
        "{}",
        texts[2]
    );
    for text in &texts {
        assert_eq!(text.matches("Student").count(), 1, "{text}");
        assert!(
            ["model", "secret", "x1 * x2", "x1 / x2"]
                .iter()
                .all(|it| !text.contains(it)),
            "{text}"
        );
    }
}

#[test]
fn canvas_counts_the_latest_upload_and_says_who_was_late() {
    let folder = course(&[
        ("studenta_21_900_ex1.loop", WRONG_MUL.as_bytes()),
        ("studenta_21_950_ex1-1.loop", MUL.as_bytes()),
        ("studentb_LATE_22_901_ex1.loop", MUL.as_bytes()),
        ("studentb_LATE_22_902_ex_2.while", DIV.as_bytes()),
        ("studentb_LATE_22_903_ex1-1.loop", WRONG_MUL.as_bytes()),
        ("student_c_23_904_answer-2.txt", MUL.as_bytes()),
    ]);
    let book = |grades: [&str; 2]| {
        format!(
            "Student,ID,Section,Quiz (7),Sheet 1 (8),Total\n    Points Possible,,,10.00,3.50,(read only)\nA,21,S,9,{},\nB,22,S,8,{},\n",
            grades[0], grades[1]
        )
    };
    folder.write("book.csv", book(["", ""]));
    let rows = grade(&folder, "class.zip --feedback back --worksheet book.csv");
    assert_eq!(
        outline(&rows),
        [
            "21: equivalent missing 1.5",
            "22: different equivalent 2 late",
            "23: equivalent missing 1.5 review"
        ]
    );
    assert_eq!(rows[0]["unmarked"][0]["file"], "studenta_21_900_ex1.loop");
    assert_eq!(folder.read("book.csv"), book(["1.5", "2"]));
    assert!(
        folder
            .read("back/studentb_LATE_22_901_feedback.txt")
            .contains("2 of 3.5 points")
    );
    folder
        .simeq("grade sheet.toml class.zip --worksheet book.csv")
        .exits(2)
        .stderr_has("--column")
        .stderr_has("`Quiz (7)`");
}

#[test]
fn a_gradescope_export_has_a_row_for_each_member_of_a_group() {
    let metadata = "submission_5:\n  :submitters:\n  - :name: Student A\n    :sid: '12345678901234567890'\n  - :name: =1+1\n    :email: b@example.org\n  :created_at: 2026-01-01 10:00:00.000000000 Z\n";
    let folder = course(&[
        (
            "assignment_9_export/submission_metadata.yml",
            metadata.as_bytes(),
        ),
        ("assignment_9_export/submission_5/ex1.loop", MUL.as_bytes()),
        ("assignment_9_export/submission_6/ex2.while", DIV.as_bytes()),
    ]);
    let rows = outline(&grade(&folder, "class.zip"));
    assert_eq!(
        rows,
        [
            "6: missing equivalent 2",
            "b@example.org: equivalent missing 1.5",
            "12345678901234567890: equivalent missing 1.5"
        ]
    );
    let csv = folder
        .simeq("grade sheet.toml class.zip --format csv --timeout 300")
        .exits(0)
        .stdout;
    assert!(csv.starts_with("\u{FEFF}student,name,"), "{csv}");
    assert!(
        csv.contains("\n'12345678901234567890,Student A,") && csv.contains(",'=1+1,"),
        "{csv}"
    );
    folder
        .simeq("grade sheet.toml class.zip --format gradescope")
        .exits(2)
        .stderr_has("one student");
}

#[test]
fn the_example_autograder_writes_its_results() {
    let folder = course(&[]);
    for name in ["sheet.toml", "secret.pr"] {
        folder.write(&format!("source/{name}"), folder.read(name));
    }
    folder.write("submission/src/ex1.loop", MUL);
    folder.write("submission/notes.pdf", "%PDF-1.4");
    // The package has a link to the binary in the place of a copy.
    fs::create_dir_all(folder.path("simeq-0/bin")).unwrap();
    std::os::unix::fs::symlink(
        env!("CARGO_BIN_EXE_simeq"),
        folder.path("simeq-0/bin/simeq"),
    )
    .unwrap();
    let script = r#"tar -czf source/simeq-0.tar.gz simeq-0 && "$0/setup.sh" && "$0/run_autograder" --timeout 300"#;
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script])
        .arg(root().join("examples/gradescope"));
    let output = shell
        .env("AUTOGRADER", folder.path("."))
        .current_dir(folder.path("."))
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let results: Value = serde_json::from_str(&folder.read("results/results.json")).unwrap();
    let scores = results["tests"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["name"], it["score"], it["max_score"]]));
    assert_eq!(
        Value::from_iter(scores),
        json!([["ex1", 1.5, 1.5], ["ex2", 0, 2]])
    );
    assert!(results["output"].as_str().unwrap().contains("notes.pdf"));
}

#[test]
fn without_a_system_each_folder_is_a_student() {
    let folder = course(&[
        ("class/a/ex1.loop", MUL.as_bytes()),
        ("class/b/deep/ex2.while", DIV.as_bytes()),
        ("class/notes.txt", b"hello"),
    ]);
    assert_eq!(
        outline(&grade(&folder, "class.zip")),
        ["a: equivalent missing 1.5", "b: missing equivalent 2"]
    );
    folder
        .simeq("grade sheet.toml class.zip --timeout 300")
        .stderr_has("class/notes.txt is no student's");
    folder.write("one/ex1.loop", MUL);
    folder.write("one/ex2.while", DIV);
    assert_eq!(
        outline(&grade(&folder, "one")),
        ["one: equivalent equivalent 3.5"]
    );
}
