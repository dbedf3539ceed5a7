//! Nests a flat run of items into blocks and functions.

use std::mem;

use super::item::{Closer, Item, Opener};
use super::labels::Missing;
use super::scope::Scope;
use super::unit::Unit;
use crate::ir::{Expr, Span, Statement, StatementKind};
use crate::syntax::ReadOptions;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::limits::MAX_NESTING;
use crate::syntax::text::{Cursor, Form, Keyword, Name, Token};

pub(super) struct Blocks<'a> {
    unit: Unit<'a>,
    options: &'a ReadOptions,
    scope: Scope<'a>,
    /// The statements of the innermost block so far, and the labels that wait for the next one.
    statements: Vec<Statement>,
    labels: Vec<String>,
    open: Vec<Open<'a>>,
    /// Whether the last item was a `}` or `END` with an `ELSE` of the same `IF` after it.
    awaits_else: bool,
    balances: bool,
    /// After a broken header, complaints about block ends would only be noise.
    lost_track: bool,
    has_had_blocks: bool,
    has_had_begin: bool,
    /// Whether a header with no `begin` governs just one statement.
    is_pascal: bool,
    /// Of the current line, in that reading.
    indentation: usize,
}

struct Open<'a> {
    header: Header<'a>,
    opener: Opener,
    span: Span,
    labels: Vec<String>,
    /// The statements before it in the enclosing block.
    before: Vec<Statement>,
    /// An `ELSE IF` that shares the end of the `IF` around it.
    is_chained: bool,
    indentation: usize,
}

enum Header<'a> {
    If(Expr),
    Else(Expr, Vec<Statement>),
    Loop(Expr),
    While(Expr),
    Group,
    /// Holds the main program's scope for the time being.
    Def(Box<Scope<'a>>),
}

impl<'a> Blocks<'a> {
    pub fn new(source: u32, options: &'a ReadOptions, is_pascal: bool) -> Self {
        Self {
            unit: Unit::default(),
            options,
            scope: Scope::of_file(source, options),
            statements: Vec::new(),
            labels: Vec::new(),
            open: Vec::new(),
            awaits_else: false,
            balances: true,
            lost_track: false,
            has_had_blocks: false,
            has_had_begin: false,
            is_pascal,
            indentation: 0,
        }
    }

    /// Takes the next item. `after` is the cursor just past it.
    pub fn add(&mut self, item: Item<'a>, span: Span, after: &Cursor<'a>) {
        self.scope
            .line_ends_at(after.at_separator().then_some(span.end));
        match item {
            Item::Label(label) => self.label(label),
            Item::Assign(target, value) => {
                let value = self.expr(value);
                let target = self.scope.write(target);
                self.push(StatementKind::Assign(target, value), span);
            }
            Item::Goto(label) => {
                let label = self.scope.labels.jump(label);
                self.push(StatementKind::Goto(label), span);
            }
            Item::IfGoto(condition, label) => {
                let kind =
                    StatementKind::IfGoto(self.expr(condition), self.scope.labels.jump(label));
                self.push(kind, span);
            }
            Item::If(condition, opener) => self.open_if(condition, opener, span),
            Item::ElseIf(condition, opener) => {
                if self.turn_to_else(Opener::Plain, span) {
                    self.open_if(condition, opener, span);
                    self.chain();
                }
            }
            Item::Else(_) if self.is_else_of_jump(after) => {}
            Item::Else(opener) => self.otherwise(opener, span, after),
            Item::Loop(count, opener) => {
                let count = self.expr(count);
                self.scope.enter_loop(&count, span);
                self.open(Header::Loop(count), opener, span);
            }
            Item::While(condition, opener) => {
                let condition = self.expr(condition);
                self.open(Header::While(condition), opener, span);
            }
            Item::Def(name, parameters, opener) => self.open_def(name, &parameters, opener, span),
            Item::Begin => self.open(Header::Group, Opener::Begin, span),
            Item::Close(closer) => self.close(closer, span, after),
            Item::Skip => self.push(StatementKind::Skip, span),
            Item::Halt => self.push(StatementKind::Halt, span),
            Item::Return(value) => {
                let value = self.expr(value);
                self.scope.returns(value, span);
                self.push(StatementKind::Halt, span);
            }
            Item::Declaration(declaration) => self.unit.declare(declaration),
            Item::Decoration => {}
        }
        if self.is_pascal {
            self.end_single_statements(span, after);
        }
    }

    pub fn starts_at(&mut self, start: &Cursor<'a>) {
        if self.is_pascal && start.starts_line {
            self.indentation = start.indentation();
        }
    }

    /// Ends the blocks whose one statement is complete. The layout must agree, or else an `END`
    /// may just have been forgotten.
    fn end_single_statements(&mut self, span: Span, after: &Cursor<'a>) {
        let mut next = *after;
        next.eat(Token::Semicolon);
        let next = next.past_lines();
        let is_else = matches!(next.keyword(), Some(Keyword::Else | Keyword::ElseIf));
        let is_last = next.token == Token::End || next.keyword().is_some_and(Keyword::closes_block);
        while let Some(open) = self.open.last()
            && open.opener == Opener::Plain
            && !matches!(open.header, Header::Def(_))
            && !self.statements.is_empty()
            && !(is_else && self.in_then())
        {
            let steps_out = next.starts_line && next.indentation() <= open.indentation;
            self.balances &= is_last || is_else || steps_out;
            while self.pop(span.end) {}
        }
    }

    pub fn has_had_begin(&self) -> bool {
        self.has_had_begin
    }

    pub fn end_of_file(&mut self) {
        let is_too_deep = self.is_too_deep();
        while let Some(open) = self.open.last() {
            if !open.is_chained && !is_too_deep {
                let end = if open.opener == Opener::Brace {
                    "}"
                } else {
                    "END"
                };
                self.unbalanced(Problem::error(
                    open.span,
                    format!("this block has no `{end}`"),
                ));
            }
            self.pop(u32::MAX);
        }
    }

    pub fn into_unit(mut self) -> Unit<'a> {
        let body = self.take_block();
        self.unit
            .finish_main(self.scope, body, self.options, Missing::Halts);
        self.unit
    }

    pub fn scope(&mut self) -> &mut Scope<'a> {
        &mut self.scope
    }

    pub fn knows(&self, variable: &str) -> bool {
        self.scope.knows(variable)
    }

    pub fn balance(&self) -> bool {
        self.balances
    }

    pub fn is_inside_block(&self) -> bool {
        !self.open.is_empty()
    }

    /// Whether the text so far has labels or jumps, and no block.
    pub fn has_only_jumps(&self) -> bool {
        !self.has_had_blocks && !self.scope.labels.is_empty()
    }

    pub fn is_too_deep(&self) -> bool {
        self.open.len() > MAX_NESTING
    }

    pub fn lose_track(&mut self) {
        self.lost_track = true;
    }

    fn expr(&mut self, form: Form<'a>) -> Expr {
        self.scope.expr(form, &self.unit)
    }

    fn label(&mut self, label: Name<'a>) {
        if Keyword::of(label.text) == Some(Keyword::Else) && self.in_then() {
            let problem = Problem::error(
                label.span,
                format!("{} with a colon is a label", quoted(label.text)),
            );
            self.unit.problems.add(problem.help("leave out the colon"));
        }
        self.labels.push(self.scope.labels.define(label));
    }

    fn push(&mut self, kind: StatementKind, span: Span) {
        // Doubling would reserve a gigabyte too much for the longest files.
        let length = self.statements.len();
        if length == self.statements.capacity() && length > 1 << 16 {
            self.statements.reserve_exact(length / 8);
        }
        self.statements.push(Statement {
            labels: mem::take(&mut self.labels),
            kind,
            span,
            comment: None,
        });
    }

    fn take_block(&mut self) -> Vec<Statement> {
        if !self.labels.is_empty() {
            self.push(StatementKind::Mark, self.scope.labels.last_defined());
        }
        self.statements.shrink_to_fit();
        mem::take(&mut self.statements)
    }

    fn open(&mut self, header: Header<'a>, opener: Opener, span: Span) {
        let (labels, before) = (mem::take(&mut self.labels), mem::take(&mut self.statements));
        self.has_had_blocks = true;
        self.has_had_begin |= opener == Opener::Begin;
        self.open.push(Open {
            header,
            opener,
            span,
            labels,
            before,
            is_chained: false,
            indentation: self.indentation,
        });
        if self.is_too_deep() {
            let message = format!("this block is past the nesting limit of {MAX_NESTING} levels");
            self.unit.problems.add(Problem::error(span, message));
        }
    }

    fn open_if(&mut self, condition: Form<'a>, opener: Opener, span: Span) {
        let condition = self.expr(condition);
        self.open(Header::If(condition), opener, span);
        if mem::take(&mut self.awaits_else) {
            self.chain();
        }
    }

    fn chain(&mut self) {
        if let Some(open) = self.open.last_mut() {
            open.is_chained = true;
        }
    }

    fn open_def(&mut self, name: Name<'a>, parameters: &[Name<'a>], opener: Opener, span: Span) {
        if self.is_inside_block() {
            self.unbalanced(
                Problem::error(span, "a `DEF` cannot stand inside a block")
                    .help("is an `END` missing above?"),
            );
        }
        self.unit.announce(name);
        let outer = mem::replace(&mut self.scope, Scope::of_def(name, parameters));
        self.open(Header::Def(Box::new(outer)), opener, span);
    }

    pub fn in_then(&self) -> bool {
        matches!(
            self.open.last(),
            Some(Open {
                header: Header::If(_),
                ..
            })
        )
    }

    /// `IF c GOTO A ELSE GOTO B` needs no block, and means the same without its `ELSE`.
    fn is_else_of_jump(&self, after: &Cursor<'_>) -> bool {
        matches!(
            self.statements.last(),
            Some(Statement {
                kind: StatementKind::IfGoto(..),
                ..
            })
        ) && !self.in_then()
            && self.labels.is_empty()
            && after.keyword() == Some(Keyword::Goto)
    }

    fn otherwise(&mut self, opener: Opener, span: Span, after: &Cursor<'_>) {
        // In `} else if c {`, the inner `IF` is all of the `ELSE`.
        let is_chain =
            self.awaits_else && opener == Opener::Plain && after.keyword() == Some(Keyword::If);
        self.awaits_else = self.turn_to_else(opener, span) && is_chain;
    }

    fn turn_to_else(&mut self, opener: Opener, span: Span) -> bool {
        let was_closed = mem::take(&mut self.awaits_else);
        if !self.in_then()
            || !(was_closed
                || self
                    .open
                    .last()
                    .is_some_and(|open| open.opener == Opener::Plain))
        {
            self.unbalanced(Problem::error(span, "this `ELSE` belongs to no `IF`"));
            return false;
        }
        let then = self.take_block();
        if let Some(open) = self.open.last_mut()
            && let Header::If(condition) = mem::replace(&mut open.header, Header::Group)
        {
            open.header = Header::Else(condition, then);
            open.opener = opener;
        }
        true
    }

    fn close(&mut self, closer: Closer, span: Span, after: &Cursor<'_>) {
        let word = quoted(after.slice(span));
        let Some(open) = self.open.last() else {
            return self.unbalanced(Problem::error(span, format!("this {word} closes no block")));
        };
        let is_bracketed = open.opener != Opener::Plain;
        if !open.ends_with(closer) {
            let message = format!(
                "{word} cannot close the block that line {} opens",
                open.span.line
            );
            self.unbalanced(Problem::error(span, message));
        }
        let next = after.past_lines();
        let is_else = matches!(next.keyword(), Some(Keyword::Else | Keyword::ElseIf))
            && !matches!(
                next.next().token,
                Token::Arrow | Token::Equals | Token::Colon
            );
        self.awaits_else = is_bracketed && self.in_then() && is_else;
        while !self.awaits_else && self.pop(span.end) {}
    }

    /// Ends the innermost block, and says whether the one around it ends with it.
    fn pop(&mut self, end: u32) -> bool {
        let body = self.take_block();
        let Some(open) = self.open.pop() else {
            return false;
        };
        (self.statements, self.labels) = (open.before, open.labels);
        let kind = match open.header {
            Header::If(condition) => StatementKind::If {
                condition,
                then: body,
                otherwise: Vec::new(),
            },
            Header::Else(condition, then) => StatementKind::If {
                condition,
                then,
                otherwise: body,
            },
            Header::While(condition) => StatementKind::While { condition, body },
            Header::Loop(count) => {
                self.scope.leave_loop(&count, end);
                StatementKind::Loop { count, body }
            }
            Header::Group => {
                if !self.labels.is_empty() {
                    self.push(StatementKind::Mark, open.span);
                }
                self.statements.extend(body);
                return false;
            }
            Header::Def(outer) => {
                let scope = mem::replace(&mut self.scope, *outer);
                self.unit.finish_def(scope, body, Missing::Halts);
                return false;
            }
        };
        self.push(kind, open.span);
        open.is_chained
    }

    fn unbalanced(&mut self, problem: Problem) {
        self.balances = false;
        if !self.lost_track {
            self.unit.problems.add(problem);
        }
    }
}

impl Open<'_> {
    fn ends_with(&self, closer: Closer) -> bool {
        match (self.opener, closer) {
            (Opener::Brace, _) | (_, Closer::Brace) => {
                self.opener == Opener::Brace && closer == Closer::Brace
            }
            (_, Closer::End) => true,
            (_, Closer::Loop) => matches!(self.header, Header::Loop(_) | Header::While(_)),
            (_, Closer::If) => matches!(self.header, Header::If(_) | Header::Else(..)),
            (_, Closer::Def) => matches!(self.header, Header::Def(_)),
        }
    }
}
