//! The words in a drawing: one short line each, free of control characters.

use super::{Kind, Shape, node_id};
use crate::formula::Formula;
use crate::ir::{Cfg, Expr, FunctionId, NodeId, Op, Routine, Span, Var};
use crate::limit::Deadline;
use crate::summary::{Analysis, LoopSummary, Steps};
use crate::term::{Symbol, Term};

const MAX_CHARACTERS: usize = 70;

pub(super) struct Captions<'a> {
    cfg: &'a Cfg,
    analysis: Analysis<'a>,
    deadline: &'a Deadline,
}

impl<'a> Captions<'a> {
    pub fn new(cfg: &'a Cfg, simplified: &'a Cfg, deadline: &'a Deadline) -> Self {
        let analysis = Analysis::new(simplified, Steps::Ignore, deadline);
        Self {
            cfg,
            analysis,
            deadline,
        }
    }

    pub fn title(&self, function: FunctionId) -> String {
        let signature = &self.cfg[function].signature;
        if function == self.cfg.main && self.cfg.counts_steps() {
            return one_line(self.cfg.sources.first().map_or("", |source| &source.name));
        }
        let inputs = signature.inputs.iter();
        let names = inputs.map(|input| input.map_or("_", |var| &signature.variables[var.index()]));
        one_line(&format!(
            "{}({})",
            signature.name,
            names.collect::<Vec<_>>().join(", ")
        ))
    }

    pub fn shape(&self, function: FunctionId, id: NodeId) -> Shape {
        let routine = &self.cfg[function];
        let (signature, node) = (&routine.signature, &routine.graph[id]);
        let show = |expr| self.show(expr, routine);
        let names = &signature.variables;
        let (kind, label) = match &node.op {
            Op::Assign(var, value) => (
                Kind::Action,
                format!("{} <- {}", names[var.index()], show(value)),
            ),
            Op::Branch(test) => (Kind::Test, format!("{}?", show(test))),
            Op::Skip => (
                Kind::Action,
                self.written(node.span).unwrap_or("SKIP").to_owned(),
            ),
            Op::LoopStart { count, .. } => (Kind::Action, format!("LOOP {}", show(count))),
            Op::LoopTest { .. } => (Kind::Test, "another pass?".to_owned()),
            Op::Exit => (
                Kind::Terminal,
                format!("result {}", names[signature.output.index()]),
            ),
        };
        Shape {
            id: node_id(function, id),
            label: one_line(&label),
            kind,
        }
    }

    /// Where the loop is, and then what it does.
    pub fn of_loop(&mut self, function: FunctionId, header: NodeId) -> Vec<String> {
        let place = match self.cfg[function].graph[header].span.line {
            0 => "loop".to_owned(),
            line => format!("loop at line {line}"),
        };
        let summary = (!self.deadline.passed()).then(|| self.analysis.loop_at(function, header));
        let lines = summary
            .flatten()
            .map(|it| self.summarise(&it, &self.cfg[function], header));
        let lines = lines.filter(|lines| !lines.is_empty());
        let lines = lines.unwrap_or_else(|| vec!["no formula was found".to_owned()]);
        std::iter::once(place).chain(lines).collect()
    }

    /// Leaves out what has no short formula, since half a formula would mislead.
    fn summarise(&self, summary: &LoopSummary, routine: &Routine, header: NodeId) -> Vec<String> {
        if summary.halts.is_false() {
            return vec!["never ends".to_owned()];
        }
        let variables = &routine.signature.variables;
        let count = self.count(routine, header);
        let name = |symbol| match (symbol, &count) {
            (Symbol::Variable(var), Some((counter, count))) if var == *counter => count.clone(),
            (Symbol::Variable(var), _) => variables[var.index()].clone(),
            _ => "?".to_owned(),
        };
        let formula =
            |term: &Term| Formula::of_term(term, &name, self.deadline).filter(Formula::is_closed);
        let mut lines = Vec::new();
        if !summary.halts.is_true() {
            let condition =
                Formula::of_cond(&summary.halts, &name, self.deadline).filter(Formula::is_closed);
            let line = condition.map(|condition| format!("ends only if {condition}"));
            lines.push(
                line.filter(fits)
                    .unwrap_or_else(|| "not proved to end".to_owned()),
            );
        }
        lines.extend(formula(&summary.passes).map(|passes| format!("jumps back: {passes}")));
        let is_counter = |var: Var| count.as_ref().is_some_and(|(counter, _)| var == *counter);
        for (var, value) in summary.values.iter().filter(|(var, _)| !is_counter(*var)) {
            lines.extend(
                formula(value).map(|value| format!("{}' = {value}", variables[var.index()])),
            );
        }
        lines.retain(fits);
        lines
    }

    /// A `LOOP`'s hidden counter, and the count that it starts from.
    fn count(&self, routine: &Routine, header: NodeId) -> Option<(Var, String)> {
        let mut before = routine.graph.neighbors_directed(header, petgraph::Incoming);
        before.find_map(|node| match &routine.graph[node].op {
            Op::LoopStart { counter, count } => Some(match count {
                Expr::Binary(..) | Expr::Not(_) => {
                    (*counter, format!("({})", self.show(count, routine)))
                }
                _ => (*counter, self.show(count, routine)),
            }),
            _ => None,
        })
    }

    fn show(&self, expr: &Expr, routine: &Routine) -> String {
        let callee_name = |callee| self.cfg[callee].signature.name.as_str();
        expr.display(&routine.signature, callee_name).to_string()
    }

    fn written(&self, span: Span) -> Option<&str> {
        let source = self.cfg.sources.get(span.source as usize)?;
        source
            .text
            .get(span.start as usize..span.end as usize)
            .filter(|text| !text.is_empty())
    }
}

fn fits(line: &String) -> bool {
    one_line(line) == *line
}

fn one_line(text: &str) -> String {
    // XML forbids the last two.
    let is_unprintable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let mut characters = text
        .chars()
        .map(|c| if is_unprintable(c) { ' ' } else { c });
    let mut line: String = characters.by_ref().take(MAX_CHARACTERS).collect();
    line.extend(characters.next().map(|_| '…'));
    line
}
