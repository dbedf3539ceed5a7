//! Splits a term into stages, so that a part that is used twice is evaluated once.
//!
//! Recursive functions have no local variables. A shared value becomes a parameter of a function
//! that does the rest of the work.

use rustc_hash::{FxHashMap, FxHashSet};

use super::derive::MAX_STEPS;
use super::library::Helper;
use super::term::{Head, Node, TermId, Terms};
use crate::ir::Operator;
use crate::translate::Style;

/// A deeper expression is split too, to keep it readable and within the parser's limit.
const MAX_HEIGHT: usize = 24;

/// The largest expression that the readable style writes twice rather than name.
const MAX_REPEATED_SIZE: usize = 7;

pub(super) struct Stages {
    /// The parameters of each stage after the first: values passed on, and values new to it.
    pub parameters: Vec<Vec<TermId>>,
    /// The parts that call a function within their own stage, and so are worth not evaluating.
    pub costly: FxHashSet<TermId>,
}

#[derive(Clone, Copy, Default)]
struct Shape {
    /// The first stage that can evaluate it.
    stage: usize,
    height: usize,
    size: usize,
    is_costly: bool,
    is_named: bool,
}

/// `None` if there would be too many parameters.
pub(super) fn split(terms: &Terms, root: TermId) -> Option<Stages> {
    let parts = terms.reachable(&[root], |_| false);
    let shapes = shapes(terms, &parts);
    let last = shapes[&root].stage;
    // The first and the last stage that read each part. A named one is evaluated just in time.
    let mut reads = FxHashMap::from_iter([(root, (last, last))]);
    let mut parameters = vec![Vec::new(); last];
    let mut total = 0;
    for &term in parts.iter().rev() {
        let (first, last) = reads[&term];
        let (evaluated, passed_on) = match terms.node(term) {
            Node::Parameter(_) => ((0, 0), 0..last),
            _ if shapes[&term].is_named => ((first - 1, first - 1), first - 1..last),
            _ => ((first, last), 0..0),
        };
        for &part in terms.parts(term) {
            let known = reads.entry(part).or_insert(evaluated);
            *known = (known.0.min(evaluated.0), known.1.max(evaluated.1));
        }
        total += passed_on.len();
        if total > MAX_STEPS {
            return None;
        }
        parameters[passed_on]
            .iter_mut()
            .for_each(|stage| stage.push(term));
    }
    parameters.iter_mut().for_each(|stage| stage.reverse());
    let is_costly = |part: &TermId| shapes[part].is_costly && !shapes[part].is_named;
    let costly = parts.into_iter().filter(is_costly).collect();
    Some(Stages { parameters, costly })
}

/// The parts are in order, the root last.
fn shapes(terms: &Terms, parts: &[TermId]) -> FxHashMap<TermId, Shape> {
    let mut uses = FxHashMap::<TermId, usize>::default();
    for &part in parts.iter().flat_map(|&term| terms.parts(term)) {
        *uses.entry(part).or_default() += 1;
    }
    let mut shapes = FxHashMap::<TermId, Shape>::default();
    for &term in parts {
        let mut shape = Shape {
            size: 1,
            is_costly: is_call(terms, term),
            ..Shape::default()
        };
        for part in terms.parts(term) {
            let inner = match shapes[part] {
                named if named.is_named => Shape {
                    stage: named.stage + 1,
                    size: 1,
                    ..Shape::default()
                },
                inner => inner,
            };
            shape.stage = shape.stage.max(inner.stage);
            shape.height = shape.height.max(inner.height + 1);
            shape.size += inner.size;
            shape.is_costly |= inner.is_costly;
        }
        shape.is_named = uses.get(&term).is_some_and(|&uses| {
            shape.height > MAX_HEIGHT || (uses > 1 && !may_repeat(terms, term, shape))
        });
        shapes.insert(term, shape);
    }
    shapes
}

fn is_call(terms: &Terms, term: TermId) -> bool {
    match terms.head(term) {
        Some(Head::Call(callee)) => terms.helpers.get(&Helper::Distance) != Some(&callee),
        Some(Head::Guarded(_)) => true,
        _ => terms.operands(term, Operator::Pow).is_some(),
    }
}

fn may_repeat(terms: &Terms, term: TermId, shape: Shape) -> bool {
    let is_successor = terms
        .operands(term, Operator::Add)
        .is_some_and(|(_, by)| terms.is(by, 1));
    match terms.style {
        _ if shape.size == 1 => true,
        Style::Strict | Style::Terms => is_successor && shape.size == 3,
        Style::Readable => !shape.is_costly && shape.size <= MAX_REPEATED_SIZE,
    }
}
