//! Spellings that have two readings: glued keywords, and comments that look like code.

use super::{all_give, all_refused, read};

#[test]
fn glued_keywords_are_read_apart() {
    all_give(
        &[1],
        "2",
        &[
            "IFx1=0THENx0:=1ELSEx0:=2END",
            "IFx1=0THENx0:=x1ELSEx0:=2END",
            "IF X = 0\nTHENY<-1\nELSEY<-2\nEND",
            "LOOPx1DOx0:=1ENDx0:=x0+1",
        ],
    );
    all_give(
        &[7, 0],
        "1",
        &[
            "Y<-X1=0ORX2=0",
            "Y<-X1>0ANDX2=0",
            "Y<-X1=0 ORX2=0",
            "Y=X1>9 ORX2=0",
            "Y:=X1DIV4",
            "Y:=X1MOD2",
            "Y:=X1 MOD2",
            "Y<-notX2",
            "Y<-X1andnotX2",
            "IFX1MOD2=0GOTOE\nY++",
        ],
    );
    all_give(
        &[5, 3],
        "3",
        &["WHILEX1!=0ANDX2!=0DOX1:=X1-1;X2:=X2-1;Y:=Y+1END"],
    );
    all_refused(&[
        ("b<-1\nY<-X=0ORb=0", "ambiguous"),
        ("b<-1\nY<-X=0 ORb=0", "ambiguous"),
        ("n<-2\nY<-X1DIVn", "may be an expression"),
        ("IFX=0THENb:=1ELSEb:=2END", "ambiguous"),
        ("notx <- 1\nY <- X1DIV2 + notx", "may be an expression"),
    ]);
}

#[test]
fn names_that_contain_keywords_stay_names() {
    for name in [
        "order", "note", "model", "android", "divisor", "notx", "mod2", "x1div2", "xory", "elsey",
    ] {
        all_give(
            &[4],
            "5",
            &[
                &format!("{name} <- X + 1\nY <- {name}"),
                &format!("Y <- X {name} <- Y + 1 Y <- {name}"),
            ],
        );
    }
    all_give(&[], "3", &["a:=1b:=2Y:=a+b"]);
}

#[test]
fn the_rest_of_an_expression_is_not_dropped() {
    all_refused(
        &[
            "WHILE X // 2 > 0\nX--\nEND",
            "Y <- X * (X + 1) // 2 + 1",
            "f(x)=x//2+1",
            "Y<-X//2 (3)",
            "Y<-X//2+X%2",
            "Y<-X//(X2+1)",
            "WHILE X-- DO\nY++\nEND",
            "IF X-- THEN\nY++\nEND",
            "Y<-X--1",
        ]
        .map(|text| (text, "ambiguous")),
    );
    all_refused(&[("f(x, y) = (x > 1) | (y > 1)", "write `or`")]);
}

#[test]
fn remarks_stay_comments() {
    for remark in [
        " // X1 + X2",
        " // 1-based",
        " // 0 or 1",
        " // 0 < X",
        " // 2 more to go",
        " // 2024-01-05",
        "//add one",
        "--done",
        "-- do nothing",
        " -- 1",
        " ; done",
        " ; add 1 to Y",
    ] {
        let text = format!("Y <- X + 1{remark}");
        all_give(&[4], "5", &[&text]);
        assert_eq!(read(&text).unwrap().warnings.to_string(), "", "{text}");
    }
}

#[test]
fn code_that_is_read_as_a_comment_gets_a_warning() {
    for text in [
        "x0 := x1; x0 + 1",
        "Y <- X; ++Y",
        "Y <- X; INC Y",
        "Y <- X; Y == 2",
        "Y <- X; FOR i = 1 TO 3 DO Y++ END",
        "f(x) = x; g(x) f(x) + 1",
    ] {
        all_give(&[4], "4", &[text]);
        let warnings = read(text).unwrap().warnings.to_string();
        assert!(warnings.contains("read as a comment"), "{text}");
    }
}

#[test]
fn jumps_reach_padded_labels_and_may_start_a_block() {
    all_give(
        &[1],
        "1",
        &[
            "GOTO M01\nY <- 5\nM1: Y++",
            "IF X = 0 THEN GOTO A; Y++ END\n[A] Y++",
            "LOOP X DO IF X = 0 THEN GOTO E; Y++ END",
        ],
    );
}
