//! A derivation as terms: `Cn[…]`, `Pr[…]` and `Mn[…]`. A step with no name is written in place.

use super::Printer;
use crate::ir::{Body, Derivation, Function, FunctionId};

impl Printer<'_> {
    pub(super) fn term_definition(
        &mut self,
        function: &Function,
        step: &Derivation,
        is_main: bool,
    ) {
        let name = match &*function.signature.name {
            "" if is_main => (1..)
                .map(|n| "f".repeat(n))
                .find(|it| !self.has_function(it))
                .unwrap_or_default(),
            "" => return,
            name => name.to_owned(),
        };
        let code = format!(
            "{} = {}",
            self.spelling.name(&name),
            self.term(function, step)
        );
        self.page.comment(0, function.comment.as_deref());
        self.page.line(0, code);
    }

    fn term(&self, function: &Function, step: &Derivation) -> String {
        let operand = |id: &FunctionId| match &self.program.functions[id.index()] {
            inner @ Function {
                body: Body::Derived(step),
                signature,
                ..
            } if signature.name.is_empty() => self.term(inner, step),
            named => self.spelling.name(&named.signature.name).into_owned(),
        };
        let initial = |name: &str| match self.has_function(name) {
            true => name.to_uppercase(),
            false => name.to_owned(),
        };
        let arity = function.signature.inputs.len();
        let (operator, operands) = match step {
            Derivation::Zero => return initial("z"),
            Derivation::Successor => return initial("s"),
            Derivation::Projection(i) if self.spelling.latex => {
                return format!(r"\textit{{id}}^{{{arity}}}_{{{}}}", i + 1);
            }
            Derivation::Projection(i) => return format!("id^{arity}_{}", i + 1),
            Derivation::Composition { outer, inner } => (
                "Cn",
                [outer].into_iter().chain(inner).map(operand).collect(),
            ),
            Derivation::Recursion { base, step } => ("Pr", vec![operand(base), operand(step)]),
            Derivation::RecursionFrom { base, step } => {
                ("Pr", vec![base.to_string(), operand(step)])
            }
            Derivation::Minimisation(test) => ("Mn", vec![operand(test)]),
        };
        format!("{}[{}]", self.spelling.name(operator), operands.join(", "))
    }

    fn has_function(&self, name: &str) -> bool {
        self.names.contains(name)
    }
}
