//! A program that runs another for a given number of steps.
//!
//! Each instruction has a flag, and each pass of one `LOOP` takes the step whose flag is set.

use std::collections::BTreeMap;

use petgraph::graph::DiGraph;

use super::Nest;
use super::edit::{add_node, add_step, expr_mut};
use crate::ir::{Cfg, Edge, Expr, FunctionId, NodeId, Op, Operator, Origin, Routine, Span, Var};
use crate::translate::build::{is_positive, new_variable, number, rename_callees};

/// Links `clock` in before the main routine, and returns a call of it on the main inputs.
pub(in crate::translate) fn add_clock(cfg: &mut Cfg, clock: Cfg) -> Expr {
    let mut main = cfg.routines.remove(cfg.main.index());
    let (offset, arity) = (cfg.main.0, clock.arity());
    for mut routine in clock.routines {
        for node in routine.graph.node_weights_mut() {
            node.span = Span::default();
            if let Some(expr) = expr_mut(&mut node.op) {
                rename_callees(expr, |callee| FunctionId(callee.0 + offset));
            }
        }
        routine.signature.span = Span::default();
        cfg.routines.push(routine);
    }
    let callee = FunctionId(clock.main.0 + offset);
    let signature = &mut cfg.routines[callee.index()].signature;
    (signature.name, signature.origin) = ("clock".to_owned(), Origin::Generated);

    let signature = &mut main.signature;
    (signature.inputs).resize(signature.inputs.len().max(arity), None);
    let mut argument = |place: usize| {
        let input = signature.inputs[place].unwrap_or_else(|| new_variable(signature, "input"));
        Expr::Var(*signature.inputs[place].insert(input))
    };
    let arguments = (0..arity).map(&mut argument).collect();
    cfg.main = FunctionId(cfg.routines.len() as u32);
    cfg.routines.push(main);
    cfg.verify_after("adding a clock");
    Expr::Call(callee, arguments)
}

pub(in crate::translate) fn run_by_clock(source: &Routine, steps: Expr) -> Routine {
    let mut clocked = Clocked {
        source,
        routine: Routine {
            signature: source.signature.clone(),
            graph: DiGraph::new().into(),
            ..*source
        },
        flags: BTreeMap::new(),
        delayed: BTreeMap::new(),
    };
    let halted = clocked.flag(source.exit);
    let routine = &mut clocked.routine;
    let counter = new_variable(&mut routine.signature, "clock");
    routine.exit = add_node(routine, Op::Exit, &[]);
    let output = routine.signature.output;
    let reset = add_step(routine, Op::Assign(output, number(0)), routine.exit);
    let edges = [(Edge::True, routine.exit), (Edge::False, reset)];
    let after = add_node(routine, Op::Branch(is_positive(halted)), &edges);
    let test = add_node(routine, Op::LoopTest { counter }, &[(Edge::False, after)]);
    let body = clocked.pass(test);
    let first = clocked.flag(source.entry);
    let mut routine = clocked.routine;
    routine.graph.add_edge(test, body, Edge::True);
    let start = Op::LoopStart {
        counter,
        count: steps,
    };
    let start = add_step(&mut routine, start, test);
    routine.entry = add_step(&mut routine, Op::Assign(first, number(1)), start);
    routine.verify_after("running by the clock");
    routine
}

/// The graph is built from its end.
struct Clocked<'a> {
    source: &'a Routine,
    routine: Routine,
    flags: BTreeMap<NodeId, Var>,
    /// Flags that are raised only when the pass is over.
    delayed: BTreeMap<NodeId, Var>,
}

impl Clocked<'_> {
    /// Later instructions are tried first, so that a step forward waits for the next pass.
    fn pass(&mut self, end: NodeId) -> NodeId {
        let (source, nest) = (self.source, Nest::new(self.source));
        let is_run = |&node: &NodeId| node != source.exit && nest.is_reachable(node);
        let nodes = source.graph.node_indices().filter(is_run);
        let (steps, free): (Vec<_>, Vec<_>) = nodes.partition(|&n| source.graph[n].op.steps() > 0);
        let hand_over = add_node(&mut self.routine, Op::Skip, &[]);
        let nodes = steps.into_iter().chain(free);
        let start = nodes.fold(hand_over, |next, node| self.instruction(node, next));
        let mut next = end;
        for (node, delayed) in std::mem::take(&mut self.delayed) {
            let flag = self.flag(node);
            let raise = add_step(&mut self.routine, Op::Assign(flag, number(1)), next);
            next = self.on_flag(delayed, raise, next);
        }
        self.routine.graph.add_edge(hand_over, next, Edge::Next);
        start
    }

    fn instruction(&mut self, node: NodeId, next: NodeId) -> NodeId {
        let (op, edges) = match self.source.graph[node].op.clone() {
            Op::Branch(condition) => (Op::Branch(condition), &[Edge::True, Edge::False][..]),
            Op::LoopTest { counter } => (
                Op::Branch(is_positive(counter)),
                &[Edge::True, Edge::False][..],
            ),
            Op::LoopStart { counter, count } => (Op::Assign(counter, count), &[Edge::Next][..]),
            op => (op, &[Edge::Next][..]),
        };
        let edges: Vec<_> = edges
            .iter()
            .map(|&edge| (edge, self.go(node, edge, next)))
            .collect();
        let work = add_node(&mut self.routine, op, &edges);
        self.routine.graph[work].span = self.source.graph[node].span;
        let flag = self.flag(node);
        self.on_flag(flag, work, next)
    }

    /// Takes an edge of the source.
    fn go(&mut self, node: NodeId, edge: Edge, next: NodeId) -> NodeId {
        let (graph, target) = (&self.source.graph, self.source.successor(node, edge));
        let takes_step = |node: NodeId| graph[node].op.steps() > 0;
        let flag = if target < node && takes_step(node) && takes_step(target) {
            let name = format!("back_to{}", graph[target].instruction);
            let new = || new_variable(&mut self.routine.signature, &name);
            *self.delayed.entry(target).or_insert_with(new)
        } else {
            self.flag(target)
        };
        let raise = add_step(&mut self.routine, Op::Assign(flag, number(1)), next);
        match (&graph[node].op, edge) {
            (&Op::LoopTest { counter }, Edge::True) => {
                let less = Expr::binary(Operator::Sub, Expr::Var(counter), number(1));
                add_step(&mut self.routine, Op::Assign(counter, less), raise)
            }
            _ => raise,
        }
    }

    fn on_flag(&mut self, flag: Var, work: NodeId, next: NodeId) -> NodeId {
        let clear = add_step(&mut self.routine, Op::Assign(flag, number(0)), work);
        let edges = [(Edge::True, clear), (Edge::False, next)];
        add_node(&mut self.routine, Op::Branch(is_positive(flag)), &edges)
    }

    fn flag(&mut self, node: NodeId) -> Var {
        let name = match node == self.source.exit {
            true => "halted".to_owned(),
            false => format!("at{}", self.source.graph[node].instruction),
        };
        let new = || new_variable(&mut self.routine.signature, &name);
        *self.flags.entry(node).or_insert_with(new)
    }
}
