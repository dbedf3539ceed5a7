//! The laws are held against plain arithmetic.

use egg::{ENodeOrVar, PatternAst, Var};
use num_traits::{ToPrimitive, Zero};

use super::*;
use crate::ir::arithmetic::apply;
use crate::testing::random::{below, seeded};

fn value(ast: &PatternAst<Node>, id: Id, at: &[(Var, BigUint)]) -> BigUint {
    let node = match &ast[id] {
        ENodeOrVar::Var(var) => return at.iter().find(|(v, _)| v == var).unwrap().1.clone(),
        ENodeOrVar::ENode(node) => node,
    };
    let operand = |index: usize| value(ast, node.operands[index], at);
    match &node.operation {
        Operation::Number(number) => number.clone(),
        Operation::Binary(operator) => apply(*operator, &operand(0), &operand(1)).unwrap(),
        Operation::Min => operand(0).min(operand(1)),
        Operation::Max => operand(0).max(operand(1)),
        Operation::Factorial => (1..=operand(0).to_u32().unwrap()).product(),
        Operation::If => operand(if operand(0).is_zero() { 2 } else { 1 }),
        Operation::Unknown(_) => panic!("a rule mentions an unknown function"),
    }
}

#[test]
fn every_rule_is_true() {
    let g = &mut seeded(1);
    for (from, to) in RULES {
        let patterns = [from, to].map(|text| pattern(text));
        for most in [2, 3, 5, 12].into_iter().cycle().take(600) {
            let vars = patterns[0].vars().into_iter();
            let at: Vec<_> = vars.map(|var| (var, below(g, most).into())).collect();
            let [left, right] = patterns
                .each_ref()
                .map(|p| value(&p.ast, p.ast.root(), &at));
            assert_eq!(left, right, "{from} => {to} at {at:?}");
        }
    }
}
