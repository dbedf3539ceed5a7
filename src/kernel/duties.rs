//! Floyd's method: follows every path of both programs, cutting each loop at its header, and lists
//! what must be true for the certificate's claims to hold.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::certificate::{Certificate, Claim, Contract, LoopClaims, LoopId, RoutineId, Theorem};
use super::lemmas;
use super::math::{Function, Math, Side, Symbol};
use super::names::{PASS, variable_names};
use crate::ir::{Edge, Expr, FunctionId, LoopForest, NodeId, Op, Operator, Origin, Var};
use crate::limit::{Deadline, Limit, deeper};

/// Paths are followed one by one, so their number has to be limited.
const MAX_WORK: usize = 200_000;
const MAX_DUTIES: usize = 20_000;
const MAX_VALUE_SIZE: u32 = 1_000;

/// Wherever the facts hold, the goal must.
#[derive(Clone, Debug)]
pub(crate) struct Duty {
    pub claim: Claim,
    pub kind: DutyKind,
    /// The loops that [`Symbol::Visit`] counts, in order on each side.
    pub visits: Vec<LoopId>,
    pub facts: Vec<Fact>,
    pub goal: Math,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DutyKind {
    HoldsOnEntry,
    IsKept,
    Falls,
    /// A call that is made where the caller must halt is one that halts.
    CallHalts,
    /// The exit is reached only where the routine is said to halt, and with the value that is said.
    Returns,
    HaltTogether,
    SameResult,
}

#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub statement: Math,
    /// The invariant that it comes from, if it is not a test on the way.
    pub source: Option<Claim>,
}

/// What is known at one point of one path.
#[derive(Clone, Default)]
struct Path {
    /// A variable that is not here is 0.
    values: FxHashMap<Var, Math>,
    facts: Vec<Fact>,
    visits: Vec<LoopId>,
}

/// One call that is being followed.
struct Frame<'f> {
    routine: RoutineId,
    arguments: &'f [Math],
    shape: Rc<Shape>,
    /// The routine that is being checked, which may be a caller, and where that must halt.
    root: RoutineId,
    must_halt: &'f Math,
}

struct Shape {
    forest: LoopForest,
    names: Vec<Arc<str>>,
}

struct Walker<'a> {
    theorem: Theorem<'a>,
    certificate: &'a Certificate,
    deadline: &'a Deadline,
    shapes: FxHashMap<RoutineId, Rc<Shape>>,
    /// The routines whose contracts have been relied on, and those of them yet to be checked.
    relied_on: FxHashSet<RoutineId>,
    unchecked: Vec<RoutineId>,
    duties: Vec<Duty>,
    work: usize,
}

/// If all of these are true, and the certificate's definitions are total, so is the theorem.
pub(crate) fn duties(
    theorem: Theorem<'_>,
    certificate: &Certificate,
    deadline: &Deadline,
) -> Result<Vec<Duty>, Limit> {
    let mut walker = Walker {
        theorem,
        certificate,
        deadline,
        shapes: FxHashMap::default(),
        relied_on: FxHashSet::default(),
        unchecked: Vec::new(),
        duties: Vec::new(),
        work: 0,
    };
    let [left, right] = Side::BOTH.map(|side| theorem.main(side));
    let (left_ends, right_ends) = (walker.check(left)?, walker.check(right)?);
    while let Some(routine) = walker.unchecked.pop() {
        walker.check(routine)?;
    }
    let [left_fails, right_fails] =
        [left, right].map(|main| walker.halting(main, &theorem.arguments(main)).not());
    let together = left_fails.with(Operator::Eq, &right_fails);
    if let Some(start) = walker.start(right) {
        walker.demand(Claim::Conclusion, DutyKind::HaltTogether, &start, together)?;
    }
    for (one, first) in &left_ends {
        for (other, second) in &right_ends {
            let both = Path {
                values: FxHashMap::default(),
                facts: [&one.facts[..], &other.facts].concat(),
                visits: [&one.visits[..], &other.visits].concat(),
            };
            walker.demand(
                Claim::Conclusion,
                DutyKind::SameResult,
                &both,
                first.with(Operator::Eq, second),
            )?;
        }
    }
    Ok(walker.duties)
}

impl<'a> Walker<'a> {
    /// What is known on entering a routine that is checked. No routine calls a main one, so those
    /// need to keep their contracts only on the inputs that the theorem is about.
    fn start(&self, routine: RoutineId) -> Option<Path> {
        let (theorem, mut path) = (self.theorem, Path::default());
        if routine == theorem.main(routine.0) {
            let arguments = theorem.arguments(routine);
            if let Some(statement) = theorem.premise.statement() {
                path = path.assuming(statement.on(&arguments))?;
            }
            if theorem.premise.where_defined && routine.0 == Side::Right {
                path = path.assuming(self.halting(theorem.main(Side::Left), &arguments))?;
            }
        }
        Some(path)
    }

    /// Holds a routine to its contract, and gives the ways in which it can end.
    fn check(&mut self, routine: RoutineId) -> Result<Vec<(Path, Math)>, Limit> {
        let Some(start) = self.start(routine) else {
            return Ok(Vec::new());
        };
        let arguments = self.theorem.arguments(routine);
        let must_halt = self.halting(routine, &arguments);
        let computes = self.computes(routine).map(|value| value.on(&arguments));
        let ends = self.follow(routine, &arguments, start.clone(), (routine, &must_halt))?;
        for (path, result) in &ends {
            let is_right = computes
                .as_ref()
                .map(|value| result.with(Operator::Eq, value));
            for goal in is_right.into_iter().chain([must_halt.clone()]) {
                self.demand(Claim::Contract(routine), DutyKind::Returns, path, goal)?;
            }
        }
        Ok(match computes {
            Some(value) => start
                .assuming(must_halt)
                .map(|path| (path, value))
                .into_iter()
                .collect(),
            None => ends,
        })
    }

    /// The ways through one call, each with its result.
    fn follow(
        &mut self,
        routine: RoutineId,
        arguments: &[Math],
        mut path: Path,
        (root, must_halt): (RoutineId, &Math),
    ) -> Result<Vec<(Path, Math)>, Limit> {
        let graph = self.theorem.routine(routine);
        if let Some(function) = given_function(self.theorem, routine) {
            let mut arguments = arguments.to_vec();
            arguments.resize(graph.signature.inputs.len(), Math::zero());
            return Ok(vec![(path, Math::call(function, arguments))]);
        }
        let shape = self.shapes.entry(routine).or_insert_with(|| {
            Rc::new(Shape {
                forest: LoopForest::new(graph),
                names: variable_names(graph),
            })
        });
        let frame = Frame {
            routine,
            arguments,
            shape: shape.clone(),
            root,
            must_halt,
        };
        let inputs = graph.signature.inputs.iter().zip(arguments);
        let start = inputs.filter_map(|(input, value)| Some(((*input)?, value.clone())));
        let callers = std::mem::replace(&mut path.values, start.collect());
        let ends = self.walk(&frame, None, vec![(graph.entry, path)])?;
        let returned = ends.into_iter().map(|(_, path)| {
            let result = path.value(graph.signature.output);
            (
                Path {
                    values: callers.clone(),
                    ..path
                },
                result,
            )
        });
        Ok(returned.collect())
    }

    /// Follows paths until they come back to the header of `within` or leave that loop, or outside
    /// all loops until they reach the exit.
    fn walk(
        &mut self,
        frame: &Frame<'_>,
        within: Option<NodeId>,
        mut pending: Vec<(NodeId, Path)>,
    ) -> Result<Vec<(NodeId, Path)>, Limit> {
        let (forest, mut ends) = (&frame.shape.forest, Vec::new());
        while let Some((node, path)) = pending.pop() {
            self.spend(1 + path.values.len() / 8)?;
            let has_ended = match within {
                Some(header) => node == header || !forest.contains(header, node),
                None => node == self.theorem.routine(frame.routine).exit,
            };
            if has_ended {
                ends.push((node, path));
            } else if forest.is_header(node) {
                pending.extend(deeper(|| self.cut_loop(frame, node, path))?);
            } else {
                pending.extend(self.step(frame, node, path)?);
            }
        }
        Ok(ends)
    }

    /// Goes from the first arrival at a header to any arrival, and gives the ways out from there.
    fn cut_loop(
        &mut self,
        frame: &Frame<'_>,
        header: NodeId,
        entry: Path,
    ) -> Result<Vec<(NodeId, Path)>, Limit> {
        let (id, none) = (LoopId(frame.routine, header), LoopClaims::default());
        let claims = self.certificate.loops.get(&id).unwrap_or(&none);
        let at = |math: &Math, now: &Path, pass: &Math| {
            math.substitute(|symbol| {
                Some(match symbol {
                    Symbol::Now(var) => now.value(*var),
                    Symbol::Entry(var) => entry.value(*var),
                    Symbol::Pass => pass.clone(),
                    other => Math::from(other.clone()).on(frame.arguments),
                })
            })
        };
        let invariants = || {
            (0..)
                .map(|index| Claim::Invariant(id, index))
                .zip(&claims.invariants)
        };
        for (claim, invariant) in invariants() {
            self.demand(
                claim,
                DutyKind::HoldsOnEntry,
                &entry,
                at(invariant, &entry, &Math::zero()),
            )?;
        }

        let mut head = entry.clone();
        head.visits.push(id);
        let unknown = |name: &Arc<str>| {
            Math::from(Symbol::Visit(id.0.0, entry.visits.len() + 1, name.clone()))
        };
        let graph = &self.theorem.routine(frame.routine).graph;
        let changed = frame
            .shape
            .forest
            .nodes(header)
            .into_iter()
            .filter_map(|node| graph[node].op.writes());
        head.values
            .extend(changed.map(|var| (var, unknown(&frame.shape.names[var.index()]))));
        let pass = unknown(&PASS.into());
        for (claim, invariant) in invariants() {
            head.facts.push(Fact {
                statement: at(invariant, &head, &pass),
                source: Some(claim),
            });
        }

        let first_steps = self.step(frame, header, head.clone())?;
        let ends = self.walk(frame, Some(header), first_steps)?;
        let (returns, exits): (Vec<_>, _) = ends.into_iter().partition(|(node, _)| *node == header);
        let next_pass = pass.with(Operator::Add, &Math::one());
        for (_, back) in returns {
            for (claim, invariant) in invariants() {
                self.demand(
                    claim,
                    DutyKind::IsKept,
                    &back,
                    at(invariant, &back, &next_pass),
                )?;
            }
            let falls = claims
                .decreases
                .iter()
                .rev()
                .fold(Math::zero(), |later_falls, rank| {
                    let (before, after) = (at(rank, &head, &pass), at(rank, &back, &next_pass));
                    let stays = after
                        .with(Operator::Eq, &before)
                        .with(Operator::And, &later_falls);
                    after.with(Operator::Lt, &before).with(Operator::Or, &stays)
                });
            if let Some(back) = back.assuming(frame.must_halt.clone()) {
                self.demand(Claim::Decreases(id), DutyKind::Falls, &back, falls)?;
            }
        }
        Ok(exits)
    }

    fn step(
        &mut self,
        frame: &Frame<'_>,
        node: NodeId,
        path: Path,
    ) -> Result<Vec<(NodeId, Path)>, Limit> {
        let routine = self.theorem.routine(frame.routine);
        let op = &routine.graph[node].op;
        let values = match (op, op.expr()) {
            (Op::LoopTest { counter }, _) => self.evaluate(frame, &Expr::Var(*counter), path)?,
            (_, Some(expr)) => self.evaluate(frame, expr, path)?,
            (_, None) => vec![(path, Math::zero())],
        };
        let mut next = Vec::new();
        let mut go = |edge, path: Option<Path>| {
            next.extend(path.map(|path| (routine.successor(node, edge), path)))
        };
        for (mut path, value) in values {
            match op {
                Op::Assign(var, _) | Op::LoopStart { counter: var, .. } => {
                    path.values.insert(*var, value);
                    go(Edge::Next, Some(path));
                }
                Op::Branch(_) | Op::LoopTest { .. } => {
                    go(Edge::False, path.clone().assuming(value.not()));
                    if let Op::LoopTest { counter } = op {
                        path.values
                            .insert(*counter, value.with(Operator::Sub, &Math::one()));
                    }
                    go(Edge::True, path.assuming(value));
                }
                Op::Skip => go(Edge::Next, Some(path)),
                Op::Exit => unreachable!("the exit is in no loop, so every walk ends there"),
            }
        }
        Ok(next)
    }

    /// An expression has one value for each way through the calls that are followed.
    fn evaluate(
        &mut self,
        frame: &Frame<'_>,
        expr: &Expr,
        path: Path,
    ) -> Result<Vec<(Path, Math)>, Limit> {
        self.spend(1)?;
        let operands: Vec<&Expr> = match expr {
            Expr::Number(_) | Expr::Var(_) => Vec::new(),
            Expr::Not(operand) => vec![operand],
            Expr::Binary(_, left, right) => vec![left, right],
            Expr::Call(_, arguments) => arguments.iter().collect(),
        };
        let mut ways = vec![(path, Vec::new())];
        for operand in operands {
            for (path, earlier) in std::mem::take(&mut ways) {
                let values = deeper(|| self.evaluate(frame, operand, path))?.into_iter();
                ways.extend(values.map(|(path, value)| (path, [&earlier[..], &[value]].concat())));
            }
        }
        let mut results = Vec::new();
        for (path, operands) in ways {
            let value = match expr {
                Expr::Number(value) => Math::number(value.clone()),
                Expr::Var(var) => path.value(*var),
                Expr::Not(_) => operands[0].not(),
                Expr::Binary(operator, ..) => operands[0].with(*operator, &operands[1]),
                Expr::Call(callee, _) => {
                    results.extend(self.call(frame, *callee, operands, path)?);
                    continue;
                }
            };
            results.push((path, value));
        }
        match results
            .iter()
            .all(|(_, value)| value.size() <= MAX_VALUE_SIZE)
        {
            true => Ok(results),
            false => Err(Limit::Size),
        }
    }

    fn call(
        &mut self,
        frame: &Frame<'_>,
        callee: FunctionId,
        mut arguments: Vec<Math>,
        path: Path,
    ) -> Result<Vec<(Path, Math)>, Limit> {
        let callee = RoutineId(frame.routine.0, callee);
        arguments.resize(
            self.theorem.routine(callee).signature.inputs.len(),
            Math::zero(),
        );
        let Some(value) = self.computes(callee) else {
            return deeper(|| self.follow(callee, &arguments, path, (frame.root, frame.must_halt)));
        };
        if self.relied_on.insert(callee) {
            self.unchecked.push(callee);
        }
        let halts = self.halting(callee, &arguments);
        self.demand(
            Claim::Contract(frame.root),
            DutyKind::CallHalts,
            &path,
            frame.must_halt.implies(&halts),
        )?;
        Ok(path
            .assuming(halts)
            .map(|path| (path, value.on(&arguments)))
            .into_iter()
            .collect())
    }

    fn contract(&self, routine: RoutineId) -> Option<&'a Contract> {
        self.certificate.contracts.get(&routine)
    }

    fn computes(&self, routine: RoutineId) -> Option<&'a Math> {
        self.contract(routine)?.computes.as_ref()
    }

    fn halting(&self, routine: RoutineId, arguments: &[Math]) -> Math {
        let condition = self
            .contract(routine)
            .and_then(|contract| contract.halts_if.as_ref());
        condition.map_or_else(Math::one, |condition| condition.on(arguments))
    }

    fn demand(
        &mut self,
        claim: Claim,
        kind: DutyKind,
        path: &Path,
        goal: Math,
    ) -> Result<(), Limit> {
        if goal.as_number().is_none() || goal.is_zero() {
            let (visits, facts) = (path.visits.clone(), path.facts.clone());
            self.duties.push(Duty {
                claim,
                kind,
                visits,
                facts,
                goal,
            });
        }
        self.spend(1)
    }

    fn spend(&mut self, work: usize) -> Result<(), Limit> {
        self.work += work;
        if self.work > MAX_WORK || self.duties.len() > MAX_DUTIES {
            return Err(Limit::Size);
        }
        self.deadline.check()
    }
}

/// The function that a routine is without its body being looked at: an oracle, or one of the
/// prelude's that the lemmas speak of.
pub(crate) fn given_function(theorem: Theorem<'_>, id: RoutineId) -> Option<Function> {
    let routine = theorem.routine(id);
    let name = routine.signature.name.as_str();
    match routine.signature.origin {
        _ if routine.is_oracle => Some(Function::Oracle(name.into())),
        Origin::Prelude => Some(Function::Prelude(lemmas::function(name)?.name)),
        _ => None,
    }
}

impl Path {
    fn value(&self, var: Var) -> Math {
        self.values.get(&var).cloned().unwrap_or_else(Math::zero)
    }

    /// `None` if the statement is plainly false.
    fn assuming(mut self, statement: Math) -> Option<Self> {
        if statement.as_number().is_none() {
            self.facts.push(Fact {
                statement,
                source: None,
            });
        } else if statement.is_zero() {
            return None;
        }
        Some(self)
    }
}
