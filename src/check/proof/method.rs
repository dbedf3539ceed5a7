//! How a proof went, in a student's words.

use crate::term::{Symbol, Term};

/// Writes a term for a reader, given the names of its symbols.
type Writer<'a> = &'a dyn Fn(&Term, &dyn Fn(Symbol) -> String) -> Option<String>;

/// The steps that a proof used. With none, the two sides have the same normal form.
#[derive(Clone, Debug, Default)]
pub(in crate::check) struct Method(Vec<Step>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// Loops were run in step, with these equations between their variables.
    Induction {
        line: Option<u32>,
        invariants: Vec<(Symbol, Term)>,
        names: Vec<(Symbol, String)>,
    },
    /// The difference obeys a recurrence of this order.
    Recurrence(usize),
    Modular,
    Divisibility,
    Residues,
    Cases,
    Rewriting,
    Solver,
}

/// The most steps that a report lists.
const MAX_SHOWN: usize = 3;
const MAX_SHOWN_INVARIANTS: usize = 3;

impl Method {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn add(&mut self, step: Step) {
        self.0.push(step);
    }

    /// Forgets the steps of an attempt that failed.
    pub(super) fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    pub fn in_words(&self, write: Writer<'_>) -> String {
        let mut steps: Vec<_> = self.0.iter().rev().collect();
        steps.sort_by_key(|step| step.rank());
        steps.dedup_by_key(|step| step.rank());
        let shown = steps.iter().take(MAX_SHOWN);
        let shown: Vec<_> = shown.map(|step| step.in_words(write)).collect();
        match shown.is_empty() {
            true => "their formulas have the same normal form".to_owned(),
            false => shown.join("; "),
        }
    }
}

impl Step {
    /// The most telling steps rank first.
    fn rank(&self) -> u8 {
        match self {
            Self::Induction { .. } => 0,
            Self::Recurrence(_) => 1,
            Self::Modular | Self::Divisibility => 2,
            Self::Residues => 3,
            Self::Rewriting => 4,
            Self::Solver => 5,
            Self::Cases => 6,
        }
    }

    fn in_words(&self, write: Writer<'_>) -> String {
        let words = match self {
            Self::Induction {
                line,
                invariants,
                names,
            } => return induction_in_words(*line, invariants, names, write),
            Self::Recurrence(0 | 1) => "by induction on the number of passes",
            Self::Recurrence(order) => &format!(
                "by induction, as their difference obeys a recurrence of order {order} and starts with zeros"
            ),
            Self::Divisibility => "by showing that a division leaves a known remainder",
            Self::Modular => "by taking the remainder once instead of in every pass",
            Self::Residues => "by cases on a remainder",
            Self::Cases => "by algebra in each case",
            Self::Rewriting => "by the laws of arithmetic",
            Self::Solver => "by Z3",
        };
        words.to_owned()
    }
}

/// An invariant is left out if one of its symbols has no name.
fn induction_in_words(
    line: Option<u32>,
    invariants: &[(Symbol, Term)],
    names: &[(Symbol, String)],
    write: Writer<'_>,
) -> String {
    let name = |symbol: Symbol| Some(names.iter().find(|(known, _)| *known == symbol)?.1.clone());
    let equation = |(symbol, value): &(Symbol, Term)| {
        let is_named = value.symbols().iter().all(|&symbol| name(symbol).is_some());
        let value =
            is_named.then(|| write(value, &|symbol| name(symbol).unwrap_or_default()))??;
        Some(format!("{} = {value}", name(*symbol)?))
    };
    let mut shown = Vec::new();
    for equation in invariants.iter().filter_map(equation) {
        if shown.len() < MAX_SHOWN_INVARIANTS && !shown.contains(&equation) {
            shown.push(equation);
        }
    }
    let opening = match line {
        Some(line) => format!("by induction on the loop at line {line}"),
        None => "by induction on the loops, run in step".to_owned(),
    };
    match shown.is_empty() {
        true => opening,
        false => format!("{opening}, with {}", shown.join(" and ")),
    }
}
