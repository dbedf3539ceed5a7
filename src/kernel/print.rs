//! Expressions as text that reads back the same.

use super::math::{Binder, Function, Head, Math, Side, Symbol};
use super::names::PASS;
use super::scope::Scope;
use crate::ir::{Operator, Precedence};
use crate::limit::deeper;

impl Scope<'_> {
    pub fn write(&self, math: &Math) -> String {
        self.within(math, None, &mut Vec::new())
    }

    pub fn write_list(&self, list: &[Math]) -> String {
        self.list(list, &mut Vec::new())
    }

    fn list(&self, list: &[Math], indices: &mut Vec<String>) -> String {
        let texts: Vec<_> = list
            .iter()
            .map(|math| self.within(math, Some(Precedence::Or), indices))
            .collect();
        texts.join(", ")
    }

    /// In brackets, unless it binds as tightly as `context`. A choice binds less than anything.
    fn within(
        &self,
        math: &Math,
        context: Option<Precedence>,
        indices: &mut Vec<String>,
    ) -> String {
        let (text, precedence) = deeper(|| self.bare(math, indices));
        if precedence >= context {
            text
        } else {
            format!("({text})")
        }
    }

    fn bare(&self, math: &Math, indices: &mut Vec<String>) -> (String, Option<Precedence>) {
        let operand = |text| (text, Some(Precedence::Operand));
        match (math.head(), math.operands()) {
            (Head::Number(value), _) => operand(value.to_string()),
            (Head::Symbol(symbol), _) => operand(self.name(symbol)),
            (Head::Index(index), _) => operand(
                indices
                    .iter()
                    .rev()
                    .nth(*index as usize)
                    .cloned()
                    .unwrap_or_default(),
            ),
            (Head::Operator(Operator::Eq), [negated, zero])
                if negated.is_statement() && zero.is_zero() =>
            {
                let is_binder = matches!(negated.head(), Head::Binder(_));
                let text = self.within(
                    negated,
                    Some(if is_binder {
                        Precedence::Not
                    } else {
                        Precedence::Operand
                    }),
                    indices,
                );
                (format!("not {text}"), Some(Precedence::Not))
            }
            (Head::Operator(operator), operands) => {
                let (left, right) = operator.operand_precedences();
                let left = self.within(&operands[0], Some(left), indices);
                let right = self.within(&operands[1], Some(right), indices);
                (
                    format!("{left} {} {right}", sign(*operator)),
                    Some(operator.precedence()),
                )
            }
            (Head::If, operands) => {
                let [test, then] = [0, 1]
                    .map(|place| self.within(&operands[place], Some(Precedence::Or), indices));
                (
                    format!(
                        "{then} if {test}, else {}",
                        self.within(&operands[2], None, indices)
                    ),
                    None,
                )
            }
            (Head::Call(function), arguments) => {
                let list = self.list(arguments, indices);
                operand(match function {
                    Function::Prelude(name) => format!("{name}({list})"),
                    Function::Defined(index) => {
                        format!("{}({list})", self.definitions[*index].name)
                    }
                    Function::Oracle(name) if arguments.is_empty() => format!("oracle({name})"),
                    Function::Oracle(name) => format!("oracle({name}, {list})"),
                })
            }
            (Head::Binder(binder), operands) => {
                let bound = self.within(&operands[0], Some(Precedence::Sum), indices);
                let index = self.unused_name(indices);
                indices.push(index.clone());
                let body = self.within(&operands[1], Some(Precedence::Or), indices);
                indices.pop();
                let word = match binder {
                    Binder::Sum => "sum",
                    Binder::Product => "prod",
                    Binder::Exists => "exists",
                    Binder::Least => "mu",
                };
                // Beside a comparison it needs no brackets, but a reader could doubt where it ends.
                (
                    format!("{word} {index} < {bound} [{body}]"),
                    Some(Precedence::Not),
                )
            }
        }
    }

    fn name(&self, symbol: &Symbol) -> String {
        let variable = |var: &crate::ir::Var| {
            self.variables
                .get(var.index())
                .map_or(format!("v{}", var.0), ToString::to_string)
        };
        match symbol {
            Symbol::Argument(position) => self
                .arguments
                .get(*position)
                .cloned()
                .flatten()
                .unwrap_or_else(|| format!("input({})", position + 1)),
            Symbol::Now(var) => variable(var),
            Symbol::Entry(var) => format!("entry({})", variable(var)),
            Symbol::Pass => PASS.to_owned(),
            Symbol::Visit(Side::Left, visit, name) => format!("left({visit}, {name})"),
            Symbol::Visit(Side::Right, visit, name) => format!("right({visit}, {name})"),
            Symbol::Local(number) => format!("local{number}"),
        }
    }

    fn unused_name(&self, indices: &[String]) -> String {
        let is_free = |name: &String| {
            !indices.contains(name)
                && !self.variables.iter().any(|variable| **variable == **name)
                && !self
                    .arguments
                    .iter()
                    .flatten()
                    .any(|argument| argument == name)
        };
        let numbered = (1..).map(|number| format!("t{number}"));
        ["t", "u", "v"]
            .map(str::to_owned)
            .into_iter()
            .chain(numbered)
            .find(is_free)
            .unwrap_or_default()
    }
}

fn sign(operator: Operator) -> &'static str {
    use Operator::*;
    match operator {
        Add => "+",
        Sub => "-",
        Mul => "*",
        Div => "/",
        Rem => "%",
        Pow => "^",
        Eq => "=",
        Ne => "!=",
        Lt => "<",
        Le => "<=",
        Gt => ">",
        Ge => ">=",
        And => "and",
        Or => "or",
    }
}
