//! S-Emulator files.

use super::{all_give, all_refused};

/// An instruction from `label NAME variable argument=value …`, where the label may be `-`.
fn instruction(line: &str) -> String {
    let words: Vec<_> = line.split(' ').collect();
    let label = if words[0] == "-" {
        String::new()
    } else {
        format!("<S-Label> {} </S-Label>", words[0])
    };
    let argument = |word: &&str| {
        let (name, value) = word.split_once('=').unwrap();
        format!(r#"<S-Instruction-Argument name="{name}" value=" {value}"/>"#)
    };
    format!(
        "<S-Instruction name='{}'>{label}<S-Variable>{}</S-Variable><!-- <a> -->\
         <S-Instruction-Arguments>{}</S-Instruction-Arguments></S-Instruction>\n",
        words[1],
        words[2],
        words[3..].iter().map(argument).collect::<String>(),
    )
}

fn file(main: &[&str]) -> String {
    let list = |lines: &[&str]| {
        format!(
            "<S-Instructions>{}</S-Instructions>",
            lines.iter().copied().map(instruction).collect::<String>()
        )
    };
    let next = list(&["- ASSIGNMENT y assignedVariable=X1", "- INCREASE y"]);
    let seven = list(&["- CONSTANT_ASSIGNMENT y constantValue=7"]);
    format!(
        "\n<?xml version='1.0' encoding='UTF-16'?>\n<S-Program>{}<S-Functions><S-Function name='Next'>{next}</S-Function>\
         <S-Function name='Seven'>{seven}</S-Function></S-Functions></S-Program>",
        list(main),
    )
}

#[test]
fn assignments_and_calls() {
    all_give(
        &[3],
        "3",
        &[&file(&[
            "l1 DECREASE x1",
            "- INCREASE Y",
            "- NEUTRAL y",
            "- JUMP_NOT_ZERO x1 JNZLabel=L1",
        ])],
    );
    all_give(&[3], "0", &[&file(&["- INCREASE y", "- ZERO_VARIABLE y"])]);
    all_give(
        &[3],
        "9",
        &[&file(&[
            "- QUOTE y functionName=next functionArguments=(Next,(Seven)),x1",
        ])],
    );
}

#[test]
fn jumps() {
    for jump in [
        "GOTO_LABEL y gotoLabel=exit",
        "JUMP_ZERO x2 JZLabel=EXIT",
        "JUMP_EQUAL_CONSTANT x1 JEConstantLabel=EXIT constantValue=7",
        "JUMP_EQUAL_VARIABLE x2 JEVariableLabel=EXIT variableName=z1",
        "JUMP_EQUAL_FUNCTION x1 JEFunctionLabel=EXIT functionName=Seven functionArguments=",
    ] {
        let text = file(&[&format!("- {jump}"), "- INCREASE y"]);
        all_give(&[7, 0], "0", &[&text]);
        all_give(
            &[6, 1],
            if jump.starts_with("GOTO") { "0" } else { "1" },
            &[&text],
        );
    }
}

#[test]
fn faults_are_refused() {
    all_refused(&[
        (
            &file(&["- GOTO_LABEL y gotoLabel=E"]),
            "no instruction has the label `E`",
        ),
        (&file(&["- INCRASE y"]), "did you mean `INCREASE`?"),
        (&file(&["- INCREASE w"]), "expected a variable"),
        (
            &file(&["- ASSIGNMENT y"]),
            "needs the argument `assignedVariable`",
        ),
        (
            &file(&["- CONSTANT_ASSIGNMENT y constantValue=-1"]),
            "natural number",
        ),
        (
            &file(&["- QUOTE y functionName=Next functionArguments=(Seven"]),
            "has no `)`",
        ),
        (
            &file(&["- QUOTE y functionName=Nxt functionArguments="]),
            "did you mean `Next`?",
        ),
        (
            &file(&["L1 INCREASE y"]).replace("S-Label", "S-Lable"),
            "did you mean `S-Label`?",
        ),
        ("<S-Program>\n<S-Instructions></S-Program>", "test:2:"),
        ("<html></html>", "expected the element `S-Program`"),
    ]);
}
