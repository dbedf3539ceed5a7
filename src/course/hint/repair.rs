//! The smallest change of one or two lines that makes a program right.
//!
//! Each change is made to the text and read again, so it means just what the student would get by
//! typing it. A few steps on known inputs rule out nearly all, and the rest are checked properly.

use std::cmp::Reverse;

use petgraph::algo::kosaraju_scc;
use petgraph::visit::{Dfs, Walker};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::edit::{Cost, Edit, SpliceKind, spliced};
use super::text::{Role, Text};
use super::{expressions, statements};
use crate::check::{CheckOptions, Value, Verdict, check};
use crate::course::samples::{Sample, brief, values};
use crate::course::{Exercise, Suspect};
use crate::ir::Operator::{Add, Div, Mul, Pow, Rem, Sub};
use crate::ir::{Cfg, Edge, Expr, Liveness, Op, Origin, Program, lower};
use crate::limit::Deadline;
use crate::run::{Engine, Limits, Stepper};
use crate::syntax::parse;

const MAX_TEXT_BYTES: usize = 20_000;
const MAX_STATEMENTS: usize = 200;

/// Every candidate is stepped through the first samples, for this many instructions each.
const QUICK_SAMPLES: usize = 16;
const QUICK_WORK: u64 = 1_500;
const MAX_SLOW_RUNS: usize = 3;

/// Changes up to these costs are tried in pairs: any two, and any that helps with any other.
const PAIRED_COST: Cost = 15;
const LEADING_COST: Cost = 20;
const LEADERS: usize = 8;

/// The share of the time left that checking one candidate may take.
const CHECK_SHARE: f64 = 0.35;
/// After a repair that only agrees, this many others are checked in the hope of a proof.
const LATER_CHECKS: usize = 2;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Repair {
    /// Those of the original that are changed or deleted, or before which one is inserted.
    pub lines: Vec<usize>,
    /// The whole text.
    pub program: String,
    /// Up to which it agrees, if it is not proved equivalent.
    bound: Option<String>,
    pub changes: Vec<Change>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Change {
    pub line: usize,
    /// `None` if the line stays, and the new ones come before it.
    pub old: Option<String>,
    pub new: Vec<String>,
}

struct Search<'a> {
    exercise: &'a Exercise,
    suspect: &'a Suspect<'a>,
    text: &'a Text<'a>,
    samples: Vec<Sample>,
    /// Whether the student's program ends soon on each of them.
    is_brief: Vec<bool>,
    /// The one that last ruled out a candidate comes first.
    quick: Vec<Sample>,
    /// Where the program or an earlier candidate is known to be wrong.
    counterexamples: Vec<Sample>,
    useful: usize,
    deadline: &'a Deadline,
}

impl Repair {
    /// Each sample comes with what the program gives there, if its run is brief.
    pub(super) fn find(
        exercise: &Exercise,
        suspect: &Suspect<'_>,
        samples: Vec<(Sample, Option<Value>)>,
        counterexample: Option<Sample>,
        deadline: &Deadline,
    ) -> Option<Self> {
        (suspect.cfg.sources.first()?.text.len() <= MAX_TEXT_BYTES).then_some(())?;
        let text = &Text::new(suspect.cfg, exercise.arity());
        (text
            .lines
            .iter()
            .filter(|it| !it.symbols.is_empty())
            .count()
            <= MAX_STATEMENTS)
            .then_some(())?;
        let (samples, is_brief): (Vec<_>, _) = samples
            .into_iter()
            .map(|(sample, got)| (sample, got.is_some()))
            .unzip();
        let later = samples
            .iter()
            .skip(QUICK_SAMPLES)
            .step_by(7)
            .take(QUICK_SAMPLES / 4);
        let first = samples.iter().take(QUICK_SAMPLES).chain(later);
        let mut search = Search {
            exercise,
            suspect,
            text,
            quick: counterexample.iter().chain(first).cloned().collect(),
            counterexamples: counterexample.into_iter().collect(),
            samples,
            is_brief,
            useful: useful_assignments(suspect.cfg),
            deadline,
        };
        let singles = singles(text);
        search.best_of(singles.iter().cloned()).or_else(|| {
            let leaders = search.leaders(&singles);
            search.best_of(pairs(&singles, &leaders))
        })
    }

    pub fn verdict(&self) -> Verdict {
        if self.bound.is_some() {
            Verdict::Agree
        } else {
            Verdict::Equivalent
        }
    }

    pub fn in_words(&self, with_fix: bool) -> String {
        let place = |it: &Change| match it.old {
            Some(_) => format!("line {}", it.line),
            None => format!("what comes before line {}", it.line),
        };
        let places: Vec<_> = self.changes.iter().map(place).collect();
        let result = match &self.bound {
            Some(bound) => format!("right on the inputs up to {bound}"),
            None => "right, and that is proved".to_owned(),
        };
        let differences = if with_fix {
            self.differences()
        } else {
            String::new()
        };
        format!(
            "Look at {}: a small change there makes it {result}.\n{differences}",
            places.join(" and ")
        )
    }

    /// Each line that goes and each that comes, after its number.
    pub fn differences(&self) -> String {
        let lines = self.changes.iter().flat_map(|Change { line, old, new }| {
            let signed = old
                .iter()
                .map(|it| ('-', it))
                .chain(new.iter().map(|it| ('+', it)));
            signed.map(move |(sign, text)| format!("  {line:>3} {sign} {text}\n"))
        });
        lines.collect()
    }
}

/// The likeliest first.
fn singles(text: &Text<'_>) -> Vec<Edit> {
    let (mut edits, mut seen) = (Vec::new(), FxHashSet::default());
    expressions::add_edits(text, &mut edits);
    statements::add_edits(text, &mut edits);
    edits.sort_by_key(|it| it.cost);
    edits.retain(|it| seen.insert(it.splices.clone()));
    edits
}

/// Two changes in one line, then each leader with any other, then any two that are small.
fn pairs<'a>(singles: &'a [Edit], leaders: &'a [&Edit]) -> impl Iterator<Item = Edit> + 'a {
    let small = &singles[..singles.partition_point(|it| it.cost <= PAIRED_COST)];
    let small_pairs = move |in_one_line: bool| {
        let pairs = small
            .iter()
            .enumerate()
            .flat_map(|(place, later)| small[..place].iter().map(move |it| (it, later)));
        pairs.filter(move |(a, b)| (a.splices[0].line == b.splices[0].line) == in_one_line)
    };
    let led = |others: &'a [Edit]| {
        leaders
            .iter()
            .flat_map(move |&leader| others.iter().map(move |it| (leader, it)))
    };
    let (likely, unlikely) =
        singles.split_at(singles.partition_point(|it| it.cost <= LEADING_COST));
    let all = small_pairs(true)
        .chain(led(likely))
        .chain(small_pairs(false))
        .chain(led(unlikely));
    all.filter_map(|(a, b)| a.and(b))
}

/// How many assignments can affect the result. A change that leaves most of them idle is no repair
/// of the student's algorithm, but another program.
fn useful_assignments(cfg: &Cfg) -> usize {
    let (mut pending, mut reached, mut count) = (vec![cfg.main], FxHashSet::default(), 0);
    while let Some(id) = pending.pop() {
        let routine = &cfg[id];
        if routine.signature.origin == Origin::Prelude || !reached.insert(id) {
            continue;
        }
        let liveness = Liveness::dropping(routine, |_| true);
        for node in Dfs::new(&*routine.graph, routine.entry).iter(&*routine.graph) {
            let op = &routine.graph[node].op;
            if let Op::Assign(var, _) = op {
                if !liveness.is_live(routine.successor(node, Edge::Next), *var) {
                    continue;
                }
                count += 1;
            }
            pending.extend(op.expr().into_iter().flat_map(Expr::callees));
        }
    }
    count
}

/// Whether a loop builds on what its earlier passes have done.
fn accumulates(cfg: &Cfg) -> bool {
    let mut own = cfg
        .routines
        .iter()
        .filter(|it| it.signature.origin != Origin::Prelude);
    own.any(|routine| {
        kosaraju_scc(&*routine.graph)
            .iter()
            .filter(|nodes| nodes.len() > 1)
            .any(|nodes| {
                let ops = || nodes.iter().map(|&it| &routine.graph[it].op);
                let is_assigned = |part: &Expr| {
                    ops().any(|it| matches!((it, part), (Op::Assign(a, _), Expr::Var(b)) if a == b))
                };
                ops()
                    .filter_map(Op::expr)
                    .flat_map(Expr::parts)
                    .any(is_assigned)
            })
    })
}

impl Search<'_> {
    /// Whether an operator that the student never used now does the work of the student's loop.
    fn gives_the_answer_away(&self, edit: &Edit, cfg: &Cfg) -> bool {
        let is_new = |operator| {
            self.text.spellings(Role::Operator(operator)).is_empty()
                && edit
                    .splices
                    .iter()
                    .any(|it| it.text.contains(self.text.operator(operator)))
        };
        [Add, Sub, Mul, Div, Rem, Pow].into_iter().any(is_new)
            && accumulates(self.suspect.cfg)
            && !accumulates(cfg)
    }

    fn best_of(&mut self, edits: impl Iterator<Item = Edit>) -> Option<Repair> {
        let (mut agreeing, mut later_checks) = (None, 0);
        for edit in edits.take_while(|_| !self.deadline.passed()) {
            let Some(cfg) = self.candidate(&edit) else {
                continue;
            };
            let Some(is_seen_mended) = self.passes_all_samples(&cfg) else {
                continue;
            };
            let options = CheckOptions {
                wants_least: false,
                ..self
                    .exercise
                    .question_until(&self.deadline.share(CHECK_SHARE))
            };
            let report = check(&self.exercise.reference, &cfg, &options);
            let repair = || self.repair(&edit, report.bound.as_ref().map(ToString::to_string));
            match (report.verdict, &report.counterexample) {
                (Verdict::Equivalent, _) => return Some(repair()),
                (Verdict::Agree, _) if options.bound.is_some() => return Some(repair()),
                (Verdict::Agree, _) if is_seen_mended && agreeing.is_none() => {
                    agreeing = Some(repair())
                }
                (_, Some(found)) if found.oracles.is_empty() => {
                    self.counterexamples.push(Sample {
                        inputs: found.inputs.clone(),
                        expected: found.left.clone(),
                    });
                }
                _ if agreeing.is_some() => later_checks += 1,
                _ => {}
            }
            if later_checks == LATER_CHECKS {
                break;
            }
        }
        agreeing
    }

    fn read(&self, edit: &Edit) -> Option<Program> {
        let Suspect {
            cfg,
            options,
            files,
        } = self.suspect;
        Some(
            parse(
                &cfg.sources[0].name,
                &edit.applied_to(self.text.whole),
                options,
                *files,
            )
            .ok()?
            .program,
        )
    }

    /// The edited program, if it may be a repair and its first steps do not rule it out.
    fn candidate(&mut self, edit: &Edit) -> Option<Cfg> {
        let program = self.read(edit)?;
        let cfg = lower(&program);
        let (mut passed, mut slow) = (0, 0);
        for place in 0..self.quick.len() {
            match self.steps_to_expected(&cfg, &self.quick[place]) {
                Some(true) => passed += 1,
                Some(false) => {
                    self.quick[..=place].rotate_right(1);
                    return None;
                }
                None if slow == MAX_SLOW_RUNS => break,
                None => slow += 1,
            }
        }
        let [added, removed] =
            [SpliceKind::Insertion, SpliceKind::Deletion].map(|it| edit.count(it));
        let is_fit = (passed > 0 || self.quick.is_empty())
            && useful_assignments(&cfg) + removed + self.useful / 3 >= self.useful + added
            && !self.gives_the_answer_away(edit, &cfg)
            && cfg.arity() <= self.exercise.arity().max(self.suspect.cfg.arity())
            && self
                .exercise
                .restrictions
                .enforce(&program, self.deadline)
                .is_ok();
        is_fit.then_some(cfg)
    }

    /// `None` if the run is too long to tell.
    fn steps_to_expected(&self, cfg: &Cfg, sample: &Sample) -> Option<bool> {
        let limits = brief(self.deadline).with_max_work(QUICK_WORK);
        match Value::try_from(Stepper::new(cfg, &sample.inputs, &limits).run().outcome) {
            Ok(value) => Some(value == sample.expected),
            Err(_) => (sample.expected == Value::Undefined).then_some(true),
        }
    }

    /// `None` if the engine shows it wrong, or much slower than the original. Otherwise, whether it
    /// was seen to be right on every counterexample.
    fn passes_all_samples(&self, cfg: &Cfg) -> Option<bool> {
        let (engine, mut slower) = (Engine::new(cfg), 0);
        let found = values(&engine, &self.samples, self.deadline);
        for (place, (value, sample)) in found.zip(&self.samples).enumerate() {
            match value {
                Some(value) => (value == sample.expected).then_some(())?,
                None => slower += usize::from(self.is_brief[place] && place < QUICK_SAMPLES / 4),
            }
            (slower == 0).then_some(())?;
        }
        self.counterexamples
            .iter()
            .try_fold(true, |all_seen, sample| {
                let limits = Limits::until(self.deadline.share(0.03));
                match Value::try_from(engine.run(&sample.inputs, &limits).outcome) {
                    Ok(value) => (value == sample.expected).then_some(all_seen),
                    Err(_) => Some(false),
                }
            })
    }

    /// The changes that by themselves make the most samples right.
    fn leaders<'e>(&self, singles: &'e [Edit]) -> Vec<&'e Edit> {
        let score = |edit: &'e Edit| {
            let cfg = lower(&self.read(edit)?);
            let results = self
                .quick
                .iter()
                .map(|sample| self.steps_to_expected(&cfg, sample));
            let until_slow = results.scan(0, |slow, result| {
                *slow += usize::from(result.is_none());
                (*slow <= MAX_SLOW_RUNS).then_some(result)
            });
            Some((until_slow.filter(|it| *it == Some(true)).count(), edit))
        };
        let likely = singles
            .iter()
            .take_while(|it| it.cost <= LEADING_COST && !self.deadline.passed());
        let mut scored: Vec<_> = likely.filter_map(score).collect();
        scored.sort_by_key(|&(score, _)| Reverse(score));
        scored
            .into_iter()
            .take(LEADERS)
            .map(|(_, edit)| edit)
            .collect()
    }

    fn repair(&self, edit: &Edit, bound: Option<String>) -> Repair {
        let whole = self.text.whole;
        let change = |&line: &usize| {
            let range = self
                .text
                .lines
                .get(line - 1)
                .map_or(whole.len()..whole.len(), |it| it.range.clone());
            let (old, new) = (
                &whole[range.clone()],
                spliced(
                    whole,
                    range,
                    edit.splices.iter().filter(|it| it.line == line),
                ),
            );
            let inserted = new.strip_suffix(old).filter(|it| it.ends_with('\n'));
            let written = inserted
                .unwrap_or(&new)
                .lines()
                .filter(|it| !it.trim().is_empty());
            Change {
                line,
                old: inserted.is_none().then(|| old.trim_end().to_owned()),
                new: written.map(|it| it.trim_end().to_owned()).collect(),
            }
        };
        let lines = edit.lines();
        Repair {
            changes: lines.iter().map(change).collect(),
            lines,
            program: edit.applied_to(whole),
            bound,
        }
    }
}
