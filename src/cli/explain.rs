//! `simeq explain`.

use std::fmt::{self, Display};
use std::path::PathBuf;

use serde_json::{Value, json};

use super::check::abridged;
use super::{ReadFlags, Result, Status, TimeoutFlag, hierarchy, load, output};
use crate::check::decimals;
use crate::theory::{Explanation, Table, Totality, explain};

/// Say what a program computes, and where it is defined
///
/// The formula is proved, never just fitted to some values. In it, `-` stops at 0 and `/` rounds
/// down. Where no formula is found, a table of values is shown.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The program, or `-` for stdin
    file: PathBuf,

    /// Print the explanation as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    timeout: TimeoutFlag,

    #[command(flatten)]
    read: ReadFlags,
}

/// An explanation in words.
pub(super) struct Text<'a>(pub &'a Explanation);

impl Args {
    pub fn run(self) -> Result<Status> {
        let deadline = self.timeout.deadline();
        let explanation = explain(&load::graph(&self.file, &self.read)?, &deadline);
        if self.json {
            output::json(&to_json(&explanation))
        } else {
            output::print(Text(&explanation))
        }?;
        Ok(Status::Success)
    }
}

pub(super) fn to_json(explanation: &Explanation) -> Value {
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
        "total": total,
        "loop_depth": explanation.loop_depth,
        "class": hierarchy::to_json(&explanation.classes),
        "arity": explanation.arity,
        "evidence": evidence,
        "undefined_at": undefined_at,
        "values": values.collect::<Value>(),
    })
}

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Explanation {
            arity,
            function,
            loop_depth,
            table,
            ..
        } = self.0;
        match (function, table) {
            (Some(formula), _) => writeln!(f, "Computes:   {formula}")?,
            (None, Some(_)) => writeln!(
                f,
                "Computes:   no formula was found; the table shows some values"
            )?,
            (None, None) => writeln!(f, "Computes:   no formula was found")?,
        }
        let (total, evidence) = totality(&self.0.totality);
        writeln!(f, "Arity:      {arity}\nTotal:      {total}: {evidence}")?;
        if let Some(depth) = loop_depth {
            writeln!(f, "LOOP depth: {depth}")?;
        }
        hierarchy::write(f, &self.0.classes)?;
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
