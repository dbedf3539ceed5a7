//! Picks the statement that fits each loop.

use super::scopes::{Item, LoopKind, ScopeId};
use super::{Builder, WhileSite};
use crate::ir::{Edge, Expr, NodeId, Op, Operator, Routine, Statement, Var};
use crate::translate::build::{is_positive, negation, number, set};
use crate::translate::graph::Nest;

/// The most assignments that are written twice to bring a loop's test to its top.
const MAX_LEAD_IN: usize = 6;

/// The most tests that become one `WHILE` condition.
const MAX_TESTS: usize = 4;

/// A loop that starts with some assignments and then makes all its tests for leaving.
struct TestedLoop {
    lead_in: Vec<Statement>,
    tests: Vec<Test>,
}

struct Test {
    node: NodeId,
    stay_if: Expr,
    stay: Edge,
    leave: Edge,
}

/// For each header, how many edges leave its loop.
pub(super) fn count_exits(routine: &Routine, nest: &Nest) -> Vec<isize> {
    let mut exits = vec![0; routine.graph.node_count()];
    for &node in nest.order() {
        for target in routine.graph.neighbors(node) {
            // The edge leaves every loop around `node`, up to the first that holds `target`.
            exits[node.index()] += 1;
            let goes_back = nest.contains(target, node);
            if let Some(kept) = goes_back.then_some(target).or(nest.forest.parent(target)) {
                exits[kept.index()] -= 1;
            }
        }
    }
    for &node in nest.order().iter().rev() {
        if let Some(header) = nest.forest.parent(node) {
            exits[header.index()] += exits[node.index()];
        }
    }
    exits
}

impl Builder<'_> {
    pub(super) fn place_loop(&mut self, header: NodeId, scope: ScopeId) {
        if let Op::LoopTest { counter } = self.routine.graph[header].op {
            self.place_counted(header, counter, scope);
        } else if self.exits[header.index()] == 0 {
            let kind = while_kind(header, number(1), Vec::new(), false);
            let body = self.open(header, scope, kind, None);
            self.place_op(header, body);
        } else if let Some(tested) = self.tested_loop(header) {
            self.place_tested(header, tested, scope);
        } else {
            let again = self.raised_flag(scope);
            let kind = while_kind(header, is_positive(again), Vec::new(), true);
            let body = self.open(header, scope, kind, Some(again));
            self.scopes.push(body, Item::Plain(set(again, false)));
            self.place_op(header, body);
        }
    }

    /// The few assignments that belong to just one of a loop's several exits. They can go
    /// inside the loop, where they need no flag to tell the exits apart.
    pub(super) fn way_out(&self, from: NodeId, mut target: NodeId) -> Option<Vec<NodeId>> {
        let header = self.nest.forest.loops_around(from).next()?;
        if self.exits[header.index()] < 2 || self.nest.contains(header, target) {
            return None;
        }
        let mut steps = Vec::new();
        while target != self.routine.exit && self.nest.arrivals(target) == 1 {
            let is_assignment = matches!(self.routine.graph[target].op, Op::Assign(..));
            if !is_assignment || steps.len() == MAX_LEAD_IN {
                return None;
            }
            steps.push(target);
            target = self.target(target, Edge::Next);
        }
        Some(steps)
    }

    /// A `LOOP` that is left early idles through its remaining passes.
    fn place_counted(&mut self, header: NodeId, counter: Var, scope: ScopeId) {
        let again = (self.exits[header.index()] > 1).then(|| self.raised_flag(scope));
        let body = self.open(header, scope, LoopKind::Counted { counter, again }, again);
        self.follow(header, Edge::True, body);
        let after = match again {
            Some(again) => {
                let span = Default::default();
                self.scopes.branch(scope, is_positive(again), span).0
            }
            None => scope,
        };
        self.follow(header, Edge::False, after);
    }

    fn place_tested(&mut self, header: NodeId, tested: TestedLoop, mut scope: ScopeId) {
        let TestedLoop { lead_in, tests } = tested;
        let Some((last, earlier)) = tests.split_last() else {
            return;
        };
        self.is_contrived |= !lead_in.is_empty() || !earlier.is_empty();
        let conditions = tests.iter().map(|test| test.stay_if.clone());
        let condition = conditions.reduce(|a, b| Expr::binary(Operator::And, a, b));
        let kind = while_kind(header, condition.unwrap_or(number(1)), lead_in, false);
        let body = self.open(header, scope, kind, None);
        self.follow(last.node, last.stay, body);
        // Nothing has changed since the condition failed, so asking again tells which part did.
        for test in earlier {
            let span = self.routine.graph[test.node].span;
            let (passed, failed) = self.scopes.branch(scope, test.stay_if.clone(), span);
            self.follow(test.node, test.leave, failed);
            scope = passed;
        }
        self.follow(last.node, last.leave, scope);
    }

    fn tested_loop(&self, header: NodeId) -> Option<TestedLoop> {
        let exits = self.exits[header.index()] as usize;
        let (mut lead_in, mut tests) = (Vec::new(), Vec::new());
        let mut node = header;
        while exits <= MAX_TESTS && lead_in.len() <= MAX_LEAD_IN {
            let edge = match &self.routine.graph[node].op {
                Op::Branch(condition) => {
                    let test = self.exit_test(header, node, condition)?;
                    // `and` evaluates both sides, and a call may not halt.
                    if exits > 1 && condition.callees().next().is_some() {
                        return None;
                    }
                    let stay = test.stay;
                    tests.push(test);
                    stay
                }
                Op::Assign(..) | Op::Skip if tests.is_empty() => {
                    lead_in.extend(self.assignment(node));
                    Edge::Next
                }
                _ => return None,
            };
            if tests.len() == exits {
                return Some(TestedLoop { lead_in, tests });
            }
            node = self.target(node, edge);
            if self.nest.forest.is_header(node) {
                return None;
            }
        }
        None
    }

    fn exit_test(&self, header: NodeId, node: NodeId, condition: &Expr) -> Option<Test> {
        let stays = |edge| self.nest.contains(header, self.target(node, edge));
        let (stay_if, stay, leave) = match (stays(Edge::True), stays(Edge::False)) {
            (true, false) => (condition.clone(), Edge::True, Edge::False),
            (false, true) => (negation(condition.clone()), Edge::False, Edge::True),
            _ => return None,
        };
        Some(Test {
            node,
            stay_if,
            stay,
            leave,
        })
    }

    fn raised_flag(&mut self, scope: ScopeId) -> Var {
        let again = self.new_flag("again");
        self.scopes.push(scope, Item::Plain(set(again, true)));
        again
    }

    fn open(
        &mut self,
        header: NodeId,
        scope: ScopeId,
        kind: LoopKind,
        again: Option<Var>,
    ) -> ScopeId {
        let span = self.routine.graph[header].span;
        let body = self.scopes.open_loop(scope, kind, span);
        self.bodies.insert(header, (body, again));
        body
    }
}

fn while_kind(
    header: NodeId,
    condition: Expr,
    lead_in: Vec<Statement>,
    leaves_in_a_pass: bool,
) -> LoopKind {
    let site = WhileSite {
        header,
        lead_in: lead_in.len(),
        leaves_in_a_pass,
    };
    LoopKind::While {
        condition,
        lead_in,
        site,
    }
}
