//! `f(n) = 0 if n = 0, n + f(n - 1) otherwise`, rewritten as one equation for each base case and
//! one for the step.

use super::clause::Equation;
use super::library::{DefinitionKind, File, Meaning};
use crate::ir::Operator;
use crate::limit::deeper;
use crate::syntax::text::{Callee, Form, Shape};

/// Each base case is a copy of the equation, so their number is limited.
const MAX_LAG: u64 = 16;

/// The values that the counter may have: from the first to the second.
type Range = (u64, u64);

impl<'a> File<'a> {
    /// Rewrites the functions of a group, if each is one equation by cases that looks back.
    pub(super) fn split_cases(&mut self, group: &[usize]) {
        let single = |&index: &usize| match &self.definitions[index].kind {
            DefinitionKind::Equations(all) => match &all[..] {
                [only] if matches!(only.value.shape, Shape::Cases(_)) => Some((index, only)),
                _ => None,
            },
            _ => None,
        };
        let Some(members) = group.iter().map(single).collect::<Option<Vec<_>>>() else {
            return;
        };
        let mut members: Vec<_> = members.into_iter().map(|(i, it)| (i, it.clone())).collect();
        let mut lags = Vec::new();
        for (index, equation) in &mut members {
            equation.value.for_each_mut(|part| {
                let is_own = |callee| self.are_in_one_group(callee, *index);
                if self.callee(part, *index).is_some_and(is_own)
                    && let Shape::Call(_, arguments) = &mut part.shape
                {
                    let places = arguments.iter_mut().enumerate();
                    lags.extend(places.filter_map(|(at, it)| Some((at, self.lag(it, *index)?))));
                }
            });
        }
        let Some(&(on, order)) = lags.iter().max_by_key(|&&(_, lag)| lag) else {
            return;
        };
        let split =
            |(index, equation): &(usize, Equation<'a>)| Some((*index, split(equation, on, order)?));
        for (index, all) in members
            .iter()
            .map(split)
            .collect::<Option<Vec<_>>>()
            .unwrap_or_default()
        {
            self.definitions[index].kind = DefinitionKind::Equations(all);
        }
    }

    /// The k of `n - k`. `pred(n)` is rewritten as `n - 1`.
    fn lag(&self, argument: &mut Form<'a>, user: usize) -> Option<u64> {
        if let Shape::Call(Callee::Named(name), operands) = &argument.shape
            && let [operand] = &operands[..]
            && matches!(name.text, "pred" | "pd")
            && self.meaning(name.text, user) == Meaning::Outside
        {
            let one = Form::number(1u32, argument.span);
            *argument = Form::binary(Operator::Sub, operand.clone(), one).ok()?;
        }
        match &argument.shape {
            Shape::Binary(Operator::Sub, _, by) => small(by).filter(|k| (1..=MAX_LAG).contains(k)),
            _ => None,
        }
    }
}

fn split<'a>(equation: &Equation<'a>, on: usize, order: u64) -> Option<Vec<Equation<'a>>> {
    let pattern = equation.patterns.get(on)?;
    let Shape::Name(counter) = pattern.shape else {
        return None;
    };
    let hides =
        |part: &Form<'_>| matches!(&part.shape, Shape::Binder(it) if it.variable.text == counter);
    // A recursion needs every earlier value, and cases need only those that they name.
    let is_gap =
        |part: &Form<'_>| matches!(part.shape, Shape::Name(it) if super::body::is_undefined(it));
    if equation
        .value
        .parts()
        .any(|part| hides(part) || is_gap(part))
    {
        return None;
    }
    let within = |range| {
        let mut part = equation.clone();
        prune(&mut part.value, counter, range);
        part
    };
    let base = |value| {
        let mut base = within((value, value));
        base.patterns[on] = Form::number(value, pattern.span);
        base.value.for_each_mut(|part| {
            if matches!(part.shape, Shape::Name(name) if name == counter) {
                part.shape = Shape::Number(value.into());
            }
        });
        base
    };
    Some(
        (0..order)
            .map(base)
            .chain([within((order, u64::MAX))])
            .collect(),
    )
}

/// Drops the cases that cannot apply in the range.
fn prune(form: &mut Form<'_>, counter: &str, range: Range) {
    let Shape::Cases(cases) = &mut form.shape else {
        return;
    };
    for (condition, value) in std::mem::take(&mut cases.guarded) {
        match truth(&condition, counter, range) {
            Some(false) => {}
            Some(true) => {
                cases.otherwise = Some(Box::new(value));
                break;
            }
            None => cases.guarded.push((condition, value)),
        }
    }
    let values = cases.guarded.iter_mut().map(|(_, value)| value);
    for value in values.chain(cases.otherwise.as_deref_mut()) {
        deeper(|| prune(value, counter, range));
    }
    if cases.guarded.is_empty()
        && let Some(only) = cases.otherwise.take()
    {
        *form = *only;
    }
}

/// Whether a condition on the counter alone holds in all of the range, or in none of it.
fn truth(condition: &Form<'_>, counter: &str, range: Range) -> Option<bool> {
    use Operator::*;
    let inner = |form| deeper(|| truth(form, counter, range));
    let values = |form: &Form<'_>| match form.shape {
        Shape::Name(name) if name == counter => Some(range),
        _ => small(form).map(|value| (value, value)),
    };
    let below = |a: Range, b: Range| (a.1 < b.0 || a.0 >= b.1).then_some(a.1 < b.0);
    let (operator, a, b) = match &condition.shape {
        Shape::Not(operand) => return inner(operand).map(|holds| !holds),
        Shape::Binary(And, a, b) => return Some(inner(a)? & inner(b)?),
        Shape::Binary(Or, a, b) => return Some(inner(a)? | inner(b)?),
        Shape::Binary(operator, a, b) => (*operator, values(a)?, values(b)?),
        _ => return None,
    };
    let differs = || match (below(a, b), below(b, a)) {
        (Some(true), _) | (_, Some(true)) => Some(true),
        (one, other) => one.and(other),
    };
    match operator {
        Lt => below(a, b),
        Gt => below(b, a),
        Ge => below(a, b).map(|holds| !holds),
        Le => below(b, a).map(|holds| !holds),
        Ne => differs(),
        Eq => differs().map(|holds| !holds),
        _ => None,
    }
}

fn small(form: &Form<'_>) -> Option<u64> {
    match &form.shape {
        Shape::Number(value) => u32::try_from(value).ok().map(u64::from),
        _ => None,
    }
}
