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
    /// The assumption, likewise.
    pub condition: Option<&'a Cfg>,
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
    theorem: Theorem<'_>,
    bound: Option<BigUint>,
    solver: &Solver,
    board: &Board,
    work: impl FnOnce(&Inquiry<'_>) -> T,
) -> T {
    let assumption = theorem.premise.assumption.as_ref();
    let (simplified, condition, Domain { positions, bound }) =
        context::until(&board.deadline, || {
            let simplified = theorem.programs.map(Cfg::simplified);
            let condition = assumption.map(|it| with_arity(&it.cfg, theorem.arity).simplified());
            let domain =
                Domain::needed_by(&Vec::from_iter(simplified.iter().chain(&condition)), bound);
            (simplified, condition, domain)
        });
    board.findings().positions.clone_from(&positions);
    let packed = theorem.programs.map(|cfg| with_inputs(cfg, &positions));
    let packed_condition = condition.as_ref().map(|cfg| with_inputs(cfg, &positions));
    let pair = || {
        Pair::new(
            packed.each_ref(),
            packed_condition.as_ref(),
            theorem.premise.where_defined,
        )
    };
    work(&Inquiry {
        theorem,
        programs: simplified.each_ref(),
        condition: condition.as_ref(),
        pair: context::until(&board.deadline, pair),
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

/// The same program, whose later inputs start at 0 like any other variable.
pub(crate) fn with_arity(cfg: &Cfg, arity: usize) -> Cfg {
    let mut cfg = cfg.clone();
    let main = &mut cfg.routines[cfg.main.index()];
    main.signature
        .inputs
        .iter_mut()
        .skip(arity)
        .for_each(|input| *input = None);
    cfg.verify_after("setting the arity");
    cfg
}
