use std::fs;

use crate::support::{Folder, assert_examples};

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
