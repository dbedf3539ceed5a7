//! Definitions as the equations of a program.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::derive::MAX_SUCCESSORS;
use super::execute::{after, alias};
use super::library::Helper;
use super::sharing::split;
use super::term::{DefinitionId, Head, Node, Rule, TermId, Terms, Title};
use crate::ir::{
    Body, Derivation, Expr, Function, FunctionId, Operator, Origin, Shorthand, Signature, Strand,
    Var,
};
use crate::limit::{Limit, deeper};
use crate::translate::Style;
use crate::translate::build::{is_truth_value, negation, number, rename_variables};

/// Each function comes after those that it calls, and the main one last. In the strict style the
/// only operator left is the addition of a small constant.
pub(super) fn write(
    terms: &mut Terms,
    main: DefinitionId,
    oracles: &[DefinitionId],
) -> Result<Vec<Function>, Limit> {
    let mut writer = Writer {
        terms,
        functions: Vec::new(),
        written: FxHashMap::default(),
    };
    for &id in oracles.iter().chain([&main]) {
        writer.function(id)?;
    }
    Ok(writer.functions)
}

struct Writer<'a> {
    terms: &'a mut Terms,
    functions: Vec<Function>,
    written: FxHashMap<DefinitionId, FunctionId>,
}

/// What an expression is written within.
struct Scope<'a> {
    variables: FxHashMap<TermId, Var>,
    names: &'a [String],
    costly: &'a FxHashSet<TermId>,
    title: &'a Title,
}

impl Writer<'_> {
    fn function(&mut self, id: DefinitionId) -> Result<FunctionId, Limit> {
        if let Some(&function) = self.written.get(&id) {
            return Ok(function);
        }
        self.terms.check_limits()?;
        if let Rule::Simultaneous { group, .. } = self.terms.definition(id).rule {
            deeper(|| self.write_group(group))?;
            return Ok(self.written[&id]);
        }
        let function = deeper(|| self.write_function(id))?;
        self.written.insert(id, function);
        Ok(function)
    }

    fn write_function(&mut self, id: DefinitionId) -> Result<FunctionId, Limit> {
        let definition = self.terms.definition(id).clone();
        let (title, arity) = (&definition.title, definition.title.parameters.len());
        let body = match definition.rule {
            Rule::Explicit(value) => match alias(self.terms, value, arity) {
                Some(same) if title.origin == Origin::Generated => return self.function(same),
                _ => Body::Explicit(self.staged(value, title, 0)?),
            },
            Rule::Recursion { base, step } => Body::Recursive {
                on: Var(arity as u32 - 1),
                base: self.staged(base, title, 0)?,
                step: self.staged(step, title, 1)?,
            },
            Rule::Search(test) => Body::Derived(Derivation::Minimisation(self.function(test)?)),
            Rule::BoundedSearch(test) => {
                let arguments = (0..arity - 1)
                    .chain([arity])
                    .map(|place| Expr::Var(Var(place as u32)));
                Body::Shorthand(Shorthand::BoundedSearch(Expr::Call(
                    self.function(test)?,
                    arguments.collect(),
                )))
            }
            Rule::Oracle => Body::Oracle,
            Rule::Simultaneous { .. } => unreachable!("a group is written as a whole"),
        };
        Ok(self.add(title.clone(), body))
    }

    fn write_group(&mut self, group: usize) -> Result<(), Limit> {
        let members = self.terms.groups[group].clone();
        let titles: Vec<_> = members
            .iter()
            .map(|it| self.terms.definition(it.id).title.clone())
            .collect();
        let mut equations = Vec::new();
        for (member, title) in members.iter().zip(&titles) {
            equations.push((
                self.staged(member.base, title, 0)?,
                self.staged(member.step, title, members.len())?,
            ));
        }
        let (first, arity) = (
            self.functions.len() as u32,
            titles[0].parameters.len() as u32,
        );
        let strand = |(place, (base, step))| Strand {
            function: FunctionId(first + place),
            previous: Var(arity + place),
            base,
            step,
        };
        let strands: Vec<_> = (0..).zip(equations).map(strand).collect();
        for ((member, title), strand) in members.iter().zip(titles).zip(&strands) {
            let function = self.add(
                title,
                Body::Shorthand(Shorthand::Simultaneous(strands.clone())),
            );
            let signature = &mut self.functions[function.index()].signature;
            signature
                .variables
                .resize(arity as usize + members.len(), "previous".to_owned());
            signature.output = strand.previous;
            self.written.insert(member.id, function);
        }
        Ok(())
    }

    /// Parameter `i` is `Var(i)`, and the output comes after them.
    fn add(&mut self, title: Title, body: Body) -> FunctionId {
        let arity = title.parameters.len() as u32;
        let mut variables = title.parameters;
        // Only a search shows its output, as the variable that it tries.
        variables.push("t".to_owned());
        let signature = Signature {
            name: title.name,
            origin: title.origin,
            span: title.span,
            variables,
            inputs: (0..arity).map(Var).map(Some).collect(),
            output: Var(arity),
        };
        self.functions.push(Function {
            signature,
            body,
            comment: title.comment,
        });
        FunctionId(self.functions.len() as u32 - 1)
    }

    /// The term over the parameters of `title` and so many previous values. Stages after the first
    /// get functions of their own.
    fn staged(&mut self, root: TermId, title: &Title, previous: usize) -> Result<Expr, Limit> {
        let root = match self.terms.style {
            Style::Strict | Style::Terms => {
                // Rewriting may show a factor to be 0, but a call beside it must still halt.
                let mut roots = self.terms.partial_calls_in(root);
                roots.push(root);
                let mut roots = self.terms.rebuild(&roots, |_| false, to_arithmetic);
                let root = roots.pop().unwrap_or(root);
                after(self.terms, BTreeSet::from_iter(roots), root)
            }
            Style::Readable => root,
        };
        let stages = split(self.terms, root).ok_or(Limit::Size)?;
        let own: Vec<_> = (0..title.parameters.len() + previous)
            .map(|i| self.terms.parameter(i))
            .collect();
        let mut later: Option<(FunctionId, &[TermId])> = None;
        let all: Vec<_> = [&own].into_iter().chain(&stages.parameters).collect();
        for (stage, parameters) in all.into_iter().enumerate().rev() {
            let name = |term| self.name(term, title);
            let names: Vec<_> = parameters.iter().map(name).collect();
            let scope = Scope {
                variables: parameters.iter().copied().zip((0..).map(Var)).collect(),
                names: &names,
                costly: &stages.costly,
                title,
            };
            let value = match later {
                Some((rest, arguments)) => Expr::Call(rest, self.exprs(arguments, &scope)?),
                None => self.expr(root, &scope)?,
            };
            if stage == 0 {
                return Ok(value);
            }
            let rest = Title::generated(&format!("{}_from", title.name), names);
            later = Some((self.add(rest, Body::Explicit(value)), parameters));
        }
        unreachable!("there is always a first stage")
    }

    fn name(&self, term: &TermId, title: &Title) -> String {
        let name = match self.terms.node(*term) {
            Node::Parameter(place) => title.parameters.get(*place).map_or("previous", |name| name),
            _ => self.terms.names.get(term).map_or("v", |name| name),
        };
        name.to_owned()
    }

    fn exprs(&mut self, terms: &[TermId], scope: &Scope) -> Result<Vec<Expr>, Limit> {
        terms.iter().map(|&term| self.expr(term, scope)).collect()
    }

    fn expr(&mut self, term: TermId, scope: &Scope) -> Result<Expr, Limit> {
        if let Some(&var) = scope.variables.get(&term) {
            return Ok(Expr::Var(var));
        }
        let (head, parts) = match self.terms.node(term).clone() {
            Node::Number(value) => return Ok(Expr::Number(value)),
            Node::Apply(head, parts) => (head, parts),
            Node::Symbol(_) | Node::Parameter(_) => unreachable!("definitions are closed"),
        };
        if head == Head::Not {
            let is_written_out = !scope.variables.contains_key(&parts[0]);
            let (tested, positive) = match is_written_out {
                true => self.terms.condition(term),
                false => (parts[0], false),
            };
            let tested = self.expr(tested, scope)?;
            return self.truth(tested, positive);
        }
        let mut arguments = self.exprs(&parts, scope)?;
        match head {
            Head::Operator(operator) | Head::Recursion(operator) => {
                let is_macro =
                    head == Head::Operator(operator) && self.terms.style == Style::Readable;
                self.operator(operator, is_macro, arguments)
            }
            Head::Call(callee) => Ok(Expr::Call(self.function(callee)?, arguments)),
            Head::Guarded(callee) => {
                let guard = arguments.remove(0);
                let call = Expr::Call(self.function(callee)?, arguments);
                let guard = self.flag(parts[0], guard)?;
                Ok(match self.terms.style {
                    Style::Readable => self.by_cases(guard, [call, number(0)], scope),
                    Style::Strict | Style::Terms => self.only_if(guard, call, number(0), scope),
                })
            }
            Head::If | Head::Not => self.choice(&parts, arguments, scope),
        }
    }

    fn operator(
        &mut self,
        operator: Operator,
        is_macro: bool,
        mut operands: Vec<Expr>,
    ) -> Result<Expr, Limit> {
        let is_small = matches!(&operands[1], Expr::Number(n) if *n <= MAX_SUCCESSORS.into());
        if is_macro || (operator == Operator::Add && is_small) {
            let right = operands.remove(1);
            return Ok(Expr::binary(operator, operands.remove(0), right));
        }
        if operator == Operator::Sub && operands[1] == number(1) {
            operands.truncate(1);
            return self.helper(Helper::Predecessor, operands);
        }
        // Adding to a large constant is quicker than adding it.
        if operator == Operator::Add && matches!(operands[1], Expr::Number(_)) {
            operands.reverse();
        }
        let helper = Helper::of(operator).expect("the other operators have been rewritten");
        self.helper(helper, operands)
    }

    /// A costly arm goes into the step of a recursion on the condition, where it may never run.
    fn choice(
        &mut self,
        parts: &[TermId],
        arguments: Vec<Expr>,
        scope: &Scope,
    ) -> Result<Expr, Limit> {
        let [condition, then, otherwise] = arguments.try_into().expect("an IF has three parts");
        if self.terms.style == Style::Readable {
            let holds = self.flag(parts[0], condition)?;
            return Ok(self.by_cases(holds, [then, otherwise], scope));
        }
        match [1, 2].map(|arm| scope.costly.contains(&parts[arm])) {
            [false, false] => self.helper(Helper::Choose, vec![otherwise, then, condition]),
            [false, true] => {
                let fails = self.truth(condition, false)?;
                Ok(self.only_if(fails, otherwise, then, scope))
            }
            [true, is_costly] => {
                // A cheap condition is worth asking twice.
                let otherwise = match is_costly && !scope.costly.contains(&parts[0]) {
                    true if condition.parts().nth(8).is_none() => {
                        let fails = self.truth(condition.clone(), false)?;
                        self.only_if(fails, otherwise, number(0), scope)
                    }
                    _ => otherwise,
                };
                let holds = self.flag(parts[0], condition)?;
                Ok(self.only_if(holds, then, otherwise, scope))
            }
        }
    }

    fn by_cases(&mut self, condition: Expr, mut values: [Expr; 2], scope: &Scope) -> Expr {
        let used = Vec::from_iter(BTreeSet::from_iter(values.iter().flat_map(Expr::variables)));
        for value in &mut values {
            rename_variables(value, |var| Var(used.partition_point(|&v| v < var) as u32));
        }
        let names = used
            .iter()
            .map(|var| scope.names[var.index()].clone())
            .chain(["c".to_owned()]);
        let [then, otherwise] = values;
        let cases = self.add(
            Title::generated("cases", names.collect()),
            Body::Shorthand(Shorthand::Cases { then, otherwise }),
        );
        Expr::Call(
            cases,
            used.into_iter().map(Expr::Var).chain([condition]).collect(),
        )
    }

    /// `value` if `flag` is 1, and `otherwise` if it is 0. `value` is evaluated only if needed.
    fn only_if(&mut self, flag: Expr, mut value: Expr, otherwise: Expr, scope: &Scope) -> Expr {
        let used: Vec<_> = BTreeSet::from_iter(value.variables()).into_iter().collect();
        rename_variables(&mut value, |var| {
            Var(used.partition_point(|&v| v < var) as u32)
        });
        let mut names: Vec<_> = used
            .iter()
            .map(|var| scope.names[var.index()].clone())
            .collect();
        let mut arguments: Vec<_> = used.iter().copied().map(Expr::Var).collect();
        let base = match otherwise {
            Expr::Number(_) => otherwise,
            _ => Expr::Var(Var(arguments
                .iter()
                .position(|a| *a == otherwise)
                .unwrap_or_else(|| {
                    names.push("usual".to_owned());
                    arguments.push(otherwise);
                    arguments.len() - 1
                }) as u32)),
        };
        let body = Body::Recursive {
            on: Var(names.len() as u32),
            base,
            step: value,
        };
        names.push("c".to_owned());
        arguments.push(flag);
        let title = Title::generated(&format!("{}_if", scope.title.name), names);
        Expr::Call(self.add(title, body), arguments)
    }

    /// The condition as 1 or 0.
    fn flag(&mut self, term: TermId, condition: Expr) -> Result<Expr, Limit> {
        match self.terms.is_truth_value(term) {
            true => Ok(condition),
            false => self.truth(condition, true),
        }
    }

    /// 1 if "`value` is not 0" equals `positive`, and else 0.
    fn truth(&mut self, value: Expr, positive: bool) -> Result<Expr, Limit> {
        match (self.terms.style, positive) {
            (Style::Strict | Style::Terms, true) => self.helper(Helper::Sign, vec![value]),
            (Style::Strict | Style::Terms, false) => self.helper(Helper::IsZero, vec![value]),
            (Style::Readable, true) => Ok(Expr::binary(Operator::Ne, value, number(0))),
            (Style::Readable, false) if is_truth_value(&value) => Ok(negation(value)),
            (Style::Readable, false) => Ok(Expr::binary(Operator::Eq, value, number(0))),
        }
    }

    fn helper(&mut self, helper: Helper, arguments: Vec<Expr>) -> Result<Expr, Limit> {
        let id = self.terms.helper(helper);
        Ok(Expr::Call(self.function(id)?, arguments))
    }
}

/// Rewrites comparisons, connectives and division with the operators that have recursions.
fn to_arithmetic(terms: &mut Terms, term: TermId, parts: Vec<TermId>) -> TermId {
    use Operator::*;
    let (Some(Head::Operator(operator)), &[a, b]) = (terms.head(term), &parts[..]) else {
        return terms.with_parts(term, parts);
    };
    let (zero, one) = (terms.number(0u32), terms.number(1u32));
    let witness = match operator {
        Div => return terms.use_helper(Helper::Quotient, &[b, a]),
        Rem => return terms.use_helper(Helper::Remainder, &[b, a]),
        Add | Sub | Mul | Pow => return terms.with_parts(term, parts),
        Gt | Le => terms.binary(Sub, a, b),
        Lt | Ge => terms.binary(Sub, b, a),
        Eq | Ne => terms.use_helper(Helper::Distance, &[a, b]),
        And => terms.choose(a, b, zero),
        Or => terms.choose(a, one, b),
    };
    match operator {
        Le | Ge | Eq => terms.not(witness),
        _ => terms.sign(witness),
    }
}
