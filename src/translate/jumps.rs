//! A graph as a list of instructions with labels and jumps, in the order of its text.

use rustc_hash::FxHashMap;

use super::build::{decrement, is_positive, negation};
use super::graph::Nest;
use crate::ir::{Edge, Expr, NodeId, Op, Routine, Span, Statement, StatementKind};

/// No instruction has this label, so a jump to it halts.
pub(super) const EXIT_LABEL: &str = "E1";

/// `A1`, `B1`, `C1`, `D1`, `A2` and so on.
pub(super) fn label_name(index: usize) -> String {
    format!("{}{}", ["A", "B", "C", "D"][index % 4], index / 4 + 1)
}

pub(super) fn lay_out(routine: &Routine) -> Vec<Statement> {
    let nest = Nest::new(routine);
    let is_written = |&node: &NodeId| {
        node != routine.exit && nest.is_reachable(node) && nest.past_skips(node) == node
    };
    let mut nodes: Vec<_> = routine.graph.node_indices().filter(is_written).collect();
    nodes.push(routine.exit);
    let mut list = List::default();
    list.go_to(nest.past_skips(routine.entry), nodes[0], Span::default());
    for pair in nodes.windows(2) {
        let (node, next) = (pair[0], pair[1]);
        let target = |edge| nest.past_skips(routine.successor(node, edge));
        let span = routine.graph[node].span;
        list.starts.push((node, list.statements.len()));
        let onward = match &routine.graph[node].op {
            Op::Branch(condition) if target(Edge::True) == next => {
                list.jump(Some(negation(condition.clone())), target(Edge::False), span);
                Edge::True
            }
            Op::Branch(condition) => {
                list.jump(Some(condition.clone()), target(Edge::True), span);
                Edge::False
            }
            Op::LoopTest { counter } => {
                let is_spent = negation(is_positive(*counter));
                list.jump(Some(is_spent), target(Edge::False), span);
                list.statements.push(decrement(*counter));
                Edge::True
            }
            Op::Assign(var, value)
            | Op::LoopStart {
                counter: var,
                count: value,
            } => {
                let kind = StatementKind::Assign(*var, value.clone());
                list.statements.push(Statement::at(span, kind));
                Edge::Next
            }
            Op::Skip | Op::Exit => Edge::Next,
        };
        list.go_to(target(onward), next, Span::default());
    }
    list.with_labels()
}

/// Schöning's layout: a label on every line, and `HALT` for leaving.
pub(super) fn number_lines(body: &mut Vec<Statement>) {
    let is_exit = |kind: &_| matches!(kind, StatementKind::Goto(label) if label == EXIT_LABEL);
    if !body.last().is_some_and(|last| is_exit(&last.kind)) {
        body.push(Statement::at(Span::default(), StatementKind::Halt));
    }
    let mut lines = FxHashMap::from_iter([(EXIT_LABEL.to_owned(), body.len())]);
    for (line, statement) in (1..).zip(body.iter_mut()) {
        let old = std::mem::replace(&mut statement.labels, vec![format!("M{line}")]);
        lines.extend(old.into_iter().map(|label| (label, line)));
    }
    for statement in body {
        if is_exit(&statement.kind) {
            statement.kind = StatementKind::Halt;
        } else if let Some(label) = target_mut(statement) {
            *label = format!("M{}", lines[label]);
        }
    }
}

fn target_mut(statement: &mut Statement) -> Option<&mut String> {
    match &mut statement.kind {
        StatementKind::Goto(label) | StatementKind::IfGoto(_, label) => Some(label),
        _ => None,
    }
}

/// Statements whose jumps get their labels once every place is known.
pub(super) struct List<Place> {
    pub statements: Vec<Statement>,
    /// The statement at which each place is.
    pub starts: Vec<(Place, usize)>,
    jumps: Vec<(usize, Place)>,
}

impl<Place> Default for List<Place> {
    fn default() -> Self {
        Self {
            statements: Vec::new(),
            starts: Vec::new(),
            jumps: Vec::new(),
        }
    }
}

impl<Place: Eq + std::hash::Hash> List<Place> {
    pub fn jump(&mut self, condition: Option<Expr>, target: Place, span: Span) {
        self.jumps.push((self.statements.len(), target));
        let kind = match condition {
            Some(condition) => StatementKind::IfGoto(condition, String::new()),
            None => StatementKind::Goto(String::new()),
        };
        self.statements.push(Statement::at(span, kind));
    }

    /// A place that is nowhere, or past the last statement, is the exit.
    pub fn with_labels(self) -> Vec<Statement> {
        let mut statements = self.statements;
        let starts: FxHashMap<_, _> = self.starts.into_iter().collect();
        let end = statements.len();
        let line_of = |place| starts.get(place).copied().filter(|&line| line < end);
        let mut targets: Vec<_> = self.jumps.iter().filter_map(|j| line_of(&j.1)).collect();
        targets.sort_unstable();
        targets.dedup();
        for (index, &line) in targets.iter().enumerate() {
            statements[line].labels.push(label_name(index));
        }
        for (line, place) in &self.jumps {
            let name = line_of(place).map(|line| statements[line].labels[0].clone());
            if let Some(label) = target_mut(&mut statements[*line]) {
                *label = name.unwrap_or_else(|| EXIT_LABEL.to_owned());
            }
        }
        statements
    }

    fn go_to(&mut self, target: Place, next: Place, span: Span) {
        if target != next {
            self.jump(None, target, span);
        }
    }
}
