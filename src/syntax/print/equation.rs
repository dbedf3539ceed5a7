//! Recursive functions: equations, and the steps of a derivation.

use super::Printer;
use crate::ir::{Derivation, Expr, Function, FunctionId, Operator, Signature, Strand, Var};

impl Printer<'_> {
    pub(super) fn explicit(&mut self, signature: &Signature, value: &Expr) {
        self.equation(self.head(signature, None), signature, value, &[]);
    }

    pub(super) fn recursive(&mut self, signature: &Signature, on: Var, base: &Expr, step: &Expr) {
        let at_zero = self.head(signature, Some((on, "0")));
        self.equation(at_zero, signature, base, &[(on, "0")]);
        let next = format!(
            "{} + 1",
            self.spelling.name(&signature.variables[on.index()])
        );
        let at_next = self.head(signature, Some((on, &next)));
        let previous = self.head(signature, None);
        self.equation(at_next, signature, step, &[(signature.output, &previous)]);
    }

    pub(super) fn strand(&mut self, signature: &Signature, strands: &[Strand]) {
        let on = Var(signature.inputs.len() as u32 - 1);
        let inputs: Vec<_> = (0..=on.0).map(|place| Expr::Var(Var(place))).collect();
        let call =
            |it: &Strand| self.expr(signature, &Expr::Call(it.function, inputs.clone()), &[]);
        let calls: Vec<_> = strands.iter().map(call).collect();
        let aliases: Vec<_> = strands
            .iter()
            .zip(&calls)
            .map(|(it, call)| (it.previous, call.as_str()))
            .collect();
        let next = format!("{} + 1", self.expr(signature, &Expr::Var(on), &[]));
        for own in strands.iter().filter(|it| it.previous == signature.output) {
            self.equation(
                self.head(signature, Some((on, "0"))),
                signature,
                &own.base,
                &[(on, "0")],
            );
            self.equation(
                self.head(signature, Some((on, &next))),
                signature,
                &own.step,
                &aliases,
            );
        }
    }

    pub(super) fn bounded_search(&mut self, signature: &Signature, test: &Expr) {
        let bound = Expr::Var(Var(signature.inputs.len() as u32 - 1));
        let [tried, bound, test] = [&Expr::Var(signature.output), &bound, test]
            .map(|expr| self.expr(signature, expr, &[]));
        let [at_most, or] = [Operator::Le, Operator::Or].map(|it| self.spelling.operator(it));
        let (head, mu) = (
            self.head(signature, None),
            self.spelling.pick("mu", "mu", r"\mu"),
        );
        self.page.line(
            0,
            format!("{head} = {mu} {tried} {at_most} {bound} [{test} = 0 {or} {tried} = {bound}]"),
        );
    }

    /// The output is the variable that is searched over.
    pub(super) fn search(&mut self, signature: &Signature, test: FunctionId) {
        let tried = Expr::Var(signature.output);
        let inputs = signature.inputs.iter().flatten().map(|&var| Expr::Var(var));
        let call = Expr::Call(test, inputs.chain([tried.clone()]).collect());
        let [tried, call] = [tried, call].map(|expr| self.expr(signature, &expr, &[]));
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
            (Some(var), _) => self.expr(signature, &Expr::Var(var), &[]),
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
        aliases: &[(Var, &str)],
    ) {
        let right = self.expr(signature, right, aliases);
        self.page.line(0, format!("{left} = {right}"));
    }
}
