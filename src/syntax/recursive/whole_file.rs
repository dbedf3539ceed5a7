//! What only a whole file shows: which function it computes, and where its projections count from.

use super::combinator::CombinatorKind;
use super::library::{DefinitionKind, File, Meaning};
use crate::ir::Span;
use crate::syntax::diagnostic::{Problem, quoted};
use crate::syntax::standard::short_projection;
use crate::syntax::text::{Callee, Form, Indexed, Shape};

impl File<'_> {
    /// The first projection with the index 0.
    pub(super) fn projection_from_zero(&self) -> Option<Span> {
        let is_zeroth = |indexed: &Indexed| matches!(indexed, Indexed::Projection { index: 0, .. });
        let mut definitions = self.definitions.iter().enumerate();
        definitions.find_map(|(user, definition)| match &definition.kind {
            DefinitionKind::Step(term, _) => (term.parts())
                .find(|part| matches!(&part.kind, CombinatorKind::Indexed(it) if is_zeroth(it)))
                .map(|part| part.written.span),
            DefinitionKind::Equations(equations) => {
                let forms = equations
                    .iter()
                    .flat_map(|it| it.working.iter().chain([&it.value]));
                let found = forms.flat_map(Form::parts).find(|part| match &part.shape {
                    Shape::Call(Callee::Indexed(indexed), _) => is_zeroth(indexed),
                    Shape::Call(Callee::Named(name), _) => {
                        short_projection(name.text) == Some(0)
                            && self.meaning(name.text, user) == Meaning::Outside
                    }
                    _ => false,
                });
                found.map(|part| part.span)
            }
            _ => None,
        })
    }

    /// Warns if the last function is a helper of one above it.
    pub(super) fn helper_warning(&self, last: usize) -> Option<Problem> {
        let count = self.definitions.len();
        let mut callers = vec![None; count];
        for user in 0..count {
            for used in self.dependencies(user) {
                if !self.are_in_one_group(user, used) {
                    callers[used].get_or_insert(user);
                }
            }
        }
        let top = std::iter::successors(callers[last], |&user| callers[user]).last()?;
        let [helper, top] = [last, top].map(|index| self.definitions[index].name);
        let message = format!(
            "the file computes its last function, {}, which is a helper of {}",
            quoted(helper.text),
            quoted(top.text)
        );
        let help = format!(
            "choose with `--output {}`, or put that function last",
            top.text
        );
        Some(Problem::warning(helper.span, message).help(help))
    }
}
