//! `simeq classes`.

use std::fmt::{self, Display};
use std::path::PathBuf;

use num_bigint::BigUint;
use serde_json::{Value, json};

use super::{ReadFlags, Result, Status, TimeoutFlag, backstop, flags, load, output};
use crate::api::abridged;
use crate::check::{Counterexample, Point, Verdict};
use crate::ir::{self, Cfg};
use crate::theory::{Partition, PossibleTwin};

/// Group programs by the function that they compute
///
/// The programs of a group are proved equivalent. Groups are told apart by an input, and one that
/// could be neither told apart from another nor proved equivalent to it is marked as such.
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Programs, and folders of them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// Compare on this many inputs, instead of the largest arity among the programs
    #[arg(long, value_name = "N", value_parser = flags::arity())]
    arity: Option<usize>,

    /// Print the groups as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    timeout: TimeoutFlag,

    #[command(flatten)]
    read: ReadFlags,
}

struct Groups {
    names: Vec<String>,
    unreadable: Vec<String>,
    arity: usize,
    partition: Partition,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        self.timeout.start();
        let paths = load::programs_under(&self.paths)?;
        if self.json {
            backstop::answer_with(|_| self.nothing_known(&paths));
        }
        let (mut names, mut unreadable, mut programs) = (Vec::new(), Vec::new(), Vec::new());
        for path in &paths {
            match load::parsed(path, &self.read) {
                Ok(parsed) => {
                    names.push(load::name(path));
                    programs.push(ir::lower_owned(parsed.program));
                }
                Err(error) => {
                    output::failure(error);
                    unreadable.push(load::name(path));
                }
            }
        }
        let arity = self
            .arity
            .or_else(|| programs.iter().map(Cfg::arity).max())
            .unwrap_or(1);
        let partition = Partition::of(programs, arity, &backstop::deadline());
        backstop::stop();
        let groups = Groups {
            names,
            unreadable,
            arity,
            partition,
        };
        if self.json {
            output::json(&groups.to_json())
        } else {
            output::print(&groups)
        }?;
        if groups.possible_twins().next().is_some() {
            output::note("more time may settle what is not proved (raise it with --timeout)");
        }
        Ok(groups.status())
    }

    /// The JSON if the command is cut short: each file alone, and perhaps the same as the first.
    fn nothing_known(&self, paths: &[PathBuf]) -> String {
        let twin = json!({"group": 1, "verdict": Verdict::Unknown.to_string(), "bound": null});
        let groups = (1..).zip(paths).map(|(id, path)| {
            let twin = (id > 1).then_some(&twin);
            json!({"id": id, "files": [load::name(path)], "perhaps_same_as": twin})
        });
        let report = json!({
            "arity": self.arity,
            "groups": groups.collect::<Value>(),
            "separations": [],
            "unreadable": [],
        });
        format!("{report}\n")
    }
}

impl Groups {
    fn possible_twins(&self) -> impl Iterator<Item = &PossibleTwin> {
        self.partition
            .classes()
            .iter()
            .filter_map(|class| class.possible_twin.as_ref())
    }

    fn status(&self) -> Status {
        if !self.unreadable.is_empty() {
            Status::BadInput
        } else if self
            .possible_twins()
            .any(|possible_twin| possible_twin.bound.is_none())
        {
            Status::Unknown
        } else {
            Status::Success
        }
    }

    /// The earlier groups that are told apart from this one.
    fn separations(&self, later: usize) -> impl Iterator<Item = (usize, Counterexample)> {
        (0..later).filter_map(move |earlier| {
            Some((earlier, self.partition.separation([earlier, later])?))
        })
    }

    fn to_json(&self) -> Value {
        let classes = self.partition.classes();
        let groups =
            classes.iter().enumerate().map(|(index, class)| {
                let possible_twin = class.possible_twin.as_ref().map(|possible_twin| {
                let verdict = if possible_twin.bound.is_some() { Verdict::Agree } else { Verdict::Unknown };
                let bound = possible_twin.bound.as_ref().map(BigUint::to_string);
                json!({"group": possible_twin.class + 1, "verdict": verdict.to_string(), "bound": bound})
            });
                let files: Value = class
                    .members
                    .iter()
                    .map(|&member| self.names[member].as_str())
                    .collect();
                json!({"id": index + 1, "files": files, "perhaps_same_as": possible_twin})
            });
        let separations = (0..classes.len()).flat_map(|later| {
            let describe = move |(earlier, example): (usize, _)| json!({"groups": [earlier + 1, later + 1], "counterexample": example});
            self.separations(later).map(describe)
        });
        json!({
            "arity": self.arity,
            "groups": groups.collect::<Value>(),
            "separations": separations.collect::<Value>(),
            "unreadable": self.unreadable,
        })
    }

    /// A line for each input, with what the earlier groups give on it.
    fn write_separations(&self, f: &mut fmt::Formatter<'_>, later: usize) -> fmt::Result {
        let mut lines: Vec<(String, Vec<String>)> = Vec::new();
        for (earlier, example) in self.separations(later) {
            let oracles: String = example
                .oracles
                .iter()
                .map(|answer| format!(", with {answer}"))
                .collect();
            let start = format!(
                "On {}{oracles}: {}",
                Point(example.inputs),
                abridged(&example.right)
            );
            let other = format!("{} in group {}", abridged(&example.left), earlier + 1);
            match lines.iter_mut().find(|(known, _)| *known == start) {
                Some((_, others)) => others.push(other),
                None => lines.push((start, vec![other])),
            }
        }
        lines.iter().try_for_each(|(start, others)| {
            writeln!(f, "  {start} here, but {}.", others.join(", "))
        })
    }
}

impl Display for Groups {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let classes = self.partition.classes();
        let functions = match self.possible_twins().count() {
            0 => classes.len().to_string(),
            possible_twins => format!("at least {}", classes.len() - possible_twins),
        };
        writeln!(
            f,
            "Programs: {}. Functions: {functions}. Arity: {}.",
            self.names.len(),
            self.arity
        )?;
        for (index, class) in classes.iter().enumerate() {
            let proved = if class.members.len() > 1 {
                ", proved equivalent"
            } else {
                ""
            };
            writeln!(f, "\nGroup {}{proved}:", index + 1)?;
            for &member in &class.members {
                writeln!(
                    f,
                    "    {}",
                    self.names[member].replace(char::is_control, "\u{fffd}")
                )?;
            }
            match &class.possible_twin {
                Some(PossibleTwin {
                    class,
                    bound: Some(bound),
                }) => writeln!(
                    f,
                    "  Agrees with group {} on all inputs up to {bound}, but is not proved equivalent to it.",
                    class + 1
                )?,
                Some(PossibleTwin { class, bound: None }) => writeln!(
                    f,
                    "  Whether it differs from group {} is unknown.",
                    class + 1
                )?,
                None => {}
            }
            self.write_separations(f, index)?;
        }
        Ok(())
    }
}
