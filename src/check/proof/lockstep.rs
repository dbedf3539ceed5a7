//! Induction over loops that make the same number of passes, run in step.
//!
//! Sample runs suggest equations that give some variables in terms of the others. If they hold at
//! the start, and a pass keeps them and takes both guards the same way, they hold at the end.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::method::Step;
use super::prover::{Goal, Prover};
use super::relations::{Column, Span};
use super::samples::{Point, Samples};
use crate::term::{Atom, AtomKind, Cond, End, Facts, Loop, Recurrence, Substitution, Symbol, Term};

const MAX_LOOPS: usize = 8;
const MAX_STATE: usize = 24;
const RUNS: usize = 24;
const MAX_ROWS: usize = 160;

/// Several loops as one.
struct Joint {
    /// It ends as the first loop does.
    recurrence: Recurrence,
    /// Each loop's atom, and the index of its first variable.
    members: Vec<(Atom, usize)>,
    /// The guard of each later loop.
    guards: Vec<Cond>,
}

/// For some indices of the state, a term over the other variables that it always equals.
type Equations = Vec<(usize, Term)>;

impl Prover<'_> {
    /// The goal's term with one loop written in terms of others.
    pub(super) fn with_loops_in_step(&mut self, goal: &Goal) -> Option<Term> {
        let mut atoms = goal.term.all_atoms();
        atoms.retain(|atom| loop_of(atom).is_some());
        atoms.truncate(MAX_LOOPS);
        let count = |atom: &Atom| loop_of(atom).and_then(Loop::count).cloned();
        let mut groups: Vec<Vec<Atom>> = Vec::new();
        for (later, atom) in atoms.iter().enumerate() {
            let mut alike = atoms[..later]
                .iter()
                .filter(|other| match (count(atom), count(other)) {
                    (Some(own), Some(others)) => {
                        self.briefly(0.3, |p| p.are_equal(&own, &others, &goal.facts))
                    }
                    (own, others) => own == others,
                })
                .cloned()
                .collect::<Vec<_>>();
            if count(atom).is_none() {
                groups.extend(alike.into_iter().flat_map(|other| {
                    [vec![other.clone(), atom.clone()], vec![atom.clone(), other]]
                }));
            } else {
                alike.push(atom.clone());
                groups.retain(|group| !group.iter().all(|member| alike.contains(member)));
                groups.push(alike.clone());
                alike.reverse();
                groups.extend((alike.len() > 1).then_some(alike));
            }
        }
        groups
            .iter()
            .find_map(|group| self.briefly(0.6, |prover| prover.in_step(group, goal)))
    }

    fn in_step(&mut self, group: &[Atom], goal: &Goal) -> Option<Term> {
        let joint = Joint::new(group, &goal.facts)?;
        let rows = self.runs(&joint, &goal.facts)?;
        let mut tried = Vec::new();
        for degree in 1..=2 {
            let equations = self.guess(&joint.recurrence, &rows, degree);
            let helps = |equations: &Equations| joint.is_helped_by(equations);
            if tried.contains(&equations) || !helps(&equations) {
                continue;
            }
            tried.push(equations.clone());
            let steps = self.method.len();
            if let Some(equations) = self
                .inductive_part(&joint, equations, &goal.facts)
                .filter(helps)
            {
                let simpler = self.rewritten(goal, &joint, &equations);
                if loops_in(&simpler) < loops_in(&goal.term) {
                    self.method.add(joint.describe(&equations));
                    return Some(simpler);
                }
            }
            self.method.truncate(steps);
        }
        None
    }

    /// The states of sample runs, or `None` if the guards part ways in one.
    fn runs(&self, joint: &Joint, facts: &Facts) -> Option<Vec<Point>> {
        let Recurrence {
            state,
            starts,
            steps,
            ..
        } = &joint.recurrence;
        let guard = joint
            .recurrence
            .guard()
            .cloned()
            .unwrap_or_else(Cond::always);
        let parameters = parameters(&joint.recurrence);
        let count = if parameters.is_empty() { 1 } else { RUNS };
        let mut rows = Vec::new();
        for point in Samples::new(&parameters, facts, count, &self.deadline).points() {
            let mut values = point.evaluate(starts, &self.deadline);
            for _ in 0..(MAX_ROWS / count).clamp(8, 48) {
                let Some(now) = values else { break };
                let row = point.with(state.iter().copied().zip(now));
                let guards = row.evaluate(
                    joint.guards.iter().chain([&guard]).map(Cond::term),
                    &self.deadline,
                );
                let Some(guards) = guards else { break };
                if guards.iter().any(|holds| *holds != guards[0]) {
                    return None;
                }
                values = (guards[0].bits() > 0)
                    .then(|| row.evaluate(steps, &self.deadline))
                    .flatten();
                rows.push(row);
            }
        }
        Some(rows)
    }

    /// Writes each variable that it can as a polynomial in the parameters and earlier variables.
    fn guess(&self, recurrence: &Recurrence, rows: &[Point], degree: u32) -> Equations {
        let known = known_sequences(recurrence);
        let variables: Vec<Term> = recurrence
            .state
            .iter()
            .map(|&symbol| symbol.into())
            .collect();
        let terms: Vec<_> = known.iter().chain(&variables).collect();
        let table: Vec<_> = rows
            .iter()
            .filter_map(|row| row.evaluate(terms.iter().copied(), &self.deadline))
            .collect();
        let mut span = Span::default();
        span.add(
            Term::one(),
            &Column::new(&vec![BigInt::from(1); table.len()]),
        );
        let (mut free, mut equations) = (Vec::<(Term, Column)>::new(), Vec::new());
        // The counter comes first among the variables, so that the known sequences can use it.
        for (place, &term) in terms.iter().enumerate() {
            let column = Column::new(table.iter().map(|row| &row[place]));
            match (span.express(&column), place.checked_sub(known.len())) {
                (Some(value), Some(index)) if index > 0 => equations.push((index, value)),
                (Some(_), _) => {}
                (None, _) => {
                    span.add(term.clone(), &column);
                    free.push((term.clone(), column.clone()));
                    for (other, others) in free.iter().filter(|_| degree > 1) {
                        span.add(term * other, &column.times(others));
                    }
                }
            }
        }
        equations
    }

    /// The equations that remain when those that cannot be proved are dropped.
    fn inductive_part(
        &mut self,
        joint: &Joint,
        mut equations: Equations,
        facts: &Facts,
    ) -> Option<Equations> {
        let recurrence = &joint.recurrence;
        let mut at_start = recurrence.at_start();
        equations.retain(|(index, value)| {
            self.are_equal(&recurrence.starts[*index], &at_start.apply(value), facts)
        });
        while joint.is_helped_by(&equations) {
            let mut assume = substitution(recurrence, &equations);
            let guard = recurrence
                .guard()
                .map_or_else(Cond::always, |guard| assume.cond(guard));
            let running = facts.assume(&guard);
            let mut advance = recurrence.advance();
            let failed = equations.iter().position(|(index, value)| {
                let gap = assume.apply(&(&recurrence.steps[*index] - advance.apply(value)));
                !self.is_zero(&guard.select(&gap, &Term::zero()), &running)
            });
            match failed {
                Some(place) => drop(equations.remove(place)),
                None => {
                    let together = joint
                        .guards
                        .iter()
                        .all(|other| self.holds(&assume.cond(other).iff(&guard), facts));
                    return together.then_some(equations);
                }
            }
        }
        None
    }

    fn rewritten(&mut self, goal: &Goal, joint: &Joint, equations: &Equations) -> Term {
        let mut reduced = joint.recurrence.clone();
        let mut assume = substitution(&reduced, equations);
        reduced.steps = assume.all(&reduced.steps);
        if let End::While(guard) = &mut reduced.end {
            *guard = assume.cond(guard);
        }
        let end = self.solver.solve(&reduced, &goal.facts);
        let mut at_end = Substitution::zip(&reduced.state, &end.values);
        let mut new_value = |atom: &Atom| {
            let (_, first) = joint.members.iter().find(|(member, _)| member == atom)?;
            let value = at_end.apply(&assume.apply(&reduced.state[*first].into()));
            Some(match atom.kind() {
                AtomKind::Halts(_) => end.halts.term().clone(),
                _ => end.halts.select(&value, &Term::zero()),
            })
        };
        let term = goal.term.rewrite(&mut new_value);
        self.normalised(&term, &goal.facts)
    }
}

impl Joint {
    fn new(group: &[Atom], facts: &Facts) -> Option<Self> {
        let loops: Vec<_> = group
            .iter()
            .map(|atom| Some(loop_of(atom)?.open(facts)))
            .collect::<Option<_>>()?;
        let mut recurrence = Recurrence::new(loops.first()?.end.clone());
        recurrence.push_counter();
        let mut members = Vec::new();
        for (atom, own) in group.iter().zip(&loops) {
            members.push((atom.clone(), recurrence.state.len()));
            for ((&symbol, start), step) in own.state.iter().zip(&own.starts).zip(&own.steps) {
                recurrence.push(symbol, start.clone(), step.clone());
            }
        }
        // Counters are joined at once, so that what depends on them alone is recognised.
        let counter = Term::from(recurrence.state[0]);
        let counters = (1..recurrence.state.len())
            .filter(|&i| recurrence.steps[i] == Term::from(recurrence.state[i]) + 1);
        let mut join = Substitution::new(
            counters.map(|i| (recurrence.state[i], &counter + &recurrence.starts[i])),
        );
        recurrence.steps = join.all(&recurrence.steps);
        let guards = loops[1..]
            .iter()
            .filter_map(Recurrence::guard)
            .cloned()
            .collect();
        (recurrence.state.len() <= MAX_STATE).then_some(Self {
            recurrence,
            members,
            guards,
        })
    }

    /// Whether the equations could do away with a loop.
    fn is_helped_by(&self, equations: &Equations) -> bool {
        let is_given =
            |&(_, first): &(Atom, usize)| equations.iter().any(|(index, _)| *index == first);
        !self.guards.is_empty() || self.members.iter().any(is_given)
    }

    fn describe(&self, equations: &Equations) -> Step {
        let state = &self.recurrence.state;
        let line = state
            .iter()
            .find_map(|symbol| symbol.place())
            .map(|place| place.line)
            .filter(|&line| line > 0);
        let second = self.members.get(1).map_or(state.len(), |(_, first)| *first);
        let name = |symbol: Symbol| match (state.iter().position(|&own| own == symbol), symbol) {
            (Some(0), _) => Some("n".to_owned()),
            (Some(index), _) => Some(format!(
                "{}{}",
                symbol.place()?.name,
                if index >= second { "'" } else { "" }
            )),
            (None, Symbol::Input(position)) => Some(format!("x{}", position + 1)),
            (None, _) => None,
        };
        let equation = |(index, value): &(usize, Term)| {
            Some(format!(
                "{} = {}",
                name(state[*index])?,
                polynomial(value, &name)?
            ))
        };
        Step::Induction {
            line,
            invariants: equations.iter().filter_map(equation).take(3).collect(),
        }
    }
}

/// A polynomial in named symbols, with what is subtracted last.
fn polynomial(term: &Term, name: &dyn Fn(Symbol) -> Option<String>) -> Option<String> {
    let mut sides = [Vec::new(), Vec::new()];
    for (monomial, coefficient) in term.summands() {
        let size = coefficient.magnitude();
        let mut factors =
            Vec::from_iter((monomial.is_one() || size.bits() > 1).then(|| size.to_string()));
        for (atom, power) in monomial.factors() {
            factors.extend(std::iter::repeat_n(
                name(atom.as_symbol()?)?,
                *power as usize,
            ));
        }
        sides[usize::from(coefficient.sign() == num_bigint::Sign::Minus)].push(factors.join(" * "));
    }
    let [added, subtracted] = sides;
    let added = if added.is_empty() {
        "0".to_owned()
    } else {
        added.join(" + ")
    };
    let sum = [vec![added], subtracted].concat().join(" - ");
    Some(if term.denominator().bits() > 1 {
        format!("({sum}) / {}", term.denominator())
    } else {
        sum
    })
}

fn loop_of(atom: &Atom) -> Option<&Loop> {
    match atom.kind() {
        AtomKind::Loop(looped) | AtomKind::Halts(looped) => Some(looped),
        _ => None,
    }
}

fn loops_in(term: &Term) -> usize {
    term.all_atoms().iter().filter_map(loop_of).count()
}

fn substitution(recurrence: &Recurrence, equations: &Equations) -> Substitution {
    Substitution::new(
        equations
            .iter()
            .map(|(index, value)| (recurrence.state[*index], value.clone())),
    )
}

fn parameters(recurrence: &Recurrence) -> Vec<Symbol> {
    let terms = recurrence
        .starts
        .iter()
        .chain(&recurrence.steps)
        .chain(recurrence.guard().map(Cond::term));
    let mut symbols: Vec<_> = terms
        .flat_map(Term::symbols)
        .filter(|s| !recurrence.state.contains(s))
        .copied()
        .collect();
    symbols.sort();
    symbols.dedup();
    symbols
}

/// What is known at each pass without running the loop: the parameters, the starts, and the atoms
/// of the steps that depend only on those and on the counter.
fn known_sequences(recurrence: &Recurrence) -> Vec<Term> {
    let atoms = recurrence
        .starts
        .iter()
        .chain(&recurrence.steps)
        .flat_map(Term::all_atoms);
    let atoms = atoms.filter(|atom| {
        !recurrence.state[1..]
            .iter()
            .any(|&symbol| atom.mentions(symbol))
    });
    let mut seen = FxHashSet::default();
    let mut known: Vec<_> = atoms.filter(|atom| seen.insert(atom.clone())).collect();
    known.sort();
    known.into_iter().take(10).map(Term::from).collect()
}
