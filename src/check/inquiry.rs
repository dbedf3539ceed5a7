//! One pair of programs, prepared for the strategies.

use num_bigint::BigUint;

use super::compare::Pair;
use super::domain::Domain;
use super::findings::Board;
use crate::ir::Cfg;
use crate::smt::Solver;

/// What every strategy works on.
pub(super) struct Inquiry<'a> {
    /// Simplified, which is what summaries speak of.
    pub programs: [&'a Cfg; 2],
    pub pair: Pair<'a>,
    pub domain: Domain,
    pub solver: &'a Solver,
    pub board: &'a Board,
}

/// Prepares the programs, and hands them to `work`.
pub(super) fn open<T>(
    programs: &[Cfg; 2],
    bound: Option<BigUint>,
    solver: &Solver,
    board: &Board,
    work: impl FnOnce(&Inquiry<'_>) -> T,
) -> T {
    let simplified = programs.each_ref().map(Cfg::simplified);
    work(&Inquiry {
        programs: simplified.each_ref(),
        pair: Pair::new(programs.each_ref()),
        domain: Domain::needed_by(&simplified.each_ref(), bound),
        solver,
        board,
    })
}
