//! The value of each variable of a loop after `t` passes.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::term::{Member, Rule, TermId, Terms, Title};
use crate::ir::Operator::{Add, Mul, Pow, Sub};
use crate::ir::{Span, Var};
use crate::limit::Limit;
use crate::translate::Style;

/// Each step of a simultaneous recursion may name all its functions, so more are packed into one.
const MAX_SIMULTANEOUS: usize = 12;

/// One pass of a loop, in terms of symbols for the values at its start.
#[derive(Clone)]
pub(super) struct Pass {
    /// Stands for the path to the pass. Smaller terms were there before the loop.
    pub reached: TermId,
    /// Stands for the number of passes so far.
    pub time: TermId,
    pub states: Vec<State>,
    pub obligations: BTreeSet<TermId>,
    /// The values that the loop takes from outside.
    pub known: FxHashSet<TermId>,
    pub span: Span,
    pub keeps_recursions: bool,
}

/// A variable that the loop assigns.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub var: Var,
    pub symbol: TermId,
    pub start: TermId,
    pub next: TermId,
}

/// Each state's symbol, and its value after [`Pass::time`] passes.
pub(super) type Trajectory = FxHashMap<TermId, TermId>;

impl Pass {
    pub fn nexts(&self) -> Vec<TermId> {
        self.states.iter().map(|state| state.next).collect()
    }

    pub fn set_nexts(&mut self, nexts: Vec<TermId>) {
        (self.states.iter_mut().zip(nexts)).for_each(|(state, next)| state.next = next);
    }

    pub fn starts(&self) -> Trajectory {
        self.states.iter().map(|s| (s.symbol, s.start)).collect()
    }

    /// Puts in the variables that every pass leaves as it found them, such as a spent temporary.
    pub fn settle(&mut self, terms: &mut Terms) -> Result<Trajectory, Limit> {
        let mut steady = self.starts();
        loop {
            terms.check_limits()?;
            let nexts = terms.substitute(&self.nexts(), &steady);
            let before = steady.len();
            for (state, &next) in self.states.iter().zip(&nexts) {
                if next != state.start {
                    steady.remove(&state.symbol);
                }
            }
            if steady.len() == before {
                self.set_nexts(nexts);
                return Ok(steady);
            }
        }
    }

    /// The states in groups that feed each other, each group after those that it reads.
    pub fn groups(&self, terms: &Terms) -> Vec<Vec<State>> {
        // A graph of the terms themselves stays linear, however many variables share them.
        let parts = terms.reachable(&self.nexts(), |term| term < self.reached);
        let mut graph = DiGraph::<(), ()>::new();
        let mut nodes = FxHashMap::<TermId, NodeIndex>::default();
        for term in self
            .states
            .iter()
            .map(|state| state.symbol)
            .chain(parts.iter().copied())
        {
            nodes.entry(term).or_insert_with(|| graph.add_node(()));
        }
        for &term in parts.iter().filter(|&&term| term >= self.reached) {
            for part in terms.parts(term) {
                graph.add_edge(nodes[&term], nodes[part], ());
            }
        }
        for state in &self.states {
            graph.add_edge(nodes[&state.symbol], nodes[&state.next], ());
        }
        let states_of = |mut group: Vec<NodeIndex>| {
            group.sort_unstable();
            let states = group
                .iter()
                .filter_map(|node| self.states.get(node.index()));
            Some(states.copied().collect::<Vec<_>>()).filter(|states| !states.is_empty())
        };
        kosaraju_scc(&graph)
            .into_iter()
            .filter_map(states_of)
            .collect()
    }

    /// Also returns obligations that, at a time `t`, stand for those of the passes before `t`.
    pub fn solve(&self, terms: &mut Terms) -> Result<(Trajectory, Vec<TermId>), Limit> {
        let mut trajectory = Trajectory::default();
        let (mut open, mut covering) = (self.obligations.clone(), Vec::new());
        for group in self.groups(terms) {
            terms.check_limits()?;
            let nexts: Vec<_> = group.iter().map(|state| state.next).collect();
            let nexts = terms.substitute_after(self.reached, &nexts, &trajectory);
            let count = open.len();
            terms.discharge(&mut open, &nexts);
            let (recursion, values) = self.solve_group(terms, &group, &nexts);
            covering.extend((open.len() < count).then_some(recursion));
            let solved: Trajectory = group.iter().map(|state| state.symbol).zip(values).collect();
            let pending: Vec<_> = open.into_iter().collect();
            open = terms.substitute(&pending, &solved).into_iter().collect();
            trajectory.extend(solved);
        }
        if !open.is_empty() {
            let (zero, previous) = (terms.number(0u32), terms.symbol("previous"));
            let step = super::execute::after(terms, open, zero);
            let about = ("ends", "defined if the first t passes end".to_owned());
            covering.push(self.recursion(terms, zero, (previous, step), about));
        }
        Ok((trajectory, covering))
    }

    /// A function of the outside values in `value`, and of `bound`. Returns its first arguments too.
    pub fn close(
        &self,
        terms: &mut Terms,
        roots: &[TermId],
        bound: &[TermId],
        at_least: usize,
    ) -> (Vec<TermId>, Vec<TermId>, Vec<String>) {
        // An older term that may not halt can be the leftover of a loop that never ran.
        let is_outside = |terms: &Terms, term: TermId| {
            self.known.contains(&term) || (term < self.reached && !terms.is_partial(term))
        };
        let mut arguments = terms.reachable(roots, |term| is_outside(terms, term));
        arguments.retain(|&term| is_outside(terms, term) && terms.value(term).is_none());
        let name = |term| terms.names.get(term).map_or("v", String::as_str).to_owned();
        let mut names: Vec<_> = arguments.iter().map(name).collect();
        let mut values = Trajectory::from_iter([(self.reached, terms.number(1u32))]);
        for (place, &argument) in arguments.iter().enumerate() {
            values.insert(argument, terms.parameter(place));
        }
        if arguments.len() < at_least {
            arguments.push(terms.number(0u32));
            names.push("unused".to_owned());
        }
        for (place, &symbol) in (arguments.len()..).zip(bound) {
            values.insert(symbol, terms.parameter(place));
        }
        names.push("t".to_owned());
        (terms.substitute(roots, &values), arguments, names)
    }

    pub fn title(&self, name: &str, parameters: Vec<String>, comment: &str) -> Title {
        Title {
            comment: Some(comment.to_owned()),
            span: self.span,
            ..Title::generated(name, parameters)
        }
    }

    /// Whether the term is the same in every pass, and can be evaluated even if there is none.
    pub fn is_steady(&self, terms: &Terms, term: TermId) -> bool {
        let is_old = |term| term < self.reached || self.known.contains(&term);
        let varies = |&part: &TermId| {
            let is_symbol = terms.head(part).is_none() && terms.value(part).is_none();
            is_symbol && !is_old(part)
        };
        self.known.contains(&term)
            || (!terms.is_partial(term) && !terms.reachable(&[term], is_old).iter().any(varies))
    }

    /// Returns the recursion, and the value of each state in it.
    fn solve_group(
        &self,
        terms: &mut Terms,
        group: &[State],
        nexts: &[TermId],
    ) -> (TermId, Vec<TermId>) {
        let names: Vec<_> = group
            .iter()
            .map(|s| terms.names[&s.symbol].clone())
            .collect();
        if let ([state], &[next]) = (group, nexts) {
            let value = self.familiar(terms, state, next).unwrap_or_else(|| {
                let name = format!("{}_after", names[0].to_lowercase());
                let about = (&*name, format!("{} after t passes", names[0]));
                self.recursion(terms, state.start, (state.symbol, next), about)
            });
            return (value, vec![value]);
        }
        let starts: Vec<_> = group.iter().map(|state| state.start).collect();
        let is_total = starts.iter().chain(nexts).all(|&it| !terms.is_partial(it));
        if terms.style == Style::Readable && is_total && group.len() <= MAX_SIMULTANEOUS {
            let values = self.simultaneous(terms, group, nexts, &names);
            return (values[0], values);
        }
        let previous = terms.symbol("state");
        let unpacked = terms.unpack(previous, group.len());
        for (value, name) in unpacked.iter().zip(&names) {
            terms.names.insert(*value, name.clone());
        }
        let symbols = group.iter().map(|state| state.symbol);
        let nexts = terms.substitute(nexts, &symbols.zip(unpacked).collect());
        let (base, step) = (terms.pack(&starts), terms.pack(&nexts));
        let about = (
            "state",
            format!("{} after t passes, as one number", names.join(", ")),
        );
        let code = self.recursion(terms, base, (previous, step), about);
        (code, terms.unpack(code, group.len()))
    }

    fn simultaneous(
        &self,
        terms: &mut Terms,
        group: &[State],
        nexts: &[TermId],
        names: &[String],
    ) -> Vec<TermId> {
        let roots: Vec<_> = group
            .iter()
            .map(|it| it.start)
            .chain(nexts.iter().copied())
            .collect();
        let bound: Vec<_> = [self.time]
            .into_iter()
            .chain(group.iter().map(|it| it.symbol))
            .collect();
        let (closed, mut arguments, parameters) = self.close(terms, &roots, &bound, 0);
        let mut members = Vec::new();
        for (place, name) in names.iter().enumerate() {
            let (title, about) = (
                format!("{}_after", name.to_lowercase()),
                format!("{name} after t passes"),
            );
            let rule = Rule::Simultaneous {
                group: terms.groups.len(),
                place,
            };
            let id = terms.define(rule, self.title(&title, parameters.clone(), &about));
            members.push(Member {
                id,
                base: closed[place],
                step: closed[group.len() + place],
            });
        }
        arguments.push(self.time);
        let values = members
            .iter()
            .map(|it| terms.call(self.reached, it.id, arguments.clone()))
            .collect();
        terms.groups.push(members);
        values
    }

    /// The recursions that have names of their own.
    fn familiar(&self, terms: &mut Terms, state: &State, next: TermId) -> Option<TermId> {
        let (previous, start, time) = (state.symbol, state.start, self.time);
        let other_operand = |terms: &Terms, operator| match terms.operands(next, operator)? {
            (left, other) if left == previous => Some(other),
            (other, right) if right == previous && operator != Sub => Some(other),
            _ => None,
        };
        let by_one = |terms: &Terms, o| other_operand(terms, o).is_some_and(|by| terms.is(by, 1));
        if next == previous || next == start {
            return Some(start);
        }
        if let Some(operator) = [Add, Sub].into_iter().find(|&o| by_one(terms, o)) {
            return Some(terms.by_recursion(operator, start, time));
        }
        for (operator, neutral, repeated) in [(Add, 0, Mul), (Mul, 1, Pow)] {
            if let Some(by) = other_operand(terms, operator)
                && terms.is(start, neutral)
                && self.is_steady(terms, by)
            {
                return Some(terms.by_recursion(repeated, by, time));
            }
        }
        if next == time && terms.is(start, 0) {
            let one = terms.number(1u32);
            return Some(terms.by_recursion(Sub, time, one));
        }
        let is_test = !self.keeps_recursions && self.is_steady(terms, next);
        is_test.then(|| terms.choose(time, next, start))
    }

    fn recursion(
        &self,
        terms: &mut Terms,
        start: TermId,
        (previous, next): (TermId, TermId),
        (name, comment): (&str, String),
    ) -> TermId {
        // With no parameters, a recursion can only start from a numeral.
        let at_least = usize::from(terms.value(start).is_none());
        let (closed, mut arguments, names) =
            self.close(terms, &[start, next], &[self.time, previous], at_least);
        let (base, step) = (closed[0], closed[1]);
        let title = self.title(name, names, &comment);
        let id = terms.define(Rule::Recursion { base, step }, title);
        arguments.push(self.time);
        terms.call(self.reached, id, arguments)
    }
}
