//! The `# invariant:` and `# decreases:` comments above a loop. They are guesses like any other.

use super::evaluate::Evaluator;
use super::traces::{Arrival, State};
use crate::ir::LoopForest;
use crate::kernel::{LoopId, Math, RoutineId, Scope, Side, Symbol, Theorem, Unread};

const COMMENT_OPENERS: [&str; 4] = ["#", "//", "--", ";"];

pub(super) struct Hint {
    pub id: LoopId,
    line: usize,
    pub claim: Offer,
}

pub(super) enum Offer {
    Invariant(Math),
    Decreases(Vec<Math>),
}

/// What is wrong with a hint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Warning {
    pub side: Side,
    pub line: usize,
    pub message: String,
}

/// Whether a text may have hints, which is much quicker to tell than what they are.
pub(crate) fn may_have_hints(theorem: Theorem<'_>) -> bool {
    let mut texts = theorem
        .programs
        .iter()
        .filter_map(|cfg| cfg.sources.first());
    texts.any(|source| source.text.contains("invariant:") || source.text.contains("decreases:"))
}

pub(super) fn read(
    theorem: Theorem<'_>,
    routines: &[RoutineId],
    warnings: &mut Vec<Warning>,
) -> Vec<Hint> {
    let mut hints = Vec::new();
    for &owner in routines.iter().filter(|_| may_have_hints(theorem)) {
        let (routine, scope) = (
            theorem.routine(owner),
            Scope::of_loop(theorem.routine(owner)),
        );
        let lines: Vec<_> = theorem
            .program(owner.0)
            .sources
            .first()
            .map_or("", |it| &it.text)
            .lines()
            .collect();
        let mut taken = Vec::new();
        for header in LoopForest::new(routine).headers() {
            let span = routine.graph[header].span;
            if span.source != 0 || taken.contains(&span.line) {
                continue;
            }
            taken.push(span.line);
            let above = lines
                .iter()
                .map(|line| line.trim())
                .enumerate()
                .take((span.line as usize).saturating_sub(1))
                .rev();
            let is_label =
                |line: &str| !line.contains(char::is_whitespace) && line.ends_with([']', ':']);
            let comments =
                above
                    .skip_while(|(_, line)| is_label(line))
                    .map_while(|(index, line)| {
                        Some((
                            index + 1,
                            COMMENT_OPENERS
                                .iter()
                                .find_map(|opener| line.strip_prefix(opener))?,
                        ))
                    });
            for (line, comment) in comments.collect::<Vec<_>>().into_iter().rev() {
                let claim = match comment.trim().split_once(':') {
                    Some(("invariant", text)) => scope.read(text).map(Offer::Invariant),
                    Some(("decreases", text)) => scope.read_list(text).map(Offer::Decreases),
                    _ => continue,
                };
                match claim {
                    Ok(claim) => hints.push(Hint {
                        id: LoopId(owner, header),
                        line,
                        claim,
                    }),
                    Err(Unread::Malformed(why) | Unread::Misfit(why)) => {
                        warnings.push(Warning {
                            side: owner.0,
                            line,
                            message: format!("this hint cannot be read: {why}"),
                        });
                    }
                }
            }
        }
    }
    hints
}

impl Hint {
    pub fn warning(&self, message: impl Into<String>) -> Warning {
        Warning {
            side: self.id.0.0,
            line: self.line,
            message: message.into(),
        }
    }

    /// The state that shows it to be wrong, from the smallest input that has one.
    pub fn refutation(
        &self,
        theorem: Theorem<'_>,
        arrivals: &[Arrival],
        evaluator: &mut Evaluator<'_>,
    ) -> Option<Warning> {
        let maths = match &self.claim {
            Offer::Invariant(invariant) => std::slice::from_ref(invariant),
            Offer::Decreases(ranks) => ranks,
        };
        let mut values = |state: &State| {
            maths
                .iter()
                .map(|it| evaluator.value(it, &|symbol| state.value(symbol)))
                .collect::<Option<Vec<_>>>()
        };
        let breaks = |arrival: &&Arrival| match (&self.claim, values(arrival.state())) {
            (Offer::Invariant(_), now) => now == Some(vec![0]),
            (Offer::Decreases(_), now) => now
                .zip(arrival.next.as_deref().and_then(&mut values))
                .is_some_and(|(now, next)| next >= now),
        };
        let arrival = arrivals
            .iter()
            .filter(breaks)
            .min_by_key(|it| (it.size(), it.state().pass))?;
        let (scope, mut shown) = (Scope::of_loop(theorem.routine(self.id.0)), Vec::new());
        for symbol in maths
            .iter()
            .flat_map(Math::symbols)
            .filter(|it| **it != Symbol::Pass)
        {
            let text = format!(
                "{} = {}",
                scope.write(&symbol.clone().into()),
                arrival.state().value(symbol)?
            );
            shown.extend((!shown.contains(&text)).then_some(text));
        }
        let inputs: Vec<_> = arrival.inputs.iter().map(u64::to_string).collect();
        let place = format!(
            "on input {}, when pass = {}",
            inputs.join(", "),
            arrival.state().pass
        );
        let state = if shown.is_empty() {
            place
        } else {
            format!("{place}, {}", shown.join(", "))
        };
        Some(self.warning(match self.claim {
            Offer::Invariant(_) => format!("this invariant is false {state}"),
            Offer::Decreases(_) => format!("this does not fall in the next pass {state}"),
        }))
    }
}
