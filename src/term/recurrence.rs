//! Loops with no closed form, as terms.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::atom::fingerprint;
use super::{Atom, AtomKind, Cond, Facts, Place, Substitution, Symbol, Term};

/// Ordering parameters by their roles takes quadratic time, so more than these keep their own order.
const MAX_RANKED_PARAMETERS: usize = 200;

/// Some symbols that start with given values and all take a step at once, again and again.
/// Starts, steps and the count are rounded down.
#[derive(Clone, Debug)]
pub(crate) struct Recurrence {
    /// A symbol is natural only if all its values are.
    pub state: Vec<Symbol>,
    pub starts: Vec<Term>,
    pub steps: Vec<Term>,
    pub end: End,
}

#[derive(Clone, Debug)]
pub(crate) enum End {
    /// After this many steps, or none if it is negative.
    After(Term),
    /// As soon as this does not hold.
    While(Cond),
}

/// A recurrence with its symbols numbered in a standard order, so that loops that differ only in
/// their names are equal. All that it uses from outside is among its operands.
#[derive(Clone, Hash)]
pub(crate) struct Loop {
    pub(super) body: Arc<Body>,
    /// The first value of each slot.
    pub(super) starts: Vec<Term>,
    pub(super) count: Option<Term>,
}

/// Terms over [`Symbol::Slot`]s alone.
pub(super) struct Body {
    /// One for each slot that changes. The later slots are parameters.
    pub steps: Vec<Term>,
    pub guard: Option<Cond>,
    /// Where each slot came from. It is no part of the loop's identity.
    places: Vec<Option<Place>>,
    /// Whether the slots stay natural if they start so.
    keeps_naturals: bool,
    /// How many of the first slots stay positive together if they start so and the others natural.
    positive_slots: Option<usize>,
    /// Whether, for natural slots, it counts slot 0 up until a guard fails that then stays false.
    pub is_monotone_search: bool,
    /// Whether, besides, the guard is one inequality whose room shrinks at every step.
    is_total_search: bool,
    id: u128,
}

impl Hash for Body {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.id);
    }
}

impl Recurrence {
    /// One with no state yet.
    pub fn new(end: End) -> Self {
        Self {
            state: Vec::new(),
            starts: Vec::new(),
            steps: Vec::new(),
            end,
        }
    }

    /// The last value of `state[index]`, or 0 if the recurrence never ends.
    pub fn value(&self, index: usize) -> Term {
        self.close(Some(index)).value()
    }

    pub fn values(&self) -> Vec<Term> {
        (0..self.state.len())
            .map(|index| self.value(index))
            .collect()
    }

    pub fn halts(&self) -> Cond {
        match self.end {
            End::After(_) => Cond::always(),
            End::While(_) => self.close(None).halts(),
        }
    }

    pub fn guard(&self) -> Option<&Cond> {
        match &self.end {
            End::After(_) => None,
            End::While(guard) => Some(guard),
        }
    }

    /// The condition under which a pass is made, as far as the state decides it.
    pub fn condition(&self) -> Cond {
        self.guard().cloned().unwrap_or_else(Cond::always)
    }

    /// The symbols from outside that the starts, the steps and the guard mention.
    pub fn parameters(&self) -> Vec<Symbol> {
        let terms = self
            .starts
            .iter()
            .chain(&self.steps)
            .chain(self.guard().map(Cond::term));
        let symbols: BTreeSet<_> = terms.flat_map(Term::symbols).copied().collect();
        symbols
            .into_iter()
            .filter(|symbol| !self.state.contains(symbol))
            .collect()
    }

    /// The terms with the starts in place of the state.
    pub fn at_start(&self) -> Substitution {
        Substitution::zip(&self.state, &self.starts)
    }

    /// Takes terms over the state one pass on.
    pub fn advance(&self) -> Substitution {
        Substitution::zip(&self.state, &self.steps)
    }

    /// The indices of the state that `terms` depend on, directly or through steps, in order.
    pub fn slice<'a>(&'a self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<usize> {
        let mut pending: Vec<_> = terms.into_iter().collect();
        let mut needed = vec![false; self.state.len()];
        while let Some(term) = pending.pop() {
            for (index, needed) in needed.iter_mut().enumerate() {
                if term.mentions(self.state[index]) && !std::mem::replace(needed, true) {
                    pending.push(&self.steps[index]);
                }
            }
        }
        (0..needed.len()).filter(|&index| needed[index]).collect()
    }

    /// The part with these indices, which must not depend on the others.
    pub fn part(&self, indices: &[usize]) -> Self {
        let pick = |terms: &[Term]| indices.iter().map(|&index| terms[index].clone()).collect();
        Self {
            state: indices.iter().map(|&index| self.state[index]).collect(),
            starts: pick(&self.starts),
            steps: pick(&self.steps),
            end: self.end.clone(),
        }
    }

    pub fn push(&mut self, symbol: Symbol, start: Term, step: Term) {
        self.state.push(symbol);
        self.starts.push(start);
        self.steps.push(step);
    }

    /// Adds a variable that counts the passes from 0, and returns it.
    pub fn push_counter(&mut self) -> Symbol {
        let counter = Symbol::fresh();
        self.push(counter, Term::zero(), Term::from(counter) + 1);
        counter
    }

    /// The same steps over new symbols from other starts, which may mention the old symbols.
    pub fn restarted(&self, starts: Vec<Term>) -> Self {
        let state: Vec<_> = self.state.iter().map(|symbol| symbol.renamed()).collect();
        let renamed = self
            .state
            .iter()
            .zip(&state)
            .map(|(&old, &new)| (old, new.into()));
        let mut rename = Substitution::new(renamed);
        let end = self
            .guard()
            .map_or(self.end.clone(), |guard| End::While(rename.cond(guard)));
        Self {
            state,
            starts,
            steps: rename.all(&self.steps),
            end,
        }
    }

    fn close(&self, output: Option<usize>) -> Loop {
        let order = self.standard_order(output);
        let mut symbols: Vec<_> = order.iter().map(|&index| self.state[index]).collect();
        // Whatever a pass cannot change becomes a parameter, and so is evaluated only once.
        let mut outside = FxHashMap::<Atom, Symbol>::default();
        let mut name = |atom: &Atom| {
            let constant = !symbols.iter().any(|&symbol| atom.mentions(symbol));
            constant.then(|| {
                (*outside
                    .entry(atom.clone())
                    .or_insert_with(Symbol::fresh_signed))
                .into()
            })
        };
        let steps: Vec<_> = order
            .iter()
            .map(|&i| self.steps[i].rewrite(&mut name))
            .collect();
        let guard = self
            .guard()
            .map(|guard| guard.map(|term| term.rewrite(&mut name)));
        let body: Vec<_> = steps.iter().chain(guard.as_ref().map(Cond::term)).collect();
        let mut parameters: Vec<_> = outside.into_iter().collect();
        let is_ranked = parameters.len() <= MAX_RANKED_PARAMETERS;
        parameters.sort_by_cached_key(|(atom, symbol)| {
            let terms = body.iter().filter(|_| is_ranked);
            let roles: Vec<_> = terms.map(|term| role(*symbol, term)).collect();
            (fingerprint(roles), atom.clone())
        });
        let starts = order.iter().map(|&index| self.starts[index].clone());
        let starts = starts
            .chain(parameters.iter().map(|(atom, _)| atom.clone().into()))
            .collect();
        symbols.extend(parameters.iter().map(|(_, symbol)| symbol));
        let slots = symbols
            .iter()
            .enumerate()
            .map(|(slot, &s)| (s, Symbol::Slot(slot).into()));
        let mut bind = Substitution::new(slots);
        let body = Body::new(
            bind.all(&steps),
            guard.map(|guard| bind.cond(&guard)),
            &symbols,
        );
        let count = match &self.end {
            End::After(count) => Some(count.clone()),
            End::While(_) => None,
        };
        Loop {
            body: Arc::new(body),
            starts,
            count,
        }
    }

    /// The output and all that it and the guard depend on, in an order that ignores their names.
    fn standard_order(&self, output: Option<usize>) -> Vec<usize> {
        let mut order: Vec<_> = output.into_iter().collect();
        let mut pending: Vec<_> = self.guard().map(Cond::term).into_iter().collect();
        pending.extend(output.map(|index| &self.steps[index]));
        while let Some(term) = pending.pop() {
            let mut found: Vec<_> = (0..self.state.len())
                .filter(|index| term.mentions(self.state[*index]) && !order.contains(index))
                .collect();
            found.sort_by_cached_key(|&index| {
                let [used, step] = [term, &self.steps[index]].map(|t| role(self.state[index], t));
                fingerprint((used, step, &self.starts[index]))
            });
            pending.extend(found.iter().map(|&index| &self.steps[index]));
            order.extend(found);
        }
        order
    }
}

/// The term with `symbol` marked and all other symbols made alike.
fn role(symbol: Symbol, term: &Term) -> Term {
    let anonymous = |&other: &Symbol| (other, Symbol::Slot((other == symbol).into()).into());
    Substitution::new(term.symbols().iter().map(anonymous)).apply(term)
}

impl Body {
    fn new(steps: Vec<Term>, guard: Option<Cond>, slots: &[Symbol]) -> Self {
        let as_natural = |slot| (Symbol::Slot(slot), Symbol::Input(slot).into());
        let mut natural = Substitution::new((0..slots.len()).map(as_natural));
        let (natural_steps, natural_guard) = (
            natural.all(&steps),
            guard.as_ref().map(|guard| natural.cond(guard)),
        );
        let facts = Facts::new().assume(&natural_guard.clone().unwrap_or_else(Cond::always));
        let stay_positive = |&slots: &usize| {
            let raised = (0..slots)
                .map(Symbol::Input)
                .map(|slot| (slot, Term::from(slot) + 1));
            let steps = Substitution::new(raised).all(&natural_steps[..slots]);
            slots > 0 && steps.iter().all(|step| (step - 1).is_natural())
        };
        let counter = Symbol::Input(0);
        let counts = natural_steps == [Term::from(counter) + 1];
        let rooms = natural_guard
            .filter(|_| counts)
            .and_then(|guard| guard.as_literal()?.bounds());
        let fall_by = |least: i32| {
            let falls = |room: &Term| room - room.with(counter, &natural_steps[0]) - least;
            let all_fall =
                |rooms: &Vec<_>| rooms.iter().all(|r| Facts::new().is_nonnegative(&falls(r)));
            rooms.as_ref().is_some_and(all_fall)
        };
        Self {
            keeps_naturals: natural_steps.iter().all(|step| facts.is_nonnegative(step)),
            positive_slots: [steps.len().min(1), steps.len()]
                .into_iter()
                .find(stay_positive),
            is_monotone_search: fall_by(0),
            is_total_search: fall_by(1),
            places: slots.iter().map(|symbol| symbol.place()).collect(),
            id: fingerprint((&steps, &guard)),
            steps,
            guard,
        }
    }
}

impl Loop {
    /// The recurrence with new symbols. The loop's value is that of the first.
    pub fn open(&self, facts: &Facts) -> Recurrence {
        let starts: Vec<_> = self.starts.iter().map(Term::floor).collect();
        let (starts, parameters) = starts.split_at(self.body.steps.len());
        let mut natural: Vec<_> = starts
            .iter()
            .map(|start| facts.is_nonnegative(start))
            .collect();
        let all_natural = self.body.keeps_naturals
            && natural.iter().all(|&natural| natural)
            && parameters
                .iter()
                .all(|parameter| facts.is_nonnegative(parameter));
        loop {
            let fresh = |(&natural, &place)| Symbol::placed(place, natural);
            let state: Vec<_> = natural.iter().zip(&self.body.places).map(fresh).collect();
            let values = state
                .iter()
                .map(|&s| s.into())
                .chain(parameters.iter().cloned());
            let mut unbind = Substitution::new((0..).map(Symbol::Slot).zip(values));
            let steps: Vec<_> = unbind
                .all(&self.body.steps)
                .iter()
                .map(Term::floor)
                .collect();
            let guard = self
                .body
                .guard
                .as_ref()
                .map_or_else(Cond::always, |g| unbind.cond(g));
            let running = facts.assume(&guard);
            let doubtful = (0..state.len())
                .find(|&i| !all_natural && natural[i] && !running.is_nonnegative(&steps[i]));
            match doubtful {
                Some(index) => natural[index] = false,
                None => {
                    let end = self
                        .count
                        .as_ref()
                        .map_or(End::While(guard), |n| End::After(n.floor()));
                    return Recurrence {
                        state,
                        starts: starts.to_vec(),
                        steps,
                        end,
                    };
                }
            }
        }
    }

    /// The starts, the parameters, and last the count if there is one.
    pub fn operands(&self) -> impl Iterator<Item = &Term> {
        self.starts.iter().chain(&self.count)
    }

    pub fn count(&self) -> Option<&Term> {
        self.count.as_ref()
    }

    /// The same for two loops exactly when they are the same function of their operands.
    pub fn body_id(&self) -> u128 {
        self.body.id
    }

    /// Whether it is the least number with some property that all larger ones share. Evaluating
    /// one takes a bisection, not a run.
    pub fn is_monotone_search(&self) -> bool {
        self.body.is_monotone_search
    }

    /// For a search that ends whenever its starts are natural: a function of the counter that is at
    /// least 0 exactly while the search goes on.
    pub fn shrinking_room(&self) -> Option<impl Fn(&Term) -> Term> {
        let guard = self
            .body
            .guard
            .as_ref()
            .filter(|_| self.body.is_total_search)?;
        let room = guard.as_literal()?.bounds()?.pop()?;
        Some(move |counter: &Term| {
            let values =
                std::iter::once(counter.clone()).chain(self.starts[1..].iter().map(Term::floor));
            Substitution::new((0..).map(Symbol::Slot).zip(values)).apply(&room)
        })
    }

    pub(super) fn with_operands(&self, mut starts: Vec<Term>) -> Self {
        let count = self.count.as_ref().and_then(|_| starts.pop());
        Self {
            body: self.body.clone(),
            starts,
            count,
        }
    }

    pub(super) fn value(self) -> Term {
        if self
            .count
            .as_ref()
            .is_some_and(|count| (-count).is_natural())
        {
            return self.starts[0].floor();
        }
        Atom::new(AtomKind::Loop(self)).into()
    }

    pub(super) fn halts(self) -> Cond {
        if self.body.is_total_search && self.is_natural() {
            return Cond::always();
        }
        Cond::positive(&Atom::new(AtomKind::Halts(self)).into())
    }

    pub(super) fn is_natural(&self) -> bool {
        self.body.keeps_naturals && self.starts.iter().all(Term::is_natural)
    }

    /// Whether its form alone shows that its value is at least 1.
    pub(super) fn is_positive(&self) -> bool {
        let start_positive = |slots| {
            self.starts[..slots]
                .iter()
                .all(|start| (start - 1).is_natural())
        };
        self.count.is_some()
            && self.is_natural()
            && self.body.positive_slots.is_some_and(start_positive)
    }

    pub(super) fn depth(&self) -> u32 {
        let terms = self
            .body
            .steps
            .iter()
            .chain(self.body.guard.as_ref().map(Cond::term));
        terms.map(Term::depth).max().unwrap_or(0)
    }
}
