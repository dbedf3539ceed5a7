//! One pair of programs, prepared for the strategies.

use num_bigint::BigUint;

use super::compare::Pair;
use super::domain::Domain;
use super::findings::Board;
use crate::context;
use crate::ir::Cfg;
use crate::kernel::Theorem;
use crate::smt::Solver;

/// What every strategy works on.
pub(super) struct Inquiry<'a> {
    /// The programs as they were lowered, which is what the kernel reads.
    pub theorem: Theorem<'a>,
    /// Simplified, which is what summaries speak of.
    pub programs: [&'a Cfg; 2],
    /// The arguments that vary, counted from 0 and in order.
    pub positions: Vec<usize>,
    /// These two leave out every other argument, so that a point is short even with `X1000000`.
    pub pair: Pair<'a>,
    pub domain: Domain,
    pub solver: &'a Solver,
    pub board: &'a Board,
}

/// Prepares the programs, and hands them to `work`.
pub(super) fn open<T>(
    programs: &[Cfg; 2],
    arity: usize,
    bound: Option<BigUint>,
    solver: &Solver,
    board: &Board,
    work: impl FnOnce(&Inquiry<'_>) -> T,
) -> T {
    let (simplified, Domain { positions, bound }) = context::until(&board.deadline, || {
        let simplified = programs.each_ref().map(Cfg::simplified);
        let domain = Domain::needed_by(&simplified.each_ref(), bound);
        (simplified, domain)
    });
    board.findings().positions.clone_from(&positions);
    let packed = programs.each_ref().map(|cfg| with_inputs(cfg, &positions));
    work(&Inquiry {
        theorem: Theorem {
            programs: programs.each_ref(),
            arity,
        },
        programs: simplified.each_ref(),
        pair: context::until(&board.deadline, || Pair::new(packed.each_ref())),
        domain: Domain {
            positions: (0..positions.len()).collect(),
            bound,
        },
        positions,
        solver,
        board,
    })
}

/// The same program, taking only the arguments at these positions.
fn with_inputs(cfg: &Cfg, positions: &[usize]) -> Cfg {
    let mut cfg = cfg.clone();
    let main = &mut cfg.routines[cfg.main.index()];
    // An oracle's arguments all vary, as far as the arity goes, and their number is part of it.
    if !main.is_oracle {
        let inputs = &mut main.signature.inputs;
        let kept = positions.iter().map_while(|&position| inputs.get(position));
        *inputs = kept.copied().collect();
    }
    cfg.verify_after("packing the inputs");
    cfg
}
