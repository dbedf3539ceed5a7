//! `add(x, 0) = U^1_1(x) = x`: working that is shown, or a comparison? The members are tried on a
//! few values. What is seen decides only whether there is a warning.

use super::clause::Equation;
use super::library::{DefinitionKind, File, Meaning};
use crate::ir::Operator;
use crate::limit::deeper;
use crate::syntax::convention::Rules;
use crate::syntax::diagnostic::{Problem, Problems, quoted};
use crate::syntax::standard::{Standard, short_projection};
use crate::syntax::text::{Callee, Form, Indexed, Shape};

/// Each gives the first three variables, and is repeated for any later ones.
const POINTS: [[u64; 3]; 7] = [
    [0, 0, 0],
    [1, 0, 2],
    [2, 1, 1],
    [3, 2, 4],
    [2, 3, 0],
    [5, 4, 3],
    [100_003, 1, 977],
];

/// The forms that may be evaluated for one member on one point, and for a whole file.
const WORK: u32 = 2_000;
const TOTAL_WORK: u32 = 1_000_000;
const MAX_CASES: usize = 20;

type Values<'a> = Vec<(&'a str, u64)>;

/// Evaluates equations as if all their chains were working. `None` is for whatever it cannot do.
struct Trial<'f, 'a> {
    file: &'f File<'a>,
    rules: Rules,
    work: u32,
    total_work: u32,
}

pub(super) fn warn(file: &File<'_>, rules: Rules, problems: &mut Problems) {
    let mut trial = Trial {
        file,
        rules,
        work: 0,
        total_work: TOTAL_WORK,
    };
    for (user, definition) in file.definitions.iter().enumerate() {
        let DefinitionKind::Equations(equations) = &definition.kind else {
            continue;
        };
        for equation in equations {
            for member in &equation.working {
                if trial.agree(equation, user, [member, &equation.value]) == Some(false) {
                    let [member_text, last] =
                        [member, &equation.value].map(|it| quoted(equation.spelling(it.span)));
                    let message = format!(
                        "the working {member_text} differs from {last}, which is taken as the definition"
                    );
                    problems.add(
                        Problem::warning(member.span, message)
                            .help("if this is a comparison, put it in brackets"),
                    );
                }
            }
            let calls_itself = |it: &Form<'_>| matches!(it.shape, Shape::Call(Callee::Named(name), _) if name.text == equation.name.text);
            let is_recursion = equations.len() > 1 || equation.value.parts().any(calls_itself);
            for value in right_sides(&equation.value).into_iter().take(MAX_CASES) {
                let Some(members) = chain(equation, value) else {
                    continue;
                };
                let has_call = || value.parts().any(|it| matches!(it.shape, Shape::Call(..)));
                let is_doubtful = match trial.agree(equation, user, members) {
                    Some(agree) => agree || (is_recursion && has_call()),
                    None => is_recursion,
                };
                if is_doubtful {
                    let message =
                        "this is read as a comparison, which gives 1 or 0, and not as working";
                    let help = "use `--convention working` to take the last member as the definition, or put the comparison in brackets";
                    problems.add(Problem::warning(value.span, message).help(help));
                }
            }
        }
    }
}

/// The value of each case, or the one value.
fn right_sides<'e, 'a>(value: &'e Form<'a>) -> Vec<&'e Form<'a>> {
    match &value.shape {
        Shape::Cases(cases) => cases
            .guarded
            .iter()
            .map(|(_, it)| it)
            .chain(cases.otherwise.as_deref())
            .collect(),
        _ => vec![value],
    }
}

/// The `a` and `b` of `f(…) = a = b`, if that was read as a comparison.
fn chain<'e, 'a>(equation: &Equation<'a>, value: &'e Form<'a>) -> Option<[&'e Form<'a>; 2]> {
    let Shape::Binary(Operator::Eq, left, right) = &value.shape else {
        return None;
    };
    let text = equation.spelling(equation.span());
    let is_plain =
        !equation.head.text.is_empty() && !text.contains("==") && !text.contains(['⇔', '⟺']);
    (is_plain && !value.bracketed).then_some([left, right])
}

impl<'a> Trial<'_, 'a> {
    /// Whether the two have the same value wherever both could be evaluated, if that is anywhere.
    fn agree(
        &mut self,
        equation: &Equation<'a>,
        user: usize,
        members: [&Form<'a>; 2],
    ) -> Option<bool> {
        let verdicts = POINTS.iter().filter_map(|point| {
            let values: Values<'a> = equation
                .parameters()
                .zip(point.iter().copied().cycle())
                .collect();
            let [left, right] = members.map(|member| {
                self.work = WORK;
                self.value(member, &values, user)
            });
            Some(left? == right?)
        });
        verdicts.reduce(|all, one| all && one)
    }

    fn value(&mut self, form: &Form<'a>, values: &Values<'a>, user: usize) -> Option<u64> {
        self.work = self.work.checked_sub(1)?;
        self.total_work = self.total_work.checked_sub(1)?;
        let mut inner = |form| deeper(|| self.value(form, values, user));
        match &form.shape {
            Shape::Number(value) => value.try_into().ok(),
            Shape::Name(name) => Some(values.iter().find(|it| it.0 == *name)?.1),
            Shape::Binary(operator, left, right) => apply(*operator, inner(left)?, inner(right)?),
            Shape::Call(callee, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(inner).collect::<Option<_>>()?;
                self.call(*callee, &arguments, user)
            }
            Shape::Not(_) | Shape::Cases(_) | Shape::Binder(_) => None,
        }
    }

    fn call(&mut self, callee: Callee<'a>, arguments: &[u64], user: usize) -> Option<u64> {
        let name = match callee {
            Callee::Named(name) => name.text,
            Callee::Indexed(Indexed::Constant { value, .. }) => return Some(value as u64),
            Callee::Indexed(Indexed::Projection { index, .. }) => {
                let first = usize::from(!self.rules.counts_from_zero);
                return arguments.get(index.checked_sub(first)?).copied();
            }
            Callee::Prelude(name) => return outside(name, arguments),
        };
        match (self.file.meaning(name, user), arguments) {
            (Meaning::Defined(index), _) => self.defined(index, arguments),
            (Meaning::Zero, [_]) => Some(0),
            (Meaning::Successor, [x]) => x.checked_add(1),
            (Meaning::Identity, [x]) => Some(*x),
            (Meaning::Outside, _) => outside(name, arguments),
            _ => None,
        }
    }

    fn defined(&mut self, index: usize, arguments: &[u64]) -> Option<u64> {
        let DefinitionKind::Equations(equations) = &self.file.definitions[index].kind else {
            return None;
        };
        self.work = self.work.checked_sub(equations.len().try_into().ok()?)?;
        let (equation, values) = equations.iter().find_map(|equation| {
            let mut values = Vec::new();
            let mut pairs = equation.patterns.iter().zip(arguments);
            let fits = equation.patterns.len() == arguments.len()
                && pairs.all(|(pattern, &value)| bind(pattern, value, &mut values).is_some());
            fits.then_some((equation, values))
        })?;
        let last = chain(equation, &equation.value)
            .filter(|_| equations.len() > 1)
            .map_or(&equation.value, |[_, last]| last);
        deeper(|| self.value(last, &values, index))
    }
}

fn bind<'a>(mut pattern: &Form<'a>, mut value: u64, values: &mut Values<'a>) -> Option<()> {
    loop {
        (pattern, value) = match &pattern.shape {
            Shape::Name(name) => {
                values.push((name, value));
                return Some(());
            }
            Shape::Number(number) => return (*number == value.into()).then_some(()),
            Shape::Call(_, operands) => (operands.first()?, value.checked_sub(1)?),
            Shape::Binary(Operator::Add, left, right) => match &right.shape {
                Shape::Number(by) => (&**left, value.checked_sub(by.try_into().ok()?)?),
                _ => return None,
            },
            _ => return None,
        };
    }
}

fn outside(name: &str, arguments: &[u64]) -> Option<u64> {
    let name = match Standard::of(name) {
        Some(Standard::Constant(value)) => return Some(value as u64),
        Some(Standard::Prelude(name)) => name,
        None => name,
    };
    match (name, arguments) {
        ("pd", &[x]) => apply(Operator::Sub, x, 1),
        ("sum", &[x, y]) => apply(Operator::Add, x, y),
        ("monus", &[x, y]) => apply(Operator::Sub, x, y),
        ("prod", &[x, y]) => apply(Operator::Mul, x, y),
        ("exp", &[x, y]) => apply(Operator::Pow, x, y),
        ("quot", &[x, y]) => apply(Operator::Div, x, y),
        ("rem", &[x, y]) => apply(Operator::Rem, x, y),
        ("pos", &[x]) => Some(x.min(1)),
        ("min", &[x, y]) => Some(x.min(y)),
        ("max", &[x, y]) => Some(x.max(y)),
        ("absdiff", &[x, y]) => Some(x.abs_diff(y)),
        ("fact", &[x]) => (1..=x).try_fold(1u64, u64::checked_mul),
        _ => arguments
            .get(short_projection(name)?.checked_sub(1)?)
            .copied(),
    }
}

fn apply(operator: Operator, a: u64, b: u64) -> Option<u64> {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Sub => Some(a.saturating_sub(b)),
        Operator::Mul => a.checked_mul(b),
        Operator::Div => Some(a.checked_div(b).unwrap_or(0)),
        Operator::Rem => Some(a.checked_rem(b).unwrap_or(a)),
        Operator::Pow => a.checked_pow(b.try_into().ok()?),
        _ => None,
    }
}
