//! The grammar of the lines of a file of recursive functions.

use super::combinator::{Combinator, CombinatorKind, Scheme};
use super::local::{starts_where, variables, with_locals};
use crate::ir::Span;
use crate::syntax::diagnostic::{Problem, Problems};
use crate::syntax::text::{
    Cases, CodeLikeComment, Cursor, Declaration, Expressions, Form, Keyword, Name, Parse, Shape,
    Token,
};

pub(super) enum Clause<'a> {
    Declaration(Declaration<'a>),
    /// `f = f5 <- …` gives one step two names.
    Step(Vec<Name<'a>>, Combinator<'a>),
    /// One equation, after those of its `where`.
    Equations(Vec<Equation<'a>>),
    /// A definition of this name that could not be read.
    Broken(Name<'a>),
}

#[derive(Clone, Debug)]
pub(super) struct Equation<'a> {
    pub name: Name<'a>,
    /// The left side.
    pub head: Name<'a>,
    pub patterns: Vec<Form<'a>>,
    pub value: Form<'a>,
    /// The members before the last, where working is shown.
    pub working: Vec<Form<'a>>,
    whole: Name<'a>,
}

impl<'a> Equation<'a> {
    /// The equation `name(inputs) = …`, of which only the right side is written.
    pub fn of_value(name: Name<'a>, inputs: &[&'a str], cursor: &mut Cursor<'a>) -> Parse<Self> {
        let head = Name { text: "", ..name };
        let patterns = variables(inputs, name.span).collect();
        Self::after_head(name, head, patterns, &[], cursor)
    }

    /// Reads the right side, which may also use the `outer` variables.
    fn after_head(
        name: Name<'a>,
        head: Name<'a>,
        patterns: Vec<Form<'a>>,
        outer: &[&'a str],
        cursor: &mut Cursor<'a>,
    ) -> Parse<Self> {
        let own = patterns.iter().flat_map(Form::free_names);
        let mut working = Vec::new();
        let value = Value {
            working: &mut working,
            cursor,
            head: head.text,
            variables: own.chain(outer.iter().copied()).collect(),
        }
        .read()?;
        let span = cursor.since(name.span);
        let text = cursor.slice(span);
        Ok(Self {
            name,
            head,
            patterns,
            value,
            working,
            whole: Name { text, span },
        })
    }

    /// The variables on the left side.
    pub fn parameters(&self) -> impl Iterator<Item = &'a str> {
        self.patterns.iter().flat_map(Form::free_names)
    }

    pub fn span(&self) -> Span {
        self.whole.span
    }

    /// A part of the equation as it is written.
    pub fn spelling(&self, part: Span) -> &'a str {
        let start = self.whole.span.start;
        &self.whole.text[(part.start - start) as usize..(part.end - start) as usize]
    }
}

pub(super) fn clauses<'a>(mut cursor: Cursor<'a>, problems: &mut Problems) -> Vec<Clause<'a>> {
    let mut clauses = Vec::new();
    loop {
        cursor = cursor.past_lines();
        let start = cursor;
        match cursor.token {
            Token::End => return clauses,
            Token::Semicolon if starts_definition(cursor.next()) => cursor.bump(),
            Token::Semicolon => {
                if resembles_equation(cursor.next()) {
                    let message = "the text after this `;` is read as a comment, since it is not a definition";
                    let problem = Problem::warning(cursor.next().span, message);
                    problems.add(problem.help("start it with `#` if it is a comment"));
                }
                cursor.skip_line();
            }
            _ => match clause(&mut cursor)
                .and_then(|clause| end_of_clause(&mut cursor).map(|()| clause))
            {
                Ok(clause) => clauses.push(clause),
                Err(problem) => {
                    problems.add(problem);
                    clauses.push(Clause::Broken(Name {
                        text: start.spelling(),
                        span: start.span,
                    }));
                    cursor = next_definition(start, cursor);
                }
            },
        }
    }
}

fn clause<'a>(cursor: &mut Cursor<'a>) -> Parse<Clause<'a>> {
    if Declaration::starts(cursor) {
        return Declaration::read(cursor).map(Clause::Declaration);
    }
    let is_term = Scheme::of(cursor.spelling()).is_some() && !starts_definition(*cursor);
    if cursor.next().token == Token::Open('(') && !is_term {
        return with_locals(equation(cursor, &[])?, cursor).map(Clause::Equations);
    }
    let mut as_constant = *cursor;
    let may_be_constant = cursor.next().token == Token::Equals;
    let step = step(cursor);
    let is_whole =
        step.is_ok() && cursor.token != Token::Open('(') && end_of_clause(&mut { *cursor }).is_ok();
    // `answer = times(6, 7)` is an equation with no arguments.
    if may_be_constant
        && !is_whole
        && !step
            .as_ref()
            .is_ok_and(|(_, term)| term.is_numbered_at(cursor))
        && let Ok(constant) = equation(&mut as_constant, &[])
        && as_constant.at_separator()
    {
        *cursor = as_constant;
        return Ok(Clause::Equations(vec![constant]));
    }
    let (names, term) = step?;
    if cursor.at_line_number() && !term.is_numbered_at(cursor) {
        let problem = Problem::error(
            cursor.span,
            "a step of a derivation cannot apply a function to a number",
        );
        return Err(problem.help("write `#` before a line number"));
    }
    Ok(Clause::Step(names, term))
}

fn step<'a>(cursor: &mut Cursor<'a>) -> Parse<(Vec<Name<'a>>, Combinator<'a>)> {
    let mut names = Vec::new();
    cursor.join_primes();
    while cursor.token == Token::Word && is_defining(cursor.next()) {
        names.push(cursor.take());
        cursor.bump();
        cursor.continue_line();
    }
    let term = Combinator::step(cursor)?;
    if names.is_empty() {
        // The last line may be a term with no name.
        if cursor.past_lines().token != Token::End || matches!(term.kind, CombinatorKind::Number(_))
        {
            return Err(Problem::error(term.written.span, "expected a definition")
                .help("write `f <- …` or `f(x) = …`"));
        }
        names.push(Name {
            text: "",
            span: term.written.span,
        });
    }
    Ok((names, term))
}

pub(super) fn equation<'a>(cursor: &mut Cursor<'a>, outer: &[&'a str]) -> Parse<Equation<'a>> {
    let name = cursor.name("the name of a function")?;
    let patterns = match cursor.token {
        Token::Open('(') => Expressions::in_equation(cursor, Vec::new()).list()?,
        _ => Vec::new(),
    };
    let span = cursor.since(name.span);
    let head = Name {
        text: cursor.slice(span),
        span,
    };
    if !cursor.bump_if(is_defining(*cursor)) {
        return Err(cursor.expected("`=`"));
    }
    cursor.continue_line();
    Equation::after_head(name, head, patterns, outer, cursor)
}

/// The right side of an equation, which may be a list of cases.
struct Value<'c, 'a> {
    cursor: &'c mut Cursor<'a>,
    head: &'a str,
    working: &'c mut Vec<Form<'a>>,
    variables: Vec<&'a str>,
}

impl<'a> Value<'_, 'a> {
    fn read(&mut self) -> Parse<Form<'a>> {
        let start = self.cursor.span;
        let brace = (self.cursor.token == Token::Open('{')).then(|| self.cursor.take());
        let mut cases = Cases::default();
        while cases.otherwise.is_none() {
            *self.cursor = if brace.is_some() {
                self.cursor.past_lines()
            } else {
                *self.cursor
            };
            let value = self.last_member()?;
            if self.eat_after_comma(&["if", "when", "for"]) {
                cases
                    .guarded
                    .push((self.expression(false, CodeLikeComment::after_test)?, value));
                if !self.next_case() {
                    break;
                }
            } else {
                self.eat_after_comma(&["otherwise", "else"]);
                cases.otherwise = Some(Box::new(value));
            }
        }
        // A brace on the left alone is how the books print cases.
        if brace.is_some() && self.cursor.past_lines().token == Token::Close('{') {
            *self.cursor = self.cursor.past_lines().next();
        }
        match cases.otherwise {
            Some(only) if cases.guarded.is_empty() => Ok(*only),
            _ => {
                // The members of one case need not equal the whole.
                self.working.clear();
                Form::new(Shape::Cases(cases), self.cursor.since(start))
            }
        }
    }

    fn last_member(&mut self) -> Parse<Form<'a>> {
        let shows_working = self.cursor.shows_working && !self.head.is_empty();
        loop {
            let member = self.expression(shows_working, CodeLikeComment::after_expression)?;
            let mut next = self.cursor.past_lines();
            if !shows_working || !next.eat(Token::Equals) {
                return Ok(member);
            }
            *self.cursor = next.past_lines();
            self.working.push(member);
        }
    }

    fn expression(
        &mut self,
        is_member: bool,
        code_like: fn(&Cursor<'a>) -> Option<CodeLikeComment<'a>>,
    ) -> Parse<Form<'a>> {
        let mut expressions =
            Expressions::in_equation(self.cursor, std::mem::take(&mut self.variables));
        let form = if is_member {
            expressions.member()
        } else {
            expressions.plain()
        }?;
        self.variables = expressions.into_variables();
        let is_variable = |word: &str| self.variables.contains(&word);
        match code_like(self.cursor).filter(|code_like| code_like.holds(is_variable)) {
            Some(code_like) => Err(code_like.problem()),
            None => Ok(form),
        }
    }

    fn eat_after_comma(&mut self, words: &[&str]) -> bool {
        self.cursor
            .bump_if(self.cursor.token == Token::Comma && self.cursor.next().at_word(words));
        self.cursor.bump_if(self.cursor.at_word(words))
    }

    /// Moves to the value of the next case, if there is one.
    fn next_case(&mut self) -> bool {
        let mut next = *self.cursor;
        let is_separated = next.bump_if(matches!(next.token, Token::Comma | Token::Semicolon))
            || next.at_line_end();
        next = next.past_lines();
        if next.bump_if(matches!(
            next.keyword(),
            Some(Keyword::Else | Keyword::Otherwise)
        )) {
            next.continue_line();
        } else if let Some(value) = self.past_repeated_head(next) {
            next = value;
        } else if !is_separated
            || matches!(next.token, Token::End | Token::Close('{'))
            || !is_case(next)
        {
            return false;
        } else {
            next.eat(Token::Equals);
        }
        *self.cursor = next;
        true
    }

    /// Each case may have the whole left side again.
    fn past_repeated_head(&self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        let mut head = Cursor::new(self.head, 0);
        while head.token != Token::End {
            if head.take().text != cursor.take().text {
                return None;
            }
        }
        is_defining(cursor).then(|| cursor.next())
    }
}

/// Whether a line is a further case, and not a definition or a comment.
fn is_case(start: Cursor<'_>) -> bool {
    !starts_definition(start)
        && !starts_where(start)
        && start
            .line()
            .any(|cursor| cursor.at_word(&["if", "when", "for", "otherwise", "else"]))
}

fn end_of_clause(cursor: &mut Cursor<'_>) -> Parse<()> {
    if cursor.at_line_number() && !cursor.gap().is_empty() {
        *cursor = cursor.next().next().next();
    }
    let is_listed = cursor.token == Token::Comma && starts_definition(cursor.next());
    if !cursor.bump_if(is_listed) {
        cursor.bump_if(matches!(cursor.token, Token::Dot | Token::Comma));
        if !cursor.at_separator() {
            let problem = cursor.expected("an operator or the end of the definition");
            let is_operand =
                matches!(cursor.token, Token::Word | Token::Open('(')) && cursor.gap().is_empty();
            return Err(if is_operand {
                problem.help("a product needs its `*`")
            } else {
                problem
            });
        }
    }
    Ok(())
}

fn is_defining(cursor: Cursor<'_>) -> bool {
    matches!(cursor.token, Token::Equals | Token::Arrow | Token::Defines)
}

/// Whether `f =`, `f <-`, `f(…) =` or a declaration starts here.
pub(super) fn starts_definition(name: Cursor<'_>) -> bool {
    let mut depth = 0usize;
    let last_of_head = name.line().find(|cursor| {
        match cursor.token {
            Token::Open('(') => depth += 1,
            Token::Close('(') => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && cursor.next().token != Token::Open('(')
    });
    name.token == Token::Word
        && (last_of_head.is_some_and(|last| is_defining(last.next())) || Declaration::starts(&name))
}

/// Whether a comment is a call and more, with no English in it: `g(x) f(x) + 1`.
fn resembles_equation(start: Cursor<'_>) -> bool {
    let is_call = |word: &Cursor<'_>| word.next().token == Token::Open('(');
    let is_letter = |word: &Cursor<'_>| word.spelling().matches(char::is_alphabetic).count() == 1;
    let mut words = start.line().filter(|cursor| cursor.token == Token::Word);
    start.token == Token::Word
        && is_call(&start)
        && words.all(|word| is_call(&word) || is_letter(&word))
}

/// Where to go on after the definition at `start` failed at `failure`.
fn next_definition<'a>(start: Cursor<'a>, failure: Cursor<'a>) -> Cursor<'a> {
    let mut cursor = failure;
    cursor.recover(start);
    loop {
        cursor = cursor.past_lines();
        if cursor.token == Token::End
            || starts_definition(cursor)
            || cursor.span.line > failure.span.line
        {
            return cursor;
        }
        cursor.skip_line();
    }
}
