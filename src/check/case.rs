//! Runs the strategies on one pair of programs, cheapest first.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::domain::Domain;
use super::findings::Board;
use super::probe::Probes;
use super::sweep::Sweep;
use super::symbolic;
use super::trial::Pair;
use crate::cfg::Cfg;
use crate::smt::Solver;

/// Most wrong programs fail on one of the first few inputs, so those are tried before all else.
const FIRST_INPUTS: u64 = 60;
const FIRST_INPUTS_TIME: Duration = Duration::from_millis(20);

const STACK_BYTES: usize = 64 << 20;

/// What every strategy works on.
pub(super) struct Case<'a> {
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
    work: impl FnOnce(&Case<'_>) -> T,
) -> T {
    let simplified = programs.each_ref().map(Cfg::simplified);
    work(&Case {
        programs: simplified.each_ref(),
        pair: Pair::new(programs.each_ref()),
        domain: Domain::needed_by(&simplified.each_ref(), bound),
        solver,
        board,
    })
}

pub(super) fn investigate(case: &Case<'_>) {
    let board = case.board;
    let mut sweep = Sweep::new(case);
    let start = board.deadline.within(FIRST_INPUTS_TIME);
    while sweep.advance(1) && sweep.agreed() < FIRST_INPUTS && !start.passed() {}
    if board.deadline.passed() {
        return;
    }
    let is_reasoning = AtomicBool::new(true);
    thread::scope(|scope| {
        let reason =
            || symbolic::investigate(case, || is_reasoning.store(false, Ordering::Relaxed));
        let reasoning = large_thread().spawn_scoped(scope, reason);
        run_inputs(case, sweep, &is_reasoning);
        if reasoning.is_err() {
            reason();
        }
        // Nothing can find a difference any more, so the other thread must not wait for one.
        board.stop_running();
    });
}

pub(super) fn large_thread() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

/// Shares the time between new inputs, slow inputs and probes, until none has any work left.
fn run_inputs(case: &Case<'_>, mut sweep: Sweep<'_>, is_reasoning: &AtomicBool) {
    #[derive(Clone, Copy)]
    enum Task {
        Probe,
        Advance,
        Retry,
    }
    let mut probes = Probes::new(case);
    let mut tasks = [Task::Probe, Task::Advance, Task::Retry].map(|task| (task, Duration::ZERO));
    while !case.board.deadline.passed() {
        let cores =
            rayon::current_num_threads() - usize::from(is_reasoning.load(Ordering::Relaxed));
        tasks.sort_by_key(|&(_, spent)| spent);
        let started = Instant::now();
        let worked = tasks.iter_mut().find(|(task, _)| match task {
            Task::Probe => probes.advance(),
            Task::Advance => sweep.advance(cores),
            Task::Retry => sweep.retry(cores.max(1)),
        });
        match worked {
            Some((_, spent)) => *spent += started.elapsed(),
            None => return,
        }
    }
}
