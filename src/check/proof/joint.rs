//! Several loops run in step as one, and equations between their variables guessed from runs.

use num_bigint::BigInt;

use super::method::Step;
use super::relations;
use super::samples::{Point, Samples};
use crate::limit::Deadline;
use crate::prove::span::Span;
use crate::term::{Atom, Cond, Facts, Recurrence, Substitution, Symbol, Term};

const MAX_STATE: usize = 40;
const MAX_KNOWN_TERMS: usize = 10;
const RUNS: usize = 24;
const MAX_ROWS: usize = 160;

pub(super) struct Joint {
    /// It ends as the first loop does, and its first variable counts the passes.
    pub recurrence: Recurrence,
    /// Each loop's atom, and the index of its first variable.
    pub members: Vec<(Atom, usize)>,
    /// The guard of each later loop.
    pub guards: Vec<Cond>,
    /// The index of the first variable of the loops that are to be done away with.
    followers: usize,
}

/// Loops to keep, and loops to express by them.
pub(super) struct Group {
    pub leaders: Vec<Atom>,
    pub followers: Vec<Atom>,
    /// Whether the followers start one pass ahead, as when they test at the top and the leaders
    /// at the bottom.
    pub offset: bool,
}

/// For some indices of the state, a term over the other variables that it always equals.
pub(super) type Equations = Vec<(usize, Term)>;

/// What equations may be made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    Linear,
    /// Also the leaders' values one pass on.
    NextValues,
    Quadratic,
}

impl Joint {
    pub fn new(group: &Group, facts: &Facts) -> Option<Self> {
        let atoms: Vec<_> = group.leaders.iter().chain(&group.followers).collect();
        let mut loops: Vec<_> = atoms
            .iter()
            .map(|atom| Some(atom.as_loop()?.open(facts)))
            .collect::<Option<_>>()?;
        for own in loops
            .iter_mut()
            .skip(group.leaders.len())
            .filter(|_| group.offset)
        {
            facts
                .implies(&own.at_start().cond(own.guard()?))
                .then_some(())?;
            own.starts = own.at_start().all(&own.steps);
        }
        let mut recurrence = Recurrence::new(loops.first()?.end.clone());
        let counter = Term::from(recurrence.push_counter());
        let mut members = Vec::new();
        for (&atom, own) in atoms.iter().zip(&loops) {
            members.push((atom.clone(), recurrence.state.len()));
            for ((&symbol, start), step) in own.state.iter().zip(&own.starts).zip(&own.steps) {
                recurrence.push(symbol, start.clone(), step.clone());
            }
        }
        // Counters are joined at once, so that what depends on them alone is recognised.
        let Recurrence {
            state,
            starts,
            steps,
            ..
        } = &recurrence;
        let counters = (1..state.len()).filter(|&i| steps[i] == Term::from(state[i]) + 1);
        recurrence.steps =
            Substitution::new(counters.map(|i| (state[i], &counter + &starts[i]))).all(steps);
        let guards = loops[1..]
            .iter()
            .filter_map(Recurrence::guard)
            .cloned()
            .collect();
        let followers = members.get(group.leaders.len())?.1;
        (recurrence.state.len() <= MAX_STATE).then_some(Self {
            recurrence,
            members,
            guards,
            followers,
        })
    }

    /// The states of sample runs, or `None` if the guards part ways in one.
    pub fn runs(&self, facts: &Facts, deadline: &Deadline) -> Option<Vec<Point>> {
        let Recurrence {
            state,
            starts,
            steps,
            ..
        } = &self.recurrence;
        let guard = self.recurrence.condition();
        let parameters = self.recurrence.parameters();
        let count = if parameters.is_empty() { 1 } else { RUNS };
        let mut rows = Vec::new();
        for point in Samples::new(&parameters, facts, count, deadline).points() {
            let mut values = point.evaluate(starts, deadline);
            for _ in 0..(MAX_ROWS / count).clamp(8, 48) {
                let Some(now) = values else { break };
                let row = point.with(state.iter().copied().zip(now));
                let guards =
                    row.evaluate(self.guards.iter().chain([&guard]).map(Cond::term), deadline);
                let Some(guards) = guards else { break };
                if guards.iter().any(|holds| *holds != guards[0]) {
                    return None;
                }
                values = (guards[0].bits() > 0)
                    .then(|| row.evaluate(steps, deadline))
                    .flatten();
                rows.push(row);
            }
        }
        Some(rows)
    }

    /// Writes each variable that it can in terms of what is known and of earlier variables.
    pub fn guess(&self, rows: &[Point], basis: Basis, deadline: &Deadline) -> Equations {
        let mut terms: Vec<_> = self
            .known_terms()
            .into_iter()
            .map(|term| (term, None))
            .collect();
        for (index, &symbol) in self.recurrence.state.iter().enumerate() {
            if index == self.followers && basis == Basis::NextValues {
                terms.extend(
                    self.recurrence.steps[..index]
                        .iter()
                        .map(|step| (step.clone(), None)),
                );
            }
            terms.push((symbol.into(), Some(index).filter(|&index| index > 0)));
        }
        let evaluate = |row: &Point| row.evaluate(terms.iter().map(|(term, _)| term), deadline);
        let table: Vec<_> = rows.iter().filter_map(evaluate).collect();
        let mut span = Span::default();
        span.add(
            Term::one(),
            &relations::column(&vec![BigInt::from(1); table.len()]),
        );
        let (mut free, mut equations) = (Vec::new(), Vec::new());
        for (place, (term, index)) in terms.iter().enumerate() {
            let column = relations::column(table.iter().map(|row| &row[place]));
            if let Some(value) = relations::combination(&span, &column) {
                equations.extend(index.map(|index| (index, value)));
                continue;
            }
            let term = self.substitution(&equations).apply(term);
            span.add(term.clone(), &column);
            free.push((term.clone(), column.clone()));
            for (other, others) in free.iter().filter(|_| basis == Basis::Quadratic) {
                span.add(&term * other, &column.times(others));
            }
        }
        equations
    }

    pub fn substitution(&self, equations: &Equations) -> Substitution {
        let state = &self.recurrence.state;
        Substitution::new(
            equations
                .iter()
                .map(|(index, value)| (state[*index], value.clone())),
        )
    }

    /// Whether the equations could do away with a loop.
    pub fn is_helped_by(&self, equations: &Equations) -> bool {
        let is_given =
            |&(_, first): &(Atom, usize)| equations.iter().any(|(index, _)| *index == first);
        !self.guards.is_empty() || self.members.iter().any(is_given)
    }

    /// The followers' variables are shown with a prime, and the number of passes as `n`.
    pub fn describe(&self, equations: &Equations) -> Step {
        let state = &self.recurrence.state;
        let line = state
            .iter()
            .find_map(|symbol| symbol.place())
            .map(|place| place.line);
        let name = |symbol: Symbol| match (state.iter().position(|&own| own == symbol), symbol) {
            (Some(0), _) => Some("n".to_owned()),
            (Some(index), _) if index < self.followers => Some(symbol.place()?.name.to_string()),
            (Some(_), _) => Some(format!("{}'", symbol.place()?.name)),
            (None, Symbol::Input(position)) => Some(format!("x{}", position + 1)),
            (None, _) => Some(symbol.place()?.name.to_string()),
        };
        let telling = equations
            .iter()
            .filter(|(index, _)| *index >= self.followers);
        let invariants: Vec<_> = telling
            .map(|(index, value)| (state[*index], value.clone()))
            .collect();
        let mentioned = invariants.iter().flat_map(|(_, value)| value.symbols());
        let names = state.iter().chain(mentioned);
        let names = names.filter_map(|&symbol| Some((symbol, name(symbol)?)));
        Step::Induction {
            line: line.filter(|&line| line > 0),
            names: names.collect(),
            invariants,
        }
    }

    /// What is known at each pass without running the loop: the atoms of the starts and steps
    /// that depend only on the parameters and the counter.
    fn known_terms(&self) -> Vec<Term> {
        let Recurrence {
            state,
            starts,
            steps,
            ..
        } = &self.recurrence;
        let mut atoms: Vec<_> = starts
            .iter()
            .chain(steps)
            .flat_map(Term::all_atoms)
            .collect();
        atoms.retain(|atom| !state[1..].iter().any(|&symbol| atom.mentions(symbol)));
        atoms.sort();
        atoms.dedup();
        atoms
            .into_iter()
            .take(MAX_KNOWN_TERMS)
            .map(Term::from)
            .collect()
    }
}
