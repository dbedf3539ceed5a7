//! Guesses a function from some of its values: the smallest expression that gives them all.

use std::rc::Rc;
use std::sync::LazyLock;

use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;

use super::evaluate::{Evaluator, HUGE, apply, prelude};
use super::tidy::{as_statement, is_function, plus};
use super::traces::sample_inputs;
use crate::ir::Operator::{self, *};
use crate::ir::{Cfg, lower};
use crate::kernel::{Binder, Function, Math, Scope, Symbol};
use crate::limit::Deadline;
use crate::run::{Engine, Limits};
use crate::syntax::{NoFiles, ReadOptions, parse};

const MAX_ARITY: usize = 3;
/// A notion applied to inputs counts as 2, and any other operation as 1.
const MAX_SIZE: usize = 5;
const MIN_SAMPLES: usize = 10;
const MAX_SAMPLES: usize = 100;
const WORK_PER_SAMPLE: u64 = 200_000;
/// How many values of a sum's or a search's body tell two bodies apart.
const BODY_ROWS: usize = 110;

const PARAMETERS: [&str; 4] = ["x", "y", "z", "b"];
const BASE: usize = 3;
const UNARY: [&str; 3] = ["sqrt", "fact", "prime"];
const BINARY: [Join; 14] = {
    use Join::*;
    [
        Infix(Eq),
        Infix(Le),
        Infix(Lt),
        Infix(Add),
        Infix(Mul),
        Infix(Sub),
        Infix(Div),
        Infix(Rem),
        Infix(Pow),
        Call("min"),
        Call("max"),
        Call("gcd"),
        Call("lcm"),
        Infix(Ne),
    ]
};

static NOTIONS: LazyLock<Vec<(Math, &str)>> = LazyLock::new(|| {
    let lines = include_str!("notions.txt")
        .lines()
        .filter(|it| !it.starts_with('#'));
    let read = |text| {
        Scope::of_parameters(&PARAMETERS)
            .read(text)
            .expect("the tests read every notion")
    };
    lines
        .filter_map(|it| it.split_once(" : "))
        .map(|(text, words)| (read(text), words))
        .collect()
});

/// Some inputs, and the result.
pub(super) type Sample = (Rc<[u64]>, u64);

/// A total function of [`Symbol::Argument`]s that is not yet proved to be the program's.
pub(crate) struct Conjecture {
    pub formula: Math,
    /// What it is called, if it is a standard function.
    pub words: Option<String>,
    arity: usize,
}

#[derive(Clone, Copy)]
enum Join {
    Infix(Operator),
    Call(&'static str),
}

/// An expression with its value in each row, which is [`HUGE`] where it is not known.
struct Candidate {
    math: Math,
    values: Vec<u64>,
}

impl Conjecture {
    /// From runs of the program on small inputs.
    pub fn about(cfg: &Cfg, arity: usize, deadline: &Deadline) -> Option<Self> {
        ((1..=MAX_ARITY).contains(&arity) && cfg.oracle_names().is_empty()).then_some(())?;
        let (engine, constants) = (Engine::new(cfg), super::constants(&cfg.routines));
        let mut limits = Limits::until(deadline.share(0.3)).with_max_work(WORK_PER_SAMPLE);
        limits.max_bits = 1 << 12;
        let sample = |inputs: Rc<[u64]>| {
            let run = engine.run(&Vec::from_iter(inputs.iter().map(|&it| it.into())), &limits);
            Some((
                inputs,
                run.outcome.value()?.to_u64().filter(|&it| it != HUGE)?,
            ))
        };
        let samples: Vec<_> = sample_inputs(arity, &constants)
            .take(MAX_SAMPLES)
            .filter_map(sample)
            .collect();
        Self::fitting(&samples, &constants, deadline)
    }

    pub(super) fn fitting(
        samples: &[Sample],
        constants: &[u64],
        deadline: &Deadline,
    ) -> Option<Self> {
        let arity = samples.first()?.0.len();
        ((1..=MAX_ARITY).contains(&arity) && samples.len() >= MIN_SAMPLES).then_some(())?;
        let samples = &samples[..samples.len().min(MAX_SAMPLES)];
        let mut numbers: Vec<_> = [0, 1, 2, 3]
            .into_iter()
            .chain(constants.iter().copied().take(6))
            .collect();
        numbers.sort_unstable();
        numbers.dedup();
        let notions = notions(arity, &numbers);
        let formula = directly(samples, &numbers, &notions, deadline)
            .or_else(|| by_a_binder(samples, &numbers, deadline))?;
        let words = notions
            .into_iter()
            .find(|(math, _)| *math == formula)
            .map(|(_, words)| words);
        Some(Self {
            formula,
            words,
            arity,
        })
    }

    pub fn program(&self) -> Option<Cfg> {
        let names = input_names(self.arity);
        let text = format!(
            "f({}) = {}",
            names.join(", "),
            Scope::of_parameters(&names).write(&self.formula)
        );
        Some(lower(
            &parse("the formula", &text, &ReadOptions::default(), &NoFiles)
                .ok()?
                .program,
        ))
    }
}

fn input_names(arity: usize) -> Vec<String> {
    (1..=arity).map(|position| format!("x{position}")).collect()
}

/// Each notion on each choice of different inputs, with its words.
fn notions(arity: usize, numbers: &[u64]) -> Vec<(Math, String)> {
    let inputs: Vec<_> = (0..arity)
        .map(|it| Math::from(Symbol::Argument(it)))
        .collect();
    let bases = numbers
        .iter()
        .filter(|&&it| it > 1 && it != 10)
        .chain(&[10])
        .map(|&it| Math::number(it));
    let bases: Vec<_> = bases.chain(inputs.clone()).collect();
    let (scope, mut all) = (Scope::of_parameters(&input_names(arity)), Vec::new());
    for (formula, words) in NOTIONS.iter() {
        let mut lists = vec![vec![Math::zero(); PARAMETERS.len()]];
        for place in (0..PARAMETERS.len()).filter(|&it| {
            formula
                .symbols()
                .any(|symbol| *symbol == Symbol::Argument(it))
        }) {
            let choices = if place == BASE { &bases } else { &inputs };
            let extended = |list: &Vec<Math>| {
                let unused = choices.iter().filter(|it| !list.contains(it));
                unused
                    .map(|it| {
                        [&list[..place], std::slice::from_ref(it), &list[place + 1..]].concat()
                    })
                    .collect::<Vec<_>>()
            };
            lists = lists.iter().flat_map(extended).collect();
        }
        all.extend(lists.into_iter().map(|list| {
            let filled = |piece: &str| match PARAMETERS
                .iter()
                .position(|it| *it == piece.trim_end_matches([' ', ',']))
            {
                Some(place) => scope.write(&list[place]) + &piece[1..],
                None => piece.to_owned(),
            };
            (
                formula.on(&list),
                words.split_inclusive(' ').map(filled).collect(),
            )
        }));
    }
    all
}

fn directly(
    samples: &[Sample],
    numbers: &[u64],
    notions: &[(Math, String)],
    deadline: &Deadline,
) -> Option<Math> {
    let rows: Vec<_> = samples
        .iter()
        .rev()
        .map(|(inputs, _)| inputs.to_vec())
        .collect();
    let (mut evaluator, wanted) = (
        Evaluator::new(&[]),
        Vec::from_iter(samples.iter().rev().map(|(_, result)| *result)),
    );
    let known = notions
        .iter()
        .take_while(|_| !deadline.passed())
        .map(|(math, _)| Candidate {
            values: rows
                .iter()
                .map(|row| evaluator.on(math, row).unwrap_or(HUGE))
                .collect(),
            math: math.clone(),
        });
    let known: Vec<_> = known.collect();
    // A notion may be too slow to work out on the larger samples.
    let fits_where_known = |it: &&Candidate| {
        let pairs = || {
            it.values
                .iter()
                .zip(&wanted)
                .filter(|(value, _)| **value != HUGE)
        };
        pairs().all(|(value, result)| value == result) && 2 * pairs().count() > wanted.len()
    };
    let is_constant = wanted.iter().all(|it| *it == wanted[0]);
    if let Some(notion) = known.iter().find(fits_where_known).filter(|_| !is_constant) {
        return Some(notion.math.clone());
    }
    smallest(leaves(&rows, numbers), known, deadline, |value, math| {
        (0..)
            .zip(&wanted)
            .all(|(row, &result)| value(row) == result)
            .then(math)
    })
}

/// A sum or a search up to the first input, whose body has its index as one more input.
fn by_a_binder(samples: &[Sample], numbers: &[u64], deadline: &Deadline) -> Option<Math> {
    let (mut rows, mut ranges) = (Vec::new(), Vec::new());
    let small = samples
        .iter()
        .filter(|(inputs, _)| inputs[0] < 13 && inputs.iter().all(|&it| it != 1));
    for (inputs, result) in small.rev().step_by(samples[0].0.len()) {
        if rows.len() < BODY_ROWS {
            ranges.push((rows.len()..rows.len() + inputs[0] as usize + 1, *result));
            rows.extend((0..=inputs[0]).map(|index| [inputs, &[index][..]].concat()));
        }
    }
    let (index, bound) = (
        Symbol::Argument(samples[0].0.len()),
        plus(&Symbol::Argument(0).into(), 1),
    );
    let mut evaluator = Evaluator::new(&[]);
    smallest(
        leaves(&rows, numbers),
        Vec::new(),
        deadline,
        |value, math| {
            [Binder::Exists, Binder::Least, Binder::Sum]
                .into_iter()
                .find_map(|binder| {
                    let fits = ranges.iter().all(|(rows, result)| {
                        *result
                            == match binder {
                                Binder::Exists => rows.clone().any(|row| value(row) > 0).into(),
                                Binder::Least => {
                                    rows.clone().position(|row| value(row) > 0).unwrap_or(0) as u64
                                }
                                _ => rows.clone().map(value).fold(0, u64::saturating_add),
                            }
                    });
                    let body = fits.then(|| {
                        if binder == Binder::Sum {
                            math()
                        } else {
                            as_statement(&math())
                        }
                    })?;
                    let formula = Math::bind(binder, &bound, &index, &body);
                    samples
                        .iter()
                        .all(|(inputs, result)| {
                            !deadline.passed()
                                && evaluator
                                    .on(&formula, inputs)
                                    .is_none_or(|it| it == *result)
                        })
                        .then_some(formula)
                })
        },
    )
}

fn leaves(rows: &[Vec<u64>], numbers: &[u64]) -> Vec<Candidate> {
    let inputs = (0..rows.first().map_or(0, Vec::len)).map(|position| Candidate {
        math: Symbol::Argument(position).into(),
        values: rows.iter().map(|row| row[position]).collect(),
    });
    inputs
        .chain(numbers.iter().map(|&it| Candidate {
            math: Math::number(it),
            values: vec![it; rows.len()],
        }))
        .collect()
}

/// Builds expressions by size, keeping only the first with each list of values. `accept` gets each
/// one's value by row, and a way to make it.
fn smallest(
    leaves: Vec<Candidate>,
    notions: Vec<Candidate>,
    deadline: &Deadline,
    mut accept: impl FnMut(&dyn Fn(usize) -> u64, &dyn Fn() -> Math) -> Option<Math>,
) -> Option<Math> {
    let (rows, mut seen) = (leaves[0].values.len(), FxHashSet::default());
    let mut by_size: Vec<Vec<Candidate>> = vec![Vec::new()];
    for size in 1..=MAX_SIZE {
        let mut kept = Vec::new();
        let mut offer = |value: &dyn Fn(usize) -> u64, math: &dyn Fn() -> Math| {
            let values = (size < MAX_SIZE).then(|| Vec::from_iter((0..rows).map(value)));
            if let Some(values) = values {
                seen.insert(values.clone()).then(|| {
                    kept.push(Candidate {
                        math: math(),
                        values,
                    })
                })?;
            }
            accept(value, math)
        };
        let given = [&leaves, &notions]
            .into_iter()
            .nth(size - 1)
            .into_iter()
            .flatten();
        let mut found = given
            .into_iter()
            .find_map(|it| offer(&|row| it.values[row], &|| it.math.clone()));
        for (operand, name) in by_size[size - 1]
            .iter()
            .filter(|it| !is_function(&it.math))
            .flat_map(|it| UNARY.map(|name| (it, name)))
        {
            let value = |row| {
                known(operand.values[row])
                    .and_then(|it| prelude(name, &[it]))
                    .unwrap_or(HUGE)
            };
            found = found.or_else(|| {
                offer(&value, &|| {
                    Math::call(Function::Prelude(name), vec![operand.math.clone()])
                })
            });
        }
        let lefts = (1..size - 1)
            .rev()
            .flat_map(|part| by_size[part].iter().map(move |it| (part, it)));
        for (part, left) in lefts.take_while(|_| !deadline.passed()) {
            let mut choices = by_size[size - 1 - part]
                .iter()
                .flat_map(|it| BINARY.map(|join| (it, join)));
            found = found.or_else(|| {
                choices.find_map(|(right, join)| {
                    offer(
                        &|row| {
                            join.value(left.values[row], right.values[row])
                                .unwrap_or(HUGE)
                        },
                        &|| join.math(&left.math, &right.math),
                    )
                })
            });
        }
        if found.is_some() {
            return found;
        }
        by_size.push(kept);
    }
    None
}

fn known(value: u64) -> Option<u64> {
    (value != HUGE).then_some(value)
}

impl Join {
    fn value(self, left: u64, right: u64) -> Option<u64> {
        match self {
            Self::Infix(operator) => apply(operator, known(left)?, known(right)?),
            Self::Call(name) => prelude(name, &[known(left)?, known(right)?]),
        }
    }

    fn math(self, left: &Math, right: &Math) -> Math {
        match self {
            Self::Infix(operator) => left.with(operator, right),
            Self::Call(name) => {
                Math::call(Function::Prelude(name), vec![left.clone(), right.clone()])
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::testing::graph;

    fn conjecture(text: &str) -> Option<(String, Option<String>)> {
        let cfg = graph(&text.replace("; ", "\n"));
        let found = Conjecture::about(
            &cfg,
            cfg.arity(),
            &Deadline::after(Duration::from_secs(600)),
        )?;
        assert!(found.program().is_some());
        Some((
            Scope::of_parameters(&input_names(cfg.arity())).write(&found.formula),
            found.words,
        ))
    }

    #[test]
    fn a_standard_function_is_named_in_the_programs_own_base() {
        let (formula, words) =
            conjecture("WHILE X != 0 DO; Y <- Y + X % 7; X <- X / 7; END").unwrap();
        assert_eq!(formula, "sum t < x1 + 1 [x1 / 7 ^ t % 7]");
        assert_eq!(words.unwrap(), "the sum of the digits of x1 in base 7");
    }

    #[test]
    fn others_are_built_from_parts() {
        let formula = |text| conjecture(text).map(|(formula, _)| formula);
        assert_eq!(
            formula("Y <- gcd(X3, gcd(X2, X1)) + 0 * X1")
                .unwrap()
                .matches("gcd")
                .count(),
            2
        );
        assert_eq!(
            formula("LOOP X; Z++; Y <- Y + Z * prime(Z); END").unwrap(),
            "sum t < x1 + 1 [prime(t) * t]"
        );
        assert_eq!(
            formula("Y <- (X * X * X + 7 * X + 11) % 101 + X / 13"),
            None
        );
    }
}
