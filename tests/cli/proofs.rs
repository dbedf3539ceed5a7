use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Folder, assert_examples, has_tool};

const EUCLID: &str = "WHILE X2 != 0 DO\nZ1 <- X1 % X2\nX1 <- X2\nX2 <- Z1\nEND\nY <- X1\n";

fn folder() -> Folder {
    let wrong = EUCLID.replace("Y <- X1", "Y <- X1 + (X1 = 99991 * 99991)");
    Folder::with(&[
        ("gcd.pr", "f(x, y) = gcd(x, y)"),
        ("euclid.while", EUCLID),
        ("wrong.while", &wrong),
        ("short.loop", "Y <- X1 + X2"),
    ])
}

#[test]
fn the_manual_is_true() {
    assert_examples("docs/proofs.md", 4);
}

#[test]
fn a_certificate_is_accepted_for_its_own_programs_only() {
    let folder = folder();
    let report = folder
        .simeq("check gcd.pr euclid.while --certificate c.txt --proof --json --timeout 120")
        .exits(0)
        .json();
    assert_eq!(report["certified"], true);
    assert!(
        report["proof"].as_str().unwrap().contains("since X2 falls"),
        "{report}"
    );
    folder
        .simeq("verify gcd.pr euclid.while c.txt --emit-smt smt --timeout 120")
        .exits(0)
        .stdout_has("equivalent on all inputs (arity 2)");
    let scripts: Vec<_> = fs::read_dir(folder.path("smt"))
        .unwrap()
        .map(|it| fs::read_to_string(it.unwrap().path()).unwrap())
        .collect();
    assert!(
        scripts
            .iter()
            .all(|it| it.starts_with("; Unsatisfiable if ") && it.ends_with("(check-sat)\n"))
    );
    assert!(
        scripts
            .iter()
            .any(|it| it.contains("X2 falls in a pass of the loop at line 1 in euclid.while"))
    );

    folder
        .simeq("verify gcd.pr wrong.while c.txt --timeout 120")
        .exits(1)
        .stdout_has("does not follow that both programs end with the same value");
    folder
        .simeq("verify gcd.pr short.loop c.txt")
        .exits(1)
        .stdout_has("have no `loop at line 1`");
    folder
        .pipe("simeq certificate 2", "verify gcd.pr euclid.while -")
        .exits(2)
        .stderr_has("line 1 of the certificate: this simeq reads version 1");
}

#[test]
fn a_proof_with_no_certificate_says_so_and_writes_none() {
    // The same graph twice is a proof, though whether it halts is an open problem.
    let collatz =
        "WHILE X1 > 1 DO\nIF X1 % 2 = 0 THEN\nX1 <- X1 / 2\nELSE\nX1 <- 3 * X1 + 1\nEND\nEND";
    let folder = Folder::with(&[("a.while", collatz)]);
    let outcome = folder
        .simeq("check a.while a.while --certificate c.txt --json --timeout 120")
        .exits(0)
        .stderr_has("no certificate was found");
    assert_eq!(outcome.json()["certified"], false);
    assert!(!folder.path("c.txt").exists());
}

#[test]
fn a_false_hint_gets_a_warning() {
    let folder = folder();
    folder.write(
        "hinted.while",
        format!("# invariant: X1 = old(X1)\n{EUCLID}"),
    );
    folder.simeq("check gcd.pr hinted.while --timeout 120").exits(0).stderr_has("line 1 of hinted.while: this invariant is false on input 0, 1, when pass = 1, X1 = 1, old(X1) = 0");
}

fn sorted(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// The folders of the corpus in which some pair has no certificate, or needs a file beside it.
#[rustfmt::skip]
const UNCERTIFIED: [&str; 12] = [
    "ackermann", "concat", "element", "enough", "even-sum", "gcd", "iterate", "length", "nth-prime",
    "right", "sub-then-add", "tail",
];

/// Each folder of the corpus has one function in several languages. Only CI takes them all.
#[test]
fn a_second_solver_confirms_the_certificates_of_the_corpus() {
    let has_cvc5 = has_tool("cvc5", "cvc5");
    let is_ci = std::env::var("CI").is_ok_and(|value| value == "true");
    let mut functions = sorted(&Path::new(env!("CARGO_MANIFEST_DIR")).join("corpora"));
    functions.retain(|it| it.is_dir() && !UNCERTIFIED.iter().any(|name| it.ends_with(name)));
    assert!(functions.len() >= 40);
    for function in functions.iter().step_by(if is_ci { 1 } else { 10 }) {
        let files = sorted(function);
        for other in &files[1..] {
            let folder = Folder::with(&[]);
            let [a, b] = [("a", &files[0]), ("b", other)].map(|(stem, path)| {
                let name = format!("{stem}.{}", path.extension().unwrap().display());
                folder.write(&name, fs::read(path).unwrap());
                name
            });
            folder
                .simeq(&format!("check {a} {b} --certificate c.txt --timeout 300"))
                .exits(0);
            assert!(folder.path("c.txt").exists(), "{other:?}");
            folder
                .simeq(&format!(
                    "verify {a} {b} c.txt --emit-smt smt --timeout 300"
                ))
                .exits(0);
            for script in sorted(&folder.path("smt")).iter().filter(|_| has_cvc5) {
                let answer = Command::new("cvc5")
                    .arg("--tlimit=120000")
                    .arg(script)
                    .output()
                    .unwrap();
                assert_eq!(
                    answer.stdout,
                    b"unsat\n",
                    "{other:?}:\n{}",
                    fs::read_to_string(script).unwrap()
                );
            }
        }
    }
}

#[test]
fn a_program_that_may_not_halt_has_a_certificate_too() {
    let folder = Folder::with(&[
        ("a.while", "WHILE X1 != X2 DO\nX2++\nY++\nEND"),
        ("b.pr", "f(x, y) = mu t [y + t = x]"),
    ]);
    folder
        .simeq("check a.while b.pr --proof --certificate c.txt --timeout 300")
        .exits(0)
        .stdout_has("So it halts just then.");
    folder
        .simeq("verify a.while b.pr c.txt --timeout 300")
        .exits(0);
    folder.write("total.pr", "f(x, y) = x - y");
    folder.write(
        "c.txt",
        folder.read("c.txt").split("\nright main").next().unwrap(),
    );
    folder
        .simeq("verify a.while total.pr c.txt --timeout 300")
        .exits(1)
        .stdout_has("halt on the same inputs");
}
