//! Runs a function's statements on symbols.

use std::collections::{BTreeMap, BTreeSet};

use super::PassLimit;
use super::library::Helper;
use super::term::{DefinitionId, Head, Node, Rule, TermId, Terms, Title};
use crate::ir::{
    Body, Expr, Function, Language, Operator, Origin, Program, Signature, Statement, StatementKind,
    Var,
};
use crate::limit::{Limit, deeper};
use crate::translate::Style;
use crate::translate::names::is_step_name;

pub(super) struct Execution<'a> {
    pub terms: &'a mut Terms,
    pub signature: &'a Signature,
    pub values: Vec<TermId>,
    /// Not 0 just when control gets here.
    pub path: TermId,
    /// Calls and searches that the source makes and that may not end.
    pub obligations: BTreeSet<TermId>,
    /// Whether a recursion that only tests for 0 stays as the author wrote it.
    pub keeps_recursions: bool,
    callees: &'a [DefinitionId],
    /// Old values, for taking assignments back.
    trail: Vec<(Var, TermId)>,
}

/// Defines every function of the program, and returns the main one and the oracles.
pub(super) fn define_all(
    terms: &mut Terms,
    program: &Program,
    pass_limit: Option<PassLimit>,
) -> Result<(DefinitionId, Vec<DefinitionId>), Limit> {
    let is_derivation = matches!(program.language, Language::Pr | Language::Mu);
    let keeps_recursions = is_derivation && terms.style == Style::Readable;
    let (mut defined, mut oracles) = (Vec::new(), Vec::new());
    for (index, function) in program.functions.iter().enumerate() {
        let zero = terms.number(0u32);
        let execution = Execution {
            signature: &function.signature,
            values: vec![zero; function.signature.variables.len()],
            path: terms.number(1u32),
            terms,
            obligations: BTreeSet::new(),
            keeps_recursions,
            callees: &defined,
            trail: Vec::new(),
        };
        let pass_limit = pass_limit.filter(|_| index == program.main.index());
        let id = execution.define(function, pass_limit)?;
        oracles.extend(matches!(function.body, Body::Oracle).then_some(id));
        defined.push(id);
    }
    Ok((defined[program.main.index()], oracles))
}

impl Execution<'_> {
    pub fn assign(&mut self, var: Var, value: TermId) {
        let old = std::mem::replace(&mut self.values[var.index()], value);
        self.trail.push((var, old));
        let name = || self.signature.variables[var.index()].clone();
        self.terms.names.entry(value).or_insert_with(name);
    }

    /// Does `work`, then takes its assignments back and returns the values that they left.
    pub fn apart(
        &mut self,
        path: TermId,
        work: impl FnOnce(&mut Self) -> Result<(), Limit>,
    ) -> Result<BTreeMap<Var, TermId>, Limit> {
        let (start, outer) = (self.trail.len(), std::mem::replace(&mut self.path, path));
        work(self)?;
        self.path = outer;
        let mut changed = BTreeMap::new();
        for (var, old) in self.trail.drain(start..).rev() {
            let last = std::mem::replace(&mut self.values[var.index()], old);
            changed.entry(var).or_insert(last);
        }
        Ok(changed)
    }

    pub fn block(&mut self, block: &[Statement]) -> Result<(), Limit> {
        (block.iter()).try_for_each(|statement| deeper(|| self.statement(statement)))
    }

    /// The path that leads on where `condition` holds.
    pub fn path_if(&mut self, condition: TermId) -> TermId {
        self.terms.binary(Operator::And, self.path, condition)
    }

    pub fn conditional(
        &mut self,
        condition: TermId,
        then: &[Statement],
        otherwise: &[Statement],
    ) -> Result<(), Limit> {
        let fails = self.terms.not(condition);
        let (taken, skipped) = (self.path_if(condition), self.path_if(fails));
        let then = self.apart(taken, |this| this.block(then))?;
        let otherwise = self.apart(skipped, |this| this.block(otherwise))?;
        let changed: BTreeSet<_> = then.keys().chain(otherwise.keys()).collect();
        for var in changed {
            let old = &self.values[var.index()];
            let (a, b) = (then.get(var), otherwise.get(var));
            let value = (self.terms).choose(condition, *a.unwrap_or(old), *b.unwrap_or(old));
            self.assign(*var, value);
        }
        Ok(())
    }

    pub fn evaluate(&mut self, expr: &Expr) -> TermId {
        deeper(|| match expr {
            Expr::Number(value) => self.terms.number(value.clone()),
            Expr::Var(var) => self.values[var.index()],
            Expr::Not(operand) => {
                let operand = self.evaluate(operand);
                self.terms.not(operand)
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.evaluate(left), self.evaluate(right));
                self.terms.binary(*operator, left, right)
            }
            Expr::Call(callee, arguments) => {
                let arguments = arguments.iter().map(|part| self.evaluate(part)).collect();
                self.call(self.callees[callee.index()], arguments)
            }
        })
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Limit> {
        self.terms.check_limits()?;
        match &statement.kind {
            StatementKind::Assign(var, value) => {
                let value = self.evaluate(value);
                self.assign(*var, value);
                Ok(())
            }
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => {
                let condition = self.evaluate(condition);
                self.conditional(condition, then, otherwise)
            }
            StatementKind::Loop { count, body } => self.counted_loop(count, body, statement.span),
            StatementKind::While { condition, body } => {
                self.while_loop(condition, body, statement.span)
            }
            _ => unreachable!("a structured program has no jumps"),
        }
    }

    fn call(&mut self, callee: DefinitionId, mut arguments: Vec<TermId>) -> TermId {
        let terms = &mut *self.terms;
        let definition = terms.definition(callee);
        let (rule, arity) = (definition.rule, definition.title.parameters.len());
        let is_generated = definition.title.origin == Origin::Generated;
        arguments.resize(arity, terms.number(0u32));
        // Seeing through a function that is just an operator lets its caller be recognised too.
        if let Rule::Explicit(value) = rule
            && is_generated
            && is_one_step(terms, value)
        {
            let parameters = (0..arity).map(|place| terms.parameter(place));
            let values: Vec<_> = parameters.zip(arguments).collect();
            return terms.replace(value, &values);
        }
        let call = terms.call(self.path, callee, arguments);
        self.obligations
            .extend(terms.may_not_halt(callee).then_some(call));
        call
    }

    fn define(
        mut self,
        function: &Function,
        pass_limit: Option<PassLimit>,
    ) -> Result<DefinitionId, Limit> {
        let signature = &function.signature;
        let mut title = title_of(signature, self.terms.style);
        let Body::Block(body) = &function.body else {
            // With another arity, it would be another oracle.
            title.parameters.truncate(signature.inputs.len());
            return Ok(self.terms.define(Rule::Oracle, title));
        };
        let mut inputs = signature.inputs.clone();
        inputs.resize(title.parameters.len(), None);
        inputs.extend(pass_limit.map(|pass_limit| Some(pass_limit.passes)));
        let mut parameters = rustc_hash::FxHashMap::default();
        for (place, input) in inputs.into_iter().enumerate() {
            if let Some(var) = input {
                let symbol = self.terms.symbol(&signature.variables[var.index()]);
                self.values[var.index()] = symbol;
                parameters.insert(symbol, self.terms.parameter(place));
            }
        }
        self.block(body)?;
        let value = self.values[signature.output.index()];
        let value = after(self.terms, self.obligations, value);
        let cut_off =
            pass_limit.map_or(value, |pass_limit| self.values[pass_limit.cut_off.index()]);
        let closed = self.terms.substitute(&[value, cut_off], &parameters);
        let value = match pass_limit {
            Some(_) => with_enough_passes(self.terms, &title, closed[0], closed[1]),
            None => closed[0],
        };
        if title.origin != Origin::Prelude {
            pass_name_on(self.terms, value, &mut title);
        }
        Ok(self.terms.define(Rule::Explicit(value), title))
    }
}

/// `value`, once the obligations are met.
pub(super) fn after(terms: &mut Terms, mut obligations: BTreeSet<TermId>, value: TermId) -> TermId {
    let mut roots = vec![value];
    for &obligation in &obligations {
        let parts = terms.parts(obligation);
        let is_call = matches!(terms.head(obligation), Some(Head::Call(_)));
        roots.extend(if is_call { parts } else { &[] });
    }
    terms.discharge(&mut obligations, &roots);
    let then = |value, first| terms.use_helper(Helper::Second, &[first, value]);
    obligations.into_iter().fold(value, then)
}

/// The definition that the term applies to exactly the first `arity` parameters, if it does.
pub(super) fn alias(terms: &mut Terms, term: TermId, arity: usize) -> Option<DefinitionId> {
    let parameters: Vec<_> = (0..arity).map(|place| terms.parameter(place)).collect();
    let in_order = terms.parts(term) == parameters;
    let id = match (terms.head(term)?, terms.parts(term)) {
        (Head::Call(callee), _) if in_order => callee,
        (Head::Recursion(Operator::Sub), &[x, one]) if [x] == *parameters && terms.is(one, 1) => {
            terms.helper(Helper::Predecessor)
        }
        (Head::Recursion(operator), &[a, b]) => {
            let commutes = matches!(operator, Operator::Add | Operator::Mul);
            let fits = in_order || (commutes && [b, a] == *parameters);
            terms.helper(Helper::of(operator).filter(|_| fits)?)
        }
        _ => return None,
    };
    let definition = terms.definition(id);
    // The main function has to come last, which a member of a group may not.
    let stands_alone = !matches!(definition.rule, Rule::Oracle | Rule::Simultaneous { .. });
    (stands_alone && definition.title.origin != Origin::Prelude).then_some(id)
}

fn title_of(signature: &Signature, style: Style) -> Title {
    let name = |place: usize| match signature.inputs.get(place) {
        Some(Some(var)) => signature.variables[var.index()].clone(),
        _ => format!("x{}", place + 1),
    };
    let parameters = (0..signature.inputs.len().max(1)).map(name).collect();
    let origin = match signature.origin {
        Origin::Prelude if style == Style::Strict => Origin::Imported,
        _ if is_step_name(&signature.name) => Origin::Generated,
        origin => origin,
    };
    Title {
        origin,
        span: signature.span,
        ..Title::generated(&signature.name, parameters)
    }
}

/// A function that is just one recursion lends it its name, and then needs no line of its own.
fn pass_name_on(terms: &mut Terms, value: TermId, title: &mut Title) {
    let Some(id) = alias(terms, value, title.parameters.len()) else {
        return;
    };
    let is_helper = terms.helpers.values().any(|&helper| helper == id);
    let has_name = title.origin != Origin::Generated;
    let recursion = terms.title_mut(id);
    if recursion.origin == Origin::Generated {
        if has_name || !is_helper {
            *recursion = Title {
                parameters: if has_name { &*title } else { &*recursion }
                    .parameters
                    .clone(),
                ..title.clone()
            };
        }
        title.origin = Origin::Generated;
    }
}

fn is_one_step(terms: &Terms, term: TermId) -> bool {
    let is_atom = |&part: &TermId| !matches!(terms.node(part), Node::Apply(..));
    !terms.is_partial(term) && terms.parts(term).iter().all(is_atom)
}

/// Kleene's normal form: `value` at the least number of passes for which `cut_off` is 0.
fn with_enough_passes(terms: &mut Terms, main: &Title, value: TermId, cut_off: TermId) -> TermId {
    let mut with_passes = main.parameters.clone();
    with_passes.push("t".to_owned());
    let mut define = |name, rule, parameters: &[String], comment: &str| {
        let mut title = Title::generated(name, parameters.to_vec());
        (title.origin, title.comment) = (Origin::Own, Some(comment.to_owned()));
        terms.define(rule, title)
    };
    let test = "0 if every loop ends within t passes";
    let test = define("running", Rule::Explicit(cut_off), &with_passes, test);
    let result = "the result, if t passes are enough";
    let result = define("result", Rule::Explicit(value), &with_passes, result);
    let search = define(
        "passes",
        Rule::Search(test),
        &main.parameters,
        "the least such t",
    );
    let mut arguments: Vec<_> = (0..main.parameters.len())
        .map(|i| terms.parameter(i))
        .collect();
    arguments.push(terms.apply(Head::Call(search), arguments.clone()));
    terms.apply(Head::Call(result), arguments)
}
