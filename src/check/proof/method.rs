//! How a proof went, in a student's words.

use std::fmt;

/// The steps that a proof used. With none, the two sides have the same normal form.
#[derive(Clone, Debug, Default)]
pub(super) struct Method(Vec<Step>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// Loops were run in step, with these equations between their variables.
    Induction {
        line: Option<u32>,
        invariants: Vec<String>,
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

impl Method {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn add(&mut self, step: Step) {
        self.0.push(step);
    }

    /// Forgets the steps of an attempt that failed.
    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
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
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut steps: Vec<_> = self.0.iter().rev().collect();
        steps.sort_by_key(|step| step.rank());
        steps.dedup_by_key(|step| step.rank());
        let shown: Vec<_> = steps
            .iter()
            .take(MAX_SHOWN)
            .map(ToString::to_string)
            .collect();
        match shown.is_empty() {
            true => f.write_str("their formulas have the same normal form"),
            false => f.write_str(&shown.join("; ")),
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Induction { line, invariants } => {
                match line {
                    Some(line) => write!(f, "by induction on the loop at line {line}")?,
                    None => f.write_str("by induction on the loops, run in step")?,
                }
                match invariants.is_empty() {
                    true => Ok(()),
                    false => write!(f, ", with {}", invariants.join(" and ")),
                }
            }
            Self::Recurrence(0 | 1) => f.write_str("by induction on the number of passes"),
            Self::Recurrence(order) => write!(
                f,
                "by induction, as their difference obeys a recurrence of order {order} and starts with zeros"
            ),
            Self::Divisibility => {
                f.write_str("by showing that a division leaves a known remainder")
            }
            Self::Modular => f.write_str("by taking the remainder once instead of in every pass"),
            Self::Residues => f.write_str("by cases on a remainder"),
            Self::Cases => f.write_str("by algebra in each case"),
            Self::Rewriting => f.write_str("by the laws of arithmetic"),
            Self::Solver => f.write_str("by Z3"),
        }
    }
}
