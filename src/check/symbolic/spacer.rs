//! The last resort: the graphs as Horn clauses, whose invariants show that two runs that both
//! halt give the same value. That they halt together is proved apart from this.

use rustc_hash::FxHashMap;

use super::state::{self, State};
use super::{Reasoner, Summarised};
use crate::check::proof::{Attempt, prove};
use crate::ir::{Cfg, FunctionId, NodeId};
use crate::limit::{Deadline, Limit};
use crate::smt::{Application, Clause};
use crate::summary::FunctionSummary;
use crate::term::{Cond, Symbol, Term};

const MAX_NODES: usize = 2000;
/// Every relation has a place for each argument.
const MAX_ARGUMENTS: usize = 2000;
const HALTING_SHARE: f64 = 0.4;

/// Where a relation holds. At an exit it relates the arguments to the result, and at a loop's
/// header, to the live variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    side: usize,
    function: FunctionId,
    node: NodeId,
}

struct Writer<'a, 'cfg> {
    sides: &'a [Summarised<'cfg>; 2],
    relations: FxHashMap<Place, usize>,
    /// The entries and headers whose paths are still to be written.
    pending: Vec<(Place, Start)>,
    clauses: Vec<Clause>,
    nodes: usize,
}

#[derive(Clone, Copy)]
enum Start {
    Entry,
    Header,
}

/// A path that has come as far as `node`.
struct Path {
    node: NodeId,
    state: State,
    premises: Vec<Application>,
}

impl Reasoner<'_> {
    pub fn by_spacer(&self, deadline: &Deadline) -> Option<String> {
        let is_narrow = |cfg: &&Cfg| cfg.main().signature.inputs.len() <= MAX_ARGUMENTS;
        let is_proved = self.has_unsolved_loops()
            && self.inquiry.programs.iter().all(is_narrow)
            && !deadline.passed()
            && self.halt_together(&deadline.share(HALTING_SHARE))
            && self.agree_where_both_halt(deadline);
        let method = "by loop invariants that Z3's Spacer found and that were checked again, with halting proved separately";
        is_proved.then(|| method.to_owned())
    }

    pub fn agree_where_both_halt(&self, deadline: &Deadline) -> bool {
        let clauses = self.clauses();
        clauses.is_ok_and(|clauses| self.inquiry.solver.finds_invariants(&clauses, deadline))
    }

    fn halt_together(&self, deadline: &Deadline) -> bool {
        let Some(summaries) = self.summaries.clone() else {
            return false;
        };
        let [left, right] = summaries.map(|summary| FunctionSummary {
            value: Term::zero(),
            ..summary
        });
        let attempt = prove(
            &left,
            &right,
            &self.inquiry.within_bound().and(&self.admitted),
            self.inquiry.solver,
            deadline,
        );
        matches!(attempt, Attempt::Proved(_))
    }

    fn clauses(&self) -> Result<Vec<Clause>, Limit> {
        let mut writer = Writer {
            sides: &self.sides,
            relations: FxHashMap::default(),
            pending: Vec::new(),
            clauses: Vec::new(),
            nodes: 0,
        };
        let (mut premises, mut guard) =
            (Vec::new(), self.inquiry.within_bound().and(&self.admitted));
        let [left, right] = [0, 1].map(|side| {
            let cfg = self.sides[side].cfg;
            writer.call(
                side,
                cfg.main,
                state::inputs(cfg.main()),
                &mut guard,
                &mut premises,
            )
        });
        let conditions = vec![guard, !Cond::equal(&left, &right)];
        writer.clauses.push(Clause {
            premises,
            conditions,
            conclusion: None,
        });
        while let Some((place, start)) = writer.pending.pop() {
            writer.write_paths(place, start)?;
        }
        Ok(writer.clauses)
    }
}

impl Writer<'_, '_> {
    fn call(
        &mut self,
        side: usize,
        function: FunctionId,
        mut arguments: Vec<Term>,
        guard: &mut Cond,
        premises: &mut Vec<Application>,
    ) -> Term {
        let routine = &self.sides[side].cfg[function];
        if let Some(summary) = self.sides[side].closed_form(function) {
            return state::call_summary(routine, &summary, arguments, guard);
        }
        let result = Term::from(Symbol::fresh());
        arguments.resize(routine.signature.inputs.len(), Term::zero());
        arguments.push(result.clone());
        let exit = Place {
            side,
            function,
            node: routine.exit,
        };
        let relation = self.relation(
            exit,
            (
                Place {
                    node: routine.entry,
                    ..exit
                },
                Start::Entry,
            ),
        );
        premises.push(Application {
            relation,
            arguments,
        });
        result
    }

    /// The relation's number. On first use, the paths that are needed with it are noted.
    fn relation(&mut self, place: Place, needed: (Place, Start)) -> usize {
        let next = self.relations.len();
        *self.relations.entry(place).or_insert_with(|| {
            self.pending.push(needed);
            next
        })
    }

    /// What the relation at a header or an exit says of a state.
    fn application(&mut self, place: Place, state: &State) -> Application {
        let summarised = &self.sides[place.side];
        let routine = &summarised.cfg[place.function];
        let mut arguments = state::inputs(routine);
        if place.node == routine.exit {
            arguments.push(state.result(routine));
        } else {
            let live = summarised
                .shape(place.function)
                .liveness
                .live_at(place.node);
            arguments.extend(live.map(|var| state.values[var.index()].clone()));
        }
        Application {
            relation: self.relation(place, (place, Start::Header)),
            arguments,
        }
    }

    /// Writes a clause for each path from `from` to the next place with a relation.
    fn write_paths(&mut self, from: Place, start: Start) -> Result<(), Limit> {
        let routine = &self.sides[from.side].cfg[from.function];
        let mut state = State::on_entry(routine, &state::inputs(routine), Cond::always());
        let mut paths = match start {
            Start::Entry => vec![Path {
                node: from.node,
                state,
                premises: Vec::new(),
            }],
            Start::Header => {
                state.values.fill_with(|| Symbol::fresh().into());
                let premises = vec![self.application(from, &state)];
                self.extend(
                    from,
                    Path {
                        node: from.node,
                        state,
                        premises,
                    },
                )?
            }
        };
        let summarised = &self.sides[from.side];
        while let Some(mut path) = paths.pop() {
            if let Some(summary) = summarised.shortcut(from.function, path.node) {
                path.state.skip_loop(&summary);
            } else if path.node == routine.exit
                || summarised.shape(from.function).forest.is_header(path.node)
            {
                let conclusion = Some(self.application(
                    Place {
                        node: path.node,
                        ..from
                    },
                    &path.state,
                ));
                self.clauses.push(Clause {
                    premises: path.premises,
                    conditions: vec![path.state.guard],
                    conclusion,
                });
                continue;
            }
            paths.extend(self.extend(from, path)?);
        }
        Ok(())
    }

    /// The paths that are one node longer.
    fn extend(
        &mut self,
        Place { side, function, .. }: Place,
        path: Path,
    ) -> Result<Vec<Path>, Limit> {
        self.nodes += 1;
        if self.nodes > MAX_NODES {
            return Err(Limit::Size);
        }
        let (
            summarised,
            Path {
                node,
                state,
                mut premises,
            },
        ) = (&self.sides[side], path);
        let calls = &mut |callee, arguments, guard: &mut Cond| {
            Ok(self.call(side, callee, arguments, guard, &mut premises))
        };
        let mut next = state.execute(&summarised.cfg[function], node, calls)?;
        next.retain(|(next, _)| !summarised.repeats_skipped_loop(function, node, *next));
        Ok(next
            .into_iter()
            .map(|(node, state)| Path {
                node,
                state,
                premises: premises.clone(),
            })
            .collect())
    }
}
