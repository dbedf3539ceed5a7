//! The spellings of the imperative languages.

use super::{all_give, all_refused, run, value};
use crate::syntax::{DecodeError, NoFiles, ReadOptions, decode, parse};
use crate::testing::program;

#[test]
fn symbols() {
    all_give(
        &[5],
        "4",
        &[
            "Y <- X - 1",
            "Y ← X − 1",
            "Y := X – 1",
            "Y = X ∸ 1",
            r"$Y \leftarrow X \dot{-} 1$",
            r"Y\gets X-·1",
            "y<-x1-1",
            "Y <- X_1 - 1",
            "Y <- x_{1} - 1",
            "Y <- X₁ - 1",
            "Y <- X01 - 1",
            "𝑌 ← 𝑋 − 1",
            "Y\u{a0}<-\u{202f}X\t-\u{200b} 1",
            "Y < - X - 1",
            "Y : = X - 1",
            "Y <- X\nY--",
            "Y <- X\nY --",
            "Y <- X; Y--; Y--; Y++",
            "Y <- X\nY -= 3\nY *= 1 + 1",
            "Y <- 9 DIV 2",
            "Y <- 9 mod X",
        ],
    );
    for sign in ["!=", "≠", "<>", "/=", "=/=", r"\neq", r"\ne"] {
        all_give(
            &[5],
            "0",
            &[
                &format!("IF X {sign} 0 GOTO E\nY++"),
                &format!("if x{sign}0goto e\ny++"),
            ],
        );
    }
}

#[test]
fn no_spaces_at_all() {
    all_give(
        &[3],
        "3",
        &[
            "[A]X<-X-1\nY<-Y+1\nIFX!=0GOTOA",
            "[A1]IFX1=0GOTOE\nX1←X1-1\nY←Y+1\nGOTOA1",
            "LOOPX1DOX0:=X0+1END",
            "WHILEX≠0DO\nX--\nY++\nEND",
            "loopx = x\ny = loopx",
        ],
    );
}

#[test]
fn operators_bind_and_total_as_defined() {
    for (expression, expected) in [
        ("2 + 3 * 4", "14"),
        ("2 ^ 3 ^ 2", "512"),
        ("2 * 3 ^ 2", "18"),
        ("10 - 3 - 2", "5"),
        ("1 - 2 + 3", "3"),
        ("3 + 1 - 2 + 1", "3"),
        ("7 * 3 / 2 * 2", "20"),
        ("7 / 0", "0"),
        ("7 % 0", "7"),
        ("0 ^ 0", "1"),
        ("1 + 1 = 2", "1"),
        ("not 1 = 2", "1"),
        ("not 0 and 0", "0"),
        ("1 or 0 and 0", "1"),
        ("2 and 3", "1"),
        ("(1 < 2) + (2 ≤ 2) + (2 >= 3)", "2"),
        ("!0 + 1", "2"),
        ("true + false", "1"),
        ("3! + |2 - 7|", "11"),
        ("<1, 2> + ⟨0, 1⟩", "11"),
        ("[2, 1] + (18)_2", "14"),
        ("(1 +\n 2\n)", "3"),
        ("1 +\n  2", "3"),
        ("1 # one\n  + 2\n  * 3", "7"),
    ] {
        all_give(&[], expected, &[&format!("Y <- {expression}")]);
    }
}

#[test]
fn labels() {
    for (label, jump) in [
        ("[A]", "A"),
        ("[a]:", "[A1]"),
        ("A_1:", "a"),
        ("M1 :", "m1"),
        ("007:", "7"),
        ("[top]\n", "TOP"),
        ("loop:", "loop"),
        ("[END]", "end"),
        ("7.", "7"),
        ("(7)", "7"),
        ("[B] [A]", "B"),
    ] {
        all_give(
            &[3],
            "3",
            &[&format!(
                "{label} X <- X - 1\nY <- Y + 1\nIF X != 0 GOTO {jump}"
            )],
        );
    }
    all_give(
        &[3],
        "4",
        &[
            "Z <- X (1)\nY <- Z + 1 (2)\nGOTO E (3)",
            "r <- X (1)\nY <- r (2)\nY++ (3)",
            "Y <- sqrt (16)",
            "DEF f(a)\nY <- a + 1\nEND\nY <- f (3)",
            "Y <- 4\nGO TO done\nY <- 0\ndone:",
        ],
    );
}

#[test]
fn blocks() {
    for end in [
        "END", "end;", "OD", "done", "ENDLOOP", "enddo", "END LOOP", "END.",
    ] {
        all_give(
            &[3],
            "3",
            &[
                &format!("LOOP X DO\nY++\n{end}"),
                &format!("loop(x) y++ {end}"),
            ],
        );
    }
    all_give(
        &[3],
        "3",
        &[
            "LOOP x1 begin x0 := x0 + 1 end",
            "begin\nwhile x1 <> 0 do\nbegin\nx1 := x1 - 1;\nx0 := x0 + 1\nend\nend.",
            "while (x != 0) { x--; y++; }",
            "WHILE X\nDO\nX--\nY++\nOD",
            "IF X = 0 THEN Y <- 1 ELSE Y <- 3 FI",
            "IF X = 0\nY <- 1\nELSIF X = 3\nY <- 3\nELSE\nY <- 2\nEND",
            "IF X = 0 THEN Y <- 1 ELSE IF X = 3 THEN Y <- 3 END END",
            "if (x == 0) { y = 1 }\nelse if (x == 1) { y = 2 } else { y = 3 }",
            "if x > 0 then begin y := 2 end else begin y := 1 end; y++",
            "if (x > 0) { if (x > 5) { y = 1 } } else { y = 2 }\ny += 3",
            "Y <- 3; STOP; Y <- 4",
            "done := x; stop := done; y := stop",
        ],
    );
}

#[test]
fn an_end_after_a_jump_closes_its_if_when_the_blocks_then_balance() {
    all_give(
        &[5],
        "2",
        &[
            "LOOP X DO Y++; IF Y = 2 THEN GOTO E END END",
            "LOOP X DO Y++; IF Y = 2 THEN GOTO E END",
            "LOOP X DO\nY++\nIF Y = 2 THEN GOTO E\nEND",
            "LOOP X DO\nY++\nIF Y = 2 THEN GOTO E\nEND\nEND",
            "LOOP X DO\nY++\nIF Y = 2 THEN\nGOTO E\nEND\nEND",
            "A: Y++; IF Y = 2 THEN GOTO E ELSE GOTO A END",
            "A: Y++; IF Y = 2 THEN GOTO E ELSE GOTO A",
        ],
    );
}

#[test]
fn jumps_among_blocks() {
    all_give(
        &[5],
        "3",
        &[
            "LOOP X\nZ++\nIF Z % 2 = 0 GOTO next\nY++\n[next]\nEND",
            "GOTO A\nWHILE Y < 3 DO\nZ++\n[A] Y++\nEND",
            "[A] LOOP X\nY++\nIF Y = 3 GOTO E\nGOTO A\nEND",
            "IF X THEN\nGOTO A\nY <- 9\n[A]\nELSE\nY <- 7\nEND\nY <- Y + 3",
        ],
    );
    all_refused(&[
        ("GOTO A\nLOOP X\n[A] Y++\nEND", "into the body of a `LOOP`"),
        (
            "LOOP X\n[A]\nEND\nLOOP X\nGOTO A\nEND",
            "into the body of a `LOOP`",
        ),
    ]);
}

#[test]
fn comments() {
    for comment in [
        "# Y <- 9",
        "// add one",
        "// once",
        "/* Y <- 9\nY <- 8 */",
        "-- X",
        "; add one to Y",
        "; - 1 for less",
        "; done",
        "; loop back",
        "; if X is zero, stop",
        "; note: see above",
        "; Y = the count",
        "; Y = 0 here",
        "; end of the copy",
        "; IF nothing is left",
        "; goto the top",
        "; it's (not /* code",
        "\n; Y <- 9",
    ] {
        all_give(
            &[],
            "2",
            &[&format!("[A] Y <- Y + 1 {comment}\nY <- Y + 1")],
        );
    }
    all_give(
        &[2],
        "2",
        &[
            "LOOP X -- twice\nY++ -- up\nEND-- of it",
            "/*\nf(x) = 1\n*/ y = 1; y = y + 1; so y is 2",
        ],
    );
}

#[test]
fn doubtful_text_is_refused() {
    all_refused(&[
        ("Y <- X // 2", "ambiguous"),
        ("Y <- X // X2;", "ambiguous"),
        ("Y <- X // n\nn <- 2", "ambiguous"),
        ("IF X // 2 = 0 THEN\nY++\nEND", "ambiguous"),
        ("IF X # X2 THEN\nY++\nEND", "ambiguous"),
        ("WHILE X-- > 0 DO\nY++\nEND", "ambiguous"),
        ("Y <- X--;", "ambiguous"),
        ("Y <- X\n--Y", "ambiguous"),
        ("[A] --X\nY++", "ambiguous"),
        ("y = x = 0", "ambiguous"),
        ("Y <- [X]", "ambiguous"),
        ("Y <- x[2]", "no arrays"),
        ("Y <- 1 < X < 3", "do not chain"),
        ("x0 := 1; x0 := x0 +* 2", "expected a value"),
        ("y = 1; y = 2y", "not an instruction"),
        ("Y <- 1; GOTO", "expected a label"),
        ("Y <- 1; if X thn Y <- 2 end", "not an instruction"),
        ("Y <- 1.5", "found `.`"),
        ("Y <- X +\nZ <- 1", "expected a value"),
        ("Y++\nIF X != 0 GOTO 1", "does not count lines"),
        ("IF X THEN\nY++\nELSE:\nY--\nEND", "is a label"),
        ("IF X THEN Y++\nY++", "no `END`"),
        ("{ y = x }", "braces"),
        ("IF X THEN RETURN X END\nY <- 5", "not reached"),
    ]);
}

#[test]
fn the_output_is_the_flag_then_return_then_x0_then_y() {
    all_give(
        &[],
        "1",
        &[
            "y := 2; x_0 := 1",
            "x0 := 2; r := 1; return r",
            "RETURN 3 - 2",
            "IF X THEN RETURN X END\nRETURN Z + 1",
        ],
    );
    let options = ReadOptions {
        conventions: Vec::new(),
        inputs: Some(vec!["b".into(), "A".into()]),
        output: Some("d".into()),
        from: None,
    };
    let parsed = parse("test", "d := a - b + x1; return a", &options, &NoFiles).unwrap();
    assert_eq!(value(&parsed.program, &[2, 9]), "7");
    let errors = parse("test", "Y <- a", &options, &NoFiles).unwrap_err();
    assert!(errors.to_string().contains("`d` is not a variable"));
}

#[test]
fn functions() {
    all_give(
        &[3],
        "6",
        &[
            "Y <- twice(X)\nDEF twice(a)\nY <- a + a\nEND",
            "DEF f(a)\nZ <- Z + a\nY <- Y + Z\nEND\nY <- f(X) + F(X)",
            "DEF f(a)\nY <- a\nGOTO E\nY <- 0\nEND\nY <- f(X)\n[E] Y <- Y * 2",
            "DEF f(x, y) x0 := x * y END\nx0 := f(x1, 2)",
            "DEF f() { return 6 }\nY <- f()",
            "DEF min(a, b)\nY <- a + b\nEND\nY <- min(X, X)",
            "ORACLE g(2)\nY <- g(X, X) + 6",
        ],
    );
    all_give(
        &[],
        "undefined",
        &[
            "DEF first(a, b)\nY <- a\nEND\nY <- first(1, psub(0, 1))",
            "Y <- 0 and psub(0, 1)",
        ],
    );
}

#[test]
fn a_step_is_one_instruction_as_written() {
    for (text, steps) in [
        ("LOOP X\nY++\nEND", 7u32),
        ("WHILE X != 0 DO\nX--\nEND", 7),
        ("IF X THEN\nSKIP\nELSE\nSKIP\nEND\nY <- gcd(X, 6)\nHALT", 4),
        ("IF X THEN GOTO A END\n[A]", 1),
        ("r <- X\nreturn r", 1),
    ] {
        assert_eq!(
            run(&program(text), &[3]).steps,
            Some(steps.into()),
            "{text}"
        );
    }
}

#[test]
fn encodings_and_line_ends() {
    let text = "# é\nY <- X – 1\nY <- Y + Y\n";
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{text}");
    for bytes in [
        text.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "\u{2028}").into(),
        [b"# \xe9\n", text.as_bytes(), b"\x1a"].concat(),
    ] {
        all_give(&[5], "8", &[&decode(&bytes).unwrap()]);
    }
    assert_eq!(
        decode(b"\x7fELF\x02\x01\x01\0\0\0\0"),
        Err(DecodeError::Binary)
    );
    assert_eq!(
        decode(b"\xff\xfeY\0 "),
        Err(DecodeError::Malformed("UTF-16LE"))
    );
}
