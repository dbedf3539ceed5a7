//! The first pass at which a condition on the pass number holds.

use super::period::period_of_divisions;
use super::root::guessed_root;
use crate::term::{Cond, End, Facts, Literal, Recurrence, Symbol, Term};

const MAX_CASES: usize = 12;
const MAX_PERIOD: usize = 12;

/// Whether there is such a pass, and if so which.
type Crossing = (Cond, Term);

/// The least natural `pass` at which `guard` fails.
pub(super) fn first_failure(guard: &Cond, pass: Symbol, facts: &Facts) -> Option<Crossing> {
    let parts = guard.parts();
    earliest(parts.iter().map(|part| first(&!part, pass, facts)), facts)
}

fn earliest(crossings: impl Iterator<Item = Option<Crossing>>, facts: &Facts) -> Option<Crossing> {
    let mut best = (Cond::never(), Term::zero());
    for crossing in crossings {
        let (exists, pass) = crossing?;
        let exists = facts.simplify_cond(&exists);
        let is_earlier = best
            .0
            .choose(&exists.and(&Cond::less(&pass, &best.1)), &Cond::always());
        best = (
            facts.simplify_cond(&best.0.or(&exists)),
            facts.simplify(&is_earlier.select(&pass, &best.1)),
        );
    }
    Some(best)
}

fn first(condition: &Cond, pass: Symbol, facts: &Facts) -> Option<Crossing> {
    if !condition.mentions(pass) {
        return Some((condition.clone(), Term::zero()));
    }
    let period = period_of_divisions([condition.term()], &[pass]);
    if (2..=MAX_PERIOD).contains(&period) {
        let by_residue = (0..period).map(|residue| {
            let at = |round: Term| round * period + residue;
            let (exists, round) = first_by_cases(
                &condition.map(|c| c.with(pass, at(pass.into()))),
                pass,
                facts,
            )?;
            Some((exists, at(round)))
        });
        return earliest(by_residue, facts);
    }
    first_by_cases(condition, pass, facts)
}

fn first_by_cases(condition: &Cond, pass: Symbol, facts: &Facts) -> Option<Crossing> {
    let conjunctions = match condition
        .as_literal()
        .filter(|literal| !literal.test.value.branches_on(&[pass]))
    {
        Some(literal) => vec![vec![literal]],
        None => facts
            .cases(condition, &[], MAX_CASES)?
            .into_iter()
            .map(|case| case.literals)
            .collect(),
    };
    let systems: Vec<_> = conjunctions
        .iter()
        .flat_map(|literals| inequalities(literals))
        .collect();
    if systems.len() > 2 * MAX_CASES {
        return None;
    }
    earliest(
        systems
            .iter()
            .map(|rooms| first_solution(rooms, pass, facts)),
        facts,
    )
}

/// The ways for all the literals to hold, each as terms that are at least 0.
fn inequalities(literals: &[Literal]) -> Vec<Vec<Term>> {
    literals.iter().fold(vec![Vec::new()], |ways, literal| {
        let value = &literal.test.value;
        let options = literal
            .bounds()
            .map_or_else(|| vec![vec![value - 1], vec![-value - 1]], |b| vec![b]);
        let ways = ways.iter().take(4 * MAX_CASES);
        ways.flat_map(|way| {
            options
                .iter()
                .map(move |option| [&way[..], option].concat())
        })
        .collect()
    })
}

/// Where each room only rises or only falls, the first pass at which all are at least 0 is the
/// one at which the last of the rising ones gets there, if it is any.
fn first_solution(rooms: &[Term], pass: Symbol, facts: &Facts) -> Option<Crossing> {
    let (mut exists, mut latest) = (Cond::always(), Term::zero());
    for room in rooms {
        let (reached, at) = rise_to_zero(room, pass, facts)?;
        exists = exists.and(&reached);
        latest = facts.simplify(&latest.max(&at));
    }
    if let [room] = rooms
        && facts.is_positive(&(room.with(pass, Term::from(pass) + 1) - room))
    {
        return Some((exists, latest));
    }
    if let [room] = rooms
        && let Some((slope, offset)) = room.linear_in(pass)
    {
        return Some((
            Cond::nonnegative(&offset).or(&Cond::positive(&slope)),
            latest,
        ));
    }
    let holds = rooms
        .iter()
        .map(|room| Cond::nonnegative(&room.with(pass, &latest)));
    Some((exists.and(&Cond::all(holds)), latest))
}

/// When a rising room reaches 0. One that falls has its best chance at once.
fn rise_to_zero(room: &Term, pass: Symbol, facts: &Facts) -> Option<Crossing> {
    if let Some((slope, offset)) = room.linear_in(pass) {
        let late = Cond::positive(&slope).and(&!Cond::nonnegative(&offset));
        let at = late.select(&((-offset - 1).div(&slope) + 1), &Term::zero());
        return Some((Cond::always(), at));
    }
    let rise = room.with(pass, Term::from(pass) + 1) - room;
    if facts.is_nonnegative(&-&rise) {
        return Some((Cond::always(), Term::zero()));
    }
    if !facts.is_nonnegative(&rise) {
        return None;
    }
    if let Some(root) = guessed_root(room, pass, facts) {
        return Some((Cond::always(), root));
    }
    let mut search = Recurrence::new(End::While(!Cond::nonnegative(room)));
    search.push(pass, Term::zero(), Term::from(pass) + 1);
    let ends = if facts.is_positive(&rise) {
        Cond::always()
    } else {
        search.halts()
    };
    Some((ends, search.value(0)))
}
