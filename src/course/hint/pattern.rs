//! A short condition that holds wherever a program is wrong.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use serde::{Deserialize, Serialize};

use crate::check::{Value, Verdict, check};
use crate::course::Exercise;
use crate::course::samples::Sample;
use crate::ir::Cfg;
use crate::limit::Deadline;

const MAX_ARITY: usize = 4;
/// A guess that is refuted gives one more wrong input to guess from.
const GUESSES: usize = 3;
const MIN_RUNS: usize = 4;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Pattern {
    /// `None` if every run was wrong.
    condition: Option<String>,
    /// Whether the program is proved right wherever the condition fails.
    is_proved: bool,
    /// What all the wrong results have in common, such as "1 too large".
    effect: Option<String>,
}

type Test<'a> = &'a dyn Fn(&[BigUint]) -> bool;

/// A condition, and whether it holds in each run.
#[derive(Clone)]
struct Condition {
    text: String,
    holds: Vec<bool>,
}

impl Pattern {
    pub(super) fn find(
        exercise: &Exercise,
        cfg: &Cfg,
        runs: &[(Sample, Value)],
        deadline: &Deadline,
    ) -> Option<Self> {
        (runs.len() >= MIN_RUNS && exercise.arity() <= MAX_ARITY).then_some(())?;
        let effect = effect(runs);
        let mut seen: Vec<_> = runs
            .iter()
            .map(|(sample, got)| (sample.inputs.clone(), *got != sample.expected))
            .collect();
        if seen.iter().all(|&(_, is_wrong)| is_wrong) {
            return Some(Self {
                condition: None,
                is_proved: false,
                effect,
            });
        }
        for _ in 0..GUESSES {
            let condition = tightest(&seen)?;
            let mut options = exercise.question_until(&deadline.share(0.7));
            let given = options
                .premise
                .assumption
                .map_or("1".to_owned(), |it| it.to_string());
            options.premise.assumption =
                Some(format!("({given}\n) and not ({condition})").parse().ok()?);
            let report = check(&exercise.reference, cfg, &options);
            match report.counterexample {
                Some(found) => seen.push((found.inputs, true)),
                None => {
                    let is_proved = report.verdict == Verdict::Equivalent;
                    return Some(Self {
                        condition: Some(condition),
                        is_proved,
                        effect,
                    });
                }
            }
        }
        None
    }

    pub fn in_words(&self) -> String {
        let proved = if self.is_proved { " (proved)" } else { "" };
        let effect = self
            .effect
            .as_ref()
            .map(|it| format!("Each wrong result that was seen is {it}.\n"));
        format!(
            "It is wrong {self}{proved}.\n{}",
            effect.unwrap_or_default()
        )
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.condition {
            Some(condition) => write!(f, "only when {condition}")?,
            None => f.write_str("on every input that was tried")?,
        }
        f.write_str(if self.is_proved {
            ""
        } else {
            " (observed, not proved)"
        })
    }
}

fn effect(runs: &[(Sample, Value)]) -> Option<String> {
    let wrong = runs.iter().filter(|(sample, got)| *got != sample.expected);
    let numbers = wrong.map(|(sample, got)| match (&sample.expected, got) {
        (Value::Number(expected), Value::Number(got)) => Some((expected, got)),
        _ => None,
    });
    let pairs = numbers
        .collect::<Option<Vec<_>>>()
        .filter(|it| it.len() >= MIN_RUNS)?;
    let excess = |&(expected, got): &(&BigUint, &BigUint)| {
        BigInt::from(got.clone()) - BigInt::from(expected.clone())
    };
    let (first, got) = (excess(&pairs[0]), pairs[0].1);
    if pairs.iter().all(|it| it.1 == got) {
        return Some(got.to_string());
    }
    let way = if first > BigInt::ZERO {
        "large"
    } else {
        "small"
    };
    pairs
        .iter()
        .all(|it| excess(it) == first)
        .then(|| format!("{} too {way}", first.magnitude()))
}

/// Of the conditions that hold in every wrong run, the one that holds in the fewest others.
fn tightest(seen: &[(Vec<BigUint>, bool)]) -> Option<String> {
    let atoms = atoms(seen);
    let right = seen.iter().filter(|(_, is_wrong)| !is_wrong).count();
    let excess = |holds: &dyn Fn(usize) -> bool| {
        let mut runs = seen.iter().enumerate();
        runs.try_fold(0, |excess, (run, &(_, is_wrong))| {
            (holds(run) || !is_wrong).then(|| excess + usize::from(holds(run) && !is_wrong))
        })
    };
    let singles = atoms
        .iter()
        .filter_map(|it| Some((excess(&|run| it.holds[run])?, it.text.clone())));
    let pairs = atoms
        .iter()
        .enumerate()
        .flat_map(|(place, a)| atoms[place + 1..].iter().map(move |b| (a, b)));
    let joined = pairs.flat_map(|(a, b)| {
        let both = excess(&|run| a.holds[run] && b.holds[run]).map(|it| (it, "and"));
        let either = excess(&|run| a.holds[run] || b.holds[run]).map(|it| (it, "or"));
        // Two conditions can fit by chance, so they have to fit exactly.
        both.into_iter()
            .chain(either)
            .filter(|&(excess, _)| excess == 0)
            .map(move |(excess, word)| (excess, format!("{} {word} {}", a.text, b.text)))
    });
    let (excess, text) = singles.chain(joined).min_by_key(|&(excess, _)| excess)?;
    (2 * excess <= right).then_some(text)
}

/// The plainest first.
fn atoms(seen: &[(Vec<BigUint>, bool)]) -> Vec<Condition> {
    let arity = seen
        .iter()
        .map(|(inputs, _)| inputs.len())
        .min()
        .unwrap_or(0);
    let mut atoms = Vec::new();
    let mut add = |text: String, test: Test<'_>| {
        let holds: Vec<_> = seen.iter().map(|(inputs, _)| test(inputs)).collect();
        if holds.contains(&true) && holds.contains(&false) {
            atoms.push(Condition { text, holds });
        }
    };
    let inputs = || (0..arity).map(|i| (i, format!("x{}", i + 1)));
    let wrong = |i: usize| {
        seen.iter()
            .filter(|(_, is_wrong)| *is_wrong)
            .map(move |(inputs, _)| inputs[i].clone())
    };
    for (i, x) in inputs() {
        for value in [0u8, 1]
            .map(BigUint::from)
            .into_iter()
            .chain(wrong(i).min())
        {
            add(format!("{x} = {value}"), &|it| it[i] == value);
        }
        add(format!("{x} > 0"), &|it| it[i] > BigUint::ZERO);
        // Where the wrong inputs begin, and where they begin again after the last right one.
        let last_right = seen
            .iter()
            .filter(|(_, is_wrong)| !is_wrong)
            .map(|(inputs, _)| &inputs[i])
            .max();
        for least in wrong(i)
            .min()
            .into_iter()
            .chain(wrong(i).filter(|it| Some(it) > last_right).min())
        {
            add(format!("{x} >= {least}"), &|it| it[i] >= least);
        }
        if let Some(most) = wrong(i).max().filter(|it| *it < 4u8.into()) {
            add(format!("{x} <= {most}"), &|it| it[i] <= most);
        }
    }
    for ((i, x), (j, y)) in inputs()
        .flat_map(|a| inputs().map(move |b| (a.clone(), b)))
        .filter(|(a, b)| a.0 != b.0)
    {
        add(format!("{x} = {y}"), &|it| it[i] == it[j]);
        add(format!("{x} != {y}"), &|it| it[i] != it[j]);
        add(format!("{x} < {y}"), &|it| it[i] < it[j]);
        add(format!("{x} <= {y}"), &|it| it[i] <= it[j]);
        let divides = |it: &[BigUint]| {
            if it[j] == BigUint::ZERO {
                it[i] == BigUint::ZERO
            } else {
                &it[i] % &it[j] == BigUint::ZERO
            }
        };
        add(format!("{x} % {y} = 0"), &divides);
        add(format!("{x} % {y} != 0"), &|it| !divides(it));
    }
    for (i, x) in inputs() {
        for (modulus, rest) in [(2u8, 0u8), (2, 1), (3, 0), (10, 0)] {
            add(format!("{x} % {modulus} = {rest}"), &|it| {
                &it[i] % modulus == rest.into()
            });
        }
        let is_square = |it: &[BigUint]| it[i].sqrt().pow(2) == it[i];
        let is_power = |it: &[BigUint]| it[i].count_ones() == 1;
        let is_prime = |it: &[BigUint]| {
            u32::try_from(&it[i]).is_ok_and(|n| n > 1 && (2..=n.isqrt()).all(|d| n % d != 0))
        };
        let tests: [(_, Test<'_>); 3] = [
            (format!("perfsq({x})"), &is_square),
            (format!("ones({x}) = 1"), &is_power),
            (format!("prime({x})"), &is_prime),
        ];
        for (text, test) in tests {
            add(text.clone(), test);
            add(
                if text.contains('=') {
                    text.replace('=', "!=")
                } else {
                    format!("not {text}")
                },
                &|it| !test(it),
            );
        }
    }
    atoms
}
