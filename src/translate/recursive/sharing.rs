//! Splits a term into stages, so that a part that is used twice is evaluated once.
//!
//! Recursive functions have no local variables. A shared value becomes a parameter of a function
//! that does the rest of the work.

use rustc_hash::{FxHashMap, FxHashSet};

use super::library::Helper;
use super::term::{Head, Node, Term, Terms};
use crate::syntax::Operator;
use crate::translate::Style;

/// A deeper expression is split too, to keep it readable and within the parser's limit.
const MAX_HEIGHT: usize = 24;

/// The largest expression that the readable style writes twice rather than name.
const MAX_REPEATED_SIZE: usize = 7;

pub(super) struct Stages {
    /// The parameters of each stage after the first: values passed on, and values new to it.
    pub parameters: Vec<Vec<Term>>,
    /// The parts that call a function within their own stage, and so are worth not evaluating.
    pub costly: FxHashSet<Term>,
}

#[derive(Clone, Copy, Default)]
struct Shape {
    /// The first stage that can evaluate it.
    stage: usize,
    height: usize,
    size: usize,
    is_named: bool,
}

pub(super) fn split(terms: &Terms, root: Term) -> Option<Stages> {
    let parts = terms.reachable(&[root], |_| false);
    let mut uses = FxHashMap::<Term, usize>::default();
    for &term in &parts {
        for part in terms.parts(term) {
            *uses.entry(*part).or_default() += 1;
        }
    }
    let mut shapes = FxHashMap::<Term, Shape>::default();
    let mut costly = FxHashSet::default();
    for &term in &parts {
        let mut shape = Shape {
            size: 1,
            ..Shape::default()
        };
        let mut is_costly = is_call(terms, term);
        for part in terms.parts(term) {
            let inner = shapes[part];
            shape.stage = shape.stage.max(inner.stage + usize::from(inner.is_named));
            shape.height = shape
                .height
                .max(if inner.is_named { 1 } else { inner.height + 1 });
            shape.size += if inner.is_named { 1 } else { inner.size };
            is_costly |= costly.contains(part);
        }
        let is_shared = uses.get(&term).is_some_and(|&count| count > 1);
        shape.is_named = term != root
            && (shape.height > MAX_HEIGHT
                || is_shared && !may_repeat(terms, term, shape, is_costly));
        costly.extend((is_costly && !shape.is_named).then_some(term));
        shapes.insert(term, shape);
    }

    let mut last_use = FxHashMap::from_iter([(root, shapes[&root].stage)]);
    let mut parameters = vec![Vec::new(); shapes[&root].stage];
    let mut total = 0;
    for &term in parts.iter().rev() {
        let (shape, last) = (shapes[&term], last_use[&term]);
        let evaluated_at = if shape.is_named { shape.stage } else { last };
        for part in terms.parts(term) {
            let known = last_use.entry(*part).or_default();
            *known = evaluated_at.max(*known);
        }
        if shape.is_named || matches!(terms.node(term), Node::Parameter(_)) {
            total += last - shape.stage;
            if total > super::derive::MAX_STEPS {
                return None;
            }
            parameters[shape.stage..last]
                .iter_mut()
                .for_each(|stage| stage.push(term));
        }
    }
    parameters.iter_mut().for_each(|stage| stage.reverse());
    Some(Stages { parameters, costly })
}

fn is_call(terms: &Terms, term: Term) -> bool {
    match terms.head(term) {
        Some(Head::Call(callee)) => terms.helpers.get(&Helper::Distance) != Some(&callee),
        Some(Head::Guarded(_)) => true,
        _ => terms.operands(term, Operator::Pow).is_some(),
    }
}

fn may_repeat(terms: &Terms, term: Term, shape: Shape, is_costly: bool) -> bool {
    let is_successor = terms
        .operands(term, Operator::Add)
        .is_some_and(|(_, by)| terms.is(by, 1));
    match terms.style {
        _ if shape.size == 1 => true,
        Style::Strict => is_successor && shape.size == 3,
        Style::Readable => !is_costly && shape.size <= MAX_REPEATED_SIZE,
    }
}
