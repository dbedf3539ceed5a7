//! Runs Z3 on threads that can be abandoned, since it may overrun its own timeout by minutes.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::Duration;

use z3::ast::{Ast, Int};
use z3::{Context, FuncDecl, Model, Params, SatResult, Sort, Tactic};

use super::query::{Attempt, Query, Reply, Wanted};
use super::version;
use crate::limit::Deadline;

/// Z3 gives up on a query past this much memory, and refuses to allocate past twice as much.
const MAX_MEGABYTES: u32 = 512;
const STACK_BYTES: usize = 64 << 20;
/// How often a waiting caller looks whether its deadline was cancelled.
const POLL: Duration = Duration::from_millis(5);
/// How long Z3 has to honour its timeout before its thread is abandoned.
const GRACE: Duration = Duration::from_millis(10);

/// Starting Z3 costs more than most queries, so workers wait here between them.
static IDLE: Mutex<Vec<Worker>> = Mutex::new(Vec::new());

/// Returns by the deadline, whatever Z3 does.
pub(super) fn ask(query: Query, deadline: &Deadline) -> Reply {
    if deadline.passed() || !version().is_supported() {
        return Reply::Unknown;
    }
    let waiting = idle().pop();
    let Some(worker) = waiting.or_else(Worker::start) else {
        return Reply::Unknown;
    };
    let Some(reply) = worker.answer(query, deadline) else {
        return Reply::Unknown;
    };
    idle().push(worker);
    reply
}

fn idle() -> MutexGuard<'static, Vec<Worker>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Dropping it interrupts Z3, and its thread ends when Z3 notices.
struct Worker {
    queries: Sender<(Query, Duration)>,
    replies: Receiver<Reply>,
    _in_use: Sender<()>,
}

impl Worker {
    fn start() -> Option<Self> {
        let (queries, inbox) = mpsc::channel();
        let (outbox, replies) = mpsc::channel();
        let (_in_use, released) = mpsc::channel();
        let thread = thread::Builder::new()
            .name("z3".into())
            .stack_size(STACK_BYTES);
        thread.spawn(move || serve(inbox, &outbox, released)).ok()?;
        Some(Self {
            queries,
            replies,
            _in_use,
        })
    }

    fn answer(&self, query: Query, deadline: &Deadline) -> Option<Reply> {
        self.queries.send((query, deadline.remaining())).ok()?;
        while !deadline.passed() {
            match self.replies.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) => {}
                received => return received.ok(),
            }
        }
        self.replies.recv_timeout(GRACE).ok()
    }
}

fn serve(inbox: Receiver<(Query, Duration)>, outbox: &Sender<Reply>, released: Receiver<()>) {
    static CONFIGURED: Once = Once::new();
    CONFIGURED.call_once(|| {
        z3::set_global_param("memory_max_size", &(2 * MAX_MEGABYTES).to_string());
        z3::set_global_param("memory_high_watermark_mb", &MAX_MEGABYTES.to_string());
        z3::set_global_param("warning", "false");
        // Without this, Spacer times out on two ways of copying a number.
        z3::set_global_param("fp.spacer.global", "true");
    });
    let context = Context::thread_local();
    let handle = context.handle();
    thread::scope(|scope| {
        // If this thread cannot start, Z3's own timeout still ends the query.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            let _ = released.recv();
            handle.interrupt();
        });
        for (query, time) in inbox {
            let _ = outbox.send(solve(query, time).unwrap_or(Reply::Unknown));
        }
    });
}

fn solve(Query { script, wanted }: Query, time: Duration) -> Option<Reply> {
    let solver = match wanted {
        Wanted::Values(_) => general_solver(),
        Wanted::Relations(_) => z3::Solver::new_for_logic("HORN")?,
        Wanted::Core(attempt) => return find_core(script, attempt, time),
    };
    solver.set_params(&settings(time));
    solver.from_string(script);
    // Z3 reports a script that it could not read only by asserting none of it.
    solver.get_assertions().first()?;
    Some(match solver.check() {
        SatResult::Sat => Reply::Sat(read(&solver.get_model()?, &wanted)?),
        SatResult::Unsat => Reply::Unsat,
        SatResult::Unknown => Reply::Unknown,
    })
}

fn find_core(script: String, attempt: Attempt, time: Duration) -> Option<Reply> {
    // Taking the script in counts as work too.
    let reading = u32::try_from(script.len()).ok()?;
    let reader = Tactic::create_skip().solver();
    reader.from_string(script);
    let assertions = reader.get_assertions();
    assertions.first()?;
    let mut params = settings(time);
    params.set_bool("unsat_core", true);
    params.set_u32("rlimit", attempt.effort.saturating_add(reading));
    params.set_u32("random_seed", attempt.seed);
    if !attempt.multiplies {
        // Z3's older arithmetic is the quicker on small linear questions.
        params.set_u32("arith.solver", 2);
    }
    let solver = general_solver();
    solver.set_params(&params);
    Some(match solver.check_assumptions(&assertions) {
        SatResult::Unsat => {
            let core = solver.get_unsat_core();
            let places = core
                .iter()
                .filter_map(|needed| assertions.iter().position(|it| it.ast_eq(needed)));
            Reply::Core(places.collect())
        }
        SatResult::Sat => Reply::Sat(Vec::new()),
        SatResult::Unknown => Reply::Unknown,
    })
}

fn settings(time: Duration) -> Params {
    let mut params = Params::new();
    params.set_u32(
        "timeout",
        u32::try_from(time.as_millis() + 1).unwrap_or(u32::MAX),
    );
    // Otherwise Z3 catches Ctrl-C while it works, and only gives up the query.
    params.set_bool("ctrl_c", false);
    params
}

/// Z3's default solver spends several milliseconds choosing a strategy; this one takes under one.
fn general_solver() -> z3::Solver {
    let steps = ["propagate-values", "solve-eqs", "simplify", "smt"];
    let chain = |tactic: Tactic, step| tactic.and_then(&Tactic::new(step));
    steps
        .into_iter()
        .fold(Tactic::new("simplify"), chain)
        .solver()
}

fn read(model: &Model, wanted: &Wanted) -> Option<Vec<String>> {
    match wanted {
        Wanted::Values(names) => names
            .iter()
            .map(|name| {
                Some(
                    model
                        .eval(&Int::new_const(name.as_str()), true)?
                        .to_string(),
                )
            })
            .collect(),
        Wanted::Relations(relations) => relations
            .iter()
            .map(|(name, arity)| read_relation(model, name, *arity))
            .collect(),
        Wanted::Core(_) => Some(Vec::new()),
    }
}

fn read_relation(model: &Model, name: &str, arity: usize) -> Option<String> {
    let relation = FuncDecl::new(name, &vec![&Sort::int(); arity], &Sort::bool());
    let parameters: Vec<_> = (0..arity)
        .map(|i| Int::new_const(format!("a{i}")))
        .collect();
    let arguments: Vec<_> = parameters.iter().map(|p| p as &dyn Ast).collect();
    Some(model.eval(&relation.apply(&arguments), false)?.to_string())
}
