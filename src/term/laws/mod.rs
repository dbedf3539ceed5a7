//! Laws of the naturals that the normal form lacks, applied with egg.
//!
//! The language has no names. Whatever is not arithmetic is an unknown function with a number,
//! which [`Unknowns`] hands out, so two things meet in the e-graph only if they are the same.

mod rules;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use egg::{
    Analysis, AstSize, DidMerge, EGraph, Extractor, FromOp, Id, Language, Pattern, RecExpr,
    Rewrite, Runner,
};
use num_bigint::BigUint;
use num_traits::One;

use super::{Atom, AtomKind, Term};
use crate::ir::Operator;
use crate::limit::Deadline;
use rules::RULES;

/// Reordering sums and products never saturates, so the search is cut off.
const MAX_NODES: usize = 1500;
const MAX_ITERATIONS: usize = 6;
/// Larger constants are easier to read as they were written.
const MAX_FOLDED_BITS: u64 = 64;

static REWRITES: LazyLock<Vec<Rewrite<Node, Constants>>> = LazyLock::new(|| {
    let rewrite = |(from, to)| Rewrite::new(from, pattern(from), pattern(to));
    RULES
        .iter()
        .map(|&rule| rewrite(rule).expect("every variable is bound"))
        .collect()
});

/// An expression whose every part is a natural.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Expression {
    pub operation: Operation,
    pub operands: Vec<Expression>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Operation {
    Number(BigUint),
    Binary(Operator),
    Min,
    Max,
    Factorial,
    /// A condition, the value where it holds, and the value elsewhere.
    If,
    /// A function of which no law speaks.
    Unknown(usize),
}

/// What each unknown function stands for.
pub(crate) struct Unknowns<T>(Vec<T>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Node {
    operation: Operation,
    operands: Vec<Id>,
}

/// Knows which classes are numbers.
#[derive(Default)]
struct Constants;

impl Expression {
    pub fn new(operation: Operation, operands: impl Into<Vec<Self>>) -> Self {
        Self {
            operation,
            operands: operands.into(),
        }
    }

    /// The shortest equal expression that the laws reach.
    pub fn shortest(&self, deadline: &Deadline) -> Self {
        let runner = saturate(&[self], deadline);
        let (_, best) = Extractor::new(&runner.egraph, AstSize).find_best(runner.roots[0]);
        Self::read(&best, best.root())
    }

    /// Whether the laws show the two to be equal, whatever the unknown functions are.
    pub fn equals(&self, other: &Self, deadline: &Deadline) -> bool {
        let Runner { egraph, roots, .. } = saturate(&[self, other], deadline);
        egraph.find(roots[0]) == egraph.find(roots[1])
    }

    fn write(&self, expr: &mut RecExpr<Node>) -> Id {
        let operands = self.operands.iter().map(|part| part.write(expr)).collect();
        expr.add(Node {
            operation: self.operation.clone(),
            operands,
        })
    }

    fn read(expr: &RecExpr<Node>, id: Id) -> Self {
        let operands = expr[id].operands.iter().map(|&id| Self::read(expr, id));
        Self::new(expr[id].operation.clone(), operands.collect::<Vec<_>>())
    }
}

impl<T: PartialEq> Unknowns<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn operation(&mut self, meaning: T) -> Operation {
        let known = self.0.iter().position(|known| *known == meaning);
        Operation::Unknown(known.unwrap_or_else(|| {
            self.0.push(meaning);
            self.0.len() - 1
        }))
    }

    pub fn meaning(&self, number: usize) -> &T {
        &self.0[number]
    }
}

impl Term {
    /// Puts `n - remainder` for `d * (n / d)`, if that does away with the quotient `n / d` and
    /// leaves fewer summands. The laws speak of remainders, which the normal form takes apart.
    pub fn with_remainder(&self, quotient: &Atom, remainder: &Self) -> Option<Self> {
        let AtomKind::Div(dividend, divisor) = quotient.kind() else {
            return None;
        };
        let mut summands = Vec::new();
        for (powers, coefficient) in self.collect(|atom| atom == quotient) {
            let multiple = coefficient.exact_quotient(&divisor.powi(powers.degree()))?;
            summands.push(multiple * (dividend - remainder).powi(powers.degree()));
        }
        Some(Self::sum(summands)).filter(|rewritten| {
            rewritten.denominator().is_one() && rewritten.summands().len() < self.summands().len()
        })
    }
}

fn pattern(text: &str) -> Pattern<Node> {
    text.parse().expect("the rules are well formed")
}

fn saturate(expressions: &[&Expression], deadline: &Deadline) -> Runner<Node, Constants> {
    let mut runner = Runner::default()
        .with_node_limit(MAX_NODES)
        .with_iter_limit(MAX_ITERATIONS)
        .with_time_limit(deadline.remaining());
    for expression in expressions {
        let mut expr = RecExpr::default();
        expression.write(&mut expr);
        runner = runner.with_expr(&expr);
    }
    runner.run(&*REWRITES)
}

impl Language for Node {
    type Discriminant = Operation;

    fn discriminant(&self) -> Operation {
        self.operation.clone()
    }

    fn matches(&self, other: &Self) -> bool {
        self.operation == other.operation && self.operands.len() == other.operands.len()
    }

    fn children(&self) -> &[Id] {
        &self.operands
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.operands
    }
}

/// Reads the rules, none of which can mention an unknown function.
impl FromOp for Node {
    type Error = String;

    fn from_op(text: &str, operands: Vec<Id>) -> Result<Self, String> {
        use Operation::{Binary, Factorial, If, Max, Min, Number};
        use Operator::*;
        let operation = match text {
            "+" => Binary(Add),
            "-" => Binary(Sub),
            "*" => Binary(Mul),
            "/" => Binary(Div),
            "%" => Binary(Rem),
            "^" => Binary(Pow),
            "=" => Binary(Eq),
            "!=" => Binary(Ne),
            "<" => Binary(Lt),
            "<=" => Binary(Le),
            ">" => Binary(Gt),
            ">=" => Binary(Ge),
            "and" => Binary(And),
            "or" => Binary(Or),
            "min" => Min,
            "max" => Max,
            "!" => Factorial,
            "if" => If,
            _ => Number(
                text.parse()
                    .map_err(|_| format!("no rule may use {text}"))?,
            ),
        };
        Ok(Self {
            operation,
            operands,
        })
    }
}

impl Analysis<Node> for Constants {
    type Data = Option<BigUint>;

    fn make(egraph: &mut EGraph<Node, Self>, node: &Node, _: Id) -> Self::Data {
        let operand = |index: usize| egraph[node.operands[index]].data.clone();
        match &node.operation {
            Operation::Number(number) => Some(number.clone()),
            Operation::Binary(operator) => {
                let value = Term::apply(*operator, &operand(0)?.into(), &operand(1)?.into());
                value
                    .as_integer()?
                    .to_biguint()
                    .filter(|value| value.bits() <= MAX_FOLDED_BITS)
            }
            _ => None,
        }
    }

    fn merge(&mut self, known: &mut Self::Data, other: Self::Data) -> DidMerge {
        egg::merge_max(known, other)
    }

    fn modify(egraph: &mut EGraph<Node, Self>, id: Id) {
        if let Some(number) = egraph[id].data.clone() {
            let folded = egraph.add(Node {
                operation: Operation::Number(number),
                operands: Vec::new(),
            });
            egraph.union(id, folded);
        }
    }
}
