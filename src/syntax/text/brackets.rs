//! Notations that enclose their operands: `[a, b]`, `[a > b]`, `<x, y>`, `|x - y|` and `⌈a / b⌉`.

use super::expression::joined;
use super::{Callee, Expressions, Form, Name, Parse, Shape, Token};
use crate::ir::{Operator, Precedence};
use crate::syntax::diagnostic::Problem;

impl<'a> Expressions<'_, 'a> {
    /// `[a, b, c]`, the code of a sequence, or `[a > b]`, which is 1 or 0.
    pub(super) fn sequence(&mut self) -> Parse<Form<'a>> {
        let start = self.cursor.span;
        let mut elements = self.list()?;
        let span = self.cursor.since(start);
        if elements.len() == 1
            && let Some(mut truth) = elements.pop_if(|only| only.is_predicate())
        {
            (truth.bracketed, truth.span) = (true, span);
            return Ok(truth);
        }
        if elements.len() == 1 {
            let problem = Problem::error(
                span,
                "`[a]` is ambiguous: it may be `a`, or the code of a sequence",
            );
            return Err(problem.help("write `(a)` or `2 ^ a`"));
        }
        let powers = (1u32..).zip(elements).map(|(place, element)| {
            let prime = self.call(
                Callee::Prelude("nthprime"),
                vec![Form::number(place, span)],
                start,
            )?;
            Form::binary(Operator::Pow, prime, element)
        });
        joined(
            Operator::Mul,
            Form::number(1u32, span),
            powers.collect::<Parse<_>>()?,
        )
    }

    /// `<x, y>`.
    pub(super) fn ascii_pair(&mut self) -> Parse<Form<'a>> {
        let start = self.cursor.take().span;
        let left = self.at_least(Precedence::Sum)?;
        self.cursor
            .expect(Token::Comma, "the comma of a pair `<x, y>`")?;
        let right = self.at_least(Precedence::Sum)?;
        self.cursor
            .expect(Token::Operator(Operator::Gt), "the `>` that ends the pair")?;
        self.call(Callee::Prelude("pair"), vec![left, right], start)
    }

    /// `|x - y|`. Between the bars, a sum may go below 0.
    pub(super) fn distance(&mut self) -> Parse<Form<'a>> {
        let start = self.cursor.take().span;
        let outside = std::mem::replace(&mut self.in_bars, true);
        let mut rest = self.at_least(Precedence::Sum)?;
        self.in_bars = outside;
        self.cursor.expect(Token::Bar, "the closing `|`")?;
        let span = self.cursor.since(start);
        let (mut added, mut taken) = (Vec::new(), Vec::new());
        while subtracts(&rest) && (!rest.bracketed || taken.is_empty() && added.is_empty()) {
            match rest.shape {
                Shape::Binary(operator @ (Operator::Add | Operator::Sub), left, right) => {
                    if operator == Operator::Add {
                        &mut added
                    } else {
                        &mut taken
                    }
                    .push(*right);
                    rest = *left;
                }
                _ => break,
            }
        }
        // A `-` inside a term could be meant to go below 0, and a `∸` among several is meant not to.
        let text = self.cursor.slice(span);
        let is_cut_off = ["∸", "dot", "-·", "-.", "\u{307}"]
            .iter()
            .any(|sign| text.contains(sign));
        let is_clear = !(added.iter().chain(&taken).chain([&rest]).any(subtracts)
            || is_cut_off && added.len() + taken.len() > 1);
        let Some(first_taken) = taken.pop().filter(|_| is_clear) else {
            return Err(Problem::error(
                span,
                "expected one difference between the bars, as in `|x - y|`",
            ));
        };
        let sides = vec![
            joined(Operator::Add, rest, added)?,
            joined(Operator::Add, first_taken, taken)?,
        ];
        self.call(Callee::Prelude("absdiff"), sides, start)
    }

    pub(super) fn ceiling(&mut self) -> Parse<Form<'a>> {
        let name = Name {
            text: "⌈",
            span: self.cursor.span,
        };
        let arguments = self.list()?;
        self.call(Callee::Named(name), arguments, name.span)
    }
}

fn subtracts(form: &Form<'_>) -> bool {
    form.parts()
        .any(|part| matches!(part.shape, Shape::Binary(Operator::Sub, ..)))
}
