//! One line of a register machine. It has no expressions, and `R1-->L2` is no comment, so the
//! other grammars' tokens would not do.

use crate::ir::Span;
use crate::ir::names::subscript_digit;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::limits::MAX_INPUT_INDEX;
use crate::syntax::text::Parse;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    rest: &'a str,
    /// Ends where the line does.
    whole: Span,
}

impl<'a> Line<'a> {
    /// The lines of a text, without their comments.
    pub fn all(text: &'a str, source: u32) -> impl Iterator<Item = Self> {
        let (mut next, mut in_comment) = (0, false);
        let lines = (1..).zip(text.split('\n')).map(move |(line, mut rest)| {
            let end = next + rest.len() as u32;
            next = end + 1;
            in_comment |= rest.trim_start().starts_with("/*");
            if in_comment {
                let after = rest.split_once("*/").map(|(_, after)| after);
                (in_comment, rest) = (after.is_none(), after.unwrap_or_default());
            }
            Self {
                rest,
                whole: Span {
                    source,
                    line,
                    start: end,
                    end,
                },
            }
        });
        lines.filter(|line| !line.is_over() && !{ *line }.eat(&[";"]))
    }

    pub fn is_over(&self) -> bool {
        let mut ahead = *self;
        ahead.eat(&["#", "//", "--", "%"]) || ahead.rest.is_empty()
    }

    /// Reads the first of these spellings that is here, in any letter case.
    pub fn eat(&mut self, spellings: &[&str]) -> bool {
        self.skip_layout();
        let is_here = |it: &&&str| {
            self.rest
                .get(..it.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(it))
        };
        let found = spellings.iter().find(is_here);
        self.rest = &self.rest[found.map_or(0, |it| it.len())..];
        found.is_some()
    }

    pub fn expect(&mut self, spellings: &[&str]) -> Parse<()> {
        match self.eat(spellings) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{}`", spellings[0]))),
        }
    }

    pub fn number(&mut self, what: &str) -> Parse<usize> {
        self.skip_layout();
        let digit = |c: char| subscript_digit(c).unwrap_or(c).to_digit(10);
        let digits = self.rest.chars().map_while(digit).map(|it| it as usize);
        let value = digits.reduce(|high, low| high.saturating_mul(10).saturating_add(low));
        let value = value.ok_or_else(|| self.expected(what))?;
        self.rest = self.rest.trim_start_matches(|c| digit(c).is_some());
        Ok(value)
    }

    /// The number of a register, which is at least `first`.
    pub fn register(&mut self, first: usize) -> Parse<usize> {
        let start = self.here();
        self.eat(&["R"]);
        match self.number("a register")? {
            number if (first..=MAX_INPUT_INDEX).contains(&number) => Ok(number),
            _ => {
                let message = format!("registers are numbered from {first} to {MAX_INPUT_INDEX}");
                Err(Problem::error(self.since(start), message))
            }
        }
    }

    pub fn here(&mut self) -> Span {
        self.skip_layout();
        Span {
            start: self.whole.end - self.rest.len() as u32,
            ..self.whole
        }
    }

    pub fn since(&self, start: Span) -> Span {
        Span {
            end: self.whole.end - self.rest.len() as u32,
            ..start
        }
    }

    pub fn expected(&mut self, what: &str) -> Problem {
        let span = self.here();
        Problem::error(
            span,
            match self.rest.trim_end() {
                "" => format!("expected {what}, but the line ends"),
                rest => format!("expected {what}, found {}", quoted(rest)),
            },
        )
    }

    /// Blanks, and the marks of LaTeX's scripts.
    fn skip_layout(&mut self) {
        let is_layout = |c: char| c.is_whitespace() || "_^{}$\u{200B}\u{FEFF}".contains(c);
        self.rest = self.rest.trim_start_matches(is_layout);
    }
}
