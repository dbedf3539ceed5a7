//! Shared terms, and the functions that they apply.
//!
//! A term is always safe to evaluate: a call that may not halt carries the condition under which
//! the source makes it. So terms can be moved and shared freely. That such a call does get
//! evaluated is kept track of apart from the values, as an obligation.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::library::Helper;
use crate::ir::{Operator, Origin, Span};
use crate::limit::{Deadline, Limit};
use crate::translate::Style;

const MAX_TERMS: usize = 1 << 21;

/// A term's parts are smaller than it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct TermId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct DefinitionId(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Number(BigUint),
    /// An unknown value, while a function is being executed.
    Symbol(u32),
    /// In the step of a recursion, the one past the last is the previous value.
    Parameter(usize),
    Apply(Head, Vec<TermId>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Head {
    /// An operator of the source, which the readable style keeps.
    Operator(Operator),
    /// An operator that a loop amounts to, which is always shown as its recursion.
    Recursion(Operator),
    Not,
    /// A condition and two values.
    If,
    Call(DefinitionId),
    /// Makes the call if its first argument is not 0, and else gives 0.
    Guarded(DefinitionId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Rule {
    Explicit(TermId),
    /// On the last parameter.
    Recursion {
        base: TermId,
        step: TermId,
    },
    /// The least last argument that makes the function 0.
    Search(DefinitionId),
    /// The same for a total function, but at most the last parameter.
    BoundedSearch(DefinitionId),
    /// The member at `place` of one of [`Terms::groups`].
    Simultaneous {
        group: usize,
        place: usize,
    },
    Oracle,
}

/// One of several total functions that recurse together on their last parameter. The parameters
/// past that one are the previous values of them all.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub id: DefinitionId,
    pub base: TermId,
    pub step: TermId,
}

#[derive(Clone)]
pub(super) struct Definition {
    pub rule: Rule,
    pub title: Title,
}

/// How a definition is presented.
#[derive(Clone)]
pub(super) struct Title {
    pub name: String,
    pub parameters: Vec<String>,
    pub origin: Origin,
    pub comment: Option<String>,
    pub span: Span,
}

pub(super) struct Terms {
    pub style: Style,
    pub helpers: FxHashMap<Helper, DefinitionId>,
    /// The variable that first held each value.
    pub names: FxHashMap<TermId, String>,
    pub groups: Vec<Vec<Member>>,
    nodes: Vec<(Node, bool)>,
    ids: FxHashMap<Node, TermId>,
    definitions: Vec<(Definition, bool)>,
    rules: FxHashMap<(Rule, usize), DefinitionId>,
    deadline: Deadline,
}

impl Title {
    pub fn generated(name: &str, parameters: Vec<String>) -> Self {
        Self {
            name: name.to_owned(),
            parameters,
            origin: Origin::Generated,
            comment: None,
            span: Span::default(),
        }
    }
}

impl Terms {
    pub fn new(style: Style, deadline: Deadline) -> Self {
        Self {
            style,
            helpers: FxHashMap::default(),
            names: FxHashMap::default(),
            groups: Vec::new(),
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            definitions: Vec::new(),
            rules: FxHashMap::default(),
            deadline,
        }
    }

    pub fn check_limits(&self) -> Result<(), Limit> {
        if self.nodes.len() > MAX_TERMS {
            return Err(Limit::Size);
        }
        self.deadline.check()
    }

    /// The term exactly as given, with no simplification.
    pub fn intern(&mut self, node: Node) -> TermId {
        if let Some(&term) = self.ids.get(&node) {
            return term;
        }
        let is_partial = match &node {
            Node::Apply(Head::Call(callee) | Head::Guarded(callee), _)
                if self.may_not_halt(*callee) =>
            {
                true
            }
            Node::Apply(_, parts) => parts.iter().any(|&part| self.is_partial(part)),
            _ => false,
        };
        let term = TermId(self.nodes.len() as u32);
        self.ids.insert(node.clone(), term);
        self.nodes.push((node, is_partial));
        term
    }

    pub fn number(&mut self, value: impl Into<BigUint>) -> TermId {
        self.intern(Node::Number(value.into()))
    }

    pub fn parameter(&mut self, position: usize) -> TermId {
        self.intern(Node::Parameter(position))
    }

    /// A new symbol, larger than every term so far.
    pub fn symbol(&mut self, name: &str) -> TermId {
        let symbol = self.intern(Node::Symbol(self.nodes.len() as u32));
        self.names.insert(symbol, name.to_owned());
        symbol
    }

    pub fn node(&self, term: TermId) -> &Node {
        &self.nodes[term.0 as usize].0
    }

    pub fn parts(&self, term: TermId) -> &[TermId] {
        match self.node(term) {
            Node::Apply(_, parts) => parts,
            _ => &[],
        }
    }

    pub fn head(&self, term: TermId) -> Option<Head> {
        match self.node(term) {
            Node::Apply(head, _) => Some(*head),
            _ => None,
        }
    }

    pub fn value(&self, term: TermId) -> Option<&BigUint> {
        match self.node(term) {
            Node::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn is(&self, term: TermId, value: u32) -> bool {
        self.value(term) == Some(&value.into())
    }

    /// The operands, if the term applies this operator.
    pub fn operands(&self, term: TermId, operator: Operator) -> Option<(TermId, TermId)> {
        match self.node(term) {
            Node::Apply(Head::Operator(o) | Head::Recursion(o), parts) if *o == operator => {
                Some((parts[0], parts[1]))
            }
            _ => None,
        }
    }

    /// Whether evaluating the term may not end.
    pub fn is_partial(&self, term: TermId) -> bool {
        self.nodes[term.0 as usize].1
    }

    /// Generated definitions with the same rule are one.
    pub fn define(&mut self, rule: Rule, title: Title) -> DefinitionId {
        let id = DefinitionId(self.definitions.len() as u32);
        if title.origin == Origin::Generated && rule != Rule::Oracle {
            let known = *self
                .rules
                .entry((rule, title.parameters.len()))
                .or_insert(id);
            if known != id {
                return known;
            }
        }
        let is_partial = match rule {
            Rule::Explicit(value) => self.is_partial(value),
            Rule::Recursion { base, step } => self.is_partial(base) || self.is_partial(step),
            Rule::Search(_) => true,
            Rule::BoundedSearch(_) | Rule::Simultaneous { .. } | Rule::Oracle => false,
        };
        self.definitions
            .push((Definition { rule, title }, is_partial));
        id
    }

    pub fn definition(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id.0 as usize].0
    }

    pub fn title_mut(&mut self, id: DefinitionId) -> &mut Title {
        &mut self.definitions[id.0 as usize].0.title
    }

    pub fn may_not_halt(&self, id: DefinitionId) -> bool {
        self.definitions[id.0 as usize].1
    }

    /// The roots and their parts, smallest first, not looking into the terms that `is_opaque` picks.
    pub fn reachable(&self, roots: &[TermId], is_opaque: impl Fn(TermId) -> bool) -> Vec<TermId> {
        let mut found: Vec<_> = self
            .walk(roots, |term| match is_opaque(term) {
                true => &[],
                false => self.parts(term),
            })
            .into_iter()
            .collect();
        found.sort_unstable();
        found
    }

    /// Drops the obligations that evaluating `root` meets, whichever way its conditions go.
    pub fn discharge(&self, obligations: &mut BTreeSet<TermId>, roots: &[TermId]) {
        let surely_evaluated = self.surely_evaluated(roots);
        obligations.retain(|&term| self.is_partial(term) && !surely_evaluated.contains(&term));
    }

    /// The calls that may not halt, and that evaluating `root` makes whichever way it goes.
    pub fn partial_calls_in(&self, root: TermId) -> Vec<TermId> {
        let may_not_halt = |&term: &TermId| matches!(self.head(term), Some(Head::Call(callee) | Head::Guarded(callee)) if self.may_not_halt(callee));
        self.surely_evaluated(&[root])
            .into_iter()
            .filter(may_not_halt)
            .collect()
    }

    fn surely_evaluated(&self, roots: &[TermId]) -> FxHashSet<TermId> {
        self.walk(roots, |term| match self.head(term) {
            _ if !self.is_partial(term) => &[],
            Some(Head::If | Head::Guarded(_)) => &self.parts(term)[..1],
            Some(Head::Operator(Operator::And | Operator::Or)) => &[],
            _ => self.parts(term),
        })
    }

    /// Builds the roots again from the bottom up. `change` gets each term and its new parts.
    pub fn rebuild(
        &mut self,
        roots: &[TermId],
        is_opaque: impl Fn(TermId) -> bool,
        mut change: impl FnMut(&mut Self, TermId, Vec<TermId>) -> TermId,
    ) -> Vec<TermId> {
        let mut new = FxHashMap::default();
        for term in self.reachable(roots, &is_opaque) {
            let parts = match is_opaque(term) {
                true => Vec::new(),
                false => self.parts(term).iter().map(|part| new[part]).collect(),
            };
            let changed = change(self, term, parts);
            if let Some(name) = self
                .names
                .get(&term)
                .filter(|_| self.head(term).is_some())
                .cloned()
            {
                self.names.entry(changed).or_insert(name);
            }
            new.insert(term, changed);
        }
        roots.iter().map(|root| new[root]).collect()
    }

    /// The term with other parts, simplified. No parts stands for the same ones.
    pub fn with_parts(&mut self, term: TermId, parts: Vec<TermId>) -> TermId {
        match self.head(term) {
            Some(head) if !parts.is_empty() && parts != self.parts(term) => self.apply(head, parts),
            _ => term,
        }
    }

    pub fn substitute(
        &mut self,
        roots: &[TermId],
        values: &FxHashMap<TermId, TermId>,
    ) -> Vec<TermId> {
        match values.keys().min() {
            Some(&oldest) => self.substitute_after(oldest, roots, values),
            None => roots.to_vec(),
        }
    }

    /// No term that has a value is smaller than `oldest`.
    pub fn substitute_after(
        &mut self,
        oldest: TermId,
        roots: &[TermId],
        values: &FxHashMap<TermId, TermId>,
    ) -> Vec<TermId> {
        let is_opaque = |term| term < oldest || values.contains_key(&term);
        self.rebuild(roots, is_opaque, |terms, term, parts| {
            match values.get(&term) {
                Some(&value) => value,
                None => terms.with_parts(term, parts),
            }
        })
    }

    pub fn replace(&mut self, root: TermId, values: &[(TermId, TermId)]) -> TermId {
        self.substitute(&[root], &values.iter().copied().collect())[0]
    }

    fn walk<'a>(
        &'a self,
        roots: &[TermId],
        parts: impl Fn(TermId) -> &'a [TermId],
    ) -> FxHashSet<TermId> {
        let mut found = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(term) = pending.pop() {
            if found.insert(term) {
                pending.extend(parts(term));
            }
        }
        found
    }
}
