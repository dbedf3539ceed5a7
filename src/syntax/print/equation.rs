//! Recursive functions: equations, and the steps of a derivation.

use super::Printer;
use crate::ir::{Derivation, Expr, Function, FunctionId, Signature, Var};

impl Printer<'_> {
    pub(super) fn explicit(&mut self, signature: &Signature, value: &Expr) {
        self.equation(self.head(signature, None), signature, value, None);
    }

    pub(super) fn recursive(&mut self, signature: &Signature, on: Var, base: &Expr, step: &Expr) {
        let at_zero = self.head(signature, Some((on, "0")));
        self.equation(at_zero, signature, base, Some((on, "0")));
        let next = format!(
            "{} + 1",
            self.spelling.name(&signature.variables[on.index()])
        );
        let at_next = self.head(signature, Some((on, &next)));
        let previous = self.head(signature, None);
        self.equation(
            at_next,
            signature,
            step,
            Some((signature.output, &previous)),
        );
    }

    /// The output is the variable that is searched over.
    pub(super) fn search(&mut self, signature: &Signature, test: FunctionId) {
        let tried = Expr::Var(signature.output);
        let inputs = signature.inputs.iter().flatten().map(|&var| Expr::Var(var));
        let call = Expr::Call(test, inputs.chain([tried.clone()]).collect());
        let [tried, call] = [tried, call].map(|expr| self.expr(signature, &expr, None));
        let (head, mu) = (
            self.head(signature, None),
            self.spelling.pick("mu", "mu", r"\mu"),
        );
        self.page
            .line(0, format!("{head} = {mu} {tried} [{call} = 0]"));
    }

    pub(super) fn derivation_step(&mut self, function: &Function, step: &Derivation) {
        let spelling = self.spelling;
        let arity = function.signature.inputs.len();
        let name = |function: &FunctionId| spelling.name(self.function_name(*function));
        let rule = |rule: String| match spelling.latex {
            true => format!(r"\quad\mbox{{({rule})}}"),
            false => format!("({rule})"),
        };
        let right = match step {
            Derivation::Zero => "Z".to_owned(),
            Derivation::Successor => "S".to_owned(),
            Derivation::Projection(i) if spelling.latex => format!("U^{{{arity}}}_{{{}}}", i + 1),
            Derivation::Projection(i) => format!("U^{arity}_{}", i + 1),
            Derivation::Composition { outer, inner } => {
                let parts: Vec<_> = [outer].into_iter().chain(inner).map(name).collect();
                let rule = rule(format!("compos: {}, {arity}", inner.len()));
                format!("{} {rule}", parts.join(", "))
            }
            Derivation::Recursion { base, step } => {
                let rule = rule(format!("rec: {}", arity - 1));
                format!("{}, {} {rule}", name(base), name(step))
            }
            Derivation::RecursionFrom { base, step } => {
                format!("{base}, {} {}", name(step), rule("rec: 0".to_owned()))
            }
            Derivation::Minimisation(test) => {
                let mu = spelling.pick("mu", "mu", r"$\mu$");
                format!("{} {}", name(test), rule(mu.to_owned()))
            }
        };
        let left = spelling.name(&function.signature.name);
        let code = format!("{left} {} {right}", spelling.arrow());
        let remark = self.page.comment_or_remark(0, function.comment.as_deref());
        self.page.line(0, code);
        self.page.remark(remark);
    }

    /// `f(x, y)`, with one parameter replaced if asked.
    pub(super) fn head(&self, signature: &Signature, replaced: Option<(Var, &str)>) -> String {
        let parameter = |(position, input): (usize, &Option<Var>)| match (*input, replaced) {
            (Some(var), Some((on, text))) if var == on => text.to_owned(),
            (Some(var), _) => self.expr(signature, &Expr::Var(var), None),
            (None, _) => format!("unused{}", position + 1),
        };
        let parameters: Vec<_> = signature.inputs.iter().enumerate().map(parameter).collect();
        let name = self.spelling.name(&signature.name);
        format!("{name}({})", parameters.join(", "))
    }

    fn equation(
        &mut self,
        left: String,
        signature: &Signature,
        right: &Expr,
        alias: Option<(Var, &str)>,
    ) {
        let right = self.expr(signature, right, alias);
        self.page.line(0, format!("{left} = {right}"));
    }
}
