//! Two programs run by turns until one halts (Zucker and Pretorius §10.1).

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::theory::numbering::{Action, Listing, Variable};

/// What a dovetailed program gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Winner {
    /// The value of the program that halts first.
    Value,
    /// 1 if that is the first program, and 0 if it is the second.
    Identity,
}

/// The WHILE program in which each of the two takes one step a pass. The first wins a tie.
pub(crate) fn dovetail([first, second]: [&Listing; 2], winner: Winner) -> String {
    let sides = [("first", first), ("second", second)];
    let copies = sides.map(|(side, listing)| start(side, listing)).concat();
    let steps = sides
        .map(|(side, listing)| one_step(side, listing))
        .concat();
    let [first_runs, second_runs] =
        sides.map(|(side, listing)| format!("{side}_K <= {}", listing.0.len()));
    let (meaning, results) = match winner {
        Winner::Value => (
            "the value of the one that halts first",
            ["first_Y", "second_Y"],
        ),
        Winner::Identity => (
            "1 if the first halts first, and 0 if the second does",
            ["1", "0"],
        ),
    };
    let [if_first, if_second] = results;
    format!(
        "\
# Runs two S programs by turns, and gives {meaning}.
# Each has its own variables, and its K is the number of its next instruction.
{copies}WHILE {first_runs} and {second_runs} DO
{steps}END
IF {first_runs} THEN Y <- {if_second} ELSE Y <- {if_first} END
"
    )
}

fn start(side: &str, listing: &Listing) -> String {
    let mentioned = listing.0.iter().map(|instruction| &instruction.variable);
    let variables: BTreeSet<_> = mentioned.cloned().chain([Variable::OUTPUT]).collect();
    let settings = variables.iter().map(|variable| match variable.is_input() {
        true => format!("{side}_{variable} <- {variable}\n"),
        false => format!("{side}_{variable} <- 0\n"),
    });
    settings.chain([format!("{side}_K <- 1\n")]).collect()
}

fn one_step(side: &str, listing: &Listing) -> String {
    let numbered = || (1..listing.0.len() + 1).zip(&listing.0);
    // Going backwards leaves the first instruction with each label.
    let targets: FxHashMap<_, _> = numbered()
        .rev()
        .filter_map(|(k, it)| Some((it.label?, k)))
        .collect();
    let cases = numbered().filter_map(|(k, instruction)| {
        let variable = format!("{side}_{}", instruction.variable);
        let case = match instruction.action {
            Action::Keep => return None,
            Action::Increment => format!("THEN {variable} <- {variable} + 1"),
            Action::Decrement => format!("THEN {variable} <- {variable} - 1"),
            Action::JumpUnlessZero(label) => {
                let target = targets.get(&label).copied().unwrap_or(listing.0.len() + 1);
                format!("and {variable} != 0 THEN {side}_K <- {target}")
            }
        };
        Some(format!("  IF now = {k} {case} END\n"))
    });
    let advance = format!("  now <- {side}_K\n  {side}_K <- now + 1\n");
    [advance].into_iter().chain(cases).collect()
}
