//! Runs the strategies on one pair of programs, cheapest first.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use super::inquiry::Inquiry;
use super::invariants::by_invariants;
use super::probe::Probes;
use super::stand_in::probe_against_a_formula;
use super::sweep::Sweep;
use super::symbolic::Reasoner;
use crate::context::Context;
use crate::limit::{Deadline, Instant};
use crate::prove::Purpose;
use crate::smt;

/// Most wrong programs fail on one of the first few inputs, so those are tried before all else.
const FIRST_INPUTS: u64 = 60;
const FIRST_INPUTS_TIME: Duration = Duration::from_millis(20);

/// The share of the time for which the formulas have the field to themselves.
const FORMULAS_HEAD_START: f64 = 0.03;

/// On one thread, each strategy's share of the time that is left when its turn comes.
const FORMULAS_SHARE: f64 = 0.15;
const FIRST_RUNS_SHARE: f64 = 0.02;
const INVARIANTS_SHARE: f64 = 0.65;
const LATER_SHARE: f64 = 0.35;

/// While proofs have every core, inputs rest this many times as long as they run.
const REST: u32 = 3;
const LONGEST_REST: Duration = Duration::from_millis(100);

const STACK_BYTES: usize = 64 << 20;

#[derive(Clone, Copy)]
enum Task {
    Probe,
    Advance,
    Retry,
}

/// Shares time between new inputs, slow inputs and probes.
struct Runner<'a> {
    inquiry: &'a Inquiry<'a>,
    sweep: Sweep<'a>,
    probes: Probes<'a>,
    /// Each with the time that it has had.
    tasks: [(Task, Duration); 3],
}

/// One thread compares formulas, another soon looks for invariants, and the other cores run inputs.
pub(super) fn side_by_side(inquiry: &Inquiry<'_>) {
    let (board, busy) = (inquiry.board, AtomicUsize::new(1));
    let Some(mut runner) = Runner::after_first_inputs(inquiry) else {
        return;
    };
    let change_busy = |change: isize| _ = busy.fetch_add(change as usize, Ordering::Relaxed);
    let reason = || {
        let reasoner = Reasoner::new(inquiry, &board.deadline);
        reasoner.decide_by_formulas(&board.while_undecided);
        reasoner.decide_by_graphs(&board.while_undecided);
        if board.best().is_none() {
            change_busy(-1);
            board.wait(|findings| findings.witness.is_some() || findings.has_run_all);
            change_busy(1);
        }
        find_least(inquiry, &reasoner);
        change_busy(-1);
    };
    let search = || {
        change_busy(1);
        find_invariants(inquiry, &board.while_undecided);
        probe_past_a_slow_program(inquiry, &board.while_undecided);
        change_busy(-1);
    };
    let cores = || rayon::current_num_threads().saturating_sub(busy.load(Ordering::Relaxed));
    thread::scope(|scope| {
        if large_thread()
            .spawn_scoped(scope, || Context::ask(&board.deadline, reason))
            .is_err()
        {
            return take_turns(&mut runner);
        }
        // Formulas mostly settle a question at once, unless a loop has none.
        let head_start = board.deadline.share(FORMULAS_HEAD_START);
        while !head_start.passed() && board.findings().obstacles.is_empty() {
            if !runner.advance(cores()) {
                thread::sleep(Duration::from_millis(1));
            }
        }
        if !board.while_undecided.passed() {
            _ = large_thread().spawn_scoped(scope, search);
        }
        runner.run(&board.deadline, cores);
        // Nothing can find a difference any more, so the other thread must not wait for one.
        board.stop_running();
    });
}

/// The same strategies on the caller's thread alone.
pub(super) fn in_turns(inquiry: &Inquiry<'_>) {
    if let Some(mut runner) = Runner::after_first_inputs(inquiry) {
        take_turns(&mut runner);
    }
}

pub(super) fn large_thread() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

fn take_turns(runner: &mut Runner<'_>) {
    let (inquiry, board) = (runner.inquiry, runner.inquiry.board);
    Context::ask(&board.deadline, || {
        let turn = |share| board.while_undecided.share(share);
        let reasoner = Reasoner::new(inquiry, &board.deadline.share(2.0 * FORMULAS_SHARE));
        reasoner.decide_by_formulas(&turn(FORMULAS_SHARE));
        runner.run(&turn(FIRST_RUNS_SHARE), || 1);
        if smt::version().is_supported() {
            find_invariants(inquiry, &turn(INVARIANTS_SHARE));
            probe_past_a_slow_program(inquiry, &turn(LATER_SHARE));
        }
        // Formulas that needed more time get it now.
        reasoner.decide_by_formulas(&turn(LATER_SHARE));
        reasoner.decide_by_graphs(&turn(LATER_SHARE));
        runner.run(&board.while_undecided, || 1);
        runner.run(&board.deadline.within(FIRST_INPUTS_TIME), || 1);
        find_least(inquiry, &reasoner);
        runner.run(&board.deadline, || 1);
    });
}

fn find_invariants(inquiry: &Inquiry<'_>, deadline: &Deadline) {
    if !deadline.passed()
        && let Some(proof) =
            by_invariants(inquiry.theorem, Purpose::Verdict, &mut Vec::new(), deadline)
    {
        inquiry.board.proved(proof);
    }
}

fn probe_past_a_slow_program(inquiry: &Inquiry<'_>, deadline: &Deadline) {
    if !deadline.passed() {
        let work = |deadline: &Deadline| {
            Context::ask(deadline, || probe_against_a_formula(inquiry, deadline))
        };
        deadline.attempt("large inputs against a formula", work, |found| {
            found.map(|()| "found a difference")
        });
    }
}

fn find_least(inquiry: &Inquiry<'_>, reasoner: &Reasoner<'_>) {
    let board = inquiry.board;
    if board.best().is_some() && !board.deadline.passed() {
        let answer = |least: &Option<()>| least.map(|()| "finished");
        board
            .deadline
            .attempt("finding the least input", |_| reasoner.find_least(), answer);
    }
}

impl<'a> Runner<'a> {
    /// `None` if the first inputs settle the question.
    fn after_first_inputs(inquiry: &'a Inquiry<'a>) -> Option<Self> {
        let (board, mut sweep) = (inquiry.board, Sweep::new(inquiry));
        let work = |turn: &Deadline| {
            while sweep.advance(1) && sweep.agreed() < FIRST_INPUTS && !turn.passed() {}
        };
        let answer = |(): &()| board.best().map(|_| "found a difference");
        board
            .deadline
            .within(FIRST_INPUTS_TIME)
            .attempt("the first inputs", work, answer);
        (!board.deadline.passed()).then(|| Self {
            inquiry,
            sweep,
            probes: Probes::new(inquiry),
            tasks: [Task::Probe, Task::Advance, Task::Retry].map(|task| (task, Duration::ZERO)),
        })
    }

    /// Goes on until the deadline, or until no task has any work left.
    fn run(&mut self, deadline: &Deadline, cores: impl Fn() -> usize) {
        let board = self.inquiry.board;
        if !deadline.passed() {
            let work = |turn: &Deadline| {
                let mut started = Instant::now();
                while !turn.passed() && self.advance(cores()) {
                    if cores() == 0 {
                        thread::sleep(
                            (REST * started.elapsed())
                                .min(LONGEST_REST)
                                .min(turn.remaining()),
                        );
                    }
                    started = Instant::now();
                }
            };
            deadline.attempt("running inputs", work, |()| {
                board.best().map(|_| "has a difference")
            });
        }
    }

    /// Gives a turn to the task that has had the least time, of those that have work.
    fn advance(&mut self, cores: usize) -> bool {
        self.tasks.sort_by_key(|&(_, spent)| spent);
        let started = Instant::now();
        let worked = self.tasks.iter_mut().find(|(task, _)| match task {
            Task::Probe => self.probes.advance(),
            Task::Advance => self.sweep.advance(cores),
            Task::Retry => self.sweep.retry(cores.max(1)),
        });
        worked
            .map(|(_, spent)| *spent += started.elapsed())
            .is_some()
    }
}
