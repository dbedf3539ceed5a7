//! What a check found.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::Zero;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::ir::Cfg;
use crate::kernel::{Certificate, Premise, Theorem};
use crate::prove::Warning;
use crate::smt::Obligation;

/// The answer to "do these two programs compute the same partial function?".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Proved for all inputs, halting included.
    Equivalent,
    /// Proved for every input up to a bound.
    Agree,
    /// Both programs were run on an input, and their results differ.
    Different,
    /// None of these could be established in time.
    Unknown,
}

/// A verdict with its evidence. It serialises as the JSON of `simeq check`.
#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub verdict: Verdict,
    pub arity: usize,
    pub premise: Premise,
    /// The bound that was asked for, or else the one that `Agree` reached.
    pub bound: Option<BigUint>,
    /// For `Unknown`: the programs are proved to agree on all inputs up to this.
    pub covered: Option<BigUint>,
    /// How the verdict is known, in a student's words.
    pub method: String,
    pub counterexample: Option<Counterexample>,
    /// What kept the question from being settled.
    pub obstacles: Vec<String>,
    pub agrees_at: Option<SmallerArity>,
    /// What the solver proved, if [`super::CheckOptions::record_obligations`] asked for it.
    pub obligations: Vec<Obligation>,
    /// What the kernel accepted, if it had a part.
    pub certificate: Option<Arc<Certificate>>,
    /// What is wrong with the programs' hints.
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Counterexample {
    pub inputs: Vec<BigUint>,
    pub left: Value,
    pub right: Value,
    /// Whether it is proved that no input is smaller by sum and then lexicographically.
    pub least: bool,
    /// The answers of the oracles in the two runs.
    pub oracles: Vec<OracleValue>,
}

/// What a partial function gives on one input.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Number(BigUint),
    Undefined,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct OracleValue {
    pub name: String,
    pub arguments: Vec<BigUint>,
    pub value: BigUint,
}

/// The programs no longer differ once the inputs after the first `arity` are 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SmallerArity {
    pub arity: usize,
    /// How far that is proved, if not for all inputs.
    pub bound: Option<BigUint>,
}

impl Report {
    /// What its certificate proves of the programs.
    pub fn theorem<'a>(&'a self, programs: [&'a Cfg; 2]) -> Theorem<'a> {
        Theorem::new(programs, Some(self.arity), &self.premise)
    }

    pub fn unknown(arity: usize, bound: Option<BigUint>) -> Self {
        Self {
            verdict: Verdict::Unknown,
            arity,
            premise: Premise::default(),
            bound,
            covered: None,
            method: "no proof and no counterexample was found".to_owned(),
            counterexample: None,
            obstacles: Vec::new(),
            agrees_at: None,
            obligations: Vec::new(),
            certificate: None,
            warnings: Vec::new(),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Equivalent => "equivalent",
            Self::Agree => "agree",
            Self::Different => "different",
            Self::Unknown => "unknown",
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Undefined => f.pad("undefined"),
        }
    }
}

impl fmt::Display for OracleValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}({}) = {}",
            self.name,
            decimals(&self.arguments).join(", "),
            self.value
        )
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let decimal = |number: &Option<BigUint>| number.as_ref().map(BigUint::to_string);
        let agrees_at = self.agrees_at.as_ref();
        let agrees_at = agrees_at.map(|at| json!({"arity": at.arity, "bound": decimal(&at.bound)}));
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("verdict", &self.verdict.to_string())?;
        fields.serialize_entry("arity", &self.arity)?;
        fields.serialize_entry("bound", &decimal(&self.bound))?;
        fields.serialize_entry("method", &self.method)?;
        fields.serialize_entry("counterexample", &self.counterexample)?;
        fields.serialize_entry("covered", &decimal(&self.covered))?;
        fields.serialize_entry("obstacles", &self.obstacles)?;
        fields.serialize_entry("agrees_at", &agrees_at)?;
        fields.serialize_entry("certified", &self.certificate.is_some())?;
        let assumption = self.premise.assumption.as_ref();
        fields.serialize_entry("assume", &assumption.map(ToString::to_string))?;
        fields.serialize_entry("where_defined", &self.premise.where_defined)?;
        fields.end()
    }
}

impl Serialize for Counterexample {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        // There may be a million, so they are not copied into a `Value`.
        let inputs: Vec<_> = self.inputs.iter().map(decimal).collect();
        fields.serialize_entry("inputs", &inputs)?;
        fields.serialize_entry("left", &self.left.to_string())?;
        fields.serialize_entry("right", &self.right.to_string())?;
        fields.serialize_entry("least", &self.least)?;
        if !self.oracles.is_empty() {
            let answers = self.oracles.iter().map(|answer| {
                json!({
                    "name": answer.name,
                    "arguments": decimals(&answer.arguments),
                    "value": answer.value.to_string(),
                })
            });
            fields.serialize_entry("oracles", &answers.collect::<Vec<_>>())?;
        }
        fields.end()
    }
}

/// Allocates nothing for 0, which is what nearly all of a long list of inputs are.
pub(super) fn decimal(number: &BigUint) -> Cow<'static, str> {
    match number.is_zero() {
        true => "0".into(),
        false => number.to_string().into(),
    }
}

pub(crate) fn decimals(numbers: &[BigUint]) -> Vec<String> {
    numbers.iter().map(|n| decimal(n).into_owned()).collect()
}
