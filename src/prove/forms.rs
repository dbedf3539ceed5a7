//! Reads off what a loop's text shows: the value of each simple variable after `pass` passes, and
//! for loops with a count, a formula for the whole routine.

use std::collections::BTreeMap;

use super::tidy::{all, as_statement, contains, is_function, negation, spelled_out, tidy};
use crate::ir::Operator::{self, *};
use crate::ir::{Edge, Expr, LoopForest, NodeId, Op, Routine, Var};
use crate::kernel::{
    Binder, Definition, Function, Head, LoopId, Math, RoutineId, Symbol, Theorem, given_function,
};

/// A larger value is taken as unknown.
const MAX_SIZE: u32 = 150;
/// Loops that are entered from the side, or left early, are read more than once.
const MAX_STEPS: usize = 20_000;

/// All in the symbols of a loop's claims.
#[derive(Clone, Debug, Default)]
pub(super) struct LoopForms {
    pub changed: Vec<Var>,
    pub values: BTreeMap<Var, Math>,
    /// That no pass so far has left the loop.
    pub history: Option<Math>,
    /// The same for just the tests that no bound or sum will stand for.
    pub telling_history: Option<Math>,
    /// Whether every test that can leave the loop is known at each pass.
    pub is_whole: bool,
    /// The tests of a pass, on the values at the header.
    pub tests: Vec<Math>,
    /// What a pass multiplies by, in the variables that have no form.
    pub factors: Vec<Math>,
}

#[derive(Default)]
pub(super) struct Forms {
    pub loops: BTreeMap<LoopId, LoopForms>,
    /// The routines whose calls may be replaced by a formula.
    pub formulas: BTreeMap<RoutineId, Math>,
    pub definitions: Vec<Definition>,
    unknowns: usize,
    steps: usize,
}

/// The runs that have reached a node, all in one.
#[derive(Clone)]
struct Flow {
    tests: Vec<Math>,
    values: Vec<Math>,
}

struct Reader<'a, 'f> {
    theorem: Theorem<'a>,
    id: RoutineId,
    routine: &'a Routine,
    forest: LoopForest,
    forms: &'f mut Forms,
    /// Whether a variable that has no simple form is given a recursive definition.
    may_define: bool,
    tests: Vec<Math>,
}

impl Forms {
    /// Reads a routine's loops, and gives its formula if it has one.
    pub fn read(&mut self, theorem: Theorem<'_>, id: RoutineId, may_define: bool) -> Option<Math> {
        let routine = theorem.routine(id);
        let mut values = vec![Math::zero(); routine.signature.variables.len()];
        for (input, argument) in routine.signature.inputs.iter().zip(theorem.arguments(id)) {
            input
                .iter()
                .for_each(|var| values[var.index()] = argument.clone());
        }
        let forest = LoopForest::new(routine);
        let mut reader = Reader {
            theorem,
            id,
            routine,
            forest,
            forms: self,
            may_define,
            tests: Vec::new(),
        };
        let mut ends = reader.walk(
            None,
            vec![(
                routine.entry,
                Flow {
                    tests: Vec::new(),
                    values,
                },
            )],
        );
        let result = ends
            .remove(&routine.exit)?
            .values
            .swap_remove(routine.signature.output.index());
        is_known(&result).then_some(result)
    }

    fn unknown(&mut self) -> Math {
        self.unknowns += 1;
        Symbol::Local(self.unknowns).into()
    }
}

impl Reader<'_, '_> {
    /// What comes back to the header of `within` or leaves that loop, or else reaches the exit.
    fn walk(
        &mut self,
        within: Option<NodeId>,
        mut pending: Vec<(NodeId, Flow)>,
    ) -> BTreeMap<NodeId, Flow> {
        let mut ends = BTreeMap::<_, Vec<_>>::new();
        while let Some(node) = pending
            .iter()
            .map(|(node, _)| *node)
            .min_by_key(|&node| self.forest.rank(node))
            && self.forms.steps < MAX_STEPS
        {
            self.forms.steps += 1;
            let flows = pending
                .extract_if(.., |(at, _)| *at == node)
                .map(|(_, flow)| flow)
                .collect();
            if node == self.routine.exit
                || within
                    .is_some_and(|header| node == header || !self.forest.contains(header, node))
            {
                ends.entry(node).or_default().extend(flows);
                continue;
            }
            let flow = self.merge(flows);
            pending.extend(if self.forest.is_header(node) {
                self.cross(node, flow)
            } else {
                self.step(node, flow)
            });
        }
        ends.into_iter()
            .map(|(node, flows)| (node, self.merge(flows)))
            .collect()
    }

    /// Joins first the flows that parted last.
    fn merge(&mut self, mut flows: Vec<Flow>) -> Flow {
        let shared = |a: &Flow, b: &Flow| {
            a.tests
                .iter()
                .zip(&b.tests)
                .take_while(|(a, b)| a == b)
                .count()
        };
        while flows.len() > 1 {
            let pairs =
                (0..flows.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
            let (earlier, later) = pairs
                .max_by_key(|&(a, b)| shared(&flows[a], &flows[b]))
                .unwrap_or((0, 1));
            let second = flows.remove(later);
            let first = &mut flows[earlier];
            let split = shared(first, &second);
            let (test, other) = (
                all(first.tests.split_off(split)),
                all(second.tests[split..].iter().cloned()),
            );
            for (value, otherwise) in first
                .values
                .iter_mut()
                .zip(&second.values)
                .filter(|(a, b)| **a != **b)
            {
                *value = self.limited(test.choose(value, otherwise));
            }
            first.assume(self.limited(test.with(Or, &other)));
        }
        flows.remove(0)
    }

    fn step(&mut self, node: NodeId, mut flow: Flow) -> Vec<(NodeId, Flow)> {
        let routine = self.routine;
        let (op, next) = (&routine.graph[node].op, |edge| {
            routine.successor(node, edge)
        });
        let value = match op {
            Op::LoopTest { counter } => flow.values[counter.index()].clone(),
            _ => op
                .expr()
                .map_or_else(Math::zero, |expr| self.evaluate(expr, &flow)),
        };
        if !matches!(op, Op::Branch(_) | Op::LoopTest { .. }) {
            op.writes()
                .iter()
                .for_each(|var| flow.values[var.index()] = value.clone());
            return vec![(next(Edge::Next), flow)];
        }
        let (test, mut otherwise) = (as_statement(&value), flow.clone());
        op.writes().iter().for_each(|counter| {
            flow.values[counter.index()] = tidy(&value.with(Sub, &Math::one()))
        });
        let ways = [
            (flow.assume(test.clone()), Edge::True, flow),
            (otherwise.assume(negation(&test)), Edge::False, otherwise),
        ];
        self.tests.push(test);
        ways.into_iter()
            .filter(|(is_possible, ..)| *is_possible)
            .map(|(_, edge, flow)| (next(edge), flow))
            .collect()
    }

    fn evaluate(&mut self, expr: &Expr, flow: &Flow) -> Math {
        let value = crate::limit::deeper(|| match expr {
            Expr::Number(value) => Math::number(value.clone()),
            Expr::Var(var) => flow.values[var.index()].clone(),
            Expr::Not(operand) => self.evaluate(operand, flow).not(),
            Expr::Binary(operator, left, right) => self
                .evaluate(left, flow)
                .with(*operator, &self.evaluate(right, flow)),
            Expr::Call(callee, arguments) => {
                let callee = RoutineId(self.id.0, *callee);
                let mut arguments: Vec<_> =
                    arguments.iter().map(|it| self.evaluate(it, flow)).collect();
                arguments.resize(
                    self.theorem.routine(callee).signature.inputs.len(),
                    Math::zero(),
                );
                match (
                    given_function(self.theorem, callee),
                    self.forms.formulas.get(&callee),
                ) {
                    (Some(function), _) => spelled_out(&Math::call(function, arguments)),
                    (None, Some(formula)) => formula.on(&arguments),
                    (None, None) => self.forms.unknown(),
                }
            }
        });
        self.limited(value)
    }

    fn limited(&mut self, value: Math) -> Math {
        if value.size() > MAX_SIZE {
            self.forms.unknown()
        } else {
            tidy(&value)
        }
    }

    /// Reads a loop, and gives the ways out of it.
    fn cross(&mut self, header: NodeId, entry: Flow) -> Vec<(NodeId, Flow)> {
        let mut changed: Vec<_> = self
            .forest
            .nodes(header)
            .into_iter()
            .filter_map(|node| self.routine.graph[node].op.writes())
            .collect();
        changed.sort();
        changed.dedup();
        let or_number = |var: Var, symbol: Symbol| {
            Some(&entry.values[var.index()])
                .filter(|it| it.as_number().is_some())
                .cloned()
                .unwrap_or(symbol.into())
        };
        let now = |var| {
            if changed.contains(&var) {
                Symbol::Now(var).into()
            } else {
                or_number(var, Symbol::Now(var))
            }
        };
        let head = Flow {
            tests: Vec::new(),
            values: (0..).map(Var).take(entry.values.len()).map(now).collect(),
        };
        let outer_tests = std::mem::take(&mut self.tests);
        let first_steps = self.step(header, head);
        let mut ends = self.walk(Some(header), first_steps);
        let tests = std::mem::replace(&mut self.tests, outer_tests);
        let mut forms = LoopForms {
            changed: changed.clone(),
            tests: tests.into_iter().filter(is_known).collect(),
            ..LoopForms::default()
        };

        let counter = match self.routine.graph[header].op {
            Op::LoopTest { counter } => Some(counter),
            _ => None,
        };
        let mut leaves = None;
        if let Some(back) = ends.remove(&header) {
            self.solve(
                &mut forms,
                &back,
                &|var| or_number(var, Symbol::Entry(var)),
                counter.is_some(),
            );
            for &var in changed.iter().filter(|var| !forms.values.contains_key(var)) {
                let products = back.values[var.index()]
                    .parts()
                    .filter_map(Math::as_operation)
                    .filter(|(it, ..)| *it == Mul);
                let factors = products
                    .flat_map(|(_, a, b)| [(a, b), (b, a)])
                    .filter(|(own, _)| **own == Symbol::Now(var).into());
                forms.factors.extend(
                    factors
                        .map(|(_, it)| it.clone())
                        .filter(|it| is_known(it) && !changed.iter().any(|&var| mentions(it, var)))
                        .take(1),
                );
            }
            let stays = back
                .tests
                .iter()
                .filter(|test| counter.is_none_or(|counter| !mentions(test, counter)));
            let stays: Vec<_> = stays.map(|test| forms.after_passes(test)).collect();
            let is_whole = stays.iter().all(Option::is_some);
            let has_left = |stays: Vec<Math>| {
                Math::bind(
                    Binder::Exists,
                    &Symbol::Pass.into(),
                    &Symbol::Pass,
                    &negation(&all(stays)),
                )
            };
            let never_left = |stays: Vec<Math>| (!stays.is_empty()).then(|| has_left(stays).not());
            let stays: Vec<_> = stays.into_iter().flatten().collect();
            forms.telling_history =
                never_left(stays.iter().filter(|it| is_telling(it)).cloned().collect());
            (forms.history, forms.is_whole) = (never_left(stays.clone()), is_whole);
            leaves = is_whole.then(|| has_left(stays));
        }
        let exits = match (counter, leaves) {
            (Some(counter), Some(leaves)) => {
                self.counted_exits(header, &forms, &entry, counter, &leaves)
            }
            _ => None,
        };
        // A loop that is met twice may not be met with the same numbers.
        let known = self
            .forms
            .loops
            .entry(LoopId(self.id, header))
            .or_insert_with(|| forms.clone());
        known
            .values
            .retain(|var, form| forms.values.get(var) == Some(form));
        exits.unwrap_or_else(|| {
            let blind = |node| {
                let mut flow = entry.clone();
                flow.assume(self.forms.unknown());
                changed
                    .iter()
                    .for_each(|var| flow.values[var.index()] = self.forms.unknown());
                (node, flow)
            };
            ends.into_keys().map(blind).collect()
        })
    }

    /// A loop with a count either runs it out, or is left at the least pass that leaves.
    fn counted_exits(
        &mut self,
        header: NodeId,
        forms: &LoopForms,
        entry: &Flow,
        counter: Var,
        leaves: &Math,
    ) -> Option<Vec<(NodeId, Flow)>> {
        let in_context = |math: &Math, pass: &Math| {
            math.substitute(|symbol| match symbol {
                Symbol::Now(var) | Symbol::Entry(var) => Some(entry.values[var.index()].clone()),
                Symbol::Pass => Some(pass.clone()),
                _ => None,
            })
        };
        let after = |this: &mut Self, passes: &Math| {
            let mut flow = entry.clone();
            for var in &forms.changed {
                flow.values[var.index()] = match forms.values.get(var) {
                    Some(form) => this.limited(in_context(form, passes)),
                    None => this.forms.unknown(),
                };
            }
            flow
        };
        let count = &entry.values[counter.index()];
        let mut finished = after(self, count);
        let [inside, outside] =
            [Edge::True, Edge::False].map(|edge| self.routine.successor(header, edge));
        if leaves.operands()[1].is_zero() {
            return Some(vec![(outside, finished)]);
        }
        let is_left = self.limited(in_context(leaves, count));
        finished.assume(negation(&is_left));
        let least = self.limited(in_context(
            &leaves.rebound(Binder::Least, &Symbol::Pass.into()),
            count,
        ));
        let last = after(self, &least);
        // Going through the last pass must not change what has been read of the inner loops.
        let read = (self.forms.loops.clone(), self.tests.clone());
        let mut early = self.walk(Some(header), vec![(inside, last)]);
        (self.forms.loops, self.tests) = read;
        early.remove(&header);
        let (node, mut flow) = early.pop_first().filter(|_| early.is_empty())?;
        flow.tests = [&entry.tests[..], &[is_left]].concat();
        Some(vec![(node, flow), (outside, finished)])
    }

    /// Finds the variables whose step needs only themselves and those already found.
    fn solve(
        &mut self,
        forms: &mut LoopForms,
        back: &Flow,
        start: &dyn Fn(Var) -> Math,
        is_counted: bool,
    ) {
        for may_define in [false, self.may_define && is_counted] {
            while let Some((var, form)) = forms
                .changed
                .iter()
                .filter(|var| !forms.values.contains_key(var))
                .find_map(|&var| {
                    let mut others = forms.clone();
                    others.values.insert(var, Symbol::Now(var).into());
                    let step = others.after_passes(&back.values[var.index()])?;
                    let form = closed_form(&step, var, &start(var));
                    Some((
                        var,
                        form.or_else(|| may_define.then(|| self.define(&step, var, &start(var))))?,
                    ))
                })
            {
                forms.values.insert(var, tidy(&form));
            }
        }
    }

    fn define(&mut self, step: &Math, var: Var, start: &Math) -> Math {
        let mut parameters = Vec::new();
        for symbol in step.symbols().chain(start.symbols()) {
            if ![Symbol::Pass, Symbol::Now(var)].contains(symbol) && !parameters.contains(symbol) {
                parameters.push(symbol.clone());
            }
        }
        let index = self.forms.definitions.len();
        let call = |parameters: Vec<Math>, last| {
            Math::call(Function::Defined(index), [parameters, vec![last]].concat())
        };
        let argument = |position| Math::from(Symbol::Argument(position));
        let passes = argument(parameters.len());
        let earlier = passes.with(Sub, &Math::one());
        let inside = |math: &Math| {
            math.substitute(
                |symbol| match parameters.iter().position(|it| it == symbol) {
                    Some(position) => Some(argument(position)),
                    None if *symbol == Symbol::Pass => Some(earlier.clone()),
                    None => Some(call(
                        (0..parameters.len()).map(argument).collect(),
                        earlier.clone(),
                    )),
                },
            )
        };
        self.forms.definitions.push(Definition {
            name: format!("f{}", index + 1),
            arity: parameters.len() + 1,
            value: passes.not().choose(&inside(start), &inside(step)),
        });
        call(
            parameters.into_iter().map(Math::from).collect(),
            Symbol::Pass.into(),
        )
    }
}

impl LoopForms {
    /// An expression with the form of each changed variable in its place, if they all have one.
    fn after_passes(&self, math: &Math) -> Option<Math> {
        let is_open = |symbol: &Symbol| matches!(symbol, Symbol::Now(var) if self.changed.contains(var) && !self.values.contains_key(var));
        let formed = || {
            math.substitute(|symbol| match symbol {
                Symbol::Now(var) => self.values.get(var).cloned(),
                _ => None,
            })
        };
        (is_known(math) && !math.symbols().any(is_open))
            .then(|| tidy(&formed()))
            .filter(|it| it.size() <= MAX_SIZE)
    }
}

impl Flow {
    /// False if the test cannot hold.
    fn assume(&mut self, test: Math) -> bool {
        let is_possible = !test.is_zero();
        self.tests
            .extend(test.as_number().is_none().then_some(test));
        is_possible
    }
}

fn is_known(math: &Math) -> bool {
    !math
        .symbols()
        .any(|symbol| matches!(symbol, Symbol::Local(_)))
}

fn is_telling(test: &Math) -> bool {
    let moves = |math: &Math| contains(math, &Symbol::Pass.into());
    let bends = |part: &Math| match part.as_operation() {
        Some((Mul, a, b)) => moves(part) && a.as_number().is_none() && b.as_number().is_none(),
        Some((Div | Rem | Pow, ..)) => moves(part),
        _ => is_function(part) && moves(part),
    };
    test.parts().any(bends)
        && !test
            .parts()
            .any(|it| *it.head() == Head::Binder(Binder::Sum))
}

fn mentions(math: &Math, var: Var) -> bool {
    math.symbols().any(|symbol| *symbol == Symbol::Now(var))
}

/// The value after `pass` passes of a variable that goes from `start` by `step`.
fn closed_form(step: &Math, var: Var, start: &Math) -> Option<Math> {
    let (pass, now) = (Math::from(Symbol::Pass), Math::from(Symbol::Now(var)));
    let is_fixed =
        |math: &Math| !math.symbols().any(|symbol| *symbol == Symbol::Pass) && !mentions(math, var);
    let over_passes = |binder, body: &Math| Math::bind(binder, &pass, &Symbol::Pass, body);
    if !mentions(step, var) {
        let before = step
            .substitute(|symbol| (*symbol == Symbol::Pass).then(|| pass.with(Sub, &Math::one())));
        return Some(pass.not().choose(start, &before));
    }
    if let Some(added) = operand_beside(step, var, Add, &Math::zero()) {
        return Some(start.with(
            Add,
            &if is_fixed(&added) {
                pass.with(Mul, &added)
            } else {
                over_passes(Binder::Sum, &added)
            },
        ));
    }
    if let Some(factor) = operand_beside(step, var, Mul, &Math::one()) {
        if factor == *start {
            return Some(factor.with(Pow, &pass.with(Add, &Math::one())));
        }
        return Some(start.with(
            Mul,
            &if is_fixed(&factor) {
                factor.with(Pow, &pass)
            } else {
                over_passes(Binder::Product, &factor)
            },
        ));
    }
    let set_when = |test: &Math, value: &Math| {
        (is_fixed(value) && !mentions(test, var))
            .then(|| over_passes(Binder::Exists, test).choose(value, start))
    };
    match (step.head(), step.operands()) {
        (Head::Operator(Sub), [own, amount]) if *own == now && is_fixed(amount) => {
            Some(start.with(Sub, &pass.with(Mul, amount)))
        }
        (Head::Operator(Div), [own, divisor]) if *own == now && is_fixed(divisor) => {
            Some(start.with(Div, &divisor.with(Pow, &pass)))
        }
        (Head::Operator(Or), [own, test]) if *own == now => set_when(test, &Math::one()),
        (Head::Operator(And), [own, test]) if *own == now => {
            set_when(&negation(test), &Math::zero())
        }
        (Head::If, [test, value, own]) if *own == now => set_when(test, value),
        (Head::If, [test, own, value]) if *own == now => set_when(&negation(test), value),
        _ => None,
    }
}

/// The `e` for which the step is `var operator e`.
fn operand_beside(step: &Math, var: Var, operator: Operator, neutral: &Math) -> Option<Math> {
    let beside = |part: &Math| operand_beside(part, var, operator, neutral);
    Some(tidy(&match (step.head(), step.operands()) {
        (Head::Symbol(symbol), _) if *symbol == Symbol::Now(var) => neutral.clone(),
        (Head::Operator(it), [a, b]) if *it == operator && !mentions(b, var) => {
            beside(a)?.with(operator, b)
        }
        (Head::Operator(it), [a, b]) if *it == operator && !mentions(a, var) => {
            a.with(operator, &beside(b)?)
        }
        (Head::If, [test, a, b]) if !mentions(test, var) => test.choose(&beside(a)?, &beside(b)?),
        _ => return None,
    }))
}
