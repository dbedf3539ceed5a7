//! What a certificate may cite: the lemmas of `lemmas.txt`, and five rules about binders.

use std::sync::LazyLock;

use super::certificate::{Definition, Instance};
use super::math::{Binder, Function, Head, Math, Symbol};
use super::scope::Scope;
use crate::ir::Operator::{Add, And, Eq, Le, Lt, Mul, Ne, Or, Sub};

const TEXT: &str = include_str!("lemmas.txt");
const LEADS_ON: &str = " ...";
const CHECKED: &str = "the tests read every line of lemmas.txt";

/// What a pattern may have besides its lemma's parameters.
pub(crate) const WILDCARDS: [&str; 2] = ["any", "other"];

/// The rules, each with the number of its arguments.
const RULES: [(&str, usize); 5] = [
    ("unfold", 1),
    ("witness", 1),
    ("least", 2),
    ("stretch", 2),
    ("shift", 3),
];

/// One of the prelude's functions.
pub(crate) struct PreludeFunction {
    pub name: &'static str,
    pub parameters: Vec<&'static str>,
    /// The text of its value, if it is short for something. Otherwise only lemmas speak of it.
    shorthand: Option<&'static str>,
}

/// A statement that is true whatever its arguments are.
pub(crate) struct Lemma {
    pub name: &'static str,
    pub arity: usize,
    pub statement: Math,
    pub text: &'static str,
    /// For the search alone: it tries the lemma where all the patterns of one of these lists occur.
    pub triggers: Vec<Vec<Math>>,
    /// Also for the search: whether the expressions that it brings in may trigger further lemmas.
    pub leads_on: bool,
}

pub(crate) static FUNCTIONS: LazyLock<Vec<PreludeFunction>> = LazyLock::new(|| {
    let functions = entries("function ").map(|(name, parameters, rest)| PreludeFunction {
        name,
        parameters,
        shorthand: rest.strip_prefix(" = "),
    });
    functions.collect()
});

static SHORTHANDS: LazyLock<Vec<Option<Math>>> = LazyLock::new(|| {
    let read = |it: &PreludeFunction| {
        Some(
            Scope::of_parameters(&it.parameters)
                .read(it.shorthand?)
                .expect(CHECKED),
        )
    };
    FUNCTIONS.iter().map(read).collect()
});

pub(crate) static LEMMAS: LazyLock<Vec<Lemma>> = LazyLock::new(|| {
    let lemmas = entries("lemma ").map(|(name, parameters, rest)| {
        let scope = Scope::of_parameters(&parameters);
        let mut pieces = rest
            .trim_start_matches(':')
            .trim_end_matches(LEADS_ON)
            .split(" @ ");
        let with_wildcards = Scope::of_parameters(&[&parameters[..], &WILDCARDS].concat());
        let text = pieces.next().expect(CHECKED).trim();
        Lemma {
            text,
            name,
            arity: parameters.len(),
            leads_on: rest.ends_with(LEADS_ON),
            statement: scope.read(text).expect(CHECKED),
            triggers: pieces
                .map(|patterns| with_wildcards.read_list(patterns).expect(CHECKED))
                .collect(),
        }
    });
    lemmas.collect()
});

/// The name, the parameters and the rest of each line that starts with `keyword`.
fn entries(
    keyword: &'static str,
) -> impl Iterator<Item = (&'static str, Vec<&'static str>, &'static str)> {
    TEXT.lines().filter_map(move |line| {
        let (name, rest) = line.strip_prefix(keyword)?.split_once('(').expect(CHECKED);
        let (parameters, rest) = rest.split_once(')').expect(CHECKED);
        Some((name, parameters.split(", ").collect(), rest))
    })
}

pub(crate) fn function(name: &str) -> Option<&'static PreludeFunction> {
    FUNCTIONS.iter().find(|function| function.name == name)
}

/// What a call of the prelude is short for, if it is. The call must be closed.
pub(crate) fn written_out(call: &Math) -> Option<Math> {
    let Head::Call(Function::Prelude(name)) = call.head() else {
        return None;
    };
    let index = FUNCTIONS
        .iter()
        .position(|function| function.name == *name)?;
    Some(SHORTHANDS[index].as_ref()?.on(call.operands()))
}

/// The lemma or the rule of this name, with the number of its arguments.
pub(super) fn citable(name: &str) -> Option<(&'static str, usize)> {
    let lemmas = LEMMAS.iter().map(|lemma| (lemma.name, lemma.arity));
    RULES
        .into_iter()
        .chain(lemmas)
        .find(|(known, _)| *known == name)
}

impl Instance {
    /// What it says, which is true for all values of its symbols. `None` if a rule does not fit.
    pub fn statement(&self, definitions: &[Definition]) -> Option<Math> {
        if let Some(lemma) = LEMMAS.iter().find(|lemma| lemma.name == self.name) {
            return Some(lemma.statement.on(&self.arguments));
        }
        let (subject, rest) = self.arguments.split_first()?;
        if let ("unfold", Head::Call(Function::Defined(index))) = (self.name, subject.head()) {
            return Some(subject.with(Eq, &definitions.get(*index)?.value.on(subject.operands())));
        }
        let (&Head::Binder(binder), [bound, _]) = (subject.head(), subject.operands()) else {
            return None;
        };
        let [exists, least] =
            [Binder::Exists, Binder::Least].map(|binder| subject.rebound(binder, bound));
        Some(match (self.name, binder, rest) {
            ("unfold", Binder::Sum | Binder::Product, []) => {
                let (operator, empty) = if binder == Binder::Sum {
                    (Add, Math::zero())
                } else {
                    (Mul, Math::one())
                };
                let last = bound.with(Sub, &Math::one());
                let value = subject
                    .rebound(binder, &last)
                    .with(operator, &subject.body_at(&last));
                subject.with(Eq, &bound.choose(&value, &empty))
            }
            ("witness", Binder::Exists | Binder::Least, []) => exists.choose(
                &least.with(Lt, bound).with(And, &subject.body_at(&least)),
                &least.not(),
            ),
            ("least", Binder::Exists | Binder::Least, [index]) => {
                let holds = index.with(Lt, bound).with(And, &subject.body_at(index));
                holds.implies(&exists.with(And, &least.with(Le, index)))
            }
            // A sum is more than a shorter one just if some summand between their ends is not 0.
            ("stretch", Binder::Sum, [start]) => {
                let shorter = subject.rebound(binder, start);
                let is_between = start.with(Le, &Math::new(Head::Index(0), Vec::new()));
                let body = is_between.with(And, &subject.operands()[1]);
                let adds = Math::new(Head::Binder(Binder::Exists), vec![bound.clone(), body]);
                start
                    .with(Le, bound)
                    .implies(&adds.choose(&shorter.with(Lt, subject), &shorter.with(Eq, subject)))
            }
            // Two sums are equal, from some summand of the first on, unless two summands differ.
            ("shift", Binder::Sum, [other, skipped]) if other.head() == subject.head() => {
                let (index, length) = (Symbol::Local(0), &other.operands()[0]);
                let at = Math::from(index.clone());
                let differ = subject
                    .body_at(&at.with(Add, skipped))
                    .with(Ne, &other.body_at(&at));
                let whole = subject.rebound(binder, &length.with(Add, skipped));
                let are_equal = whole.with(Eq, &subject.rebound(binder, skipped).with(Add, other));
                are_equal.with(Or, &Math::bind(Binder::Exists, length, &index, &differ))
            }
            _ => return None,
        })
    }
}
