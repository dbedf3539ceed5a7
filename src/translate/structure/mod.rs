//! A graph whose loops have one entry each, as nested `IF`, `LOOP` and `WHILE` statements.
//!
//! Nodes are placed in topological order. Each goes at the end of the innermost block that holds
//! all the jumps to it, which is where its immediate dominator is. A jump is then just falling out
//! of blocks. Only where a jump elsewhere could fall to the same place does the node get a flag,
//! which its jumps set. No code is repeated but the few assignments above a loop's test.

mod loops;
mod scopes;

use rustc_hash::FxHashMap;

use super::build::{assign, decrement, is_positive, new_variable};
use super::graph::Nest;
use crate::ir::{Edge, Expr, NodeId, Op, Routine, Signature, Statement, StatementKind, Var};
use crate::limit::{Deadline, Limit, deeper};
use scopes::{Item, ScopeId, Scopes};

pub(super) struct Structured {
    pub signature: Signature,
    pub body: Vec<Statement>,
    /// One for each `WHILE`, in the order of the text.
    pub whiles: Vec<WhileSite>,
    /// Whether some jump needed a flag or a repeated statement.
    pub is_contrived: bool,
}

/// How a `WHILE` stands to the loop of the graph that it was made from.
#[derive(Clone, Copy)]
pub(super) struct WhileSite {
    pub header: NodeId,
    /// The graph is at the header this many statements before the `WHILE`.
    pub lead_in: usize,
    /// Whether the way out of the loop takes a pass of its own.
    pub leaves_in_a_pass: bool,
}

/// `halts` says of each function whether a call to it may be left out.
pub(super) fn structure(
    routine: &Routine,
    halts: &[bool],
    deadline: &Deadline,
) -> Result<Structured, Limit> {
    let nest = Nest::new(routine);
    let mut builder = Builder {
        routine,
        exits: loops::count_exits(routine, &nest),
        nest: &nest,
        signature: routine.signature.clone(),
        scopes: Scopes::new(halts),
        bodies: FxHashMap::default(),
        is_contrived: false,
    };
    builder.jump(Scopes::ROOT, None, nest.past_skips(routine.entry));
    for (count, &node) in nest.order().iter().enumerate() {
        if count % 256 == 0 {
            deadline.check()?;
        }
        if let Some(scope) = builder.land(node) {
            deeper(|| builder.place(node, scope));
        }
    }
    let (body, whiles) = builder.scopes.into_statements();
    Ok(Structured {
        signature: builder.signature,
        body,
        whiles,
        is_contrived: builder.is_contrived,
    })
}

struct Builder<'a> {
    routine: &'a Routine,
    nest: &'a Nest,
    /// How many edges leave each loop.
    exits: Vec<isize>,
    signature: Signature,
    scopes: Scopes<'a>,
    /// For each loop placed so far, its body and the flag that asks for another pass.
    bodies: FxHashMap<NodeId, (ScopeId, Option<Var>)>,
    is_contrived: bool,
}

impl Builder<'_> {
    /// The block in which the node's code goes. `None` if it has none, or no jump leads to it.
    fn land(&mut self, node: NodeId) -> Option<ScopeId> {
        if node == self.routine.exit {
            return None;
        }
        let region = self.region(self.nest.forest.parent(node));
        let (scope, is_certain) = self.scopes.land(node, region)?;
        if is_certain {
            return Some(scope);
        }
        let line = self.routine.graph[node].span.line;
        let flag = self.new_flag(&format!("at{line}"));
        Some(self.scopes.guard(scope, node, flag))
    }

    fn place(&mut self, node: NodeId, scope: ScopeId) {
        if self.nest.forest.is_header(node) {
            self.place_loop(node, scope);
        } else {
            self.place_op(node, scope);
        }
    }

    fn place_op(&mut self, node: NodeId, scope: ScopeId) {
        let span = self.routine.graph[node].span;
        match &self.routine.graph[node].op {
            Op::Branch(condition) => {
                let arms = self.scopes.branch(scope, condition.clone(), span);
                self.follow(node, Edge::True, arms.0);
                self.follow(node, Edge::False, arms.1);
            }
            Op::LoopTest { counter } => {
                let arms = self.scopes.branch(scope, is_positive(*counter), span);
                self.scopes.push(arms.0, Item::Plain(decrement(*counter)));
                self.follow(node, Edge::True, arms.0);
                self.follow(node, Edge::False, arms.1);
            }
            _ => {
                if let Some(assignment) = self.assignment(node) {
                    self.scopes.push(scope, Item::Plain(assignment));
                }
                self.follow(node, Edge::Next, scope);
            }
        }
    }

    fn assignment(&self, node: NodeId) -> Option<Statement> {
        let node = &self.routine.graph[node];
        let (var, value) = (node.op.writes()?, node.op.expr()?.clone());
        Some(Statement::at(node.span, StatementKind::Assign(var, value)))
    }

    fn target(&self, node: NodeId, edge: Edge) -> NodeId {
        self.nest.past_skips(self.routine.successor(node, edge))
    }

    fn follow(&mut self, node: NodeId, edge: Edge, scope: ScopeId) {
        let (mut from, mut target) = (node, self.target(node, edge));
        for step in self.way_out(node, target).unwrap_or_default() {
            let assignment = self.assignment(step).map(Item::Plain);
            assignment
                .into_iter()
                .for_each(|item| self.scopes.push(scope, item));
            (from, target) = (step, self.target(step, Edge::Next));
        }
        self.jump(scope, Some(from), target);
    }

    fn jump(&mut self, scope: ScopeId, from: Option<NodeId>, target: NodeId) {
        let goes_back = from.is_some_and(|from| self.nest.contains(target, from));
        if !goes_back {
            let region = self.region(self.nest.forest.parent(target));
            return self.scopes.jump(scope, target, region);
        }
        let (body, again) = self.bodies[&target];
        if let Some(again) = again {
            let raise = assign(again, Expr::number(1u32));
            self.scopes.push(scope, Item::Plain(raise));
        }
        self.scopes.leave(scope, body);
    }

    /// The outermost block of a loop's body, or of the routine.
    fn region(&self, header: Option<NodeId>) -> ScopeId {
        header.map_or(Scopes::ROOT, |header| self.bodies[&header].0)
    }

    fn new_flag(&mut self, name: &str) -> Var {
        self.is_contrived = true;
        new_variable(&mut self.signature, name)
    }
}
