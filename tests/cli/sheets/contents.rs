//! What students hand in.

use super::{DIV, MUL, WRONG_MUL, course, grade, outline, unzip, zip};

fn docx(paragraphs: &[&str]) -> Vec<u8> {
    let body = String::from_iter(
        paragraphs
            .iter()
            .map(|it| format!("<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr>{it}</w:p>")),
    );
    let xml = format!(r#"<w:document xmlns:w="w"><w:body>{body}</w:body></w:document>"#);
    zip(&[("word/document.xml", xml.as_bytes())])
}

#[test]
fn programs_are_found_in_documents_under_headings_and_below_names() {
    let word = docx(&[
        "<w:r><w:t>Student A</w:t></w:r>",
        r#"<w:r><w:t>Y </w:t><w:sym w:char="F0DF"/><w:t> X</w:t></w:r><w:r><w:rPr><w:vertAlign w:val="subscript"/></w:rPr><w:t>1</w:t></w:r>
           <w:r><w:t> * (X2 + 1) – X1</w:t></w:r><w:del><w:r><w:t> + 1</w:t></w:r></w:del>"#,
    ]);
    let together = format!("Student B, 7002\n\nExercise 1:\n{MUL}\n# Aufgabe 2\n{DIV}");
    let equations = "Exercise 1\nm(x, 0) = 0\nm(x, y + 1) = m(x, y) + x\nExercise 2\nd(x, y) = mu z <= x [m(z + 1, y) > x]";
    let nested = zip(&[
        ("sheet/ex1.loop", MUL.as_bytes()),
        ("__MACOSX/sheet/._ex1.loop", b"\0"),
        ("more.zip", &zip(&[("2.txt", DIV.as_bytes())])),
    ]);
    let folder = course(&[
        ("a/ex1.docx", &word),
        ("a/ex2.rtf", br"{\rtf1 Y <- X1 / X2\par}"),
        ("b/all.txt", together.as_bytes()),
        ("c/all.txt", equations.as_bytes()),
        ("d/work.zip", &nested),
        ("e/ex1.loop", b"LOPP X1\nY <- X1 * X2"),
        ("f/ex1.loop", b"Y <- helper(X1, X2)"),
        ("f/helper.loop", MUL.as_bytes()),
        ("g/ex1.loop", b"Y <- helper(X1, X2)"),
    ]);
    let rows = grade(&folder, "class.zip");
    let expected = [
        "a: equivalent equivalent 3.5",
        "b: equivalent equivalent 3.5",
        "c: equivalent equivalent 3.5 review",
        "d: equivalent equivalent 3.5",
        "e: error missing 0 review",
        "f: equivalent missing 1.5",
        "g: error missing 0 review",
    ];
    assert_eq!(outline(&rows), expected, "{rows:#}");
}

#[test]
fn whatever_is_guessed_or_left_over_is_for_review() {
    let folder = course(&[
        ("a/first.txt", DIV.as_bytes()),
        ("a/second.txt", MUL.as_bytes()),
        ("b/ex1.pdf", b"%PDF-1.7"),
        ("b/IMG_2044.jpg", b"\xFF\xD8\xFF"),
        ("c/ex1.loop", MUL.as_bytes()),
        ("c/readme.txt", b"I had no time for the other."),
        ("d/ex1.loop", b"LOOP X1\nZ <- Z + X2\nEND"),
        (
            "e/ex1.loop",
            b"# simeq: --output Z\nLOOP X1\nZ <- Z + X2\nEND",
        ),
    ]);
    let expected = [
        "a: equivalent equivalent 3.5 review",
        "b: error missing 0 review",
        "c: equivalent missing 1.5 review",
        "d: different missing 0 review",
        "e: equivalent missing 1.5 review",
    ];
    assert_eq!(outline(&grade(&folder, "class.zip")), expected);
    let table = folder
        .simeq("grade sheet.toml class.zip --timeout 300")
        .exits(0);
    table
        .stdout_has("ex1.pdf: it is a PDF")
        .stdout_has("IMG_2044.jpg: it is a picture")
        .stdout_has("readme.txt")
        .stdout_has("--output Z");
}

#[test]
fn mistakes_are_grouped_by_what_the_programs_compute() {
    let folder = course(&[
        ("a/ex1.loop", b"Y <- X1 + X2"),
        ("b/ex1.loop", WRONG_MUL.as_bytes()),
        ("c/ex1.pr", b"f(x, y) = x * x"),
    ]);
    let table = folder
        .simeq("grade sheet.toml class.zip --timeout 300")
        .exits(0)
        .stdout;
    let groups: Vec<_> = table
        .split_once("commonest first:\n")
        .unwrap()
        .1
        .lines()
        .collect();
    assert!(
        groups[0].starts_with("  2 in ex1: on input (1, 0)") && groups[0].ends_with("(b, c)"),
        "{table}"
    );
    assert!(groups.len() == 2 && groups[1].ends_with("(a)"), "{table}");
}

#[test]
fn a_hostile_archive_costs_only_its_own_students_row() {
    let spaces = vec![b' '; 1 << 20];
    let names: Vec<_> = (0..9).map(|it| format!("{it}.txt")).collect();
    let bomb = zip(&Vec::from_iter(names.iter().map(|it| (&**it, &spaces[..]))));
    let deep = (0..6).fold(MUL.as_bytes().to_vec(), |inner, _| {
        zip(&[("inner.zip", &inner)])
    });
    let folder = course(&[
        ("a/bomb.zip", &bomb),
        ("b/deep.zip", &deep),
        ("c/ex1.zip", b"PK\x03\x04 broken"),
        ("d/ex1.loop", &[&spaces[..], b"Y <- X1 * X2"].concat()),
        ("../../e/ex1.loop", MUL.as_bytes()),
        ("/f\x1b:/../../ex1.loop", MUL.as_bytes()),
    ]);
    let rows = grade(&folder, "class.zip --feedback back.zip");
    let whys = [
        (0, "MiB of text"),
        (1, "inside 3 others"),
        (2, "damaged zip"),
        (3, "over the limit"),
    ];
    for (student, why) in whys {
        assert!(
            rows[student]["review"] == true && rows[student].to_string().contains(why),
            "{rows:#}"
        );
    }
    assert_eq!([&rows[4]["points"], &rows[5]["points"]], [1.5, 1.5]);
    let names: Vec<_> = unzip(&folder, "back.zip")
        .into_iter()
        .map(|it| it.0)
        .collect();
    assert_eq!(names[4..], ["e/feedback.txt", "f__/feedback.txt"]);
}

#[test]
fn no_points_hang_on_a_doubtful_cut_or_name_without_review() {
    let steps = format!("# Part 1: multiply\n{MUL}# Part 2: correct it\nY <- Y + 1");
    let one_heading = format!("{MUL}# Exercise 2\n{DIV}");
    let bonus = format!("Exercise 1\n{MUL}Exercise 4 (bonus)\nY <- 0");
    let own_mul = "Exercise 1\nmul(x, y) = x + y\nExercise 2\nd(x, y) = mul(x, 1) / y";
    let by_sheet = format!("Aufgabe 1.1\n{MUL}Aufgabe 1.2\n{DIV}");
    let pictured = format!("<p>Exercise 1</p><pre>{MUL}</pre><p>Exercise 2</p><img src=a.png>");
    let folder = course(&[
        ("a/ex1.loop", steps.as_bytes()),
        ("b/all.txt", one_heading.as_bytes()),
        ("c/all.txt", bonus.as_bytes()),
        ("d/all.txt", own_mul.as_bytes()),
        ("e/all.txt", by_sheet.as_bytes()),
        ("f/Aufgabe1-1.txt", MUL.as_bytes()),
        ("f/Aufgabe1-2.txt", DIV.as_bytes()),
        ("g/Uebung1.txt", DIV.as_bytes()),
        ("h/ex1.loop", MUL.as_bytes()),
        ("h/ex1 (1).loop", b""),
        ("i/text.html", pictured.as_bytes()),
        ("j/ex1.loop~", MUL.as_bytes()),
        ("k/ex1.loop", MUL.as_bytes()),
        ("k/ex1.loop~", WRONG_MUL.as_bytes()),
    ]);
    let rows = outline(&grade(&folder, "class.zip"));
    let expected = [
        "a: different missing 0 review",
        "b: equivalent equivalent 3.5 review",
        "c: equivalent different 1.5 review",
        "d: different different 0 review",
        "e: equivalent equivalent 3.5 review",
        "f: equivalent equivalent 3.5 review",
        "g: different missing 0 review",
        "h: different missing 0 review",
        "i: equivalent missing 1.5 review",
        "j: equivalent missing 1.5",
        "k: equivalent missing 1.5",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn students_whose_names_are_alike_are_kept_apart() {
    for (names, ids) in [
        (
            ["a_2026_01_15/ex1.loop", "b_2026_01_16/ex2.loop"],
            ["a_2026_01_15", "b_2026_01_16"],
        ),
        (["student1.loop", "student2.loop"], ["student1", "student2"]),
        (["a_ex1.loop", "b_ex2.loop"], ["a", "b"]),
    ] {
        let rows = grade(
            &course(&[(names[0], MUL.as_bytes()), (names[1], DIV.as_bytes())]),
            "class.zip",
        );
        assert_eq!([&rows[0]["student"], &rows[1]["student"]], ids, "{rows:#}");
    }
    let submitter = |it| {
        format!(
            "submission_{it}:\n  :submitters:\n  - :name: S\n    :sid: N/A\n    :email: {it}@example.org\n"
        )
    };
    let list = submitter(1) + &submitter(2);
    let folder = course(&[
        ("submission_1/ex1.loop", MUL.as_bytes()),
        ("submission_2/ex1.loop", WRONG_MUL.as_bytes()),
        ("submission_metadata.yml", list.as_bytes()),
    ]);
    assert_eq!(
        outline(&grade(&folder, "class.zip")),
        [
            "1@example.org: equivalent missing 1.5",
            "2@example.org: different missing 0"
        ]
    );
}

#[test]
fn a_file_that_another_of_its_name_hides_in_a_zip_is_named() {
    let mut bytes = zip(&[
        ("a/ex1.loop", MUL.as_bytes()),
        ("a/ex9.loop", WRONG_MUL.as_bytes()),
    ]);
    while let Some(at) = bytes.windows(8).position(|it| it == b"ex9.loop") {
        bytes[at + 2] = b'1';
    }
    let folder = course(&[]);
    folder.write("class.zip", bytes);
    let rows = grade(&folder, "class.zip");
    assert!(
        rows[0]["review"] == true && rows[0]["unmarked"][0]["file"] == "a/ex1.loop",
        "{rows:#}"
    );
}
