//! How a run can end.

use std::fmt;

use num_bigint::BigUint;

use crate::ir::{Cfg, FunctionId, NodeId};
use crate::limit::Limit;

/// The result of running a program on one input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub outcome: Outcome,
    /// The steps taken before it halted or was stopped. A derivation has none, and neither has a
    /// run that never ends.
    pub steps: Option<BigUint>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Halted(BigUint),
    /// Proved never to halt.
    Undefined(Endless),
    Unknown(Limit),
}

/// Why a computation has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Endless(Box<Endless>),
    Limit(Limit),
}

/// A loop that a run never leaves, and how that is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Endless {
    /// The loop in words, such as "the loop at line 4".
    pub place: String,
    pub reason: Reason,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// The run came back to a snapshot that it had been in.
    RepeatedSnapshot,
    /// It came back with the same values in every variable that a test depends on.
    RepeatedState,
    /// One path round the loop is taken for ever. These variables grow on the way.
    SamePath(Vec<String>),
    /// The loop's summary has a condition for halting, and it is false. It is given if it is short.
    HaltingCondition(Option<String>),
    /// The run is in a set of states that no pass leaves and that has no exit. Its description is
    /// given if it is short.
    ClosedSet(Option<String>),
}

impl Run {
    pub(super) fn new(cfg: &Cfg, result: Result<BigUint, Stop>, steps: BigUint) -> Self {
        let outcome = Outcome::from(result);
        let counted = cfg.counts_steps() && !matches!(outcome, Outcome::Undefined(_));
        Self {
            outcome,
            steps: counted.then_some(steps),
        }
    }
}

impl Outcome {
    /// The value, if the run halted.
    pub fn value(&self) -> Option<&BigUint> {
        match self {
            Self::Halted(value) => Some(value),
            Self::Undefined(_) | Self::Unknown(_) => None,
        }
    }
}

impl From<Result<BigUint, Stop>> for Outcome {
    fn from(result: Result<BigUint, Stop>) -> Self {
        match result {
            Ok(value) => Self::Halted(value),
            Err(Stop::Endless(endless)) => Self::Undefined(*endless),
            Err(Stop::Limit(limit)) => Self::Unknown(limit),
        }
    }
}

/// The value, `undefined` or `unknown`.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Halted(value) => value.fmt(f),
            Self::Undefined(_) => f.pad("undefined"),
            Self::Unknown(_) => f.pad("unknown"),
        }
    }
}

impl Stop {
    /// The loop through `node` never ends.
    pub(super) fn endless(cfg: &Cfg, function: FunctionId, node: NodeId, reason: Reason) -> Self {
        let place = cfg.describe_loop(function, node);
        Self::Endless(Box::new(Endless { place, reason }))
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl fmt::Display for Endless {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} never ends: ", self.place)?;
        match &self.reason {
            Reason::RepeatedSnapshot => f.write_str("a snapshot repeats"),
            Reason::RepeatedState => {
                f.write_str("it comes back with the same values in every variable that it tests")
            }
            Reason::SamePath(growing) => {
                f.write_str("it takes the same path again and again")?;
                match growing.as_slice() {
                    [] => Ok(()),
                    [one] => write!(f, ", while {one} grows"),
                    [some @ .., last] => write!(f, ", while {} and {last} grow", some.join(", ")),
                }
            }
            Reason::HaltingCondition(Some(condition)) => {
                write!(f, "it can end only if {condition}, and that is false")
            }
            Reason::HaltingCondition(None) => f.write_str("no number of passes leads to an exit"),
            Reason::ClosedSet(Some(states)) => {
                write!(f, "every pass keeps {states}, which rules out every exit")
            }
            Reason::ClosedSet(None) => {
                f.write_str("every pass stays in a set of states from which there is no exit")
            }
        }
    }
}
