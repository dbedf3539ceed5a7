//! A proof's lines, as plain text or as LaTeX.

use std::fmt::{self, Display};

use crate::kernel::Side;
use crate::syntax::{expression_in_latex, text_in_latex};
use Piece::{Formula, Words};

/// A proof, line by line. It prints as plain text.
pub(crate) struct ProofText {
    pub(super) lines: Vec<Line>,
    pub notes: Vec<LoopNote>,
}

/// What a proof says of a loop, to be shown beside its line.
pub(crate) struct LoopNote {
    pub side: Side,
    pub line: u32,
    pub text: String,
}

/// Each `{}` in the words stands for one of the pieces, in order.
pub(super) struct Line {
    pub depth: usize,
    pub words: &'static str,
    pub pieces: Vec<Piece>,
}

pub(super) enum Piece {
    Words(String),
    Formula(String),
}

impl ProofText {
    pub fn latex(&self) -> String {
        let lines = self
            .lines
            .iter()
            .filter(|line| !line.words.is_empty())
            .map(|line| {
                let text = line.filled(text_in_latex, |formula| {
                    format!("${}$", expression_in_latex(formula))
                });
                format!(
                    "{{\\leftskip={}em\\noindent {text}\\par}}\n",
                    2 * line.depth
                )
            });
        format!(
            "\\noindent\\textbf{{Proof.}}\\par\n{}",
            lines.collect::<String>()
        )
    }
}

impl Display for ProofText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text =
            |line: &Line| "  ".repeat(line.depth) + &line.filled(str::to_owned, str::to_owned);
        self.lines
            .iter()
            .try_for_each(|line| writeln!(f, "{}", text(line)))
    }
}

impl Line {
    fn filled(&self, words: impl Fn(&str) -> String, formula: impl Fn(&str) -> String) -> String {
        let pieces = self.pieces.iter().map(|piece| match piece {
            Words(text) => words(text),
            Formula(text) => formula(text),
        });
        let pieces = pieces.chain([String::new()]);
        self.words
            .split("{}")
            .zip(pieces)
            .map(|(before, piece)| words(before) + &piece)
            .collect()
    }
}
