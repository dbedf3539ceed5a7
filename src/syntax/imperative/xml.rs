//! The XML files of the S-Emulator.

use roxmltree::{Document, Node};

use super::labels::Missing;
use super::scope::Scope;
use super::unit::Unit;
use crate::limit::deeper;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::limits::{MAX_DIGITS, MAX_NESTING};
use crate::syntax::link::Linker;
use crate::syntax::text::{Callee, Form, Name, Parse, is_conventional, number, variable_key};
use crate::syntax::{Expr, FunctionId, Operator, ReadOptions, Span, Statement, StatementKind};

const INSTRUCTIONS: [&str; 13] = [
    "NEUTRAL",
    "INCREASE",
    "DECREASE",
    "ZERO_VARIABLE",
    "ASSIGNMENT",
    "CONSTANT_ASSIGNMENT",
    "GOTO_LABEL",
    "JUMP_NOT_ZERO",
    "JUMP_ZERO",
    "JUMP_EQUAL_CONSTANT",
    "JUMP_EQUAL_VARIABLE",
    "QUOTE",
    "JUMP_EQUAL_FUNCTION",
];

/// The XML parser recurses on elements, and the format needs seven levels.
const MAX_ELEMENT_DEPTH: usize = 100;

/// Adds the file's functions to the linker, and returns its main one.
pub(in crate::syntax) fn read(
    text: &str,
    source: u32,
    options: &ReadOptions,
    linker: &mut Linker<'_>,
) -> Option<FunctionId> {
    let places = Places::new(text, source);
    let document = places
        .document()
        .map_err(|problem| linker.problems.add(problem))
        .ok()?;
    let mut reader = Reader {
        places,
        unit: Unit::default(),
    };
    let root = document.root_element();
    if !is(root, "S-Program") {
        linker
            .problems
            .add(reader.places.unexpected(root, &["S-Program"]));
        return None;
    }
    let mut scope = Scope::of_file(source, options);
    let body = reader.body(root, &["S-Instructions", "S-Functions"], &mut scope);
    reader
        .unit
        .finish_main(scope, body, options, Missing::IsError);
    for list in root.children().filter(|&child| is(child, "S-Functions")) {
        for function in reader.children(list, &["S-Function"]) {
            reader.function(function);
        }
    }
    reader.unit.link(linker)
}

struct Reader<'a> {
    places: Places<'a>,
    unit: Unit<'a>,
}

/// Turns positions in the XML into spans.
struct Places<'a> {
    text: &'a str,
    source: u32,
    /// Where the document starts: XML allows nothing before its declaration, but people do.
    offset: usize,
    line_starts: Vec<usize>,
}

/// One `S-Instruction`, on its way to a statement.
struct Instruction<'r, 'a> {
    node: Node<'a, 'a>,
    places: &'r Places<'a>,
    scope: &'r mut Scope<'a>,
}

impl<'a> Reader<'a> {
    fn function(&mut self, node: Node<'a, 'a>) {
        match self.places.attribute(node, "name") {
            Ok(name) => {
                self.unit.announce(name);
                let mut scope = Scope::named(name);
                let body = self.body(node, &["S-Instructions"], &mut scope);
                self.unit.finish_def(scope, body, Missing::IsError);
            }
            Err(problem) => self.unit.problems.add(problem),
        }
    }

    fn body(
        &mut self,
        owner: Node<'a, 'a>,
        allowed: &[&str],
        scope: &mut Scope<'a>,
    ) -> Vec<Statement> {
        self.children(owner, allowed);
        let list = match self.places.required(owner, "S-Instructions") {
            Ok(list) => self.children(list, &["S-Instruction"]),
            Err(problem) => {
                self.unit.problems.add(problem);
                Vec::new()
            }
        };
        let mut body = Vec::new();
        for node in list {
            self.children(node, &["S-Variable", "S-Label", "S-Instruction-Arguments"]);
            match (Instruction {
                node,
                places: &self.places,
                scope,
            })
            .statement()
            {
                Ok(statement) => body.push(statement),
                Err(problem) => self.unit.problems.add(problem),
            }
        }
        body
    }

    /// The child elements. Passing over a misspelt one would change the program, so it is an error.
    fn children(&mut self, parent: Node<'a, 'a>, allowed: &[&str]) -> Vec<Node<'a, 'a>> {
        let elements = parent.children().filter(Node::is_element);
        let (known, unknown): (Vec<_>, Vec<_>) =
            elements.partition(|&child| allowed.iter().any(|name| is(child, name)));
        for child in unknown {
            self.unit
                .problems
                .add(self.places.unexpected(child, allowed));
        }
        known
    }
}

impl<'a> Instruction<'_, 'a> {
    fn statement(&mut self) -> Parse<Statement> {
        let label = self
            .places
            .optional(self.node, "S-Label")?
            .map(|label| self.places.content(label))
            .transpose()?;
        let labels = label
            .filter(|label| !label.text.is_empty() && !label.text.eq_ignore_ascii_case("EXIT"))
            .map(|label| self.scope.labels.define(label));
        let (kind, span) = (self.kind()?, self.places.of(self.node));
        Ok(Statement {
            labels: labels.into_iter().collect(),
            kind,
            span,
            comment: None,
        })
    }

    fn kind(&mut self) -> Parse<StatementKind> {
        let name = self.places.attribute(self.node, "name")?;
        let (zero, one) = (Expr::number(0u32), Expr::number(1u32));
        let value = match name.text.to_ascii_uppercase().as_str() {
            "NEUTRAL" => self.own_value()?,
            "INCREASE" => Expr::binary(Operator::Add, self.own_value()?, one),
            "DECREASE" => Expr::binary(Operator::Sub, self.own_value()?, one),
            "ZERO_VARIABLE" => zero,
            "ASSIGNMENT" => self.value_of(self.argument("assignedVariable")?)?,
            "CONSTANT_ASSIGNMENT" => self.constant()?,
            "QUOTE" => self.call()?,
            "GOTO_LABEL" => return Ok(StatementKind::Goto(self.target("gotoLabel")?)),
            "JUMP_NOT_ZERO" => return self.jump(Operator::Ne, zero, "JNZLabel"),
            "JUMP_ZERO" => return self.jump(Operator::Eq, zero, "JZLabel"),
            "JUMP_EQUAL_CONSTANT" => {
                return self.jump(Operator::Eq, self.constant()?, "JEConstantLabel");
            }
            "JUMP_EQUAL_VARIABLE" => {
                let other = self.value_of(self.argument("variableName")?)?;
                return self.jump(Operator::Eq, other, "JEVariableLabel");
            }
            "JUMP_EQUAL_FUNCTION" => {
                let other = self.call()?;
                return self.jump(Operator::Eq, other, "JEFunctionLabel");
            }
            _ => {
                let problem = Problem::error(
                    name.span,
                    format!("{} is not an instruction", quoted(name.text)),
                );
                return Err(problem.suggest(name.text, INSTRUCTIONS));
            }
        };
        let target = checked_variable(self.variable()?)?;
        Ok(StatementKind::Assign(self.scope.write(target), value))
    }

    fn jump(&mut self, test: Operator, other: Expr, label: &str) -> Parse<StatementKind> {
        Ok(StatementKind::IfGoto(
            Expr::binary(test, self.own_value()?, other),
            self.target(label)?,
        ))
    }

    fn target(&mut self, argument: &str) -> Parse<String> {
        let label = self.argument(argument)?;
        Ok(self.scope.labels.jump(label))
    }

    fn variable(&self) -> Parse<Name<'a>> {
        self.places
            .content(self.places.required(self.node, "S-Variable")?)
    }

    fn own_value(&mut self) -> Parse<Expr> {
        self.value_of(self.variable()?)
    }

    fn value_of(&mut self, name: Name<'a>) -> Parse<Expr> {
        Ok(Expr::Var(self.scope.read(checked_variable(name)?)))
    }

    fn constant(&self) -> Parse<Expr> {
        let Name { text, span } = self.argument("constantValue")?;
        let value = Some(text)
            .filter(|text| text.len() <= MAX_DIGITS)
            .and_then(number);
        let message = || {
            format!(
                "expected a natural number of at most {MAX_DIGITS} digits, found {}",
                quoted(text)
            )
        };
        value
            .map(Expr::Number)
            .ok_or_else(|| Problem::error(span, message()))
    }

    fn call(&mut self) -> Parse<Expr> {
        let function = self.argument("functionName")?;
        let mut list = self.argument("functionArguments")?;
        let arguments = if list.text.is_empty() {
            Vec::new()
        } else {
            self.arguments(&mut list, 0)?
        };
        if !list.text.is_empty() {
            return Err(Problem::error(
                list.span,
                format!("expected a comma before {}", quoted(list.text)),
            ));
        }
        Ok(self
            .scope
            .call(Callee::Named(function), arguments, function.span))
    }

    /// Reads `x1,(Name,x2)` from the front of `list`.
    fn arguments(&mut self, list: &mut Name<'a>, depth: usize) -> Parse<Vec<Expr>> {
        if depth >= MAX_NESTING {
            return Err(Form::too_deep(list.span));
        }
        let mut arguments = Vec::new();
        while arguments.is_empty() || eat(list, ',') {
            arguments.push(if eat(list, '(') {
                let function = word(list);
                let has_arguments = eat(list, ',') && !list.text.starts_with(')');
                let inner = if has_arguments {
                    deeper(|| self.arguments(list, depth + 1))?
                } else {
                    Vec::new()
                };
                if !eat(list, ')') {
                    return Err(Problem::error(
                        list.span,
                        format!("the call of {} has no `)`", quoted(function.text)),
                    ));
                }
                self.scope.call(Callee::Named(function), inner, list.span)
            } else {
                self.value_of(word(list))?
            });
        }
        Ok(arguments)
    }

    fn argument(&self, wanted: &str) -> Parse<Name<'a>> {
        let list = self.places.optional(self.node, "S-Instruction-Arguments")?;
        let is_wanted = |argument: &Node<'_, '_>| {
            argument
                .attribute("name")
                .is_some_and(|name| name.trim().eq_ignore_ascii_case(wanted))
        };
        let mut found = list.iter().flat_map(Node::children).filter(is_wanted);
        match (found.next(), found.next()) {
            (Some(argument), None) => self.places.attribute(argument, "value"),
            (_, Some(second)) => Err(Problem::error(
                self.places.of(second),
                format!("the argument `{wanted}` is given twice"),
            )),
            (None, _) => Err(Problem::error(
                self.places.of(self.node),
                format!("this instruction needs the argument `{wanted}`"),
            )),
        }
    }
}

impl<'a> Places<'a> {
    fn new(text: &'a str, source: u32) -> Self {
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let offset = text.find('<').unwrap_or(0);
        Self {
            text,
            source,
            offset,
            line_starts: std::iter::once(0).chain(breaks).collect(),
        }
    }

    fn document(&self) -> Parse<Document<'a>> {
        self.check_depth()?;
        Document::parse(&self.text[self.offset..]).map_err(|error| {
            let skipped = self
                .line_starts
                .partition_point(|&start| start <= self.offset)
                - 1;
            let start = self
                .line_starts
                .get(skipped + error.pos().row as usize - 1)
                .copied()
                .unwrap_or(0);
            let column = self.text[start..]
                .char_indices()
                .nth(error.pos().col as usize - 1);
            let at = start + column.map_or(0, |(at, _)| at);
            Problem::error(
                self.span(at, at),
                format!("this is not well-formed XML: {error}"),
            )
        })
    }

    fn check_depth(&self) -> Parse<()> {
        let (mut depth, mut at) = (0usize, 0);
        while let Some(found) = self.text[at..].find('<') {
            at += found;
            let (length, change) = tag(&self.text[at..]);
            depth = depth.saturating_add_signed(change);
            if depth > MAX_ELEMENT_DEPTH {
                let message =
                    format!("this element is past the nesting limit of {MAX_ELEMENT_DEPTH} levels");
                return Err(Problem::error(self.span(at, at + 1), message));
            }
            at += length;
        }
        Ok(())
    }

    fn span(&self, start: usize, end: usize) -> Span {
        let line = self.line_starts.partition_point(|&line| line <= start) as u32;
        Span {
            source: self.source,
            line,
            start: start as u32,
            end: end as u32,
        }
    }

    /// The element's opening tag.
    fn of(&self, node: Node<'_, '_>) -> Span {
        let start = self.offset + node.range().start;
        self.span(start, start + tag(&self.text[start..]).0)
    }

    fn attribute(&self, node: Node<'a, 'a>, name: &str) -> Parse<Name<'a>> {
        let span = self.of(node);
        let text = node
            .attribute(name)
            .ok_or_else(|| Problem::error(span, format!("this element needs a `{name}`")))?;
        Ok(Name {
            text: text.trim(),
            span,
        })
    }

    fn content(&self, node: Node<'a, 'a>) -> Parse<Name<'a>> {
        let span = self.of(node);
        let texts = node
            .children()
            .filter(Node::is_text)
            .filter_map(|child| child.text());
        let mut texts = texts.map(str::trim).filter(|text| !text.is_empty());
        match (texts.next(), texts.next()) {
            (text, None) => Ok(Name {
                text: text.unwrap_or(""),
                span,
            }),
            _ => Err(Problem::error(span, "expected one name in this element")),
        }
    }

    fn optional(&self, parent: Node<'a, 'a>, name: &str) -> Parse<Option<Node<'a, 'a>>> {
        let mut found = parent.children().filter(|&child| is(child, name));
        match (found.next(), found.next()) {
            (_, Some(second)) => Err(Problem::error(
                self.of(second),
                format!("`{name}` is given twice"),
            )),
            (first, None) => Ok(first),
        }
    }

    fn required(&self, parent: Node<'a, 'a>, name: &str) -> Parse<Node<'a, 'a>> {
        let missing = || Problem::error(self.of(parent), format!("this element needs an `{name}`"));
        self.optional(parent, name)?.ok_or_else(missing)
    }

    fn unexpected(&self, node: Node<'_, '_>, allowed: &[&str]) -> Problem {
        let found = node.tag_name().name();
        let message = format!(
            "expected the element `{}`, found {}",
            allowed.join("` or `"),
            quoted(found)
        );
        Problem::error(self.of(node), message).suggest(found, allowed.iter().copied())
    }
}

/// The length of the markup that `text` starts with, and how it changes the depth.
fn tag(text: &str) -> (usize, isize) {
    for (open, close) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
        if let Some(inside) = text.strip_prefix(open) {
            return (
                inside
                    .find(close)
                    .map_or(text.len(), |at| open.len() + at + close.len()),
                0,
            );
        }
    }
    let mut quote = None;
    let end = text.find(|c| {
        if quote == Some(c) {
            quote = None;
        } else if quote.is_none() && matches!(c, '"' | '\'') {
            quote = Some(c);
        }
        c == '>' && quote.is_none()
    });
    let tag = &text[..end.map_or(text.len(), |end| end + 1)];
    (
        tag.len(),
        if tag.starts_with("</") {
            -1
        } else {
            isize::from(!tag.ends_with("/>"))
        },
    )
}

fn is(node: Node<'_, '_>, name: &str) -> bool {
    node.tag_name().name().eq_ignore_ascii_case(name)
}

fn checked_variable(name: Name<'_>) -> Parse<Name<'_>> {
    let key = variable_key(name.text);
    if is_conventional(&key) && key != "X0" {
        Ok(name)
    } else {
        Err(Problem::error(
            name.span,
            format!(
                "expected a variable such as `y`, `x1` or `z1`, found {}",
                quoted(name.text)
            ),
        ))
    }
}

fn eat(list: &mut Name<'_>, symbol: char) -> bool {
    list.text
        .strip_prefix(symbol)
        .map(|rest| list.text = rest.trim_start())
        .is_some()
}

fn word<'a>(list: &mut Name<'a>) -> Name<'a> {
    let (word, rest) = list
        .text
        .split_at(list.text.find(['(', ',', ')']).unwrap_or(list.text.len()));
    list.text = rest;
    Name {
        text: word.trim(),
        span: list.span,
    }
}
