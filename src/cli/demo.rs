//! `simeq demo`.

use std::path::PathBuf;
use std::time::Duration;

use rayon::prelude::*;

use super::translate::read_back;
use super::{ReadFlags, Result, Status, backstop, check::status_of, corpus, flags, load, output};
use crate::check::{CheckOptions, Point, Verdict, check};
use crate::ir::{self, Cfg, Language};
use crate::limit::Limit;
use crate::syntax::{self, Notation};
use crate::translate::{Refusal, TranslateOptions, translate};

const ROUND_TRIPS: [[Language; 3]; 4] = [
    [Language::Loop, Language::Pr, Language::Loop],
    [Language::S, Language::While, Language::S],
    [Language::S, Language::Urm, Language::S],
    [Language::S, Language::Rm, Language::S],
];

const LEGEND: &str = "\
Sizes are strict instructions, or steps of a derivation. Each text is translated from the one
before it, and a verdict is the weakest of the three checks against the source.";

/// Show that LOOP = PR and S = WHILE = URM = RM, by taking a program there and back
///
/// The program goes through LOOP → PR → LOOP and from S through WHILE and each register machine
/// back to S. Every text on the way is read back and checked against the program.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The program, or `-` for stdin [default: one for each function of the corpus]
    file: Option<PathBuf>,

    /// The time for each translation and each check [default: 10, or 0.5 for the corpus]
    #[arg(long, value_name = "SECONDS", value_parser = flags::seconds)]
    timeout: Option<Duration>,

    #[command(flatten)]
    read: ReadFlags,
}

/// A program to show, in the form from which the trips through LOOP and through S start.
struct Sample {
    name: String,
    sources: [Cfg; 2],
}

struct RoundTrip {
    sizes: Vec<usize>,
    ending: std::result::Result<Verdict, Refusal>,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let (samples, usual_timeout) = match &self.file {
            Some(path) => {
                if let Some(timeout) = self.timeout {
                    backstop::start(timeout, true);
                }
                let source = load::graph(path, &self.read)?;
                backstop::stop();
                let (name, sources) = (load::name(path), [source.clone(), source]);
                (vec![Sample { name, sources }], Duration::from_secs(10))
            }
            None => {
                let samples = corpus::functions().map(corpus_subject);
                (samples.collect::<Result<_>>()?, Duration::from_millis(500))
            }
        };
        let timeout = self.timeout.unwrap_or(usual_timeout);
        let progress = output::progress_bar(samples.len());
        let show = |sample: &Sample| {
            let source = |trip: [Language; 3]| &sample.sources[usize::from(trip[0] == Language::S)];
            let trips = ROUND_TRIPS.map(|trip| round_trip(source(trip), trip, timeout));
            progress.inc(1);
            trips.into_iter().collect::<Result<Vec<_>>>()
        };
        let rows = samples.par_iter().map(show).collect::<Result<Vec<_>>>()?;
        progress.finish_and_clear();
        output::print(table(&samples, &rows))?;
        let verdicts = rows
            .iter()
            .flatten()
            .filter_map(|trip| trip.ending.clone().ok());
        Ok(verdicts
            .max_by_key(weakness)
            .map_or(Status::Unknown, status_of))
    }
}

/// Each trip starts from the version in its own language, if the corpus has one.
fn corpus_subject(examples: &[corpus::Example]) -> Result<Sample> {
    let source = |languages: [Language; 3]| -> Result<Cfg> {
        let rank = |example: &&corpus::Example| {
            let language = Language::of_file_name(example.path);
            let place = languages.iter().position(|&known| Some(known) == language);
            (place.unwrap_or(languages.len()), example.path.len())
        };
        let example = examples
            .iter()
            .min_by_key(rank)
            .expect("a function has a program");
        let options = syntax::ReadOptions::default();
        let parsed = syntax::parse(example.path, example.text, &options, &syntax::NoFiles)?;
        Ok(ir::lower(&parsed.program))
    };
    Ok(Sample {
        name: examples[0].function().to_owned(),
        sources: [source(ROUND_TRIPS[0])?, source(ROUND_TRIPS[1])?],
    })
}

fn round_trip(source: &Cfg, languages: [Language; 3], timeout: Duration) -> Result<RoundTrip> {
    let (mut sizes, mut verdicts) = (Vec::new(), Vec::new());
    let mut current = source.clone();
    for language in languages {
        let mut options = TranslateOptions::new(language);
        options.timeout = timeout;
        let program = match translate(&current, &options) {
            Ok(program) => program,
            Err(Refusal::Fault(fault)) => return Err(fault.into()),
            Err(refusal) => {
                let ending = Err(refusal);
                return Ok(RoundTrip { sizes, ending });
            }
        };
        sizes.push(program.size());
        current = read_back(&syntax::print(&program, Notation::Plain))?;
        let options = CheckOptions {
            timeout,
            ..CheckOptions::default()
        };
        verdicts.push(check(source, &current, &options).verdict);
    }
    let ending = Ok(verdicts
        .into_iter()
        .max_by_key(weakness)
        .unwrap_or(Verdict::Unknown));
    Ok(RoundTrip { sizes, ending })
}

fn weakness(verdict: &Verdict) -> u8 {
    match verdict {
        Verdict::Equivalent => 0,
        Verdict::Agree => 1,
        Verdict::Unknown => 2,
        Verdict::Different => 3,
    }
}

fn table(samples: &[Sample], rows: &[Vec<RoundTrip>]) -> String {
    let arrows = |parts: Vec<String>| parts.join(" → ");
    let mut header = vec!["program".to_owned()];
    for languages in ROUND_TRIPS {
        header.extend([
            arrows(languages.map(|l| l.to_string()).into()),
            "verdict".to_owned(),
        ]);
    }
    let mut cells = vec![header];
    for (sample, trips) in samples.iter().zip(rows) {
        let mut row = vec![sample.name.clone()];
        for RoundTrip { sizes, ending } in trips {
            let sizes = arrows(sizes.iter().map(usize::to_string).collect());
            row.extend([
                if sizes.is_empty() {
                    "-".to_owned()
                } else {
                    sizes
                },
                words(ending),
            ]);
        }
        cells.push(row);
    }
    let width = |column: usize| cells.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<_> = (0..cells[0].len()).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{cell:width$}"));
        padded.collect::<Vec<_>>().join("   ").trim_end().to_owned() + "\n"
    };
    format!("{}\n{LEGEND}\n", cells.iter().map(line).collect::<String>())
}

fn words(ending: &std::result::Result<Verdict, Refusal>) -> String {
    match ending {
        Ok(verdict) => verdict.to_string(),
        Err(Refusal::Partial { inputs, .. }) => {
            format!("undefined at {}", Point(inputs.clone()))
        }
        Err(Refusal::NoBound { .. }) => "no bound found".to_owned(),
        Err(Refusal::Limit(Limit::Time)) => "out of time".to_owned(),
        Err(Refusal::NoOracles) => "has an oracle".to_owned(),
        Err(_) => "too large".to_owned(),
    }
}
