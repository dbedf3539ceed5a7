//! Checks programs against random changes of themselves, and holds each verdict against the
//! reference stepper. `SIMEQ_MUTANTS` and `SIMEQ_SEED` choose how many, and which.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;
use std::{env, fs};

use num_bigint::BigUint;
use quickcheck::Gen;

use crate::check::{CheckOptions, Domain, Point, Report, Value, Verdict, check};
use crate::ir::{Cfg, Edge, Expr, Language, Node, NodeId, Op, Operator, Origin, Routine, Var};
use crate::kernel::{Theorem, verify};
use crate::limit::Deadline;
use crate::prove::{Purpose, prove};
use crate::run::{Limits, Stepper};
use crate::syntax::{NoFiles, ReadOptions, parse};
use crate::testing::graph;
use crate::testing::random::{any, below, seeded};

const CHECK_TIME: Duration = Duration::from_millis(150);
const STEPPER_WORK: u64 = 4000;
const STEPPER_TIME: Duration = Duration::from_millis(50);
const CONFIRMED_POINTS: usize = 45;

struct Mutant {
    cfg: Cfg,
    kind: &'static str,
    change: String,
    /// The one value of the first input at which it was made to differ.
    needle: Option<BigUint>,
}

#[test]
fn the_stepper_confirms_every_verdict() {
    let setting = |name, default| env::var(name).map_or(default, |value| value.parse().unwrap());
    let (count, seed) = (setting("SIMEQ_MUTANTS", 150), setting("SIMEQ_SEED", 1));
    let (corpus, mut tally) = (corpus(), BTreeMap::<_, u64>::new());
    for number in 0..count {
        let g = &mut seeded(seed * 1_000_003 + number);
        let text = if number % 4 == 0 {
            g.choose(&corpus).unwrap().clone()
        } else {
            any(g)
        };
        let original = graph(&text);
        let mutant = mutate(&original, g);
        let bound =
            [None, None, None, Some(3u8.into()), Some(u64::MAX.into())][below(g, 5)].clone();
        let options = CheckOptions {
            bound,
            arity: Some(2),
            timeout: CHECK_TIME,
            ..CheckOptions::default()
        };
        let report = check(&original, &mutant.cfg, &options);
        if let Some(point) = contradiction(&original, &mutant, &report) {
            panic!(
                "mutant {number} at {point}: {report:#?}\n{}\n{text}",
                mutant.change
            );
        }
        *tally
            .entry(format!("{}, {}", mutant.kind, report.verdict))
            .or_default() += 1;
    }
    tally
        .iter()
        .for_each(|(name, times)| println!("tally {name}: {times}"));
    for name in [
        "edited, equivalent",
        "edited, different",
        "huge input, different",
        "halting, different",
    ] {
        assert!(tally.contains_key(name), "no mutant was {name}");
    }
}

/// Each right answer's certificate is tried on mutants of that answer, half of them wrong only at
/// one input. Each mutant is also checked against the reference.
#[test]
fn the_kernel_accepts_no_mutant_that_differs() {
    let setting = |name, default| env::var(name).map_or(default, |value| value.parse().unwrap());
    let (count, seed) = (setting("SIMEQ_MUTANTS", 200), setting("SIMEQ_SEED", 1));
    let (mut answers, g) = (homework(), &mut seeded(seed));
    // The usual run is short, and takes answers that are soon proved.
    answers
        .retain(|(name, ..)| count > 1_000 || ["gcd", "isqrt"].iter().any(|it| name.contains(it)));
    let within = |seconds| Deadline::after(Duration::from_secs_f64(seconds));
    let proved = answers.iter().filter_map(|(name, reference, answer)| {
        let theorem =
            Theorem::on_all_inputs([reference, answer], reference.arity().max(answer.arity()));
        let patience = if count > 1_000 { 3.0 } else { 60.0 };
        Some((
            name,
            theorem,
            prove(
                theorem,
                Purpose::Verdict,
                &mut Vec::new(),
                &within(patience),
            )?
            .certificate,
        ))
    });
    let (proved, mut tally) = (proved.collect::<Vec<_>>(), BTreeMap::<_, u64>::new());
    let mut verdicts = BTreeMap::<_, u64>::new();
    for (number, (name, theorem, certificate)) in (0..count).zip(proved.iter().cycle()) {
        let [reference, answer] = theorem.programs;
        let is_hidden = below(g, 2) == 0;
        let mutant = std::iter::repeat_with(|| mutate(answer, g))
            .find(|it| it.needle.is_some() == is_hidden)
            .unwrap();
        let theorem = Theorem {
            programs: [reference, &mutant.cfg],
            ..*theorem
        };
        // A few get the time that a new certificate takes.
        let timeout = if number % 40 == 0 {
            3 * CHECK_TIME
        } else {
            CHECK_TIME / 6
        };
        let options = CheckOptions {
            arity: Some(theorem.arity),
            timeout,
            ..CheckOptions::default()
        };
        let report = check(reference, &mutant.cfg, &options);
        let is_proved = report.verdict == Verdict::Equivalent;
        let false_at = contradiction(reference, &mutant, &report);
        assert!(
            false_at.is_none() && !(is_hidden && is_proved),
            "{name}: {}: {report:#?}",
            mutant.change
        );
        *verdicts.entry(report.verdict.to_string()).or_default() += 1;
        let is_accepted = is_proved || verify(theorem, certificate, &within(0.05)).is_ok();
        if is_accepted {
            let points = Domain {
                positions: (0..theorem.arity).collect(),
                bound: None,
            }
            .points();
            let differs = |point: &Point| matches!(theorem.programs.map(|cfg| stepped(cfg, point)), [Some(left), Some(right)] if left != right);
            assert!(
                !is_hidden && !points.take(CONFIRMED_POINTS).any(|point| differs(&point)),
                "{name}: {}",
                mutant.change
            );
        }
        *tally
            .entry(format!(
                "{}, {}",
                mutant.kind,
                if is_accepted { "accepted" } else { "refused" }
            ))
            .or_default() += 1;
    }
    println!("tally certificates: {}", proved.len());
    tally
        .iter()
        .chain(&verdicts)
        .for_each(|(name, times)| println!("tally {name}: {times}"));
    assert_eq!(tally.len(), 4, "{tally:?}");
}

/// Each right answer of the benchmark's exercises, after its name and its reference.
fn homework() -> Vec<(String, Cfg, Cfg)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("benchmarks/homework");
    let text = |path: &str| fs::read_to_string(root.join(path)).unwrap();
    let table = text("homework.tsv");
    let rows = table
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>())
        .filter(|row| row[3] == "equivalent");
    let read = |path: String| graph(&text(&path));
    rows.map(|row| {
        (
            row[..2].join("/"),
            read(format!("{}/reference.pr", row[0])),
            read(row[..2].join("/")),
        )
    })
    .collect()
}

/// A point where the stepper shows the report to be wrong.
fn contradiction(original: &Cfg, mutant: &Mutant, report: &Report) -> Option<Point> {
    let values = |point: &Point| [original, &mutant.cfg].map(|cfg| stepped(cfg, point));
    let example = report
        .counterexample
        .as_ref()
        .map(|found| (Point(found.inputs.clone()), found));
    if let Some((point, found)) = &example {
        let mut results = values(point).into_iter().zip([&found.left, &found.right]);
        if found.left == found.right
            || results.any(|(got, told)| got.is_some_and(|got| got != *told))
        {
            return Some(point.clone());
        }
    }
    let asked = Domain {
        positions: (0..report.arity).collect(),
        bound: report.covered.clone().or(report.bound.clone()),
    };
    let is_said_to_agree = |point: &Point| {
        asked.contains(point)
            && match &example {
                Some((least, found)) => found.least && point < least,
                None => report.verdict != Verdict::Unknown || report.covered.is_some(),
            }
    };
    let needles = mutant.needle.iter().flat_map(|x| {
        (0..3u8).map(|y| {
            Point(
                [x.clone()]
                    .into_iter()
                    .chain(vec![y.into(); report.arity - 1])
                    .collect(),
            )
        })
    });
    let points = asked.points().take(CONFIRMED_POINTS).chain(needles);
    points
        .filter(is_said_to_agree)
        .find(|point| match values(point) {
            [Some(left), Some(right)] => left != right,
            // Too far for the stepper, but a LOOP program halts, and at its needle the mutant differs.
            _ => {
                mutant.needle.as_ref() == Some(&point.0[0])
                    && matches!(original.language, Language::Loop | Language::Pr)
            }
        })
}

pub(in crate::check) fn stepped(cfg: &Cfg, point: &Point) -> Option<Value> {
    let limits = Limits::until(Deadline::after(STEPPER_TIME)).with_max_work(STEPPER_WORK);
    Stepper::new(cfg, &point.0, &limits)
        .run()
        .outcome
        .try_into()
        .ok()
}

/// The corpus programs that stand alone.
fn corpus() -> Vec<String> {
    let entries = |folder: &Path| {
        fs::read_dir(folder)
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path())
    };
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpora");
    let mut paths: Vec<_> = entries(&root).flat_map(|folder| entries(&folder)).collect();
    paths.sort();
    let texts = paths.iter().map(|path| fs::read_to_string(path).unwrap());
    texts
        .filter(|text| parse("corpus", text, &ReadOptions::default(), &NoFiles).is_ok())
        .collect()
}

fn mutate(original: &Cfg, g: &mut Gen) -> Mutant {
    let mut cfg = original.clone();
    let main = cfg.main.index();
    let first_input = cfg.main().signature.inputs.first().copied().flatten();
    let huge = BigUint::from(1_000_003u32).pow(1 + below(g, 4) as u32) + below(g, 1000);
    let (kind, needle) = match below(g, 8) {
        0 => ("huge input", huge),
        1 => ("halting", [huge, below(g, 50).into()][below(g, 2)].clone()),
        _ => ("edited", BigUint::ZERO),
    };
    let mutant = match first_input.filter(|_| kind != "edited") {
        Some(input) => {
            plant_needle(&mut cfg.routines[main], input, &needle, kind == "halting");
            cfg.language = Language::While;
            Mutant {
                cfg,
                kind,
                change: format!("{kind} at {needle}"),
                needle: Some(needle),
            }
        }
        None => {
            let change = edit(&mut cfg, g);
            Mutant {
                cfg,
                kind: "edited",
                change,
                needle: None,
            }
        }
    };
    crate::ir::verify(&mutant.cfg).unwrap();
    mutant
}

/// Where the input starts as `needle`, the result becomes 1 more, or the routine never ends.
fn plant_needle(routine: &mut Routine, input: Var, needle: &BigUint, diverges: bool) {
    let mut add = |op| {
        let exit = routine.graph[routine.exit].clone();
        routine.graph.add_node(Node { op, ..exit })
    };
    let (flag, output) = (
        Var(routine.signature.variables.len() as u32),
        routine.signature.output,
    );
    let is_needle = Expr::binary(Operator::Eq, Expr::Var(input), Expr::Number(needle.clone()));
    let (entry, exit, last) = (
        add(Op::Assign(flag, is_needle)),
        add(Op::Exit),
        routine.exit,
    );
    routine.signature.variables.push("needle".to_owned());
    let graph = &mut routine.graph;
    graph.add_edge(entry, routine.entry, Edge::Next);
    if diverges {
        graph[last].op = Op::Branch(Expr::Var(flag));
        graph.add_edge(last, last, Edge::True);
        graph.add_edge(last, exit, Edge::False);
    } else {
        graph[last].op = Op::Assign(
            output,
            Expr::binary(Operator::Add, Expr::Var(output), Expr::Var(flag)),
        );
        graph.add_edge(last, exit, Edge::Next);
    }
    (routine.entry, routine.exit) = (entry, exit);
}

/// Changes one expression of the program's own text, and says how.
pub(in crate::check) fn edit(cfg: &mut Cfg, g: &mut Gen) -> String {
    let own = cfg
        .routines
        .iter()
        .enumerate()
        .filter(|(_, r)| r.signature.origin != Origin::Prelude);
    let places: Vec<(usize, NodeId)> = own
        .flat_map(|(index, routine)| {
            let nodes = routine.graph.node_indices();
            nodes
                .filter(|&node| routine.graph[node].op.expr().is_some())
                .map(move |node| (index, node))
        })
        .collect();
    let Some(&(index, node)) = g.choose(&places) else {
        return "nothing".to_owned();
    };
    let graph = &mut cfg.routines[index].graph;
    let exprs = graph.node_weights().filter_map(|node| node.op.expr());
    let variables: Vec<_> = exprs.flat_map(Expr::variables).collect();
    let before = graph[node].op.clone();
    if let Op::Assign(_, expr) | Op::Branch(expr) | Op::LoopStart { count: expr, .. } =
        &mut graph[node].op
    {
        edit_expr(expr, &variables, g);
    }
    format!(
        "in routine {index} at {node:?}: {before:?} became {:?}",
        graph[node].op
    )
}

fn edit_expr(expr: &mut Expr, variables: &[Var], g: &mut Gen) {
    use Operator::*;
    let with = |operator, expr: &Expr, number: usize| {
        Expr::binary(operator, expr.clone(), Expr::number(number))
    };
    match (below(g, 9), &mut *expr) {
        (0..=2, Expr::Binary(_, left, right)) => {
            edit_expr(if below(g, 2) == 0 { left } else { right }, variables, g)
        }
        (0..=3, Expr::Call(_, arguments)) if !arguments.is_empty() => {
            let index = below(g, arguments.len());
            edit_expr(&mut arguments[index], variables, g);
        }
        (3, Expr::Binary(operator, ..)) => {
            *operator = *g
                .choose(&[Add, Sub, Mul, Div, Rem, Eq, Ne, Lt, Le, Gt])
                .unwrap()
        }
        (4, Expr::Binary(_, left, right)) => std::mem::swap(left, right),
        (0..=4, Expr::Var(var)) => *var = *g.choose(variables).unwrap(),
        (0..=4, _) => *expr = Expr::number(below(g, 4)),
        // These keep the value: always, except at 0, and except when it is large.
        (5, _) => *expr = with(Div, &with(Add, &with(Mul, expr, 2), 1), 2),
        (6, _) => *expr = with(Add, &with(Sub, expr, 1), 1),
        (7, _) => *expr = with(Rem, expr, [7, 1000, 1 << 31][below(g, 3)]),
        _ => *expr = with([Add, Sub][below(g, 2)], expr, 1),
    }
}
