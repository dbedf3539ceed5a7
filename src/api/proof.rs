//! A certificate as the proof that a model solution would give.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use super::verify::Named;
use crate::context::Context;
use crate::ir::{Cfg, Edge, Expr, LoopForest, NodeId, Op, Operator, Var};
use crate::kernel::{
    Certificate, Claim, Function, Head, LoopId, Math, RoutineId, Scope, Side, Symbol, Theorem,
    variable_names,
};
use crate::limit::Deadline;
use crate::prove::{Purpose, prove, tidy};
use crate::syntax::{expression_in_latex, text_in_latex};

/// A proof, line by line. It prints as plain text.
pub(crate) struct ProofText(Vec<Line>);

/// Each `{}` in the words stands for one of the pieces, in order.
struct Line {
    depth: usize,
    words: &'static str,
    pieces: Vec<Piece>,
}

enum Piece {
    Words(String),
    Formula(String),
}
use Piece::{Formula, Words};

struct Writer<'a> {
    named: Named<'a>,
    simplified: [Cfg; 2],
    lines: Vec<Line>,
    /// The claims that the reader has been shown.
    shown: Vec<Math>,
}

/// A certificate that the kernel has accepted, made short for a reader.
pub(crate) fn certify(theorem: Theorem<'_>, deadline: &Deadline) -> Option<Certificate> {
    let search = || prove(theorem, Purpose::Reading, &mut Vec::new(), deadline);
    Some(Context::ask(deadline, search)?.certificate)
}

impl ProofText {
    pub fn new(theorem: Theorem<'_>, certificate: &Certificate, names: [&str; 2]) -> Self {
        let named = Named {
            theorem,
            certificate,
            names,
        };
        let mut writer = Writer {
            named,
            simplified: theorem.programs.map(Cfg::simplified),
            lines: Vec::new(),
            shown: Vec::new(),
        };
        let with_loops = certificate.loops.keys().map(|id| id.0);
        for id in BTreeSet::from_iter(certificate.contracts.keys().copied().chain(with_loops)) {
            writer.routine(id);
        }
        writer.conclusion();
        let argument = std::mem::take(&mut writer.lines);
        writer.legend();
        writer.lines.extend(argument);
        Self(writer.lines)
    }

    pub fn latex(&self) -> String {
        let lines = self
            .0
            .iter()
            .filter(|line| !line.words.is_empty())
            .map(|line| {
                let text = line.filled(text_in_latex, |formula| {
                    format!("${}$", expression_in_latex(formula))
                });
                format!(
                    "{{\\leftskip={}em\\noindent {text}\\par}}\n",
                    2 * line.depth
                )
            });
        format!(
            "\\noindent\\textbf{{Proof.}}\\par\n{}",
            lines.collect::<String>()
        )
    }
}

impl Display for ProofText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text =
            |line: &Line| "  ".repeat(line.depth) + &line.filled(str::to_owned, str::to_owned);
        self.0
            .iter()
            .try_for_each(|line| writeln!(f, "{}", text(line)))
    }
}

impl Line {
    fn filled(&self, words: impl Fn(&str) -> String, formula: impl Fn(&str) -> String) -> String {
        let pieces = self.pieces.iter().map(|piece| match piece {
            Words(text) => words(text),
            Formula(text) => formula(text),
        });
        let pieces = pieces.chain([String::new()]);
        self.words
            .split("{}")
            .zip(pieces)
            .map(|(before, piece)| words(before) + &piece)
            .collect()
    }
}

impl Writer<'_> {
    fn say<const N: usize>(&mut self, depth: usize, words: &'static str, pieces: [Piece; N]) {
        self.lines.push(Line {
            depth,
            words,
            pieces: pieces.into(),
        });
    }

    fn show(&mut self, scope: &Scope<'_>, math: &Math) -> Piece {
        self.shown.push(math.clone());
        Formula(scope.write(math))
    }

    fn routine(&mut self, id: RoutineId) {
        let Named {
            theorem,
            certificate,
            ..
        } = self.named;
        let contract = certificate.contracts.get(&id).cloned().unwrap_or_default();
        let loops: Vec<_> = certificate
            .loops
            .keys()
            .copied()
            .filter(|it| it.0 == id)
            .collect();
        self.say(0, "", []);
        self.say(0, "{}:", [Words(self.named.routine(id))]);
        if let Some(value) = contract
            .computes
            .as_ref()
            .filter(|_| !theorem.program(id.0).counts_steps())
        {
            return self.equations(id, value, &loops);
        }
        let scope = certificate.scope_of(theorem, Claim::Contract(id));
        loops
            .iter()
            .for_each(|&it| self.cycle(it, contract.halts_if.as_ref()));
        if let Some(value) = &contract.computes {
            let value = self.show(&scope, value);
            self.say(
                1,
                if loops.is_empty() {
                    "By its text it computes {}."
                } else {
                    "So it computes {}."
                },
                [value],
            );
        }
        match &contract.halts_if {
            Some(test) if test.is_zero() => self.say(
                1,
                "No way to its end agrees with all this, so it never halts.",
                [],
            ),
            Some(test) => {
                let test = self.show(&scope, test);
                self.say(
                    1,
                    "By all this, its end is reached only if {}. So it halts just then.",
                    [test],
                );
            }
            None => {}
        }
    }

    /// A function that is defined by equations, and has a formula.
    fn equations(&mut self, id: RoutineId, value: &Math, loops: &[LoopId]) {
        let Named {
            theorem,
            certificate,
            ..
        } = self.named;
        let (routine, names) = (theorem.routine(id), variable_names(theorem.routine(id)));
        let name = |(place, input): (usize, &Option<Var>)| {
            input.map_or(format!("x{}", place + 1), |var| {
                names[var.index()].to_string()
            })
        };
        let parameters: Vec<_> = routine
            .signature
            .inputs
            .iter()
            .enumerate()
            .map(name)
            .collect();
        let scope = Scope::of_parameters(&parameters).knowing(&certificate.definitions);
        self.shown.push(value.on(&[]));
        let equation = |on: usize, at: &Math| {
            let mut arguments: Vec<_> = (0..parameters.len())
                .map(|it| Math::from(Symbol::Argument(it)))
                .collect();
            arguments
                .get_mut(on)
                .into_iter()
                .for_each(|it| *it = at.clone());
            let value = tidy(&value.on(&arguments));
            let value = if value.is_statement() {
                format!("({})", scope.write(&value))
            } else {
                scope.write(&value)
            };
            [
                format!(
                    "{}({})",
                    routine.signature.name,
                    scope.write_list(&arguments)
                ),
                value,
            ]
        };
        let recursion = |&LoopId(_, header): &LoopId| {
            let forest = LoopForest::new(routine);
            let writes_result = forest
                .nodes(header)
                .into_iter()
                .any(|it| routine.graph[it].op.writes() == Some(routine.signature.output));
            let Expr::Var(count) = self.count(LoopId(id, header)).filter(|_| writes_result)? else {
                return None;
            };
            routine
                .signature
                .inputs
                .iter()
                .position(|it| *it == Some(count))
        };
        let Some((&found, on)) = loops.iter().find_map(|it| Some((it, recursion(it)?))) else {
            return self.say(
                1,
                "By its definition, {}.",
                [Formula(equation(usize::MAX, &Math::zero()).join(" = "))],
            );
        };
        let variable = Math::from(Symbol::Argument(on));
        let [claim, base, next] = [
            variable.clone(),
            Math::zero(),
            variable.with(Operator::Add, &Math::one()),
        ]
        .map(|at| equation(on, &at));
        let step = self
            .step(found, &parameters[on], &format!("({})", claim[1]))
            .filter(|it| *it != next[1]);
        let next = [Some(next[0].clone()), step, Some(next[1].clone())]
            .into_iter()
            .flatten();
        self.say(
            1,
            "We show {} by induction on {}.",
            [Formula(claim.join(" = ")), Formula(parameters[on].clone())],
        );
        self.say(
            2,
            "Base: by the definition, {}.",
            [Formula(base.join(" = "))],
        );
        self.say(
            2,
            "Step: by the definition and the hypothesis, {}.",
            [Formula(Vec::from_iter(next).join(" = "))],
        );
    }

    /// A recursion's step, if it is one expression, with these for its count and its previous value.
    fn step(&self, LoopId(id, header): LoopId, count: &str, previous: &str) -> Option<String> {
        let cfg = self.named.theorem.program(id.0);
        let (routine, mut signature, mut step) = (&cfg[id.1], cfg[id.1].signature.clone(), None);
        for node in LoopForest::new(routine)
            .nodes(header)
            .into_iter()
            .filter(|&it| it != header)
        {
            match &routine.graph[node].op {
                Op::Assign(var, value) if *var == signature.output && step.is_none() => {
                    step = Some(value)
                }
                Op::Assign(var, value)
                    if *value
                        == Expr::binary(Operator::Add, Expr::Var(*var), Expr::number(1u8)) =>
                {
                    count.clone_into(&mut signature.variables[var.index()]);
                }
                _ => return None,
            }
        }
        previous.clone_into(&mut signature.variables[signature.output.index()]);
        Some(
            step?
                .display(&signature, |callee| &cfg[callee].signature.name)
                .to_string(),
        )
    }

    /// What a `LOOP` counts to.
    fn count(&self, LoopId(id, header): LoopId) -> Option<Expr> {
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

    fn cycle(&mut self, id: LoopId, halts_if: Option<&Math>) {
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

    fn conclusion(&mut self) {
        let Named {
            theorem,
            certificate,
            names,
        } = self.named;
        let has_formula = |side| {
            certificate
                .contracts
                .get(&theorem.main(side))
                .is_some_and(|it| it.computes.is_some())
        };
        self.say(0, "", []);
        match Side::BOTH.map(has_formula) {
            _ if certificate.loops.is_empty() => self.say(0, "On every path the two results are equal.", []),
            [true, true] => self.say(0, "The two formulas are equal.", []),
            [first, second] if first != second => {
                let other = Words(names[usize::from(first)].to_owned());
                self.say(0, "At the end of {}, its invariants and exit conditions give that same value.", [other]);
            }
            _ => self.say(0, "When both have ended, their invariants and exit conditions make the results equal.", []),
        }
        // The other lemmas are school arithmetic.
        let speaks_of_a_function = |it: &Math| {
            it.parts()
                .any(|it| matches!(it.head(), Head::Call(_) | Head::Binder(_)))
        };
        let lemmas: Vec<_> = self
            .named
            .lemmas()
            .filter(|it| speaks_of_a_function(&it.statement))
            .collect();
        if !lemmas.is_empty() {
            self.say(
                0,
                "Besides arithmetic, the steps use that for all naturals:",
                [],
            );
        }
        lemmas
            .into_iter()
            .for_each(|lemma| self.say(1, "{}", [Formula(lemma.text.to_owned())]));
    }

    fn legend(&mut self) {
        let has = |is_it: fn(&Symbol) -> bool| self.shown.iter().flat_map(Math::symbols).any(is_it);
        let meanings = [
            (
                has(|it| matches!(it, Symbol::Argument(_))),
                "old(X) is the input X",
            ),
            (
                has(|it| matches!(it, Symbol::Entry(_))),
                "entry(V) is V when the loop was entered",
            ),
            (
                has(|it| *it == Symbol::Pass),
                "pass is the number of passes so far",
            ),
            (true, "- stops at 0"),
        ];
        let meanings: Vec<_> = meanings
            .into_iter()
            .filter_map(|(is_used, meaning)| is_used.then_some(meaning))
            .collect();
        self.say(0, "Here {}.", [Words(meanings.join("; "))]);
        let definitions = &self.named.certificate.definitions;
        let mut lines = Vec::new();
        for (index, definition) in definitions.iter().enumerate().rev() {
            if self
                .shown
                .iter()
                .flat_map(Math::parts)
                .any(|it| *it.head() == Head::Call(Function::Defined(index)))
            {
                let parameters = definition.parameters();
                let value = Scope::of_parameters(&parameters)
                    .knowing(definitions)
                    .write(&definition.value);
                self.shown.push(definition.value.clone());
                lines.push(format!(
                    "{}({}) = {value}",
                    definition.name,
                    parameters.join(", ")
                ));
            }
        }
        lines
            .into_iter()
            .rev()
            .for_each(|line| self.say(0, "Let {}.", [Formula(line)]));
    }
}

fn opposite(test: &Expr) -> Expr {
    use Operator::*;
    let opposites = [(Eq, Ne), (Ne, Eq), (Lt, Ge), (Ge, Lt), (Le, Gt), (Gt, Le)];
    match test {
        Expr::Not(operand) => (**operand).clone(),
        Expr::Binary(operator, left, right) => {
            match opposites.iter().find(|(it, _)| it == operator) {
                Some(&(_, opposite)) => Expr::Binary(opposite, left.clone(), right.clone()),
                None => Expr::Not(Box::new(test.clone())),
            }
        }
        _ => Expr::binary(Eq, test.clone(), Expr::number(0u8)),
    }
}
