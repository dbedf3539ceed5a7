//! The grammar of bounded sums, products and quantifiers, and of searches.

use super::{Binder, BinderKind, Cursor, Expressions, Form, Name, Parse, Shape, Token};
use crate::ir::{Operator, Precedence};
use crate::syntax::diagnostic::Problem;

/// The first value and the one past the last, where they are given.
type Range<'a> = (Option<Form<'a>>, Option<Form<'a>>);

impl<'a> Expressions<'_, 'a> {
    /// Reads `sum z < y [e]`, `(∃z ≤ y) p`, `Σ_{z=1}^{y} e`, `mu(z, p)` and the like, if one is here.
    pub(super) fn binder(&mut self) -> Parse<Option<Form<'a>>> {
        let start = self.cursor.span;
        let is_prefix = self.cursor.token == Token::Open('(');
        let Some(kind) = self.binder_at(is_prefix) else {
            return Ok(None);
        };
        let mut opening = is_prefix.then(|| self.cursor.open());
        self.cursor.bump();
        if opening.is_none() {
            self.cursor.eat(Token::Underscore);
            opening = matches!(self.cursor.token, Token::Open(_)).then(|| self.cursor.open());
        }
        let variable = self.cursor.name("a variable")?;
        let (mut from, mut below) = self.range()?;
        if let Some(bracket) = opening.take_if(|_| matches!(self.cursor.token, Token::Close(_))) {
            self.cursor.close(bracket)?;
            if is_prefix && from.is_none() && below.is_none() {
                (from, below) = self.subscript_range()?;
            }
        }
        if from.is_some() && below.is_none() && self.cursor.eat(Token::Operator(Operator::Pow)) {
            below = Some(self.bound(Precedence::Operand)?.successor()?);
        }
        if below.is_none() && !matches!(kind, BinderKind::Least | BinderKind::Exists) {
            return Err(BinderKind::unbounded(self.cursor.since(start), variable));
        }
        let body = self.scoped_body(kind, variable, opening.is_some() && !is_prefix)?;
        let binder = Binder {
            kind,
            variable,
            from,
            below,
            body,
        };
        let mut form = Form::new(Shape::Binder(Box::new(binder)), self.cursor.since(start))?;
        if let Some(bracket) = opening {
            // The bracket turned out to hold more than the range: `(sum z < y [z] + 1)`.
            form = self.continued(form, Precedence::Or)?;
            form = self.with_cases(form)?;
            self.cursor.close(bracket)?;
            form.bracketed = true;
        }
        Ok(Some(form))
    }

    /// `sum` and `min` are also good names for functions and variables.
    fn binder_at(&self, is_prefix: bool) -> Option<BinderKind> {
        self.scope.as_ref()?;
        let word = if is_prefix {
            self.cursor.next()
        } else {
            *self.cursor
        };
        let kind = kind(&word).filter(|_| !self.in_scope(word.spelling()))?;
        let next = word.next();
        let binds = match next.token {
            Token::Word => next.keyword().is_none(),
            Token::Underscore => !is_prefix,
            Token::Open(_) if !is_prefix => {
                let variable = next.next();
                let has_range = matches!(
                    variable.next().token,
                    Token::Operator(Operator::Lt | Operator::Le) | Token::Equals
                );
                let is_mu = word.at_word(&["mu", "μ", "µ", "\\mu"])
                    && variable.next().token != Token::Open('(');
                variable.token == Token::Word
                    && !self.in_scope(variable.spelling())
                    && (has_range || is_mu)
            }
            _ => false,
        };
        binds.then_some(kind)
    }

    /// The bound of Davis's `(∃t)_{≤b}`, with or without its marks.
    fn subscript_range(&mut self) -> Parse<Range<'a>> {
        let is_marked = self.cursor.eat(Token::Underscore);
        if is_marked && self.cursor.token == Token::Open('{') {
            let opening = self.cursor.open();
            let range = self.range()?;
            return self.cursor.close(opening).map(|()| range);
        }
        match self.cursor.token {
            Token::Operator(Operator::Le) => self.range(),
            Token::Operator(Operator::Lt) if is_marked => self.range(),
            _ => Ok((None, None)),
        }
    }

    /// `< b`, `<= b`, `= a..b`, `= a to b`, `= a`, `>= a` or nothing.
    fn range(&mut self) -> Parse<Range<'a>> {
        if self.cursor.eat(Token::Operator(Operator::Lt)) {
            return Ok((None, Some(self.bound(Precedence::Sum)?)));
        }
        if self.cursor.eat(Token::Operator(Operator::Le)) {
            return Ok((None, Some(self.bound(Precedence::Sum)?.successor()?)));
        }
        let has_start = matches!(
            self.cursor.token,
            Token::Equals | Token::Operator(Operator::Ge)
        );
        if !self
            .cursor
            .bump_if(has_start || self.cursor.at_word(&["from"]))
        {
            return Ok((None, None));
        }
        let from = Some(self.bound(Precedence::Sum)?);
        if self
            .cursor
            .bump_if(self.cursor.token == Token::DotDot || self.cursor.at_word(&["to"]))
        {
            Ok((from, Some(self.bound(Precedence::Sum)?.successor()?)))
        } else {
            Ok((from, None))
        }
    }

    fn bound(&mut self, level: Precedence) -> Parse<Form<'a>> {
        let outside = std::mem::replace(&mut self.in_bound, true);
        let bound = self.at_least(level);
        self.in_bound = outside;
        bound
    }

    fn scoped_body(
        &mut self,
        kind: BinderKind,
        variable: Name<'a>,
        after_comma: bool,
    ) -> Parse<Form<'a>> {
        self.scope.get_or_insert_default().push(variable.text);
        let is_marked = matches!(self.cursor.token, Token::Colon | Token::Dot)
            || (after_comma && self.cursor.token == Token::Comma)
            || self.cursor.at_word(&["of"]);
        let body = if self.cursor.bump_if(is_marked) {
            self.cursor.continue_line();
            self.plain()
        } else if matches!(self.cursor.token, Token::Open('[' | '{')) {
            self.group()
        } else {
            self.unmarked_body(kind)
        };
        self.scope.get_or_insert_default().pop();
        body
    }

    /// A body with nothing to show where it ends. It must not matter to a reader.
    fn unmarked_body(&mut self, kind: BinderKind) -> Parse<Form<'a>> {
        let (level, doubtful) = match kind {
            BinderKind::Sum => (Precedence::Product, Precedence::Sum..=Precedence::Sum),
            BinderKind::Product => (Precedence::Power, Precedence::Sum..=Precedence::Product),
            _ => (Precedence::Comparison, Precedence::Or..=Precedence::And),
        };
        let first = self.at_least(Precedence::Operand)?;
        if first.bracketed && first.is_predicate() {
            return Ok(first);
        }
        let body = self.continued(first, level)?;
        match self.operator() {
            Some((_, next))
                if doubtful.contains(&next) && !(body.bracketed && next == Precedence::Sum) =>
            {
                let problem = Problem::error(
                    self.cursor.span,
                    "it is unclear whether the body ends before this operator",
                );
                Err(problem.help("put the body in square brackets, as in `sum z < y [z + 1]`"))
            }
            _ => Ok(body),
        }
    }
}

fn kind(word: &Cursor<'_>) -> Option<BinderKind> {
    Some(
        match word
            .spelling()
            .trim_start_matches('\\')
            .to_ascii_lowercase()
            .as_str()
        {
            "sum" | "Σ" | "∑" => BinderKind::Sum,
            "prod" | "product" | "Π" | "∏" => BinderKind::Product,
            "exists" | "∃" => BinderKind::Exists,
            "forall" | "all" | "∀" => BinderKind::ForAll,
            "mu" | "μ" | "µ" | "min" | "least" => BinderKind::Least,
            _ => return None,
        },
    )
}
