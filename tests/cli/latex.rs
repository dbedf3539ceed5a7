//! `simeq translate --format latex`, compiled for real.

use std::io::{self, Write};
use std::process::Command;

use crate::support::Folder;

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

fn has_pdflatex() -> bool {
    let is_there = Command::new("pdflatex").arg("--version").output().is_ok();
    let is_ci = std::env::var("CI").is_ok_and(|value| value == "true");
    assert!(
        is_there || !is_ci,
        "CI needs pdflatex, from texlive-latex-base"
    );
    if !is_there {
        // Unlike `eprintln!`, this is shown for a test that passes.
        let note = b"skipped compiling LaTeX: there is no pdflatex\n";
        io::stderr().write_all(note).unwrap();
    }
    is_there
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
    if has_pdflatex() {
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
