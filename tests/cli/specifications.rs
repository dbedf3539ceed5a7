//! `--assume`, `--where-defined` and `--prelude`, in each command that has them.

use serde_json::json;

use crate::support::Folder;

const DIVIDE: &str = "WHILE X1 >= X2 DO\nX1 <- X1 - X2\nY <- Y + 1\nEND";

fn folder() -> Folder {
    Folder::with(&[
        ("divide.while", DIVIDE),
        ("slip.while", &DIVIDE.replace(">=", ">")),
        ("quotient.pr", "f(x, y) = x / y"),
        ("stuck.s", "[A] GOTO A"),
    ])
}

#[test]
fn an_assumption_hides_neither_a_proof_nor_the_real_slip() {
    let folder = folder();
    let check =
        |rest: &str| folder.simeq(&format!("check quotient.pr {rest} --json --timeout 300"));
    assert_eq!(
        check("divide.while").exits(1).json()["counterexample"]["inputs"],
        json!(["0", "0"])
    );
    let report = check("divide.while --assume x2>0").exits(0).json();
    assert_eq!(
        [&report["verdict"], &report["assume"]],
        ["equivalent", "x2>0"]
    );
    let found = &check("slip.while --assume x2>0").exits(1).json()["counterexample"];
    assert_eq!(
        found,
        &json!({"inputs": ["1", "1"], "left": "1", "right": "0", "least": true})
    );
    let rows = folder
        .simeq(
            "grade quotient.pr divide.while slip.while --assume x2>0 --format json --timeout 300",
        )
        .json();
    assert_eq!(
        [&rows[0]["verdict"], &rows[1]["verdict"]],
        ["equivalent", "different"]
    );
}

#[test]
fn where_defined_is_about_the_first_program() {
    let folder = folder();
    let check = |pair: &str| folder.simeq(&format!("check {pair} --where-defined --timeout 300"));
    check("divide.while quotient.pr")
        .exits(0)
        .stdout_has("where the first program halts");
    check("quotient.pr divide.while")
        .exits(1)
        .stdout_has("on input (0, 0)");
    check("divide.while slip.while")
        .exits(1)
        .stdout_has("on input (1, 1)");
}

#[test]
fn with_no_input_to_compare_the_verdict_is_unknown() {
    let folder = folder();
    for rest in [
        "quotient.pr slip.while --assume x1>x1",
        "quotient.pr quotient.pr --assume 2*x1=1",
        "quotient.pr slip.while --assume x1>10 --bound 10",
        "quotient.pr slip.while --assume x2>0 --arity 1",
        "stuck.s slip.while --where-defined",
        "divide.while slip.while --where-defined --assume x2=0",
    ] {
        folder
            .simeq(&format!("check {rest} --timeout 300"))
            .exits(3)
            .stdout_has("unknown")
            .stdout_has("no input");
    }
}

#[test]
fn a_certificate_holds_only_under_its_own_premise() {
    let folder = folder();
    for (pair, premise) in [
        ("--formula x1/x2 divide.while", "--assume x2>0"),
        ("divide.while quotient.pr", "--where-defined"),
    ] {
        folder
            .simeq(&format!(
                "check {pair} {premise} --certificate proof --timeout 300"
            ))
            .exits(0);
        let verify =
            |premise: &str| folder.simeq(&format!("verify {pair} proof {premise} --timeout 300"));
        verify(premise).exits(0).stdout_has(" where ");
        verify("").exits(1);
        verify("--assume x1>0").exits(1);
        verify("--assume x1>x1").exits(3).stdout_has("no input");
    }
}

#[test]
fn an_assumption_must_have_a_value_on_every_input() {
    let folder = folder();
    for (condition, why) in [
        ("x2 >", "--assume"),
        ("psub(x1, 1) > 0", "undefined"),
        ("n > 0", "no input"),
        ("ORACLE g(1); g(x1)", "oracle"),
    ] {
        folder
            .simeq_args(&[
                "check",
                "quotient.pr",
                "divide.while",
                "--assume",
                condition,
            ])
            .exits(2)
            .stderr_has(why);
    }
}

#[test]
fn own_functions_can_be_allowed_without_the_preludes() {
    let own = "DEF times(a, b)\nY <- a * b\nEND\nY <- 1\nLOOP X\nZ++\nY <- times(Y, Z)\nEND";
    let folder = Folder::with(&[
        ("own.loop", own),
        ("call.loop", "\nY <- fact(X1)"),
        ("sign.loop", "Y <- X1!"),
        ("far.loop", "Y <- call(X1)"),
    ]);
    let check =
        |rest: &str| folder.simeq(&format!("check --formula fact(x1) {rest} --timeout 300"));
    check("own.loop --prelude none").exits(0);
    check("call.loop --prelude gcd,fact").exits(0);
    check("call.loop --prelude gcd")
        .exits(2)
        .stderr_has("line 2 of the submission calls the prelude's `fact`");
    check("sign.loop --prelude none")
        .exits(2)
        .stderr_has("`fact`");
    check("far.loop --prelude none")
        .exits(2)
        .stderr_has("line 2 of call.loop");
    check("own.loop --prelude fakt")
        .exits(2)
        .stderr_has("not a function of the prelude");
}
