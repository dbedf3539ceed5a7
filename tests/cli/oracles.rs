//! Oracles, through `run`, `translate`, `check` and the constructions.

use crate::support::Folder;

/// g(x1, 0) + … + g(x1, x2 - 1).
const SUM: &str = "ORACLE g(2)\nLOOP X2\n  Y <- Y + g(X1, Z)\n  Z <- Z + 1\nEND\n";
const SUM_BY_EQUATIONS: &str = "ORACLE g(2)\nf(x, 0) = 0\nf(x, n + 1) = g(x, n) + f(x, n)\n";

fn folder() -> Folder {
    Folder::with(&[
        ("sum.loop", SUM),
        ("sum.pr", SUM_BY_EQUATIONS),
        ("answers.s", "Y <- 10 * X1 + X2"),
    ])
}

#[test]
fn every_translation_keeps_the_oracle() {
    let folder = folder();
    folder
        .simeq("run sum.loop 2 3")
        .exits(2)
        .stderr_has("--oracle");
    for source in ["sum.loop", "sum.pr"] {
        for to in ["s", "loop", "while", "goto", "pr", "mu"] {
            for style in ["strict", "readable"] {
                let text = folder.simeq(&format!(
                    "translate {source} --to {to} --style {style} --timeout 300"
                ));
                let text = text.exits(0).stdout_has("ORACLE g(2)").stdout;
                folder
                    .pipe(&text, "run - 2 3 --oracle g=answers.s --timeout 300")
                    .prints("63");
            }
        }
    }
}

#[test]
fn a_proof_holds_for_every_oracle() {
    folder()
        .simeq("check sum.loop sum.pr --timeout 300")
        .exits(0)
        .stdout_has("equivalent");
}

#[test]
fn a_counterexample_s_answers_reproduce_it() {
    let folder = folder();
    folder.write("slip.loop", SUM.replace("g(X1, Z)", "g(Z, X1)"));
    let report = folder
        .simeq("check sum.loop slip.loop --json --timeout 300")
        .exits(1)
        .json();
    let example = &report["counterexample"];
    let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    let cases = example["oracles"].as_array().unwrap().iter().map(|answer| {
        let [a, b] = [0, 1].map(|i| text(&answer["arguments"][i]));
        format!(
            "IF X1 = {a} and X2 = {b} THEN Y <- {} END\n",
            text(&answer["value"])
        )
    });
    folder.write("table.s", cases.collect::<String>());
    let [x1, x2] = [0, 1].map(|i| text(&example["inputs"][i]));
    assert_ne!(example["left"], example["right"]);
    for (file, side) in [("sum.loop", "left"), ("slip.loop", "right")] {
        folder
            .simeq(&format!("run {file} {x1} {x2} --oracle g=table.s"))
            .prints(&text(&example[side]));
    }
    let groups = folder.simeq("classes sum.loop slip.loop sum.pr --timeout 300");
    groups.stdout_has("Functions: 2.").stdout_has("with g(");
}

#[test]
fn smn_and_a_fixed_point_keep_the_oracle() {
    let folder = folder();
    let fixed = folder.simeq("construct smn sum.loop 3").exits(0).stdout;
    folder
        .pipe(&fixed, "run - 2 --oracle g=answers.s")
        .prints("63");
    let point = folder
        .simeq("construct fixpoint sum.pr --arity 3")
        .exits(0)
        .stdout;
    folder
        .pipe(&point, "run - 2 3 --oracle g=answers.s --timeout 300")
        .prints("63");
}
