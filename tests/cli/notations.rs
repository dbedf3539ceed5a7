//! Other books' notations, and what the commands say about a doubtful reading.

use crate::support::{Folder, root, simeq};

const NAMED: &str = "r := a; LOOP b DO r := r + 2 END";

#[test]
fn every_row_of_the_table_holds() {
    let table = std::fs::read_to_string(root().join("benchmarks/notations/notations.tsv")).unwrap();
    assert!(table.lines().count() > 50);
    for row in table.lines().skip(1) {
        let [file, need, options, cases, today] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("malformed: {row}")
        };
        let options = if options == "-" { "" } else { options };
        for (place, case) in cases.split(' ').enumerate() {
            let (inputs, meant) = case.split_once("=>").unwrap();
            let outcome = simeq(&format!(
                "run benchmarks/notations/{file} {inputs} {options} --timeout 300"
            ));
            match (need.strip_prefix("warn:"), today.split(' ').nth(place)) {
                (Some(word), Some("-")) => outcome.exits(2).stderr_has(word),
                (Some(word), kept) => outcome.exits(0).prints(kept.unwrap()).stderr_has(word),
                _ if need == "may-refuse" && outcome.status == 2 => {
                    assert_eq!(outcome.stderr.matches("error:").count(), 1, "{outcome:#?}");
                    outcome.stderr_has("this looks like")
                }
                _ => {
                    assert!(!outcome.stderr.contains("warning"), "{outcome:#?}");
                    outcome.exits(0).prints(meant)
                }
            };
        }
    }
}

#[test]
fn an_output_need_be_in_only_one_of_the_files() {
    let folder = Folder::with(&[
        ("two.pr", "double(x) = x + x\nsquare(x) = x * x"),
        ("a.s", "Y <- 2 * X"),
    ]);
    folder
        .simeq("check two.pr a.s --output double --timeout 300")
        .exits(0);
    folder
        .simeq("check two.pr a.s --output square --timeout 300")
        .exits(1)
        .stdout_has("simeq run a.s 1 --trace\n");
    for command in [
        "run two.pr",
        "check two.pr a.s",
        "grade two.pr a.s",
        "test two.pr",
    ] {
        folder
            .simeq(&format!("{command} --output cube"))
            .exits(2)
            .stderr_has("`cube`");
    }
    simeq("run benchmarks/notations/xml-lib-a/toolbox.xml 3 --output AddTwo").prints("5");
}

#[test]
fn a_program_that_is_right_when_read_another_way_is_told_so() {
    let folder = Folder::with(&[
        ("ref.loop", "Y <- X1 + 2 * X2"),
        ("in/named.loop", NAMED),
        ("in/first.loop", "LOOP X2 DO X1 := X1 + 2 END"),
        ("in/helper.pr", "f(x, y) = x + g(y)\ng(y) = 2 * y"),
        (
            "in/own.loop",
            &format!("# simeq: --inputs a,b --output r\n{NAMED}"),
        ),
        ("in/swapped.loop", "Y <- X2 + 2 * X1"),
    ]);
    let rows = folder
        .simeq("grade ref.loop in --format json --timeout 300")
        .json();
    let notes: Vec<_> = (0..5)
        .map(|row| rows[row]["note"].as_str().unwrap())
        .collect();
    for (note, words) in notes.iter().zip([
        "`--convention kfoury`",
        "`--output f`",
        "`--inputs a,b --output r`",
        "its own comment",
    ]) {
        assert!(note.contains(words), "{note}");
    }
    assert!(notes[2].contains("`a` is read but never set"));
    assert_eq!(notes[4], "");
    folder
        .simeq("check ref.loop in/named.loop --timeout 300")
        .exits(1)
        .stdout_has("If in/named.loop is read with `--inputs a,b --output r`, it is equivalent.");
}

#[test]
fn a_submission_calls_the_xml_beside_it_only_in_its_own_folder() {
    let grade = |paths: &str| {
        let line = format!("grade --formula x1+4 {paths} --format json --timeout 300");
        simeq(&line).json()[0]["verdict"].clone()
    };
    assert_eq!(
        grade("benchmarks/notations/xml-lib-a/main.xml"),
        "equivalent"
    );
    assert_eq!(grade("benchmarks/notations/xml-lib-a"), "error");
}

#[test]
fn inputs_may_be_listed_named_or_powers() {
    let folder = Folder::with(&[("f.pr", "f(a, b) = a - b")]);
    for inputs in ["9 4", "9,4", "(9, 4)", "x2=4 x1=9", "b=2^2,a=3^2"] {
        let outcome = folder.simeq(&format!("run f.pr {inputs}")).prints("5");
        assert_eq!(outcome.stderr, "");
    }
    folder
        .simeq("run f.pr 9")
        .prints("9")
        .stderr_has("input 2 is not given");
    folder
        .simeq("run f.pr 9 4 1")
        .prints("5")
        .stderr_has("no input 3");
    for (inputs, cause) in [
        ("9 a=1", "given twice"),
        ("c=1", "not an input"),
        ("1,000", "group digits"),
        ("9^99999999", "limit"),
    ] {
        folder
            .simeq(&format!("run f.pr {inputs}"))
            .exits(2)
            .stderr_has(cause);
    }
}

#[test]
fn a_recursion_is_unfolded() {
    let folder = Folder::with(&[
        ("f.pr", "f(x, 0) = x\nf(x, y + 1) = f(x, y) + 1"),
        ("a.s", "Y++"),
        ("t.pr", "t = Pr[id^1_1, Cn[s, id^3_3]]"),
    ]);
    folder.simeq("run f.pr 3 2 --unfold").exits(0).prints(
        "f(3, 2)\n  = f(3, 1) + 1\n  = f(3, 0) + 1 + 1\n  = 3 + 1 + 1\n  = 4 + 1\n  = 5\n5",
    );
    folder
        .simeq("run t.pr 3 1 --unfold")
        .stdout_has("= S(U^3_3(3, 0, 3))\n  = S(3)\n  = 4\n");
    folder
        .simeq("run f.pr 3 10^9 --unfold --timeout 300")
        .exits(0)
        .stdout_has("= …\n1000000003");
    folder
        .simeq("run a.s --unfold")
        .exits(2)
        .stderr_has("--trace");
}

#[test]
fn allowed_macros_stay_and_check_accepts_them() {
    let folder = Folder::with(&[("a.s", "Z <- X1\nIF Z = 0 GOTO E\nY <- Z * X2")]);
    folder
        .simeq("translate a.s --to s --allow goto,copy,compare -o b.s")
        .exits(0);
    let text = folder.read("b.s");
    assert!(
        text.contains("Z1 <- X2") && text.contains("IF X1 = 0 GOTO") && !text.contains("<- Z1 *"),
        "{text}"
    );
    folder
        .simeq("check a.s b.s --allow goto,copy,compare --bound 5 --timeout 300")
        .exits(0);
    folder
        .simeq("translate a.s --to s --style terms")
        .exits(2)
        .stderr_has("--to pr");
}

#[test]
fn a_word_that_is_no_command_points_to_the_one_meant() {
    simeq("trace a.s 3").exits(2).stderr_has("--trace");
    simeq("compare a.s b.s").exits(2).stderr_has("simeq check");
}
