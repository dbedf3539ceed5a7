//! A certificate as the proof that a model solution would give.

mod lines;
mod loops;

use std::collections::BTreeSet;

use super::verify::Named;
use crate::context::Context;
use crate::ir::{Cfg, Expr, LoopForest, Op, Operator, Var};
use crate::kernel::{
    Certificate, Claim, Function, Head, LoopId, Math, RoutineId, Scope, Side, Symbol, Theorem,
    variable_names,
};
use crate::limit::Deadline;
use crate::prove::{Purpose, prove, tidy};
use lines::Piece::{self, Formula, Words};
use lines::{Line, LoopNote};

pub(crate) use lines::ProofText;

struct Writer<'a> {
    named: Named<'a>,
    simplified: [Cfg; 2],
    lines: Vec<Line>,
    notes: Vec<LoopNote>,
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
            notes: Vec::new(),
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
        Self {
            lines: writer.lines,
            notes: writer.notes,
        }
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
        let premise = self.named.theorem.premise;
        if let Some(assumption) = &premise.assumption {
            self.say(
                0,
                "Assume that the inputs meet {}.",
                [Formula(assumption.to_string())],
            );
        }
        if premise.where_defined {
            let first = Words(self.named.names[0].to_owned());
            self.say(0, "Only the inputs on which {} halts matter.", [first]);
        }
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
