//! Tries large inputs on the quicker program, against a formula that is proved for the slower one.

use std::time::Duration;

use super::compare::{Comparison, Pair};
use super::inquiry::Inquiry;
use super::probe::candidates;
use crate::kernel::{Binder, Head, Theorem};
use crate::limit::Deadline;
use crate::prove::{Conjecture, Purpose, prove};

const FOUND_BY: &str = "trying large inputs, with one program replaced by a formula proved for it";
const PATIENCE: Duration = Duration::from_millis(2);
const GUESSING_SHARE: f64 = 0.2;

/// The proof is looked for only once there is a difference for it to confirm.
pub(super) fn probe_against_a_formula(inquiry: &Inquiry<'_>, deadline: &Deadline) -> Option<()> {
    let Theorem {
        programs,
        arity,
        premise,
    } = inquiry.theorem;
    (inquiry.positions.len() == arity && !premise.where_defined).then_some(())?;
    let conjecture = Conjecture::about(programs[0], arity, &deadline.share(GUESSING_SHARE))?;
    let is_slow_itself = conjecture
        .formula
        .parts()
        .any(|it| *it.head() == Head::Binder(Binder::Sum));
    let formula = conjecture.program().filter(|_| !is_slow_itself)?;
    let pairs = [[&formula, programs[1]], [programs[0], &formula]]
        .map(|pair| Pair::new(pair, inquiry.condition, false));
    let mut points = candidates(inquiry);
    points.sort();
    let mut trials = points
        .iter()
        .take_while(|_| !deadline.passed())
        .flat_map(|point| (0..2).map(move |side| (point, side)));
    let (difference, replaced) = trials.find_map(|(point, side)| {
        match pairs[side].compare(point, &deadline.within(PATIENCE)) {
            Comparison::Different(difference) => Some((difference, side)),
            Comparison::Same | Comparison::Open(_) => None,
        }
    })?;
    let theorem = Theorem {
        programs: [&formula, programs[replaced]],
        ..inquiry.theorem
    };
    prove(theorem, Purpose::Verdict, &mut Vec::new(), deadline)?;
    inquiry.board.found(*difference, FOUND_BY);
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::findings::Board;
    use crate::check::inquiry::open;
    use crate::smt::Solver;
    use crate::testing::graph;

    #[test]
    fn a_difference_is_found_where_one_program_is_too_slow_to_run() {
        let search = |slow: &str| {
            let programs = [slow, "f(x) = sqrt(x) + (x > 2 ^ 62)"].map(graph);
            let board = Board::new(&Deadline::after(Duration::from_secs(600)));
            open(
                Theorem::on_all_inputs(programs.each_ref(), 1),
                None,
                &Solver::new(),
                &board,
                |inquiry| probe_against_a_formula(inquiry, &board.deadline),
            );
            board.best().map(|point| point.0[0].bits())
        };
        let root = "WHILE (Y + 1) * (Y + 1) <= X DO\nY++\nEND";
        assert_eq!(search(root), Some(63));
        // This one only looks like the root, so the formula may not stand in for it.
        assert_eq!(search(&format!("{root}\nY <- Y + (X > 2 ^ 62)")), None);
    }
}
