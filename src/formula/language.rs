//! Formulas in egg's e-graphs: finding the shortest equal formula, and showing two to be equal.

use std::fmt;
use std::sync::LazyLock;

use egg::{
    Analysis, AstSize, DidMerge, EGraph, Extractor, FromOp, Id, Language, Pattern, RecExpr,
    Rewrite, Runner,
};
use num_bigint::BigUint;

use super::rules::RULES;
use super::{Formula, Op};
use crate::ir::Operator;
use crate::limit::Deadline;
use crate::term::Term;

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

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Node {
    pub op: Op,
    operands: Vec<Id>,
}

/// Knows which classes are numbers.
#[derive(Default)]
struct Constants;

/// The shortest equal formula that the rules reach. It is the given one unless another is shorter.
pub(super) fn simplify(formula: Formula, deadline: &Deadline) -> Formula {
    if formula.size() <= 3 {
        return formula;
    }
    let runner = saturate(&[&formula], deadline);
    let (size, best) = Extractor::new(&runner.egraph, AstSize).find_best(runner.roots[0]);
    if size < formula.size() {
        tidy(read(&best, best.root()))
    } else {
        formula
    }
}

pub(super) fn are_equal(left: &Formula, right: &Formula, deadline: &Deadline) -> bool {
    let Runner { egraph, roots, .. } = saturate(&[left, right], deadline);
    egraph.find(roots[0]) == egraph.find(roots[1])
}

pub(super) fn pattern(text: &str) -> Pattern<Node> {
    text.parse().expect("the rules are well formed")
}

fn saturate(formulas: &[&Formula], deadline: &Deadline) -> Runner<Node, Constants> {
    let mut runner = Runner::default()
        .with_node_limit(MAX_NODES)
        .with_iter_limit(MAX_ITERATIONS)
        .with_time_limit(deadline.remaining());
    for formula in formulas {
        let mut expr = RecExpr::default();
        write(formula, &mut expr);
        runner = runner.with_expr(&expr);
    }
    runner.run(&*REWRITES)
}

fn write(formula: &Formula, expr: &mut RecExpr<Node>) -> Id {
    let operands = formula
        .operands
        .iter()
        .map(|operand| write(operand, expr))
        .collect();
    expr.add(Node {
        op: formula.op.clone(),
        operands,
    })
}

fn read(expr: &RecExpr<Node>, id: Id) -> Formula {
    let Node { op, operands } = &expr[id];
    Formula::new(
        op.clone(),
        operands
            .iter()
            .map(|&id| read(expr, id))
            .collect::<Vec<_>>(),
    )
}

/// Puts operands in the customary order, which the rules have stirred: `2 * x1 * x2 + x1 + 1`.
fn tidy(formula: Formula) -> Formula {
    let Formula { op, operands } = formula;
    let mut operands: Vec<_> = operands.into_iter().map(tidy).collect();
    let is_number = |formula: &Formula| matches!(formula.op, Op::Number(_));
    if let Op::Binary(Operator::Add | Operator::Mul) | Op::Min | Op::Max = op {
        while let Some(nested) = operands.iter().position(|operand| operand.op == op) {
            let nested = operands.swap_remove(nested);
            operands.extend(nested.operands);
        }
        operands.sort_by_cached_key(|operand| match op {
            Op::Binary(Operator::Mul) => (!is_number(operand), operand.size(), operand.clone()),
            _ => (
                is_number(operand),
                usize::MAX - operand.size(),
                operand.clone(),
            ),
        });
        let joined = operands
            .into_iter()
            .reduce(|left, right| Formula::new(op.clone(), [left, right]));
        return joined.expect("there are two operands at least");
    }
    Formula { op, operands }
}

impl Language for Node {
    type Discriminant = Op;

    fn discriminant(&self) -> Op {
        self.op.clone()
    }

    fn matches(&self, other: &Self) -> bool {
        self.op == other.op && self.operands.len() == other.operands.len()
    }

    fn children(&self) -> &[Id] {
        &self.operands
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.operands
    }
}

impl FromOp for Node {
    type Error = String;

    fn from_op(text: &str, operands: Vec<Id>) -> Result<Self, String> {
        use Operator::*;
        let binary = [
            Add, Sub, Mul, Div, Rem, Pow, Eq, Ne, Lt, Le, Gt, Ge, And, Or,
        ]
        .map(Op::Binary);
        let mut known = binary
            .into_iter()
            .chain([Op::Min, Op::Max, Op::Factorial, Op::If]);
        let op = known
            .find(|op| op.to_string() == text)
            .or_else(|| text.parse().ok().map(Op::Number));
        Ok(Self {
            op: op.ok_or_else(|| format!("no rule may use {text}"))?,
            operands,
        })
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.op.fmt(f)
    }
}

impl Analysis<Node> for Constants {
    type Data = Option<BigUint>;

    fn make(egraph: &mut EGraph<Node, Self>, node: &Node, _: Id) -> Self::Data {
        let operand = |index: usize| egraph[node.operands[index]].data.clone();
        match &node.op {
            Op::Number(number) => Some(number.clone()),
            Op::Binary(operator) => {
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
                op: Op::Number(number),
                operands: Vec::new(),
            });
            egraph.union(id, folded);
        }
    }
}
