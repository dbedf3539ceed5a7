//! Which functions halt by their text alone.

use rustc_hash::FxHashSet;

use super::{
    Body, Derivation, Expr, Function, FunctionId, Program, Span, Statement, StatementKind,
};

/// What keeps a text out of a language, and where.
pub(crate) type Obstacle = (Span, &'static str);

const PARTIAL_CALL: &str = "a call that may not halt";

/// For each function, whether its text alone shows that it always halts.
pub(crate) fn surely_halting(program: &Program) -> Vec<bool> {
    let mut halting = Vec::with_capacity(program.functions.len());
    for function in &program.functions {
        halting.push(may_not_halt(function, &halting).is_none());
    }
    halting
}

/// The first thing in a function that may keep it from halting, given which callees surely halt.
pub(crate) fn may_not_halt(function: &Function, halting: &[bool]) -> Option<Obstacle> {
    let span = function.signature.span;
    let is_partial = |callee: &FunctionId| !halting[callee.index()];
    let calls_partial = |expr: &Expr| expr.callees().any(|callee| is_partial(&callee));
    let calls = match &function.body {
        Body::Block(block) => return unbounded_statement(block, calls_partial),
        Body::Derived(Derivation::Minimisation(_)) => return Some((span, "an unbounded search")),
        _ => function.calls(),
    };
    calls
        .iter()
        .any(|(callee, _)| is_partial(callee))
        .then_some((span, PARTIAL_CALL))
}

fn unbounded_statement(
    block: &[Statement],
    calls_partial: impl Fn(&Expr) -> bool,
) -> Option<Obstacle> {
    let mut passed = FxHashSet::default();
    Statement::all_in(block).find_map(|statement| {
        passed.extend(&statement.labels);
        let what = match &statement.kind {
            StatementKind::While { .. } => "a `WHILE` loop",
            StatementKind::Goto(label) | StatementKind::IfGoto(_, label)
                if passed.contains(label) =>
            {
                "a backward jump"
            }
            kind if kind.expr().is_some_and(&calls_partial) => PARTIAL_CALL,
            _ => return None,
        };
        Some((statement.span, what))
    })
}
