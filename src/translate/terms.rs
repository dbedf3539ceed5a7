//! Which steps of a derivation keep a name when it is written as terms.

use crate::ir::{Body, Derivation, FunctionId, Program};

/// A term with more parts than this is broken up, so that the text stays as short as the derivation.
const MAX_PARTS: usize = 40;

/// Takes away the name of each step that is to be written in place, and that of the main one.
pub(super) fn nest(program: &mut Program) {
    let mut parts = Vec::with_capacity(program.functions.len());
    for (index, function) in program.functions.iter_mut().enumerate() {
        let Body::Derived(step) = &function.body else {
            parts.push(1);
            continue;
        };
        let size = 1 + operands(step)
            .iter()
            .map(|it| parts[it.index()])
            .sum::<usize>();
        let name = &mut function.signature.name;
        if size <= MAX_PARTS || index == program.main.index() {
            name.clear();
            parts.push(size);
        } else {
            parts.push(1);
        }
    }
}

fn operands(step: &Derivation) -> Vec<FunctionId> {
    match step {
        Derivation::Zero | Derivation::Successor | Derivation::Projection(_) => Vec::new(),
        Derivation::Composition { outer, inner } => inner.iter().chain([outer]).copied().collect(),
        Derivation::Recursion { base, step } => vec![*base, *step],
        Derivation::RecursionFrom { step: only, .. } | Derivation::Minimisation(only) => {
            vec![*only]
        }
    }
}
