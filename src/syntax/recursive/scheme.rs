//! Whether some equations are a primitive recursion, and on which argument.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::clause::Equation;
use super::library::{File, Meaning};
use crate::ir::Operator;
use crate::syntax::diagnostic::{Problem, arguments, quoted};
use crate::syntax::text::{Callee, Form, Parse, Shape};

/// Functions that depend on one another: each one's definition, and its equations.
pub(super) type Group<'e, 'a> = [(usize, &'e [Equation<'a>])];

/// `y + 2`, `y - 1`, or with no variable a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Offset<'a> {
    pub variable: Option<&'a str>,
    pub by: i64,
}

/// An equation, with its left side understood.
pub(super) struct Case<'e, 'a> {
    pub definition: usize,
    pub equation: &'e Equation<'a>,
    pub patterns: Vec<Offset<'a>>,
}

pub(super) enum Scheme<'e, 'a> {
    Explicit(Case<'e, 'a>),
    /// The members all have the same number of base cases.
    Recursion {
        on: usize,
        members: Vec<Member<'e, 'a>>,
    },
}

pub(super) struct Member<'e, 'a> {
    /// For 0, 1 and so on.
    pub bases: Vec<Case<'e, 'a>>,
    pub step: Case<'e, 'a>,
}

impl<'e, 'a> Scheme<'e, 'a> {
    pub fn of(group: &Group<'e, 'a>, file: &File<'a>) -> Result<Self, Vec<Problem>> {
        let first = &group[0].1[0];
        let case = |definition, equation| Case::new(definition, equation, first);
        let cases = all(group.iter().map(|&(index, equations)| {
            equations
                .iter()
                .map(|equation| case(index, equation))
                .collect::<Parse<Vec<_>>>()
        }))?;
        let Some(on) = recursion_argument(&cases) else {
            return Self::explicit(cases, file).map_err(|problem| vec![problem]);
        };
        let order = |cases: &[Case<'_, '_>]| {
            cases
                .iter()
                .filter(|case| case.patterns[on].variable.is_none())
                .count()
        };
        let calls = cases.iter().flat_map(|cases| {
            let order = order(cases);
            cases.iter().flat_map(move |case| {
                case.recursive_calls(file)
                    .map(move |call| case.lag(call, on, order, file))
            })
        });
        all(calls)?;
        let members = all(cases.into_iter().map(|cases| Member::new(cases, on)))?;
        match members
            .iter()
            .find(|member| member.bases.len() != members[0].bases.len())
        {
            Some(odd) => {
                Err(vec![odd.step.error(
                    "functions that are defined together need the same base cases",
                )])
            }
            None => Ok(Self::Recursion { on, members }),
        }
    }

    fn explicit(cases: Vec<Vec<Case<'e, 'a>>>, file: &File<'a>) -> Parse<Self> {
        let is_alone = cases.len() == 1;
        let mut cases = cases.into_iter().flatten();
        let first = cases.next().expect("a definition has an equation");
        let name = quoted(first.equation.name.text);
        if let Some(call) = first.recursive_calls(file).next() {
            let message = match first.equation.value.shape {
                Shape::Cases(_) => format!(
                    "{name} is not written as a primitive recursion: this call does not go from `n` to `n - 1`, or a case is undefined"
                ),
                _ => format!(
                    "{name} is not primitive recursive: this call leads back to it, and it has no base case"
                ),
            };
            return Err(Problem::error(call.span, message)
                .help("write one equation for `0` and one for `y + 1`"));
        }
        match cases.next() {
            Some(second) if is_alone => {
                Err(second.error(format!("the function {name} is defined twice")))
            }
            Some(_) => Err(first.error(format!("{name} depends on itself"))),
            None => Ok(Self::Explicit(first)),
        }
    }
}

impl<'e, 'a> Member<'e, 'a> {
    fn new(cases: Vec<Case<'e, 'a>>, on: usize) -> Parse<Self> {
        let name = cases[0].equation.name;
        let (mut bases, mut step) = (BTreeMap::new(), None::<Case<'_, '_>>);
        for case in cases {
            if let Some(other) = (0..case.patterns.len())
                .find(|&place| place != on && !case.patterns[place].is_plain())
            {
                let message = format!(
                    "{} recurses on argument {}, so the others must be plain variables",
                    quoted(name.text),
                    on + 1
                );
                return Err(Problem::error(case.equation.patterns[other].span, message)
                    .help("tell values apart with `a if x = 0, b otherwise`"));
            }
            let Offset { variable, by } = case.patterns[on];
            let covering = step
                .as_ref()
                .filter(|step| variable.is_some() || by >= step.patterns[on].by);
            if let Some(earlier) = covering.or(bases.get(&by).filter(|_| variable.is_none())) {
                return Err(case.error(format!(
                    "the equation on line {} already covers this case",
                    earlier.equation.name.span.line
                )));
            }
            match variable {
                Some(_) => step = Some(case),
                None => _ = bases.insert(by, case),
            }
        }
        let lacks = |value: &str| {
            Problem::error(
                name.span,
                format!(
                    "{} has no equation for `{value}` in argument {}",
                    quoted(name.text),
                    on + 1
                ),
            )
        };
        let step = step.ok_or_else(|| lacks(&format!("y + {}", bases.len())))?;
        let needed = step.patterns[on].by.max(bases.len() as i64).max(1);
        match (0..needed).find(|value| !bases.contains_key(value)) {
            Some(missing) => Err(lacks(&missing.to_string())),
            None => Ok(Self {
                bases: bases.into_values().collect(),
                step,
            }),
        }
    }
}

impl<'e, 'a> Case<'e, 'a> {
    /// How many values back a recursive call looks, from 1 to `order`.
    pub fn lag(&self, call: &Form<'a>, on: usize, order: usize, file: &File<'a>) -> Parse<usize> {
        let Shape::Call(Callee::Named(callee), given) = &call.shape else {
            unreachable!("a recursive call names its function")
        };
        if given.len() != self.patterns.len() {
            let message = format!(
                "{} takes {}, but is given {}",
                quoted(callee.text),
                arguments(self.patterns.len()),
                given.len()
            );
            return Err(Problem::error(call.span, message));
        }
        let breaks = |why: String| {
            let written = quoted(self.equation.spelling(call.span));
            Problem::error(call.span, format!("{} is not primitive recursive: the call {written} {why}", quoted(self.equation.name.text)))
                .help("the scheme is `f(x, y + 1) = h(x, y, f(x, y))`, with the other arguments passed on unchanged")
        };
        let offset = |form| {
            Offset::of(form, &|name| {
                file.meaning(name, self.definition) == Meaning::Successor
            })
        };
        let Offset {
            variable: counter @ Some(_),
            by: own,
        } = self.patterns[on]
        else {
            return Err(breaks("is in a base case".into()));
        };
        if let Some(place) = (0..given.len())
            .find(|&place| place != on && offset(&given[place]) != Some(self.patterns[place]))
        {
            return Err(breaks(format!(
                "changes argument {}, while the recursion is on argument {}",
                place + 1,
                on + 1
            )));
        }
        match offset(&given[on])
            .filter(|offset| offset.variable == counter)
            .map(|offset| own - offset.by)
        {
            Some(lag) if lag > order.max(1) as i64 => Err(breaks(format!(
                "looks {lag} values back, which needs {lag} base cases"
            ))),
            Some(lag @ 1..) => Ok(lag as usize),
            _ => Err(breaks(format!(
                "does not go back to the previous value of argument {}",
                on + 1
            ))),
        }
    }

    fn new(definition: usize, equation: &'e Equation<'a>, first: &Equation<'a>) -> Parse<Self> {
        if equation.patterns.len() != first.patterns.len() {
            let message = format!(
                "expected {}, as in {}, but found {}",
                arguments(first.patterns.len()),
                quoted(first.head.text),
                equation.patterns.len()
            );
            let problem = Problem::error(equation.head.span, message);
            let is_other = equation.name.text != first.name.text;
            return Err(if is_other {
                problem.help(
                    "functions that call each other must recurse together, on the same arguments",
                )
            } else {
                problem
            });
        }
        let mut seen = FxHashSet::default();
        let pattern = |form| match Offset::of(form, &|name| matches!(name, "S" | "s" | "succ")) {
            Some(Offset {
                variable: Some(name),
                ..
            }) if !seen.insert(name) => Err(Problem::error(
                form.span,
                format!("{} stands for two arguments", quoted(name)),
            )),
            Some(offset) if offset.by >= 0 => Ok(offset),
            _ => Err(Problem::error(
                form.span,
                "an argument on the left must be a variable, `0` or `y + 1`",
            )),
        };
        Ok(Self {
            definition,
            equation,
            patterns: equation
                .patterns
                .iter()
                .map(pattern)
                .collect::<Parse<_>>()?,
        })
    }

    fn recursive_calls(&self, file: &File<'a>) -> impl Iterator<Item = &'e Form<'a>> {
        let is_own = |callee| file.are_in_one_group(callee, self.definition);
        self.equation
            .value
            .parts()
            .filter(move |part| file.callee(part, self.definition).is_some_and(is_own))
    }

    fn error(&self, message: impl Into<String>) -> Problem {
        Problem::error(self.equation.head.span, message)
    }
}

impl<'a> Offset<'a> {
    fn of(form: &Form<'a>, is_successor: &dyn Fn(&str) -> bool) -> Option<Self> {
        let inner = |form| crate::limit::deeper(|| Self::of(form, is_successor));
        let (base, change) = match &form.shape {
            Shape::Name(name) => {
                return Some(Self {
                    variable: Some(name),
                    by: 0,
                });
            }
            Shape::Number(value) => {
                return Some(Self {
                    variable: None,
                    by: i32::try_from(value).ok()?.into(),
                });
            }
            Shape::Call(Callee::Named(name), operand)
                if is_successor(name.text) && operand.len() == 1 =>
            {
                (inner(&operand[0])?, 1)
            }
            Shape::Binary(operator @ (Operator::Add | Operator::Sub), left, right) => {
                match (inner(left)?, operator, inner(right)?) {
                    (base, Operator::Sub, Self { variable: None, by }) if by >= 0 => (base, -by),
                    (base, Operator::Add, Self { variable: None, by })
                    | (Self { variable: None, by }, Operator::Add, base)
                        if by >= 0 =>
                    {
                        (base, by)
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        // `y - 1 + 1` is not `y` at 0.
        (base.by >= 0 || change < 0).then_some(Self {
            by: base.by + change,
            ..base
        })
    }

    fn is_plain(self) -> bool {
        self.variable.is_some() && self.by == 0
    }
}

/// The first argument with a pattern in every equation, or else in some.
fn recursion_argument(cases: &[Vec<Case<'_, '_>>]) -> Option<usize> {
    let plain = |place: usize| {
        cases
            .iter()
            .flatten()
            .map(move |case| case.patterns[place].is_plain())
    };
    let mut places = 0..cases[0][0].patterns.len();
    (places.clone().find(|&place| !plain(place).any(|is| is)))
        .or_else(|| places.find(|&place| !plain(place).all(|is| is)))
}

/// All the values, or all the errors.
fn all<T>(results: impl Iterator<Item = Parse<T>>) -> Result<Vec<T>, Vec<Problem>> {
    let mut problems = Vec::new();
    let values = results
        .filter_map(|result| result.map_err(|problem| problems.push(problem)).ok())
        .collect();
    if problems.is_empty() {
        Ok(values)
    } else {
        Err(problems)
    }
}
