//! `simeq translate --format latex`, compiled for real.

use std::process::Command;

use crate::support::{Folder, has_tool};

const GREEK: &str = "φ(x, 0) = x\nφ(x, y + 1) = φ(x, y) + 1\nα(x) = φ(x, x)\n";
const AND: &str = "IF X1 ≥ 2 ∧ ¬(X2 = 0) GOTO E\nY ← ⟨X1, X2⟩ × 2\n";
const NAMES: &str = "ORACLE Ω_1(1)
DEF größe(é, à₁, ψ2, Жук, 数, 𝑎)
  Y ← é ∸ à₁ ÷ ψ2 ∨ Жук ⩽ 数 % 𝑎 ^ 2 ^ é
END
7: çñ ← größe(X1, 1, 2, 3, 4, Ω_1(X2))
[ζ] IF çñ ≠ 3 GOTO 7
Y ← çñ
";

/// A program whose one line, which translations quote, has all these characters in it.
fn quoting(characters: &[char]) -> String {
    format!("Y <- X1 /*{}*/ * X2\n", String::from_iter(characters))
}

#[test]
fn every_language_style_and_notation_compiles() {
    let folder = Folder::with(&[]);
    let latex = |source: &str, flags: &str| {
        let line = format!("translate - --format latex --timeout 300 {flags}");
        folder.pipe(source, &line).exits(0).stdout
    };
    let mut body = latex("", "--to s");
    for (source, targets) in [
        (GREEK, &["s", "loop", "while", "goto", "pr", "mu"][..]),
        (AND, &["s", "loop", "pr"]),
        (NAMES, &["goto", "while", "mu"]),
    ] {
        for to in targets {
            for style in ["strict", "readable"] {
                for notation in ["plain", "book", "schoening"] {
                    body += &latex(
                        source,
                        &format!("--to {to} --style {style} --notation {notation}"),
                    );
                }
            }
        }
    }
    folder.write("größe_#1.pr", GREEK);
    folder.write(
        "euclid.while",
        "WHILE X2 != 0 DO\né <- X1 % X2\nX1 <- X2\nX2 <- é\nEND\nY <- X1",
    );
    folder.write("bits.while", "WHILE X != 0 DO\nX <- X / 2\nY++\nEND");
    for command in [
        "check --formula 2*x1 größe_#1.pr",
        "check --formula gcd(x1,x2) euclid.while",
        "explain bits.while",
    ] {
        let proof = folder
            .simeq(&format!("{command} --proof --latex --timeout 300"))
            .exits(0)
            .stdout;
        assert!(proof.starts_with(r"\noindent\textbf{Proof.}"), "{proof}");
        body += &proof;
    }
    body += &latex(
        "LOOP X1\nZ <- Y\nIF Z < 9 THEN\nY <- Z2\nEND\nZ2 <- Z + 1\nEND",
        "--to pr --style readable",
    );
    let ranges = [' '..='~', '\u{a1}'..='ž', 'Α'..='ϵ', '←'..='≥', '₀'..='₉'];
    let characters: Vec<_> = ranges.into_iter().flatten().collect();
    for some in characters.chunks(24) {
        body += &latex(&quoting(some), "--to loop");
    }
    for expected in [
        r"{\varphi}(",
        r"$\land$",
        r"\a'{e}",
        "[U+0416]",
        r"$\backslash$",
    ] {
        assert!(body.contains(expected), "there is no {expected}");
    }
    assert!(body.is_ascii());
    if has_tool("pdflatex", "texlive-latex-base") {
        let document =
            format!("\\documentclass{{article}}\\begin{{document}}\n{body}\\end{{document}}\n");
        folder.write("all.tex", document);
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.args(["-interaction=batchmode", "-halt-on-error", "all.tex"]);
        let status = pdflatex
            .current_dir(folder.path(""))
            .output()
            .unwrap()
            .status;
        let log = folder.read("all.log");
        assert!(
            status.success() && !log.contains("Missing character"),
            "{log}"
        );
    }
}
