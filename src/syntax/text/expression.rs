//! The grammar of expressions.

use super::{Callee, Cases, Cursor, Form, Indexed, Keyword, Name, Parse, Shape, Token};
use crate::ir::{Operator, Precedence, Span};
use crate::limit::deeper;
use crate::syntax::diagnostic::Problem;
use crate::syntax::limits::MAX_NESTING;

/// A longer run of one associative operator becomes a balanced tree, to stay shallow.
const LONGEST_CHAIN: usize = 64;

pub(in crate::syntax) struct Expressions<'c, 'a> {
    pub(super) cursor: &'c mut Cursor<'a>,
    /// The variables in scope, in an equation. Instructions have none of the equations' notations.
    pub(super) scope: Option<Vec<&'a str>>,
    /// In the bound of `sum z < y (z + 1)`, a variable before a bracket is no call.
    pub(super) in_bound: bool,
    pub(super) in_bars: bool,
    /// Whether an `=` outside all brackets ends the expression.
    is_member: bool,
    depth: usize,
}

impl<'c, 'a> Expressions<'c, 'a> {
    pub fn in_instruction(cursor: &'c mut Cursor<'a>) -> Self {
        Self {
            cursor,
            scope: None,
            in_bound: false,
            in_bars: false,
            is_member: false,
            depth: 0,
        }
    }

    pub fn in_equation(cursor: &'c mut Cursor<'a>, variables: Vec<&'a str>) -> Self {
        Self {
            scope: Some(variables),
            ..Self::in_instruction(cursor)
        }
    }

    pub fn into_variables(self) -> Vec<&'a str> {
        self.scope.unwrap_or_default()
    }

    /// An expression that does not end in `if … else …`.
    pub fn plain(&mut self) -> Parse<Form<'a>> {
        self.at_least(Precedence::Or)
    }

    /// Like [`Self::plain`], for one of the members of `a = b = c`.
    pub fn member(&mut self) -> Parse<Form<'a>> {
        self.is_member = true;
        let member = self.plain();
        self.is_member = false;
        member
    }

    pub fn expression(&mut self) -> Parse<Form<'a>> {
        let value = self.plain()?;
        self.with_cases(value)
    }

    /// Reads on from a value, over any `if … else …`.
    pub(super) fn with_cases(&mut self, value: Form<'a>) -> Parse<Form<'a>> {
        if self.scope.is_none() || !self.cursor.eat_keyword(Keyword::If) {
            return Ok(value);
        }
        let start = value.span;
        let condition = self.plain()?;
        if self.cursor.token == Token::Comma && self.cursor.next().keyword() == Some(Keyword::Else)
        {
            self.cursor.bump();
        }
        self.otherwise(start, condition, value)
    }

    /// Expressions between brackets, with commas between them. The cursor is at the bracket.
    pub fn list(&mut self) -> Parse<Vec<Form<'a>>> {
        let outside = (self.in_bound, self.in_bars);
        (self.in_bound, self.in_bars) = (false, false);
        let opening = self.cursor.open();
        let mut forms = Vec::new();
        while !matches!(self.cursor.token, Token::Close(_))
            && (forms.is_empty() || self.cursor.eat(Token::Comma))
        {
            forms.push(self.expression()?);
        }
        self.cursor.close(opening)?;
        (self.in_bound, self.in_bars) = outside;
        Ok(forms)
    }

    pub(super) fn at_least(&mut self, level: Precedence) -> Parse<Form<'a>> {
        self.nested(|this| {
            let first = this.prefixed(level)?;
            this.continued(first, level)
        })
    }

    /// Reads on from a first operand, over the operators that bind at least as tightly as `level`.
    pub(super) fn continued(&mut self, mut left: Form<'a>, level: Precedence) -> Parse<Form<'a>> {
        let mut compared = false;
        loop {
            if level <= Precedence::Product && self.at_factor_of(&left) {
                left = Form::binary(Operator::Mul, left, self.at_least(Precedence::Power)?)?;
            }
            if self.is_member && self.depth == 1 && self.cursor.token == Token::Equals {
                return Ok(left);
            }
            self.join_operator_line();
            let Some((operator, own)) = self.operator().filter(|&(_, own)| own >= level) else {
                return Ok(left);
            };
            if own == Precedence::Comparison && std::mem::replace(&mut compared, true) {
                let problem = Problem::error(self.cursor.span, "comparisons do not chain");
                let may_be_working = self.scope.is_some() && self.cursor.token == Token::Equals;
                return Err(problem.help(match may_be_working {
                    true => "if this is working, `--convention working` takes the last member as the definition",
                    false => "write `a < b and b < c`",
                }));
            }
            left = if self.cursor.token == Token::Bar {
                let (start, bar) = (left.span, self.cursor.span);
                let arguments = vec![left, self.right_operand(operator)?];
                if arguments.iter().any(Form::is_predicate) {
                    let problem =
                        Problem::error(bar, "`|` means \"divides\", and cannot join conditions");
                    return Err(problem.help("write `or`"));
                }
                self.call(Callee::Prelude("divides"), arguments, start)?
            } else if operator == Operator::Add && self.at_negative_constant() {
                self.cursor.bump();
                Form::binary(Operator::Sub, left, self.right_operand(Operator::Sub)?)?
            } else if matches!(
                operator,
                Operator::Add | Operator::Mul | Operator::And | Operator::Or
            ) {
                self.run_of(operator, left)?
            } else {
                Form::binary(operator, left, self.right_operand(operator)?)?
            };
        }
    }

    pub(super) fn operator(&self) -> Option<(Operator, Precedence)> {
        use Operator::*;
        let operator = match (self.cursor.token, self.cursor.keyword()) {
            (Token::Operator(operator), _) => operator,
            (Token::Equals, _) => Eq,
            (Token::Bar, _) if !self.in_bars => Eq,
            (_, Some(Keyword::And)) => And,
            (_, Some(Keyword::Or)) => Or,
            (_, Some(Keyword::Div)) => Div,
            (_, Some(Keyword::Mod)) => Rem,
            _ => return None,
        };
        Some((operator, operator.precedence()))
    }

    /// One expression between brackets. The cursor is at the bracket.
    pub(super) fn group(&mut self) -> Parse<Form<'a>> {
        let start = self.cursor.span;
        let Ok([mut inside]) = <[_; 1]>::try_from(self.list()?) else {
            return Err(Problem::error(
                self.cursor.since(start),
                "expected one expression between these brackets",
            ));
        };
        inside.bracketed = true;
        inside.span = self.cursor.since(start);
        Ok(inside)
    }

    pub(super) fn in_scope(&self, name: &str) -> bool {
        self.scope.iter().flatten().any(|known| *known == name)
    }

    /// Whether the `k` of `2k` or the bracket of `2(k + 1)` is here, in an equation.
    fn at_factor_of(&self, left: &Form<'a>) -> bool {
        matches!(left.shape, Shape::Number(_))
            && self.scope.is_some()
            && !(left.bracketed || self.in_bound)
            && self.cursor.gap().is_empty()
            && (self.cursor.token == Token::Open('(') || self.in_scope(self.cursor.spelling()))
    }

    /// Whether `+ -2` ends the sum. Before a further term, it would matter that `-` stops at 0.
    fn at_negative_constant(&self) -> bool {
        let mut ahead = self.cursor.next();
        ahead.eat(Token::Operator(Operator::Sub))
            && ahead.eat(Token::Number)
            && !matches!(ahead.token, Token::Operator(it) if it.precedence() >= Precedence::Sum)
    }

    /// Moves to an operator that starts the next line, if that continues this one.
    fn join_operator_line(&mut self) {
        use Operator::*;
        let mut ahead = *self.cursor;
        ahead.continue_line();
        if matches!(
            ahead.token,
            Token::Operator(Add | Sub | Mul | Div | And | Or)
        ) && ahead.next().token != ahead.token
        {
            *self.cursor = ahead;
        }
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Parse<Form<'a>>) -> Parse<Form<'a>> {
        if self.depth > MAX_NESTING {
            return Err(Form::too_deep(self.cursor.span));
        }
        self.depth += 1;
        let form = deeper(|| read(self));
        self.depth -= 1;
        form
    }

    /// Reads the operator that the cursor is at, and what follows it.
    fn right_operand(&mut self, operator: Operator) -> Parse<Form<'a>> {
        let sign = self.cursor.take();
        self.cursor.continue_line();
        let operand = self.at_least(operator.operand_precedences().1)?;
        if sign.text == "&" && !operand.is_predicate() && !matches!(operand.shape, Shape::Call(..))
        {
            let problem =
                Problem::error(sign.span, "`&` joins conditions, and does not work on bits");
            return Err(problem.help("write `and`, or `x % 2` for the last bit"));
        }
        Ok(operand)
    }

    fn run_of(&mut self, operator: Operator, first: Form<'a>) -> Parse<Form<'a>> {
        let second = self.right_operand(operator)?;
        let mut operands = Vec::new();
        while self.operator() == Some((operator, operator.precedence())) {
            operands.push(self.right_operand(operator)?);
        }
        joined(operator, Form::binary(operator, first, second)?, operands)
    }

    fn prefixed(&mut self, level: Precedence) -> Parse<Form<'a>> {
        let start = self.cursor.span;
        let is_word =
            self.cursor.keyword() == Some(Keyword::Not) && !self.cursor.next().at_separator();
        let operand = if is_word || self.cursor.token == Token::Not {
            self.cursor.bump();
            self.at_least(if level > Precedence::Not {
                Precedence::Operand
            } else {
                Precedence::Not
            })?
        } else if self.cursor.eat(Token::Bang) {
            self.at_least(Precedence::Operand)?
        } else {
            let operand = self.operand()?;
            return self.suffixed(operand);
        };
        Form::new(Shape::Not(Box::new(operand)), self.cursor.since(start))
    }

    /// `x!`, `x'` and `(x)_i`.
    fn suffixed(&mut self, mut form: Form<'a>) -> Parse<Form<'a>> {
        while self.cursor.gap().is_empty() {
            let start = form.span;
            form = if self.cursor.eat(Token::Bang) {
                self.call(Callee::Prelude("fact"), vec![form], start)?
            } else if self.scope.is_some() && self.cursor.eat(Token::Prime) {
                form.successor()?
            } else if form.bracketed && self.cursor.spelling().starts_with('_') {
                self.cursor.advance(1);
                let index = self.nested(Self::operand)?;
                self.call(Callee::Prelude("elem"), vec![form, index], start)?
            } else {
                break;
            };
        }
        Ok(form)
    }

    fn operand(&mut self) -> Parse<Form<'a>> {
        let start = self.cursor.span;
        if let Some(binder) = self.binder()? {
            return Ok(binder);
        }
        match self.cursor.token {
            Token::Number => Ok(Form::number(self.cursor.number()?, start)),
            Token::Word if self.scope.is_some() && self.cursor.keyword() == Some(Keyword::If) => {
                self.cursor.bump();
                self.conditional(start)
            }
            Token::Word => self.named(),
            Token::Open('(' | '{' | '⌊') => self.group(),
            Token::Open('[') => self.sequence(),
            Token::Open('⌈') => self.ceiling(),
            Token::Open('⟨') => {
                let arguments = self.list()?;
                self.call(Callee::Prelude("pair"), arguments, start)
            }
            Token::Operator(Operator::Lt) => self.ascii_pair(),
            Token::Bar => self.distance(),
            Token::Operator(Operator::Sub) => Err(self
                .cursor
                .expected("a value")
                .help("there are no negative numbers")),
            _ => Err(self.cursor.expected("a value")),
        }
    }

    fn named(&mut self) -> Parse<Form<'a>> {
        let start = self.cursor.span;
        if self.scope.is_some() {
            let mut ahead = *self.cursor;
            if let Some(indexed) =
                Indexed::read(&mut ahead).filter(|_| ahead.token == Token::Open('('))
            {
                *self.cursor = ahead;
                let arguments = self.list()?;
                return self.call(Callee::Indexed(indexed), arguments, start);
            }
        }
        let name = self.cursor.take();
        if let Some(index) = self.prime_index(name)? {
            return self.call(Callee::Prelude("nthprime"), vec![index], start);
        }
        let is_numbered = || !self.cursor.gap().is_empty() && self.cursor.at_line_number();
        if self.cursor.token != Token::Open('(')
            || ((self.in_bound || is_numbered()) && self.in_scope(name.text))
        {
            return Ok(Form::name(name));
        }
        let arguments = self.list()?;
        self.call(Callee::Named(name), arguments, start)
    }

    /// The index of Davis's `p_{i + 1}`, or in an equation of `p_i`.
    fn prime_index(&mut self, name: Name<'a>) -> Parse<Option<Form<'a>>> {
        if name.text == "p" && self.cursor.eat(Token::Underscore) {
            return self.nested(Self::operand).map(Some);
        }
        let index = name.text.strip_prefix("p_").filter(|index| {
            self.in_scope(index)
                && !self.in_scope(name.text)
                && self.cursor.token != Token::Open('(')
        });
        Ok(index.map(|text| Form::name(Name { text, ..name })))
    }

    /// `if c then a else b`, after the `if`.
    fn conditional(&mut self, start: Span) -> Parse<Form<'a>> {
        let condition = self.plain()?;
        *self.cursor = self.cursor.past_lines();
        if !self.cursor.eat_keyword(Keyword::Then) {
            return Err(self.cursor.expected("`then`"));
        }
        self.cursor.continue_line();
        let value = self.plain()?;
        *self.cursor = self.cursor.past_lines();
        self.otherwise(start, condition, value)
    }

    fn otherwise(&mut self, start: Span, condition: Form<'a>, value: Form<'a>) -> Parse<Form<'a>> {
        let otherwise = if self.cursor.eat_keyword(Keyword::ElseIf) {
            self.nested(|this| this.conditional(start))?
        } else if self.cursor.eat_keyword(Keyword::Else) {
            self.cursor.continue_line();
            self.nested(Self::expression)?
        } else {
            return Err(self.cursor.expected("`else`"));
        };
        let cases = Cases {
            guarded: vec![(condition, value)],
            otherwise: Some(Box::new(otherwise)),
        };
        Form::new(Shape::Cases(cases), self.cursor.since(start))
    }

    pub(super) fn call(
        &self,
        callee: Callee<'a>,
        arguments: Vec<Form<'a>>,
        start: Span,
    ) -> Parse<Form<'a>> {
        Form::new(Shape::Call(callee, arguments), self.cursor.since(start))
    }
}

pub(super) fn joined<'a>(
    operator: Operator,
    first: Form<'a>,
    mut rest: Vec<Form<'a>>,
) -> Parse<Form<'a>> {
    if rest.len() > LONGEST_CHAIN {
        let later = rest.split_off(rest.len() / 2);
        if let Some(middle) = rest.pop() {
            return Form::binary(
                operator,
                joined(operator, first, rest)?,
                joined(operator, middle, later)?,
            );
        }
    }
    rest.into_iter()
        .try_fold(first, |left, right| Form::binary(operator, left, right))
}
