//! One attempt at a proof: which routines get a formula, and what is guessed of each loop.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::candidates::{Goal, Guesser, Setting};
use super::discharge::Discharger;
use super::evaluate::Evaluator;
use super::forms::{Forms, LoopForms};
use super::hints::{Hint, Offer, Warning};
use super::ranking::{bounded, rankings};
use super::table::Table;
use super::tidy;
use super::traces::{Arrival, Traces};
use super::{Conjecture, Purpose, constants};
use crate::ir::{Expr, Liveness, LoopForest, Op, Operator, Var};
use crate::kernel::{
    Certificate, Claim, Contract, DutyKind, Function, Head, LoopClaims, LoopId, Math, RoutineId,
    Side, Symbol, Theorem,
};
use crate::limit::Deadline;

/// The share of the time left that may go to making a proof shorter.
const SHORTENING_SHARE: f64 = 0.4;
const GUESSING_SHARE: f64 = 0.15;
/// A run on inputs that add up to no more than this is taken to be endless if it is long.
const SURELY_QUICK: u64 = 12;

pub(super) struct Plan<'a> {
    theorem: Theorem<'a>,
    certificate: Certificate,
    forms: Forms,
    /// What both programs are thought to compute.
    goal: Option<Math>,
    /// Where both are thought to halt, if not everywhere.
    halts_if: Option<Math>,
    constants: Vec<u64>,
    purpose: Purpose,
}

impl<'a> Plan<'a> {
    /// The program with the plainer formula leads, then the other, and then neither.
    pub fn in_order(
        theorem: Theorem<'a>,
        routines: &[RoutineId],
        hints: &[Hint],
        purpose: Purpose,
    ) -> Vec<Self> {
        let led = Side::BOTH
            .into_iter()
            .map(|side| Self::new(theorem, routines, Some(side), hints, purpose));
        let mut plans: Vec<_> = led.filter(|plan| plan.goal.is_some()).collect();
        plans.sort_by_key(|plan| {
            let has_binder = plan.goal.iter().flat_map(Math::parts).any(tidy::is_binder);
            (!plan.certificate.definitions.is_empty(), has_binder)
        });
        if plans.iter().all(|plan| {
            plan.certificate
                .contracts
                .keys()
                .any(|&id| has_loop(theorem, id))
        }) {
            plans.push(Self::new(theorem, routines, None, hints, purpose));
        }
        plans
    }

    fn new(
        theorem: Theorem<'a>,
        routines: &[RoutineId],
        leader: Option<Side>,
        hints: &[Hint],
        purpose: Purpose,
    ) -> Self {
        let (mut forms, mut certificate, mut goal) =
            (Forms::default(), Certificate::default(), None);
        for &id in routines {
            let is_main = id == theorem.main(id.0);
            // The other's loop is better left to meet the goal, unless it would have to again and again.
            let is_helper =
                !is_main && (!has_loop(theorem, id) || is_called_often(theorem, routines, id));
            let wants_formula =
                (leader == Some(id.0) || is_helper) && hints.iter().all(|hint| hint.id.0 != id);
            // A reader expects each recursion to be proved by an induction of its own.
            let is_recursion = purpose == Purpose::Reading
                && !theorem.program(id.0).counts_steps()
                && hints.is_empty();
            let is_plain = |formula: &Math| {
                !formula.parts().any(|it| {
                    tidy::is_binder(it) || matches!(it.head(), Head::Call(Function::Defined(_)))
                })
            };
            let formula = forms.read(theorem, id, wants_formula);
            if let Some(formula) =
                formula.filter(|it| wants_formula || (is_recursion && is_plain(it)))
            {
                goal = goal.or(is_main.then(|| formula.clone()));
                forms.formulas.insert(id, formula.clone());
                certificate.contracts.insert(
                    id,
                    Contract {
                        computes: Some(formula),
                        halts_if: None,
                    },
                );
            }
        }
        certificate.definitions.clone_from(&forms.definitions);
        Self {
            theorem,
            certificate,
            forms,
            goal,
            halts_if: None,
            constants: constants(
                routines
                    .iter()
                    .map(|&id| theorem.routine(id))
                    .chain(theorem.premise.assumption.iter().map(|it| it.cfg.main())),
            ),
            purpose,
        }
    }

    /// Certificates for the kernel to try, the best first. A hint that is false is taken out.
    pub fn search(
        mut self,
        hints: &mut Vec<Hint>,
        warnings: &mut Vec<Warning>,
        deadline: &Deadline,
    ) -> Vec<Certificate> {
        let (theorem, definitions) = (self.theorem, self.certificate.definitions.clone());
        let traces = Traces::record(theorem, &self.certificate, &self.constants, deadline);
        let mut evaluator = Evaluator::new(&definitions);
        self.guess_halting(&traces, &deadline.share(GUESSING_SHARE));
        if self.goal.is_none() {
            self.goal = self.guess_goal(&traces, &deadline.share(GUESSING_SHARE));
        }
        hints.retain(|hint| {
            let refutation = hint.refutation(theorem, traces.at(hint.id), &mut evaluator);
            warnings.extend(refutation.clone());
            refutation.is_none()
        });
        let (mut guesses, mut all_rankings, mut offered) =
            (self.certificate.clone(), BTreeMap::new(), Vec::new());
        let mut needed = Vec::new();
        for (&id, forms) in self.forms.loops.iter().take_while(|_| !deadline.passed()) {
            let parent = LoopForest::new(theorem.routine(id.0)).parent(id.1);
            let outer = parent.and_then(|header| guesses.loops.get(&LoopId(id.0, header)));
            let outer = outer.map_or(&[][..], |it| &it.invariants);
            let (mut invariants, mut rankings) =
                self.guess(id, forms, outer, traces.at(id), &mut evaluator, deadline);
            tracing::debug!("guessed {}", {
                let scope = self.certificate.scope_of(theorem, Claim::Decreases(id));
                invariants
                    .iter()
                    .map(|it| format!("\n  {}", scope.write(it)))
                    .collect::<String>()
            });
            if self.purpose == Purpose::PassBounds
                && !matches!(theorem.routine(id.0).graph[id.1].op, Op::LoopTest { .. })
            {
                let limits;
                (rankings, limits) = bounded(
                    rankings,
                    theorem.routine(id.0),
                    traces.at(id),
                    &mut evaluator,
                    deadline,
                );
                needed.extend(
                    (invariants.len()..)
                        .take(limits.len())
                        .map(|index| Claim::Invariant(id, index)),
                );
                invariants.extend(limits);
            }
            rankings.reverse();
            for hint in hints.iter().filter(|hint| hint.id == id) {
                match &hint.claim {
                    Offer::Invariant(invariant) => {
                        offered.push((Claim::Invariant(id, invariants.len()), hint));
                        invariants.push(invariant.clone());
                    }
                    Offer::Decreases(ranks) => {
                        offered.push((Claim::Decreases(id), hint));
                        rankings.push(ranks.clone());
                    }
                }
            }
            guesses.loops.insert(
                id,
                LoopClaims {
                    invariants,
                    decreases: Vec::new(),
                },
            );
            all_rankings.insert(id, rankings);
        }
        let wanted: Vec<_> = offered
            .iter()
            .map(|&(claim, _)| claim)
            .chain(needed)
            .collect();
        let mut discharger = Discharger::new(theorem, &traces, &mut evaluator, guesses);
        let found = discharger.settle(&all_rankings, &wanted, deadline);
        for (claim, hint) in offered {
            let warning =
                discharger
                    .dropped
                    .iter()
                    .find(|(it, _)| *it == claim)
                    .map(|(_, kind)| {
                        hint.warning(match kind {
                            DutyKind::HoldsOnEntry => {
                                "this invariant was not proved to hold when the loop is entered"
                            }
                            DutyKind::IsKept => {
                                "this invariant was not proved to be kept by a pass"
                            }
                            _ => "this was not proved to fall in every pass",
                        })
                    });
            warnings.extend(warning.filter(|it| !warnings.contains(it)));
        }
        let Some(uses) = found else {
            return Vec::new();
        };
        let certificate = discharger.certificate(uses.clone());
        let for_reading = (self.purpose == Purpose::Reading).then(|| {
            discharger.for_reading(
                uses,
                &all_rankings,
                &wanted,
                &deadline.share(SHORTENING_SHARE),
            )
        });
        for_reading.into_iter().chain([certificate]).collect()
    }

    /// If both programs seem to run for ever on some small inputs, guesses on which.
    fn guess_halting(&mut self, traces: &Traces, deadline: &Deadline) {
        let is_small = |inputs: &&Rc<[u64]>| inputs.iter().sum::<u64>() <= SURELY_QUICK;
        let endless: Vec<_> = traces
            .unfinished
            .iter()
            .filter(is_small)
            .map(|it| (it.clone(), 0))
            .collect();
        // A program with a formula halts everywhere, and so must the other unless the premise excuses it.
        if endless.is_empty() || self.goal.is_some() && !self.theorem.premise.where_defined {
            return;
        }
        let halting = traces.results.iter().map(|(inputs, _)| (inputs.clone(), 1));
        let samples: Vec<_> = endless.into_iter().chain(halting).collect();
        self.halts_if = match traces.results.is_empty() {
            true => Some(Math::zero()),
            false => Conjecture::fitting(&samples, &self.constants, deadline)
                .map(|it| tidy::spelled_out(&it.formula)),
        };
        for side in Side::BOTH.into_iter().filter(|_| self.halts_if.is_some()) {
            let contract = self.certificate.contracts.entry(self.theorem.main(side));
            contract.or_default().halts_if.clone_from(&self.halts_if);
        }
    }

    /// Programs often treat an input of 0 apart, so those results are left out.
    fn guess_goal(&self, traces: &Traces, deadline: &Deadline) -> Option<Math> {
        let usual: Vec<_> = traces
            .results
            .iter()
            .filter(|(inputs, _)| !inputs.contains(&0))
            .cloned()
            .collect();
        Some(tidy::spelled_out(
            &Conjecture::fitting(&usual, &self.constants, deadline)?.formula,
        ))
    }

    /// A loop's invariants, and its rankings with the likeliest first.
    fn guess(
        &self,
        id: LoopId,
        forms: &LoopForms,
        outer: &[Math],
        arrivals: &[Arrival],
        evaluator: &mut Evaluator<'_>,
        deadline: &Deadline,
    ) -> (Vec<Math>, Vec<Vec<Math>>) {
        let (routine, LoopId(owner, header)) = (self.theorem.routine(id.0), id);
        let counter = |op: &Op| op.writes().filter(|_| matches!(op, Op::LoopTest { .. }));
        let (own_counter, now) = (counter(&routine.graph[header].op), |var| {
            Math::from(Symbol::Now(var))
        });
        let counted = own_counter.map(|counter| vec![vec![now(counter)]]);
        if arrivals.is_empty() {
            let values = forms
                .values
                .iter()
                .map(|(&var, form)| now(var).with(Operator::Eq, form));
            let within_count = own_counter
                .map(|var| Math::from(Symbol::Pass).with(Operator::Le, &Symbol::Entry(var).into()));
            return (
                values
                    .chain(forms.history.clone())
                    .chain(within_count)
                    .collect(),
                counted.unwrap_or_default(),
            );
        }
        // A variable that only counts for itself may still be what an invariant needs.
        let live: Vec<_> = Liveness::dropping(routine, |_| false)
            .live_at(header)
            .collect();
        let bases = self
            .constants
            .iter()
            .copied()
            .filter(|it| (2..=16).contains(it))
            .take(3);
        let mut table = Table::new(arrivals, evaluator, deadline);
        let inputs = inputs_at(self.theorem, id, &live, &table, self.purpose);
        let setting = Setting {
            forms,
            counters: routine
                .graph
                .node_weights()
                .filter_map(|node| counter(&node.op))
                .collect(),
            arguments: self.theorem.arguments(owner).len(),
            is_outermost: self.purpose != Purpose::PassBounds
                && LoopForest::new(routine).parent(header).is_none(),
            goal: self.goal.clone().and_then(|formula| {
                Some(Goal {
                    formula,
                    inputs: inputs.clone()?,
                })
            }),
            live,
            outer,
            halts_if: self
                .halts_if
                .clone()
                .zip(inputs.as_ref())
                .map(|(test, inputs)| test.on(inputs)),
            is_for_reading: self.purpose == Purpose::Reading,
            bases: &Vec::from_iter(bases.chain([2]).collect::<BTreeSet<_>>()),
        };
        let Guesser {
            mut invariants,
            fixed,
            targets,
            transfers,
            ..
        } = Guesser::guess(&setting, &mut table);
        let must_end = |it: &&Arrival| {
            self.halts_if
                .as_ref()
                .is_none_or(|test| evaluator.on(test, &it.inputs) != Some(0))
        };
        let ending: Vec<_> = arrivals.iter().filter(must_end).cloned().collect();
        // More is true of the runs that halt, and their rankings may need it.
        if let Some(halts) = &setting.halts_if
            && ending.len() < arrivals.len()
        {
            let mut table = Table::new(&ending, evaluator, deadline);
            let mut more = if ending.is_empty() {
                vec![Math::zero()]
            } else {
                Guesser::guess(&setting, &mut table).invariants
            };
            more.retain(|it| !invariants.contains(it));
            invariants.extend(
                more.iter()
                    .map(|it| tidy::tidy(&tidy::negation(halts).with(Operator::Or, it))),
            );
        }
        let rankings = counted.unwrap_or_else(|| {
            let changing = setting
                .live
                .iter()
                .filter(|it| forms.changed.contains(it))
                .map(|&var| now(var));
            let fixed: Vec<_> = fixed.into_iter().chain(targets).map(|it| it.math).collect();
            rankings(
                &changing.chain(transfers).collect::<Vec<_>>(),
                &fixed,
                &forms.tests,
                &ending,
                evaluator,
                deadline,
            )
        });
        (invariants, rankings)
    }
}

fn has_loop(theorem: Theorem<'_>, id: RoutineId) -> bool {
    LoopForest::new(theorem.routine(id))
        .headers()
        .next()
        .is_some()
}

fn is_called_often(
    theorem: Theorem<'_>,
    routines: &[RoutineId],
    RoutineId(side, callee): RoutineId,
) -> bool {
    let calls = routines.iter().filter(|it| it.0 == side).map(|&caller| {
        let (routine, forest) = (
            theorem.routine(caller),
            LoopForest::new(theorem.routine(caller)),
        );
        let calls_at = |node: crate::ir::NodeId| {
            routine.graph[node].op.expr().map_or(0, |it: &Expr| {
                it.callees().filter(|&it| it == callee).count()
            })
        };
        routine
            .graph
            .node_indices()
            .map(|node| calls_at(node) * (1 + forest.loops_around(node).count()))
            .sum::<usize>()
    });
    calls.sum::<usize>() > 1
}

/// How a loop's claims can speak of the program's inputs.
fn inputs_at(
    theorem: Theorem<'_>,
    id: LoopId,
    live: &[Var],
    table: &Table<'_, '_>,
    purpose: Purpose,
) -> Option<Vec<Math>> {
    let own = theorem.arguments(id.0);
    if id.0 == theorem.main(id.0.0) && purpose != Purpose::PassBounds {
        return Some(own);
    }
    let entries: Vec<_> = live.iter().map(|&var| Symbol::Entry(var).into()).collect();
    let symbols = if purpose == Purpose::PassBounds {
        [entries, own]
    } else {
        [own, entries]
    }
    .concat();
    let input = |position: usize| {
        let is_input = |math: &&Math| {
            table.arrivals.iter().all(|it| {
                math.as_symbol().and_then(|symbol| it.state().value(symbol))
                    == it.inputs.get(position).copied()
            })
        };
        symbols.iter().find(is_input).cloned()
    };
    (0..theorem.arity).map(input).collect()
}
