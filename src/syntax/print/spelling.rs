//! The symbols of each notation.

use std::borrow::Cow;

use super::latex;
use crate::ir::Operator;

#[derive(Clone, Copy, Default)]
pub(super) struct Spelling {
    /// `←` and `≠` in place of ASCII.
    pub symbols: bool,
    /// `:=`, semicolons and labels with a colon.
    pub schoening: bool,
    /// Everything is written for LaTeX's maths mode.
    pub latex: bool,
}

impl Operator {
    /// Its plain spelling.
    pub(crate) fn symbol(self) -> &'static str {
        Spelling::default().operator(self)
    }
}

impl Spelling {
    pub fn arrow(self) -> &'static str {
        self.pick("<-", "←", r"\leftarrow")
    }

    pub fn assignment(self) -> &'static str {
        if self.schoening { ":=" } else { self.arrow() }
    }

    pub fn operator(self, operator: Operator) -> &'static str {
        match operator {
            Operator::Add => "+",
            Operator::Sub => "-",
            Operator::Mul => self.pick("*", "*", r"\cdot"),
            Operator::Div => "/",
            Operator::Rem => self.pick("%", "%", r"\bmod"),
            Operator::Pow => "^",
            Operator::Eq => "=",
            Operator::Ne => self.pick("!=", "≠", r"\neq"),
            Operator::Lt => "<",
            Operator::Le => self.pick("<=", "<=", r"\leq"),
            Operator::Gt => ">",
            Operator::Ge => self.pick(">=", ">=", r"\geq"),
            Operator::And => self.pick("and", "and", r"\land"),
            Operator::Or => self.pick("or", "or", r"\lor"),
        }
    }

    pub fn not(self) -> &'static str {
        self.pick("not", "not", r"\lnot")
    }

    pub fn keyword(self, word: &str) -> Cow<'_, str> {
        if self.latex {
            format!(r"\mathop{{\mbox{{{word}}}}}\,").into()
        } else {
            word.into()
        }
    }

    /// In LaTeX, trailing digits become a subscript.
    pub fn name(self, name: &str) -> Cow<'_, str> {
        if !self.latex {
            return name.into();
        }
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let index = &name[stem.len()..];
        let mut letters = stem.chars();
        let mut text = match (letters.next(), letters.next()) {
            (None, _) => return name.into(),
            (Some(letter), None) if letter.is_ascii_alphabetic() => stem.to_owned(),
            (Some(letter), second) => match latex::symbol(letter).filter(|_| second.is_none()) {
                Some(symbol) => format!("{{{symbol}}}"),
                None => format!(r"\textit{{{}}}", latex::escape(stem)),
            },
        };
        if !index.is_empty() {
            text += &format!("_{{{index}}}");
        }
        text.into()
    }

    pub fn label(self, label: &str) -> String {
        let name = self.name(label);
        match (self.schoening, self.latex) {
            (true, true) => format!("{name}{{:}}"),
            (true, false) => format!("{name}:"),
            (false, _) => format!("[{name}]"),
        }
    }

    pub fn pick(self, plain: &'static str, book: &'static str, tex: &'static str) -> &'static str {
        match (self.latex, self.symbols) {
            (true, _) => tex,
            (false, true) => book,
            (false, false) => plain,
        }
    }
}
