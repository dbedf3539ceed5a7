//! `simeq run --trace` and `--unfold`: a computation, printed as it goes.

use std::fmt::Display;
use std::io::{self, Write};

use num_bigint::BigUint;

use super::report::Report;
use crate::cli::{Result, backstop, output};
use crate::ir::{Cfg, Program};
use crate::run::{Call, Engine, Limits, Outcome, Run, Stepper, Unfolding};

/// How much is shown of a computation that is known never to end, unless `--max-steps` says.
const ENDLESS_STEPS: u32 = 100;

/// Calls nested deeper than this are indented no further.
const MAX_INDENT: usize = 40;

const JSON_START: &str = r#"{"trace":["#;

/// Entries are written whole, once there are this many bytes of them.
const CHUNK_BYTES: usize = 8 << 10;

/// Writes lines, or the strings of a JSON list. A trace can be too long to hold in memory.
pub(super) struct Printer {
    unwritten: Vec<u8>,
    json: bool,
    is_empty: bool,
}

/// The JSON of a trace that never began.
pub(super) fn without_entries(report: &Report) -> String {
    JSON_START.to_owned() + &json_end(report)
}

/// Prints the chain of equalities that leads to `value`, or as much of it as can be read.
pub(super) fn unfold(
    program: &Program,
    inputs: &[BigUint],
    limits: &Limits,
    value: Option<&str>,
) -> Result<()> {
    const MAX_MEMBERS: usize = 1_000;
    let mut limits = limits.clone();
    limits.deadline = limits.deadline.share(0.5);
    let mut last = None;
    for member in Unfolding::new(program, inputs, &limits)
        .take(MAX_MEMBERS)
        .map(|it| it.text)
    {
        let sign = if last.is_some() { "  = " } else { "" };
        output::line(format_args!("{sign}{member}"))?;
        last = Some(member);
    }
    if last.as_deref() != value {
        output::line("  = …")?;
    }
    Ok(())
}

/// Ends the list, and then the object with the fields of the report.
fn json_end(report: &Report) -> String {
    format!("],{}", &report.to_json()[1..])
}

impl Printer {
    pub fn start(json: bool) -> Result<Self> {
        if json {
            let mut out = output::stream();
            write!(out, "{JSON_START}")?;
            out.flush()?;
            backstop::answer_with(|reason| json_end(&Report::unknown(reason)));
        }
        Ok(Self {
            unwritten: Vec::new(),
            json,
            is_empty: true,
        })
    }

    /// Prints the computation. Unless it is to be `plain`, the engine is first asked whether it ends.
    pub fn follow(
        &mut self,
        cfg: &Cfg,
        inputs: &[BigUint],
        limits: &Limits,
        plain: bool,
    ) -> Result<Run> {
        let mut brief = limits.clone();
        brief.deadline = limits.deadline.share(0.2);
        let foreseen = (!plain).then(|| Engine::new(cfg).run(inputs, &brief));
        let Some(endless) = foreseen.filter(|run| matches!(run.outcome, Outcome::Undefined(_)))
        else {
            return self.computation(cfg, inputs, limits);
        };
        let mut start = limits.clone();
        start.max_steps.get_or_insert(ENDLESS_STEPS.into());
        start.deadline = limits.deadline.share(0.2);
        start.max_work = (!cfg.counts_steps()).then_some(ENDLESS_STEPS.into());
        let shown = self.computation(cfg, inputs, &start)?;
        if matches!(shown.outcome, Outcome::Undefined(_)) {
            return Ok(shown);
        }
        self.flush()?;
        output::note("the trace goes on for ever, and only its start is shown");
        Ok(endless)
    }

    pub fn finish(mut self, report: &Report) -> Result<()> {
        backstop::stop();
        if self.json {
            self.unwritten.extend(json_end(report).bytes());
        }
        Ok(self.flush()?)
    }

    fn computation(&mut self, cfg: &Cfg, inputs: &[BigUint], limits: &Limits) -> Result<Run> {
        if !cfg.counts_steps() {
            return self.calls(cfg, inputs, limits);
        }
        let mut stepper = Stepper::new(cfg, inputs, limits);
        loop {
            self.entry(stepper.snapshot())?;
            if let Some(run) = stepper.step() {
                return Ok(run);
            }
        }
    }

    /// A derivation has no snapshots. Each call is shown as it returns, indented by its depth.
    fn calls(&mut self, cfg: &Cfg, inputs: &[BigUint], limits: &Limits) -> Result<Run> {
        let mut written = Ok(());
        let mut show = |call: Call| {
            if written.is_ok() {
                let indent = 2 * call.depth.min(MAX_INDENT);
                written = self.entry(format_args!("{:indent$}{call}", ""));
            } else {
                limits.deadline.cancel();
            }
        };
        let run = Stepper::watching_calls(cfg, inputs, limits, &mut show);
        Ok(written.map(|()| run)?)
    }

    fn entry(&mut self, text: impl Display) -> io::Result<()> {
        if self.json {
            if !std::mem::take(&mut self.is_empty) {
                self.unwritten.push(b',');
            }
            serde_json::to_writer(&mut self.unwritten, &text.to_string())?;
        } else {
            writeln!(self.unwritten, "{text}")?;
        }
        if self.unwritten.len() >= CHUNK_BYTES {
            self.flush()?;
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut out = output::stream();
        out.write_all(&self.unwritten)?;
        self.unwritten.clear();
        out.flush()
    }
}
