//! What each of the S-Emulator's instructions means.

use roxmltree::Node;

use super::places::Places;
use crate::ir::{Expr, Operator, Statement, StatementKind};
use crate::limit::deeper;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::imperative::scope::Scope;
use crate::syntax::limits::{MAX_DIGITS, MAX_NESTING};
use crate::syntax::text::{Callee, Form, Name, Parse, is_conventional, number, variable_key};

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

/// One `S-Instruction`, on its way to a statement.
pub(super) struct Instruction<'r, 'a> {
    pub node: Node<'a, 'a>,
    pub places: &'r Places<'a>,
    pub scope: &'r mut Scope<'a>,
}

impl<'a> Instruction<'_, 'a> {
    pub fn statement(&mut self) -> Parse<Statement> {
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
