//! From one pass of a cycle to a rule for any number of passes.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::flatten::Flattener;
use super::growth::Floors;
use super::guard::{Guard, Guards, effort};
use super::linear::Linear;
use super::rule::{Change, EARLIER_PASSES, Effect, Rule};
use super::series::{Series, Update};
use super::state::State;
use super::trace::Path;
use crate::run::pace::Budget;
use crate::term::{Relation, Substitution, Symbol, Term};

/// Finding where a polynomial turns negative takes time exponential in its degree.
const MAX_BOUND_DEGREE: usize = 6;

/// A path that is polynomial in the variables that it both reads and changes.
struct Cycle {
    update: Update,
    guards: Vec<Guard>,
    whole: Vec<Term>,
    steps: Term,
    /// Puts back the atoms for which symbols stood.
    constants: Substitution,
}

struct Solver<'a> {
    cycle: Cycle,
    now: State<'a>,
    budget: &'a mut Budget,
    requires: Guards,
    bounds: Vec<Series>,
}

/// `before` and `after` are the states around a pass of `path`. They guide the choices.
pub(super) fn solve(path: Path, before: State, after: State, budget: &mut Budget) -> Option<Rule> {
    let reads = path.reads();
    let last_pass = with_pins(&path.guards, path.change);
    let cycle = Cycle::new(&path.guards, &last_pass, before, after, budget)?;
    let mut solver = Solver {
        cycle,
        now: before,
        budget,
        requires: Guards::default(),
        bounds: Vec::new(),
    };
    solver.keep_guards()?;
    let effect = solver.effect(&last_pass);
    // A rule that is weak only for lack of budget would keep a better one from being learned.
    if !solver.budget.is_left() {
        return None;
    }
    let constants = &mut solver.cycle.constants;
    let mut requires = Guards::default();
    for guard in solver.requires.finish() {
        requires.add(guard.relation, &constants.apply(&guard.value));
    }
    let bound = |series: &Series| Series(constants.all(&series.0)).cleared();
    Some(Rule {
        id: path.id,
        length: path.length,
        level: path.level,
        within: path.within,
        reads,
        one_pass: last_pass,
        requires: requires.finish(),
        bounds: solver.bounds.iter().map(bound).collect(),
        effect,
    })
}

/// Puts in the values that the guards fix. This is sound because the pins stay among the guards.
fn pins(guards: &[Guard]) -> Substitution {
    Substitution::new(guards.iter().filter_map(Guard::as_pin))
}

/// The same conjunction, with the fixed values put into the other guards.
fn pinned(guards: &[Guard]) -> Vec<Guard> {
    let (mut pins, mut simpler) = (pins(guards), Guards::default());
    for guard in guards {
        match guard.as_pin() {
            Some(_) => simpler.zero(&guard.value),
            None => simpler.add(guard.relation, &pins.apply(&guard.value)),
        }
    }
    simpler.finish()
}

/// Applies [`pins`], and drops what is then left unchanged.
fn with_pins(guards: &[Guard], change: Change) -> Change {
    let mut pins = pins(guards);
    let changed = change.values.into_iter().filter_map(|(var, term)| {
        let value = pins.apply(&term);
        (value != pins.apply(&Symbol::variable(var).into())).then_some((var, value))
    });
    Change {
        values: changed.collect(),
        steps: pins.apply(&change.steps),
    }
}

impl Cycle {
    fn new(
        guards: &[Guard],
        change: &Change,
        before: State,
        after: State,
        budget: &mut Budget,
    ) -> Option<Self> {
        let values = change.values.iter().map(|(_, term)| term);
        let terms = values.chain(guards.iter().map(|guard| &guard.value));
        let terms: Vec<_> = terms.chain([&change.steps]).collect();
        budget.spend(terms.iter().map(|term| 3 * effort(term)).sum())?;
        let read: FxHashSet<_> = terms.iter().flat_map(|term| term.symbols()).collect();
        let carried = change
            .values
            .iter()
            .map(|(var, term)| (Symbol::variable(*var), term));
        let (changed, values): (Vec<_>, Vec<_>) = carried.filter(|(v, _)| read.contains(v)).unzip();

        let mut flattener = Flattener::new(&changed, before, after);
        for guard in pinned(guards) {
            let flat = flattener.term(&guard.value)?;
            flattener.guards.add(guard.relation, &flat);
        }
        let values = values.into_iter().map(|term| flattener.term(term));
        let values = values.collect::<Option<Vec<_>>>()?;
        let steps = flattener.term(&change.steps)?;
        // Flattening may have fixed a divisor.
        let guards = flattener.guards.finish();
        let mut pins = pins(&guards);
        Some(Self {
            update: Update::new(changed.iter().copied().zip(pins.all(&values)).collect()),
            steps: pins.apply(&steps),
            guards: pinned(&guards),
            whole: pins.all(&flattener.whole),
            constants: Substitution::new(flattener.constants),
        })
    }
}

impl Solver<'_> {
    /// Finds for how many passes the guards hold.
    fn keep_guards(&mut self) -> Option<()> {
        let mut growing = Vec::new();
        for guard in std::mem::take(&mut self.cycle.guards) {
            match (self.series(&guard.value), guard.relation) {
                (Some(series), Relation::Zero) => {
                    series.0.iter().for_each(|d| self.requires.zero(d))
                }
                (Some(series), Relation::AtLeastZero) => self.bound(series)?,
                (None, Relation::Zero) => return None,
                (None, Relation::AtLeastZero) => growing.push(guard.value),
            }
        }
        for term in std::mem::take(&mut self.cycle.whole) {
            self.keep_whole(&term)?;
        }
        if growing.is_empty() {
            return Some(());
        }
        // Low floors make a rule that serves more states.
        self.keep_growing(&growing, Some(&BigInt::from(4)))
            .or_else(|| self.keep_growing(&growing, None))
    }

    fn bound(&mut self, series: Series) -> Option<()> {
        match series.0.as_slice() {
            [] => {}
            [first, rest @ ..] if rest.iter().all(Term::is_natural) => {
                self.requires.at_least_zero(first);
            }
            all if all.len() > MAX_BOUND_DEGREE + 1 => return None,
            _ => self.bounds.push(series),
        }
        Some(())
    }

    fn keep_whole(&mut self, term: &Term) -> Option<()> {
        let next = self.cycle.update.substitution.apply(term);
        if (0..=8).any(|times| (&next - term * times).is_integral()) {
            self.requires.whole(term);
        } else {
            let series = self.series(term)?;
            series.0.iter().for_each(|d| self.requires.whole(d));
        }
        Some(())
    }

    fn keep_growing(&mut self, guards: &[Term], cap: Option<&BigInt>) -> Option<()> {
        let update = &mut self.cycle.update;
        let next = update.substitution.all(guards);
        self.budget
            .spend(next.iter().map(|term| 20 * effort(term)).sum())?;
        let mut symbols = update.changed.clone();
        let values: Vec<_> = symbols
            .iter()
            .map(|&v| update.substitution.apply(&v.into()))
            .collect();
        symbols.extend(guards.iter().chain(&values).flat_map(Term::symbols));
        symbols.retain(|symbol| matches!(symbol, Symbol::Variable(_)));
        symbols.sort();
        symbols.dedup();
        let mut floors = Floors::new(&symbols, update, self.now, cap);
        guards
            .iter()
            .all(|guard| floors.keeps(guard, update))
            .then(|| {
                floors.require(&mut self.requires);
                guards
                    .iter()
                    .for_each(|guard| self.requires.at_least_zero(guard));
            })
    }

    fn effect(&mut self, last_pass: &Change) -> Effect {
        if let Some(change) = self.closed_form(last_pass) {
            return Effect::Closed(change);
        }
        let cycle = &mut self.cycle;
        let Some(mut linear) = Linear::new(&mut cycle.update, &cycle.steps) else {
            return Effect::Unknown;
        };
        // The increments are evaluated only in the first state, and the slopes never change.
        for terms in linear.slopes.iter_mut().chain([&mut linear.increments]) {
            *terms = cycle.constants.all(terms);
        }
        Effect::Linear(linear)
    }

    fn closed_form(&mut self, last_pass: &Change) -> Option<Change> {
        let Cycle {
            update,
            steps,
            constants,
            ..
        } = &mut self.cycle;
        let earlier = Term::from(EARLIER_PASSES);
        let mut warm = Guards::default();
        let mut at_last = Vec::new();
        let mut at_end = Vec::new();
        for symbol in update.changed.clone() {
            let series = update.series(&symbol.into(), &mut warm, self.budget)?;
            at_last.push((symbol, constants.apply(&series.at(&earlier))));
            at_end.push((symbol, constants.apply(&series.at(&(&earlier + 1)))));
        }
        let steps = update.series(steps, &mut warm, self.budget)?.sums();
        for guard in warm.finish() {
            self.requires.add(guard.relation, &guard.value);
        }
        let (mut at_last, mut at_end) = (Substitution::new(at_last), Substitution::new(at_end));
        let values = last_pass.values.iter().map(|(var, term)| {
            let symbol = Symbol::variable(*var);
            match update.changed.contains(&symbol) {
                true => (*var, at_end.apply(&symbol.into())),
                false => (*var, at_last.apply(term)),
            }
        });
        Some(Change {
            values: values.collect(),
            steps: constants.apply(&steps.at(&(earlier + 1))),
        })
    }

    fn series(&mut self, of: &Term) -> Option<Series> {
        self.cycle
            .update
            .series(of, &mut self.requires, self.budget)
    }
}
