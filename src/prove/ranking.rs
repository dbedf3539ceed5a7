//! Guesses at why a loop ends: lists of quantities that fall, in order, in every sample pass.

use std::cmp::Ordering;

use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;

use super::candidates::at_entry;
use super::evaluate::Evaluator;
use super::pass_bounds::upper_bound;
use super::table::Table;
use super::tidy::{comparisons, negation, plus, tidy};
use super::traces::{Arrival, State};
use crate::ir::Operator::{Add, Le, Mul, Sub};
use crate::ir::{Routine, Var};
use crate::kernel::{Function, Math, Symbol};
use crate::limit::Deadline;

const MAX_LENGTH: usize = 5;
const MAX_GUESSES: usize = 10;
const MAX_PASSES: usize = 600;

/// A quantity that may take part, and for each sample pass whether it fell, stayed or rose.
struct Measure {
    math: Math,
    moves: Vec<Ordering>,
}

/// The likeliest first. `fixed` are the values that no pass changes.
pub(super) fn rankings(
    variables: &[Math],
    fixed: &[Math],
    tests: &[Math],
    arrivals: &[Arrival],
    evaluator: &mut Evaluator<'_>,
    deadline: &Deadline,
) -> Vec<Vec<Math>> {
    let passes: Vec<_> = arrivals
        .iter()
        .filter_map(|it| Some((it.state(), it.next.as_deref()?)))
        .take(MAX_PASSES)
        .collect();
    let measure = |math: Math| {
        let mut value = |state: &State| evaluator.value(&math, &|symbol| state.value(symbol));
        let moves: Vec<_> = passes
            .iter()
            .map(|(before, after)| Some(value(after)?.cmp(&value(before)?)))
            .collect();
        // Where values are too large to hold, a measure is trusted if it does well elsewhere.
        let otherwise = if moves.iter().flatten().all(|it| it.is_lt()) {
            Ordering::Less
        } else {
            Ordering::Equal
        };
        Measure {
            moves: moves
                .into_iter()
                .map(|it| it.unwrap_or(otherwise))
                .collect(),
            math,
        }
    };
    let mut measures: Vec<_> = quantities(variables, fixed, tests)
        .into_iter()
        .take_while(|_| !deadline.passed())
        .map(measure)
        .collect();
    let mut found = Vec::new();
    for _ in 0..MAX_GUESSES {
        let (chosen, is_whole) = choose(&measures, passes.len());
        found.extend(is_whole.then(|| {
            chosen
                .iter()
                .map(|&place| measures[place].math.clone())
                .collect()
        }));
        // If this guess is wrong, its most involved part is the likeliest to be true by chance.
        match chosen.into_iter().max() {
            Some(place) => measures.remove(place),
            None => break,
        };
    }
    found
}

/// Those of the rankings that give a bound on the passes, and the invariants that this needs: a
/// limit on each rank after the first.
pub(super) fn bounded(
    mut rankings: Vec<Vec<Math>>,
    routine: &Routine,
    arrivals: &[Arrival],
    evaluator: &mut Evaluator<'_>,
    deadline: &Deadline,
) -> (Vec<Vec<Math>>, Vec<Math>) {
    let mut table = Table::new(arrivals, evaluator, deadline);
    let variables = (0..)
        .map(Var)
        .take(routine.signature.variables.len())
        .map(|var| Math::from(Symbol::Entry(var)));
    let entries: Vec<_> = variables
        .filter(|it| {
            upper_bound(it, routine).is_some() && table.quantity(it.clone()).distinct_values() > 2
        })
        .collect();
    let total = entries
        .iter()
        .fold(Math::zero(), |sum, it| tidy(&sum.with(Add, it)));
    let sizes: Vec<_> = entries
        .iter()
        .chain([&total])
        .flat_map(|it| [it.clone(), plus(it, 1)])
        .chain([total.with(Mul, &total)])
        .collect();
    let small = [1u8, 2, 10].map(Math::number);
    let mut limits = Vec::new();
    rankings.retain(|ranks| {
        let mut limit = |rank: &Math| {
            small
                .iter()
                .chain(&sizes)
                .map(|most| rank.with(Le, most))
                .find(|it| table.holds(it))
        };
        let found: Option<Vec<_>> = ranks.iter().skip(1).map(&mut limit).collect();
        let is_bounded = found.is_some()
            && ranks
                .first()
                .is_none_or(|it| upper_bound(&at_entry(it), routine).is_some());
        limits.extend(
            found
                .into_iter()
                .flatten()
                .filter(|it| is_bounded && !limits.contains(it))
                .collect::<Vec<_>>(),
        );
        is_bounded
    });
    (rankings, limits)
}

/// Each time, takes the measure that falls most often of those that never rise in the passes left.
/// Also says whether that leaves none.
fn choose(measures: &[Measure], passes: usize) -> (Vec<usize>, bool) {
    let (mut open, mut chosen): (Vec<_>, Vec<_>) = ((0..passes).collect(), Vec::new());
    while chosen.len() < MAX_LENGTH {
        let falls = |measure: &Measure| {
            open.iter()
                .filter(|&&pass| measure.moves[pass].is_lt())
                .count()
        };
        let never_rising = measures
            .iter()
            .enumerate()
            .filter(|(_, it)| open.iter().all(|&pass| it.moves[pass].is_le()));
        let Some((place, best)) = never_rising
            .rev()
            .max_by_key(|(_, it)| falls(it))
            .filter(|(_, it)| falls(it) > 0)
        else {
            break;
        };
        open.retain(|&pass| best.moves[pass].is_eq());
        chosen.push(place);
    }
    (chosen, open.is_empty())
}

/// The simplest first.
fn quantities(variables: &[Math], fixed: &[Math], tests: &[Math]) -> Vec<Math> {
    let room = |upper: &Math, lower: &Math| tidy(&plus(upper, 1).with(Sub, lower));
    let compared: Vec<_> = tests.iter().flat_map(comparisons).collect();
    let mut seen = FxHashSet::default();
    let mut is_new = |it: &Math| it.as_number().is_none() && seen.insert(it.clone());
    let rooms = compared
        .iter()
        .filter(|(_, _, b)| !b.is_zero())
        .flat_map(|(_, a, b)| [room(a, b), room(b, a)]);
    let simple: Vec<_> = variables
        .iter()
        .cloned()
        .chain(rooms)
        .filter(&mut is_new)
        .collect();
    let constants = tests
        .iter()
        .flat_map(Math::parts)
        .filter(|it| it.as_number().and_then(ToPrimitive::to_u32) > Some(1));
    let uppers: Vec<_> = fixed.iter().chain(variables).chain(constants).collect();
    let mut more: Vec<_> = variables
        .iter()
        .flat_map(|lower| uppers.iter().map(move |upper| room(upper, lower)))
        .collect();
    more.extend(
        compared
            .iter()
            .map(|(operator, a, b)| a.with(*operator, b))
            .flat_map(|test| [negation(&test), test]),
    );
    for (place, one) in simple.iter().enumerate().take(12) {
        for other in &simple[..place] {
            more.push(other.with(Add, one));
            more.extend(
                ["min", "max"].map(|name| {
                    Math::call(Function::Prelude(name), vec![other.clone(), one.clone()])
                }),
            );
        }
    }
    more.extend(
        variables
            .iter()
            .cloned()
            .reduce(|sum, it| sum.with(Add, &it)),
    );
    more.retain(is_new);
    [simple, more].concat()
}
