//! What a program computes, in words and as JSON.

use std::fmt::{self, Display};
use std::time::Duration;

use num_bigint::BigUint;
use serde_json::{Value, json};

use super::{DEFAULT_TIMEOUT, abridged, classes};
use crate::check::decimals;
use crate::context::Context;
use crate::error::Result;
use crate::ir::{Cfg, Program, lower};
use crate::limit::Deadline;
use crate::theory::{self, Table, Totality};

/// What an explanation may use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExplainOptions {
    /// Ten seconds by default.
    pub timeout: Duration,
}

/// What is proved of a program's function. It prints as the text of `simeq explain`.
pub struct Explanation(theory::Explanation);

/// Says what a program computes, and where it is defined.
///
/// # Errors
///
/// [`Error::Fault`](crate::Error::Fault) if the formula is seen to differ from the program.
/// Finding no formula is no error, and nor is running out of time.
///
/// ```
/// use simeq::{ExplainOptions, Program};
///
/// let program: Program = "LOOP X1\n Y <- Y + X2\n END".parse()?;
/// let explanation = simeq::explain(&program, &ExplainOptions::default())?;
/// assert_eq!(explanation.formula().as_deref(), Some("x1 * x2"));
/// assert_eq!(explanation.is_total(), Some(true));
/// # Ok::<(), simeq::Error>(())
/// ```
pub fn explain(program: &Program, options: &ExplainOptions) -> Result<Explanation> {
    explain_graph(&lower(program), &Deadline::after(options.timeout))
}

pub(crate) fn explain_graph(cfg: &Cfg, deadline: &Deadline) -> Result<Explanation> {
    let explanation = Context::ask(deadline, || theory::explain(cfg, deadline))?;
    Ok(Explanation(explanation))
}

impl Explanation {
    /// The number of inputs.
    pub fn arity(&self) -> usize {
        self.0.arity
    }

    /// The function as an expression in `x1`, `x2` and so on, if one was found.
    pub fn formula(&self) -> Option<String> {
        self.0.function.as_ref().map(ToString::to_string)
    }

    /// Whether it halts on every input, if that was proved either way.
    pub fn is_total(&self) -> Option<bool> {
        match self.0.totality {
            Totality::Total(_) => Some(true),
            Totality::Partial { .. } => Some(false),
            Totality::Unknown(_) => None,
        }
    }

    /// An input on which it is proved not to halt.
    pub fn undefined_at(&self) -> Option<&[BigUint]> {
        match &self.0.totality {
            Totality::Partial { inputs, .. } => Some(&inputs.0),
            _ => None,
        }
    }

    /// The nesting of the strict LOOP form, if one was found.
    pub fn loop_depth(&self) -> Option<usize> {
        self.0.loop_depth
    }

    /// Whether it has a formula that needs no table beside it.
    pub(crate) fn is_plain(&self) -> bool {
        self.0.function.is_some() && self.0.table.is_none()
    }

    /// The formula as a program, if one was found.
    pub(crate) fn formula_beside(&self, cfg: &Cfg) -> Option<Cfg> {
        let text = self.0.function.as_ref()?.program(cfg, self.0.arity);
        Some(lower(&text.parse().ok()?))
    }

    pub(crate) fn to_json(&self) -> Value {
        to_json(&self.0)
    }
}

impl Default for ExplainOptions {
    fn default() -> Self {
        Self {
            timeout: DEFAULT_TIMEOUT,
        }
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Explanation({})", self.to_json())
    }
}

fn to_json(explanation: &theory::Explanation) -> Value {
    let (total, evidence) = totality(&explanation.totality);
    let undefined_at = match &explanation.totality {
        Totality::Partial { inputs, .. } => Some(decimals(&inputs.0)),
        _ => None,
    };
    let rows = explanation.table.iter().flat_map(|table| &table.rows);
    let values = rows.map(|(point, outcome)| {
        json!({"inputs": decimals(&point.padded(explanation.arity).0), "value": outcome.to_string()})
    });
    json!({
        "function": explanation.function.as_ref().map(ToString::to_string),
        "words": explanation.words,
        "total": total,
        "loop_depth": explanation.loop_depth,
        "class": classes::to_json(&explanation.classes),
        "arity": explanation.arity,
        "evidence": evidence,
        "undefined_at": undefined_at,
        "values": values.collect::<Value>(),
    })
}

/// As `simeq explain` prints it.
impl Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let theory::Explanation {
            arity,
            function,
            loop_depth,
            table,
            ..
        } = &self.0;
        match (function, table) {
            (Some(formula), _) => writeln!(f, "Computes:   {formula}")?,
            (None, Some(_)) => writeln!(
                f,
                "Computes:   no formula was found; the table shows some values"
            )?,
            (None, None) => writeln!(f, "Computes:   no formula was found")?,
        }
        if let Some(words) = &self.0.words {
            writeln!(f, "In words:   {words}")?;
        }
        let (total, evidence) = totality(&self.0.totality);
        writeln!(f, "Arity:      {arity}\nTotal:      {total}: {evidence}")?;
        if let Some(depth) = loop_depth {
            writeln!(f, "LOOP depth: {depth}")?;
        }
        classes::write(f, &self.0.classes)?;
        table
            .iter()
            .try_for_each(|table| write_columns(f, &cells(table)))
    }
}

fn totality(totality: &Totality) -> (&'static str, String) {
    match totality {
        Totality::Total(reason) => ("yes", reason.clone()),
        Totality::Partial { inputs, reason } => ("no", format!("on input {inputs}, {reason}")),
        Totality::Unknown(known) => ("unknown", known.clone()),
    }
}

/// The table's lines, the heading first.
fn cells(Table { positions, rows }: &Table) -> Vec<Vec<String>> {
    let name = |position: &usize| format!("x{}", position + 1);
    let [down, across] = &positions[..] else {
        let heading = positions
            .iter()
            .map(name)
            .chain(["value".to_owned()])
            .collect();
        let lines = rows.iter().map(|(point, outcome)| {
            let inputs = positions
                .iter()
                .map(|&position| point.0[position].to_string());
            inputs.chain([abridged(outcome)]).collect()
        });
        return [heading].into_iter().chain(lines).collect();
    };
    let mut rows: Vec<_> = rows.iter().collect();
    rows.sort_by_key(|(point, _)| &point.0);
    let side = rows.len().isqrt();
    let corner = format!("{} \\ {}", name(down), name(across));
    let heading = [corner]
        .into_iter()
        .chain((0..side).map(|n| n.to_string()))
        .collect();
    let lines = rows.chunks(side).enumerate().map(|(n, line)| {
        let values = line.iter().map(|(_, outcome)| abridged(outcome));
        [n.to_string()].into_iter().chain(values).collect()
    });
    [heading].into_iter().chain(lines).collect()
}

fn write_columns(f: &mut fmt::Formatter<'_>, lines: &[Vec<String>]) -> fmt::Result {
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    writeln!(f)?;
    for line in lines {
        for (column, cell) in line.iter().enumerate() {
            write!(f, "  {cell:>0$}", width(column).unwrap_or(0))?;
        }
        writeln!(f)?;
    }
    Ok(())
}
