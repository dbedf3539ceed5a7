//! What a proof says of one loop.

use super::Writer;
use super::lines::LoopNote;
use super::lines::Piece::{self, Formula, Words};
use crate::api::verify::Named;
use crate::ir::{Edge, Expr, LoopForest, NodeId, Op, Operator};
use crate::kernel::{Claim, LoopId, Math, RoutineId, Symbol};

impl Writer<'_> {
    /// What a `LOOP` counts to.
    pub(super) fn count(&self, LoopId(id, header): LoopId) -> Option<Expr> {
        let routine = self.named.theorem.routine(id);
        routine
            .graph
            .node_weights()
            .find_map(|node| match &node.op {
                Op::LoopStart { counter, count }
                    if routine.graph[header].op == Op::LoopTest { counter: *counter } =>
                {
                    Some(count.clone())
                }
                _ => None,
            })
    }

    fn expression(&self, id: RoutineId, expr: &Expr) -> Piece {
        let cfg = self.named.theorem.program(id.0);
        Formula(
            expr.display(&cfg[id.1].signature, |callee| &cfg[callee].signature.name)
                .to_string(),
        )
    }

    pub(super) fn cycle(&mut self, id: LoopId, halts_if: Option<&Math>) {
        let Named {
            theorem,
            certificate,
            ..
        } = self.named;
        let (claims, scope) = (
            &certificate.loops[&id],
            certificate.scope_of(theorem, Claim::Decreases(id)),
        );
        let (routine, place) = (
            theorem.routine(id.0),
            theorem.program(id.0.0).describe_loop(id.0.1, id.1),
        );
        let counter = routine.graph[id.1]
            .op
            .writes()
            .filter(|_| self.count(id).is_some());
        let is_counter = |it: &Symbol| matches!(it, Symbol::Now(var) | Symbol::Entry(var) if Some(*var) == counter);
        // That the passes made and the passes left add up to the count goes without saying.
        let is_bookkeeping = |it: &&Math| {
            let is_changed = |it: &Symbol| matches!(it, Symbol::Now(var) if LoopForest::new(routine).nodes(id.1).iter().any(|&node| routine.graph[node].op.writes() == Some(*var)));
            it.symbols().any(is_counter) && it.symbols().all(|it| is_counter(it) || !is_changed(it))
        };
        let invariants: Vec<_> = claims
            .invariants
            .iter()
            .filter(|it| !is_bookkeeping(it))
            .collect();
        let is_recursion = counter.is_some() && !theorem.program(id.0.0).counts_steps();
        match (invariants.is_empty(), is_recursion) {
            (true, _) => self.say(1, "Take {}.", [Words(place)]),
            (false, true) => self.say(
                1,
                "In {}, by induction on {}:",
                [Words(place), Formula("pass".to_owned())],
            ),
            (false, false) => self.say(1, "Whenever {} is reached:", [Words(place)]),
        }
        for invariant in &invariants {
            self.note(id, format!("invariant: {}", scope.write(invariant)));
            let invariant = self.show(&scope, invariant);
            self.say(2, "{}", [invariant]);
        }
        let result = Symbol::Now(routine.signature.output);
        if is_recursion
            && invariants
                .iter()
                .flat_map(|it| it.symbols())
                .any(|it| *it == result)
            && let Some(count) = self.count(id)
        {
            let pieces = [
                Formula(scope.write(&result.into())),
                Words(routine.signature.name.clone()),
                Formula("pass".to_owned()),
                self.expression(id.0, &count),
            ];
            self.say(
                1,
                "Here {} is the value of {} with {} in place of {}.",
                pieces,
            );
        }
        if is_recursion && !invariants.is_empty() {
            self.say(
                1,
                "The base gives this for 0, and the step carries it on to the next number.",
                [],
            );
        } else if !invariants.is_empty() {
            self.say(1, "This holds on entry, and each pass keeps it.", []);
        }
        if let (Some(count), Some(counter)) = (self.count(id), counter) {
            let count = self.expression(id.0, &count);
            self.say(
                1,
                if self.exits(id).is_empty() {
                    "It makes exactly {} passes."
                } else {
                    "It makes at most {} passes."
                },
                [count],
            );
            if invariants
                .iter()
                .flat_map(|it| it.symbols())
                .any(is_counter)
            {
                self.say(
                    1,
                    "{} is the number of passes left.",
                    [Formula(scope.write(&Symbol::Now(counter).into()))],
                );
            }
        } else if self.exits(id).is_empty() && halts_if.is_some() && claims.decreases.is_empty() {
            self.say(1, "No run that is to halt goes round it.", []);
        } else if !halts_if.is_some_and(Math::is_zero) {
            self.shown.extend(claims.decreases.iter().cloned());
            if !claims.decreases.is_empty() {
                self.note(
                    id,
                    format!("decreases: {}", scope.write_list(&claims.decreases)),
                );
            }
            let ranks = Formula(scope.write_list(&claims.decreases));
            let lead = Words(
                if halts_if.is_some() {
                    "Where the program is to halt, it"
                } else {
                    "It"
                }
                .to_owned(),
            );
            match claims.decreases.len() {
                0 => self.say(1, "{} never comes round a second time.", [lead]),
                1 => self.say(1, "{} ends, since {} falls in every pass.", [lead, ranks]),
                _ => self.say(
                    1,
                    "{} ends, since ({}) falls in every pass, in dictionary order.",
                    [lead, ranks],
                ),
            }
        }
        for (line, test) in self.exits(id) {
            self.say(
                1,
                "It is left at line {} when {}.",
                [Words(line.to_string()), self.expression(id.0, &test)],
            );
        }
    }

    /// The line and the condition of each test that leaves the loop, without those that only stand
    /// for a `GOTO`.
    fn exits(&self, LoopId(id, header): LoopId) -> Vec<(u32, Expr)> {
        let (written, routine) = (
            self.named.theorem.routine(id),
            &self.simplified[id.0 as usize][id.1],
        );
        let spans: Vec<_> = LoopForest::new(written)
            .nodes(header)
            .into_iter()
            .map(|it| written.graph[it].span)
            .collect();
        let (forest, mut exits) = (LoopForest::new(routine), Vec::new());
        let is_part = |&it: &NodeId| {
            forest
                .nodes(it)
                .into_iter()
                .all(|node| spans.contains(&routine.graph[node].span))
        };
        let Some(header) = forest
            .headers()
            .filter(is_part)
            .max_by_key(|&it| forest.nodes(it).len())
        else {
            return exits;
        };
        for node in forest.nodes(header) {
            let Op::Branch(test) = &routine.graph[node].op else {
                continue;
            };
            for (edge, test) in [(Edge::True, test.clone()), (Edge::False, opposite(test))] {
                let leaves = !forest.contains(header, routine.successor(node, edge));
                exits.extend(leaves.then(|| (routine.graph[node].span.line, test)));
            }
        }
        exits.sort_by_key(|&(line, _)| line);
        exits
    }

    fn note(&mut self, LoopId(id, header): LoopId, text: String) {
        let span = self.named.theorem.routine(id).graph[header].span;
        if span.source == 0 && span.line > 0 {
            self.notes.push(LoopNote {
                side: id.0,
                line: span.line,
                text,
            });
        }
    }
}

fn opposite(test: &Expr) -> Expr {
    match test {
        Expr::Not(operand) => (**operand).clone(),
        Expr::Binary(operator, left, right) => match operator.opposite() {
            Some(opposite) => Expr::Binary(opposite, left.clone(), right.clone()),
            None => Expr::Not(Box::new(test.clone())),
        },
        _ => Expr::binary(Operator::Eq, test.clone(), Expr::number(0u8)),
    }
}
