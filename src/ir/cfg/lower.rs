//! From a [`Program`] to its graph. Each function becomes one routine, and calls stay calls.

use std::mem;

use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::recursion::Expansion;
use super::{Cfg, Edge, Node, NodeId, Op, Routine};
use crate::ir::{
    Body, Expr, Function, Program, Signature, Span, Statement, StatementKind, Var, surely_halting,
    variable_key,
};
use crate::limit::deeper;

pub(crate) fn lower(program: &Program) -> Cfg {
    let cfg = lower_with(program, Expr::clone);
    debug_assert_eq!(super::verify(&cfg), Ok(()));
    cfg
}

/// Like [`lower`], but moves the expressions, which are half of a long program's memory.
pub(crate) fn lower_owned(program: Program) -> Cfg {
    let mut cfg = lower_with(&program, |_| Expr::Var(Var(0)));
    for (function, routine) in program.functions.into_iter().zip(&mut cfg.routines) {
        if let Body::Block(block) = function.body {
            let ops = routine.graph.node_weights_mut().map(|node| &mut node.op);
            move_expressions(block, &mut ops.filter_map(Op::expr_mut));
        }
    }
    debug_assert_eq!(super::verify(&cfg), Ok(()));
    cfg
}

/// Nodes are in the order of the text, and each statement's expression belongs to one of them.
fn move_expressions(block: Vec<Statement>, places: &mut dyn Iterator<Item = &mut Expr>) {
    for mut statement in block {
        if let Some(expr) = statement.kind.expr_mut() {
            mem::swap(expr, places.next().expect("it was lowered to a node"));
        }
        for inner in statement.kind.blocks_mut() {
            deeper(|| move_expressions(mem::take(inner), places));
        }
    }
}

/// `written` gives what a node holds for an expression of a [`Body::Block`].
fn lower_with(program: &Program, written: fn(&Expr) -> Expr) -> Cfg {
    let expansion = Expansion {
        functions: &program.functions,
        surely_halts: surely_halting(program),
    };
    let routine = |function: &Function| match function.body {
        Body::Block(_) => routine(function, &expansion, written),
        _ => routine(function, &expansion, Expr::clone),
    };
    Cfg {
        language: program.language,
        routines: program.functions.iter().map(routine).collect(),
        main: program.main,
        sources: program.sources.clone(),
    }
}

fn routine(function: &Function, expansion: &Expansion<'_>, copy: fn(&Expr) -> Expr) -> Routine {
    let mut variables = Variables {
        signature: function.signature.clone(),
        taken: FxHashSet::default(),
        suffix: 0,
    };
    let block = &expansion.statements(&function.body, &mut variables);
    let size = Statement::all_in(block).count() + 1;
    let mut builder = Builder {
        variables,
        copy,
        graph: DiGraph::with_capacity(size, size),
        loose: Vec::new(),
        halts: Vec::new(),
        jumps: Vec::new(),
        targets: FxHashMap::default(),
        instruction: 0,
    };
    builder.block(block);
    builder.finish(matches!(function.body, Body::Oracle))
}

/// A routine's variables, to which lowering adds some.
pub(super) struct Variables {
    pub signature: Signature,
    taken: FxHashSet<String>,
    suffix: usize,
}

impl Variables {
    pub fn fresh(&mut self, stem: &str) -> Var {
        let names = &mut self.signature.variables;
        if self.taken.is_empty() {
            self.taken
                .extend(names.iter().map(|name| variable_key(name)));
        }
        loop {
            self.suffix += 1;
            let name = format!("{stem}{}", self.suffix);
            if !self.taken.contains(&variable_key(&name)) {
                names.push(name);
                return Var(names.len() as u32 - 1);
            }
        }
    }
}

struct Builder<'a> {
    variables: Variables,
    copy: fn(&Expr) -> Expr,
    graph: DiGraph<Node, Edge>,
    /// What leads to the next node.
    loose: Vec<Loose<'a>>,
    halts: Vec<Loose<'a>>,
    jumps: Vec<(NodeId, Edge, &'a str)>,
    /// The node of each label that has been passed, once that is known.
    targets: FxHashMap<&'a str, Option<NodeId>>,
    instruction: u32,
}

enum Loose<'a> {
    Edge(NodeId, Edge),
    Label(&'a str),
}

impl<'a> Builder<'a> {
    fn block(&mut self, block: &'a [Statement]) {
        deeper(|| block.iter().for_each(|statement| self.statement(statement)));
    }

    fn statement(&mut self, statement: &'a Statement) {
        for label in &statement.labels {
            self.targets.entry(label).or_insert_with(|| {
                self.loose.push(Loose::Label(label));
                None
            });
        }
        let (span, copy) = (statement.span, self.copy);
        self.instruction += u32::from(!matches!(statement.kind, StatementKind::Mark));
        match &statement.kind {
            StatementKind::Assign(var, value) => {
                _ = self.step(Op::Assign(*var, copy(value)), span, Edge::Next)
            }
            StatementKind::Skip => _ = self.step(Op::Skip, span, Edge::Next),
            StatementKind::Halt => {
                let node = self.node(Op::Skip, span);
                self.halts.push(Loose::Edge(node, Edge::Next));
            }
            StatementKind::Goto(label) => {
                let node = self.node(Op::Skip, span);
                self.jumps.push((node, Edge::Next, label));
            }
            StatementKind::IfGoto(condition, label) => {
                let node = self.step(Op::Branch(copy(condition)), span, Edge::False);
                self.jumps.push((node, Edge::True, label));
            }
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => {
                let test = self.step(Op::Branch(copy(condition)), span, Edge::True);
                self.block(then);
                let after_then =
                    mem::replace(&mut self.loose, vec![Loose::Edge(test, Edge::False)]);
                self.block(otherwise);
                self.loose.extend(after_then);
            }
            StatementKind::While { condition, body } => {
                self.repeat(Op::Branch(copy(condition)), span, body)
            }
            StatementKind::Loop { count, body } => {
                let counter = self.variables.fresh("count");
                self.step(
                    Op::LoopStart {
                        counter,
                        count: copy(count),
                    },
                    span,
                    Edge::Next,
                );
                self.repeat(Op::LoopTest { counter }, span, body);
            }
            StatementKind::Mark => {}
        }
    }

    fn repeat(&mut self, test: Op, span: Span, body: &'a [Statement]) {
        let test = self.step(test, span, Edge::True);
        self.block(body);
        self.connect(test);
        self.loose.push(Loose::Edge(test, Edge::False));
    }

    /// Adds a node whose `edge` leads to the next one.
    fn step(&mut self, op: Op, span: Span, edge: Edge) -> NodeId {
        let node = self.node(op, span);
        self.loose.push(Loose::Edge(node, edge));
        node
    }

    fn node(&mut self, op: Op, span: Span) -> NodeId {
        let node = self.graph.add_node(Node {
            op,
            span,
            instruction: self.instruction,
        });
        self.connect(node);
        node
    }

    fn connect(&mut self, to: NodeId) {
        for loose in self.loose.drain(..) {
            match loose {
                Loose::Edge(from, edge) => _ = self.graph.add_edge(from, to, edge),
                Loose::Label(label) => _ = self.targets.insert(label, Some(to)),
            }
        }
    }

    fn finish(mut self, is_oracle: bool) -> Routine {
        self.instruction += 1;
        self.loose.append(&mut self.halts);
        let exit = self.node(Op::Exit, Span::default());
        for (from, edge, label) in self.jumps {
            self.graph.add_edge(
                from,
                self.targets.get(label).copied().flatten().unwrap_or(exit),
                edge,
            );
        }
        self.graph.shrink_to_fit();
        Routine {
            signature: self.variables.signature,
            is_oracle,
            graph: self.graph.into(),
            entry: NodeId::new(0),
            exit,
        }
    }
}
